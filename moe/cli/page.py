"""Steps as one HTML page that needs nothing else."""

from __future__ import annotations

import json
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from html import escape
from itertools import pairwise
from pathlib import Path
from string import Template

from moe.diagnostics.messages import Diagnostic
from moe.diagnostics.render import printable_lines, render
from moe.explain.frames import Highlight, Slide, about_binder, legend_of
from moe.explain.text import Piece
from moe.names.binders import Binders
from shrubbery import Identifier, Node, Span
from shrubbery.source import Source

COLOURS = 6  # as many as page.html has


class Page:
    """`number_of` gives the expansion step that wrote a term, or 0."""

    def __init__(
        self, source: Source, binders: Binders, number_of: Callable[[Node | None], int]
    ) -> None:
        self.source = source
        self.binders = binders
        self.number_of = number_of
        self.binder_numbers: dict[int, int] = {}
        self.cuts: set[int] = set()  # where each thing that may be lit starts, and where it ends

    def html(self, title: str, frames: Sequence[Slide], messages: Sequence[Diagnostic]) -> str:
        template = Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
        return template.substitute(
            title=as_html(title),
            frames="\n".join(map(self._frame, frames)),
            messages="".join(
                f'<pre class="{m.severity}">{as_html(render(m))}</pre>' for m in messages
            ),
            source=self._source(),
        )

    def _frame(self, frame: Slide) -> str:
        rows = "".join(
            f"<dt>{as_html(row.label)}</dt>"
            f"<dd><pre>{''.join(self._piece(piece, row.mark) for piece in row.pieces)}</pre></dd>"
            for row in frame.rows
        )
        heading = f'<h2 class="{_colour(frame.number)}">{as_html(frame.title)}</h2>'
        places = [place for place in frame.places if place.span.source is self.source]
        lit = json.dumps([[kind, *self._range(span)] for kind, span in places])
        legend = "".join(
            f'<li><span class="{kind}">{text}</span></li>'
            for kind, text in self._legend(frame, places)
        )
        return (
            f'<section class="frame" data-position="{frame.position}" data-places="{escape(lit)}">'
            f'{heading}<dl>{rows}</dl><ul class="legend">{legend}</ul></section>'
        )

    def _legend(self, frame: Slide, places: Sequence[Highlight]) -> Iterator[tuple[str, str]]:
        """The class and the meaning of each colour that this frame has."""
        pieces = [piece for row in frame.rows for piece in row.pieces]
        yield from legend_of(frame._replace(places=places), self.binders).items()
        for number in sorted({self.number_of(piece.term) for piece in pieces} - {0}):
            yield _colour(number), f"written by step {number}"

    def _range(self, span: Span) -> list[int]:
        self.cuts |= {span.start, span.end}
        return [span.start, span.end]

    def _piece(self, piece: Piece, mark: str) -> str:
        classes = [_colour(self.number_of(piece.term)), mark if piece.is_marked else ""]
        attributes = ""
        if isinstance(piece.term, Identifier) and (binder := self.binders.binder_of(piece.term)):
            is_captured = self.binders.is_captured(piece.term)
            classes += ["binder" if binder is piece.term else "", "captured" if is_captured else ""]
            number = self.binder_numbers.setdefault(id(binder), len(self.binder_numbers))
            about = as_html(about_binder(piece.text, binder, is_captured))
            attributes = f' tabindex="0" data-binder="{number}" data-about="{about}"'
            if binder.span.source is self.source:
                attributes += f' data-at="{self._range(binder.span)}"'
        if any(classes):
            attributes += f' class="{" ".join(filter(None, classes))}"'
        return (
            f"<span{attributes}>{as_html(piece.text)}</span>" if attributes else as_html(piece.text)
        )

    def _source(self) -> str:
        """Each line is cut wherever something may be lit, and each part knows where it starts."""
        cuts, lines = sorted(self.cuts), []
        for number, start in enumerate(self.source.line_starts, 1):
            if start == len(self.source.text):
                break
            line = self.source.line_text(number)
            end = start + len(line)
            code = end - len(line.lstrip())  # the indentation is never lit
            inner = cuts[bisect_right(cuts, code) : bisect_left(cuts, end)]
            parts = [
                f'<span data-start="{left}">{as_html(self.source.text[left:right])}</span>'
                for left, right in pairwise([code, *inner, end])
            ]
            lines.append(f"<li>{as_html(self.source.text[start:code])}{''.join(parts)}\n</li>")
        return "".join(lines)


def _colour(number: int) -> str:
    return f"by{(number - 1) % COLOURS}" if number else ""


def as_html(text: str) -> str:
    return escape(printable_lines(text.replace("\r\n", "\n").replace("\r", "\n")))
