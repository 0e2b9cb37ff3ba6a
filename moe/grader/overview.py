"""The class at a glance, as data."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from moe.diagnostics.errors import MoeError, outcome_of
from moe.grader.assignment import Assignment
from moe.grader.contents import Submission
from moe.grader.reports import CheckResult, Report, points_text
from moe.host.files import as_utf8

BINS = 10
MAX_CODE = 4_000  # characters of one submission


@dataclass
class Failing:
    """The students who have one fault."""

    fault: str
    smallest: CheckResult
    by_code: dict[str, list[str]] = field(default_factory=dict)  # who handed in each text

    @property
    def size(self) -> int:
        return sum(map(len, self.by_code.values()))


class Overview:
    def __init__(self, assignment: Assignment, graded: Iterable[tuple[Submission, Report]]) -> None:
        self.title = assignment.settings.title
        self.reports: list[Report] = []
        self.passes = Counter(dict.fromkeys(assignment.checks, 0))
        groups: dict[str, Failing] = {}
        for submission, report in graded:
            self.reports.append(report)
            self.passes.update(check.name for check in report.checks if check.passed)
            failed = [check for check in report.checks if not check.passed]
            # A generated use shows a fault better than the text of a check does.
            failed = _telling(sorted(failed, key=lambda check: check.name not in assignment.uses))
            code = _code_of(submission, assignment) if failed else ""
            for check in failed:
                group = groups.setdefault(check.fault, Failing(check.fault, check))
                group.by_code.setdefault(code, []).append(report.submission)
                group.smallest = min(group.smallest, check, key=lambda each: len(each.example))
        self.groups = sorted(groups.values(), key=lambda group: -group.size)

    def spread(self) -> list[tuple[str, int]]:
        """How many got each score; or if there are many scores, each tenth of the maximum."""
        scores = Counter(report.score for report in self.reports)
        most = self.reports[0].max_score
        if len(scores) <= BINS + 1:
            return [(points_text(score), scores[score]) for score in sorted(scores, reverse=True)]
        tenths = Counter(int(report.score * BINS // most) for report in self.reports)
        names = {n: f"{10 * n}% to {10 * n + 9}%" for n in range(BINS)} | {BINS: "100%"}
        return [(names[n], tenths[n]) for n in reversed(names)]


def _telling(failed: list[CheckResult]) -> list[CheckResult]:
    """One check for each fault that has a known kind; failing that, just the first check."""
    known = [check for check in failed if check.is_known_fault]
    return list({check.fault: check for check in reversed(known or failed[:1])}.values())


def _code_of(submission: Submission, assignment: Assignment) -> str:
    files = outcome_of(submission.files)
    if isinstance(files, MoeError):
        return ""
    own = {
        name: data for name, data in files.items() if data != assignment.files.get(name)
    } or files
    texts = [
        (f"// {name}\n" if len(own) > 1 else "") + as_utf8(data).decode().strip("\ufeff\r\n")
        for name, data in own.items()
    ]
    code = "\n\n".join(texts)
    return code if len(code) <= MAX_CODE else code[:MAX_CODE] + "\n..."
