"""The tokens of a formula, and a cursor over them."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import shortened
from moe.handouts.errors import error_at
from shrubbery.source import Span

_TOKEN = re.compile(
    r"""(?P<number> [0-9]+ (\.[0-9]+)? ([eE][-+]?[0-9]+)? )
      | (?P<keyword> (let|where|if|else) (?![A-Za-z0-9]) )
      | (?P<name> [A-Za-z][A-Za-z0-9]* )
      | (?P<command> \\[A-Za-z]+ )
      | (?P<sign> \.\.\. | [<>=!]= | [-+*/%^_=<>,;\#(){}\[\]] )
      | (?P<stray> \S )""",
    re.VERBOSE,
)
_LOOK_ALIKES = {"×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "≠": "!="}


class Token(NamedTuple):
    kind: str
    text: str
    span: Span


class TokenStream:
    """`code` is the text at `span`, with any Markdown margins turned into spaces."""

    def __init__(self, code: str, span: Span) -> None:
        self.tokens = [_token(found, span) for found in _TOKEN.finditer(code)]
        self.end = Token("end", "", Span(span.source, span.end, span.end + 2))
        self.position = 0

    def peek(self, ahead: int = 0) -> Token:
        position = self.position + ahead
        return self.tokens[position] if position < len(self.tokens) else self.end

    def take(self) -> Token:
        token = self.peek()
        self.position += 1
        return token

    def accept(self, *texts: str) -> Token | None:
        return self.take() if self.peek().text in texts else None

    def accept_all(self, *texts: str) -> bool:
        if are_next := all(self.peek(ahead).text == text for ahead, text in enumerate(texts)):
            self.position += len(texts)
        return are_next

    def expect(self, *texts: str, help: str = "") -> None:
        """Each of them, in turn."""
        for text in texts:
            if not self.accept(text):
                raise self.expected(f"`{text}`", help)

    def expect_name(self) -> Token:
        if self.peek().kind != "name":
            raise self.expected("a name")
        return self.take()

    def expected(self, wanted: str, help: str = "") -> MoeError:
        token = self.peek()
        found = f"`{shortened(token.text)}`" if token.text else "the end of the formula"
        return error_at(token.span, f"expected {wanted}, but found {found}", help)

    def span_from(self, start: Span) -> Span:
        """From there to the last token that was taken."""
        return Span(start.source, start.start, self.peek(-1).span.end)


def _token(found: re.Match[str], formula: Span) -> Token:
    span = Span(formula.source, formula.start + found.start(), formula.start + found.end())
    text = found.group()
    if found.lastgroup == "stray":
        meant = _LOOK_ALIKES.get(text) or unicodedata.normalize("NFKC", text)
        help = f"write `{meant}`" if meant != text and meant.isascii() else ""
        raise error_at(span, f"`{text}` has no meaning in a formula", help)
    return Token(str(found.lastgroup), text, span)
