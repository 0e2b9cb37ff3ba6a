"""A check with `~uses` is a law: its other clauses must hold for each use that it states."""

from __future__ import annotations

from moe.diagnostics.errors import BrokenError, LimitError, MoeError, outcome_of
from moe.diagnostics.messages import Diagnostic, Label
from moe.session.clauses import WrittenCheck
from moe.session.expanding_checks import expand_check
from moe.session.running_checks import failure_of
from moe.session.session import discard
from moe.session.steps import Check
from moe.uses.code import example_label, is_in_use, program_of
from moe.uses.picks import Chooser, Picks, shrunk
from moe.uses.stated import Generator, StatedUse

SHARE_FOR_ALL = 5  # under a step limit, all the uses together get this many times the limit


def failing_use(check: Check) -> MoeError | None:
    """Why the law fails on the smallest use that can be found, or None if it holds."""
    return outcome_of(lambda: _Law(check).failure())


class _Law:
    def __init__(self, check: Check) -> None:
        self.check = check
        self.generator = Generator(check)
        self.max_steps = check.env.expander.machine.max_steps
        self.steps_left = SHARE_FOR_ALL * (self.max_steps or float("inf"))
        self.failures: dict[str, MoeError | None] = {}  # by the code of each use that was tried

    def failure(self) -> MoeError | None:
        for use in self.generator.uses():
            if (error := self._failure_on(use)) is None:
                continue
            if isinstance(error, BrokenError):
                return error
            if not isinstance(error, LimitError):  # each try would take as long again
                use = self.generator.use_for(Chooser(shrunk(use.picks, self._failing)))
            return self._with_example(self._failure_on(use) or error, use)
        return None

    def _failing(self, picks: Picks) -> Picks | None:
        use = outcome_of(lambda: self.generator.use_for(Chooser(picks)))
        return use.picks if isinstance(use, StatedUse) and self._failure_on(use) else None

    def _failure_on(self, use: StatedUse) -> MoeError | None:
        if use.code not in self.failures and self.steps_left > 0:
            self.failures[use.code] = self._run(use)
        return self.failures.get(use.code)

    def _run(self, use: StatedUse) -> MoeError | None:
        """On a fork, so that no use leaves a trace in the next."""
        warnings: list[Diagnostic] = []
        env = self.check.env.forked(discard, warnings.append)
        machine, written = env.expander.machine, self.check.written
        as_written = WrittenCheck(written.site, program_of(use.code), written.clauses)
        check = expand_check(as_written, env, env.visit(self.check.expected_env))
        machine.allow(self.max_steps)
        error = failure_of(check, machine)
        if self.max_steps is not None:
            self.steps_left -= self.max_steps - machine.steps_left
        if error is not None and warnings and not error.advice:
            error.labels, error.advice = [*error.labels, *warnings[0].labels], warnings[0].advice
        return error

    def _with_example(self, error: MoeError, use: StatedUse) -> MoeError:
        error.labels = [
            Label(self.check.written.subject_site.span),
            example_label(use.program, "for this use"),
            *(label for label in error.labels if not is_in_use(label)),
        ]
        return error
