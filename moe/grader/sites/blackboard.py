"""Blackboard: `<title>_<username>_attempt_<time>_<file>`, and the Grade Center's download."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from moe.grader.archives import Entry
from moe.grader.contents import StudentKey, Submission
from moe.grader.sites.attempts import latest
from moe.grader.sites.rosters import Roster, Student, columns_like, common_keys
from moe.grader.sites.sheets import Sheet

# With no `file`, it is the receipt that Blackboard writes for each attempt.
_NAME = re.compile(r"(?P<stem>.+?)_attempt_(?P<time>\d{4}(?:-\d\d){5})(?:\.txt|_(?P<file>.+))")
_RECEIPT = re.compile(r"Name: .*\((?P<username>.+)\)")
_COLUMN = re.compile(  # a total says `up to`, and so does not match
    r"(?i)(?P<title>.*?)\s*\[Total Pts: (?P<maximum>\d[\d., ]*?)(?: Score| (?P<as>[^\d\]].*?))?\].*"
)


def parse_name(entry: Entry) -> re.Match[str] | None:
    return _NAME.fullmatch(entry.name)


def submissions(named: dict[Entry, re.Match[str]], export: Sequence[Entry]) -> list[Submission]:
    """A title and a username may both hold a `_`. Receipts tell them apart, or else the class."""
    stems = {parts["stem"] for parts in named.values()}
    title = min(stems)
    while title and not all(stem.startswith(f"{title}_") for stem in stems):
        title = title.rpartition("_")[0]
    usernames = {stem: stem.removeprefix(f"{title}_") for stem in stems}
    for entry, parts in named.items():
        receipt = None if parts["file"] else _RECEIPT.match(entry.text_or_empty())
        if receipt and parts["stem"].endswith(f"_{receipt['username']}"):
            usernames[parts["stem"]] = receipt["username"]
    attempts: defaultdict[str, dict[str, Submission]] = defaultdict(dict)
    for entry, parts in sorted(named.items(), key=lambda item: item[1]["time"]):
        username = usernames[parts["stem"]]
        attempt = attempts[parts["stem"]].setdefault(parts["time"], Submission(username))
        attempt.owners = [{_user(username)}]
        if parts["file"]:
            attempt.entries.append((parts["file"], entry))
    return [latest(list(own.values())) for own in attempts.values()]


def _user(username: str) -> StudentKey:
    return StudentKey("Blackboard usernames", username.casefold())


def roster(sheet: Sheet) -> Roster | None:
    columns = columns_like(_COLUMN, sheet)
    if not (sheet.has("Username") and columns):
        return None
    students = [
        Student(
            row,
            f"{row['First Name']} {row['Last Name']} ({row['Username']})".strip(),
            {_user(row["Username"]), *common_keys(row["Student ID"], row["Username"])},
        )
        for row in sheet.rows
    ]
    return Roster(columns, students)
