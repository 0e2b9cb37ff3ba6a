"""Runs a `check`."""

from __future__ import annotations

from collections.abc import Iterable
from textwrap import indent

from moe.core.exp import Exp
from moe.core.interp import interp
from moe.core.machine import Machine
from moe.core.operators import are_equal
from moe.core.printing import brief
from moe.core.values import StringV, Value
from moe.diagnostics.advice import Help
from moe.diagnostics.errors import MoeError, SeriousError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label, naming
from moe.session.clauses import WrittenCheck
from moe.session.session import Services
from moe.session.steps import Check, Evaluator
from moe.syntax.blame import blame
from shrubbery import Span
from shrubbery.spelling import string_text

VALUE_LENGTH = 300


def run_check(
    check: Check, machine: Machine, services: Services, evaluate: Evaluator = interp
) -> Diagnostic | None:
    """Why the check fails, or None if it holds."""
    if check.written.states_uses:
        failure = services.failing_use(check)
    else:
        failure = failure_of(check, machine, evaluate)
    if failure is None:
        return None
    labels = failure.labels
    if check.exposures:
        labels = [*labels, *services.counterexample(check)]
    here = check.site.span
    if not any(span and _overlap(span, here) for span, _ in labels):
        labels = [*labels, Label(None, naming(f"in the check at {here}", here))]
    return failure.diagnostic._replace(labels=tuple(labels))


def titled(failure: Diagnostic, check: WrittenCheck) -> Diagnostic:
    title = f"check {string_text(check.name)}" if check.name else "check"
    return failure._replace(message=f"{title} failed: {failure.message}")


def _overlap(left: Span, right: Span) -> bool:
    return left.source is right.source and left.start < right.end and right.start < left.end


def failure_of(check: Check, machine: Machine, evaluate: Evaluator = interp) -> MoeError | None:
    written, printed = check.written, list[str]()
    needs_value = not written.clauses.keys().isdisjoint(("is", "throws", "prints"))
    # A misspelt macro looks like a call, and is a free variable only once that runs.
    needs_value |= not check.uses_macro and written.expands_to is None and not written.compared
    with machine.printing_to(machine.output if written.prints is None else printed.append):
        outcome = _outcome(check.subject, machine, evaluate) if needs_value else check.subject
    failure = _unless_expected(check, outcome, machine, evaluate)
    return failure or _unless_printed(check, "".join(printed)) or check.failure


def _unless_expected(
    check: Check, outcome: Exp | MoeError, machine: Machine, evaluate: Evaluator
) -> MoeError | None:
    if check.written.throws is not None:
        return _unless_thrown(check, check.written.throws, outcome)
    if isinstance(outcome, MoeError):
        return outcome
    if check.expected is None:
        return None
    assert outcome.is_value
    expected = _outcome(check.expected, machine, evaluate)
    if isinstance(expected, MoeError):
        return expected
    return _unless_equal(check, outcome, expected, machine)


def _unless_printed(check: Check, printed: str) -> MoeError | None:
    wanted = check.written.prints
    if wanted is None or printed == wanted:
        return None
    right, got = (brief(StringV(t), VALUE_LENGTH) if t else "nothing" for t in (wanted, printed))
    help = "`println` ends its text with `\\n`" if printed == wanted + "\n" else ""
    return _failed(check, f"expected it to print {right}, but it printed {got}", help)


def _failed(check: Check, message: str, help: Help = "", more: Iterable[Label] = ()) -> MoeError:
    return MoeError(message, [*blame(check.written.subject_site), *more], help, Kind.FAILED_CHECK)


def _outcome(exp: Exp | MoeError, machine: Machine, evaluate: Evaluator) -> Value | MoeError:
    try:
        return exp if isinstance(exp, MoeError) else evaluate(exp, machine)
    except MoeError as error:
        return error.with_traceback(None)


def _unless_equal(check: Check, got: Value, expected: Value, machine: Machine) -> MoeError | None:
    try:
        if got.kind == expected.kind and are_equal(got, expected, machine):
            return None
    except MoeError as error:
        error.labels = blame(check.written.subject_site)
        return error
    texts = brief(expected, VALUE_LENGTH), brief(got, VALUE_LENGTH)
    help: Help = check.failure.advice if check.failure else ""
    if texts[0] == texts[1]:
        help = "they differ past what is shown, or in a name that `gensym` made"
    labels = check.failure.labels if check.failure else _expansion_note(check)
    return _failed(check, "expected {}, but got {}".format(*texts), help, labels)


def _expansion_note(check: Check) -> list[Label]:
    """A wrong precedence shows nowhere else."""
    if not check.uses_macro or isinstance(check.subject, MoeError):
        return []
    from moe.core.unparse import several_lines

    text = several_lines(check.subject, VALUE_LENGTH)
    shown = "\n" + indent(text, "  ") if "\n" in text else f" {text}"
    return [Label(None, f"it expands to:{shown}")]


def _unless_thrown(check: Check, text: str, outcome: Exp | MoeError) -> MoeError | None:
    wanted = f"expected an error that says {string_text(text)}"
    if isinstance(outcome, SeriousError):
        return outcome
    if isinstance(outcome, MoeError):
        if text in outcome.message:
            return None
        message = f"{wanted}, but got: {outcome.message}"
        return MoeError(message, outcome.labels, kind=Kind.FAILED_CHECK)
    assert outcome.is_value
    return _failed(check, f"{wanted}, but got {brief(outcome, VALUE_LENGTH)}")
