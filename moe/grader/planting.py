"""Plants each classic bug in the solution, to see whether the checks notice."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice, pairwise

from moe.diagnostics.errors import outcome_of
from moe.diagnostics.reading import read_program
from moe.grader.assignment import Assignment
from moe.grader.bundles import SOLUTION, Bundle, BundledFile
from moe.grader.grading import Grading
from moe.parse.outline import defined_by, head_of
from moe.parse.phrases import Terms
from moe.session.clauses import USUALLY_COMPARED as COMPARED
from moe.syntax.parts import escapes_in
from moe.syntax.walks import nodes_in
from moe.uses.code import (
    Program,
    becomes,
    call,
    edited,
    is_well_formed,
    let,
    parenthesised,
    terms_of,
    text_of,
)
from moe.uses.comparison import Difference
from moe.uses.exploring import Exploration
from moe.uses.from_sample import sample_expectations
from moe.uses.variations import Variations
from shrubbery import Alts, Block, Group, Identifier, Operator, Parens, Quotes
from shrubbery.stack import with_deep_stack

MAX_PLANTED = 200
MAX_SEEDS = 4  # for each macro

_GENSYMS = ("gensym", "syntax_generate_temporary")


@with_deep_stack
def unnoticed_bugs(assignment: Assignment, solution: Bundle) -> list[tuple[str, Difference]]:
    """Each gets full marks, and yet goes wrong on some use. It comes after its macro's name."""
    grading = Grading.of(assignment, solution)
    required = assignment.settings.macros
    macros = [each.macro for each in grading.own_macros()]
    macros = [macro for macro in macros if macro.name.value in required or not required]
    program = read_program(BundledFile(solution, SOLUTION)).items
    texts = dict.fromkeys(
        text_of(each) for each in islice(filter(is_well_formed, _planted(program)), MAX_PLANTED)
    )
    answers = [{**solution, SOLUTION: text.encode()} for text in texts]
    buggy = [outcome_of(partial(Grading.of, assignment, files)) for files in answers]
    survivors = [
        each
        for each in buggy
        if isinstance(each, Grading)  # and not refused for a forbidden name
        and all(each.run(*check).failure is None for check in assignment.checks.items())
    ]
    expected = [
        (macro.name.value, sample_expectations(uses.sample, COMPARED))
        for macro in (macros if survivors else ())
        for uses in _seeds(Exploration(macro, grading.scope()))
    ]
    found: dict[tuple[str, str], Difference] = {}
    for survivor in survivors:
        for name, uses in expected:
            if difference := survivor.comparison(
                uses, COMPARED, survivor.scope()
            ).smallest_difference():
                found.setdefault((name, difference.how), difference)
                break
    return [(name, difference) for (name, _), difference in found.items()]


def _planted(program: Program) -> Iterator[Program]:
    for definition in program:
        is_hygienic = head_of(definition) == "macro"
        for group in (node for node in nodes_in([definition]) if isinstance(node, Group)):
            for term, after in pairwise([*group.items, None]):
                if isinstance(term, Quotes) and not isinstance(after, Block):  # not a pattern
                    for template in _buggy_templates(term, is_hygienic):
                        yield edited(program, [becomes([term], template)])
                elif (
                    isinstance(term, Identifier)
                    and term.value in _GENSYMS
                    and isinstance(after, Parens)
                ):
                    yield edited(program, [becomes([term, after], terms_of("('temporary')"))])
        if is_hygienic and (transformer := _without_hygiene(definition)):
            yield edited(program, [becomes([definition], [transformer])])


def _buggy_templates(template: Quotes, is_hygienic: bool) -> Iterator[Terms]:
    """An escape loses its parentheses, is evaluated twice, or is evaluated before all else."""
    escapes = [(each.percent, each.node) for each in escapes_in(template)]
    escapes = [escape for escape in escapes if isinstance(escape[1], Identifier)]
    for node in nodes_in(template.items):
        match node:
            case Parens(items=[Group(items=[first, _] as terms)]):
                if any(first is percent for percent, _ in escapes):
                    yield edited((Group([template]),), [becomes([node], terms)])[0].items
    for escape in escapes:
        twice = parenthesised(call(terms_of("fun (a, b): b"), escape, escape))
        yield edited((Group([template]),), [becomes(escape, twice)])[0].items
        early = terms_of("early" if is_hygienic else "%early")
        rest = edited(template.items, [becomes(escape, early)])
        binding = (Identifier("let"), *early, Operator("="), *parenthesised(escape), Block(rest))
        hoisted = (Quotes([Group(binding)]),)
        yield (
            hoisted
            if is_hygienic
            else parenthesised(let("early", terms_of("gensym()"), [Group(hoisted)]))
        )


def _without_hygiene(definition: Group) -> Group | None:
    """The same rules, as the clauses of a `def_macro`."""
    names, last = defined_by(definition), definition.items[-1]
    if (
        len(names) != 1
        or not isinstance(names[0].name, Identifier)
        or names[0].key != names[0].name.value
    ):
        return None
    rules = last if isinstance(last, Alts) else Alts([Block([Group(definition.items[1:])])])
    function = Group((*terms_of("fun (use)"), Block([Group((*terms_of("match use"), rules))])))
    return Group((Identifier("def_macro"), names[0].name, Block([function])))


def _seeds(exploration: Exploration) -> list[Variations]:
    return [*exploration.explore(), *exploration.vary()][:MAX_SEEDS]
