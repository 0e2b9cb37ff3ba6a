"""`moe lint` of one text: its errors and warnings, and what trying its macros finds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, cast

from moe.diagnostics.context import document_of
from moe.diagnostics.errors import BrokenError, LimitError, MoeError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import counted
from moe.linter.allowing import allowed_at
from moe.linter.findings import Finding, finding_of
from moe.linter.macros import MacroLint
from moe.linter.reading import findings_in_text
from moe.linter.unbound import unbound
from moe.linter.untried import at_parse_time, untried
from moe.names.analysis import Analysis
from moe.parse.meanings import Binding, Macro
from moe.parse.outline import kept_chains
from moe.session.failures import Failure
from moe.session.session import Session
from moe.session.steps import Check, Define
from moe.syntax.walks import nodes_in
from moe.uses.code import Program
from moe.uses.stated import Generator
from shrubbery import Group, Identifier, Operator, Span
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

QUICK_PARSE_STEPS = 60_000


class Report(NamedTuple):
    findings: list[Finding]
    # What was tried.
    macros: int = 0
    rules: int = 0
    uses: int = 0


def lint(session: Session, source: Source) -> list[Finding]:
    return report(session, source).findings


@with_deep_stack
def report(session: Session, source: Source, macros_too: bool = False) -> Report:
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


def _report(plain: Analysis, macros_too: bool) -> Report:
    whole = plain
    # In the lecture's style, a macro's helpers are bound by the `let`s around it.
    if kept_chains(document_of(plain.source).items):
        whole = Analysis(plain.session, plain.source, True, plain.top_level.expander.max_steps)
    findings = [*_messages(plain, with_repair=True), *findings_in_text(plain)]
    whole.driver.perform([step for step in whole.driver.steps if isinstance(step, Define)])
    macros, stated = _macros(whole, macros_too), _stated_uses(whole)
    lints = [
        MacroLint(macro, whole.top_level.visit(macro.home), _given_uses(macro, whole, stated))
        for macro, is_for_run_time in macros.items()
        if is_for_run_time
    ]
    findings += [each for lint in lints for each in _findings_of(lint, whole)]
    findings += unbound(plain, lints)
    unreached = [
        *untried(lints, whole),
        *(at_parse_time(m) for m, runs in macros.items() if not runs),
    ]
    findings += _unexplained(unreached, _settled(findings, plain), whole)
    rules = {u.pattern for lint in lints for u in lint.found.code.usages if lint.found.seeds}
    reached = {pattern for lint in lints for pattern in lint.found.reached}
    return Report(
        _settled(findings, plain),
        sum(bool(lint.found.seeds) for lint in lints),
        len(rules & (reached | {None})),
        sum(lint.effort.uses for lint in lints),
    )


def summary(reports: Sequence[Report]) -> str:
    macros, rules, uses = (
        sum(counts) for counts in zip(*(each[1:] for each in reports), strict=True)
    )
    if not macros:
        return "Nothing found, and there was no macro to try."
    tried = f"{counted(macros, 'macro')} and {counted(rules, 'rule')}, on {counted(uses, 'use')}"
    return f"Nothing found. Tried {tried}."


@with_deep_stack
def messages_of(session: Session, source: Source) -> list[Finding]:
    """The part of `lint` that is quick: what expanding the text says, with no macro tried."""
    analysis = _analysed(session, source)
    return _settled(list(_messages(analysis)), analysis)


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


def _macros(analysis: Analysis, earlier_too: bool) -> dict[Macro, bool]:
    """Each with whether run-time code can use it."""
    bindings: dict[object, Binding] = {}  # a `let_macro` may have been parsed several times
    for binding in analysis.log.bindings:
        macro = binding.meaning
        if isinstance(macro, Macro) and not binding.is_imported and binding.mark is None:
            if macro.explain is None and (earlier_too or macro.name.span.source is analysis.source):
                rules = [rule.pattern.text.span for rule in macro.rules]
                bindings.setdefault((macro.name.span, *rules), binding)
    return {cast(Macro, each.meaning): 0 in each.phases for each in bindings.values()}


def _stated_uses(analysis: Analysis) -> list[Program]:
    """Those of its `~uses` checks. If one of those fails, `moe check` says so."""

    def uses_of(check: Check) -> list[Program]:
        return [use.program for use in Generator(check).uses()]

    found = [outcome_of(partial(uses_of, c)) for c in analysis.checks if c.written.states_uses]
    return [use for uses in found if not isinstance(uses, MoeError) for use in uses]


def _given_uses(macro: Macro, analysis: Analysis, stated: list[Program]) -> list[Program]:
    name = macro.name.value
    uses = (use.terms for use in analysis.log.uses if use.expansion.name == name)
    written = [(Group(use),) for use in uses if all(n.origin is None for n in nodes_in(use))]
    return [*written, *(program for program in stated if name in _words_in(program))]


def _words_in(program: Program) -> set[object]:
    return {node.value for node in nodes_in(program) if isinstance(node, (Identifier, Operator))}


def _findings_of(lint: MacroLint, analysis: Analysis) -> list[Finding]:
    """A helper of other macros may count on plain arguments. Their own findings would tell."""
    macro, left_out = lint.macro, set[str]()
    others = {
        other for other in analysis.macros if macro in analysis.macros_used_by(other)
    } - analysis.macros_used_by(macro)
    if others - {macro} and not lint.given:
        left_out |= {"twice", "split", "order"}
    if _has_failed(macro, analysis):
        left_out.add("error")  # the file's own use has shown it
    return [finding for finding in lint.findings if finding.code not in left_out]


def _unexplained(
    unreached: list[Finding], known: list[Finding], analysis: Analysis
) -> list[Finding]:
    """A fault that is already reported may well be why no use ran."""
    faulty = {each.macro for each in known if each.code in ("error", "unbound", "escape")}
    faulty.update(macro.name.value for macro in analysis.macros if _has_failed(macro, analysis))
    has_error = any(each.code == "error" for each in known)
    return [
        f for f in unreached if f.macro not in faulty and not (has_error and f.code == "untried")
    ]


def _has_failed(macro: Macro, analysis: Analysis) -> bool:
    parts = filter(analysis.has_failed, analysis.parts)
    found = (reference.resolution().found for part in parts for reference in part.log.references)
    return any(each and each.meaning is macro for each in found)


def _settled(findings: list[Finding], analysis: Analysis) -> list[Finding]:
    """In the order of the text, each once and with its macro, and without those allowed."""
    kept: dict[object, Finding] = {}
    for finding in findings:
        spans = [span for span, _ in finding.diagnostic.labels if span]
        around = [macro for span in spans for macro in analysis.macros_around(span)]
        if finding.macro is None and around:
            finding = replace(finding, macro=around[0].name.value)
        around = around or [each for each in analysis.macros if each.name.value == finding.macro]
        places = [*spans[:1], *(macro.definition for macro in around)]
        if finding.severity == "error" or not any(finding.code in allowed_at(p) for p in places):
            key = _cause_of(finding, spans)
            if key not in kept or (finding.example and not kept[key].example):
                kept[key] = finding
    return sorted(kept.values(), key=lambda f: (f.file or "", f.line or 0, f.column or 0))


def _cause_of(finding: Finding, spans: list[Span]) -> object:
    """Equal for the findings that one change would mend, such as those of a template's uses."""
    said = finding.diagnostic
    if said.kind in (Kind.SPLIT, Kind.CAPTURE) and finding.macro:
        return said.kind, said.help, spans[-1]
    if said.kind is Kind.UNBOUND and finding.example:
        return said.kind, said.subject, finding.macro
    if said.kind in (Kind.UNESCAPED, Kind.ESCAPE):
        return Kind.ESCAPE, spans[0]
    return said.kind, said.message, *spans[-1:]
