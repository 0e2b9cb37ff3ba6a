"""Fills one column of a site's gradebook with the scores."""

from __future__ import annotations

import codecs
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import islice

from moe.diagnostics.errors import UnreadableError, UsageError
from moe.diagnostics.messages import Label
from moe.grader.contents import Key, Submission
from moe.grader.reports import Report, points_text
from moe.grader.sites import blackboard, brightspace, canvas, moodle
from moe.grader.sites.rosters import Column, Roster
from moe.grader.sites.sheets import Cell, Sheet, comparable, read_rows
from moe.host.files import decode, load_bytes
from shrubbery import Span
from shrubbery.source import Source

MAX_TITLE_ROWS = 5  # above the headings
_SITES = (canvas.roster, moodle.roster, blackboard.roster, brightspace.roster)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # how Excel's own formats start
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_NOT_TO_BE_GRADED = ("ex", "n/a", "exempt")


class Gradebook:
    """Raises `UsageError` at once for any fault, so that no grading is wasted."""

    def __init__(self, path: str, column_name: str | None) -> None:
        data = load_bytes(path)
        if data.startswith(_WORKBOOKS):
            raise UnreadableError(f"`{path}` is a workbook", help="save it as CSV UTF-8")
        text = decode(data, path)
        self.byte_order_mark = "\ufeff" if data.startswith(_BYTE_ORDER_MARKS) else ""
        self.sheet, roster = _recognise(Source(text, path))
        self.students = roster.students
        self.column = _choose(roster.columns, self.sheet, column_name)
        self.maximum = self.column.maximum.number()
        if not self.maximum:
            help = "give the assignment its points on the site, and export again"
            raise self.column.maximum.error("this column is worth no points", help)
        self.remarks: list[str] = []  # for the instructor
        if not (self.byte_order_mark or data.startswith(text.encode())):
            self.remarks.append(f"`{path}` is not UTF-8, and the result is: check accented names")

    def filled(self, submissions: Sequence[Submission], reports: Iterable[Report]) -> str:
        by_name = {report.submission: report for report in reports}
        texts: dict[Cell, str] = {}
        for student, names in zip(self.students, self._matches(submissions), strict=True):
            cell = student.row.cells[self.column.place]
            if len(names) != 1:
                found = f"several submissions: {', '.join(names)}" if names else "no submission"
                self.remarks.append(f"{student.label}: left as it is, with {found}")
            elif comparable(cell.text) in _NOT_TO_BE_GRADED:
                self.remarks.append(f"{student.label}: left as `{cell.text}`")
            else:
                texts[cell] = self._score_text(scaled(by_name[names[0]], self.maximum))
                if cell.text[:1].isdigit() and _bare(cell.text) != _bare(texts[cell]):
                    self.remarks.append(f"{student.label}: {texts[cell]} replaces {cell.text}")
        return self.byte_order_mark + self.sheet.with_cells(texts)

    def _matches(self, submissions: Sequence[Submission]) -> list[list[str]]:
        """For each student, the names of the submissions that are surely theirs."""
        holders: defaultdict[Key, set[int]] = defaultdict(set)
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
                else:
                    labels = "; ".join(self.students[index].label for index in sorted(fitting))
                    why = f"it fits several students: {labels}" if fitting else "it fits no student"
                    who = (
                        f" ({submission.submitters[number].name})" if submission.submitters else ""
                    )
                    self.remarks.append(f"{submission.name}{who}: not entered, as {why}")
        return matches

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


def _bare(number: str) -> str:
    whole, _, decimals = number.replace(",", ".").partition(".")
    return f"{whole}.{decimals.rstrip('0')}"


def _recognise(source: Source) -> tuple[Sheet, Roster]:
    """The delimiter is the one that makes some row the headings of some site."""
    for delimiter in ",;\t":
        rows = list(read_rows(source, delimiter))
        for place, header in enumerate(islice(rows, MAX_TITLE_ROWS + 1)):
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
