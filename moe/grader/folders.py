"""Reads an assignment from its folder."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from zipfile import is_zipfile

from moe.diagnostics.errors import BrokenError, MoeError, UsageError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, OnDiagnostic, warning
from moe.diagnostics.reading import read_program
from moe.grader.assignment import Assignment
from moe.grader.bundles import (
    RIGHT,
    SETTINGS,
    SOLUTION,
    STARTER,
    TESTS,
    USES,
    Bundle,
    BundledFile,
    starters_imports,
    with_imports,
)
from moe.grader.contents import Submission
from moe.grader.generating import generated_uses
from moe.grader.grading import Grading
from moe.grader.release import students_copy, students_tests
from moe.grader.settings import Settings, parse_toml, read_settings
from moe.grader.stored_uses import read_uses
from moe.grader.submissions import find_submissions
from moe.host.files import decode, load_bytes, load_file, warn_if_guessed
from moe.session.session import discard
from moe.syntax.blame import error_at
from moe.syntax.walks import nodes_in
from moe.uses.code import program_of
from moe.uses.expectations import Expectations
from shrubbery import Keyword
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack


@with_deep_stack
def load_assignment(path: str, with_uses: bool = True, warn: OnDiagnostic = discard) -> Assignment:
    """`path` is the folder, or a file of checks. Any fault in it is a `UsageError`.

    Making the uses for `~like_solution` takes a moment, and only grading needs them.
    """
    folder, tests = os.path.split(path) if os.path.isfile(path) else (path, TESTS)
    settings_path = os.path.join(folder, SETTINGS)
    if is_zipfile(path) or not (os.path.exists(settings_path) or os.path.isfile(path)):
        help = "the assignment comes first, then the submissions; `moe assignment new` makes one"
        raise UsageError(f"`{path}` is not an assignment: it has no {SETTINGS}", help=help)
    try:
        files = load_with_imports(folder, [tests])
        for name, data in files.items():
            warn_if_guessed(data, name, warn, comment="//")
        _refuse_imported_secrets(files, tests)
        if os.path.isfile(starter := os.path.join(folder, STARTER)):
            files[STARTER] = load_bytes(starter)
        assignment = Assignment(files, Settings(), tests, folder or ".")
        assignment.given = starters_imports(lambda name: load_bytes(os.path.join(folder, name)))
        _warn_of_stray_clauses(assignment, warn)
        data = load_bytes(settings_path) if os.path.exists(settings_path) else b""
        warn_if_guessed(data, settings_path, warn, comment="#")
        source = Source(decode(data, settings_path), settings_path)
        table = parse_toml(source) if source.text else {}
        if tests != TESTS or not assignment.checks:
            table.pop("hints", None)  # they are about checks that are not here
        assignment.settings = read_settings(table, source, assignment.checks)
        if with_uses and any(check.compared for check in assignment.checks.values()):
            assignment.uses = _uses_for(assignment)
        _check_helpers(assignment)
        tests_text = students_tests(assignment, _solution_of(assignment))
        assignment.students_copy = students_copy(assignment, tests_text)
        if not assignment.checks:
            help = "write one: `check: twice(2) ~is 4`"
            if tests != TESTS:
                help = "the assignment comes first, then the submissions"
            raise MoeError(f"`{tests}` has no checks", help=help, kind=Kind.ASSIGNMENT)
    except MoeError as error:
        raise UsageError.of(error.diagnostic) from None
    return assignment


def _warn_of_stray_clauses(assignment: Assignment, warn: OnDiagnostic) -> None:
    """A `~visibility` that has slipped out of its check would leave that visible."""
    for group in assignment.helpers:
        if isinstance(clause := group.items[0], Keyword):
            problem = f"this `~{clause.value}` is outside any check, so it has no effect"
            help = "line it up with the expression of its check, or put both on one line"
            warn(warning(Kind.ASSIGNMENT, problem, [Label(clause.span)], help))


def _uses_for(assignment: Assignment) -> dict[str, Expectations]:
    """In a students' copy they are stored, and any `solution.moe` there is the student's own."""
    checks = {name: check for name, check in assignment.checks.items() if check.compared}
    if _has(assignment, USES):
        stored = read_uses(load_file(os.path.join(assignment.folder, USES)))
        for name, check in checks.items():
            if name not in stored or program_of(stored[name].body) != tuple(check.body):
                problem = f"`{USES}` has no uses for this check"
                help = f"put the check back as it was; if you have `{SOLUTION}`, delete `{USES}`"
                raise error_at(Kind.ASSIGNMENT, check.site.key, problem, help)
        return {name: stored[name] for name in checks}
    if not _has(assignment, SOLUTION):
        problem = f"`~like_solution` needs the assignment's `{SOLUTION}`, or its `{USES}`"
        raise error_at(Kind.ASSIGNMENT, next(iter(checks.values())).site.key, problem)
    others = right_answers(assignment)
    return generated_uses(assignment, load_with_imports(assignment.folder, [SOLUTION]), others)


def _has(assignment: Assignment, name: str) -> bool:
    return os.path.exists(os.path.join(assignment.folder, name))


def _solution_of(assignment: Assignment) -> Bundle:
    """Empty, if there is none that can be read."""
    files = outcome_of(lambda: load_with_imports(assignment.folder, [SOLUTION]))
    return {} if isinstance(files, MoeError) or _has(assignment, USES) else files


def _check_helpers(assignment: Assignment) -> None:
    """Raises any error in them that is not for want of a submission."""
    for_want = (Kind.UNBOUND, Kind.WRONG_PHASE, Kind.UNKNOWN_FORM, Kind.NOT_AN_OPERATOR)
    for error, *_ in Grading.of(assignment, {}).helpers.faults:
        if error.kind not in for_want and not isinstance(error, BrokenError):
            raise error


def right_answers(assignment: Assignment) -> dict[str, Bundle]:
    """Those of `right/` that can be read."""
    read = {each.name: outcome_of(each.files) for each in answers_in(assignment, RIGHT)}
    return {f"{RIGHT}/{name}": files for name, files in read.items() if isinstance(files, dict)}


def answers_in(assignment: Assignment, subfolder: str) -> list[Submission]:
    folder = Path(assignment.folder, subfolder)
    return find_submissions([str(folder)], False, "") if any(folder.rglob("*.moe")) else []


def load_with_imports(folder: str, names: Iterable[str]) -> Bundle:
    return with_imports(names, lambda name: load_bytes(os.path.join(folder, name)))


def _refuse_imported_secrets(files: Bundle, tests: str) -> None:
    """An imported file is handed out whole, and its checks are not run."""
    for name in sorted(files.keys() - {tests}):
        for node in nodes_in([read_program(BundledFile(files, name))]):
            if isinstance(node, Keyword) and node.value == "visibility":
                problem = "a check in an imported file is neither graded nor kept secret"
                raise error_at(Kind.ASSIGNMENT, node, problem, f"move it to `{tests}`")
