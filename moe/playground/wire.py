"""Moe's data as the page gets it. web/src/protocol.ts gives the same shapes as types."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from typing import TypeAlias

from moe.assist.manual_links import manual_page
from moe.diagnostics.messages import Diagnostic
from moe.diagnostics.render import printable, printable_lines
from moe.diagnostics.sources import SourceFile
from shrubbery import Span

Json: TypeAlias = dict[str, object]
Send: TypeAlias = Callable[[Json], object]

MAX_TEXT = 100_000  # more would only make the page slow
MAX_EXCERPT = 100


class EditorText(SourceFile):
    """The page counts in UTF-16, where a character such as an emoji takes two places."""

    def __init__(self, text: str, name: str) -> None:
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        super().__init__(text, name, "<editor>/program.moe")
        self._wide = [index for index, char in enumerate(text) if ord(char) > 0xFFFF]

    def page_offset(self, index: int) -> int:
        return index + bisect_left(self._wide, index)

    def index_of(self, page_offset: int) -> int:
        return page_offset - sum(self.page_offset(index) < page_offset for index in self._wide)

    def range(self, start: int, end: int) -> Json:
        return {"from": self.page_offset(start), "to": self.page_offset(end)}

    def range_of(self, span: Span | None) -> Json | None:
        """None for a place in some other text."""
        return self.range(span.start, span.end) if span and span.source is self else None


def message_of(said: Diagnostic, source: EditorText) -> Json:
    return {
        "kind": "message",
        "severity": said.severity,
        "topic": said.kind.name,
        "manual": manual_page(said.kind),
        "text": printable_lines(clipped(said.message)),
        "labels": [
            {"text": printable_lines(clipped(text)), "excerpt": span and _excerpt(span, source)}
            for span, text in said.labels
        ],
        "advice": [printable_lines(str(each)) for each in said.advice],
    }


def _excerpt(span: Span, source: EditorText) -> Json:
    line, start = span.source.line_text(span.line), span.column - 1
    end = start + min(span.end - span.start, MAX_EXCERPT)
    parts = line[:start][-MAX_EXCERPT:], line[start:end], line[end:][:MAX_EXCERPT]
    return {"place": str(span), "at": source.range_of(span), "parts": [*map(printable, parts)]}


def clipped(text: str) -> str:
    if len(text) <= MAX_TEXT:
        return text
    return f"{text[:MAX_TEXT]}\n... {len(text) - MAX_TEXT:,} more characters, not shown"
