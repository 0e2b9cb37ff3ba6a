"""Reads a program, and turns what the reader finds into Moe's errors and warnings."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from moe.diagnostics.errors import LimitError, MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label, OnDiagnostic, shortened, warning
from shrubbery import Atom, Compound, Document, Group, Node, ReadError, Span
from shrubbery.errors import ReadLimitError, TabWidthError
from shrubbery.reader import read_source
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

Item = TypeVar("Item", bound=Node)
Forgiven = tuple[Span, int, Span | None]  # as the reader reports it

TAB_WIDTHS = (4, 8)
CURLY_QUOTES = {"‘": "'", "’": "'", "‚": "'", "′": "'", "´": "'", "“": '"', "”": '"', "„": '"'}


def read_program(source: Source, on_warning: OnDiagnostic = lambda warning: None) -> Document:
    """Like `shrubbery.read`, but it forgives the layouts that pasting from slides gives."""
    whole = Span(source, 0, len(source.text))
    try:
        return Document(read_part(whole, on_warning), whole)
    except ReadError as failure:
        raise read_error(failure) from None


@with_deep_stack
def read_part(lines: Span, on_warning: OnDiagnostic) -> tuple[Group, ...]:
    """The groups of some whole lines. Raises `ReadError`."""
    source, offset, end = lines
    is_whole = offset == 0 and end == len(source.text)

    def moved(span: Span) -> Span:
        return Span(source, span.start + offset, span.end + offset)

    try:
        part = source if is_whole else Source(lines.text, source.name)
        groups, forgiven, tab_width = _read_forgivingly(part)
    except ReadError as failure:
        raise type(failure)(failure.message, moved(failure.span), failure.hint) from None
    if tab_width:
        tab = part.text.index("\t")
        label = Label(moved(Span(part, tab, tab + 1)), f"Moe takes a tab to be {tab_width} spaces")
        help = "set your editor to indent with spaces"
        on_warning(warning(Kind.LAYOUT, "this is indented with tabs", (label,), help))
    elif forgiven:
        (start, indentation, colon), *others = sorted(forgiven, key=lambda found: found[0].start)
        first = moved(start), indentation, colon and moved(colon)
        on_warning(_unindented(*first, [moved(other).line for other, _, _ in others]))
    return groups if is_whole else tuple([_with_spans(group, moved) for group in groups])


def _read_forgivingly(source: Source) -> tuple[tuple[Group, ...], list[Forgiven], int]:
    """Also gives the lines that lack indentation, and the width of a tab if it needs one."""
    forgiven: list[Forgiven] = []
    try:
        return read_source(source, lambda *found: forgiven.append(found)).items, forgiven, 0
    except TabWidthError:
        has_spaces = re.search(r"(?m)^ +[^\s/*]", source.text)
        for width in () if has_spaces else TAB_WIDTHS:
            forgiven.clear()
            with suppress(ReadError):
                document = read_source(source, lambda *found: forgiven.append(found), width)
                return document.items, forgiven, width
        raise


def _with_spans(node: Item, moved: Callable[[Span], Span]) -> Item:
    if isinstance(node, Compound):
        return type(node)([_with_spans(item, moved) for item in node.items], moved(node.span))
    assert isinstance(node, Atom)
    return type(node)(node.value, moved(node.span))


def read_error(failure: ReadError) -> MoeError:
    if isinstance(failure, ReadLimitError):
        return LimitError(failure.message, [Label(failure.span)])
    from moe.diagnostics.tokens import code_in

    source, line = failure.span.source, failure.span.line
    start = source.line_starts[line - 1]
    lexemes = code_in(Span(source, start, start + len(source.line_text(line))))
    for span in (span for kind, span in lexemes if kind != "string"):
        for start, char in enumerate(span.text, span.start):
            if char in CURLY_QUOTES:
                problem, help = curly_quote_advice(char)
                labels = [Label(Span(source, start, start + 1))]
                return MoeError(problem, labels, help, Kind.UNREADABLE)
    hint = failure.hint
    if lexemes and lexemes[0].kind == "keyword" and lexemes[0].span.start == failure.span.start:
        hint = "line a clause up with the expression that it follows, or put both on one line"
    return MoeError(failure.message, [Label(failure.span)], hint, Kind.UNREADABLE)


def curly_quote_advice(quote: str) -> tuple[str, str]:
    straight = CURLY_QUOTES[quote]
    return (
        f"`{quote}` is a curly quote",
        f"type the straight quote `{straight}` instead; slides and word processors curl them",
    )


def _unindented(start: Span, indentation: int, colon: Span | None, others: list[int]) -> Diagnostic:
    """One warning is enough for a file: text from a slide has the same fault throughout."""
    labels = [Label(start, "Moe takes it to belong to the code in quotes above it")]
    if colon is not None:
        labels = [Label(colon, f"Moe takes the code from line {start.line} on as its block")]
    if others:
        numbers = shortened(", ".join(map(str, others)))
        labels.append(
            Label(None, f"the same goes for {'lines' if others[1:] else 'line'} {numbers}")
        )
    above = start.source.line_text(colon.line if colon else start.line - 1).rstrip()
    below = shortened(start.source.line_text(start.line).strip())
    help = f"to end this warning, start it with {indentation} spaces, and move the rest along"
    if len(above) <= 120:
        help += f":\n{above}\n{' ' * indentation}{below}"
    return warning(Kind.LAYOUT, f"line {start.line} is not indented enough", tuple(labels), help)
