"""`moe expand`"""

from __future__ import annotations

import sys
from itertools import chain

from moe.cli.arguments import Arguments
from moe.cli.page import Page
from moe.cli.programs import Reporter, load_program, new_session
from moe.diagnostics.errors import MoeError, UsageError
from moe.explain.core_program import core_program, expanded_text
from moe.explain.expansions import ExpansionStep, Recorder, write_steps
from moe.explain.frames import Slide, SlideRow, expansion_frame
from moe.explain.text import Piece
from moe.host.terminal import wants_colour
from moe.session.session import Session
from shrubbery.source import Source


def main(arguments: Arguments) -> int:
    source, reporter = load_program(arguments), Reporter(arguments)
    # What a macro prints as it runs is not part of the program, so it goes with the messages.
    session = new_session(arguments, sys.stderr.write, reporter)
    only, hide = arguments.only or (), arguments.hide or ()
    shows_steps = arguments.steps or only or hide
    if arguments.python:
        if shows_steps or arguments.html is not None:
            raise UsageError("`--python` prints the whole program, so it cannot show steps")
        from moe.compile.listing import script_for

        limits = {"max_steps": arguments.max_steps, "max_depth": arguments.max_depth}
        program = expanded_text(session, source)
        sys.stdout.write(script_for(program, new_session(arguments), **limits))
    elif arguments.html is not None:
        _save_page(arguments.html, session, source, arguments, reporter)
    elif shows_steps:
        write_steps(session, source, sys.stdout.write, wants_colour(sys.stdout), only, hide)
    else:
        sys.stdout.write(expanded_text(session, source))
    return 0


def _save_page(
    path: str, session: Session, source: Source, arguments: Arguments, reporter: Reporter
) -> None:
    steps: list[ExpansionStep] = []
    recorder = Recorder(steps.append, arguments.only or (), arguments.hide or ())
    page = Page(path, source, recorder, recorder.number_of)
    ending, failure = [], None
    try:
        core = core_program(recorder.expand(session, source))
        ending = [Slide("The expanded program", "End", [SlideRow("core", [Piece(core.rstrip())])])]
    except MoeError as error:
        failure = error
    frames = (expansion_frame(step, recorder.title(step), len(steps)) for step in steps)
    page.save("Expanding", chain(frames, ending), reporter.shown, failure)
