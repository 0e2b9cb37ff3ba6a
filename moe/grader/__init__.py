"""The autograder: an instructor's checks, run against each student's definitions."""

from __future__ import annotations

import os
from collections.abc import Iterator

from moe.grader.reports import CheckResult, Report

__all__ = ["CheckResult", "Report", "grade"]


def grade(
    assignment: str | os.PathLike[str],
    *paths: str | os.PathLike[str],
    single: bool = False,
    workers: int | None = None,
) -> Iterator[Report]:
    """What `moe grade` does: a report for each submission, in order of name.

    `assignment` is a folder, or a file of checks. Raises `MoeError` at once if it is faulty.
    """
    # Each worker process imports this package, and has no use for these.
    from moe.grader.folders import load_assignment
    from moe.grader.submissions import find_submissions
    from moe.grader.workers import grade_all

    loaded = load_assignment(os.fspath(assignment))
    submissions = find_submissions([os.fspath(path) for path in paths], single, loaded.folder)
    return grade_all(loaded, submissions, workers)
