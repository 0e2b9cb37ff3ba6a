"""Runs each block of Moe as its info string asks, and leaves its definitions for the next."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress

from moe.core.machine import Output
from moe.core.printing import show
from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Diagnostic, Label, shortened
from moe.diagnostics.render import render
from moe.diagnostics.sources import SourceFile
from moe.diagnostics.suggest import did_you_mean
from moe.explain.core_program import expanded_text
from moe.explain.expansions import write_steps
from moe.explain.stepper import Stepper, write_states
from moe.handouts.errors import error_at, limit_at, warning_at
from moe.handouts.weave.blocks import BlockSource, stopping_error
from moe.handouts.weave.markdown import Fence
from moe.host.services import services, slow_macro_notice
from moe.session.driver import Driver
from moe.session.session import Options, Session, discard
from shrubbery.source import Source

MAX_RUN_STEPS = 3_000_000  # for each top-level form
MAX_OUTPUT = 100_000  # characters, for each block

VIEWS: dict[str, Callable[[Session, Source, Output], object]] = {
    "expand": lambda session, code, write: write(expanded_text(session, code)),
    "steps": write_steps,
    "step": lambda session, code, write: write_states(Stepper(session).states(code), write, write),
}
_WORDS = [*VIEWS, "error", "fresh"]


def unknown_word(fence: Fence) -> Diagnostic | None:
    """A warning, if the info string has a word that makes this some other tool's block."""
    for word in fence.words[1:]:
        if word not in _WORDS:
            message = f"this block is not run, because of the word `{shortened(word)}`"
            help = did_you_mean(word, _WORDS) or f"the words are {', '.join(_WORDS)}"
            return warning_at(Label(fence.span), message, help)
    return None


class BlockSession:
    """Imports are found beside the document, and have the same names wherever Moe is started."""

    def __init__(self, document: Source) -> None:
        self.folder = os.path.dirname(document.name) if isinstance(document, SourceFile) else ""
        self.session = self._new_session()
        self.transcript = ""  # what a terminal would show for the latest block
        self.failures: list[Diagnostic] = []  # of that block

    def _new_session(self) -> Session:
        options = Options(max_steps=MAX_RUN_STEPS, has_flags=False)
        on_disk = services(self.folder, slow_macro_notice())
        return Session(on_disk, options, self._write, self._report)

    def output_of(self, fence: Fence) -> str:
        views = [word for word in fence.words if word in VIEWS]
        if len(views) > 1:
            raise error_at(fence.span, "a block takes only one of `expand`, `steps` and `step`")
        if "fresh" in fence.words:
            self.session = self._new_session()
        source = BlockSource(fence)
        self._run(source, views[0] if views else None)
        if "error" in fence.words and not self.failures:
            help = "remove the word `error`, or put the mistake back"
            raise error_at(fence.span, "this block is marked `error`, but it has none", help)
        if self.failures and "error" not in fence.words:
            raise stopping_error(self.failures[0], source, self.folder)
        return self.transcript

    def _run(self, source: Source, view: str | None) -> None:
        self.transcript, self.failures = "", []
        try:
            if view is None:
                Driver(self.session).run(source, lambda value: self._write(show(value) + "\n"))
            else:
                VIEWS[view](self.session, source, self._write)
        except MoeError as error:
            self._report(error.diagnostic)
        if view is not None:  # it worked on a fork, so the definitions are still to be made
            silent = self.session.fork(discard, discard)
            with suppress(MoeError):
                Driver(silent, repairs=False).run(source, None)
            self.session.take_state_of(silent)

    def _write(self, text: str) -> None:
        if len(self.transcript) + len(text) > MAX_OUTPUT:
            message = f"output limit: a block prints more than {MAX_OUTPUT:,} characters"
            raise limit_at(None, message)
        self.transcript += text

    def _report(self, diagnostic: Diagnostic) -> None:
        if diagnostic.severity == "error":
            self.failures.append(diagnostic)
        self.transcript += render(diagnostic) + "\n"
