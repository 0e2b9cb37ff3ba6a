"""Fills one column of a site's gradebook with the scores."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from moe.diagnostics.errors import UnreadableError, UsageError, outcome_of
from moe.diagnostics.messages import Label, OnDiagnostic, counted
from moe.grader.contents import StudentKey, Submission
from moe.grader.reports import Report, points_text
from moe.grader.sites import blackboard, brightspace, canvas, moodle
from moe.grader.sites.rosters import Column, Roster, Student
from moe.grader.sites.sheets import Cell, Sheet, comparable, read_rows
from moe.host.files import as_utf8, decode, load_bytes, warn_if_guessed
from shrubbery import Span
from shrubbery.source import Source

MAX_TITLE_ROWS = 5  # above the headings
_SITES = (canvas.roster, moodle.roster, blackboard.roster, brightspace.roster)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # how Excel's own formats start
_NOT_TO_BE_GRADED = ("ex", "excused", "n/a", "exempt")


class Gradebook:
    """Raises `UsageError` at once for any fault, so that no grading is wasted."""

    def __init__(
        self,
        path: str,
        column_name: str | None,
        submissions: Sequence[Submission],
        warn: OnDiagnostic,
    ) -> None:
        data = load_bytes(path)
        if data.startswith(_WORKBOOKS):
            raise UnreadableError(f"`{path}` is a workbook or a zip", help="save it as CSV UTF-8")
        self.byte_order_mark = "\ufeff" if as_utf8(data).decode()[:1] == "\ufeff" else ""
        warn_if_guessed(data, path, warn)
        self.sheet, roster = _recognise(Source(decode(data, path), path))
        self.students = roster.students
        self.column = _choose(roster.columns, self.sheet, column_name)
        if shown_as := self.column.shown_as:
            problem = f"`{self.column.title}` is shown as `{shown_as}`, but Moe enters only points"
            raise self.column.maximum.error(problem, "show it as points, and export again")
        self.maximum = self.column.maximum.number()
        if not self.maximum:
            help = "give the assignment its points on the site, and export again"
            raise self.column.maximum.error("this column is worth no points", help)
        self.remarks: list[str] = []  # for the instructor
        self.matches = self._match(submissions)

    def filled(self, reports: Iterable[Report]) -> str:
        by_name = {report.submission: report for report in reports}
        texts: dict[Cell, str] = {}
        for student, names in zip(self.students, self.matches, strict=True):
            if len(names) == 1:
                texts |= self._entry(student, scaled(by_name[names[0]], self.maximum))
            else:
                found = f"several submissions: {', '.join(names)}" if names else "no submission"
                self.remarks.append(f"{student.label}: left as it is, with {found}")
        heading = self.sheet.header[self.column.place].text
        count = f"{len(texts)} of {counted(len(self.students), 'student')}"
        self.remarks.insert(0, f"the column `{heading}` is filled for {count}")
        return self.byte_order_mark + self.sheet.with_cells(texts)

    def individual_submissions(self) -> set[str]:
        """The names of those that are surely one student's. A sheet that has groups has none."""
        if any(key.is_of_group for student in self.students for key in student.keys):
            return set()
        return {names[0] for names in self.matches if len(names) == 1}

    def _entry(self, student: Student, score: int | Decimal) -> dict[Cell, str]:
        """The student's cell with its new text, unless it has to stay as it is."""
        cell, text = student.row.cells[self.column.place], self._score_text(score)
        if student.is_locked or comparable(cell.text) in _NOT_TO_BE_GRADED:
            why = "it is, since the site has locked it" if student.is_locked else f"`{cell.text}`"
            self.remarks.append(f"{student.label}: left as {why}; the score would be {text}")
            return {}
        if cell.text not in ("", text) and outcome_of(cell.number) != score:
            self.remarks.append(f"{student.label}: {text} replaces {cell.text}")
        if status := student.unfinished_status:
            self.remarks.append(f"{student.label}: {text} is for work whose status is `{status}`")
        return {cell: text}

    def _match(self, submissions: Sequence[Submission]) -> list[list[str]]:
        """For each student, the names of the submissions that are surely theirs."""
        holders: defaultdict[StudentKey, set[int]] = defaultdict(set)
        for index, student in enumerate(self.students):
            for key in student.keys:
                holders[key].add(index)
        matches: list[list[str]] = [[] for _ in self.students]
        for submission in submissions:
            for number, keys in enumerate(submission.owners or [set()]):
                fitting = {index for key in keys for index in holders[key]}
                is_group = any(key.is_of_group and holders[key] for key in keys)
                if len(fitting) == 1 or is_group:
                    for index in fitting:
                        matches[index].append(submission.name)
                    continue
                who = f" ({submission.submitters[number].name})" if submission.submitters else ""
                why = self._why_unmatched(keys, fitting)
                self.remarks.append(f"{submission.name}{who}: not entered, as {why}")
        return matches

    def _why_unmatched(self, keys: set[StudentKey], fitting: set[int]) -> str:
        if labels := [self.students[index].label for index in sorted(fitting)]:
            return f"it fits several students: {'; '.join(labels)}"
        kinds = {key.kind for key in keys}
        if not kinds or any(key.kind in kinds for each in self.students for key in each.keys):
            return "it fits no student"
        return f"the gradebook has no {' or '.join(sorted(kinds))} to match it with"

    def _score_text(self, score: int | Decimal) -> str:
        """With the decimal mark of the maximum, or else the one that goes with the delimiter."""
        marks = [char for char in self.column.maximum.text if char in ".,"]
        usual = "," if self.sheet.delimiter == ";" else "."
        return points_text(score).replace(".", marks[-1] if marks else usual)


def scaled(report: Report, maximum: Decimal) -> int | Decimal:
    """Rounded half up to two decimals, if it has to be scaled at all."""
    if report.max_score == maximum:
        return report.score
    exact = Fraction(report.score) * Fraction(maximum) / Fraction(report.max_score)
    return min(Decimal(math.floor(100 * exact + Fraction(1, 2))).scaleb(-2), maximum)


def _recognise(source: Source) -> tuple[Sheet, Roster]:
    """The delimiter is the one that makes some row the headings of some site."""
    for delimiter in ",;\t":
        rows = list(read_rows(source, delimiter))
        for place, header in enumerate(rows[: MAX_TITLE_ROWS + 1]):
            sheet = Sheet(header, rows[place + 1 :], delimiter)
            for read_roster in _SITES:
                if roster := read_roster(sheet):
                    sheet.check_shape()
                    return sheet, roster
    raise UsageError(
        "this is not a gradebook of Canvas, Moodle, Blackboard or Brightspace",
        [Label(Span(source, 0, 0))],
        "give the site's own export, in English, with a column of points for the assignment",
    )


def _choose(columns: list[Column], sheet: Sheet, name: str | None) -> Column:
    """A column that cannot be filled counts too, since it may be the one that is meant."""
    headings = {column: sheet.header[column.place].text for column in columns}
    fitting = [
        column
        for column, heading in headings.items()
        if name is None or comparable(name) in (comparable(column.title), comparable(heading))
    ]
    if len(fitting) == 1:
        return fitting[0]
    named = f" named `{name}`" if name else ""
    problem = f"there {'are several columns' if fitting else 'is no column'} of points{named}"
    choices = [headings[each] if name and fitting else each.title for each in fitting or columns]
    help = "choose with `--column`: " + ", ".join(f"`{choice}`" for choice in choices)
    raise sheet.header[0].error(problem, help if choices else "")
