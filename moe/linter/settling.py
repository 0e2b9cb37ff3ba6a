"""Which findings are shown: one for each cause, and none that is excused or allowed."""

from __future__ import annotations

from dataclasses import replace

from moe.diagnostics.context import holds
from moe.diagnostics.kinds import Kind
from moe.linter.allowing import allowed_at
from moe.linter.findings import Finding
from moe.linter.macros import MacroLint
from moe.names.analysis import Analysis
from moe.parse.meanings import Macro
from shrubbery import Span


def findings_of(lint: MacroLint, analysis: Analysis) -> list[Finding]:
    """A helper of other macros may count on plain arguments. Their own findings would tell."""
    macro, left_out = lint.macro, set[str]()
    users = {other for other in analysis.macros if macro in analysis.macros_used_by(other)}
    others = users - analysis.macros_used_by(macro) - {macro}
    checks = [check.site.span for check in analysis.checks]
    uses = [use.expansion.use.span for use in analysis.log.uses if use.expansion.name == lint.name]
    if others and all(any(holds(check, use) for check in checks) for use in uses):
        left_out |= {"twice", "split", "order"}
    if _has_failed(macro, analysis):
        left_out.add("error")  # the file's own use has shown it
    return [finding for finding in lint.findings if finding.code not in left_out]


def unexplained(
    unreached: list[Finding], known: list[Finding], analysis: Analysis
) -> list[Finding]:
    """A fault that is already reported may well be why no use ran."""
    faulty = {each.macro for each in known if each.code in ("error", "unbound", "escape")}
    faulty.update(macro.name.value for macro in analysis.macros if _has_failed(macro, analysis))
    has_error = any(each.code == "error" for each in known)
    unknown = [each for each in unreached if each.macro not in faulty]
    return [each for each in unknown if not (has_error and each.code == "untried")]


def _has_failed(macro: Macro, analysis: Analysis) -> bool:
    parts = filter(analysis.has_failed, analysis.parts)
    found = (reference.resolution().found for part in parts for reference in part.log.references)
    return any(each and each.meaning is macro for each in found)


def settled(findings: list[Finding], analysis: Analysis) -> list[Finding]:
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
