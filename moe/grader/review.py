"""For `verify`: what an assignment's generated uses ask, for the instructor to hold to the task."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from textwrap import indent
from typing import NamedTuple

from moe.diagnostics.messages import counted, shortened
from moe.grader.grading import Grading
from moe.session.clauses import WrittenCheck
from moe.syntax.patterns import Pattern
from moe.syntax.walks import with_words_spaced
from moe.uses.arguments import UNNAMED, called
from moe.uses.code import Program, program_of, text_of
from moe.uses.expectations import Expectations, Expected, Variety
from moe.uses.sizes import SIZES
from moe.uses.variants import probes_in, renamed, without_probes
from shrubbery import Block, Group
from shrubbery.spelling import string_text
from shrubbery.writer import write_line

STATED_SHOWN = 10
MAX_LINES = 8  # of one use
MAX_VALUES = 8

_STATE = "state the uses with `~uses`"
_VARIANTS = {
    Variety.PROBES: "with probes",
    Variety.OPERATORS: "with operators and no parentheses",
    Variety.VARIABLE: "under a function named like each name of an answer's",
    Variety.NAME: "with a fresh name spelled like each name of an answer's",
}
_GUESSES = {
    Variety.OPERATORS: "an argument may have an operator, and no parentheses",
    Variety.NESTED: "a use may be an argument of another",
    Variety.KIND: "a value that the solution only passes along may be of any kind",
    Variety.SCOPE: "a name that the use binds may also be a variable outside it",
}


class Assumption(NamedTuple):
    claim: str
    example: str = ""
    remedy: str = _STATE


def review(solution: Grading) -> Iterator[str]:
    """Lines of text."""
    for name, uses in solution.assignment.uses.items():
        title, check = string_text(name), solution.assignment.checks[name]
        yield ""
        if uses.is_stated:
            yield from _stated(title, uses)
        else:
            yield from _SampleReview(uses, check, solution).lines(title)
        yield from _left_out(uses)
    yield from _unreached(solution)


def _stated(title: str, expectations: Expectations) -> Iterator[str]:
    plain = [use for use in expectations.asked if use.variety is Variety.STATED]
    yield f"{title} asks {counted(len(plain), 'stated use')}. From small to large:"
    steps = range(STATED_SHOWN)
    for index in dict.fromkeys(step * (len(plain) - 1) // steps[-1] for step in steps):
        yield _listed(plain[index].code)
    if failing := [use for use in plain if use.fails]:
        yield f"  the solution fails on {len(failing)} of them, so an answer must fail too, as on:"
        yield _listed(failing[0].code)
    for variety, how in _VARIANTS.items():
        if variants := [use for use in expectations.asked if use.variety is variety]:
            program = renamed(program_of(variants[0].code), expectations.variable, "tmp", True)
            yield f"  and {counted(len(variants), 'variant')} {how}, such as:"
            yield _listed(text_of(program))


class _SampleReview:
    def __init__(self, expectations: Expectations, check: WrittenCheck, solution: Grading) -> None:
        self.expectations = expectations
        self.check = check
        self.solution = solution
        self.sample = program_of(expectations.body)

    def lines(self, title: str) -> Iterator[str]:
        count = counted(len(self.expectations.uses), "use")
        yield f"{title} asks {count}, guessed from its sample. It assumes that:"
        for remedy, alike in groupby(self._assumptions(), lambda assumption: assumption.remedy):
            for claim, example, _ in alike:
                yield f"  - {claim}" + (f", as in\n{indent(example, ' ' * 8)}" if example else "")
            yield f"    To rule that out, {remedy}."
        yield "  An answer in right/ also rules out whatever it does not meet."

    def _assumptions(self) -> Iterator[Assumption]:
        yield from self._expressions()
        parts: dict[str, list[str]] = {}
        for name, values in self.expectations.other_values.items():
            shown = ", ".join(values[:MAX_VALUES]) + (", ..." if values[MAX_VALUES:] else "")
            parts.setdefault(shown, []).append(f"`{name}`")
        for shown, names in parts.items():
            yield Assumption(f"{', '.join(names)} may also be {shown}")
        yield from self._sizes()
        for variety, claim in _GUESSES.items():
            for use in self._of(variety)[:1]:
                yield Assumption(claim, self._example(use))
        for use in [use for use in self.expectations.uses if use.fails][:1]:
            claim = "an answer must raise an error where the solution does"
            yield Assumption(claim, self._example(use))
        for use in self._of(Variety.VARIABLE)[:1]:
            whose = "uses" if self.solution.may_rebind_helpers else "binds"
            claim = f"the user's variable may have any name that an answer's template {whose}"
            program = renamed(program_of(use.code), self.expectations.variable, "tmp")
            yield Assumption(claim, _in_short(program), "list the safe names in `never_rebound`")

    def _of(self, variety: Variety) -> list[Expected]:
        return [use for use in self.expectations.uses if use.variety is variety]

    def _expressions(self) -> Iterator[Assumption]:
        first: dict[str, tuple[Expected, str]] = {}  # for each part, a use with a probe on it
        for use in self._of(Variety.VALUES):
            for label in probes_in(program_of(use.code)):
                first.setdefault(called(label), (use, label))
        for part, (use, label) in first.items():
            name = "each other argument" if label.startswith(UNNAMED) else part
            claim, remedy = f"{name} may be any expression", f"{_STATE}, with `literal` for it"
            if "counts" in self.check.compared:
                claim += ", and how often it is evaluated is graded"
                remedy += ", or compare only `[values]`"
            yield Assumption(claim, self._example(use, label), remedy)
        if "order" in self.check.compared and any(u.evaluated[1:] for u in self.expectations.uses):
            remedy = "write `~like_solution [values, counts]`"
            yield Assumption("the arguments are evaluated in the solution's order", "", remedy)

    def _sizes(self) -> Iterator[Assumption]:
        """The fewest of each part that repeats, and one use that has more."""
        smallest = {use.detail: use for use in reversed(self._of(Variety.SIZE))}
        for detail, use in sorted(smallest.items()):
            example = self._example(use)
            if detail.startswith("fewer"):
                yield Assumption(f"`{example}` is asked, which has fewer parts than the sample")
            elif detail == min(each for each in smallest if each.startswith("more")):
                yield Assumption(f"a part may be repeated up to {max(SIZES)} times", example)

    def _example(self, use: Expected, *kept_probes: str) -> str:
        """Its macro use that the sample does not have; or all of it, if it changed outside."""
        program = without_probes(program_of(use.code), kept_probes)
        own, usual = (self.solution.watched(e, self.check).uses for e in (program, self.sample))
        changed = [Group(terms) for terms in own if terms not in usual]
        is_wrapped = program[0].items[0] != self.sample[0].items[0]
        return _in_short(tuple(changed[:1]) if changed and not is_wrapped else program)


def _left_out(expectations: Expectations) -> Iterator[str]:
    by_reason: dict[str, list[str]] = {}
    for reason, code in expectations.left_out:
        by_reason.setdefault(reason, []).append(code)
    for reason, codes in by_reason.items():
        yield f"  not asked, since {reason}: {counted(len(codes), 'use')}, such as"
        yield _listed(codes[0])


def _unreached(grading: Grading) -> Iterator[str]:
    """A student's answer may lack such a rule, or get it wrong, and lose no point."""
    by_uses, by_checks = set[Pattern](), set[Pattern]()
    for name, check in grading.assignment.checks.items():
        uses = grading.assignment.uses.get(name)
        programs = [program_of(use.code) for use in uses.asked] if uses else grading.bodies(check)
        reached = by_uses if uses or check.states_uses else by_checks
        reached.update(*(grading.watched(program, check).patterns for program in programs))
    patterns = dict.fromkeys(each for macro in grading.own_macros() for each in macro.patterns)
    unreached = [each for each in patterns if each not in (by_uses or by_checks)]
    if unreached:
        yield "\nno use reaches these rules or clauses of the solution:"
    elif patterns:
        yield "\neach rule and clause of the solution is reached"
    for pattern in unreached:
        span = pattern.text.span
        remark = " (but a check with a fixed body does)" if pattern in by_checks else ""
        yield f"  {span.file}:{span.line}: {shortened(span.text, 80)}{remark}"


def _listed(code: str) -> str:
    lines = code.splitlines()
    if lines[MAX_LINES + 1 :]:
        lines[MAX_LINES:] = [f"// and {len(lines) - MAX_LINES} more lines"]
    return "  - " + "\n    ".join(lines)


def _in_short(program: Program) -> str:
    """On one line, unless that would need `«»`."""
    line = write_line(with_words_spaced(Group([Block(program)]))).removeprefix(": ")
    return text_of(program) if "«" in line else shortened(line, 160)
