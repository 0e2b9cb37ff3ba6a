"""Writes tokens so that TeX reads the same ones back. The hard part is white space."""

from __future__ import annotations

import re
from collections.abc import Callable
from string import ascii_letters

from moe.handouts.tex import latex
from moe.handouts.tex.tokens import LINE_END, MID_LINE, NEW_LINE, SKIPPING, blanks_after

_LINE_END = re.compile(LINE_END)
_MAY_JOIN = ascii_letters + "-`'"
_EMPTY_LINE = re.compile(rf"[ \t]*{LINE_END}")

Question = Callable[[], bool]  # about the place that has been reached


class Output:
    """A space that should count, where TeX would skip it, is owed. It is paid as `\\space`."""

    def __init__(self, text: str, ignores_spaces: Question, may_omit_last_spaces: Question) -> None:
        self.ignores_spaces = ignores_spaces
        self.may_omit_last_spaces = may_omit_last_spaces
        self.pieces: list[str] = []
        first_line_end = _LINE_END.search(text)
        self.line_end = first_line_end[0] if first_line_end else "\n"
        self.blanks = NEW_LINE
        self.last_word: int | None = None  # which piece, if no token has come after it
        self.letters = ascii_letters  # those that would join a name
        self.word_is_argument = False  # of the command before it
        self.last_assignment = -1  # how many pieces came before it
        self.owed_spaces = 0
        self.after_space = False
        self.after_display = False  # the paragraph goes on, but skips its first spaces
        self.after_file = False  # LaTeX's own code runs there, and ends any such skipping
        self.in_paragraph = False

    @property
    def spaces_count(self) -> bool:
        is_skipping = self.after_display and not self.after_file
        return self.in_paragraph and not (self.ignores_spaces() or is_skipping)

    def is_after_expandafter(self) -> bool:
        word = self.last_word
        return word is not None and "\\expandafter" in self.pieces[max(word - 2, 0) : word]

    def note_removed_assignment(self) -> None:
        """Between two letters, it kept them from joining, as `f` and `i` do."""
        if self.spaces_count and self.blanks is MID_LINE and self.pieces[-1][-1] in _MAY_JOIN:
            self.last_assignment = len(self.pieces)

    def text(self, text: str) -> None:
        """Characters that follow one another as they did in the input."""
        if self.owed_spaces:
            if self.blanks is NEW_LINE and _EMPTY_LINE.match(text):
                self.end_paragraph()
            elif text.strip(" \t"):
                self._pay_spaces()
        if self.last_assignment == len(self.pieces) and text[0] in _MAY_JOIN:
            self.command("\\relax")
        if self.last_word == len(self.pieces) - 1 and text[0] in self.letters:
            self.pieces.append(" ")
        self.pieces.append(text)
        if self.blanks is MID_LINE or not text.isspace():
            self.after_space = text[-1].isspace()
        if not text.isspace():
            self.after_display = self.after_file = False
        if text[-1] not in " \t\r\n":
            self.blanks, self.last_word, self.in_paragraph = MID_LINE, None, True
        elif text[-1] == " " and text[-2:-1].strip():
            self.blanks, self.last_word, self.in_paragraph = SKIPPING, None, True
        else:
            self._note_trailing_blanks(text)

    def _note_trailing_blanks(self, text: str) -> None:
        visible = text.rstrip(" \t\r\n")
        if visible or self.blanks is MID_LINE:
            self.blanks, self.last_word = SKIPPING, None
        self.in_paragraph |= bool(visible)
        for _ in _LINE_END.findall(text, len(visible)):
            if self.blanks is NEW_LINE:
                self.in_paragraph, self.last_word = False, None
            self.blanks = NEW_LINE

    def invisible(self, text: str) -> None:
        """A brace, say, which starts no paragraph."""
        in_paragraph = self.in_paragraph
        self.text(text)
        self.in_paragraph = in_paragraph

    def command(self, name: str, is_word: bool = True) -> None:
        if name in latex.SECTIONS or name in latex.ENDS_LINE:
            self.end_paragraph(spaces_removed=2 if name == "\\item" else 1)
        if self.owed_spaces:
            self._pay_spaces()
        self.after_display, self.after_file = name == "\\]", False
        self.last_word = len(self.pieces) if is_word else None
        self.pieces.append(name)
        self.blanks = blanks_after(name, is_word)
        if name not in latex.SILENT:
            self.in_paragraph = name not in latex.SKIPS_SPACES
            self.after_space = name in latex.SPACES

    def end_paragraph(self, spaces_removed: int = 1) -> None:
        """TeX removes only so many last spaces. One more may take up a line of its own."""
        if self.owed_spaces + self.after_space <= spaces_removed or self.may_omit_last_spaces():
            self.owed_spaces = 0
        elif self.blanks is NEW_LINE:
            self._pay_spaces()
            self.end_line(self.line_end)

    def csname(self, name: str) -> None:
        """A command whose name cannot be written after a backslash."""
        self._expand_what_follows_first()
        self.text(f"\\csname {name[1:]}")
        self.command("\\endcsname")

    def comment(self, text: str) -> None:
        self.pieces.append(text)
        self.blanks = NEW_LINE

    def space(self, spelling: str) -> None:
        """A space token, which may have been a line end."""
        if self.blanks is MID_LINE:
            self.invisible(spelling)
            return
        if self.spaces_count:
            self.owed_spaces += 1
        if spelling[-1] in "\r\n":
            self.end_line(spelling)
        elif self.last_word == len(self.pieces) - 1 and not self.spaces_count:
            self.pieces.append(spelling)

    def skipped(self, spelling: str, ends_paragraph: bool = False) -> None:
        """White space that gave no token in the input, and so must give none here."""
        if spelling[-1] in "\r\n":
            is_dropped = not self.in_paragraph or self.after_display or ends_paragraph
            is_safe = self.blanks is not MID_LINE or is_dropped
            self.end_line(("" if is_safe else "%") + spelling.lstrip(" \t"))
        elif self.blanks is NEW_LINE:
            self.pieces.append(spelling)

    def end_line(self, spelling: str) -> None:
        """A line that only held a definition goes, or else it would end the paragraph."""
        if self.blanks is not NEW_LINE:
            self.pieces.append(spelling)
        while self.pieces and not self.pieces[-1].strip(" \t"):
            self.pieces.pop()
        if self.pieces:
            self.pieces[-1] = self.pieces[-1].rstrip(" \t")
        self.blanks = NEW_LINE

    def empty_line(self, spelling: str) -> None:
        self.end_line(self.line_end)
        self.text(spelling)

    def _pay_spaces(self) -> None:
        count, self.owed_spaces, self.after_space = self.owed_spaces, 0, True
        if self.after_file:  # a `\space` might be skipped, as after a `\label`
            self.pieces += ["{}", self.line_end] * count
            self.last_word, self.blanks = None, NEW_LINE
            return
        is_symbol = self.last_word is None or self.pieces[self.last_word] in latex.SYMBOLS
        if not (is_symbol or self.word_is_argument):
            self._expand_what_follows_first()  # it may look at the next token
        self.pieces.append("\\space" * count)
        self.last_word, self.blanks = len(self.pieces) - 1, SKIPPING

    def _expand_what_follows_first(self) -> None:
        if self.last_word is not None:
            self.pieces[self.last_word] = "\\expandafter" + self.pieces[self.last_word]
