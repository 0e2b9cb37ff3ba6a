"""When no pattern matches: which came nearest, and where it stopped."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from moe.diagnostics.messages import Label, shortened
from moe.syntax.match import Attempt, Items, Matcher
from moe.syntax.parts import Escape, Literal, Nested, Part, Repeat
from moe.syntax.patterns import KINDS, Pattern
from shrubbery import Alts, Block, Compound, Group, Node, Span, write
from shrubbery.source import NOWHERE

_SHAPES = {
    "parens": "`( )`",
    "brackets": "`[ ]`",
    "braces": "`{ }`",
    "quotes": "`' '`",
    "block": "a `:` block",
    "alts": "`|` alternatives",
}


class Mismatch(NamedTuple):
    progress: int  # how many parts of the pattern come before the one that failed
    pattern: Pattern
    wanted: Span  # that part
    found: Node | None  # what stood there instead, or else the last thing before the gap
    problem: str

    def labels(self, noun: str) -> list[Label]:
        remark, word = f"the nearest {noun} stops matching here", self.wanted.text
        if word.isidentifier() and self.wanted.start > self.pattern.text.items[0].span.start:
            remark += f"; as a variable, it would be `%{word}`"
        nearest = Label(self.wanted, remark)
        place = self.found.span if self.found and self.found.span is not NOWHERE else None
        return [Label(place, self.problem), nearest]


def nearest_mismatch(attempts: Sequence[Attempt]) -> Mismatch | None:
    """Of patterns that each fail on their items, the one that gets furthest."""
    found = []
    for pattern, items in attempts:
        explainer = _Explainer(pattern)
        explainer.sequence(pattern.parts, items)
        if explainer.furthest is not None:
            found.append(explainer.furthest)
    return max(found, key=lambda mismatch: mismatch.progress, default=None)


class _Explainer(Matcher):
    def __init__(self, pattern: Pattern) -> None:
        super().__init__(pattern)
        self.pattern = pattern
        self.furthest: Mismatch | None = None
        self.progress: dict[int, int] = {}  # by the id of a part, or of a tuple for its end
        self.number(pattern.parts)

    def number(self, parts: tuple[Part, ...]) -> None:
        for part in parts:
            part = part.part if isinstance(part, Repeat) else part
            self.progress[id(part)] = len(self.progress)
            if isinstance(part, Nested):
                self.number(part.parts)
        self.progress[id(parts)] = len(self.progress)

    def one(self, part: Part, item: Node) -> bool:
        before = self.furthest
        if super().one(part, item):
            self.furthest = before  # dead ends on the way to a match explain nothing
            return True
        if isinstance(part, Literal) and isinstance(part.node, Compound):
            # Look inside, to find the very term that differs.
            shape = Nested(part.node, tuple(map(Literal, part.node.items)))
            for key in map(id, (shape.parts, *shape.parts)):
                self.progress[key] = self.progress[id(part)]
            super().one(shape, item)
        return False

    def stuck(
        self, part: Part | None, parts: tuple[Part, ...], items: Items, j: int, parent: Node | None
    ) -> None:
        if part is None and parts and isinstance(parts[-1], Repeat):
            part = parts[-1].part
        progress = self.progress[id(parts if part is None else part)]
        if self.furthest is not None and progress <= self.furthest.progress:
            return
        if part is None:
            wanted = _span(parts[-1]) if parts else self.pattern.text.span
            problem = f"expected no {_extra(items[j], parent)}"
        else:
            wanted = _span(part)
            where = "here" if j < len(items) else "after this" if items else "in here"
            problem = f"expected {_describe(part, parent)} {where}"
        found = items[min(j, len(items) - 1)] if items else parent
        while isinstance(found, Group) and found.span is NOWHERE and found.items:
            found = found.items[0]
        self.furthest = Mismatch(progress, self.pattern, wanted, found, problem)


def _span(part: Part) -> Span:
    if isinstance(part, Repeat):
        return _span(part.part)
    if isinstance(part, Escape) and part.percent.span.source is part.node.span.source:
        return part.percent.span._replace(end=part.node.span.end)
    return part.node.span


def _extra(item: Node, parent: Node | None) -> str:
    if isinstance(parent, Alts):
        return "more alternatives"
    if isinstance(parent, Block):
        return "more groups; `%body; ...` would match any number"
    return "more groups" if isinstance(item, Group) else "more terms"


def _describe(part: Part, parent: Node | None) -> str:
    if isinstance(part, Repeat):
        return _describe(part.part, parent)
    if isinstance(part, Escape):
        kinds = {kind: name for name, kind in KINDS.items()}
        return f"one {kinds[part.kind]}" if part.kind else "more terms"
    if isinstance(parent, Alts) and isinstance(part.node, Block):
        return "another `|` alternative"
    if isinstance(part.node, Group):
        return "another group"
    return _SHAPES.get(part.node.tag) or f"`{shortened(write(part.node))}`"
