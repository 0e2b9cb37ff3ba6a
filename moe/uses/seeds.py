"""From a use that expands to samples that run: its arguments get values of the right kinds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import cast

from moe.core.exp import AppE, GlobalE
from moe.core.faults import WrongKindError
from moe.core.values import VOID, BoolV, ClosV, IntV, ListV, StringV, SyntaxV, Value
from moe.core.walks import expressions_in
from moe.diagnostics.errors import LimitError, MoeError
from moe.parse.phrases import Terms
from moe.syntax.walks import nodes_in
from moe.uses.arguments import Argument
from moe.uses.code import Program, becomes, call, definition, edited, terms_of
from moe.uses.instances import AFTERWARDS
from moe.uses.samples import Sample
from moe.uses.trials import attempt
from moe.uses.variations import Variations
from shrubbery import Brackets, Group, Identifier, Integer

MAX_REPAIRS = 40
MAX_DEPTH = 2  # how many results in a row are called, to reach the code that they put off

_EXAMPLES: dict[type, list[str]] = {
    BoolV: ["#true", "#false"],
    ListV: ["[3, 1, 2]", "[[1], [2, 3]]", "[1, fun (): []]"],
    ClosV: ["(fun (v): v)", "(fun (): 1)", "(fun (v, w): v)", "(fun (v): #true)", "(fun (v): [v])"],
    StringV: ['"text"'],
    SyntaxV: ["('code')"],
    IntV: ["0"],
}


def seeds_from(found: Sample) -> list[Variations]:
    """`found` has names for its arguments, and may be a definition."""
    env, (use, _) = found.env, found.program
    numbered = [(each, Integer(n)) for n, each in enumerate(found.expressions, 1) if _is_name(each)]
    open_ones = Variations(found).open if numbered else []
    literals = [becomes(each.terms, [n]) for each, n in numbered if each in open_ones]
    (use,) = edited((use,), literals)
    # An argument that must be a name is given a value by a definition.
    assigned = list(
        dict.fromkeys(n for n in found.assigned_names if n.value not in found.own_variables)
    )
    values = {name: Integer(-n) for n, name in enumerate(assigned, 1)}
    values |= {_name(each): n for each, n in numbered if each not in open_ones}
    above = [definition(name, [n], name in assigned) for name, n in values.items()]
    above += _called_functions(found)
    first = Sample((*above, use), env)
    if first.trial.exp is not None:
        return with_results_called(_with_variables_shown(_repaired(first), assigned))
    names = [n for n in nodes_in(use.items[1:]) if isinstance(n, Identifier)]
    named = [Sample((*above, use, Group((name,))), env) for name in names[:3]]
    defined = [sample for sample in named if "free variable" not in sample.trial.outcome()]
    samples = defined or [Sample((*above, use, AFTERWARDS), env)]
    return [uses for sample in samples for uses in with_results_called(_repaired(sample))]


def _is_name(argument: Argument) -> bool:
    return len(argument.terms) == 1 and isinstance(argument.terms[0], Identifier)


def _name(argument: Argument) -> Identifier:
    return cast(Identifier, argument.terms[0])


def _called_functions(found: Sample) -> Iterator[Group]:
    """A definition for the `f` of a pattern such as `%f(%a)`, which is not an argument."""
    arguments = {id(each.terms[0]) for each in found.arguments}
    arities = {
        callee.site.key: len(exp.operands) - 1
        for exp in (expressions_in(found.trial.exp) if found.trial.exp else ())
        if isinstance(exp, AppE)
        for callee in expressions_in(exp.operands[0])
        if isinstance(callee, GlobalE) and callee.definition.explain
        if id(callee.site.key) in found.names - arguments
    }
    for name, arity in arities.items():
        params = ", ".join(f"v{n}" for n in range(1, arity + 1))
        yield definition(name, terms_of(f"fun ({params}): [{params}]"))


def _with_variables_shown(sample: Sample, assigned: Sequence[Identifier]) -> Sample:
    """What the use does to a variable shows only if the program reads it afterwards."""
    if not assigned:
        return sample
    *above, use = sample.program
    items = [Group((name,)) for name in assigned]
    if sample.trial.result is VOID:
        return Sample((*above, use, Group((Brackets(items),))), sample.env)
    return Sample((*above, Group((Brackets([use, *items]),))), sample.env)


def with_results_called(sample: Sample, depth: int = 0) -> list[Variations]:
    """An argument may wait inside a function of the result, as in a promise or a stream."""
    seeds = [Variations(sample)] if sample.trial.is_accepted else []
    evaluated = {event.argument for event in sample.events}
    if not isinstance(result := sample.trial.result, MoeError) and depth < MAX_DEPTH:
        if not evaluated.issuperset(sample.expressions):
            *above, last = sample.program
            for terms in list(_calls(last.items, result))[:2]:
                called = _repaired(Sample((*above, Group(terms)), sample.env))
                seeds += with_results_called(called, depth + 1)
    return seeds


def _calls(terms: Terms, value: Value, depth: int = 0) -> Iterator[Terms]:
    if isinstance(value, ClosV):
        yield call(terms, *([Integer(n)] for n in range(len(value.fun.params))))
    elif isinstance(value, ListV) and value.length and depth < 4:
        yield from _calls(call(terms_of("first"), terms), value.first, depth + 1)
        yield from _calls(call(terms_of("rest"), terms), value.rest, depth + 1)


def _repaired(sample: Sample) -> Sample:
    """Where a run goes wrong, an argument that it evaluated is tried with another kind of value."""
    best, pending, tried = sample, [sample.program], {sample.program}
    for _ in range(MAX_REPAIRS):
        if not pending:
            break
        current = (
            sample if (program := pending.pop()) is sample.program else Sample(program, sample.env)
        )
        if current.trial.exp is None:
            continue
        failed = _failing_variant(current)
        if failed is None:
            return current
        if current.trial.is_accepted and not best.trial.is_accepted:
            best = current
        repairs = [each for each in _repairs(current, failed) if each not in tried]
        tried.update(repairs)
        is_nearer = (
            current is sample or _progress(failed) > _progress(sample) or current.trial.is_accepted
        )
        pending = pending + repairs[::-1] if is_nearer else repairs[::-1] + pending
    return best


def _progress(sample: Sample) -> int:
    return sample.trial.steps


def _failing_variant(sample: Sample) -> Sample | None:
    """The sample, if it fails; or else a choice of values that leads to a fault of kind."""
    if not sample.trial.is_accepted:
        return sample
    if all(argument.values for argument in sample.expressions):
        return None
    uses = Variations(sample)
    for choice in uses.choices(8):
        if isinstance(attempt(uses.plain(choice), sample.env).result, WrongKindError):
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
