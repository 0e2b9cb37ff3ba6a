"""Reports for other programs. Each format gives its text piece by piece, to keep memory flat."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable, Iterator
from dataclasses import fields
from decimal import Decimal
from xml.etree import ElementTree

from moe.diagnostics.render import printable
from moe.grader.assignment import Assignment
from moe.grader.reports import CheckResult, Report, points_text

_FIELDS = [*(field.name for field in fields(CheckResult) if field.repr), "score"]


def as_csv(assignment: Assignment, reports: Iterable[Report]) -> Iterator[str]:
    yield _row(["submission", "score", "max_score", *assignment.checks])
    for report in reports:
        scores = [check.score for check in report.checks]
        yield _row([report.submission, report.score, report.max_score, *scores])


def _row(cells: list[str | int | Decimal]) -> str:
    line = io.StringIO()
    texts = [_inert(cell) if isinstance(cell, str) else points_text(cell) for cell in cells]
    csv.writer(line, lineterminator="\n").writerow(texts)
    return line.getvalue()


def _inert(text: str) -> str:
    """A spreadsheet would take a cell that starts with one of these for a formula."""
    text = printable(text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def as_json(assignment: Assignment, reports: Iterable[Report]) -> Iterator[str]:
    yield f'{{"title": {json.dumps(assignment.settings.title)}, "submissions": [\n'
    for index, report in enumerate(reports):
        data = {
            "submission": report.submission,
            "score": report.score,
            "max_score": report.max_score,
            "notes": report.notes,
            "checks": [{name: getattr(check, name) for name in _FIELDS} for check in report.checks],
            "submitters": [vars(submitter) for submitter in report.submitters],
            "concerns": report.concerns,
        }
        yield ("," if index else " ") + json.dumps(data, default=_json_number) + "\n"
    yield "]}\n"


def _json_number(points: Decimal) -> int | float:
    """A float prints as the decimal that it was made from, up to 15 digits."""
    return int(points) if points == int(points) else float(points)


def as_junit(assignment: Assignment, reports: Iterable[Report]) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites>\n'
    for index, report in enumerate(reports):
        suite = _test_suite(report, printable(assignment.settings.title), index)
        ElementTree.indent(suite)
        yield ElementTree.tostring(suite, "unicode") + "\n"
    yield "</testsuites>\n"


def _test_suite(report: Report, title: str, index: int) -> ElementTree.Element:
    """Ant's schema requires a host and times. They are fixed, so that every run reads the same."""
    name, add = printable(report.submission), ElementTree.SubElement
    suite = ElementTree.Element(
        "testsuite",
        name=name,
        tests=str(len(report.checks)),
        failures=str(sum(not check.passed for check in report.checks)),
        errors="0",
        package=title,
        id=str(index),
        hostname="localhost",
        timestamp="1970-01-01T00:00:00",
        time="0",
    )
    add(suite, "properties")
    for check in report.checks:
        case = add(suite, "testcase", classname=name, name=printable(check.name), time="0")
        if not check.passed:
            message = check.feedback.partition("\n")[0]
            add(case, "failure", message=message, type="check").text = check.feedback
    add(suite, "system-out")
    add(suite, "system-err").text = "\n".join(report.notes)
    return suite


def as_gradescope(assignment: Assignment, reports: Iterable[Report]) -> Iterator[str]:
    """The `results.json` for one submission. Gradescope hides each test as it is told to."""
    (report,) = reports
    tests = [
        {
            "name": check.name,
            "score": check.score,
            "max_score": check.points,
            "status": "passed" if check.passed else "failed",
            "visibility": check.visibility,
            "output": check.feedback,
            "output_format": "text",
        }
        for check in report.checks
    ]
    results = {
        "score": report.score,
        "output": "\n\n".join(report.notes),
        "output_format": "text",
        "stdout_visibility": "hidden",
        "tests": tests,
    }
    yield json.dumps(results, indent=2, default=_json_number) + "\n"


FORMATS = {"csv": as_csv, "json": as_json, "junit": as_junit, "gradescope": as_gradescope}
