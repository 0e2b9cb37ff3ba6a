"""`moe step`"""

from __future__ import annotations

import sys
from collections.abc import Iterable

from moe.cli.arguments import Arguments
from moe.cli.page import Page
from moe.cli.programs import Reporter, check_not_source, load_program, new_session
from moe.diagnostics.errors import outcome_of
from moe.diagnostics.messages import Diagnostic
from moe.explain.frames import evaluation_frames
from moe.explain.stepper import State, Stepper, write_states
from moe.host import terminal
from moe.host.saving import save_file
from shrubbery.stack import with_deep_stack


def main(arguments: Arguments) -> int:
    source, reporter = load_program(arguments), Reporter(arguments)
    stepper = Stepper(new_session(arguments, report=reporter), arguments.core)
    states = stepper.states_or_warning(source)
    if arguments.html is not None:
        check_not_source(arguments.html, source)
        page = Page(source, stepper.binders, lambda term: 0)
        _save_page(page, states, arguments.html, reporter.shown)
    elif not arguments.plain and terminal.is_interactive():
        from moe.repl.viewer import Viewer

        Viewer(states).run(terminal.wants_colour(sys.stdout))
    else:
        write_states(states, terminal.write_now, sys.stderr.write, arguments.plain)
    return 0


@with_deep_stack
def _save_page(page: Page, states: Iterable[State], path: str, messages: list[Diagnostic]) -> None:
    """If evaluation fails, the page has the steps up to there, and the error."""
    reached: list[State] = []
    if failure := outcome_of(lambda: reached.extend(states)):
        messages.append(failure.diagnostic)
    frames = list(evaluation_frames(reached))
    save_file(path, page.html(f"Evaluating {page.source.name}", frames, messages))
    if failure is not None:
        raise failure
