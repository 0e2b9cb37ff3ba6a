"""However a command ends, it ends in an exit code."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable

from moe.diagnostics.errors import MoeError, UsageError, out_of_memory
from moe.diagnostics.kinds import Kind
from moe.host import terminal
from shrubbery.stack import with_frames_together

INTERRUPTED, BROKEN_PIPE = 130, 141  # what a shell reports for those signals
_INSTALL = "install Moe: python3 -m venv .venv && .venv/bin/pip install -e ."
if sys.platform == "win32":
    _INSTALL = r"install Moe: py -m venv .venv; .venv\Scripts\pip install -e ."


def guarded(command: Callable[[], int]) -> int:
    """Its exit code. Whatever goes wrong is told in a message, and never in a traceback."""
    terminal.prepare_streams()
    try:
        try:
            return with_frames_together(lambda: _reporting_errors(command))
        finally:
            sys.stderr.flush()
            sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as failure:
        # Python flushes once more as it exits, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if terminal.is_closed_pipe(failure):
            return BROKEN_PIPE
        place = failure.filename or "the output"
        error = MoeError(f"cannot write {place}: {failure.strerror}", kind=Kind.FILE)
        terminal.report(error.diagnostic)
        return 2


def _reporting_errors(command: Callable[[], int]) -> int:
    try:
        return command()
    except MoeError as error:
        terminal.report(error.diagnostic)
        return 2 if isinstance(error, UsageError) else 1
    except ModuleNotFoundError as missing:  # Moe is run from a clone, and was never installed
        if missing.name not in ("prompt_toolkit", "pygments", "tomli"):
            raise
        problem = UsageError(f"this needs the package `{missing.name}`", help=_INSTALL)
        terminal.report(problem.diagnostic)
        return 2
    except MemoryError:
        pass  # it is reported below, once the memory has been let go
    terminal.report(out_of_memory().diagnostic)
    return 1
