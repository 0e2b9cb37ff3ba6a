"""Passes on what a program prints and reports, up to what a page can bear."""

from __future__ import annotations

from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, note
from moe.playground.wire import MAX_TEXT, EditorText, Send, clipped, message_of

MAX_LINES = 2_000
MAX_MESSAGES = 100


class Console:
    def __init__(self, source: EditorText, send: Send) -> None:
        self.source = source
        self.send = send
        self.lines = self.characters = self.messages = 0

    def print(self, text: str) -> None:
        if self._is_full():
            return
        self.send({"kind": "printed", "text": clipped(text)})
        self.lines += text.count("\n")
        self.characters += len(text)
        if self._is_full():
            self.show(note(Kind.NOTICE, "anything more that the program prints is not shown"))

    def _is_full(self) -> bool:
        return self.lines >= MAX_LINES or self.characters >= MAX_TEXT

    def report(self, diagnostic: Diagnostic) -> None:
        self.messages += 1
        if self.messages <= MAX_MESSAGES:
            self.show(diagnostic)
        elif self.messages == MAX_MESSAGES + 1:
            self.show(note(Kind.NOTICE, f"only the first {MAX_MESSAGES} messages are shown"))

    def show(self, diagnostic: Diagnostic) -> None:
        """However many came before it."""
        self.send(message_of(diagnostic, self.source))
