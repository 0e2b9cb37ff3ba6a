"""For `verify`: what an assignment's generated uses ask, for the instructor to hold to the task."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from textwrap import indent
from typing import NamedTuple

from moe.diagnostics.messages import counted, shortened
from moe.grader.assignment import Assignment
from moe.grader.bundles import Bundle
from moe.grader.grading import Grading
from moe.parse.scope import Scope
from moe.session.clauses import WrittenCheck
from moe.syntax.patterns import Pattern
from moe.syntax.walks import with_words_spaced
from moe.uses.arguments import UNNAMED, called
from moe.uses.code import Program, as_users, program_of, text_of
from moe.uses.expectations import Expectations, Expected, Variety
from moe.uses.sizes import SIZES
from moe.uses.variants import probes_in, renamed, without_probes
from moe.uses.watching import Watched
from shrubbery import Block, Group
from shrubbery.spelling import string_text
from shrubbery.stack import with_deep_stack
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


@with_deep_stack
def review(assignment: Assignment, solution: Bundle) -> list[str]:
    """Lines of text."""
    grading, lines = Grading.of(assignment, solution), list[str]()
    for name, uses in assignment.uses.items():
        check = assignment.checks[name]
        if uses.is_stated:
            lines += ["", *_stated(string_text(name), uses)]
        else:
            lines += ["", *_guessed(string_text(name), uses, check, grading)]
        lines += _left_out(uses)
    return [*lines, *_unreached(assignment, grading)]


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


def _guessed(
    title: str, uses: Expectations, check: WrittenCheck, grading: Grading
) -> Iterator[str]:
    count = counted(len(uses.uses), "use")
    yield f"{title} asks {count}, guessed from its sample. It assumes that:"
    reviewer = _SampleReview(uses, check.compared, grading.scopes[check][0])
    assumptions = reviewer.assumptions(grading.may_rebind_helpers)
    for remedy, alike in groupby(assumptions, lambda assumption: assumption.remedy):
        for claim, example, _ in alike:
            yield f"  - {claim}, as in\n{indent(example, ' ' * 8)}" if example else f"  - {claim}"
        yield f"    To rule that out, {remedy}."
    yield "  An answer in right/ also rules out whatever it does not meet."


class _SampleReview:
    def __init__(self, expectations: Expectations, compared: Sequence[str], env: Scope) -> None:
        self.expectations = expectations
        self.compared = compared
        self.env = env
        self.sample_uses = self._uses_in(program_of(expectations.body))

    def assumptions(self, may_rebind_helpers: bool) -> Iterator[Assumption]:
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
                yield Assumption(claim, self._changed(without_probes(program_of(use.code))))
        for use in [use for use in self.expectations.uses if use.fails][:1]:
            example = self._changed(without_probes(program_of(use.code)))
            yield Assumption("an answer must raise an error where the solution does", example)
        for use in self._of(Variety.VARIABLE)[:1]:
            whose = "uses" if may_rebind_helpers else "binds"
            claim = f"the user's variable may have any name that an answer's template {whose}"
            program = renamed(program_of(use.code), self.expectations.variable, "tmp")
            yield Assumption(claim, _in_short(program), "list the safe names in `never_rebound`")

    def _of(self, variety: Variety) -> list[Expected]:
        return [use for use in self.expectations.uses if use.variety is variety]

    def _expressions(self) -> Iterator[Assumption]:
        seen: set[str] = set()
        for program in (program_of(use.code) for use in self._of(Variety.VALUES)):
            for label in probes_in(program):
                if (part := called(label)) not in seen:
                    seen.add(part)
                    name = "each other argument" if label.startswith(UNNAMED) else part
                    claim, remedy = (
                        f"{name} may be any expression",
                        f"{_STATE}, with `literal` for it",
                    )
                    if "counts" in self.compared:
                        claim += ", and how often it is evaluated is graded"
                        remedy += ", or compare only `[values]`"
                    yield Assumption(claim, self._changed(without_probes(program, [label])), remedy)
        if "order" in self.compared and any(u.evaluated[1:] for u in self.expectations.uses):
            remedy = "write `~like_solution [values, counts]`"
            yield Assumption("the arguments are evaluated in the solution's order", "", remedy)

    def _sizes(self) -> Iterator[Assumption]:
        """The fewest of each part that repeats, and one use that has more."""
        smallest = {use.detail: use for use in reversed(self._of(Variety.SIZE))}
        for detail, use in sorted(smallest.items()):
            example = self._changed(without_probes(program_of(use.code)))
            if detail.startswith("fewer"):
                yield Assumption(f"`{example}` is asked, which has fewer parts than the sample")
            elif detail == min(each for each in smallest if each.startswith("more")):
                yield Assumption(f"a part may be repeated up to {max(SIZES)} times", example)

    def _uses_in(self, program: Program) -> list[Group]:
        return [Group(use) for use in Watched(tuple(map(as_users, program)), self.env).uses]

    def _changed(self, program: Program) -> str:
        """Its macro use that the sample does not have; or all of it, if it changed outside."""
        changed = [use for use in self._uses_in(program) if use not in self.sample_uses]
        is_wrapped = program[0].items[0] != program_of(self.expectations.body)[0].items[0]
        return _in_short(tuple(changed[:1]) if changed and not is_wrapped else program)


def _left_out(expectations: Expectations) -> Iterator[str]:
    by_reason: dict[str, list[str]] = {}
    for reason, code in expectations.left_out:
        by_reason.setdefault(reason, []).append(code)
    for reason, codes in by_reason.items():
        yield f"  not asked, since {reason}: {counted(len(codes), 'use')}, such as"
        yield _listed(codes[0])


def _unreached(assignment: Assignment, grading: Grading) -> Iterator[str]:
    """A student's answer may lack such a rule, or get it wrong, and lose no point."""
    by_uses, by_checks = set[Pattern](), set[Pattern]()
    for name, check in assignment.checks.items():
        uses = assignment.uses.get(name)
        programs = [program_of(use.code) for use in uses.asked] if uses else grading.bodies(check)
        for program in programs:
            watched = Watched(
                tuple(map(as_users, program)), grading.scopes[check][0], grading.budget
            )
            (by_uses if uses or check.states_uses else by_checks).update(watched.patterns)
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
