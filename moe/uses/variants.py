"""The ways to rewrite a use that change nothing, unless the macro has one of the classic bugs."""

from __future__ import annotations

from collections.abc import Container, Iterable
from functools import partial

from moe.parse.phrases import Terms
from moe.syntax.walks import each_of, nodes_in, replaced
from moe.uses.arguments import Argument
from moe.uses.code import Change, Program, call, parenthesised, spellings_in, terms_of
from shrubbery import (
    Alts,
    Block,
    Boolean,
    Group,
    Identifier,
    Integer,
    Node,
    Operator,
    Parens,
    String,
)

# Probes show an argument that is evaluated too often, too soon, out of order or never.


def probes(arguments: Iterable[Argument]) -> list[Change]:
    return [(each.terms, partial(printing, String(each.label))) for each in arguments]


def printing(shown: Node, terms: Terms) -> Terms:
    """`(block: println(shown); terms)`"""
    first = Group(call([Identifier("println")], [shown]))
    return parenthesised([Identifier("block"), Block([first, Group(terms)])])


def probes_in(program: Program) -> dict[str, Node]:
    """By their labels."""
    return {found[0]: node for node in nodes_in(program) if (found := _as_probe(node))}


def _as_probe(node: Node) -> tuple[str, Group] | None:
    match node:
        case Parens(items=[Group(items=[Identifier(value="block"), Block(items=[first, last])])]):
            match first.items:
                case [Identifier(value="println"), Parens(items=[Group(items=[String() as text])])]:
                    return text.value, last
    return None


def without_probes(program: Program, but: Container[str] = ()) -> Program:
    def change(node: Node) -> Node | None:
        is_alone = isinstance(node, Group) and len(node.items) == 1
        found = _as_probe(node.items[0] if isinstance(node, Group) and is_alone else node)
        if found is None or found[0] in but:
            return None
        inner = replaced(found[1], change)
        if is_alone:
            return inner
        return inner.items[0] if len(inner.items) == 1 else Parens([inner])

    return tuple(replaced(group, change) for group in program)


# Loose operators show an argument that is split.

_LOOSE_BOOLEANS = {
    True: ["#true || #true", "#true || #false", "1 < 2"],
    False: ["#false && #false", "#false || #false", "1 == 2"],
}


def loosened(terms: Terms) -> list[Terms]:
    """Expressions of the same value, with operators and with no parentheses of their own.

    Unless the terms are a literal, their kind is not known, so only some of these will run.
    """
    match terms:
        case [Integer(value=n)]:
            sum_ = f"1 + {n - 1}" if n > 1 else f"{n - 2} + 2"
            return [terms_of(sum_), terms_of(f"{n + 4} - 4")]
        case [Boolean(value=value)]:
            return [terms_of(text) for text in _LOOSE_BOOLEANS[value]]
        case [Parens(items=[inner])] if not isinstance(inner.items[-1], (Block, Alts)):
            bare = [inner.items]
        case [Identifier() | Parens()]:
            bare = []
        case _:
            return []
    return [
        *bare,
        (Integer(1), Operator("+"), *terms, Operator("-"), Integer(1)),
        (Boolean(False), Operator("||"), *terms),
    ]


# A variable of the user's own shows a capture, once it is spelled like a name of the macro's.


IDENTITY = terms_of("fun (v): v")


def passed_through(name: str, arguments: Iterable[Argument], program: Program) -> list[Change]:
    """Each argument goes through the function of that name, and is still one term."""
    lengths = {id(group.items[0]): len(group.items) for group in each_of(Group, program)}

    def through(terms: Terms, is_alone: bool) -> Terms:
        called = call([Identifier(name)], terms)
        return called if is_alone else parenthesised(called)

    return [
        (each.terms, partial(through, is_alone=lengths.get(id(each.terms[0])) == len(each.terms)))
        for each in arguments
    ]


def renamed(program: Program, old: str, new: str, in_part: bool = False) -> Program:
    """With `in_part`, the names and strings that were made from the old name follow it."""

    def change(node: Node) -> Node | None:
        if in_part and isinstance(node, (Identifier, String)) and old in node.value:
            return type(node)(node.value.replace(old, new), node.span)
        return Identifier(new, node.span) if node == Identifier(old) else None

    return tuple(replaced(group, change) for group in program)


def respelled(program: Program, variable: str, name: str, in_part: bool = False) -> Program | None:
    """The variable gets that name, unless two different names in its scope would become one."""
    scope: Iterable[Node] = program
    for group in nodes_in(program):
        match group:
            case Group(items=[Identifier(value="let"), bound, *_, body]) if not in_part:
                if bound == Identifier(variable):
                    scope = [body]
    words = spellings_in(scope)
    changed = {word for word in words if in_part and variable in word} | {variable}
    if words.isdisjoint(word.replace(variable, name) for word in changed):
        return renamed(program, variable, name, in_part)
    return None
