"""Makes each check of a `test_*.moe` file a pytest test.

pytest loads this wherever Moe is installed, so the language is imported only once it is needed.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from moe.session.steps import Step

Verdict = Callable[[], str]  # why a check fails, or "" if it holds
Found = Iterator[tuple[str, int, Verdict]]  # each check's name, line and verdict


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("moe").addoption(
        "--moe-submission", metavar="FILE", help="run Moe checks against this file's definitions"
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    is_named = parent.session.isinitpath(file_path) and file_path.suffix == ".moe"
    submission = parent.config.getoption("moe_submission")
    is_submission = submission is not None and file_path == Path(submission).resolve()
    is_assignment = submission is not None and file_path.name == "tests.moe"
    if (file_path.match("test_*.moe") or is_named or is_assignment) and not is_submission:
        return MoeFile.from_parent(parent, path=file_path)
    return None


class MoeFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from moe.diagnostics.errors import MoeError
        from moe.grader.assignment import unique

        submission = self.config.getoption("moe_submission")
        if submission is None:
            checks = _own_checks(self.path)
        else:
            checks = _graded_checks(self.path, self.config.invocation_params.dir / submission)
        names: set[str] = set()
        try:
            for title, line, verdict in checks:
                # pytest would take a `::` for the end of the name.
                names.add(name := unique(re.sub("::+", ":", title), names))
                yield MoeCheck.from_parent(self, name=name, line=line, verdict=verdict)
        except MoeError as error:
            raise self.CollectError(str(error)) from None


class MoeCheck(pytest.Item):
    def __init__(self, *, line: int, verdict: Verdict, **options: Any) -> None:
        super().__init__(**options)
        self.line = line
        self.verdict = verdict

    def runtest(self) -> None:
        if failure := self.verdict():
            pytest.fail(failure, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.line - 1, self.name


def _own_checks(path: Path) -> Found:
    """The checks mean what they do under `moe run`. Expressions run only if the file assigns."""
    from moe.diagnostics.errors import MoeError
    from moe.diagnostics.messages import Diagnostic
    from moe.diagnostics.render import render
    from moe.grader.assignment import check_title
    from moe.host.files import load_file
    from moe.host.services import services
    from moe.host.terminal import write_output
    from moe.session.driver import Driver
    from moe.session.session import Options, Session
    from moe.session.steps import Check, Define

    reported: list[Diagnostic] = []
    driver = Driver(Session(services(), Options(), write_output, reported.append))
    steps = driver.expand(load_file(str(path)))
    warnings = reported[:]
    in_order = _assigns(steps)
    pending = [step for step in reversed(steps) if in_order or isinstance(step, Define)]
    failures: dict[Step, list[Diagnostic]] = {}

    def perform(step: Step) -> None:
        reported.clear()
        driver.perform([step])
        failures[step] = reported[:]

    def verdict(check: Check) -> str:
        try:
            while pending and check not in failures:
                perform(pending[-1])
                pending.pop()
            if check not in failures:
                perform(check)
        except MoeError as error:
            failures[check] = [error.diagnostic]
        return "\n".join(map(render, failures[check] and failures[check] + warnings))

    for step in steps:
        if isinstance(step, Check):
            yield check_title(step.written), step.written.site.span.line, partial(verdict, step)


def _assigns(steps: Sequence[Step]) -> bool:
    from moe.core.exp import AssignE
    from moe.core.walks import expressions_in
    from moe.diagnostics.errors import MoeError
    from moe.session.steps import Check

    return any(
        isinstance(inner, AssignE)
        for step in steps
        for exp in ((step.subject, step.expected) if isinstance(step, Check) else (step.exp,))
        if exp is not None and not isinstance(exp, MoeError)
        for inner in expressions_in(exp)
    )


def _graded_checks(path: Path, submission: Path) -> Found:
    from moe.grader.folders import load_assignment
    from moe.grader.submissions import find_submissions
    from moe.grader.workers import grade_all

    assignment = load_assignment(str(path))
    submissions = find_submissions([str(submission)], True, assignment.folder)
    reports = cache(lambda: list(grade_all(assignment, submissions)))

    def verdict(index: int) -> str:
        (report,) = reports()
        result = report.checks[index]
        return "" if result.passed else "\n".join((result.feedback, *report.notes))

    for index, (name, check) in enumerate(assignment.checks.items()):
        yield name, check.site.span.line, partial(verdict, index)
