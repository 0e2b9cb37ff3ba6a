"""Finds the at signs that mean something in a paragraph."""

from __future__ import annotations

import re
from collections.abc import Iterator

from moe.handouts.errors import error_at
from moe.handouts.weave.lines import Line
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

    def take_formula(self, opener: Span) -> tuple[Span, list[Line]]:
        """What is between its signs, and the lines after its first."""
        source, signs = opener.source, opener.text
        end = source.text.find(signs, opener.end)
        numbers = range(opener.line + 1, Span(source, end, end).line + 1)
        lines = [Line(source, number, self.paragraph.containers) for number in numbers]
        if end < 0 or (signs == "@@" and any(line.is_blank for line in lines)):
            help = f"end the formula with `{signs}`; for the signs themselves, write `\\{signs}`"
            raise error_at(opener, f"this `{signs}` is never closed", help)
        if end > self.paragraph.end:
            self.reader.extend(self.paragraph, lines[-1])
        self.position = end + len(signs)
        return Span(source, opener.end, end), lines
