"""What a file defines and imports, judged by its text alone, so that it may be broken."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from moe.diagnostics.context import document_of, holds
from moe.parse.meanings import Key, infix
from moe.syntax.parts import is_operator, starts_escape
from shrubbery import (
    Alts,
    Atom,
    Block,
    Compound,
    Group,
    Identifier,
    Node,
    Operator,
    Parens,
    Quotes,
    Span,
    String,
)
from shrubbery.source import Source


class Defined(NamedTuple):
    name: Atom[str]
    key: Key
    is_macro: bool


def head_of(group: Group) -> str:
    first = group.items[0]
    return first.value if isinstance(first, Identifier) else ""


def defined_by(group: Group) -> list[Defined]:
    match head_of(group), group.items[1:]:
        case "def", [Identifier(value="mutable"), Identifier() as name, *_]:
            return [Defined(name, name.value, False)]
        case ("def" | "fun" | "def_macro") as head, [Identifier() as name, *_]:
            return [Defined(name, name.value, head == "def_macro")]
        case "macro", [Alts() as rules]:
            firsts = [rule.items[0].items[0] for rule in rules.items if rule.items]
            return list({each.key: each for first in firsts for each in _rule_name(first)}.values())
        case "macro", [pattern, *_]:
            return _rule_name(pattern)
        case "meta", [Block() as block]:
            return [each for inner in block.items for each in defined_by(inner)]
    return []


def binders_of(name: Identifier) -> list[tuple[Group, Span]]:
    """Each `let` and definition of it in its text, though in no template other than its own."""
    found = _binders_in(name.span.source).get(name, ())
    return [(group, place) for group, place, quotes in found if holds(quotes, name.span)]


@lru_cache(4)  # lint meets a free variable in many of its trials
def _binders_in(source: Source) -> dict[Node, list[tuple[Group, Span, Span]]]:
    """By name: the binder's group, its place, and the quotes around it or else the whole text."""
    binders: dict[Node, list[tuple[Group, Span, Span]]] = {}
    pending: list[tuple[Node, Span]] = [(document_of(source), Span(source, 0, len(source.text)))]
    for node, quotes in pending:
        if isinstance(node, Compound):
            pending += [
                (item, node.span if type(node) is Quotes else quotes) for item in node.items
            ]
        if isinstance(node, Group):
            for name in _names_bound_by(node):
                binders.setdefault(name, []).append((node, name.span, quotes))
    return binders


def _names_bound_by(group: Group) -> list[Atom[str]]:
    match group.items:
        case [Identifier(value="let" | "let_macro"), Identifier() as name, *_]:
            return [name]
    return [each.name for each in defined_by(group) if head_of(group) != "meta"]


def is_declaration(group: Group) -> bool:
    return bool(defined_by(group)) or head_of(group) in ("import", "meta", "macro", "def_macro")


def _rule_name(pattern: Node) -> list[Defined]:
    terms = pattern.items[0].items if isinstance(pattern, Quotes) and pattern.items else [pattern]
    match terms:
        case [_, _, Identifier() | Operator() as name, *_] if starts_escape(terms):
            return [Defined(name, infix(name.value), True)]
        case [Identifier() | Operator() as name, *_]:
            return [Defined(name, name.value, True)]
    return []


def imported_files(groups: Iterable[Group]) -> list[String]:
    imports = [group.items[-1] for group in groups if head_of(group) == "import"]
    return [path for path in imports if isinstance(path, String)]


def chain_definitions(group: Group) -> list[Group]:
    """The bindings of a program in the lecture's style, as definitions.

    `let_macro m = e: let x = f: body` gives `def_macro m = e` and `def x = f`.
    """
    return list(_unrolled(group))


def binds_macro(chain: Iterable[Group]) -> bool:
    return any(head_of(group) == "def_macro" for group in chain)


def kept_chains(groups: Sequence[Group]) -> dict[int, list[Group]]:
    """By the index of their group. One that binds no macro is scratch work among definitions."""
    has_definitions = any(map(defined_by, groups))
    chains = {i: chain for i, group in enumerate(groups) if (chain := chain_definitions(group))}
    return {i: chain for i, chain in chains.items() if binds_macro(chain) or not has_definitions}


def with_chains_kept(groups: Sequence[Group]) -> list[Group]:
    """The groups, each chain after its own bindings. None replaces a definition of the file."""
    chains = kept_chains(groups)
    defined = {each.key for group in groups for each in defined_by(group)}
    result: list[Group] = []
    for index, group in enumerate(groups):
        bindings = chains.get(index, ())
        result += [new for new in bindings if defined.isdisjoint(d.key for d in defined_by(new))]
        result.append(group)
    return result


def _unrolled(group: Group) -> Iterator[Group]:
    match group.items:
        case [Parens(items=[inner])]:
            yield from _unrolled(inner)
        case [Identifier(value="let" | "let_macro") as head, Identifier() as name, *rest]:
            keyword = Identifier(head.value.replace("let", "def"), head.span)
            if len(rest) > 2 and is_operator(rest[0], "=") and isinstance(rest[-1], Block):
                yield Group((keyword, name, *rest[:-1]), group.span)
                for inner in rest[-1].items:
                    yield from [inner] if defined_by(inner) else _unrolled(inner)
            else:  # parsing this says what is wrong with it
                yield Group((keyword, name, Block((group,))), group.span)
