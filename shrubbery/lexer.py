"""Text to tokens. Each token knows its column, and whether it starts a line."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from typing import Any

from shrubbery import literals
from shrubbery.characters import first_surrogate, stand_ins
from shrubbery.columns import Column, Ruler, further
from shrubbery.errors import IncompleteError, ReadError
from shrubbery.pairs import OpenPairs
from shrubbery.source import Source, Span
from shrubbery.tokens import (
    ALPHANUMERIC,
    LONE_DOT,
    STRAY_DOT,
    TOKEN,
    UNSIGNED_NUMBER,
    Token,
    end_of_comment,
    marker,
)
from shrubbery.tree import Identifier, Integer, Keyword, Node, Operator, new_atom

ReadAtForm = Callable[["Lexer", int], tuple[tuple[Node, ...], int]]

_new_tuple = tuple.__new__  # makes a Span in half the time that its constructor takes


class Lexer:
    def __init__(self, source: Source, read_at_form: ReadAtForm, tab_width: int = 0) -> None:
        self.source = source
        self.masked = stand_ins(source.text)  # what the patterns match, in place of the text
        self.read_at_form = read_at_form
        self.pairs = OpenPairs(source)
        self.line_start = 0
        self.ruler = Ruler(source.text, tab_width)
        # In a plain text, a column is just the distance from the start of its line.
        self.is_plain = source.text.isascii() and "\t" not in source.text
        if (surrogate := first_surrogate(source.text)) is not None:
            raise self.stray(surrogate)

    def skip_language_line(self) -> int:
        """The position after the `#lang` line, which only comments may precede; or 0."""
        found = self.token_after_comments(0)
        start = found.start(found.lastgroup or 0)
        if self.masked.startswith(("#lang ", "#lang\t"), start):
            return start + len(re.split(r"[\r\n]", self.masked[start:], maxsplit=1)[0])
        self.line_start = 0
        return 0

    def scan(self, position: int, one_term: bool = False) -> list[Token]:
        """The tokens from `position` to the end of the text, or of one term; then an `end`."""
        source, text, pairs = self.source, self.source.text, self.pairs
        tokens: list[Token] = []
        outer_pairs = len(pairs.openers)
        starts_line, is_plain = not one_term, self.is_plain
        matches = TOKEN.finditer(self.masked, position)
        while True:
            if one_term and tokens and len(pairs.openers) == outer_pairs:
                break
            found: Any = next(matches)
            kind = found.lastgroup
            start, position = found.span(kind)
            if kind == "newline":
                self.line_start = position
                starts_line = pairs.armour is None
                continue
            token = Token()
            token.start, token.end, token.starts_line = start, position, starts_line
            if is_plain and pairs.armour is None:
                token.column = start - self.line_start
            else:
                token.column = self.column(start)
            value = text[start:position]
            if kind == "name":
                span = _new_tuple(Span, (source, start, position))
                token.kind, token.value = "atom", new_atom(Identifier, value, span)
            elif kind == "bracket":
                token.kind, token.value, starts_line = "open", value, False
                pairs.add(token, tokens)
                continue
            elif kind == "separator" or value in {"|", ":", "#//"}:
                token.kind, token.value = value, None
            elif kind == "operator":
                if value == "~" or (value in "*/" and text.startswith("*/", start)):
                    raise self.stray(start)
                span = _new_tuple(Span, (source, start, position))
                token.kind, token.value = "atom", new_atom(Operator, value, span)
            elif kind == "integer":
                span = _new_tuple(Span, (source, start, position))
                token.kind, token.value = "atom", new_atom(Integer, int(value), span)
            elif kind == "end":
                if pairs.openers:
                    raise pairs.unclosed()
                break
            elif kind == "comment":
                line_start = self.line_start
                matches = TOKEN.finditer(self.masked, self.skip_comment(start, position))
                starts_line |= self.line_start != line_start and pairs.armour is None
                continue
            elif value == "\\":
                matches = TOKEN.finditer(self.masked, self.skip_continuation(start))
                continue
            else:
                position = self.finish_token(token, kind)
                matches = TOKEN.finditer(self.masked, position)
            tokens.append(token)
            starts_line = False
        tokens.append(marker("end", None, position, position))
        return tokens

    def finish_token(self, token: Token, kind: str) -> int:
        """Read one of the rarer kinds, of which `TOKEN` may match just the start. Give its end."""
        if self.masked[token.start] == "@":
            token.kind, (token.value, token.end) = "splice", self.read_at_form(self, token.start)
        else:
            token.kind, token.value = "atom", self.atom(kind, self.span(token.start, token.end))
            token.end = token.value.span.end
            self.pass_over(token.start, token.end)
        return token.end

    def column(self, position: int) -> Column:
        armour = self.pairs.armour
        if armour is not None:  # everything between « and » is on one long line
            return further(armour.column, position - armour.start)
        return self.ruler.column(self.line_start, position)

    def pass_over(self, start: int, end: int) -> None:
        """Keep track of the line across text that may hold line breaks."""
        last_break = max(self.masked.rfind("\n", start, end), self.masked.rfind("\r", start, end))
        self.line_start = max(self.line_start, last_break + 1)

    def skip_comment(self, start: int, end: int) -> int:
        if self.masked.startswith("/*", start):
            if (after := end_of_comment(self.masked, start)) is None:
                raise IncompleteError("this comment is never closed", self.span(start, end))
            end = after
        self.pass_over(start, end)
        return end

    def skip_continuation(self, start: int) -> int:
        """Skip a `\\` and the blank lines after it, so that the next token joins this line."""
        line_start = self.line_start
        found = self.token_after_comments(start + 1)
        if found.lastgroup == "end":
            raise IncompleteError("nothing follows this `\\`", self.span(start, start + 1))
        if self.line_start == line_start and self.pairs.armour is None:
            raise ReadError("a `\\` must end its line", self.span(start, start + 1))
        return found.start()

    def token_after_comments(self, position: int) -> re.Match[str]:
        while True:
            found = TOKEN.match(self.masked, position)
            assert found is not None
            if found.lastgroup not in ("newline", "comment"):
                return found
            position = self.skip_comment(*found.span(found.lastgroup))

    def atom(self, kind: str, span: Span) -> Node:
        text = span.text
        if kind == "keyword":
            return Keyword(text[1:], span)
        if kind == "string":
            return literals.string(text, span)
        if kind == "number":
            digits = re.compile(UNSIGNED_NUMBER).match(self.masked, span.end)
            assert digits is not None
            span = self.span(span.start, digits.end())
            self.check_end_of_number(span)
            return literals.number(span.text, span)
        if kind == "racket":
            from shrubbery.racket import read_escape

            return read_escape(self.source, span.start)
        if kind == "constant":
            return literals.constant(text, span)
        raise self.stray(span.start)

    def check_end_of_number(self, span: Span) -> None:
        if "/" in span.text or span.text.lstrip("+-")[0] == ".":
            return  # the reference parser lets a name follow these directly
        dot = STRAY_DOT if re.search("[box]", span.text) else LONE_DOT
        junk = re.compile(rf"(?:{ALPHANUMERIC}|{dot})+").match(self.masked, span.end)
        if junk:
            whole = self.span(span.start, junk.end())
            hint = "a name cannot start with a digit, and a product needs its `*`"
            raise ReadError(f"`{whole.text}` is not a number", whole, hint)

    def stray(self, start: int) -> ReadError:
        char, span = self.source.text[start], self.span(start, start + 1)
        if char == '"':
            return ReadError("this string is not closed on its line", span, 'add a `"`')
        if char == "*":
            return ReadError("this `*/` closes no comment", self.span(start, start + 2))
        hints = {
            "#": "a comment starts with `//`",
            "~": "a keyword is `~` directly before a name, as in `~else`",
        }
        if char in hints:
            return ReadError(f"unexpected `{char}`", span, hints[char])
        name = f"U+{ord(char):04X} {unicodedata.name(char, '')}".strip()
        return ReadError(f"unexpected character {name}", span, "delete it; it may be invisible")

    def span(self, start: int, end: int) -> Span:
        return Span(self.source, start, end)
