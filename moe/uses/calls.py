"""Reaches the code that a use puts off, by calling what it gives and what it defines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from moe.core.values import ClosV, ListV, Value
from moe.diagnostics.errors import MoeError
from moe.parse.meanings import Binding
from moe.parse.phrases import Terms
from moe.uses.code import Program, call, terms_of
from moe.uses.repairing import repaired
from moe.uses.samples import Sample
from moe.uses.variations import Variations
from shrubbery import Brackets, Group, Identifier, Integer

MAX_DEPTH = 2  # how many results in a row are called
MAX_DEFINED = 4


def with_results_called(sample: Sample, depth: int = 0) -> list[Variations]:
    """An argument may wait inside a function of the result, as in a promise or a stream."""
    seeds = [Variations(sample)] if sample.trial.is_accepted else []
    if not isinstance(result := sample.trial.result, MoeError) and depth < MAX_DEPTH:
        if sample.unevaluated:
            for terms, function in list(_functions_in(sample.program[-1].items, result))[:2]:
                called = _ending_in(sample, _deepest_call(sample, terms, function))
                seeds += with_results_called(called, depth + 1)
    return seeds


def with_definitions_used(sample: Sample) -> list[Variations]:
    """A function may want what the first one gives, as a getter wants a constructor's record."""
    seeds: list[Variations] = []
    values: list[Terms] = []
    for binding in sample.defined[:MAX_DEFINED]:
        values.append(_use_of(binding, sample, values[:1]))
        seeds += with_results_called(_ending_in(sample, values[-1]))
    return seeds


def _use_of(binding: Binding, sample: Sample, operands: Sequence[Terms]) -> Terms:
    name = (Identifier(binding.name.value),)
    value = sample.attempt(_with_last(sample, name)).result
    return _deepest_call(sample, name, value, operands) if isinstance(value, ClosV) else name


def _deepest_call(
    sample: Sample, terms: Terms, function: ClosV, operands: Sequence[Terms] = ()
) -> Terms:
    """Of the calls that give a value, the one that runs the most code."""
    least = 5 if sample.defined else 0  # a field's value must differ from a template's constants
    numbers = [(Integer(least + 2 * n),) for n in range(len(function.fun.params))]
    # The function may look for the use's own values in its input, as a state machine does.
    own = [Group(each.terms) for each in sample.arguments if isinstance(each.terms[0], Integer)]
    firsts = [*operands, (Integer(3),), (Brackets(own),), terms_of('"text"')] if numbers else []
    calls = [call(terms, *numbers), *(call(terms, first, *numbers[1:]) for first in firsts)]

    def depth(terms: Terms) -> int:
        trial = sample.attempt(_with_last(sample, terms))
        return trial.steps if trial.has_value else 0

    return max(calls, key=depth) if firsts else calls[0]


def _with_last(sample: Sample, terms: Terms) -> Program:
    return (*sample.program[:-1], Group(terms))


def _ending_in(sample: Sample, terms: Terms) -> Sample:
    return repaired(Sample(_with_last(sample, terms), sample.env))


def _functions_in(terms: Terms, value: Value, depth: int = 0) -> Iterator[tuple[Terms, ClosV]]:
    """`terms` give the value. Each function comes with terms that give it."""
    if isinstance(value, ClosV):
        yield terms, value
    elif isinstance(value, ListV) and value.length and depth < 4:
        yield from _functions_in(call(terms_of("first"), terms), value.first, depth + 1)
        yield from _functions_in(call(terms_of("rest"), terms), value.rest, depth + 1)
