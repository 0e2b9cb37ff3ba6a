"""`moe lint` of one text: its errors and warnings, and what trying its macros finds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from moe.diagnostics.context import document_of
from moe.diagnostics.errors import BrokenError, MoeError
from moe.diagnostics.kinds import Kind
from moe.linter.allowing import allowed_at
from moe.linter.findings import Finding, finding_of
from moe.linter.macros import MacroLint
from moe.linter.reading import findings_in_text
from moe.linter.unbound import unbound
from moe.names.analysis import Analysis
from moe.parse.meanings import Macro
from moe.parse.outline import kept_chains
from moe.session.failures import Failure
from moe.session.session import Session
from moe.session.steps import Define
from moe.syntax.walks import nodes_in
from moe.uses.code import Program
from shrubbery import Group, Span
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack


@with_deep_stack
def lint(session: Session, source: Source, macros_too: bool = False) -> list[Finding]:
    """The session stays as it is. With `macros_too`, its own macros are tried as well."""
    plain = whole = _analysed(session, source)
    # In the lecture's style, a macro's helpers are bound by the `let`s around it.
    if kept_chains(document_of(source).items):
        whole = Analysis(session, source, keeps_chains=True)
    messages = list(_messages(plain, with_repair=True))
    whole.driver.perform([step for step in whole.driver.steps if isinstance(step, Define)])
    lints = [
        MacroLint(macro, whole.top_level.visit(macro.home), _written_uses(macro, whole))
        for macro in _macros(whole, macros_too)
    ]
    tried = [finding for each in lints for finding in _findings_of(each, whole)]
    return _settled([*messages, *findings_in_text(plain), *tried, *unbound(plain, lints)], plain)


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
    errors = [fault.error for fault in faults]
    for check in analysis.checks:
        parts = (
            [check.expected]
            if check.written.throws is not None
            else [check.expected, check.subject]
        )
        errors += [part for part in parts if isinstance(part, MoeError)]
    yield from (finding_of(e.diagnostic) for e in errors if not isinstance(e, BrokenError))
    yield from map(finding_of, analysis.warnings)


def _macros(analysis: Analysis, earlier_too: bool) -> list[Macro]:
    """Those that run-time code can use."""
    macros: dict[object, Macro] = {}  # a `let_macro` may have been parsed several times
    for binding in analysis.log.bindings:
        macro = binding.meaning
        if isinstance(macro, Macro) and not binding.is_imported and binding.mark is None:
            is_own = earlier_too or macro.name.span.source is analysis.source
            if is_own and macro.explain is None and 0 in binding.phases:
                rules = [rule.pattern.text.span for rule in macro.rules]
                macros.setdefault((macro.name.span, *rules), macro)
    return list(macros.values())


def _written_uses(macro: Macro, analysis: Analysis) -> list[Program]:
    uses = (use.terms for use in analysis.log.uses if use.expansion.name == macro.name.value)
    return [(Group(use),) for use in uses if all(node.origin is None for node in nodes_in(use))]


def _findings_of(lint: MacroLint, analysis: Analysis) -> list[Finding]:
    """A helper of other macros may count on plain arguments. Their own findings would tell."""
    macro, left_out = lint.macro_code.macro, set[str]()
    others = {
        other for other in analysis.macros if macro in analysis.macros_used_by(other)
    } - analysis.macros_used_by(macro)
    if others - {macro} and not _written_uses(macro, analysis):
        left_out |= {"twice", "split"}
    failed = [
        r for part in analysis.parts if analysis.has_failed(part) for r in part.log.references
    ]
    if any((found := each.resolution().found) and found.meaning is macro for each in failed):
        left_out.add("error")  # the file's own use has shown it
    return [finding for finding in lint.findings if finding.code not in left_out]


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
    return said.kind, said.message, *spans[-1:]
