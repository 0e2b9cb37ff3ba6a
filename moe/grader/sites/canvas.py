"""Canvas: `<name>_LATE_<user>_<file id>_<file>`, and the gradebook's export."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from moe.grader.archives import Entry
from moe.grader.bundles import path_from
from moe.grader.choosing import defining_groups, salvaged_groups
from moe.grader.contents import MOE_FILE, StudentKey, Submission
from moe.grader.sites import plain
from moe.grader.sites.rosters import Column, Roster, Student, common_keys
from moe.grader.sites.sheets import Row, Sheet
from moe.parse.outline import defined_by
from moe.syntax.walks import each_of
from shrubbery import Group, String
from shrubbery.stack import with_deep_stack

_FILE = r"_(?:(?P<number>[1-9]\d*)_|(?=(?:text|link)\.html))(?P<file>.+)"
_USER = r"_(?:LATE_|late_)?(?P<id>[1-9]\d*)"
_ANONYMOUS = re.compile(r"(?:LATE_|late_)?(?P<who>anon)_(?P<id>[A-Za-z0-9]{5})" + _FILE)
_NAMED = re.compile(r"(?P<who>.+?)" + _USER + _FILE)
_NUMBERED_GROUP = re.compile(r"(?P<who>.+?_\d+)" + _USER + _FILE)  # such as `team_7`

_COPY_NUMBER = re.compile(r"(?i)-\d+(?=(\.moe)?\.\w+$)")

NameParts = dict[Entry, re.Match[str]]


def parse_name(entry: Entry) -> re.Match[str] | None:
    found = _ANONYMOUS.fullmatch(entry.name) or _NAMED.fullmatch(entry.name)
    return None if entry.is_folder else found


def submissions(named: NameParts, export: Sequence[Entry]) -> list[Submission]:
    named = {entry: parts for own in _by_user(named) for entry, parts in _as_group(own).items()}
    # Canvas gives each file a number of its own; `hw_2026_12_a.moe` only looks like its work.
    uses = Counter(map(_prefix, named.values()))
    found = plain.submissions(entry for entry, parts in named.items() if uses[_prefix(parts)] > 1)
    named = {entry: parts for entry, parts in named.items() if uses[_prefix(parts)] == 1}
    is_varied = all(len({parts[part] for parts in named.values()}) > 1 for part in ("who", "id"))
    is_sure = is_varied and 2 * len(named) >= len(export)
    for own in _by_user(named):
        is_anonymous = next(iter(own.values())).re is _ANONYMOUS
        found += [_submission(own)] if is_sure or is_anonymous or len(own) == 1 else _ambiguous(own)
    return found


def _prefix(parts: re.Match[str]) -> str:
    return parts.string if parts["number"] is None else parts.string[: parts.start("file")]


def _by_user(named: NameParts) -> list[NameParts]:
    """Each user's files, in the order in which they were uploaded."""
    users: defaultdict[tuple[str, str], NameParts] = defaultdict(dict)
    for entry, parts in sorted(named.items(), key=lambda item: int(item[1]["number"] or 0)):
        users[parts["who"], parts["id"]][entry] = parts
    return list(users.values())


def _as_group(own: NameParts) -> NameParts:
    """In `team_7_101_9001_a.moe`, the 7 is too small for a user's id, so it ends the name."""
    longer: NameParts = {}
    for entry, parts in own.items():
        other = _NUMBERED_GROUP.fullmatch(entry.name)
        if not other or parts.re is _ANONYMOUS or other.end("who") != parts.end("id"):
            return own
        if len(parts["id"]) > 2 or len(other["number"] or other["id"]) < len(other["id"]):
            return own
        longer[entry] = other
    return longer


def _ambiguous(own: NameParts) -> list[Submission]:
    """`hw_3_1_a.moe` and `hw_3_2_b.moe` may be one student's in Canvas, or two students'."""
    parts = next(iter(own.values()))
    has_repeats = len({each["file"] for each in own.values()}) < len(own)
    are_several = has_repeats or len(parts["id"]) == 1
    found = plain.submissions(own) if are_several else [_submission(own)]
    reading = "different students'" if are_several else "one student's, from Canvas"
    for submission in found:
        submission.concerns.append(
            f"the {len(own)} files `{parts['who']}_{parts['id']}_...` were taken to be {reading}"
        )
    return found


def _submission(own: NameParts) -> Submission:
    parts = next(iter(own.values()))
    submission = Submission(f"{parts['who']}_{parts['id']}")
    if parts.re is not _ANONYMOUS:
        submission.owners = [{StudentKey("Canvas ids", parts["id"])}]
    submission.entries = [(each["file"], entry) for entry, each in own.items()]
    if any(_COPY_NUMBER.search(path) for path, _ in submission.entries):
        _restore_names(submission)
    return submission


@with_deep_stack
def _restore_names(submission: Submission) -> None:
    """Canvas adds `-1` to a name that it has seen before, but so do students, in `part-1.moe`."""
    code = {
        entry: salvaged_groups({path: entry.text_or_empty().encode()}, path)
        for path, entry in submission.entries
        if MOE_FILE.fullmatch(_COPY_NUMBER.sub("", path))
    }
    strings = (string for groups in code.values() for string in each_of(String, groups))
    imported = {path_from("", string.value) for string in strings}  # a macro may write an import
    copies: defaultdict[str, list[tuple[str, Entry]]] = defaultdict(list)
    for path, entry in submission.entries:
        is_own = path in imported or entry not in code
        copies[path if is_own else _COPY_NUMBER.sub("", path)].append((path, entry))
    submission.entries = []
    for name, files in copies.items():
        macros = [_macros_in(code.get(entry, ())) for _, entry in files]
        *earlier, (path, last) = files
        if last not in code or any(defined - macros[-1] for defined in macros):
            submission.entries += files  # parts of one answer, and not versions of one file
        else:
            submission.entries.append((name, last))
            submission.concerns += [f"`{path}` was taken to replace `{old}`" for old, _ in earlier]


def _macros_in(groups: Sequence[Group]) -> set[str]:
    defined = (each for group in defining_groups(groups) for each in defined_by(group))
    return {each.name.value for each in defined if each.is_macro}


def roster(sheet: Sheet) -> Roster | None:
    if not (sheet.has("ID") and (sheet.has("Student") or sheet.has("LastName"))):
        return None
    maxima = next((row for row in sheet.rows if row.has_cell("Points Possible")), None)
    if maxima is None:
        help = "export the gradebook again, and keep that row"
        raise sheet.header[0].error("this gradebook has no row of `Points Possible`", help)
    columns = [
        Column(index, re.sub(r"\s*\(\d+\)$", "", heading.text), maxima.cells[index])
        for index, heading in enumerate(sheet.header)
        if re.search(r"\(\d+\)$", heading.text) or maxima.cells[index].text[:1].isdigit()
        if not maxima.cells[index].text.startswith("(")  # a total says `(read only)`
    ]
    students = [_student(row) for row in sheet.rows if row is not maxima and row["ID"]]
    return Roster(columns, students)


def _student(row: Row) -> Student:
    name = row["Student"] or f"{row['FirstName']} {row['LastName']}"
    id = row["ID"].removesuffix(".0")  # as a program that takes it for a number saves it
    keys = {StudentKey("Canvas ids", id), *common_keys(row["SIS User ID"], row["SIS Login ID"])}
    return Student(row, f"{name} ({id})", keys)
