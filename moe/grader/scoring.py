"""From a submission to its report.

Visible checks are run from the students' copy, so that neither their feedback nor a prying macro
can show anything that the students were not given.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace

from moe.diagnostics.errors import LimitError, MoeError, UnreadableError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, shortened
from moe.diagnostics.render import printable
from moe.grader.assignment import Assignment
from moe.grader.bundles import Bundle, BundledFile
from moe.grader.grading import Grading, Outcome
from moe.grader.messages import Message, for_student, message_of
from moe.grader.reports import CheckResult, Report
from moe.host.files import as_utf8
from moe.parse.expander import ShowProgress
from moe.session.failures import Failure, Stage
from moe.uses.code import text_of
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

MAX_MESSAGES = 5  # about one check, or about the submission
MAX_FAULT_LENGTH = 120


@with_deep_stack
def score(
    assignment: Assignment, submission: str, files: Bundle, progress: ShowProgress = nullcontext
) -> Report:
    handed_out, forbid = assignment.students_copy or assignment, assignment.settings.forbid
    try:
        files = {name: as_utf8(data) for name, data in files.items()}
        scorer = _Scorer(Grading(handed_out, files, progress), handed_out, files)
    except MoeError as error:
        report = failed_whole(assignment, submission, error)
        return (
            report
            if isinstance(error, (UnreadableError, LimitError))
            else replace(report, concerns=())
        )
    results: dict[str, CheckResult] = {}
    for copy in (handed_out, assignment):
        if remaining := [name for name in copy.checks if name not in results]:
            scorer.assignment = copy
            scorer.grading.load_helpers(copy)
            results.update({name: scorer.result_of(name) for name in remaining})
    in_order = tuple(results[name] for name in assignment.checks)
    notes = tuple(message_of(note, forbid) for note in scorer.grading.notes()[:MAX_MESSAGES])
    return Report(submission, in_order, notes, tuple(scorer.concerns(in_order)))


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


class _Scorer:
    def __init__(self, grading: Grading, assignment: Assignment, files: Bundle) -> None:
        self.grading = grading
        self.assignment = assignment
        self.files = files
        self.is_out_of_memory = False
        self.has_tried_repair = False  # of a check; it takes a while, and one is enough to go on
        for error, stage, _ in grading.student.faults[:1]:
            error.reword(self._repaired(Failure(error.diagnostic, stage), None))

    def result_of(self, name: str) -> CheckResult:
        check, settings = self.assignment.checks[name], self.assignment.settings
        outcome = self.grading.run(name, check)
        failure, difference = outcome.failure, outcome.difference
        result = CheckResult(name, check.points, check.visibility, passed=failure is None)
        if failure is None:
            return result
        self.is_out_of_memory |= failure.kind is Kind.MEMORY
        fault = _known_fault(failure, outcome)
        if not (self.has_tried_repair or self.grading.student.faults):
            self.has_tried_repair = True
            failure = self._repaired(Failure(failure, Stage.RUNNING), name)
        said = [for_student(failure, check, self.grading.helper_groups), *outcome.warnings]
        messages = [message_of(each, settings.forbid) for each in said[:MAX_MESSAGES]]
        if lines := outcome.printed.splitlines():
            text = "it printed:" + "".join(f"\n  {printable(line)}" for line in lines)
            messages.append(Message(text, "output"))
        for hint in settings.hints_for(name):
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

    def _repaired(self, failure: Failure, check: str | None) -> Diagnostic:
        """The edited submission must load, and pass that check."""
        from moe.session.repairs import repaired

        def try_text(source: Source) -> Failure | None:
            files = self.files | {source.name: source.text.encode()}
            grading = outcome_of(lambda: Grading.of(self.assignment, files))
            if isinstance(grading, MoeError):  # the edit has a forbidden name
                return failure
            for error, stage, _ in grading.student.faults:
                return Failure(error.diagnostic, stage)
            said = grading.run(check, self.assignment.checks[check]).failure if check else None
            return said and Failure(said, Stage.RUNNING)

        sources = (span.source for span, _ in failure.said.labels if span)
        own = [
            each for each in sources if isinstance(each, BundledFile) and each.bundle is self.files
        ]
        return repaired(failure, own[0], try_text) if own else failure.said

    def concerns(self, results: tuple[CheckResult, ...]) -> Iterator[str]:
        student = self.grading.student
        yield from student.concerns[:MAX_MESSAGES]
        if student.read_errors and not any(result.score for result in results):
            error = student.read_errors[0]
            yield f"it scores 0, and cannot be read at {error.diagnostic.span}: {error.message}"
        if self.is_out_of_memory:
            yield "a check ran out of memory"
        yield from self.grading.concerns


def _known_fault(failure: Diagnostic, outcome: Outcome) -> str:
    """Such a fault is told alike, whichever check met it and whatever its details."""
    if failure.kind is Kind.BROKEN:
        return f"the definition of `{failure.subject}` has an error"
    if failure.kind is Kind.MISSING_MACRO or outcome.difference:
        return failure.message
    if failure.kind is Kind.CAPTURE:
        return f"`{failure.subject}` captures a variable of the code that uses it"
    return ""
