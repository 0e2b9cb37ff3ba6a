"""Reports as text: for one student, and as a table for the class."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from textwrap import indent

from moe.diagnostics.messages import counted, shortened
from moe.diagnostics.render import display_width, paint, printable
from moe.grader.assignment import Assignment
from moe.grader.messages import Message
from moe.grader.overview import Overview
from moe.grader.reports import CheckResult, Report, out_of, points_text

# To Windows these are devices, in any folder and with any extension.
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\.|$)")

_PARTIAL = "This total counts only the checks that are visible here. Your grade counts others too."


def feedback(assignment: Assignment, report: Report, colour: bool = False) -> str:
    title = ": ".join(filter(None, (assignment.settings.title, report.submission)))
    blocks = [paint(printable(title), "message", colour), *report.notes]
    lines = []
    for check, messages in without_repeats(report):
        lines += [verdict_line(check, colour), *(indent(each, " " * 6) for each in messages)]
    blocks += ["\n".join(lines), score_line(report)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def verdict_line(check: CheckResult, colour: bool) -> str:
    verdict = paint("pass", "help", colour) if check.passed else paint("FAIL", "error", colour)
    secrecy = "" if check.visibility == "visible" else f", {check.visibility}"
    return f"{verdict}  {printable(check.name)} ({out_of(check.score, check.points)}{secrecy})"


def score_line(report: Report) -> str:
    return f"Score: {out_of(report.score, report.max_score)}"


def without_repeats(report: Report) -> Iterator[tuple[CheckResult, list[Message]]]:
    """One fault often fails every check. It is told in full once, and then by its headline."""
    shown: set[str] = {*report.notes, *(note.headline for note in report.notes)}
    for check in report.checks:
        kept = []
        for message in check.messages:
            is_warning = message.role == "warning"
            gist = message.help if is_warning else message.headline
            is_explained = message.help and gist in shown
            if message.role in ("hint", "output") or not (message in shown or is_explained):
                kept.append(message)
            elif not is_warning:
                kept.append(message.headline)
            shown |= {message, message.headline, message.help}
        yield check, kept


def visible_part(report: Report, is_published: bool = False) -> Report:
    """What the student may see. Even the total would tell of the other checks."""
    shown = ("visible", "after_due_date", "after_published") if is_published else ("visible",)
    checks = tuple(check for check in report.checks if check.visibility in shown)
    return Report(report.submission, checks, report.notes)


def feedback_file(assignment: Assignment, report: Report, is_published: bool) -> str:
    shown = visible_part(report, is_published)
    is_partial = len(shown.checks) < len(report.checks)
    return feedback(assignment, shown) + (f"{_PARTIAL}\n" if is_partial else "")


def file_name(submission: str, taken: set[str]) -> str:
    """A name that is safe on every system, and that no other student's file has."""
    stem = re.sub(r"[^\w ()+=,.@-]", "_", submission)[:60].strip(". ") or "_"
    if _DEVICE.match(stem):
        stem = f"_{stem}"
    while (key := unicodedata.normalize("NFD", stem).casefold()) in taken:  # as macOS compares them
        stem += "_"
    taken.add(key)
    return f"{stem}.txt"


def class_table(
    reports: Iterable[Report], names: Sequence[str], overview: Overview, colour: bool
) -> Iterator[str]:
    """Lines, each as soon as it is known. The overview is taking the same reports."""
    width = min(max(display_width(printable(name)) for name in (*names, "submission")), 40)
    yield f"{_padded('submission', width)}    score  checks\n"
    for report in reports:
        marks = "".join(_mark(check, colour) for check in report.checks)
        errors = [note for note in report.notes if note.role == "error"]
        note = shortened(errors[0].headline.removeprefix("error: ")) if errors else ""
        score = out_of(report.score, report.max_score)
        yield f"{_padded(report.submission, width)}  {score:>7}  {marks}  {note}".rstrip() + "\n"
    yield "\npass rate  check\n"
    for name, rate in overview.pass_rates().items():
        yield f"{rate:>9.0%}  {printable(name)}\n"
    mean = f"{overview.mean():.1f}/{points_text(overview.max_score)}"
    yield f"\n{counted(len(names), 'submission')}, with a mean score of {mean}\n"


def _mark(check: CheckResult, colour: bool) -> str:
    return paint(".", "help", colour) if check.passed else paint("F", "error", colour)


def _padded(text: str, width: int) -> str:
    return printable(text) + " " * (width - display_width(printable(text)))
