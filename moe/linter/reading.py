"""The findings that need no use of a macro: the analysis of the text shows them."""

from __future__ import annotations

from collections.abc import Iterator

from moe.core.exp import FunE
from moe.core.variables import Global
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, note
from moe.linter.escapes import in_strings, without_percent
from moe.linter.findings import Finding, finding_of
from moe.linter.shadowed import shadowed
from moe.linter.uncalled import Functions, uncalled
from moe.linter.unreachable import unreachable
from moe.names.analysis import Analysis
from moe.session.steps import Define, Evaluate


def findings_in_text(analysis: Analysis) -> Iterator[Finding]:
    for exp, _ in analysis.log.matches:
        if analysis.is_own(exp.site.key):
            macros = [macro.name.value for macro in analysis.macros_around(exp.site.key.span)]
            patterns = [clause.pattern for clause in exp.clauses if clause.pattern]
            yield from unreachable(patterns, "clause", macros[0] if macros else None)
    for template, env in analysis.templates:
        yield from in_strings(template, env)
        yield from without_percent(template, env, analysis)
    yield from shadowed([each for each in analysis.log.references if analysis.is_own(each.name)])
    steps = [step for step in analysis.driver.steps if isinstance(step, (Define, Evaluate))]
    functions: Functions = {
        s.variable: s.exp for s in steps if isinstance(s, Define) and type(s.exp) is FunE
    }
    for step in steps:
        yield from uncalled(step.exp, analysis.source, functions)
    yield from _printing_at_parse_time(analysis)


def _printing_at_parse_time(analysis: Analysis) -> Iterator[Finding]:
    for reference in analysis.log.references:
        if reference.env.phase and reference.key == "println" and analysis.is_own(reference.name):
            found = reference.resolution().found
            if found and isinstance(found.meaning, Global) and found.meaning.builtin:
                help = "to print each time that the code runs, put this inside the template"
                message = "this prints at parse time, once for each use"
                yield finding_of(note(Kind.NOTICE, message, [Label(reference.name.span)], help))
