"""`moe grade`"""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from textwrap import indent

from moe.cli.arguments import Arguments
from moe.diagnostics.errors import UsageError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import warning
from moe.diagnostics.render import printable
from moe.grader.archives import zip_of
from moe.grader.assignment import Assignment
from moe.grader.bundles import Bundle
from moe.grader.contents import Submission
from moe.grader.feedback import class_table, feedback, feedback_file, file_name
from moe.grader.folders import load_assignment
from moe.grader.formats import FORMATS
from moe.grader.overview import ADVICE, Overview
from moe.grader.reports import Report
from moe.grader.sites.gradebooks import Gradebook
from moe.grader.submissions import find_submissions
from moe.grader.workers import grade_all
from moe.host import terminal
from moe.host.saving import make_folder, save_file

BAR_WIDTH = 30
MOODLE_ZIP = "moodle-feedback.zip"


def main(arguments: Arguments) -> int:
    _check_flags(arguments)
    assignment = load_assignment(arguments.folder, warn=terminal.report)
    submissions = find_submissions(arguments.paths, arguments.single, assignment.folder)
    names = [submission.name for submission in submissions]
    if arguments.format == "gradescope" and len(names) > 1:
        problem = f"`--format gradescope` is for one submission, but there are {len(names)}"
        raise UsageError(problem, help="if the folder is one student's, add `--single`")
    overview, gradebook = Overview(assignment), None
    if arguments.gradebook is not None:
        if not overview.max_score:
            raise UsageError("the checks are worth no points, so there is no score to enter")
        gradebook = Gradebook(arguments.gradebook, arguments.column, submissions, terminal.report)
    with contextlib.closing(grade_all(assignment, submissions, arguments.workers)) as graded:
        reports = overview.taking(graded)
        if len(names) > 1 and terminal.is_terminal(sys.stderr):
            reports = _with_progress(reports, len(names))
        if arguments.feedback is not None:
            make_folder(arguments.feedback)
            in_zip = _moodle_folders(submissions, gradebook)
            reports = _saving_feedback(reports, assignment, arguments, in_zip)
        colour = terminal.wants_colour(sys.stdout)
        if gradebook:  # as bytes, so that its line ends are kept on every system
            sys.stdout.buffer.write(gradebook.filled(reports).encode())
        elif arguments.format != "text":
            sys.stdout.writelines(FORMATS[arguments.format](assignment, reports))
        elif len(names) > 1:
            sys.stdout.writelines(class_table(reports, names, overview, colour))
        else:
            sys.stdout.writelines(feedback(assignment, report, colour) for report in reports)
    if arguments.html is not None:
        from moe.cli.class_page import class_page

        save_file(arguments.html, class_page(overview, submissions))
    _list("These rows need a look:", overview.concerns)
    for question, example in overview.doubts():
        _list(printable(question), [*indent(example, "  ").splitlines(), ADVICE])
    _list("In the gradebook:", gradebook.remarks if gradebook else [])
    return 0


def _check_flags(arguments: Arguments) -> None:
    if arguments.html is not None and not arguments.html.lower().endswith((".html", ".htm")):
        # With the page's name forgotten, this would be a submission's.
        problem = f"`{arguments.html}` is not a name for a page"
        raise UsageError(problem, help="write `--html class.html`")
    if arguments.published and arguments.feedback is None:
        raise UsageError("`--published` is about feedback files", help="add `--feedback DIR`")
    if arguments.column is not None and arguments.gradebook is None:
        raise UsageError("`--column` is about a gradebook", help="add `--gradebook FILE`")
    if arguments.gradebook is not None and arguments.format not in ("text", "csv"):
        raise UsageError("`--gradebook` prints in the site's own format", help="drop `--format`")


def _list(title: str, lines: Sequence[str]) -> None:
    if lines:
        sys.stdout.flush()  # the results come first, where the two share a screen
        print("", title, *(f"  {printable(line)}" for line in lines), sep="\n", file=sys.stderr)


def _moodle_folders(submissions: Sequence[Submission], book: Gradebook | None) -> dict[str, str]:
    """By submission. A group's folder looks like a student's, and Moodle may take it for one."""
    folders = {each.name: each.moodle_folder for each in submissions if each.moodle_folder}
    safe = folders.keys() & (book.individual_submissions() if book else ())
    if left_out := ", ".join(sorted(folders.keys() - safe)):
        outcome = f"leaves out {left_out}" if safe else "is not written, so upload no older one"
        message = f"`{MOODLE_ZIP}` {outcome}: feedback could reach the wrong student"
        help = "give `--gradebook` a worksheet that has each student, and no groups"
        terminal.report(warning(Kind.NOTICE, message, help=help))
    return {name: folders[name] for name in safe}


def _saving_feedback(
    reports: Iterable[Report], assignment: Assignment, flags: Arguments, in_zip: dict[str, str]
) -> Iterator[Report]:
    assert flags.feedback is not None
    taken: set[str] = set()
    for_moodle: Bundle = {}
    for report in reports:
        text = feedback_file(assignment, report, flags.published)
        save_file(os.path.join(flags.feedback, file_name(report.submission, taken)), text)
        if folder := in_zip.get(report.submission):
            for_moodle[f"{folder}/feedback.txt"] = text.encode(errors="backslashreplace")
        yield report
    if for_moodle:  # for Moodle's "Upload multiple feedback files in a zip"
        save_file(os.path.join(flags.feedback, MOODLE_ZIP), zip_of(for_moodle))


def _with_progress(reports: Iterator[Report], total: int) -> Iterator[Report]:
    """The bar is there only while waiting, so that it never mixes with the results."""
    for done in range(total):
        bar = f"[{'#' * (BAR_WIDTH * done // total):.<{BAR_WIDTH}}] {done}/{total}"
        print(bar, end="\r", file=sys.stderr, flush=True)
        try:
            report = next(reports)
        finally:
            print(" " * len(bar), end="\r", file=sys.stderr, flush=True)
        yield report
