"""TeX's tokens, and the queue that they wait in.

A token is a string: one character, or a backslash and a name.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Label
from shrubbery import Span
from shrubbery.source import Source

SPACE, PAR = " ", "\\par"
LAYOUT = "%"  # a comment, or white space that TeX skips. It is no token, and is only carried along.
LINE_END = r"(?:\r\n?|\n)"
BLANKS = rf"[ \t]*{LINE_END}|[ \t]+"


class Spelled(str):
    """A token that remembers how it was written, such as a space that was a line end."""

    spelling: str


def spelled(token: str, spelling: str) -> Spelled:
    result = Spelled(token)
    result.spelling = spelling
    return result


def is_command(token: str) -> bool:
    return token[0] == "\\"


def shown(tokens: Iterable[str]) -> str:
    """As TeX shows a list of tokens: with a space after each name."""
    return "".join(t + " " * (is_command(t) and t[-1].isalpha()) for t in tokens if t != LAYOUT)


# TeX reads white space in three ways, according to what came before.
MID_LINE = "it is a space"
SKIPPING = "it is skipped, after a name or a space"
NEW_LINE = "it is skipped, and an empty line ends the paragraph"


def _pattern(letters: str, rest: str) -> re.Pattern[str]:
    return re.compile(rf"(?P<word>\\[{letters}]+)|\\(?:\r\n|[\s\S])?|%[^\r\n]*{LINE_END}?|{rest}")


# By whether `@` is a letter: any one token, and the next that is not just to be copied.
_TOKEN = {at: _pattern("A-Za-z" + "@" * at, rf"(?P<blank>{BLANKS})|[\s\S]") for at in (False, True)}
SPECIAL = {at: _pattern("A-Za-z" + "@" * at, r"[{}&]|\$\$?") for at in (False, True)}
_PLAIN_GROUP = re.compile(r"\{([^\\{}%#\s]*)\}")


class Input:
    """Tokens come from the expansion queue, and when that is empty, from the text."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text
        self.position = 0
        self.blanks = NEW_LINE
        self.at_is_letter = False
        self.queue: list[str] = []  # the next token is last
        self.use = (0, 0)  # the place in the text that the queue has come from
        self.taken: list[str] | None = None  # from the queue, while looking ahead

    @property
    def span(self) -> Span:
        return Span(self.source, *self.use)

    def error(self, message: str, help: str = "") -> MoeError:
        return MoeError(message, [Label(self.span)], help)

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
            return spelled(LAYOUT, text) if text[0] == "%" else text
        if before is MID_LINE:
            return spelled(SPACE, text)
        if before is NEW_LINE and self.blanks is NEW_LINE:
            return spelled(PAR, text)
        self.blanks = before if self.blanks is SKIPPING else self.blanks
        return spelled(LAYOUT, text)

    def plain_group(self) -> str | None:
        """If the text goes on with a group of ordinary characters, takes it and gives those."""
        found = None if self.queue else _PLAIN_GROUP.match(self.text, self.position)
        if found is None:
            return None
        self.position, self.blanks = found.end(), MID_LINE
        return found[1]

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

    def upcoming(self) -> str | None:
        with self.looking_ahead():
            return self.next()

    def skip_spaces(self) -> None:
        while self.upcoming() == SPACE:
            self.next()

    def peek(self) -> str | None:
        """The next token that is not a space."""
        with self.looking_ahead():
            return self.next_nonblank()


def blanks_after(text: str, is_word: bool) -> str:
    if text[-1] in "\r\n":
        return NEW_LINE
    return SKIPPING if is_word or text[-1] in " \t" else MID_LINE
