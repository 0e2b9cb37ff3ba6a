"""`unbound`: nothing defines a name, even if no run reaches it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from moe.core.exp import GlobalE
from moe.core.variables import Variable
from moe.diagnostics.context import holds
from moe.diagnostics.errors import BrokenError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label
from moe.diagnostics.tokens import code_in
from moe.linter.findings import Finding, finding_of, shown_by
from moe.linter.macros import MacroLint
from moe.names.analysis import Analysis
from moe.parse.meanings import Macro
from moe.parse.outline import head_of
from moe.syntax.blame import own_text
from moe.syntax.origins import mark_of, writer_of
from shrubbery import Identifier


def unbound(analysis: Analysis, lints: Sequence[MacroLint]) -> Iterator[Finding]:
    """A name may be missing only because of an error, or be meant to come from the use."""
    broken = [fault.group for fault in analysis.driver.faults if fault.group]
    if any(head_of(group) == "import" for group in broken):
        return
    free = _Free(analysis)
    variables = [each for each in analysis.log.bindings if isinstance(each.meaning, Variable)]
    at_uses = {each.name.value for each in variables if 0 in each.phases}
    at_uses.update(*(sample.bound for lint in lints for sample in lint.found.expanded))
    at_parse_time = {each.resolution().found for each in analysis.log.references if each.env.phase}
    for lint in lints:
        if not any(each and each.meaning is lint.macro for each in at_parse_time):
            for exp, use in lint.unbound():
                may_be_meant = mark_of(exp.site.key) is None and exp.site.span.text in at_uses
                if not may_be_meant and (said := free.warning_for(exp, in_template=True)):
                    yield shown_by(said, lint.name, use, "the expansion of this has that name")
    # A use that has failed to expand might have defined any name.
    heads = [analysis.top_level.meaning(Identifier(head_of(group))) for group in broken]
    if not any(isinstance(meaning, Macro) for meaning in heads):
        yield from map(finding_of, filter(None, map(free.warning_for, analysis.log.free)))


class _Free:
    def __init__(self, analysis: Analysis) -> None:
        self.source, self.machine = analysis.source, analysis.top_level.expander.machine
        faults = analysis.driver.faults
        self.seen = {fault.error.diagnostic.span for fault in faults}
        # The parser may not have got as far as what a faulty group defines.
        self.excused = {s.text for f in faults if f.group for _, s in code_in(f.group.span)}
        self.checks = analysis.checks

    def warning_for(self, exp: GlobalE, in_template: bool = False) -> Diagnostic | None:
        name, explain = exp.site.key, self.machine.definition_of(exp).explain
        if explain is None or name.span in self.seen or name.span.text in self.excused:
            return None
        error = explain()
        if self._is_tested(exp) or isinstance(error, BrokenError):
            return None
        self.seen.add(name.span)
        if in_template:
            inner = error.labels[1:] if writer_of(name) else error.labels  # the first is at the use
            own = [each for each in inner if each.span and each.span.source is self.source]
            error.labels = [Label(name.span), *(each for each in own if each.span != name.span)]
        return error.diagnostic._replace(severity="warning", kind=Kind.UNBOUND)

    def _is_tested(self, exp: GlobalE) -> bool:
        """A check may show that a name fails, or that a macro never evaluates it."""
        is_argument = exp.site.key.origin is None and exp.site.inside is not None
        return any(
            is_argument or check.written.throws is not None or check.written.expands_to is not None
            for check in self.checks
            if holds(check.site.span, own_text(exp.site).span)
        )
