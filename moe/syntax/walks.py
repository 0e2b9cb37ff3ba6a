"""Looking through syntax, and changing parts of it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar, cast

from shrubbery import Alts, Block, Compound, Group, Identifier, Node, Operator
from shrubbery.spelling import Word

Item = TypeVar("Item", bound=Node)

_BEFORE_PAIR = re.compile(r" +[(\[{%]")


def nodes_in(nodes: Iterable[Node]) -> Iterator[Node]:
    """These nodes and all that are inside them, in the order of the text."""
    pending = list(nodes)[::-1]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, Compound):
            pending += reversed(node.items)


def each_of(kind: type[Item], nodes: Iterable[Node]) -> list[Item]:
    """Those of that kind, among these nodes and inside them."""
    return [node for node in nodes_in(nodes) if isinstance(node, kind)]


def names_in(nodes: Iterable[Node]) -> list[Identifier | Operator]:
    return [node for node in nodes_in(nodes) if isinstance(node, (Identifier, Operator))]


def last_block(group: Group) -> Block | None:
    """The block that ends the group, or else its last alternative."""
    end = group.items[-1]
    return end.items[-1] if isinstance(end, Alts) else end if isinstance(end, Block) else None


def with_last_block(group: Group, groups: Sequence[Group]) -> Group:
    """The group, with these in its `last_block`."""
    *front, end = group.items
    if isinstance(end, Alts):
        *others, last = end.items
        end = Alts((*others, Block(groups, last.span, last.origin)), end.span, end.origin)
    else:
        end = Block(groups, end.span, end.origin)
    return Group((*front, end), group.span, group.origin)


def with_words_spaced(node: Item) -> Item:
    """For showing code: a name that was written apart from a pair, as in `x in [1]`, stays so."""

    def change(part: Node) -> Node | None:
        source, _, end = part.span
        if type(part) is Identifier and _BEFORE_PAIR.match(source.text, end):
            return Identifier(Word(part.value))
        return None

    return replaced(node, change)


def replaced(node: Item, change: Callable[[Node], Node | None]) -> Item:
    """The node, with what `change` gives in place of each part for which it gives anything."""
    new = change(node)
    if new is not None or not isinstance(node, Compound):
        return cast("Item", new or node)
    return type(node)([replaced(item, change) for item in node.items], node.span, node.origin)
