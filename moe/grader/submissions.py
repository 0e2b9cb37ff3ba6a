"""Finds the submissions among files, folders and zips, as course sites export them."""

from __future__ import annotations

import os
from collections.abc import Sequence

from moe.diagnostics.errors import UnreadableError, UsageError
from moe.grader.archives import DiskEntry, Entry
from moe.grader.assignment import unique
from moe.grader.contents import MAX_LEVELS, MOE_FILE, Submission, is_metadata
from moe.grader.sites.layouts import by_student, is_exported
from moe.host.paths import is_same_file


def find_submissions(paths: Sequence[str], single: bool, assignment: str) -> list[Submission]:
    """With `single`, each folder or zip is one student's. Otherwise it holds a class."""
    loose: list[Entry] = []
    in_classes: list[Submission] = []
    for path in paths:
        if not os.path.exists(path):
            raise UnreadableError(f"cannot read `{path}`: no such file or directory")
        entry = DiskEntry(path)
        if single or not _is_class(entry):
            loose.append(entry)
        elif members := _class_in(entry, os.path.realpath(assignment)):
            in_classes += members
        else:
            raise UsageError(f"there are no submissions in `{path}`")
    found: dict[str, Submission] = {}
    for submission in (*by_student(loose, named_by_user=True), *in_classes):
        if namesake := found.get(submission.name):
            for each in (namesake, submission):
                each.concerns.append(f"several submissions are named `{namesake.name}`")
        submission.name = unique(submission.name, found)
        found[submission.name] = submission
    return [found[name] for name in sorted(found)]


def _is_class(entry: Entry) -> bool:
    if is_exported(entry):  # the name of a whole export may look like one student's, by chance
        return entry.is_zip and _count_exported(entry) > 1
    return entry.is_folder or entry.is_archive


def _class_in(container: Entry, assignment: str) -> list[Submission]:
    members = _members(container, assignment)
    submissions = by_student(members)
    is_alone = len(submissions) == 1
    for submission in submissions:
        submission.found_in = container.real_path if container.is_folder else ""
        if any(_may_be_class(entry, is_alone) for _, entry in submission.entries):
            submission.concerns.append("it may hold several students: if so, grade it as a class")
    return submissions


def _members(container: Entry, assignment: str) -> list[Entry]:
    """An export may wrap the class in one more folder, or lie in a folder still zipped."""
    folder = container.unzipped() if container.is_archive else container
    for _ in range(MAX_LEVELS):
        children = [child for child in folder.children() if not _is_ignored(child, assignment)]
        members = [child for child in children if is_exported(child) or not is_metadata(child)]
        if len(members) != 1 or (is_exported(members[0]) and not _is_class(members[0])):
            break
        (only,) = members
        is_wrapper = only.is_folder and (container.is_zip or _holds_clones(only))
        if not (is_wrapper or _count_exported(only)):
            break
        folder = only.unzipped() if only.is_zip else only
    return [clone for child in children for clone in _classroom_clones(child) or [child]]


def _classroom_clones(folder: Entry) -> list[Entry]:
    """GitHub Classroom clones each `hw3-<login>` into `hw3-submissions`. Other folders give []."""
    if not (folder.is_folder and folder.name.endswith("-submissions")):
        return []
    inside, prefix = folder.listing(), folder.name.removesuffix("submissions")
    has_clones = any(child.is_folder and child.name.startswith(prefix) for child in inside)
    return inside if has_clones else []


def _holds_clones(folder: Entry) -> bool:
    """Whether a folder that stands alone is a class's, and not one student's."""
    inside = [child for child in folder.listing() if not is_metadata(child)]
    if folder.name.lower().endswith("submissions"):
        return len(inside) > 1 or any(child.is_folder for child in inside)
    return not folder.is_repository and sum(child.is_repository for child in inside) > 1


def _is_ignored(entry: Entry, assignment: str) -> bool:
    """Not every name that starts with a dot is: a student's may, or an assignment's title."""
    is_work = is_exported(entry) if entry.is_folder else MOE_FILE.fullmatch(entry.name)
    is_clutter = entry.is_hidden and not (is_work or entry.is_archive)
    return is_clutter or is_same_file(entry.real_path, assignment)


def _count_exported(entry: Entry) -> int:
    """Gradescope's zip has the class in a folder of its own."""
    inside = entry.listing()
    if len(inside) == 1 and inside[0].is_folder:
        inside += inside[0].listing()
    return sum(map(is_exported, inside))


def _may_be_class(entry: Entry, is_alone: bool) -> bool:
    if is_exported(entry):
        return False
    inside = [child for child in entry.listing() if not is_metadata(child)] if is_alone else []
    has_only_folders = len(inside) > 1 and all(each.is_folder or each.is_zip for each in inside)
    return has_only_folders or _count_exported(entry) > 1
