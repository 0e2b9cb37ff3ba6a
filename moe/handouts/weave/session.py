"""The four ways to show a block of Moe. Each leaves the block's definitions for the next."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from moe.core.machine import Output
from moe.core.printing import show
from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Diagnostic
from moe.diagnostics.render import render
from moe.explain.core_program import expanded_text
from moe.explain.expansions import write_steps
from moe.explain.stepper import Stepper, write_states
from moe.handouts.errors import limit_at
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


class BlockSession:
    """Imports are found in `folder`, and have the same names wherever Moe is started."""

    def __init__(self, folder: str) -> None:
        self.transcript = ""  # what a terminal would show for the latest block
        self.failures: list[Diagnostic] = []  # of that block
        options = Options(max_steps=MAX_RUN_STEPS, has_flags=False)
        self.session = Session(
            services(folder, slow_macro_notice()), options, self._write, self._report
        )

    def run(self, source: Source, view: str | None) -> None:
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
