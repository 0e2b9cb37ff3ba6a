"""Finds the at signs that mean something in a paragraph."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from moe.diagnostics.advice import Edit
from moe.diagnostics.edits import edited
from moe.diagnostics.errors import MoeError
from moe.handouts.errors import error_at
from moe.handouts.weave.containers import continued, margin_of
from moe.handouts.weave.markdown import Paragraph, Reader
from shrubbery.source import Span

# Ends a paragraph whose escapes became `@@`, so that weaving it again does not run them.
LITERAL = "<!-- moe weave: literal -->"

RESET = "@@##@@"
_SPECIAL = re.compile(
    r"""\\@ref\(
      | (?P<signs> \\? (?:@@\#\#@@) | \\@+ | @@@? )
      | (?P<opener> `+ | <!-- | (?i: <code (?=[\s>]) | <pre (?=[\s>]) ) )
      | \\[\\`<]
      | https?://[\w.~:/?\#@!&+,;=%-]+""",
    re.VERBOSE | re.ASCII,
)
_LIKE_A_FENCE = re.compile(r"[-+*>.)0-9 \t]*(?:```|~~~)")  # and would be one, with the reset gone
_HTML_CLOSERS = {"<!--": "-->", "<code": "(?i)</code>", "<pre": "(?i)</pre>"}


@dataclass
class Formula:
    """`@@ ... @@` or `@@@ ... @@@`"""

    span: Span
    inside: Span
    code: str  # the text inside, with spaces for the margins of block quotes
    is_block: bool
    line_break: str  # with the margin that follows it, or "" if the formula is on one line


def is_escape(signs: Span) -> bool:
    return signs.text.startswith("\\")


def check_reset(signs: Span) -> None:
    if _LIKE_A_FENCE.match(signs.source.text, signs.end):
        raise error_at(signs, f"`{RESET}` needs a line of its own before a fence")


class Scanner:
    """Passes over code spans, HTML comments, web addresses and Markdown's own escapes."""

    def __init__(self, paragraph: Paragraph, reader: Reader) -> None:
        self.paragraph = paragraph
        self.reader = reader
        self.position = paragraph.start

    def signs(self) -> Iterator[Span]:
        """Each is an escape, a reset or the opener of a formula."""
        paragraph, source = self.paragraph, self.reader.source
        if source.text.endswith(LITERAL, paragraph.start, paragraph.end):
            return
        only_text: set[str] = set()  # openers with no closer, so that no search is made twice
        while found := _SPECIAL.search(source.text, self.position, paragraph.end):
            self.position = found.end()
            if found["signs"]:
                yield Span(source, *found.span())
            elif found["opener"] and (opener := found["opener"].lower()) not in only_text:
                closer = re.compile(_HTML_CLOSERS.get(opener) or f"(?<!`)`{{{len(opener)}}}(?!`)")
                if closed := closer.search(source.text, self.position, paragraph.end):
                    self.position = closed.end()
                else:
                    only_text.add(opener)

    def take_formula(self, opener: Span) -> Formula:
        source, is_block = opener.source, opener.text == "@@@"
        end = source.text.find(opener.text, opener.end)
        if end < 0:
            raise _never_closed(opener)
        inside = Span(source, opener.end, end)
        first, *others = self.reader.lines[opener.line - 1 : Span(source, end, end).line]
        margins = []
        for line in others:
            _, column = continued(line.expanded, self.paragraph.containers)
            if line.is_blank_from(column) and not is_block:
                raise _never_closed(opener)
            start, stop = line.span.start, line.from_column(column).start
            margins.append(Edit(start, stop, " " * (stop - start)))
        if end > self.paragraph.end:
            self.reader.extend(self.paragraph, end)
        self.position = end + len(opener.text)
        code = edited(source.text, margins, inside.start, end)
        line_break = first.line_break + margin_of(self.paragraph.containers) if others else ""
        span = Span(source, opener.start, self.position)
        return Formula(span, inside, code, is_block, line_break)


def _never_closed(opener: Span) -> MoeError:
    signs = opener.text
    help = f"end the formula with `{signs}`; for the signs themselves, write `\\{signs}`"
    return error_at(opener, f"this `{signs}` is never closed", help)
