"""Errors and warnings, as data."""

from typing import Literal, NamedTuple

from shrubbery import Span


class Label(NamedTuple):
    """A remark on a place in the source. With no span, it is a note on a line of its own."""

    span: Span | None
    text: str = ""


class Diagnostic(NamedTuple):
    """What happened, where, and what to do. The first label with a span is the main place."""

    severity: Literal["error", "warning", "note"]
    message: str
    labels: tuple[Label, ...] = ()
    help: str = ""
    code: str = ""  # which of lint's kinds of finding a warning is, if any

    @property
    def span(self) -> Span | None:
        return next((label.span for label in self.labels if label.span), None)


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
