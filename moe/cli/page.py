"""Steps as one HTML page that needs nothing else."""

from __future__ import annotations

import json
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from html import escape
from itertools import pairwise
from pathlib import Path
from string import Template
from typing import Any

from moe.diagnostics.errors import MoeError, UsageError
from moe.diagnostics.messages import Diagnostic
from moe.diagnostics.render import printable_lines, render
from moe.explain.frames import Film, Slide
from moe.host.paths import is_same_file
from moe.host.saving import save_file
from moe.names.binders import Binders
from shrubbery import Node, Span
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

COLOURS = 6  # as many as page.html has


class Page:
    def __init__(
        self, path: str, source: Source, binders: Binders, number_of: Callable[[Node | None], int]
    ) -> None:
        _check_not_source(path, source)
        self.path = path
        self.source = source
        self.film = Film(self._range, binders, number_of)
        self.cuts: set[int] = set()  # where each thing that may be lit starts, and where it ends

    @with_deep_stack
    def save(
        self, verb: str, frames: Iterable[Slide], said: list[Diagnostic], failure: MoeError | None
    ) -> None:
        """After a failure, the page has the steps up to there, and the error, which is raised."""
        template = Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
        said = [*said, failure.diagnostic] if failure else said
        html = template.substitute(
            title=as_html(f"{verb} {self.source.name}"),
            frames="\n".join([self._frame(frame) for frame in frames]),
            messages="".join(f'<pre class="{m.severity}">{as_html(render(m))}</pre>' for m in said),
            source=self._source(),
        )
        save_file(self.path, html)
        if failure is not None:
            raise failure

    def _frame(self, frame: Slide) -> str:
        data = self.film.data_of(frame)
        rows = "".join(
            f"<dt>{as_html(row['label'])}</dt>"
            f"<dd><pre>{''.join(map(_piece, row['pieces']))}</pre></dd>"
            for row in data["rows"]
        )
        heading = f'<h2 class="{_colour(frame.number)}">{as_html(frame.title)}</h2>'
        lit = json.dumps([[place["kind"], *place["at"]] for place in data["places"]])
        writers = [(_colour(number), f"written by step {number}") for number in data["writers"]]
        legend = "".join(
            f'<li><span class="{kind}">{text}</span></li>'
            for kind, text in [*data["legend"].items(), *writers]
        )
        return (
            f'<section class="frame" data-position="{frame.position}" data-places="{escape(lit)}">'
            f'{heading}<dl>{rows}</dl><ul class="legend">{legend}</ul></section>'
        )

    def _range(self, span: Span) -> list[int] | None:
        if span.source is not self.source:
            return None
        self.cuts |= {span.start, span.end}
        return [span.start, span.end]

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


def _check_not_source(output: str, source: Source) -> None:
    """`moe step --html a.moe b.moe`, with the page's name forgotten, must not destroy a program."""
    if output.lower().endswith(".moe") or is_same_file(output, getattr(source, "path", "")):
        raise UsageError(f"`{output}` is a program", help="write `--html page.html FILE`")


def _piece(piece: dict[str, Any]) -> str:
    classes, attributes = [_colour(piece["writer"]), piece["mark"]], ""
    if name := piece["name"]:
        classes += ["binder" if name["isBinder"] else "", "captured" if name["isCaptured"] else ""]
        about = as_html(name["about"])
        attributes = f' tabindex="0" data-binder="{name["binder"]}" data-about="{about}"'
        if name["binderAt"]:
            attributes += f' data-at="{name["binderAt"]}"'
    if any(classes):
        attributes += f' class="{" ".join(filter(None, classes))}"'
    text = as_html(piece["text"])
    return f"<span{attributes}>{text}</span>" if attributes else text


def _colour(number: int) -> str:
    return f"by{(number - 1) % COLOURS}" if number else ""


def as_html(text: str) -> str:
    return escape(printable_lines(text.replace("\r\n", "\n").replace("\r", "\n")))
