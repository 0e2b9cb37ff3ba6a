"""Makes the uses that each `~like_solution` asks, from the solution and the other right answers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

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
    grading = Grading.of(assignment, solution)
    checks = {name: check for name, check in assignment.checks.items() if check.compared}
    uses = {name: _expectations(check, grading) for name, check in checks.items()}
    for answer, files in right_answers.items():
        other = outcome_of(lambda: Grading.of(assignment, files))  # noqa: B023
        if isinstance(other, Grading):  # if not, `verify` says why
            for name, check in checks.items():
                comparison = other.comparison(uses[name], check.compared, other.scopes[check][0])
                uses[name] = _agreed_on(comparison, answer)
    return uses


def _expectations(check: WrittenCheck, grading: Grading) -> Expectations:
    scopes = grading.scopes[check]
    if check.states_uses:
        words = {word for macro in grading.own_macros() for word in macro.words()}
        grading.session.expander.start_form(0)
        stated = expand_check(check, *scopes)
        return stated_expectations(stated, words, grading.settings.never_rebound, grading.budget)
    sample = Sample(tuple(check.body), scopes[0], FOR_THE_SAMPLE)
    if not sample.trial.is_accepted:
        error = sample.trial.result
        assert isinstance(error, MoeError)
        note = Label(check.site.key.span, "in this check, whose body must be a sample use")
        raise MoeError(
            f"the solution fails: {error.message}",
            [*error.labels, note],
            error.advice,
            Kind.ASSIGNMENT,
        )
    return sample_expectations(sample, check.compared)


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
        kept: Expected | None = use
        if use.code in failed:
            passing = (e for e in _with_fewer_probes(use) if not any(comparison.differences([e])))
            kept = next(passing, None)
        if kept is not None:
            uses.setdefault(kept.code, kept)
    return old._replace(
        uses=list(uses.values()),
        open_names=sorted({*old.open_names, *names}),
        left_out=[
            *old.left_out,
            *(_left_out(d, answer) for d in differences if not d.use.is_spare),
        ],
    )


def _with_fewer_probes(use: Expected) -> Iterator[Expected]:
    """An answer that wants a literal in one place can still be probed in the others."""
    program = program_of(use.code)
    labels = probes_in(program).keys()
    parts = dict.fromkeys(map(called, labels))
    for kept in (
        ([[e for e in labels if called(e) != part] for part in parts] + [[]]) if parts else ()
    ):
        evaluated = [line for line in use.evaluated if line in kept or line not in labels]
        yield use._replace(code=text_of(without_probes(program, but=kept)), evaluated=evaluated)


def _left_out(difference: Difference, answer: str) -> LeftOut:
    name = f" (`{difference.term.value}`)" if difference.term else ""
    return LeftOut(f"{answer} {difference.how}{name}", text_of(difference.example))
