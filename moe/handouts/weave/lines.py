"""A line of Markdown, and its margin: the block quotes and list items that it is inside.

The rules are CommonMark's. Structure is read in columns, and text is kept by offset.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import takewhile

from shrubbery.source import Source, Span

MAX_DEPTH = 100  # markers beyond this are taken as text
_TAB_STOP = 4

RULE = re.compile(r" {0,3}(?:(?:- *){3,}|(?:\* *){3,}|(?:_ *){3,})$")
_QUOTE = re.compile(r" {0,3}> ?")
_ITEM = re.compile(r"(?P<marker> {0,3}(?:[-+*]|(?P<number>[0-9]{1,9})[.)]))(?P<gap> +|$)")


class Container:
    """One block quote or list item. A further line inside it starts with `margin`."""

    def __init__(self, margin: str) -> None:
        self.margin = margin
        self.is_item = margin.isspace()


class Line:
    """It is read from `column` on, which is after the margins of the containers that it is in."""

    def __init__(self, source: Source, number: int, open_containers: Sequence[Container]) -> None:
        text, start = source.line_text(number), source.line_starts[number - 1]
        self.span = Span(source, start, start + len(text))
        self.expanded = text.expandtabs(_TAB_STOP)
        self.width = len(self.expanded.rstrip(" "))
        self.column = 0
        self.containers = list(takewhile(self._pass_margin, open_containers))
        self.is_inside = len(self.containers) == len(open_containers)

    @property
    def is_blank(self) -> bool:
        return self.column >= self.width

    def line_break(self, containers: Sequence[Container]) -> str:
        """What ends this line, and starts another inside those."""
        source, _, end = self.span
        line_end = "\r\n" if source.text.startswith("\r\n", end) else source.text[end : end + 1]
        return line_end + "".join(container.margin for container in containers)

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.expanded, self.column)

    def rest(self, indent: int = 0) -> Span:
        """After the margins, and up to so many spaces. A tab that straddles them is part of it."""
        spaces = self.expanded[self.column : self.column + indent]
        column = self.column + len(spaces) - len(spaces.lstrip(" "))
        (source, start, end), reached = self.span, 0
        while start < end:
            reached += _TAB_STOP - reached % _TAB_STOP if source.text[start] == "\t" else 1
            if reached > column:
                break
            start += 1
        return Span(source, start, end)

    def _pass_margin(self, container: Container) -> bool:
        """Says no if the line does not stay inside it."""
        if container.is_item:
            if stays := self.is_blank or self.expanded.startswith(container.margin, self.column):
                self.column += len(container.margin)
            return stays
        if quote := self.match(_QUOTE):
            self.column = quote.end()
        return quote is not None

    def pass_markers(self) -> bool:
        """Enters the containers that start on this line, and tells whether there are any."""
        before = len(self.containers)
        while len(self.containers) < MAX_DEPTH and not self.match(RULE):
            if quote := self.match(_QUOTE):
                self.containers.append(Container("> "))
                self.column = quote.end()
            elif item := self.match(_ITEM):
                # After a wide gap comes indented code, and the item's own margin is the narrowest.
                gap = len(item["gap"]) if len(item["gap"]) <= 4 and item.end() < self.width else 1
                self.containers.append(Container(" " * (len(item["marker"]) + gap)))
                self.column += len(item["marker"]) + gap
            else:
                break
        return len(self.containers) > before

    def starts_container(self) -> bool:
        """After a line of prose. In mid-paragraph, `1.` starts one and `1984.` does not."""
        if (item := self.match(_ITEM)) and self.is_inside:
            return item.end() < self.width and int(item["number"] or 1) == 1
        return bool(item or self.match(_QUOTE))
