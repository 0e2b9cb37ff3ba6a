"""The four ways to show a block of Moe. Each leaves the block's definitions for the next."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from moe.core.machine import Output
from moe.core.printing import show
from moe.diagnostics.errors import LimitError, MoeError
from moe.diagnostics.messages import Diagnostic
from moe.diagnostics.render import render
from moe.explain.core_program import expanded_text
from moe.explain.expansions import write_steps
from moe.explain.stepper import Stepper, write_states
from moe.host.services import lookout, services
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


class Transcript:
    """What a terminal would show for one block."""

    def __init__(self) -> None:
        self.text = ""
        self.failures: list[Diagnostic] = []

    def write(self, text: str) -> None:
        if len(self.text) + len(text) > MAX_OUTPUT:
            raise LimitError(f"output limit: a block prints more than {MAX_OUTPUT:,} characters")
        self.text += text

    def report(self, diagnostic: Diagnostic) -> None:
        if diagnostic.severity == "error":
            self.failures.append(diagnostic)
        self.text += render(diagnostic) + "\n"


class BlockSession:
    """Imports are found in `folder`, and have the same names wherever Moe is started."""

    def __init__(self, folder: str) -> None:
        self.transcript = Transcript()  # of the block that is being shown
        self.session = Session(
            services(folder, lookout()),
            Options(max_steps=MAX_RUN_STEPS, has_flags=False),
            lambda text: self.transcript.write(text),
            lambda message: self.transcript.report(message),
        )

    def show(self, source: Source, view: str | None, transcript: Transcript) -> None:
        self.transcript = transcript
        if view is None:
            Driver(self.session).run(source, lambda value: transcript.write(show(value) + "\n"))
            return
        try:
            VIEWS[view](self.session, source, transcript.write)
        finally:
            silent = self.session.fork(discard, discard)
            with suppress(MoeError):
                Driver(silent, repairs=False).run(source, None)
            self.session.take_state_of(silent)
