"""No site's layout: each file, folder or zip is a student's, under its own name."""

from __future__ import annotations

import re
from collections.abc import Iterable

from moe.grader.archives import ARCHIVE_ENDING, Entry
from moe.grader.contents import MOE_FILE, Submission, may_be_code


def submissions(entries: Iterable[Entry], named_by_user: bool = False) -> list[Submission]:
    """A file that the user has chosen is graded on its own, whatever it ends in."""
    with_code: list[Submission] = []
    others: dict[str, Submission] = {}
    for entry in entries:
        name = re.sub(rf"(?i)(?<=.)(\.moe\.txt|{ARCHIVE_ENDING}|\.[^.]*)$", "", entry.name)
        if entry.is_folder:
            with_code.append(Submission(entry.name, [("", entry)]))
        elif entry.is_zip or MOE_FILE.fullmatch(entry.name) or named_by_user:
            is_code = named_by_user and not entry.is_archive
            with_code.append(Submission(name, [(entry.name, entry)], is_code=is_code))
        else:
            others.setdefault(name, Submission(name)).entries.append((entry.name, entry))
    for submission in with_code:
        if beside := others.pop(submission.name, None):  # `a.pdf` goes with `a.moe`
            submission.spare = {path: e for path, e in beside.entries if may_be_code(path, e)}
    return [*with_code, *others.values()]
