"""Brightspace: `<user>-<assignment> - <Name> - <time>/`, and the export of grades."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from moe.grader.archives import Entry
from moe.grader.contents import Submission
from moe.grader.sites.attempts import latest
from moe.grader.sites.rosters import Roster, Student, columns_like, common_keys, name_key
from moe.grader.sites.sheets import Sheet

_NAME = re.compile(
    r"(?P<student>(?P<id>\d+)-\d+ - (?P<who>.+?)) ?- "
    r"(?P<time>(?:(?! - ).)*\b20\d\d\b(?:(?! - ).)*\d\d(?:(?! - ).)*)(?: - (?P<file>.+))?"
)
_TIME = re.compile(
    r"(?i)(?P<date>.+?),? (?P<year>\d{4}),? "
    r"(?P<hour>\d\d?)[_:.]?(?P<minute>\d\d)\s*(?:(?P<half>[ap])\.?m\.?)?"
)
_MONTHS = "january february march april may june july august september october november december"
_COLUMN = re.compile(
    r"(?i)(?!(?:Calculated|Adjusted) Final Grade|.* Subtotal Scheme)(?P<title>.*?) "
    r"(?:Points Grade|(?P<as>(?:Weighted|Text) Grade|(?:Scheme|Grade) Symbol))"
    r"(?: <(?:\w+ MaxPoints:(?P<maximum>[\d.,]+))?.*)?"
)


def parse_name(entry: Entry) -> re.Match[str] | None:
    parts = _NAME.fullmatch(entry.name)
    return parts if parts and (entry.is_folder or parts["file"]) else None


def submissions(named: dict[Entry, re.Match[str]], export: Sequence[Entry]) -> list[Submission]:
    attempts: defaultdict[str, dict[str, Submission]] = defaultdict(dict)
    for entry, parts in named.items():
        attempt = attempts[parts["student"]].setdefault(parts["time"], _empty_attempt(parts))
        attempt.entries.append((parts["file"] or "", entry))
    return list(map(_latest, attempts.values()))


def _empty_attempt(parts: re.Match[str]) -> Submission:
    """The user's number is in no gradebook, but some schools put their own id beside the name."""
    ids = re.findall(r"\b[A-Za-z]*\d{5,}\b", parts["who"])
    keys = common_keys(ids[0], "") if len(ids) == 1 else {name_key(parts["who"])}
    return Submission(f"{parts['who']}_{parts['id']}", owners=[keys])


def _latest(attempts: dict[str, Submission]) -> Submission:
    times = sorted(attempts, key=_time_order)
    chosen = latest([attempts[time] for time in times])
    if len(times) > 1 and not all(map(_time_order, times)):
        time = next(time for time in times if attempts[time] is chosen)
        chosen.concerns.append(f"the order of its attempts is not sure; that of `{time}` counts")
    return chosen


def _time_order(time: str) -> tuple[int, ...]:
    """`Oct 9, 2026 105 PM` and `9 October 2026 1305` sort alike. Other languages give ()."""
    parts = _TIME.fullmatch(time)
    words = sorted(re.findall(r"\w+", parts["date"].lower())) if parts else []
    if not parts or len(words) != 2 or not words[0].isdecimal():
        return ()
    day, month = words
    months = [number for number, name in enumerate(_MONTHS.split()) if name.startswith(month)]
    if len(months) != 1:
        return ()
    hour = int(parts["hour"])
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"] in "pP" else 0)
    return int(parts["year"]), months[0], int(day), hour, int(parts["minute"])


def roster(sheet: Sheet) -> Roster | None:
    columns = columns_like(_COLUMN, sheet)
    if not ((sheet.has("OrgDefinedId") or sheet.has("Username")) and columns):
        return None
    # An export may show one assignment in several ways, and then its points are what is meant.
    in_points = {column.title for column in columns if not column.shown_as}
    columns = [each for each in columns if not (each.shown_as and each.title in in_points)]
    students = []
    for row in sheet.rows:
        name = f"{row['First Name']} {row['Last Name']}"
        id, username = row["OrgDefinedId"].removeprefix("#"), row["Username"].removeprefix("#")
        keys = common_keys(id, row["Email"])
        if sheet.has("First Name") and sheet.has("Last Name"):
            keys.add(name_key(name))
        students.append(Student(row, f"{name} ({id or username})".strip(), keys))
    return Roster(columns, students)
