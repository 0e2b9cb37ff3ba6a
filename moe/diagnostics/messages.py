"""Errors and warnings, as data."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from moe.diagnostics.advice import Advice, Help, advice_of
from moe.diagnostics.kinds import Kind
from shrubbery import Span


class Label(NamedTuple):
    """A remark on a place in the source. With no span, it is a note on a line of its own."""

    span: Span | None
    text: str = ""


class TextWithPlaces(str):
    """A label's text that names some places, so that a tool which moves code can rename them."""

    places: tuple[Span, ...]


def naming(text: str, *places: Span | None) -> TextWithPlaces:
    said = TextWithPlaces(text)
    said.places = tuple(filter(None, places))
    return said


class Diagnostic(NamedTuple):
    """What happened, where, and what to do. The first label with a span is the main place."""

    severity: Literal["error", "warning", "note"]
    kind: Kind
    message: str
    labels: tuple[Label, ...] = ()
    advice: tuple[Advice, ...] = ()
    subject: str = ""  # the name or the operator that it is about, if any

    @property
    def help(self) -> str:
        return "\n".join(map(str, self.advice))

    @property
    def span(self) -> Span | None:
        return next((label.span for label in self.labels if label.span), None)


OnDiagnostic = Callable[[Diagnostic], object]


def warning(kind: Kind, message: str, labels: Iterable[Label] = (), help: Help = "") -> Diagnostic:
    return Diagnostic("warning", kind, message, tuple(labels), advice_of(help))


def note(kind: Kind, message: str, labels: Iterable[Label] = (), help: Help = "") -> Diagnostic:
    return Diagnostic("note", kind, message, tuple(labels), advice_of(help))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def how_often(times: int) -> str:
    return {0: "never", 1: "once", 2: "twice"}.get(times, f"{times} times")


def shortened(text: str, length: int = 60) -> str:
    """The start of a text, on one line."""
    line, more, _ = text[: length + 1].partition("\n")
    return line[:length].rstrip() + " ..." if more or len(line) > length else line


def folded(labels: list[Label], noun: str) -> list[Label]:
    """The labels without repeats, and without their middle if there are many."""
    distinct = list(dict.fromkeys(labels))
    head, tail = (distinct, []) if len(distinct) <= 6 else (distinct[:3], distinct[-2:])
    if len(labels) == len(head):
        return head
    if not tail and len(head) > 1 and labels[-1] == head[-1]:
        head, tail = head[:-1], head[-1:]
    hidden = len(labels) - len(head) - len(tail)
    return [*head, Label(None, f"... {counted(hidden, 'more ' + noun)}, not shown"), *tail]
