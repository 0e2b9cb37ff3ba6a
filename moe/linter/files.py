"""`moe lint` of one text: its errors and warnings, and what trying its macros finds."""

from __future__ import annotations

from collections.abc import Iterator

from moe.diagnostics.context import document_of
from moe.diagnostics.errors import BrokenError, LimitError, MoeError
from moe.linter.findings import Finding, finding_of
from moe.linter.macros import MacroLint
from moe.linter.reading import findings_in_text
from moe.linter.reports import LintReport, report_of
from moe.linter.settling import findings_of, settled, unexplained
from moe.linter.subjects import given_uses, macros_in, stated_uses
from moe.linter.unbound import unbound
from moe.linter.untried import at_parse_time, untried
from moe.names.analysis import Analysis
from moe.parse.outline import kept_chains
from moe.session.failures import Failure
from moe.session.session import Session
from moe.session.steps import Define
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

QUICK_PARSE_STEPS = 60_000


def lint(session: Session, source: Source) -> list[Finding]:
    return report(session, source).findings


@with_deep_stack
def report(session: Session, source: Source, macros_too: bool = False) -> LintReport:
    """The session stays as it is. With `macros_too`, its own macros are tried as well."""
    # A runaway takes long to reach the real limit. That is needed only if none is found.
    plain = Analysis(session, source, parse_steps=QUICK_PARSE_STEPS)
    errors = [plain.over_limit, *_errors(plain)]
    if not any(isinstance(error, LimitError) for error in errors):
        return _report(plain, macros_too)
    if plain.over_limit is None:
        quick = _report(plain, macros_too)
        endless = {each.macro for each in quick.findings if each.code == "endless"}
        if all(e.subject in endless for e in errors if isinstance(e, LimitError)):
            return quick
    return _report(_analysed(session, source), macros_too)


def _report(plain: Analysis, macros_too: bool) -> LintReport:
    whole = plain
    # In the lecture's style, a macro's helpers are bound by the `let`s around it.
    if kept_chains(document_of(plain.source).items):
        whole = Analysis(plain.session, plain.source, True, plain.top_level.expander.max_steps)
    findings = [*_messages(plain, with_repair=True), *findings_in_text(plain)]
    whole.driver.perform([step for step in whole.driver.steps if isinstance(step, Define)])
    macros, stated = macros_in(whole, macros_too), stated_uses(whole)
    lints = [
        MacroLint(macro, whole.top_level.visit(macro.home), given_uses(macro, whole, stated))
        for macro, is_for_run_time in macros.items()
        if is_for_run_time
    ]
    findings += [each for lint in lints for each in findings_of(lint, whole)]
    findings += unbound(plain, lints)
    unreached = list(untried(lints, whole))
    unreached += [at_parse_time(macro) for macro, is_tried in macros.items() if not is_tried]
    findings += unexplained(unreached, settled(findings, plain), whole)
    return report_of(settled(findings, plain), lints)


@with_deep_stack
def messages_of(session: Session, source: Source) -> list[Finding]:
    """The part of `lint` that is quick: what expanding the text says, with no macro tried."""
    analysis = _analysed(session, source)
    return settled(list(_messages(analysis)), analysis)


def _analysed(session: Session, source: Source) -> Analysis:
    analysis = Analysis(session, source)
    if analysis.over_limit:
        raise analysis.over_limit
    return analysis


def _messages(analysis: Analysis, with_repair: bool = False) -> Iterator[Finding]:
    faults = sorted(analysis.driver.faults, key=lambda fault: fault.stage)
    # Only the first can be repaired, since a text that is tried stops at its first error.
    for error, stage, _ in faults[:1] if with_repair else ():
        error.reword(analysis.driver.repaired(Failure(error.diagnostic, stage)))
    errors = [error for error in _errors(analysis) if not isinstance(error, BrokenError)]
    yield from (finding_of(error.diagnostic) for error in errors)
    yield from map(finding_of, analysis.warnings)


def _errors(analysis: Analysis) -> Iterator[MoeError]:
    yield from (fault.error for fault in sorted(analysis.driver.faults, key=lambda f: f.stage))
    for check in analysis.checks:
        may_fail = check.written.throws is not None
        for part in (check.expected, None if may_fail else check.subject):
            if isinstance(part, MoeError):
                yield part
