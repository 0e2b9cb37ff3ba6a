"""Gives a use's arguments values of the kinds that its run needs."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from moe.core.faults import WrongKindError
from moe.core.values import BoolV, ClosV, IntV, ListV, StringV, SyntaxV
from moe.diagnostics.errors import LimitError
from moe.uses.code import Program, becomes, edited, terms_of
from moe.uses.samples import Sample
from moe.uses.variations import Variations

MAX_REPAIRS = 40

_EXAMPLES: dict[type, list[str]] = {
    BoolV: ["#true", "#false"],
    ListV: ["[3, 1, 2]", "[[1], [2, 3]]", "[1, fun (): []]"],
    ClosV: ["(fun (v): v)", "(fun (): 1)", "(fun (v, w): v)", "(fun (v): #true)", "(fun (v): [v])"],
    StringV: ['"text"'],
    SyntaxV: ["('code')"],
    IntV: ["0"],
}


def repaired(sample: Sample) -> Sample:
    """Where a run goes wrong, an argument that it evaluated is tried with another kind of value."""
    best, pending, tried = sample, [sample.program], {sample.program}
    for _ in range(MAX_REPAIRS):
        if not pending:
            break
        program = pending.pop()
        current = sample if program is sample.program else Sample(program, sample.env)
        if current.trial.exp is None:
            continue
        failed = _failing_variant(current)
        if failed is None:
            return current
        if current.trial.is_accepted and not best.trial.is_accepted:
            best = current
        repairs = [each for each in _repairs(current, failed) if each not in tried]
        tried.update(repairs)
        is_further = failed.trial.steps > sample.trial.steps
        is_nearer = current is sample or is_further or current.trial.is_accepted
        pending = pending + repairs[::-1] if is_nearer else repairs[::-1] + pending
    return best


def _failing_variant(sample: Sample) -> Sample | None:
    """The sample, if it fails; or else a choice of values that leads to a fault of kind."""
    if not sample.trial.is_accepted:
        return sample
    if all(argument.values for argument in sample.expressions):
        return None
    uses = Variations(sample)
    for choice in uses.choices(8):
        if isinstance(sample.attempt(uses.plain(choice)).result, WrongKindError):
            return Sample(uses.plain(choice), sample.env)
    return None


def _repairs(sample: Sample, failed: Sample) -> Iterator[Program]:
    """The likeliest come first."""
    error = failed.trial.result
    suspects = list(dict.fromkeys(event.argument for event in reversed(failed.events)))
    suspects += sample.initial_values
    kinds = list(_EXAMPLES)
    if isinstance(error, WrongKindError):
        suspects.sort(key=lambda suspect: error.value not in suspect.values)
        kinds.sort(key=lambda kind: kind is not error.wanted)
    elif isinstance(error, LimitError):
        kinds = [BoolV, IntV]  # a loop's test, or its count
    else:
        kinds.sort(key=lambda kind: kind is not ClosV)
    suspects = [each for each in suspects if each.terms[0] not in sample.assigned_names]
    for kind, suspect in product(kinds, suspects[:3]):
        # Those that the same pattern variable matched are likely of one kind.
        same = [a for a in sample.expressions if a.variable and a.variable is suspect.variable]
        same = same or [each for each in sample.arguments if each.label == suspect.label]
        for text in _EXAMPLES[kind]:
            yield edited(sample.program, [becomes(each.terms, terms_of(text)) for each in same])
