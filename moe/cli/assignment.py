"""`moe assignment`"""

from __future__ import annotations

import os
import sys
from pathlib import Path
from textwrap import indent

import moe.grader
from moe.cli.arguments import Arguments
from moe.diagnostics.errors import MoeError, UsageError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label, counted, warning
from moe.diagnostics.render import printable_lines
from moe.grader.assignment import Assignment
from moe.grader.bundles import RIGHT, SOLUTION, STARTER, WRONG, Bundle
from moe.grader.feedback import feedback
from moe.grader.folders import answers_in, load_assignment, load_with_imports, right_answers
from moe.grader.generating import RightAnswers
from moe.grader.gradescope import autograder_zip
from moe.grader.planting import unnoticed_bugs
from moe.grader.release import files_to_release
from moe.grader.reports import Report, out_of
from moe.grader.review import review
from moe.grader.scoring import score
from moe.grader.workers import grade_all
from moe.host import terminal
from moe.host.files import load_file
from moe.host.saving import make_folder, save_file
from moe.host.services import services, slow_macro_notice
from moe.linter.files import lint
from moe.session.session import Options, Session
from moe.uses.code import text_of
from shrubbery.stack import with_deep_stack

TEMPLATE = Path(moe.grader.__file__).with_name("template")

_FAILS, _PASSES = "the solution does not pass every check", "the starter gets full marks"
_ADD_CHECK = "add a check that it fails"


def main(arguments: Arguments) -> int:
    if arguments.action == "new":
        files = {path.name: path.read_bytes() for path in TEMPLATE.iterdir()}
        _save_folder(arguments.folder, files)
        _say(f"made {arguments.folder}: edit it, then run `moe assignment verify` on it")
        return 0
    assignment = load_assignment(arguments.folder, warn=_refusing_faults)
    if arguments.output is None:
        _verify(assignment)
        return 0
    _warn_if_unsound(assignment)
    if arguments.action == "release":
        _release(assignment, arguments.output)
    else:
        save_file(arguments.output, autograder_zip(assignment))
        _say(f"made {arguments.output}: upload it as the autograder, on Ubuntu 22.04 or later")
    return 0


def _refusing_faults(said: Diagnostic) -> None:
    """Grading goes on after such a fault, but nothing should be handed out with it."""
    if said.kind is Kind.ASSIGNMENT:
        raise UsageError.of(said)
    terminal.report(said)


def _warn_if_unsound(assignment: Assignment) -> None:
    """The quick part of `verify`, for an instructor who is about to hand the assignment out."""
    for name, should_pass, problem in (SOLUTION, True, _FAILS), (STARTER, False, _PASSES):
        if Path(assignment.folder, name).is_file():
            if _has_all_passed(_graded(assignment, name)) != should_pass:
                help = f"`moe assignment verify {assignment.folder}` tells more"
                terminal.report(warning(Kind.ASSIGNMENT, problem, help=help))


def _verify(assignment: Assignment) -> None:
    # Without the students' copy, messages give the lines of the instructor's own file.
    whole = Assignment(assignment.files, assignment.settings, assignment.tests, assignment.folder)
    whole.uses, whole.given = assignment.uses, assignment.given
    in_copy = _graded(assignment, SOLUTION)
    solution = in_copy if _has_all_passed(in_copy) else _graded(whole, SOLUTION)
    starter = _graded(whole, STARTER)
    for report in (solution, starter):
        _say(_score_line(report))
    _require_all_passed(assignment, solution, _FAILS)
    problem = "the students' copy lacks a helper: name it in a visible check, or in its helpers"
    _require_all_passed(assignment, in_copy, problem)
    if starter.score == starter.max_score:
        raise MoeError(_PASSES, help=_ADD_CHECK, kind=Kind.ASSIGNMENT)
    is_refused = any(each.role == "not run" for each in starter.checks[0].messages)
    for note in solution.notes + (starter.notes if is_refused else ()):
        print(note, file=sys.stderr)
    for check in starter.checks:
        if check.passed:
            _say(f"the starter passes: {check.name}")
    _show_strength(whole)
    _try_other_answers(assignment)


