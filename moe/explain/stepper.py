"""The states of a program's evaluation that are worth showing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property

from moe.core.exp import AppE, CellsE, Exp, FunE, LetE, Redex, StandInE
from moe.core.machine import Output
from moe.core.values import ClosV
from moe.diagnostics.errors import LimitError, MoeError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import warning
from moe.diagnostics.render import printable, printable_lines
from moe.diagnostics.sources import is_library
from moe.explain.folding import UseFolder, can_fold
from moe.explain.landings import parse_late
from moe.explain.reduction import Reduction, filled, is_final, next_step
from moe.explain.surface import MarkedE, Surface, Writes
from moe.explain.text import Piece, pieces_of, plain
from moe.session.driver import Driver
from moe.session.session import MAX_PARSE_STEPS, Session, discard
from moe.session.steps import Define, Evaluate
from moe.syntax.blame import blame
from shrubbery import Group, Integer
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

MAX_STEPS = 10_000  # for each top-level expression
NODES_PER_STEP = 50  # a state that is larger counts as several steps


class State:
    """`before` is the step that led here, and `after` is the one that leads on."""

    def __init__(self, exp: Exp, before: Reduction | None, printed: str, changes: Writes) -> None:
        self.written = Surface(exp, changes, one_line=True)
        self.exp = exp
        self.before = before
        self.after: Reduction | None = None
        self.printed = printed  # these two are since the last state that was shown
        self.changes = changes

    @cached_property
    def line(self) -> str:
        return self.written.line()

    def with_result_marked(self) -> list[Piece]:
        marked = filled(step.context, MarkedE(step.result)) if (step := self.before) else self.exp
        return _pieces(marked, self.changes)

    def with_redex_marked(self) -> list[Piece]:
        marked = filled(step.context, MarkedE(step.redex)) if (step := self.after) else self.exp
        return _pieces(marked)


@with_deep_stack
def _pieces(exp: Exp, changes: Writes = ()) -> list[Piece]:
    written = Surface(exp, changes)
    pieces = pieces_of([written.group], written.marked)
    return [*pieces, Piece(written.remark)] if written.remark else pieces


def _is_users(step: Reduction | None) -> bool:
    """Whether it reduces code that the user wrote, and does more than move on from it."""
    redex = step.redex if step else None
    if not isinstance(redex, Redex) or isinstance(redex, (StandInE, CellsE)):
        return False
    is_sequence = isinstance(redex, LetE) and redex.variable is None
    return redex.site.key.origin is None and not is_library(redex.site.key.span) and not is_sequence


class Stepper:
    """Works on a fork. Definitions are run without being shown, and checks are left out."""

    def __init__(self, session: Session, shows_core: bool = False) -> None:
        options = session.options
        self.shows_core = shows_core
        self.binders = UseFolder()
        self.max_steps = (options.has_flags and options.max_steps) or MAX_STEPS
        options = options._replace(max_steps=max(self.max_steps, MAX_PARSE_STEPS))
        # A use may be expanded several times, so what macros print would only confuse.
        self.session = session.fork(discard, options=options, watcher=self.binders)

    def states(self, source: Source) -> Iterator[State]:
        """Each is worked out only when it is asked for. An error is raised after the last."""
        states = self._states(source)
        while state := self._next_of(states):
            yield state

    def states_or_warning(self, source: Source) -> Iterator[State]:
        """For a whole program, where to show nothing would be a surprise."""
        state = None
        for state in self.states(source):
            yield state
        if state is None:
            problem = "there are no steps to show: the program has no expression at its top level"
            advice = "definitions and checks are not stepped: add a line that uses them"
            self.session.report(warning(Kind.NOTICE, problem, help=advice))

    @with_deep_stack
    def _next_of(self, states: Iterator[State]) -> State | None:
        try:
            return next(states, None)
        finally:
            self.session.raise_held_warning()  # a use may give one whenever it is unfolded

    def _states(self, source: Source) -> Iterator[State]:
        # What `moe run` refuses is refused, even in a use that no step reaches. But a macro that
        # never stops expanding may still be stepped.
        with suppress(LimitError):
            Driver(self.session.fork(report=discard)).expand(source)
        driver = Driver(self.session)
        steps = driver.expand(source)
        if can_fold(self.session.scope()):
            for function in self.session.functions.values():
                self._fold_uses_in(function)
        for step in steps:
            if isinstance(step, Define):
                driver.perform([step])
            elif isinstance(step, Evaluate):
                yield from self._states_of(step)

    def _fold_uses_in(self, function: Define) -> None:
        """The session's functions were expanded long ago, so their text is parsed again."""
        env = self.session.scope().visit(function.env)
        env.expander.start_form(function.group.size)
        groups = [function.group, Group((Integer(0),))]
        match outcome_of(lambda: parse_late(groups, function.site, env)):
            case CellsE(body=LetE(operands=[FunE() as folded])):
                env.expander.machine.define(function.variable, ClosV(folded))

    def _states_of(self, expression: Evaluate) -> Iterator[State]:
        machine = self.session.machine
        exp, steps_left, printed = expression.exp, self.max_steps, ""
        changes: Writes = ()
        step: Reduction | None = None
        shown: State | None = None
        while True:
            state = State(exp, step, printed, changes)
            steps_left -= 1 + state.written.group.size // NODES_PER_STEP
            failure = None
            if not is_final(exp, machine):
                machine.allow(self.session.options.max_steps)
                try:
                    if steps_left < 0:
                        raise self._out_of_steps(expression)
                    state.after = next_step(exp, machine)
                except MoeError as error:
                    failure = error
            if self._is_worth_showing(state, shown):
                shown, printed, changes = state, "", ()
                yield state
            if failure is not None:
                raise failure
            if (step := state.after) is None:
                return
            exp = filled(step.context, step.result)
            printed, changes = printed + step.printed, [*changes, *step.changes]
            if step.machine is not None:
                machine.take_state_of(step.machine)

    def _is_worth_showing(self, state: State, last_shown: State | None) -> bool:
        if last_shown is None or state.before is None:
            return True
        if state.written.shows_insides and not self.shows_core and state.after is not None:
            if not (_is_users(state.before) or _is_users(state.after)):
                return False
        # A call is worth seeing even if it gives the same text again, since that is a loop.
        if state.printed or state.changes or isinstance(state.before.redex, AppE):
            return True
        new, old = state.written.group, last_shown.written.group
        return new.size != old.size or new != old  # the sizes are far quicker to compare

    def _out_of_steps(self, expression: Evaluate) -> LimitError:
        error = self.session.machine.out_of_steps(self.max_steps)
        error.labels = blame(expression.site)
        return error


@with_deep_stack
def write_states(
    states: Iterable[State], write: Output, write_printed: Output, one_to_a_line: bool = False
) -> None:
    """A blank line comes between expressions. `write_printed` gets what the program prints."""
    for index, state in enumerate(states):
        write_printed(state.printed)
        if index and state.before is None:
            write("\n")
        if one_to_a_line:
            write(printable(state.line) + "\n")
        else:
            text = printable_lines(plain(_pieces(state.exp, state.changes))).replace("\n", "\n  ")
            write(f"{'→' if state.before else ' '} {text}\n")
