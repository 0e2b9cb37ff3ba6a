"""Makes the uses that each `~like_solution` asks, from the solution and the other right answers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from moe.diagnostics.errors import MoeError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label
from moe.grader.assignment import Assignment
from moe.grader.bundles import Bundle
from moe.grader.grading import Grading
from moe.session.clauses import WrittenCheck
from moe.session.expanding_checks import expand_check
from moe.uses.arguments import called
from moe.uses.code import program_of, text_of
from moe.uses.comparison import Comparison, Difference
from moe.uses.expectations import Expectations, Expected, LeftOut
from moe.uses.from_picks import stated_expectations
from moe.uses.from_sample import FOR_THE_SAMPLE, sample_expectations
from moe.uses.samples import Sample
from moe.uses.variants import probes_in, without_probes
from shrubbery.stack import with_deep_stack


@with_deep_stack
def generated_uses(
    assignment: Assignment, solution: Bundle, right_answers: Mapping[str, Bundle]
) -> dict[str, Expectations]:
    """By the name of each check that has `~like_solution`."""
    answers = RightAnswers(assignment, solution, right_answers)
    checks = assignment.checks.items()
    return {name: answers.expectations(c, c.compared) for name, c in checks if c.compared}


class RightAnswers:
    """The solution, and the other answers that must get full marks."""

    def __init__(self, assignment: Assignment, solution: Bundle, others: Mapping[str, Bundle]):
        self.solution = Grading.of(assignment, solution)
        load = partial(Grading.of, assignment)
        self.others = {name: outcome_of(partial(load, files)) for name, files in others.items()}

    def expectations(self, check: WrittenCheck, compared: Sequence[str]) -> Expectations:
        """The uses that the check states or that are like its sample, on which all agree."""
        uses = self._stated(check) if check.states_uses else self._guessed(check, compared)
        for name, other in self.others.items():
            if isinstance(other, Grading):  # if not, `verify` says why
                uses = _agreed_on(other.comparison(uses, check, compared), name)
        return uses

    def _stated(self, check: WrittenCheck) -> Expectations:
        grading = self.solution
        words = {word for macro in grading.own_macros() for word in macro.words()}
        grading.session.expander.start_form(0)
        stated = expand_check(check, *grading.scopes[check])
        return stated_expectations(stated, words, grading.settings.never_rebound, grading.budget)

    def _guessed(self, check: WrittenCheck, compared: Sequence[str]) -> Expectations:
        sample = Sample(tuple(check.body), self.solution.scopes[check][0], FOR_THE_SAMPLE)
        if isinstance(error := sample.trial.result, MoeError) and not sample.trial.is_accepted:
            problem = f"the solution fails: {error.message}"
            note = Label(check.site.key.span, "in this check, whose body must be a sample use")
            raise MoeError(problem, [*error.labels, note], error.advice, Kind.ASSIGNMENT)
        return sample_expectations(sample, compared)


def _agreed_on(comparison: Comparison, answer: str) -> Expectations:
    """Without what that right answer does differently."""
    old = comparison.expectations
    differences = list(comparison.differences(old.uses))
    names = {each.term.value for each in differences if each.term}
    failed = {each.use.code for each in differences if not each.term}
    if old.body in failed or failed >= {use.code for use in old.uses}:
        return old  # it is no right answer, and `verify` says so
    uses: dict[str, Expected] = {}
    for use in old.uses:
        passing = (e for e in _with_fewer_probes(use) if not any(comparison.differences([e])))
        if kept := next(passing, None) if use.code in failed else use:
            uses.setdefault(kept.code, kept)
    left_out = [*old.left_out, *(_left_out(d, answer) for d in differences if not d.use.is_spare)]
    open_names = sorted({*old.open_names, *names})
    return old._replace(uses=list(uses.values()), open_names=open_names, left_out=left_out)


def _with_fewer_probes(use: Expected) -> Iterator[Expected]:
    """An answer that wants a literal in one place can still be probed in the others."""
    program = program_of(use.code)
    labels = probes_in(program).keys()
    parts = dict.fromkeys(map(called, labels))
    all_but_one_part = [[each for each in labels if called(each) != part] for part in parts]
    for kept in [*all_but_one_part, []] if labels else ():
        evaluated = [line for line in use.evaluated if line in kept or line not in labels]
        yield use._replace(code=text_of(without_probes(program, but=kept)), evaluated=evaluated)


def _left_out(difference: Difference, answer: str) -> LeftOut:
    name = f" (`{difference.term.value}`)" if difference.term else ""
    return LeftOut(f"{answer} {difference.how}{name}", text_of(difference.example))
