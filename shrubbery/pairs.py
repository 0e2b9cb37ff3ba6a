"""Matches closers to openers while the lexer runs, which is how a `'` is known to open or close."""

from __future__ import annotations

from shrubbery.errors import MAX_NESTING, IncompleteError, ReadError, nested_too_deeply
from shrubbery.source import Source, Span
from shrubbery.tokens import Token

CLOSERS = {"(": ")", "[": "]", "{": "}", "'": "'", "«": "»", "'«": "»"}


class OpenPairs:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.openers: list[Token] = []
        self.armour: Token | None = None  # the outermost `«` that turns lines and columns off

    def open(self, token: Token) -> None:
        if len(self.openers) == MAX_NESTING:
            raise nested_too_deeply(self.span(token))
        self.openers.append(token)

    def add(self, token: Token, tokens: list[Token]) -> None:
        """Append a bracket to `tokens` as an opener or a closer. `'«` and `»'` are one token."""
        bracket = token.value
        inner = self.openers[-1] if self.openers else None
        if inner is not None and inner.value == "»'":
            if bracket != "'" or not tokens or tokens[-1].kind != "close":
                raise ReadError("expected `'` directly after the `»` before this", self.span(token))
            self.openers.pop().value = "'"
            tokens[-1].end = token.end
            return
        if inner is not None and bracket == CLOSERS.get(inner.value):
            token.kind = "close"
            if inner.value == "'«":
                inner.value = "»'"  # it stays open until the `'`
            elif self.openers.pop() is self.armour:
                self.armour = None
        elif bracket in "([{'":
            self.open(token)
        elif bracket != "«":
            raise self.mismatch(inner, token)
        elif tokens and tokens[-1] is inner and inner.value == "'":
            inner.value = "'«"
            return
        else:
            self.open_armour(token, tokens)
        tokens.append(token)

    def open_armour(self, token: Token, tokens: list[Token]) -> None:
        # With no token before it, the `«` wraps the command of an `@`, where lines still count.
        if tokens:
            if tokens[-1].kind not in (":", "|", ";") or token.starts_line:
                hint = "a `«` goes directly after `:`, `|`, `;` or an opening `'`, on the same line"
                raise ReadError("misplaced `«`", self.span(token), hint)
            token.kind = "«"
            self.armour = self.armour or token
        self.open(token)

    def mismatch(self, opener: Token | None, closer: Token) -> ReadError:
        if opener is None:
            return ReadError(f"this `{closer.value}` closes nothing", self.span(closer))
        place = self.span(opener)
        return ReadError(
            f"expected `{CLOSERS[opener.value]}`, but found `{closer.value}`",
            self.span(closer),
            f"the `{opener.value}` at line {place.line}, column {place.column} is still open",
        )

    def unclosed(self) -> IncompleteError:
        opener = self.openers[-1]
        closer = CLOSERS.get(opener.value, "'")
        span = self.span(opener)
        hint = f"add `{closer}`"
        match [each.value for each in self.openers[-3:]]:
            case ["'", "(" | "[" as bracket, "'"]:
                place = self.span(self.openers[-2])
                hint = f"it opens new quotes, since the `{bracket}` at line {place.line}, "
                hint += f"column {place.column} is still open"
        return IncompleteError(f"this `{span.text}` is never closed", span, hint)

    def span(self, token: Token) -> Span:
        return Span(self.source, token.start, token.end)
