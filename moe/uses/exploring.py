"""Finds uses of one macro that run, until each of its patterns has been matched by one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from moe.core.exp import OpE
from moe.core.values import IntV
from moe.core.walks import expressions_in
from moe.parse.meanings import Macro
from moe.parse.scope import Scope
from moe.syntax.patterns import Pattern
from moe.uses.calls import with_results_called
from moe.uses.code import Program
from moe.uses.instances import AFTERWARDS, Search
from moe.uses.macro_code import MacroCode, Usage
from moe.uses.samples import Sample
from moe.uses.seeds import seeds_from
from moe.uses.sizes import resized
from moe.uses.variations import Choice, Variations
from shrubbery import Boolean, Integer

MAX_USAGES = 30
MAX_ALIKE = 3  # uses that match just the same patterns
MAX_GIVEN = 40


class Exploration:
    """What has been found stays here, even if `explore` is cut short."""

    def __init__(self, macro: Macro, env: Scope) -> None:
        self.code = MacroCode(macro, env)
        self.env = env
        self.expanded: list[Sample] = []  # each ends in `AFTERWARDS`
        self.seeds: list[Variations] = []  # those that also run
        self.failures: dict[Usage, list[Sample]] = {}  # where no use expanded

    @property
    def reached(self) -> set[Pattern]:
        return {pattern for uses in self.seeds for pattern in uses.sample.patterns}

    def explore(self, given: Sequence[Program] = ()) -> list[Variations]:
        """`given` are uses that somebody wrote."""
        search = Search(self.code, self.env)
        for usage in self.code.usages[:MAX_USAGES]:
            self._fill_in(usage, search)
        self._start_from(given[:MAX_GIVEN])
        return list(self.seeds)

    def vary(self) -> list[Variations]:
        """More seeds, from the one that goes furthest into each set of patterns."""
        chosen: dict[frozenset[Pattern], Variations] = {}
        for uses in sorted(self.seeds, key=lambda uses: len(uses.sample.unevaluated)):
            chosen.setdefault(frozenset(uses.sample.patterns), uses)
        more = [Variations(each) for uses in chosen.values() for each in _other_expansions(uses)]
        self.seeds += more
        return more

    def _fill_in(self, usage: Usage, search: Search) -> None:
        tried, wanted = Counter[frozenset[Pattern]](), {usage.pattern, *self.code.inner} - {None}
        for sample in search.uses_of(usage.parts):
            patterns = frozenset(sample.patterns)
            if not tried or (patterns - self.reached and tried[patterns] < MAX_ALIKE):
                tried[patterns] += 1
                self.expanded.append(sample)
                self.seeds += seeds_from(sample)
            if self.seeds and wanted <= self.reached:
                break
        if not any(usage.pattern is None or usage.pattern in each for each in tried):
            self.failures[usage] = search.failures

    def _start_from(self, programs: Sequence[Program]) -> None:
        tried = Counter[frozenset[Pattern]]()
        for program in programs:
            sample = Sample(program, self.env)
            tried[patterns := frozenset(sample.patterns)] += 1
            if not sample.uses or tried[patterns] > MAX_ALIKE:
                continue
            seeds = with_results_called(sample)
            # It may be a definition, or have the variables of a function that is around it.
            if len(program) == 1 and (whole := Sample((*program, AFTERWARDS), self.env)).trial.exp:
                self.expanded.append(whole)
                seeds = seeds or seeds_from(whole)
            self.seeds += seeds


def _other_expansions(uses: Variations) -> Iterator[Sample]:
    """What a macro writes may depend on how many parts the use has, and on a literal in it."""
    yield from (each.sample for each in resized(uses, (2, 3, 6)))
    data = [each for each in uses.sample.arguments if not each.copies]
    choices: list[Choice] = [
        {each: (Integer(number),)}
        for each in data
        if isinstance(each.terms[0], Integer) and each not in uses.sample.initial_values
        for number in (0, 1, 3)
    ]
    for choice in (*choices, *_compared_booleans(uses)):
        if (sample := Sample(uses.plain(choice), uses.sample.env)).trial.is_accepted:
            yield sample


def _compared_booleans(uses: Variations) -> Iterator[Choice]:
    """Two arguments that are compared with each other may be of any one kind."""
    numbers = {c.exp: each for each in uses.open if uses.kinds[each] is IntV for c in each.copies}
    for exp in expressions_in(uses.sample.trial.exp):
        if isinstance(exp, OpE) and exp.operator.name in ("==", "!="):
            if numbers.keys() >= set(exp.operands):
                yield {numbers[operand]: (Boolean(True),) for operand in exp.operands}
