"""From a use that expands to samples that run: its names get values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import cast

from moe.core.exp import AppE, Exp, GlobalE
from moe.core.values import VOID
from moe.core.walks import expressions_in
from moe.parse.phrases import Terms
from moe.syntax.walks import each_of, names_in, nodes_in
from moe.uses.arguments import Argument
from moe.uses.calls import with_definitions_used, with_results_called
from moe.uses.code import becomes, definition, edited, terms_of
from moe.uses.instances import AFTERWARDS
from moe.uses.repairing import repaired
from moe.uses.samples import Sample
from moe.uses.variations import Variations, changes_of
from shrubbery import Brackets, Group, Identifier, Integer, Node

MAX_SELF_CONTAINED = 4


def seeds_from(found: Sample) -> list[Variations]:
    """`found` has names for its arguments, and may be a definition."""
    seeds = _with_values(found)
    reached = _evaluated(seeds)
    if any(each.label not in reached for uses in seeds for each in uses.sample.expressions):
        for sample in islice(_self_contained(found), MAX_SELF_CONTAINED):
            if _evaluated(further := _with_values(sample)) - reached:
                return seeds + further
    return seeds


def _evaluated(seeds: list[Variations]) -> set[str]:
    return {event.argument.label for uses in seeds for event in uses.sample.events}


def _self_contained(found: Sample) -> Iterator[Sample]:
    """Some code may be reached only where the use's names refer to each other.

    So a state machine has one state, starts in that, and goes on to it.
    """
    plain = [_name(each) for each in found.expressions if _is_name(each)]
    plain = [name for name in plain if not any(name is each for each in _arities(found))]
    names = [n for n in names_in(found.program) if id(n) in found.names]
    names = [name for name in names if not any(name is each for each in plain)]
    for more in ([], *([each] for each in plain)) if names[1:] else ():
        edits = [becomes([each], [names[0]]) for each in (*names, *more)]
        if (sample := Sample(edited(found.program, edits), found.env)).trial.exp is not None:
            yield sample


def _with_values(found: Sample) -> list[Variations]:
    env, (use, _) = found.env, found.program
    open_ones = Variations(found).open if found.expressions else []
    arities = _arities(found)
    values = {
        each: _function(arities[each.terms[0]]) if each.terms[0] in arities else (Integer(n),)
        for n, each in enumerate(found.expressions, 1)
        if _has_free_name(each, found) and (_is_name(each) or each in open_ones)
    }
    (use,) = edited((use,), changes_of({a: values[a] for a in open_ones if a in values}))
    # A name that must stay a name is given its value by a definition.
    names = dict.fromkeys(found.assigned_names)
    assigned = [name for name in names if name.value not in found.own_variables]
    defined: dict[Node, Terms] = {name: (Integer(-n),) for n, name in enumerate(assigned, 1)}
    defined |= {name: _function(n) for name, n in arities.items() if name in nodes_in([use])}
    defined |= {_name(each): terms for each, terms in values.items() if each not in open_ones}
    above = [definition(name, terms, name in assigned) for name, terms in defined.items()]
    first = Sample((*above, use), env)
    if first.trial.exp is not None:
        return with_results_called(_with_variables_shown(repaired(first), assigned))
    first = repaired(Sample((*above, use, AFTERWARDS), env))
    return with_definitions_used(first) or with_results_called(first)


def _has_free_name(argument: Argument, sample: Sample) -> bool:
    names = each_of(Identifier, argument.terms)
    return any(not sample.env.meaning(n) and n.value not in sample.own_variables for n in names)


def _is_name(argument: Argument) -> bool:
    return len(argument.terms) == 1 and isinstance(argument.terms[0], Identifier)


def _name(argument: Argument) -> Identifier:
    return cast(Identifier, argument.terms[0])


def _arities(found: Sample) -> dict[Node, int]:
    """Of the use's free names that are called."""
    code = list(expressions_in(found.trial.exp))
    names: dict[Exp, Node] = {
        exp: exp.site.key
        for exp in code
        if isinstance(exp, GlobalE) and exp.definition.explain and id(exp.site.key) in found.names
    }
    names |= {found.recorded[exp]: name for exp, name in names.items() if exp in found.recorded}
    calls = [exp.operands for exp in code if isinstance(exp, AppE)]
    return {names[callee]: len(operands) for callee, *operands in calls if callee in names}


def _function(arity: int) -> Terms:
    params = ", ".join(f"v{n}" for n in range(1, arity + 1))
    return terms_of("(fun (v): v)" if arity == 1 else f"(fun ({params}): [{params}])")


def _with_variables_shown(sample: Sample, assigned: Sequence[Identifier]) -> Sample:
    """What the use does to a variable shows only if the program reads it afterwards."""
    if not assigned:
        return sample
    *above, use = sample.program
    items = [Group((name,)) for name in assigned]
    if sample.trial.result is VOID:
        return Sample((*above, use, Group((Brackets(items),))), sample.env)
    return Sample((*above, Group((Brackets([use, *items]),))), sample.env)