@with_deep_stack
def _show_strength(assignment: Assignment) -> None:
    """These are for the instructor to weigh, so none is an error."""
    path = os.path.join(assignment.folder, SOLUTION)
    findings = lint(Session(services(), Options()), load_file(path))
    # Lint sees none of the checks' uses. The review below says which rules those reach.
    if findings := [each for each in findings if each.code != "untried"]:
        _say(f"\nlint has {counted(len(findings), 'finding')} in the solution:\n")
        terminal.show_findings(findings)
    solution = load_with_imports(assignment.folder, [SOLUTION])
    answers = RightAnswers(assignment, solution, right_answers(assignment))
    for use, why in answers.solution.failed_helpers():
        terminal.report(warning(Kind.ASSIGNMENT, f"this does nothing: {why}", [Label(use.span)]))
    for line in review(answers.solution):
        _say(line)
    if bugs := unnoticed_bugs(answers):
        _say("\nclassic bugs were planted in the solution, and these get full marks:")
        for fault, difference in bugs.items():
            _say(f"  - {fault}; for example:")
            _say(indent(text_of(difference.example), " " * 8))
            _say(f"    {difference.remark}")
        _say("  If the task allows such a use, state it in a check with `~like_solution`.")
    else:
        _say("\nno classic bug gets full marks, when it is planted in the solution")
    _say("  Where a `~uses` states a macro's uses, Moe tried no others.")


def _try_other_answers(assignment: Assignment) -> None:
    right, wrong = (list(grade_all(assignment, answers_in(assignment, f))) for f in (RIGHT, WRONG))
    if right or wrong:
        _say("")
    for folder, reports in (RIGHT, right), (WRONG, wrong):
        for report in reports:
            _say(f"{folder}/{_score_line(report)}")
    for report in right:
        problem = f"a right answer loses a point: {report.submission}"
        _require_all_passed(assignment, report, problem)
    if missed := [r.submission for r in wrong if r.score == r.max_score]:
        problem = f"a wrong answer gets full marks: {', '.join(missed)}"
        raise MoeError(problem, help=_ADD_CHECK, kind=Kind.ASSIGNMENT)


def _score_line(report: Report) -> str:
    return f"{report.submission} scores {out_of(report.score, report.max_score)}"


def _has_all_passed(report: Report) -> bool:
    return all(check.passed for check in report.checks)


def _require_all_passed(assignment: Assignment, report: Report, problem: str) -> None:
    if not _has_all_passed(report):
        sys.stdout.write("\n" + feedback(assignment, report, terminal.wants_colour(sys.stdout)))
        raise MoeError(problem, kind=Kind.ASSIGNMENT)


def _graded(assignment: Assignment, name: str) -> Report:
    try:
        files = load_with_imports(assignment.folder, [name])
    except UsageError:
        raise
    except MoeError:  # grading will say what is wrong
        files = {name: Path(assignment.folder, name).read_bytes()}
    return score(assignment, name, files, slow_macro_notice())


def _release(assignment: Assignment, folder: str) -> None:
    visible = sum(check.visibility == "visible" for check in assignment.checks.values())
    if os.path.lexists(os.path.join(folder, SOLUTION)):
        raise UsageError(f"`{folder}` holds a {SOLUTION}", help="release into a new folder")
    _save_folder(folder, files_to_release(assignment))
    _say(f"made {folder}, with {visible} of {counted(len(assignment.checks), 'check')}")


def _save_folder(folder: str, files: Bundle) -> None:
    """Nothing is written if anything would be lost."""
    paths = {Path(folder, name): data for name, data in files.items()}
    for path, data in paths.items():
        if path.exists() and not (path.is_file() and path.read_bytes() == data):
            raise UsageError(f"`{path}` already exists", help="remove it, or choose a new folder")
    for path, data in paths.items():
        make_folder(path.parent)
        save_file(path, data)


def _say(line: str) -> None:
    print(printable_lines(line))
