"""Writing and editing the small programs that a macro is tried on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import count
from textwrap import indent
from typing import TypeVar, cast

from moe.diagnostics.messages import Label
from moe.parse.phrases import Terms
from moe.parse.scope import Scope
from moe.syntax.gensym import Gensym
from moe.syntax.walks import names_in, nodes_in, with_words_spaced
from shrubbery import (
    Alts,
    Atom,
    Block,
    Compound,
    Document,
    Group,
    Identifier,
    Node,
    Operator,
    Parens,
    read,
    write,
)
from shrubbery.source import NOWHERE
from shrubbery.spelling import Word
from shrubbery.tree import misplaced_term, new_atom

Item = TypeVar("Item", bound=Node)
Program = tuple[Group, ...]  # a body: its last group gives the value

# Some neighbouring nodes of a program, known by identity, and how to make what replaces them.
Change = tuple[Sequence[Node], Callable[[Terms], Sequence[Node]]]

WIDTH = 70
USE = "<use>"


@lru_cache(5_000)
def program_of(text: str) -> Program:
    return read(text, USE).items


def terms_of(text: str) -> Terms:
    return program_of(text)[0].items


def text_of(program: Sequence[Group]) -> str:
    return write(with_words_spaced(Document(program)), WIDTH)


def size_of(program: Program) -> int:
    return sum(group.size for group in program)


def spellings_in(nodes: Iterable[Node]) -> set[str]:
    return {name.value for name in names_in(nodes)}


def unused_name(hint: str, is_taken: Callable[[str], object]) -> str:
    names = (f"{hint}{number}" if number > 1 else hint for number in count(1))
    return next(name for name in names if not is_taken(name))


def new_name(hint: str, taken: set[str], env: Scope) -> Identifier:
    """One that has no meaning there, and was not taken before."""
    taken.add(name := unused_name(hint, lambda n: n in taken or env.meaning(Identifier(n))))
    return Identifier(name)


def as_users(node: Item) -> Item:
    """A copy, as if the user had written it. It shares no node, so each has its own identity."""
    if isinstance(node, Compound):
        return type(node)([as_users(item) for item in node.items], node.span)
    value = cast("Atom[object]", node).value
    return new_atom(type(node), str(value) if type(value) is Gensym else value, node.span)


def edited(program: Program, edits: Iterable[Change]) -> Program:
    """Where edits nest, the outer gets the inner's result. Of two on the same nodes, the first."""
    by_start: dict[int, list[Change]] = {}
    for edit in edits:
        by_start.setdefault(id(edit[0][0]), []).append(edit)
    for nested in by_start.values():
        nested.sort(key=lambda edit: len(edit[0]))

    def walk(nodes: Sequence[Node]) -> list[Node]:
        result: list[Node] = []
        index = 0
        while index < len(nodes):
            node = nodes[index]
            if pending := by_start.get(id(node)):
                run, change = pending.pop()
                new = change(tuple(walk(run)))
                if result and new and type(new[0]) is Parens and type(run[0]) is not Parens:
                    result[-1] = _as_word(result[-1])
                result += new
                index += len(run)
            else:
                if isinstance(node, Compound):
                    node = type(node)(walk(node.items), node.span)
                result.append(node)
                index += 1
        return result

    return tuple(group for group in walk(program) if isinstance(group, Group))


def _as_word(node: Node) -> Node:
    """So that the parentheses after it are not written like a call."""
    return Identifier(Word(node.value), node.span) if type(node) is Identifier else node


def is_well_formed(program: Program) -> bool:
    """An edit may have left a group empty, or a block in the middle of one."""
    compounds = [node for node in nodes_in(program) if isinstance(node, (Group, Alts))]
    return bool(program) and all(
        node.items and not (isinstance(node, Group) and misplaced_term(node.items))
        for node in compounds
    )


def becomes(run: Sequence[Node], new: Sequence[Node]) -> Change:
    return run, lambda old: new


def parenthesised(terms: Sequence[Node]) -> Terms:
    return (Parens([Group(terms)]),)


def closed(terms: Sequence[Node]) -> Terms:
    """Terms that more can follow in a group."""
    return parenthesised(terms) if isinstance(terms[-1], (Block, Alts)) else tuple(terms)


def call(function: Sequence[Node], *arguments: Sequence[Node]) -> Terms:
    callee = function if len(function) == 1 else parenthesised(function)
    return (*callee, Parens([Group(argument) for argument in arguments]))


def let(name: str, value: Sequence[Node], body: Sequence[Group]) -> Terms:
    return (Identifier("let"), Identifier(name), Operator("="), *closed(value), Block(body))


def definition(name: Node, value: Sequence[Node], is_mutable: bool = False) -> Group:
    head = terms_of("def mutable" if is_mutable else "def")
    return Group((*head, name, Operator("="), *value))


def example_label(program: Sequence[Group], lead: str, remark: str = "") -> Label:
    """A note that shows the program."""
    return Label(None, f"{lead}:\n{indent(text_of(program), '  ')}\n{remark}".rstrip())


def is_in_use(label: Label) -> bool:
    """Whether it points into a generated use, which is in no file."""
    return label.span is not None and label.span.source.name in (USE, NOWHERE.source.name)
