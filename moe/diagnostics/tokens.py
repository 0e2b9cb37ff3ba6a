"""A look at text that may not be readable, which still tells code from comments and strings."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from shrubbery import Span
from shrubbery.characters import stand_ins
from shrubbery.tokens import TOKEN, end_of_comment


class Lexeme(NamedTuple):
    kind: str  # as the lexer's pattern names it, such as "name", "operator" or "comment"
    span: Span


def lexemes_in(span: Span) -> Iterator[Lexeme]:
    """It never fails: whatever starts no token is a lexeme of one character."""
    source, offset, _ = span
    masked, position = stand_ins(span.text), 0
    while (found := TOKEN.match(masked, position)) and (kind := found.lastgroup or "") != "end":
        start, position = found.span(kind)
        if kind == "newline" and masked.startswith("//", start):
            kind, position = "comment", start + len(found[kind].rstrip("\r\n"))
        elif found[kind] == "/*":
            position = end_of_comment(masked, start) or len(masked)
        position = max(position, start + 1)
        if kind != "newline":
            yield Lexeme(kind, Span(source, offset + start, offset + position))


def code_in(span: Span) -> list[Lexeme]:
    return [lexeme for lexeme in lexemes_in(span) if lexeme.kind != "comment"]


def comments_in(span: Span) -> list[Span]:
    """Of a group that is commented out, this has only the `#//`."""
    return [each for kind, each in lexemes_in(span) if kind == "comment" or each.text == "#//"]
