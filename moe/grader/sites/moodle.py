"""Moodle: `<Name>_<id>_assignsubmission_file/`, and the grading worksheet."""

from __future__ import annotations

import re
from collections.abc import Sequence

from moe.grader.archives import Entry
from moe.grader.contents import StudentKey, Submission
from moe.grader.sites.rosters import Column, Roster, Student, common_keys, name_key, normalised
from moe.grader.sites.sheets import Row, Sheet, comparable

# The default group has no id.
_NAME = re.compile(r"(?P<name>(?P<who>.+?)(?:_(?P<id>\d+))?)_assignsubmission_[a-z]+_?(?P<file>.*)")


def parse_name(entry: Entry) -> re.Match[str] | None:
    return _NAME.fullmatch(entry.name)


def submissions(named: dict[Entry, re.Match[str]], export: Sequence[Entry]) -> list[Submission]:
    found: dict[str, Submission] = {}
    for entry, parts in named.items():
        submission = found.setdefault(parts["name"], Submission(parts["name"]))
        submission.entries.append((parts["file"], entry))
        submission.owners = [{_group(parts["who"]), _participant(parts["id"] or "", parts["who"])}]
        if parts["id"]:
            folder = f"{_as_in_file_names(parts['who'])}_{parts['id']}_assignsubmission_file_"
            submission.moodle_folder = folder
    return list(found.values())


def _participant(id: str, name: str) -> StudentKey:
    """The id alone will not do: a group's folder has the group's, which may be a student's too."""
    return StudentKey("Moodle participants", f"{id} {name_key(_as_in_file_names(name)).value}")


def _group(name: str) -> StudentKey:
    return StudentKey("Moodle groups", _as_in_file_names(name), is_of_group=True)


def _as_in_file_names(name: str) -> str:
    return " ".join(re.sub(r"""[&<>"`|':\\/]""", "", normalised(name).replace("_", " ")).split())


def roster(sheet: Sheet) -> Roster | None:
    if not (sheet.has("Identifier") and sheet.has("Grade")):
        return None
    rows = [row for row in sheet.rows if row["Identifier"][-1:].isdigit()]
    if not (sheet.has("Maximum grade") and rows):
        help = "it needs a student, and an assignment that is graded in points"
        raise sheet.header[0].error("this worksheet gives no `Maximum grade`", help)
    maximum, *others = (row.cells[sheet.index("Maximum grade")] for row in rows)
    for other in others:
        if other.number() != maximum.number():
            raise other.error(f"this maximum differs from the first row's, {maximum.text}")
    return Roster([Column(sheet.index("Grade"), "Grade", maximum)], list(map(_student, rows)))


def _student(row: Row) -> Student:
    anonymous_name = row["Identifier"].rstrip("0123456789")
    id = row["Identifier"].removeprefix(anonymous_name)
    keys = common_keys(row["ID number"], row["Email address"])
    for name in (row["Full name"], anonymous_name):
        # Older versions give each member a folder, with the group's name in front.
        keys |= {_participant(id, name), _participant(id, f"{row['Group']}-{name}")}
    if row["Group"]:
        keys.add(_group(row["Group"]))
    label = f"{row['Full name']} ({row['Identifier']})".strip()
    is_locked = comparable(row["Grade can be changed"]) == "no"
    is_unfinished = comparable(row["Status"]).startswith(("draft", "reopened"))
    return Student(row, label, keys, is_locked, row["Status"] if is_unfinished else "")
