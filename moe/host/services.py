"""Gives a session what it cannot have by itself. Each is loaded when needed, to start sooner."""

from __future__ import annotations

import sys
from contextlib import nullcontext

from moe.core.interp import interp
from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Label
from moe.diagnostics.sources import SourceFile
from moe.parse.expander import ShowProgress
from moe.session.session import Services, Session
from moe.session.steps import Check, Evaluator
from shrubbery import Identifier, String


def services(base: str = "", progress: ShowProgress = nullcontext) -> Services:
    """Imports come from the disk. A text that is not a file imports from the folder `base`."""

    def load(what: String | Identifier) -> SourceFile:
        from moe.host.loader import find_import

        return find_import(what, base)

    return Services(load, _counterexample, _failing_use, progress)


def evaluator(session: Session, compiles: bool) -> Evaluator:
    if not compiles:
        return interp
    from moe.compile.compiler import Compiler

    return Compiler(session).evaluate


def slow_macro_notice() -> ShowProgress:
    """For a command. Only on a terminal is there someone who waits."""
    if not sys.stderr.isatty():
        return nullcontext
    from moe.host.slow_macros import SlowMacroNotice

    return SlowMacroNotice().progress


def _counterexample(check: Check) -> list[Label]:
    from moe.uses.capturing import counterexample

    return counterexample(check)


def _failing_use(check: Check) -> MoeError | None:
    from moe.uses.laws import failing_use

    return failing_use(check)
