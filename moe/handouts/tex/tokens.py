"""TeX's tokens, and the queue that they wait in.

A token is a string: one character, or a backslash and a name.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from moe.diagnostics.errors import MoeError
from moe.handouts.errors import error_at
from shrubbery import Span
from shrubbery.source import Source

Tokens = list[str]

SPACE, PAR = " ", "\\par"
LAYOUT = "%"  # a comment, or white space that TeX skips. It is no token, and is only carried along.
LINE_END = r"(?:\r\n?|\n)"
BLANKS = rf"[ \t]*{LINE_END}|[ \t]+"


class Spelled(str):
    """A token that remembers how it was written, such as a space that was a line end."""

    spelling: str

    def __new__(cls, token: str, spelling: str) -> Spelled:
        result = super().__new__(cls, token)
        result.spelling = spelling
        return result


def is_command(token: str) -> bool:
    return token[0] == "\\"


def without_layout(tokens: Iterable[str]) -> Tokens:
    return [str(token) for token in tokens if token != LAYOUT]


def as_text(tokens: Iterable[str]) -> str:
    """As TeX shows a list of tokens: with a space after each name."""
    real = without_layout(tokens)
    return "".join(f"{each} " if is_command(each) and each[-1].isalpha() else each for each in real)


# TeX reads white space in three ways, according to what came before.
MID_LINE = "it is a space"
SKIPPING = "it is skipped, after a name or a space"
NEW_LINE = "it is skipped, and an empty line ends the paragraph"


def _patterns(rest: str) -> dict[bool, re.Pattern[str]]:
    """By whether `@` is a letter. Each matches a command, a comment, or `rest`."""
    others = rf"\\(?:\r\n|[\s\S])?|%[^\r\n]*{LINE_END}?|{rest}"
    letters = {False: "A-Za-z", True: "A-Za-z@"}
    return {at: re.compile(rf"(?P<word>\\[{letters[at]}]+)|{others}") for at in letters}


_TOKEN = _patterns(rf"(?P<blank>{BLANKS})|[\s\S]")
SPECIAL = _patterns("[{}$&]")  # a token that is not just to be copied
_MAX_PEEK = 300  # tokens


class Input:
    """Tokens come from the expansion queue, and when that is empty, from the text."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text
        self.position = 0
        self.blanks = NEW_LINE  # how white space is read here
        self.at_is_letter = False
        self.queue: list[str] = []  # the next token is last
        self.use = (0, 0)  # the place in the text that the queue has come from
        self.taken: list[str] | None = None  # from the queue, while looking ahead

    @property
    def span(self) -> Span:
        return Span(self.source, *self.use)

    def error(self, message: str, help: str = "") -> MoeError:
        return error_at(self.span, message, help)

    def push(self, tokens: Sequence[str]) -> None:
        self.queue += tokens[::-1]

    def next(self) -> str | None:
        while (token := self.next_or_layout()) == LAYOUT:
            pass
        return token

    def next_nonblank(self) -> str | None:
        while (token := self.next()) == SPACE:
            pass
        return token

    def next_or_layout(self) -> str | None:
        if self.queue:
            if self.taken is not None:
                self.taken.append(self.queue[-1])
            return self.queue.pop()
        found = _TOKEN[self.at_is_letter].match(self.text, self.position)
        if found is None:
            return None
        text, before, self.position = found[0], self.blanks, found.end()
        self.blanks = blanks_after(text, found.lastgroup == "word")
        if found.lastgroup != "blank":
            return Spelled(LAYOUT, text) if text[0] == "%" else text
        if before is MID_LINE:
            return Spelled(SPACE, text)
        if before is NEW_LINE and self.blanks is NEW_LINE:
            return Spelled(PAR, text)
        self.blanks = before if self.blanks is SKIPPING else self.blanks
        return Spelled(LAYOUT, text)

    def take_text(self, pattern: re.Pattern[str]) -> str:
        """If the text itself goes on with the pattern, takes that and gives it, as characters."""
        found = None if self.queue else pattern.match(self.text, self.position)
        if not (found and found[0]):
            return ""
        self.position, self.blanks = found.end(), blanks_after(found[0], is_word=False)
        return found[0]

    def rest_of_group(self) -> list[str] | None:
        """What is between a `{` that has been taken and its `}`, or None if the text ends first."""
        tokens: list[str] = []
        depth = 1
        while (token := self.next_or_layout()) is not None:
            depth += (token == "{") - (token == "}")
            if depth == 0:
                return tokens
            tokens.append(token)
        return None

    @contextmanager
    def looking_ahead(self) -> Iterator[None]:
        """Whatever is taken meanwhile is put back."""
        before = self.position, self.blanks, self.taken
        taken: list[str] = []
        self.taken = taken
        try:
            yield
        finally:
            self.position, self.blanks, self.taken = before
            self.push(taken)

    def peek(self) -> str | None:
        with self.looking_ahead():
            return self.next()

    def peek_nonblank(self) -> str | None:
        with self.looking_ahead():
            return self.next_nonblank()

    def peek_until(self, *end: str) -> str:
        """The text that comes before those tokens, if they are near."""
        tokens: Tokens = []
        with self.looking_ahead():
            while tuple(tokens[-len(end) :]) != end and len(tokens) < _MAX_PEEK:
                tokens.append(self.next() or end[-1])
        return as_text(tokens[: -len(end)])

    def peek_name(self) -> str:
        """The name in braces that comes next, as after a `\\begin`."""
        with self.looking_ahead():
            return self.peek_until("}") if self.next_nonblank() == "{" else ""

    def accept(self, token: str) -> bool:
        """Takes the token, and any spaces before it, if it comes next."""
        return self.peek_nonblank() == token and self.next_nonblank() == token

    def accept_dollar(self) -> bool:
        """TeX looks for the second sign of a `$$` without expanding anything."""
        if self.queue:
            return self.queue[-1] == "$" and self.accept("$")
        return self.text.startswith("$", self.position) and self.accept("$")

    def skip_spaces(self) -> None:
        while self.peek() == SPACE:
            self.next()


def blanks_after(text: str, is_word: bool) -> str:
    if text[-1] in "\r\n":
        return NEW_LINE
    return SKIPPING if is_word or text[-1] in " \t" else MID_LINE
