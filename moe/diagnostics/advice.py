"""Advice, as data. The terminal, the grader, the editor and the page each show it in their way."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from shrubbery import Span
from shrubbery.source import Source


class Edit(NamedTuple):
    start: int
    end: int
    text: str

    @property
    def growth(self) -> int:
        return len(self.text) - (self.end - self.start)


class Advice(NamedTuple):
    """One whole thought, with its code in backquotes. It is shown entire, or not at all.

    Its edits are only a proposal, until `moe.session.repairs` has proved them and given `lines`.
    """

    text: str
    edits: Sequence[Edit] = ()  # in order
    source: Source | None = None  # that the edits are in
    is_sure: bool = True  # that the edits keep what the student meant
    lines: str = ""  # as the edits leave them, under a heading
    otherwise: str = ""  # for where one of its names is forbidden

    def __str__(self) -> str:
        return f"{self.text}\n{self.lines}".strip("\n")

    @property
    def names(self) -> set[str]:
        """The names and operators that it would have the student write."""
        code = [*re.findall(r"`([^`]*)`", self.text), *(edit.text for edit in self.edits)]
        return set(re.findall(r"\w+|[^\w\s`'\"()[\]{},;]+", " ".join(code)))


def replacing(span: Span, new: str, text: str, is_sure: bool = True) -> Advice:
    return Advice(text, [Edit(span.start, span.end, new)], span.source, is_sure)


Help = str | Advice | Sequence[str | Advice]


def advice_of(help: Help) -> tuple[Advice, ...]:
    pieces = [help] if isinstance(help, (str, Advice)) else help
    return tuple(Advice(each) if isinstance(each, str) else each for each in pieces if each)


def allowed(advice: Iterable[Advice], forbid: Collection[str]) -> tuple[Advice, ...]:
    """Without any that uses a forbidden name."""
    ways = ([each, *advice_of(each.otherwise)] for each in advice)
    kept = (next((way for way in each if way.names.isdisjoint(forbid)), "") for each in ways)
    return advice_of(list(kept))
