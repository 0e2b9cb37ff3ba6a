"""What lint found in a text, and how much it tried."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from moe.diagnostics.messages import counted
from moe.linter.findings import Finding
from moe.linter.macros import MacroLint


class LintReport(NamedTuple):
    findings: list[Finding]
    # What was tried.
    macros: int = 0
    rules: int = 0
    uses: int = 0


def report_of(findings: list[Finding], lints: Sequence[MacroLint]) -> LintReport:
    tried = [lint.found for lint in lints if lint.found.seeds]
    reached = {None, *(pattern for each in tried for pattern in each.reached)}
    rules = sum(usage.pattern in reached for each in tried for usage in each.code.usages)
    return LintReport(findings, len(tried), rules, sum(lint.effort.uses for lint in lints))


def summary(reports: Sequence[LintReport]) -> str:
    """For when there are no findings."""
    if not (macros := sum(each.macros for each in reports)):
        return "Nothing found, and there was no macro to try."
    rules = counted(sum(each.rules for each in reports), "rule")
    uses = counted(sum(each.uses for each in reports), "use")
    return f"Nothing found. Tried {counted(macros, 'macro')} and {rules}, on {uses}."
