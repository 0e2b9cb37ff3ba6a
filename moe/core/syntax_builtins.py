"""`gensym`, and the lecture's three tables of functions that test, open and build syntax."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TypeVar

from moe.core import faults
from moe.core.builtins import builtin
from moe.core.machine import Machine
from moe.core.printing import brief
from moe.core.values import (
    FALSE,
    TRUE,
    BoolV,
    IntV,
    ListV,
    Plain,
    StringV,
    SymbolV,
    SyntaxV,
    Value,
    list_of,
    syntax_of,
)
from moe.diagnostics.errors import RefusalError
from moe.diagnostics.kinds import Kind
from moe.syntax.origins import LOOSE, Origin
from moe.syntax.templates import checked_size, misplaced_block
from shrubbery import (
    Alts,
    Atom,
    Block,
    Boolean,
    Braces,
    Brackets,
    Compound,
    Group,
    Identifier,
    Integer,
    Keyword,
    Node,
    Operator,
    Parens,
    Quotes,
    String,
)
from shrubbery.source import NOWHERE
from shrubbery.spelling import is_name, is_operator
from shrubbery.tree import misplaced_term, new_atom

Term = TypeVar("Term", bound=Node)

# The kind of term; the names of its test, its opener and its builder; the kind of value inside.
ATOMS = (
    (Integer, "syntax_is_integer", "syntax_to_integer", "integer_to_syntax", IntV),
    (Boolean, "syntax_is_boolean", "syntax_to_boolean", "boolean_to_syntax", BoolV),
    (String, "syntax_is_string", "syntax_to_string", "string_to_syntax", StringV),
    (Identifier, "syntax_is_symbol", "syntax_to_symbol", "symbol_to_syntax", SymbolV),
    (Operator, "syntax_is_operator", "syntax_operator_to_symbol", "symbol_to_operator_syntax",
     SymbolV),
)  # fmt: skip
COMPOUNDS = (
    (Parens, "syntax_is_parens", "syntax_parens_to_list", "list_to_parens_syntax"),
    (Brackets, "syntax_is_list", "syntax_to_list", "list_to_syntax"),
    (Braces, "syntax_is_brackets", "syntax_brackets_to_list", "list_to_brackets_syntax"),
    (Braces, "syntax_is_braces", "syntax_braces_to_list", "list_to_braces_syntax"),
    (Quotes, "syntax_is_quotes", "syntax_quotes_to_list", "list_to_quotes_syntax"),
    (Block, "syntax_is_block", "syntax_block_to_list", "list_to_block_syntax"),
    (Alts, "syntax_is_alts", "syntax_alts_to_list", "list_to_alts_syntax"),
)


GENSYMS = (Identifier("gensym"), Identifier("syntax_generate_temporary"))


@builtin("syntax_generate_temporary", (SyntaxV, SymbolV, StringV), optional=1)
@builtin("gensym", (SyntaxV, SymbolV, StringV), optional=1)
def _gensym(machine: Machine, hint: Value | None = None) -> Value:
    name = "tmp"
    if hint is not None:
        given = getattr(hint.only_term() if isinstance(hint, SyntaxV) else hint, "value", None)
        if isinstance(given, str) and len(given) < 100 and is_name(given):
            name = given
    author = machine.expansion
    span, origin = (author.use.key.span, Origin(author)) if author else (NOWHERE, LOOSE)
    return syntax_of(new_atom(Identifier, machine.gensym(name), span, origin))


@builtin("syntax_group_to_list", SyntaxV)
def _group_to_list(machine: Machine, syntax: SyntaxV) -> Value:
    if len(syntax.groups) > 1:
        message = f"`syntax_group_to_list` needs one group, but got `{brief(syntax)}`"
        raise RefusalError(message, kind=Kind.BAD_VALUE)
    return syntax_list(syntax.groups[0].items if syntax.groups else (), machine)


@builtin("list_to_group_syntax", ListV)
def list_to_group(machine: Machine, items: ListV) -> Value:
    groups = checked_size(groups_in(items, "list_to_group_syntax", machine))
    terms = tuple(term for group in groups for term in group.items)
    machine.spend(len(terms) // 16)
    machine.meter.note(terms, sys.getsizeof(terms))
    if term := misplaced_term(terms):
        raise misplaced_block(term)
    return SyntaxV((Group(terms, NOWHERE, LOOSE),) if terms else ())


def syntax_list(nodes: tuple[Node, ...], machine: Machine) -> ListV:
    machine.spend(len(nodes))
    return list_of([syntax_of(node) for node in nodes])


def groups_in(items: ListV, name: str, machine: Machine) -> tuple[Group, ...]:
    groups: list[Group] = []
    for item in items:
        if not isinstance(item, SyntaxV):
            raise faults.wrong_kind(item, SyntaxV, f"an item of the list given to `{name}`")
        machine.spend(len(item.groups) // 16 + 1)
        groups += item.groups
    return tuple(groups)


def _tester(kind: type[Node]) -> Callable[[Machine, SyntaxV], Value]:
    return lambda machine, syntax: TRUE if isinstance(syntax.only_term(), kind) else FALSE


def term_of(kind: type[Term], syntax: SyntaxV, name: str, test: str) -> Term:
    term = syntax.only_term()
    if not isinstance(term, kind):
        wanted = test.removeprefix("syntax_is_")
        message = f"`{name}` needs {wanted} syntax, but got `{brief(syntax)}`"
        raise RefusalError(message, help=f"test it with `{test}` first", kind=Kind.BAD_VALUE)
    return term


def _define_atom(
    kind: type[Atom[object]], test: str, opener: str, builder: str, inside: type[Plain]
) -> None:
    builtin(test, SyntaxV)(_tester(kind))

    @builtin(opener, SyntaxV)
    def _open(machine: Machine, syntax: SyntaxV) -> Value:
        value = term_of(kind, syntax, opener, test).value
        if isinstance(value, bool):
            return TRUE if value else FALSE
        if isinstance(value, int):
            return IntV(value)
        assert isinstance(value, str)
        return StringV(value) if inside is StringV else SymbolV(value)

    @builtin(builder, inside)
    def _build(machine: Machine, value: Plain) -> Value:
        if kind is Operator and not is_operator(str(value.value)):
            raise faults.bad_value(
                f"`{builder}` needs the name of an operator, but got `{brief(value)}`"
            )
        return syntax_of(kind(value.value, NOWHERE, LOOSE))


def _define_compound(kind: type[Compound[Node]], test: str, opener: str, builder: str) -> None:
    builtin(test, SyntaxV)(_tester(kind))

    @builtin(opener, SyntaxV)
    def _open(machine: Machine, syntax: SyntaxV) -> Value:
        return syntax_list(term_of(kind, syntax, opener, test).items, machine)

    @builtin(builder, ListV)
    def _build(machine: Machine, items: ListV) -> Value:
        inside: tuple[Node, ...] = groups_in(items, builder, machine)
        if kind is Alts:
            if items.length == 0:
                raise faults.bad_value(f"`{builder}` needs at least one alternative")
            inside = tuple(_as_block(item) for item in items if isinstance(item, SyntaxV))
        return SyntaxV(checked_size(syntax_of(kind(inside, NOWHERE, LOOSE)).groups))


def _as_block(syntax: SyntaxV) -> Block:
    term = syntax.only_term()
    return term if isinstance(term, Block) else Block(syntax.groups, NOWHERE, LOOSE)


builtin("syntax_is_keyword", SyntaxV)(_tester(Keyword))
for atom_row in ATOMS:
    _define_atom(*atom_row)
for compound_row in COMPOUNDS:
    _define_compound(*compound_row)
