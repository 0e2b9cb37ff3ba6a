"""Built-in functions that came after the first release.

A program may have its own definition of one of these names, even further down, so they are looked
up last. Any new function belongs here.
"""

from __future__ import annotations

import sys
from collections.abc import Callable

from moe.core import faults
from moe.core.builtins import ANY, BUILTINS, builtin
from moe.core.machine import Machine
from moe.core.printing import brief
from moe.core.syntax_builtins import groups_in, list_to_group, syntax_list, term_of
from moe.core.values import (
    FALSE,
    FUNCTIONS,
    TRUE,
    BoolV,
    IntV,
    ListV,
    StringV,
    SymbolV,
    SyntaxV,
    Value,
    ValueType,
    check_string_length,
    syntax_of,
)
from moe.syntax.origins import LOOSE, Item, rewritten
from moe.syntax.templates import checked_size
from moe.syntax.walks import with_words_spaced
from shrubbery import Document, Keyword, Operator, write
from shrubbery.source import NOWHERE
from shrubbery.spelling import is_name, is_operator

FIRST_RELEASED = frozenset(function.name for function in BUILTINS)

KINDS: dict[str, ValueType] = {
    "integer": IntV,
    "boolean": BoolV,
    "string": StringV,
    "symbol": SymbolV,
    "list": ListV,
    "function": FUNCTIONS,
    "syntax": SyntaxV,
}


def _tester(kind: ValueType) -> Callable[[Machine, Value], Value]:
    return lambda machine, value: TRUE if isinstance(value, kind) else FALSE


for noun, kind in KINDS.items():
    builtin(f"is_{noun}", ANY)(_tester(kind))


@builtin("string_to_symbol", StringV)
def _string_to_symbol(machine: Machine, string: StringV) -> Value:
    return SymbolV(string.value)


@builtin("symbol_to_string", SymbolV)
def _symbol_to_string(machine: Machine, symbol: SymbolV) -> Value:
    return StringV(str(symbol.value))  # as a plain string, a fresh name is no longer unique


@builtin("syntax_to_text", SyntaxV)
def _syntax_to_text(machine: Machine, syntax: SyntaxV) -> Value:
    text = write(with_words_spaced(Document(syntax.groups)), sys.maxsize)
    check_string_length(len(text))
    machine.spend(len(text) // 4)
    return machine.new_string(text)


@builtin("replace_scopes", SyntaxV, SyntaxV)
def _replace_scopes(machine: Machine, syntax: SyntaxV, like: SyntaxV) -> Value:
    """A term's scope follows from who wrote it, so each takes the origin of the model's first."""
    if not like.groups:
        raise faults.bad_value("`replace_scopes` needs a term to take the scope from, but got `''`")
    model = like.groups[0].items[0]

    def rescoped(node: Item) -> Item:
        span = model.span if node.span is NOWHERE else node.span
        return rewritten(node, span, model.origin, lambda items: [rescoped(item) for item in items])

    machine.spend(sum(group.size for group in syntax.groups) // 4)
    return SyntaxV(tuple(map(rescoped, syntax.groups)))


@builtin("syntax_split", SyntaxV)
def _split(machine: Machine, syntax: SyntaxV) -> Value:
    parts = syntax.groups[0].items if len(syntax.groups) == 1 else syntax.groups
    return syntax_list(parts, machine)


@builtin("syntax_join", ListV)
def _join(machine: Machine, items: ListV) -> Value:
    groups = checked_size(groups_in(items, "syntax_join", machine))
    are_terms = all(isinstance(item, SyntaxV) and item.only_term() for item in items)
    return list_to_group(machine, items) if are_terms else SyntaxV(groups)


@builtin("syntax_groups_to_list", SyntaxV)
def _groups_to_list(machine: Machine, syntax: SyntaxV) -> Value:
    return syntax_list(syntax.groups, machine)


@builtin("list_to_groups_syntax", ListV)
def _list_to_groups(machine: Machine, items: ListV) -> Value:
    return SyntaxV(checked_size(groups_in(items, "list_to_groups_syntax", machine)))


def _define_spelling(
    kind: type[Operator | Keyword], noun: str, is_valid: Callable[[str], bool]
) -> None:
    opener, builder = f"syntax_{noun}_to_string", f"string_to_{noun}_syntax"

    @builtin(opener, SyntaxV)
    def _open(machine: Machine, syntax: SyntaxV) -> Value:
        return StringV(term_of(kind, syntax, opener, f"syntax_is_{noun}").value)

    @builtin(builder, StringV)
    def _build(machine: Machine, string: StringV) -> Value:
        if not is_valid(string.value):
            help = "leave out the `~`" if kind is Keyword and string.value.startswith("~") else ""
            raise faults.bad_value(f"`{builder}` cannot spell `{brief(string)}` as one term", help)
        return syntax_of(kind(string.value, NOWHERE, LOOSE))


_define_spelling(Operator, "operator", is_operator)
_define_spelling(Keyword, "keyword", is_name)
