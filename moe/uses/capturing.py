"""Looks for a use that goes wrong once a variable of its own has a certain name."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label
from moe.session.steps import Check
from moe.syntax.walks import names_in
from moe.uses.calls import with_results_called
from moe.uses.code import Program, example_label, size_of, spellings_in, terms_of, unused_name
from moe.uses.contrasts import Contrast, contrast
from moe.uses.samples import Sample
from moe.uses.trials import Trial
from moe.uses.variants import renamed, respelled
from moe.uses.variations import CHOICES, Variations, changes_of

MAX_RESPELLED = 6


def under_variable(uses: Variations, name: str, bug: Kind) -> Contrast | None:
    """A wrong value makes a better example than an error, and a small one better than a large."""
    sample = uses.sample
    words = spellings_in(sample.program) | set(sample.open_names)
    fresh = unused_name("variable", words.__contains__)
    paths = uses.paths(CHOICES, to_errors=True)
    programs = list(uses.with_variables(fresh, paths))
    programs += [uses.through_variable(fresh, choice) for choice, _ in paths if sample.uses]
    if bug is Kind.CAPTURED:  # it is enough that the variable is there
        for choice, _ in paths:
            programs.insert(0, uses.under(fresh, terms_of("0"), sample.uses[0], changes_of(choice)))
    with_error = None
    for program in chain(sorted(programs, key=size_of), _with_pasted_names(sample, fresh)):
        named = respelled(program, fresh, name, in_part=bool(sample.defined))
        found = named and contrast(program, named, sample.env)
        if found and _story(found.right).replace(fresh, name) != _story(found.wrong):
            if fresh not in _story(found.right) or _only_quotes(program, fresh, uses):
                if found.wrong.has_value or bug is Kind.CAPTURED:
                    return found
                with_error = with_error or found
    return with_error


def _with_pasted_names(sample: Sample, fresh: str) -> Iterator[Program]:
    """A name of a definition gets that spelling, and so do those made of it, such as a getter's."""
    names = [node.value for node in names_in(sample.program) if id(node) in sample.names]
    for own in list(dict.fromkeys(names))[:MAX_RESPELLED] if sample.defined else ():
        program = renamed(sample.program, own, fresh)
        for pasted in (each.name.value for each in sample.defined):
            if own in pasted:
                program = renamed(program, pasted, fresh.join(pasted.rsplit(own, 1)))
        yield program


def _only_quotes(program: Program, fresh: str, uses: Variations) -> bool:
    """Whether that name's spelling only shows in what the program does, and decides nothing."""
    other = f"other_{fresh}"
    programs = program, renamed(program, fresh, other, in_part=True)
    first, second = (_story(uses.sample.attempt(each)) for each in programs)
    return first.replace(fresh, other) == second


def _story(trial: Trial) -> str:
    return "".join([*trial.output, trial.outcome()])


def counterexample(check: Check) -> list[Label]:
    """For a `~hygienic` that fails: a note with a program that goes wrong, if one is found."""
    for uses in with_results_called(Sample(tuple(check.written.body), check.env)):
        for binding in check.exposures:
            if found := under_variable(uses, binding.name.value, Kind.CAPTURE):
                return [example_label(found.program, "for example", found.remark())]
    return []
