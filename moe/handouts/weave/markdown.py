"""Finds the paragraphs and the fenced blocks of a Markdown document, as CommonMark does."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from moe.handouts.weave.lines import RULE, Container, Line
from shrubbery.source import Source, Span

_FENCE = re.compile(r"(?P<indent> {0,3})(?P<marker>`{3,}(?=[^`]*$)|~{3,})(?P<info>.*)")
_INDENTED_CODE = re.compile(" {4}")
_HEADING = re.compile(r" {0,3}#{1,6}(?: |$)")
_UNDERLINE = re.compile(r" {0,3}(?:=+|-+) *$")
_RAW_HTML = re.compile(r" {0,3}<(?:!--|(?P<tag>pre|script|style|textarea)(?:[ >]|$))", re.I)
_FRONT_MATTER = {"---": ("---", "..."), "+++": ("+++",)}  # how it opens, and how it may close


@dataclass
class Fence:
    span: Span  # from the opening marker to the end of the last line
    words: list[str]  # of the info string
    content: list[Span]  # each line, without its margin
    is_closed: bool
    containers: list[Container]
    line_break: str  # with the margin that follows it
    is_tight: bool  # in a list item, with no blank line to set it off


@dataclass
class Paragraph:
    """Or a heading, or a table: any lines of prose."""

    start: int
    end: int
    containers: list[Container]


class Reader:
    """Passes over front matter, indented code, HTML comments, and elements such as `<pre>`."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._lines_read = _lines_of_front_matter(source)
        self._open: list[Container] = []

    def blocks(self) -> Iterator[Fence | Paragraph]:
        while line := self._next_line():
            self._lines_read += 1
            has_marker = line.pass_markers()
            self._open = line.containers
            if has_marker and line.is_blank:
                self._close_empty_item()
            if block := self._block(line):
                yield block

    def extend(self, paragraph: Paragraph, line: Line) -> None:
        """Make the newest paragraph reach this far: what is inside a formula is not Markdown."""
        self._lines_read = line.span.line
        paragraph.end = self._end_of_paragraph(line)

    def _next_line(self) -> Line | None:
        if self._lines_read == len(self.source.line_starts):
            return None
        return Line(self.source, self._lines_read + 1, self._open)

    def _lines_inside(self) -> Iterator[Line]:
        """Reads on while the open containers last."""
        while (line := self._next_line()) and line.is_inside:
            self._lines_read += 1
            yield line

    def _close_empty_item(self) -> None:
        """A list item may start with one blank line, but not with two."""
        if self._open[-1].is_item and (following := self._next_line()) and following.is_blank:
            self._open = self._open[:-1]

    def _block(self, line: Line) -> Fence | Paragraph | None:
        if line.is_blank or line.match(_INDENTED_CODE) or line.match(RULE):
            return None
        if opener := line.match(_FENCE):
            return self._fence(line, opener)
        if html := line.match(_RAW_HTML):
            closer = f"</{html['tag'].lower()}>" if html["tag"] else "-->"
            for each in chain([line], self._lines_inside()):
                if closer in each.expanded.lower():
                    break
            return None
        end = line.span.end if line.match(_HEADING) else self._end_of_paragraph(line)
        return Paragraph(line.rest().start, end, self._open)

    def _fence(self, first: Line, opener: re.Match[str]) -> Fence:
        marker, indent = opener["marker"], opener["indent"]
        closer = re.compile(f" {{0,3}}{marker[0]}{{{len(marker)},}} *$")
        before = self.source.line_text(self._lines_read - 1) + first.expanded[: first.column]
        is_tight = bool(self._open and self._open[-1].is_item and before.strip(" \t>"))
        content, is_closed, last = [], False, first
        for last in self._lines_inside():
            if is_closed := bool(last.match(closer)):
                break
            content.append(last.rest(len(indent)))
        span = Span(self.source, first.rest(len(indent)).start, last.span.end)
        words, line_break = opener["info"].split(), first.line_break(self._open) + indent
        return Fence(span, words, content, is_closed, self._open, line_break, is_tight)

    def _end_of_paragraph(self, last: Line) -> int:
        """A line of plain text goes on with the paragraph, even if it lacks the margin."""
        while (line := self._next_line()) and not line.is_blank:
            if line.is_inside and line.match(_UNDERLINE):
                self._lines_read += 1
                break
            if line.starts_container() or any(map(line.match, (_FENCE, _HEADING, _RAW_HTML, RULE))):
                break
            self._lines_read += 1
            last = line
        return last.span.end


def _lines_of_front_matter(source: Source) -> int:
    """A `---` with a blank line after it, or with no partner, is only a rule."""
    closers, count = _FRONT_MATTER.get(source.line_text(1).rstrip(), ()), len(source.line_starts)
    if closers and count > 1 and source.line_text(2).strip(" \t"):
        for number in range(2, count + 1):
            if source.line_text(number).rstrip() in closers:
                return number
    return 0
