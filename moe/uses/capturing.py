"""Looks for a use that goes wrong once a variable of its own has a certain name."""

from __future__ import annotations

from typing import NamedTuple

from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label
from moe.session.steps import Check
from moe.uses.code import (
    Program,
    becomes,
    example_label,
    size_of,
    spellings_in,
    terms_of,
    unused_name,
)
from moe.uses.samples import Sample
from moe.uses.seeds import with_results_called
from moe.uses.trials import Trial, attempt
from moe.uses.variants import respelled
from moe.uses.variations import Variations

CHOICES = 24


class Contrast(NamedTuple):
    """A program, what it should do, and what it does."""

    program: Program
    right: Trial
    wrong: Trial

    def remark(self) -> str:
        right, wrong = self.right.outcome(), self.wrong.outcome()
        if not self.right.has_value:
            return f"this should fail, but {wrong}"
        if right == wrong:
            return f"this should print {self.right.printed}, but prints {self.wrong.printed}"
        return f"this should {right.replace('gives', 'give', 1)}, but {wrong}"


def under_variable(uses: Variations, name: str, bug: Kind) -> Contrast | None:
    """A wrong value makes a better example than an error, and a small one better than a large."""
    sample = uses.sample
    words = spellings_in(sample.program) | set(sample.open_names)
    fresh = unused_name("variable", words.__contains__)
    paths = uses.paths(CHOICES)
    programs = list(uses.with_variables(fresh, paths))
    programs += [uses.through_variable(fresh, choice) for choice, _ in paths if sample.uses]
    if bug is Kind.CAPTURED:  # it is enough that the variable is there
        for choice, _ in paths:
            edits = [becomes(each.terms, terms) for each, terms in choice.items()]
            programs.insert(0, uses.under(fresh, terms_of("0"), sample.uses[0], edits))
    with_error = None
    for program in sorted(programs, key=size_of):
        if (named := respelled(program, fresh, name)) is None:
            continue
        right, wrong = attempt(program, sample.env), attempt(named, sample.env)
        if right.has_value and not wrong.agrees_with(right) and fresh not in right.outcome():
            if wrong.has_value or bug is Kind.CAPTURED:
                return Contrast(named, right, wrong)
            with_error = with_error or Contrast(named, right, wrong)
    return with_error


def counterexample(check: Check) -> list[Label]:
    """For a `~hygienic` that fails: a note with a program that goes wrong, if one is found."""
    for uses in with_results_called(Sample(tuple(check.written.body), check.env)):
        for binding in check.exposures:
            if found := under_variable(uses, binding.name.value, Kind.CAPTURE):
                remark = found.remark().removeprefix("this ")
                return [example_label(found.program, "for example", remark)]
    return []
