"""The `moe` command: arguments in, exit code out. Each command loads its machinery when it runs."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Sequence
from typing import NoReturn

from moe.cli.arguments import Arguments
from moe.diagnostics.errors import MoeError, UsageError, out_of_memory
from moe.diagnostics.kinds import Kind
from moe.host import terminal
from moe.host.memory import cap_memory

INTERRUPTED, BROKEN_PIPE = 130, 141  # what a shell reports for those signals
_INSTALL = "install Moe: python3 -m venv .venv && .venv/bin/pip install -e ."
if sys.platform == "win32":
    _INSTALL = r"install Moe: py -m venv .venv; .venv\Scripts\pip install -e ."


def main_and_exit(argv: Sequence[str] | None = None) -> NoReturn:
    """For when the process is ours. Python's own tidying up would be time wasted."""
    cap_memory()
    gc.set_threshold(20_000)  # loading Moe makes thousands of objects, and no garbage
    code = main(argv)
    os._exit(code)


def main(argv: Sequence[str] | None = None) -> int:
    return guarded(lambda: _run_command(argv))


def guarded(command: Callable[[], int]) -> int:
    """Its exit code. Whatever goes wrong is told in a message, and never in a traceback."""
    terminal.prepare_streams()
    try:
        try:
            return _reporting_errors(command)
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


def _run_command(argv: Sequence[str] | None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if len(words) == 2 and words[0] == "run" and not words[1].startswith("-"):
        arguments = Arguments(*words)  # with no flags, spare the usual run the import of argparse
    else:
        from moe.cli.flags import parse_flags

        arguments = parse_flags(words)
    return __import__(f"moe.cli.{arguments.command}", fromlist=["main"]).main(arguments)  # type: ignore[no-any-return]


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
