"""Fits a message to the student who reads it."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from moe.diagnostics.advice import allowed
from moe.diagnostics.context import holds
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label, shortened
from moe.diagnostics.render import render
from moe.session.clauses import WrittenCheck
from moe.uses.code import example_label
from shrubbery import Group

MAX_LENGTH = 4_000


class Message(str):
    """One piece of feedback as it is shown, which still knows what it is."""

    role: str  # a severity, or "hint", "output" or "not run"
    help: str

    def __new__(cls, text: str, role: str = "", help: str = "") -> Message:
        message = super().__new__(cls, text)
        message.role, message.help = role, help
        return message

    @property
    def headline(self) -> Message:
        return Message(self.partition("\n")[0], self.role)


def message_of(diagnostic: Diagnostic, forbid: Collection[str]) -> Message:
    """A student's own `error` may say very much."""
    if len(diagnostic.message) > MAX_LENGTH // 4:
        diagnostic = diagnostic._replace(message=shortened(diagnostic.message, MAX_LENGTH // 4))
    diagnostic = without_forbidden(diagnostic, forbid)
    return Message(render(diagnostic)[:MAX_LENGTH], diagnostic.severity, diagnostic.help)


def without_forbidden(message: Diagnostic, forbid: Collection[str]) -> Diagnostic:
    return message._replace(advice=allowed(message.advice, forbid))


def for_student(failure: Diagnostic, check: WrittenCheck, helpers: Sequence[Group]) -> Diagnostic:
    """The student has not got the tests at hand, and wants to see the use and no more of them."""
    span, (first, *others) = failure.span, failure.labels or [Label(None)]
    if failure.kind is Kind.MISSING_MACRO and span is None:
        return failure._replace(labels=())  # the check's name stands above it
    if failure.kind is Kind.RAISED and span and any(holds(each.span, span) for each in helpers):
        return failure._replace(labels=())  # the helper was written to say just this
    if len(check.body) > 1 and not check.states_uses and span == check.subject_site.span:
        return failure._replace(labels=(first, example_label(check.body[:-1], "after"), *others))
    return failure
