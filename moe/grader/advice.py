"""Fits a message to the student who reads it."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from moe.diagnostics.messages import Diagnostic, Label
from moe.session.clauses import WrittenCheck
from moe.uses.code import text_of
from shrubbery import Group, Span

_CODE = r"`[^`]*`"
_CHOICE = re.compile(rf"{_CODE}(?:, {_CODE})*,? or {_CODE}")
_CLAUSE = re.compile(rf"(^|\n|; |, or )((?:{_CODE}|(?!; |, or ).)*)")


def without_forbidden(message: Diagnostic, forbid: Collection[str]) -> Diagnostic:
    """Its advice loses each choice, and then each clause, whose code has a forbidden name."""

    def is_allowed(text: str) -> bool:
        code = " ".join(re.findall(_CODE, text))
        return set(forbid).isdisjoint(re.findall(r"\w+|[^\w\s`'\"()[\]{},;]+", code))

    def allowed_choices(found: re.Match[str]) -> str:
        return " or ".join(filter(is_allowed, re.findall(_CODE, found[0]))) or found[0]

    if is_allowed(message.help):
        return message
    clauses = _CLAUSE.findall(_CHOICE.sub(allowed_choices, message.help))
    kept = [part for joint, clause in clauses if is_allowed(clause) for part in (joint, clause)]
    return message._replace(help="".join(kept[1:]))


def told_of_check(failure: Diagnostic, check: WrittenCheck, helpers: Sequence[Group]) -> Diagnostic:
    """The student has not got the tests at hand, and wants to see the use and no more of them."""
    span, (first, *others) = failure.span, failure.labels or [Label(None)]
    if span is None and first.text.startswith("in the check"):
        return failure._replace(labels=())  # the check's name stands above it
    if span and span.text.startswith("error(") and any(_holds(each.span, span) for each in helpers):
        return failure._replace(labels=())  # the helper was written to say just this
    if len(check.body) > 1 and not check.states_uses and span == check.subject_site.span:
        before = text_of(check.body[:-1]).replace("\n", "\n  ")
        return failure._replace(labels=(first, Label(None, f"after:\n  {before}"), *others))
    return failure


def _holds(outer: Span, inner: Span) -> bool:
    return outer.source is inner.source and outer.start <= inner.start < outer.end
