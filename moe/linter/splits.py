"""`split`: an operator of the template takes only part of an argument."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise, product

from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, warning
from moe.linter.findings import Finding, shown_by
from moe.parse.meanings import Macro
from moe.parse.phrases import Terms
from moe.syntax.walks import each_of
from moe.uses.arguments import Argument
from moe.uses.causes import split_cause
from moe.uses.code import Program, parenthesised
from moe.uses.contrasts import Contrast, contrast
from moe.uses.variations import CHOICES, Choice, Variations, shrunk_choice
from shrubbery import Group, Operator, Span

MAX_CHOICES = 10
MAX_LOOKS = 3  # at one operator of a template, which may split an argument and do no harm


class Splits:
    """The parser's warning shows that operators regroup, and a run shows that it matters."""

    def __init__(self, macro: Macro) -> None:
        self.macro = macro.name.value
        self.looks = Counter[Span | None]()

    def of(self, uses: Variations, arguments: Sequence[Argument]) -> Iterator[Finding]:
        for argument in arguments:
            for said, ways in _warnings(uses, argument):
                operator = said.labels[1].span
                self.looks[operator] += 1
                if self.looks[operator] <= MAX_LOOKS and (found := _example(uses, argument, ways)):
                    self.looks[operator] = MAX_LOOKS
                    message = f"splits `{argument.escape}` if it has an operator of its own"
                    said = warning(Kind.SPLIT, f"`{self.macro}` {message}", *split_cause(said))
                    yield shown_by(said, self.macro, found.program, f"this {found.remark()}")
                    break


def _warnings(uses: Variations, argument: Argument) -> list[tuple[Diagnostic, list[Terms]]]:
    """For each operator that splits it, a warning, and expressions that it would split."""
    alike: dict[tuple[str, ...], list[Terms]] = {}
    for loose in uses.loosened(argument):
        operators = tuple(term.value for term in loose if isinstance(term, Operator))
        alike.setdefault(operators, []).append(loose)
    found: dict[Span | None, tuple[Diagnostic, list[Terms]]] = {}
    for ways in alike.values():
        if said := _warning(uses, argument, ways[0]):
            found.setdefault(said.labels[1].span, (said, []))[1].extend(ways)
    return list(found.values())


def _warning(uses: Variations, argument: Argument, loose: Terms) -> Diagnostic | None:
    for each in uses.sample.attempt(uses.plain({argument: loose})).warnings:
        if each.kind is Kind.SPLIT and each.span and each.span.source is loose[0].span.source:
            operator = each.labels[1].span
            # A template that puts the use's own operator back regroups nothing.
            return None if operator and operator.text in _operators_beside(argument) else each
    return None


def _operators_beside(argument: Argument) -> set[str]:
    pairs = [pair for group in each_of(Group, argument.use) for pair in pairwise(group.items)]
    beside = [left for left, right in pairs if right is argument.terms[0]]
    beside += [right for left, right in pairs if left is argument.terms[-1]]
    return {term.value for term in beside if isinstance(term, Operator)}


def _example(uses: Variations, argument: Argument, ways: list[Terms]) -> Contrast | None:
    """A wrong value makes a better example than an error."""
    with_error = None
    choices = [choice for choice, _ in uses.paths(CHOICES, to_errors=True)]
    choices += [choice for choice in uses.reaching(argument, CHOICES) if choice not in choices]
    for loose, choice in product(ways, choices[:MAX_CHOICES]):
        traced = partial(_difference, uses, argument, loose, True)
        if (found := traced(choice)) and (found.wrong.has_value or not with_error):
            plain = partial(_difference, uses, argument, loose, False)
            found = _smallest(plain, choice) or _smallest(traced, choice) or found
            if found.wrong.has_value:
                return found
            with_error = found
    return with_error


def _smallest(differs: Callable[[Choice], Contrast | None], choice: Choice) -> Contrast | None:
    def is_alike(fewer: Choice) -> bool:
        return (other := differs(fewer)) is not None and other.wrong.has_value == has_value

    if (found := differs(choice)) is None:
        return None
    has_value = found.wrong.has_value
    return differs(shrunk_choice(choice, is_alike))


def _difference(
    uses: Variations, argument: Argument, loose: Terms, prints: bool, choice: Choice
) -> Contrast | None:
    def program(terms: Terms) -> Program:
        others = [each for each in uses.open if prints and each is not argument]
        return uses.plain({**choice, argument: terms}, uses.tracers(others))

    return contrast(program(parenthesised(loose)), program(loose), uses.sample.env)
