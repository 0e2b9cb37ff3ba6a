"""`moe step`"""

from __future__ import annotations

import sys

from moe.cli.arguments import Arguments
from moe.cli.page import Page
from moe.cli.programs import Reporter, load_program, new_session
from moe.diagnostics.errors import outcome_of
from moe.explain.frames import evaluation_frames
from moe.explain.stepper import State, Stepper, write_states
from moe.host import terminal


def main(arguments: Arguments) -> int:
    source, reporter = load_program(arguments), Reporter(arguments)
    stepper = Stepper(new_session(arguments, report=reporter), arguments.core)
    states = stepper.states_or_warning(source)
    if arguments.html is not None:
        page = Page(arguments.html, source, stepper.binders, lambda term: 0)
        reached: list[State] = []
        failure = outcome_of(lambda: reached.extend(states))
        page.save("Evaluating", evaluation_frames(reached), reporter.shown, failure)
    elif not arguments.plain and terminal.is_interactive():
        from moe.repl.viewer import Viewer

        Viewer(states).run(terminal.wants_colour(sys.stdout))
    else:
        write_states(states, terminal.write_now, sys.stderr.write, arguments.plain)
    return 0
