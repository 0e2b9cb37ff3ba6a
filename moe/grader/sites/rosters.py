"""What each site's module makes of its gradebook: the students, and the columns for scores."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from moe.diagnostics.render import printable
from moe.grader.contents import StudentKey
from moe.grader.sites.sheets import Cell, Row, Sheet


class Column(NamedTuple):
    """One that holds an assignment's grades, whether or not it can be filled."""

    place: int
    title: str  # the heading, without what the site adds to it
    maximum: Cell
    shown_as: str | None = None  # the site's word, if it is not points: "Percentage", say


class Student(NamedTuple):
    row: Row
    label: str
    keys: set[StudentKey]
    is_locked: bool = False  # the site would skip a new grade
    unfinished_status: str = ""  # the site's words, if the work was not finally handed in


class Roster(NamedTuple):
    columns: list[Column]
    students: list[Student]


def columns_like(pattern: re.Pattern[str], sheet: Sheet) -> list[Column]:
    """For a site whose headings hold the `title`, the `maximum`, and what it is shown `as`."""
    return [
        Column(place, parts["title"], heading._replace(text=parts["maximum"] or ""), parts["as"])
        for place, heading in enumerate(sheet.header)
        if (parts := pattern.fullmatch(" ".join(heading.text.split())))
    ]


def common_keys(student_id: str, email: str) -> set[StudentKey]:
    """Those that mean the same on every site of a school."""
    address = email.casefold() if "@" in email else ""
    keys = {StudentKey("student ids", student_id), StudentKey("email addresses", address)}
    return {key for key in keys if key.value}


def name_key(name: str) -> StudentKey:
    """Sites differ in which name they put first."""
    words = re.findall(r"[^\s,.-]+", normalised(name).casefold())
    return StudentKey("names (`First Name` and `Last Name`)", " ".join(sorted(words)))


def normalised(name: str) -> str:
    """A file system may take an accent apart, or leave a name undecoded."""
    return unicodedata.normalize("NFKC", printable(name))
