"""The last safeguard: a generated use that most of a good class fails may be outside the task."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from moe.diagnostics.messages import counted
from moe.grader.reports import Report
from shrubbery.spelling import string_text

FEWEST = 3  # a few students may well share a real mistake

ADVICE = "If not, put one of their answers in right/, or state other uses, and grade again."


class Doubt(NamedTuple):
    question: str
    example: str


class Doubts:
    """Takes the reports one at a time, and keeps only counts."""

    def __init__(self) -> None:
        self.otherwise_right = 0
        self.failures: defaultdict[tuple[str, str], Counter[tuple[str, str]]] = defaultdict(Counter)

    def add(self, report: Report) -> None:
        failed = [check for check in report.checks if not check.passed]
        if all(check.kind_of_use for check in failed):
            self.otherwise_right += 1
            for check in failed:
                kind = check.name, check.kind_of_use
                self.failures[kind][check.example, check.fault] += 1

    def found(self) -> list[Doubt]:
        doubts = []
        for (name, _), examples in self.failures.items():
            failing = examples.total()
            if failing >= FEWEST and 2 * failing > self.otherwise_right:
                ((example, fault), _), *_ = examples.most_common()
                students = f"{failing} of the {counted(self.otherwise_right, 'student')}"
                question = (
                    f"{students} who pass the other checks fail {string_text(name)} on one kind "
                    f"of use: {fault}. Does the task allow this use?"
                )
                doubts.append(Doubt(question, example))
        return doubts
