"""Decides which site's layout an export has, and sorts its entries by student."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Protocol

from moe.grader.archives import Entry
from moe.grader.contents import Submission, is_metadata
from moe.grader.sites import blackboard, brightspace, canvas, gradescope, moodle, plain


class ExportLayout(Protocol):
    def parse_name(self, entry: Entry) -> re.Match[str] | None:
        """The parts of the name, if this site could have written it."""

    def submissions(
        self, named: dict[Entry, re.Match[str]], export: Sequence[Entry]
    ) -> list[Submission]:
        """Those that the `named` entries make up. They are some or all of `export`."""


# Canvas comes last, since the others' names can look like its own.
LAYOUTS: tuple[ExportLayout, ...] = (blackboard, brightspace, moodle, gradescope, canvas)


def is_exported(entry: Entry) -> bool:
    return any(layout.parse_name(entry) for layout in LAYOUTS)


def by_student(export: Sequence[Entry], named_by_user: bool = False) -> list[Submission]:
    """A layout that fits most of the export has the first pick, and the others get what is left."""

    def fits_few(layout: ExportLayout) -> bool:
        return 2 * sum(bool(layout.parse_name(entry)) for entry in export) < len(export)

    found: list[Submission] = []
    left = list(export)
    for layout in sorted(LAYOUTS, key=fits_few):
        if named := {entry: parts for entry in left if (parts := layout.parse_name(entry))}:
            found += layout.submissions(named, export)
            left = [entry for entry in left if entry not in named]
    if found or not named_by_user:
        left = [entry for entry in left if not is_metadata(entry)]
    return found + plain.submissions(left, named_by_user)
