"""Tries one macro on uses that are made from its patterns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from moe.core.exp import GlobalE
from moe.diagnostics.errors import LimitError, MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, warning
from moe.linter.evaluation import repeats, splits, wrong_orders
from moe.linter.findings import Finding, shown_by
from moe.linter.hygiene import captures
from moe.linter.unreachable import unreachable_rules
from moe.parse.meanings import Macro
from moe.parse.scope import Scope
from moe.session.session import MAX_PARSE_STEPS
from moe.uses.code import Program, size_of
from moe.uses.instances import AFTERWARDS, Search, is_refusal
from moe.uses.macro_code import MacroCode
from moe.uses.samples import Sample
from moe.uses.seeds import seeds_from, with_results_called
from moe.uses.sizes import resized
from moe.uses.trials import Budget, attempt
from moe.uses.variations import Variations
from shrubbery import Integer

MAX_PATTERNS = 30
MAX_WRITTEN_USES = 3
AMPLE = Budget(parse_steps=60_000)  # enough to see a macro expand to itself without end

# Errors in expansion that no other use of the same pattern could have avoided.
_TEMPLATE_FAULTS = (Kind.BAD_TEMPLATE, Kind.BAD_MACRO)


class MacroLint:
    """`written` are the file's own uses of it, for when its patterns give none that runs."""

    def __init__(self, macro: Macro, env: Scope, written: Sequence[Program] = ()) -> None:
        self.name = macro.name.value
        self.macro_code = MacroCode(macro, env)
        self.findings = list(unreachable_rules(macro))
        self.expanded: list[Sample] = []
        self.seeds: list[Variations] = []
        search = Search(self.macro_code, env)
        for parts in self.macro_code.uses[:MAX_PATTERNS]:
            if found := search.use_of(parts):
                self.expanded.append(found)
                self.seeds += seeds_from(found)
            else:
                self.findings += self._why_none_expands(search.failures)
        if not any(uses.open for uses in self.seeds):
            for program in written[:MAX_WRITTEN_USES]:
                self.seeds += with_results_called(Sample(program, env))
        self.seeds += [
            Variations(sample) for uses in self.seeds for sample in _other_expansions(uses)
        ]
        self.findings += behaviour(self.seeds, self.macro_code)

    def unbound(self) -> Iterator[tuple[GlobalE, Program]]:
        """The names that its templates leave free, each with a use that has it."""
        for sample in (*(uses.sample for uses in self.seeds), *self.expanded):
            if not is_refusal(sample):
                *use, last = sample.program
                program = tuple(use) if use and last == AFTERWARDS else sample.program
                yield from ((exp, program) for exp in sample.unbound)

    def _why_none_expands(self, failures: list[Sample]) -> Iterator[Finding]:
        for sample in failures:
            if isinstance(sample.trial.result, LimitError):
                use = sample.program[:1]
                error = attempt(use, sample.env, budget=AMPLE).result
                if isinstance(error, LimitError) and error.kind is not Kind.RUNAWAY:
                    error = attempt(use, sample.env, budget=Budget(MAX_PARSE_STEPS)).result
                if isinstance(error, LimitError):
                    label = Label(self._own_labels(error)[-1].span)
                    is_recursive = error.kind is Kind.RUNAWAY
                    help = error.help if is_recursive else "look for a loop in its own code"
                    diagnostic = warning(
                        Kind.ENDLESS, f"`{self.name}` can never stop", [label], help
                    )
                    yield shown_by(diagnostic, self.name, use, "this is expanded without end")
                return
        errors = [s.trial.result for s in failures if isinstance(s.trial.result, MoeError)]
        if errors and all(error.kind in _TEMPLATE_FAULTS for error in errors):
            diagnostic = errors[0].diagnostic._replace(labels=tuple(self._own_labels(errors[0])))
            yield shown_by(
                diagnostic, self.name, failures[0].program[:1], "this cannot be expanded"
            )

    def _own_labels(self, error: MoeError) -> list[Label]:
        """Those in the macro's file. The use that led to the error is in none."""
        name = self.macro_code.macro.name.span
        own = [label for label in error.labels if label.span and label.span.source is name.source]
        return own or [Label(name)]


def _other_expansions(uses: Variations) -> Iterator[Sample]:
    """What a macro writes may depend on how many parts the use has, and on a literal in it."""
    yield from (each.sample for each in resized(uses, (2, 3, 6)))
    for argument in uses.sample.arguments:
        if isinstance(argument.terms[0], Integer) and not argument.copies:
            for number in (0, 1, 3) if argument not in uses.sample.initial_values else ():
                sample = Sample(uses.plain({argument: (Integer(number),)}), uses.sample.env)
                if sample.trial.is_accepted:
                    yield sample


def behaviour(seeds: Iterable[Variations], macro_code: MacroCode) -> list[Finding]:
    """One finding of each kind for each place, from the smallest sample that shows it."""
    found: dict[object, Finding] = {}
    for uses in sorted(seeds, key=lambda uses: size_of(uses.sample.program)):
        for finding in (
            *captures(uses, macro_code.macro.name.value),
            *splits(uses, macro_code),
            *repeats(uses, macro_code),
            *wrong_orders(uses, macro_code),
        ):
            place = finding.message if finding.code == "captured" else finding.diagnostic.span
            found.setdefault((finding.code, place), finding)
    return list(found.values())
