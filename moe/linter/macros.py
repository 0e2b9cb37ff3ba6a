"""Tries one macro on uses, and says what goes wrong."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from moe.core.exp import GlobalE
from moe.linter.effort import EXTRA_EFFORT, Effort, OutOfEffortError
from moe.linter.failures import why_none_expands
from moe.linter.findings import Finding
from moe.linter.hygiene import captures
from moe.linter.order import wrong_orders
from moe.linter.repeats import repeats
from moe.linter.shadowed import shadowed_in_expansion
from moe.linter.splits import Splits
from moe.linter.uncalled import uncalled
from moe.linter.unreachable import unreachable_rules
from moe.parse.meanings import Macro
from moe.parse.scope import Scope
from moe.uses.code import Program, size_of
from moe.uses.exploring import Exploration
from moe.uses.instances import is_refusal, without_afterwards
from moe.uses.variations import Variations
from moe.uses.watching import run_of


class MacroLint:
    """`given` are the file's own uses of it."""

    def __init__(self, macro: Macro, env: Scope, given: Sequence[Program] = ()) -> None:
        self.macro = macro
        self.name = macro.name.value
        self.effort = Effort(env)
        self.found = Exploration(macro, self.effort.env)
        self.is_finished = False
        first: dict[object, Finding] = {}  # of each kind, for each place
        with suppress(OutOfEffortError):
            for finding in self._findings(given):
                place = finding.message if finding.code == "captured" else finding.diagnostic.span
                first.setdefault((finding.code, place), finding)
        self.findings = [*unreachable_rules(macro), *first.values()]

    def _findings(self, given: Sequence[Program]) -> Iterator[Finding]:
        seeds, splits = self.found.explore(given), Splits(self.macro)
        for failures in self.found.failures.values():
            yield from (found := list(why_none_expands(self.macro, failures)))
            if any(each.code == "endless" for each in found):
                break  # it takes long to show, and its other rules most likely share the cause
        for sample in self.found.expanded:
            yield from shadowed_in_expansion(sample, self.name)
        yield from self._behaviour(seeds, splits)
        self.is_finished, self.effort.left = True, EXTRA_EFFORT
        yield from self._behaviour(self.found.vary(), splits)

    def _behaviour(self, seeds: list[Variations], splits: Splits) -> Iterator[Finding]:
        """The smallest sample that shows a bug makes its best example."""
        names = self._names()
        for uses in sorted(seeds, key=lambda uses: size_of(uses.sample.program)):
            assert uses.sample.trial.exp is not None
            yield from uncalled(uses.sample.trial.exp, self.macro.name.span.source, {})
            yield from captures(uses, self.name)
            arguments = [each for each in uses.open_in(self.name) if each.escape not in names]
            yield from repeats(uses, arguments, self.macro)
            yield from wrong_orders(uses, arguments, self.macro)
            yield from splits.of(uses, arguments)

    def _names(self) -> set[str]:
        """The escapes that must match a name, since some rule assigns it."""
        samples = [uses.sample for uses in self.found.seeds]
        runs = [(each, run_of([name])) for each in samples for name in each.assigned_names]
        return {f"%{each.variables[run].value}" for each, run in runs if run in each.variables}

    def unbound(self) -> Iterator[tuple[GlobalE, Program]]:
        """The names that its templates leave free, each with a use that has it."""
        for sample in (*(uses.sample for uses in self.found.seeds), *self.found.expanded):
            if not is_refusal(sample):
                yield from ((exp, without_afterwards(sample.program)) for exp in sample.unbound)
