"""The `moe` command: arguments in, exit code out. Each command loads its machinery when it runs."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from moe.cli.arguments import Arguments
from moe.host.memory import cap_memory


def main_and_exit(argv: Sequence[str] | None = None) -> NoReturn:
    """For when the process is ours. Python's own tidying up would be time wasted."""
    cap_memory()
    gc.set_threshold(20_000)  # loading Moe makes thousands of objects, and no garbage
    code = main(argv)
    os._exit(code)


def main(argv: Sequence[str] | None = None) -> int:
    from moe.cli.exits import guarded  # most of Moe comes with it, so it waits for that threshold

    return guarded(lambda: _run_command(argv))


def _run_command(argv: Sequence[str] | None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if len(words) == 2 and words[0] == "run" and not words[1].startswith("-"):
        arguments = Arguments(*words)  # with no flags, spare the usual run the import of argparse
    else:
        from moe.cli.flags import parse_flags

        arguments = parse_flags(words)
    return __import__(f"moe.cli.{arguments.command}", fromlist=["main"]).main(arguments)  # type: ignore[no-any-return]
