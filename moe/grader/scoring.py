"""From a submission to its report.

Visible checks are run from the students' copy, so that neither their feedback nor a prying macro
can show anything that the students were not given.
"""

from __future__ import annotations

from contextlib import nullcontext
from dataclasses import replace

from moe.diagnostics.errors import LimitError, MoeError, UnreadableError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, shortened, warning
from moe.diagnostics.render import printable
from moe.grader.assignment import Assignment
from moe.grader.bundles import Bundle, BundledFile
from moe.grader.choosing import has_definitions
from moe.grader.grading import Grading
from moe.grader.messages import Message, for_student, message_of
from moe.grader.reports import CheckResult, Report
from moe.grader.student import LoadedSubmission
from moe.host.files import as_utf8
from moe.parse.expander import ShowProgress
from moe.session.failures import Failure, Stage
from moe.uses.code import text_of
from moe.uses.comparison import Difference
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

MAX_MESSAGES = 5  # about one check, or about the submission
MAX_FAULT_LENGTH = 120


@with_deep_stack
def score(
    assignment: Assignment, submission: str, files: Bundle, progress: ShowProgress = nullcontext
) -> Report:
    handed_out = assignment.students_copy or assignment
    files = {name: as_utf8(data) for name, data in files.items()}
    try:
        student = LoadedSubmission(handed_out, files, progress)
    except MoeError as error:
        report = failed_whole(assignment, submission, error)
        needs_a_look = isinstance(error, (UnreadableError, LimitError))
        return report if needs_a_look else replace(report, concerns=())
    # Only one error is repaired. That takes a while, and one is enough to go on.
    for cause, stage, _ in student.faults[:1]:
        cause.reword(_repaired(Failure(cause.diagnostic, stage), handed_out, files, check=""))
    may_repair = not student.faults
    results: dict[str, CheckResult] = {}
    concerns: list[str] = []
    for copy in (handed_out, assignment):
        if remaining := [name for name in copy.checks if name not in results]:
            grading = Grading(copy, student)
            for name in remaining:
                results[name] = _result_of(name, grading, may_repair)
                may_repair &= results[name].passed
            concerns += grading.concerns
    checks = tuple(results[name] for name in assignment.checks)
    if student.read_errors and not any(check.score for check in checks):
        first = student.read_errors[0].diagnostic
        concerns.insert(0, f"it scores 0, and cannot be read at {first.span}: {first.message}")
    notes = _messages(student.notes(), assignment)
    return Report(submission, checks, tuple(notes), (*student.concerns[:MAX_MESSAGES], *concerns))


def noting_spare_code(report: Report, files: Bundle, spare: Bundle) -> Report:
    """Tells the student and the instructor of an `answer.txt` that lies beside a `.moe` file."""
    names = [name for name in spare if spare[name] not in files.values()]
    code = [name for name in names if has_definitions(spare, name)]
    said = [f"`{name}` has definitions, but only `.moe` files are graded" for name in code]
    notes = [message_of(warning(Kind.SUBMISSION, each), ()) for each in said]
    return replace(report, notes=(*report.notes, *notes), concerns=(*report.concerns, *said))


def failed_whole(assignment: Assignment, submission: str, error: MoeError) -> Report:
    """Its row needs a look."""
    fault = printable(error.message.partition("\n")[0])
    said = (Message(f"not run: {fault}", "not run"),)
    results = tuple(
        CheckResult(name, check.points, check.visibility, False, said[0], fault, "", said, True)
        for name, check in assignment.checks.items()
    )
    note = message_of(error.diagnostic, assignment.settings.forbid)
    return Report(submission, results, (note,), (error.message,))


def _messages(said: list[Diagnostic], assignment: Assignment) -> list[Message]:
    return [message_of(each, assignment.settings.forbid) for each in said[:MAX_MESSAGES]]


def _result_of(name: str, grading: Grading, may_repair: bool) -> CheckResult:
    assignment, files = grading.assignment, grading.student.files
    check = assignment.checks[name]
    failure, difference, warnings, printed = grading.run(name)
    result = CheckResult(name, check.points, check.visibility, passed=failure is None)
    if failure is None:
        return result
    fault = _known_fault(failure, difference)
    if may_repair:
        failure = _repaired(Failure(failure, Stage.RUNNING), assignment, files, name)
    messages = _messages([for_student(failure, check, assignment.helpers), *warnings], assignment)
    if lines := printed.splitlines():
        text = "it printed:" + "".join(f"\n  {printable(line)}" for line in lines)
        messages.append(Message(text, "output"))
    for hint in assignment.settings.hints_for(name):
        messages.append(Message(f"hint: {printable(' '.join(hint.split()))}", "hint"))
    return replace(
        result,
        feedback="\n".join(messages),
        fault=printable(fault or f"{name}: {shortened(failure.message, MAX_FAULT_LENGTH)}"),
        example=text_of(difference.example if difference else check.body),
        messages=tuple(messages),
        is_known_fault=bool(fault),
        kind_of_use=difference.kind_of_use if difference and not difference.is_broken else "",
    )


def _repaired(failure: Failure, assignment: Assignment, files: Bundle, check: str) -> Diagnostic:
    """The edited submission must load, and pass the check of that name, if one is given."""
    from moe.session.repairs import repaired

    def try_text(source: Source) -> Failure | None:
        edited = files | {source.name: source.text.encode()}
        grading = outcome_of(lambda: Grading.of(assignment, edited))
        if isinstance(grading, MoeError):  # the edit has a forbidden name
            return failure
        for error, stage, _ in grading.student.faults:
            return Failure(error.diagnostic, stage)
        said = grading.run(check).failure if check else None
        return said and Failure(said, Stage.RUNNING)

    sources = (span.source for span, _ in failure.said.labels if span)
    own = [each for each in sources if isinstance(each, BundledFile) and each.bundle is files]
    return repaired(failure, own[0], try_text) if own else failure.said


def _known_fault(failure: Diagnostic, difference: Difference | None) -> str:
    """Such a fault is told alike, whichever check met it and whatever its details."""
    if failure.kind is Kind.BROKEN:
        return f"the definition of `{failure.subject}` has an error"
    if failure.kind is Kind.MISSING_MACRO or difference:
        return failure.message
    if failure.kind is Kind.CAPTURE:
        return f"`{failure.subject}` captures a variable of the code that uses it"
    return ""
