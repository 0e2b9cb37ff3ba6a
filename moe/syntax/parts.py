"""Patterns and templates, compiled. Both are trees of the same four kinds of part."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import final

from moe.diagnostics.errors import assert_never
from moe.diagnostics.messages import shortened
from moe.syntax.origins import Site
from moe.syntax.walks import nodes_in
from shrubbery import Alts, Atom, Block, Compound, Group, Identifier, Node, Operator, Parens


@final
class Literal:
    """Text that stands for itself."""

    __slots__ = ("fixed_after", "node", "plain_atom", "takes_one")

    def __init__(self, node: Node) -> None:
        self.node = node
        self.plain_atom: Atom[object] | None = None  # the commonest kind, and the quickest to copy
        if node.origin is None and isinstance(node, Atom):
            self.plain_atom = node
        self.takes_one = True  # whether, in a pattern, it matches exactly one item
        self.fixed_after: int | None = None  # how many parts follow, if each matches one item


@final
class Escape:
    """`%x` or `%(...)`. Escapes are numbered from left to right; `%_` has no number."""

    __slots__ = ("fixed_after", "index", "kind", "node", "percent", "takes_one")

    def __init__(
        self, percent: Node, node: Node, index: int | None = None, kind: type[Node] | None = None
    ) -> None:
        self.percent = percent
        self.node = node  # what follows the `%`
        self.index = index
        self.kind = kind  # in a pattern, the one term that it must match, if it says so
        self.takes_one = kind is not None
        self.fixed_after: int | None = None

    @property
    def site(self) -> Site:
        return Site(self.node, self.percent, self.node)

    @property
    def text(self) -> str:
        return "%" + shortened(self.node.span.text)


@final
class Repeat:
    """A part and the `...` after it. `escapes` and `indexes` are of those inside."""

    __slots__ = ("dots", "escapes", "fixed_after", "indexes", "inner", "part", "takes_one")

    def __init__(self, part: Part, dots: Node) -> None:
        self.part = part
        self.dots = dots
        self.escapes: list[Escape] = []
        self.inner: list[tuple[Repeat, int]] = []  # those inside, each with how many levels down
        pending = [part]
        while pending:
            part = pending.pop()
            if isinstance(part, Nested):
                pending += reversed(part.parts)
            elif isinstance(part, Repeat):
                self.escapes += part.escapes
                self.inner += [(part, 1), *((each, levels + 1) for each, levels in part.inner)]
            elif isinstance(part, Escape):
                self.escapes.append(part)
        self.indexes = [escape.index for escape in self.escapes if escape.index is not None]
        self.takes_one = False
        self.fixed_after: int | None = None


@final
class Nested:
    """A group, pair, block or alternatives with an escape or a `...` somewhere inside."""

    __slots__ = ("fixed_after", "lone_escape", "lone_repeat", "node", "parts", "takes_one")

    def __init__(self, node: Compound[Node], parts: tuple[Part, ...]) -> None:
        self.node = node
        self.parts = parts
        self.takes_one = True
        self.fixed_after: int | None = None
        only = parts[0] if len(parts) == 1 else None
        # A group that is just `%x` stands for a whole group, or in a template for several.
        self.lone_escape = only if type(only) is Escape and only.kind is None else None
        self.lone_repeat: int | None = None  # the index of `x`, if all that is inside is `%x, ...`
        if type(only) is Repeat and type(only.part) is Nested and only.part.lone_escape:
            self.lone_repeat = only.part.lone_escape.index


Part = Literal | Escape | Repeat | Nested
MakeEscape = Callable[[Node, Node], Escape]


def compile_parts(parent: Compound[Node], make_escape: MakeEscape = Escape) -> tuple[Part, ...]:
    """The parts for the terms, groups or alternatives inside `parent`."""
    items = parent.items
    parts: list[Part] = []
    position = 0
    while position < len(items):
        item = items[position]
        position += 1
        if starts_escape(items, position - 1):
            parts.append(make_escape(item, items[position]))
            position += 1
        elif parts and _is_dots(item, parent):
            parts[-1] = Repeat(parts[-1], item)
        elif isinstance(item, Compound):
            inner = compile_parts(item, make_escape)
            is_literal = all(type(part) is Literal for part in inner)
            parts.append(Literal(item) if is_literal else Nested(item, inner))
        else:
            parts.append(Literal(item))
    return tuple(parts)


def starts_escape(terms: Sequence[Node], index: int = 0) -> bool:
    """Whether that term is a `%`, and the next is what it escapes. Nothing else decides this."""
    is_followed = index + 1 < len(terms)
    return is_followed and is_operator(terms[index], "%") and can_escape(terms[index + 1])


def parts_in(parts: Sequence[Part]) -> Iterator[Part]:
    """These parts and all that are inside them, in the order of the text."""
    pending = list(parts)[::-1]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, Nested):
            pending += reversed(part.parts)
        elif isinstance(part, Repeat):
            pending.append(part.part)


def escapes_in(text: Compound[Node]) -> list[Escape]:
    return [part for part in parts_in(compile_parts(text)) if isinstance(part, Escape)]


def text_in(text: Compound[Node]) -> Iterator[Node]:
    """The nodes of a pattern or a template that are in no escape, in the order of the text."""
    for part in parts_in(compile_parts(text)):
        if isinstance(part, Literal):
            yield from nodes_in([part.node])
        elif isinstance(part, Nested):
            yield part.node


def to_syntax(parts: tuple[Part, ...], after_percent: Callable[[Escape], Node]) -> tuple[Node, ...]:
    """The text of the parts: the reverse of `compile_parts`."""
    items: list[Node] = []
    for part in parts:
        match part:
            case Literal():
                items.append(part.node)
            case Escape():
                items += (part.percent, after_percent(part))
            case Repeat():
                items += (*to_syntax((part.part,), after_percent), part.dots)
            case Nested():
                items.append(type(part.node)(to_syntax(part.parts, after_percent)))
            case _:
                assert_never(part)
    return tuple(items)


def is_operator(node: Node, name: str) -> bool:
    return type(node) is Operator and node.value == name


def can_escape(node: Node) -> bool:
    return type(node) is Identifier or (type(node) is Parens and len(node.items) == 1)


def _is_dots(node: Node, parent: Node) -> bool:
    """Whether a term, a group or an alternative is `...` and nothing else."""
    if type(parent) is Alts and type(node) is Block and len(node.items) == 1:
        node = node.items[0]
    if type(node) is Group and len(node.items) == 1:
        node = node.items[0]
    return is_operator(node, "...")
