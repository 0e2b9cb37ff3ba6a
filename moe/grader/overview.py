"""The class at a glance, as data."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from moe.diagnostics.messages import counted
from moe.grader.assignment import Assignment
from moe.grader.reports import CheckResult, Report, out_of
from shrubbery.spelling import string_text

FEWEST = 3  # a few students may well share a real mistake

ADVICE = (
    "If not, state the uses that it allows, with `~uses`, and grade again. "
    "An answer in right/ rules out only the uses that it fails itself."
)


class Doubt(NamedTuple):
    question: str
    example: str


@dataclass
class Failing:
    """The students who have one fault."""

    smallest: CheckResult
    names: list[str]


class Overview:
    """Takes the reports one at a time, and keeps little of each, so that memory stays flat."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        self.max_score = sum(check.points for check in assignment.checks.values())
        self.scores: list[int | Decimal] = []
        self.passes: Counter[str] = Counter()
        self.concerns: list[str] = []  # the rows that need a look
        self.faults: dict[str, Failing] = {}
        self.otherwise_right = 0  # the students who fail nothing but generated uses
        # By check and kind of use, how many of those have each example and fault.
        self.failed_uses = defaultdict[tuple[str, str], Counter[tuple[str, str]]](Counter)

    def taking(self, reports: Iterable[Report]) -> Iterator[Report]:
        """The same reports, each once it has been counted."""
        for report in reports:
            self.scores.append(report.score)
            self.passes.update(check.name for check in report.checks if check.passed)
            who = [submitter.name for submitter in report.submitters if submitter.name]
            about = ", ".join([*who, out_of(report.score, report.max_score)])
            self.concerns += [f"{report.submission} ({about}): {each}" for each in report.concerns]
            self._count_failures(report)
            yield report

    def _count_failures(self, report: Report) -> None:
        failed = [check for check in report.checks if not check.passed]
        if all(check.kind_of_use for check in failed):
            self.otherwise_right += 1
            for check in failed:
                self.failed_uses[check.name, check.kind_of_use][check.example, check.fault] += 1
        # A generated use shows a fault better than the text of a check does.
        failed.sort(key=lambda check: check.name not in self.assignment.uses)
        # One check for each fault that has a known kind; failing that, just the first check.
        telling = [check for check in failed if check.is_known_fault] or failed[:1]
        for fault, check in {each.fault: each for each in reversed(telling)}.items():
            group = self.faults.setdefault(fault, Failing(check, []))
            group.names.append(report.submission)
            group.smallest = min(group.smallest, check, key=lambda each: len(each.example))

    def mean(self) -> float:
        return float(sum(self.scores)) / len(self.scores)

    def pass_rates(self) -> dict[str, float]:
        return {name: self.passes[name] / len(self.scores) for name in self.assignment.checks}

    def doubts(self) -> Iterator[Doubt]:
        """A generated use that most of a good class fails may be outside the task."""
        for (name, _), examples in self.failed_uses.items():
            failing = examples.total()
            if failing >= FEWEST and 2 * failing > self.otherwise_right:
                ((example, fault), _), *_ = examples.most_common()
                students = f"{failing} of the {counted(self.otherwise_right, 'student')}"
                question = (
                    f"{students} who pass the other checks fail {string_text(name)} on one kind "
                    f"of use: {fault}. Does the task allow this use?"
                )
                yield Doubt(question, example)
