"""Plants each classic bug in the solution, to see whether the checks notice."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, zip_longest
from typing import NamedTuple

from moe.core.syntax_builtins import GENSYMS
from moe.diagnostics.errors import outcome_of
from moe.diagnostics.reading import read_program
from moe.grader.bundles import SOLUTION, BundledFile
from moe.grader.generating import RightAnswers
from moe.grader.grading import Grading
from moe.parse.meanings import Macro
from moe.parse.outline import Defined, defined_by, head_of
from moe.parse.phrases import Terms
from moe.session.clauses import USUALLY_COMPARED, WrittenCheck
from moe.syntax.parts import escapes_in
from moe.syntax.patterns import Pattern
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
from moe.uses.expectations import Expectations
from moe.uses.exploring import Exploration
from moe.uses.from_sample import sample_expectations
from moe.uses.samples import Sample
from shrubbery import Alts, Block, Group, Identifier, Operator, Parens, Quotes

MAX_PLANTED = 200
MAX_SEEDS = 4  # for each macro


def unnoticed_bugs(answers: RightAnswers) -> dict[str, Difference]:
    """Each gets full marks, and yet goes wrong on a use like the checks'. By how it goes wrong."""
    assignment, found = answers.solution.assignment, dict[str, Difference]()
    slow = [name for name, c in assignment.checks.items() if c.compared or c.states_uses]
    quick = [name for name in assignment.checks if name not in slow]
    stricter = list(_stricter_checks(answers))
    for buggy in _buggy_solutions(answers.solution) if stricter else ():
        for macros, uses, check, compared in stricter if _passes(buggy, quick) else ():
            if difference := buggy.comparison(uses, check, compared).smallest_difference():
                fault = f"{macros} {difference.how}"
                if fault not in found and _passes(buggy, slow):
                    found[fault] = difference
                break
    return found


def _passes(grading: Grading, checks: Iterable[str]) -> bool:
    return all(grading.run(name).failure is None for name in checks)


class _Stricter(NamedTuple):
    """A check, as it would be with `~like_solution`."""

    macros: str  # those that it uses
    uses: Expectations
    check: WrittenCheck
    compared: Sequence[str]


def _stricter_checks(answers: RightAnswers) -> Iterator[_Stricter]:
    """Only the checks show what the task allows, so uses come from them where they can."""
    solution = answers.solution
    macros = {check: _macros_used_by(check, solution) for check in solution.scopes}
    stated = set[str]().union(*(macros[check] for check in macros if check.states_uses))
    lacking = [check for check in macros if macros[check] and not check.compared]
    samples = [check for check in lacking if macros[check].isdisjoint(stated)]
    for check in (*(each for each in lacking if each.states_uses), *_unlike(samples, solution)):
        # What a `~like_solution` leaves out for a macro, the task leaves open.
        others = [each.compared for each in macros if macros[each] & macros[check]]
        compared = [w for w in USUALLY_COMPARED if all(w in words for words in others if words)]
        uses = outcome_of(partial(answers.expectations, check, compared))
        if isinstance(uses, Expectations):
            names = " or ".join(f"`{name}`" for name in sorted(macros[check]))
            yield _Stricter(names, uses, check, compared)
    for code in solution.own_macros():
        name, required = code.macro.name.value, solution.settings.macros
        if name in required and not any(name in each for each in macros.values()):
            yield from _from_patterns(code.macro, solution)


def _from_patterns(macro: Macro, solution: Grading) -> Iterator[_Stricter]:
    """For a required macro that no check uses, nothing else shows what a use is like."""
    *_, (check, (env, _)) = solution.scopes.items()
    for uses in Exploration(macro, env).explore()[:MAX_SEEDS]:
        expected = sample_expectations(uses.sample, USUALLY_COMPARED)
        yield _Stricter(f"`{macro.name.value}`", expected, check, USUALLY_COMPARED)


def _macros_used_by(check: WrittenCheck, solution: Grading) -> set[str]:
    """Those of the solution, and not counting what they expand to."""
    watched = (solution.watched(program, check) for program in solution.bodies(check))
    expansions = (each.expansion for run in watched for each in run.expansions)
    used = {each.name for each in expansions if each.use.key.origin is None}
    return used & {each.macro.name.value for each in solution.own_macros()}


def _unlike(checks: list[WrittenCheck], solution: Grading) -> Iterator[WrittenCheck]:
    """A few that between them reach what all do. Those that go furthest are preferred."""
    samples = {Sample(tuple(each.body), solution.scopes[each][0]): each for each in checks}
    reached = set[Pattern | str]()
    for sample in sorted(samples, key=lambda each: (-len(each.patterns), len(each.unevaluated))):
        own = sample.patterns | {each.expansion.name for each in sample.expansions}
        if sample.trial.has_value and not own <= reached:
            reached |= own
            yield samples[sample]


def _buggy_solutions(solution: Grading) -> Iterator[Grading]:
    files = solution.student.files
    planted = filter(is_well_formed, _planted(read_program(BundledFile(files, SOLUTION)).items))
    for text in dict.fromkeys(map(text_of, islice(planted, MAX_PLANTED))):
        answer = files | {SOLUTION: text.encode()}
        buggy = outcome_of(partial(Grading.of, solution.assignment, answer))
        if isinstance(buggy, Grading):  # and not refused for a forbidden name
            yield buggy


def _planted(program: Program) -> Iterator[Program]:
    for definition in program:
        is_hygienic = head_of(definition) == "macro"
        for group in (node for node in nodes_in([definition]) if isinstance(node, Group)):
            for term, after in zip_longest(group.items, group.items[1:]):
                if isinstance(term, Quotes) and not isinstance(after, Block):  # not a pattern
                    for template in _buggy_templates(term, is_hygienic):
                        yield edited(program, [becomes([term], template)])
                elif term in GENSYMS and isinstance(after, Parens):
                    yield edited(program, [becomes([term, after], terms_of("('temporary')"))])
        if is_hygienic and (transformer := _without_hygiene(definition)):
            yield edited(program, [becomes([definition], [transformer])])


def _buggy_templates(template: Quotes, is_hygienic: bool) -> Iterator[Terms]:
    """An escape loses its parentheses, is evaluated twice, or is evaluated before all else."""
    escapes = [(e.percent, e.node) for e in escapes_in(template) if isinstance(e.node, Identifier)]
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
        hoisted: Terms = (Quotes([Group(binding)]),)
        if not is_hygienic:
            hoisted = parenthesised(let("early", terms_of("gensym()"), [Group(hoisted)]))
        yield hoisted


def _without_hygiene(definition: Group) -> Group | None:
    """The same rules, as the clauses of a `def_macro`."""
    match defined_by(definition):
        case [Defined(name=Identifier() as name, key=key)] if key == name.value:  # not infix
            last = definition.items[-1]
            rules = last if isinstance(last, Alts) else Alts([Block([Group(definition.items[1:])])])
            body = Group((*terms_of("match use"), rules))
            function = Group((*terms_of("fun (use)"), Block([body])))
            return Group((Identifier("def_macro"), name, Block([function])))
    return None
