"""`moe repl` and `moe learn`"""

from __future__ import annotations

import sys

from moe import __version__
from moe.cli.arguments import Arguments
from moe.cli.programs import Reporter, new_session
from moe.course.progress import Exercise
from moe.host import terminal
from moe.host.files import decode, load_file, load_standard_input
from moe.repl import learning, loop
from moe.repl.state import Repl


def main(arguments: Arguments) -> int:
    reporter = Reporter(arguments)
    has_prompt = terminal.is_terminal(sys.stdin)
    colour = has_prompt and terminal.wants_colour(sys.stdout)
    session = new_session(arguments, sys.stdout.write, reporter)
    repl = Repl(session, has_prompt, terminal.is_interactive(), colour, arguments.compile)
    if has_prompt:
        print(f"Moe {__version__}. Type :help for help, and :quit to leave.", file=sys.stderr)
    with repl.interruptible():
        _start(repl, arguments)
        sys.stdout.flush()
    if has_prompt:
        loop.run_interactively(repl)
        return 0
    loop.run_piped(repl, decode(load_standard_input(), "<stdin>"))
    return reporter.exit_code or int(repl.has_failed)


def _start(repl: Repl, arguments: Arguments) -> None:
    """A name that leads nowhere is wrong usage. An error in the code is not fatal."""
    if arguments.command == "learn" and arguments.file:
        exercise = Exercise(arguments.file, repl.storage)
        repl.attempt(lambda: learning.start_exercise(repl, exercise))
    elif arguments.command == "learn":
        repl.attempt(lambda: learning.next_exercise(repl, ""))
    elif arguments.file:
        source = load_file(arguments.file)
        repl.attempt(lambda: repl.load(source))
