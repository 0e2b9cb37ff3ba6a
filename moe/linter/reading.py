"""The findings that need no use of a macro: the analysis of the text shows them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from moe.core.exp import FunE
from moe.core.variables import Global, Variable
from moe.diagnostics.advice import replacing
from moe.diagnostics.context import holds, neighbours
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, note, warning
from moe.diagnostics.sources import is_library
from moe.linter.allowing import allowable
from moe.linter.findings import Finding, finding_of
from moe.linter.shadowed import shadowed
from moe.linter.uncalled import Functions, uncalled
from moe.linter.unreachable import unreachable
from moe.names.analysis import Analysis
from moe.parse.mistakes.escapes import is_escaped
from moe.parse.scope import Scope
from moe.session.steps import Define, Evaluate
from moe.syntax.parts import text_in
from moe.syntax.walks import nodes_in
from shrubbery import Identifier, Parens, Quotes, String
from shrubbery.source import NOWHERE


def findings_in_text(analysis: Analysis) -> Iterator[Finding]:
    for exp, _ in analysis.log.matches:
        if analysis.is_own(exp.site.key):
            macros = [macro.name.value for macro in analysis.macros_around(exp.site.key.span)]
            patterns = [clause.pattern for clause in exp.clauses if clause.pattern]
            yield from unreachable(patterns, "clause", macros[0] if macros else None)
    for template, env in analysis.templates:
        yield from _escapes_in_strings(template, env)
        yield from _without_percent(template, env, analysis)
    yield from shadowed([each for each in analysis.log.references if analysis.is_own(each.name)])
    steps = [step for step in analysis.driver.steps if isinstance(step, (Define, Evaluate))]
    functions: Functions = {
        s.variable: s.exp for s in steps if isinstance(s, Define) and type(s.exp) is FunE
    }
    for step in steps:
        yield from uncalled(step.exp, analysis.source, functions)
    yield from _printing_at_parse_time(analysis)


def _escapes_in_strings(template: Quotes, env: Scope) -> Iterator[Finding]:
    for string in (node for node in nodes_in([template]) if isinstance(node, String)):
        for name in re.findall(r"%(?![sd]\b)([^\W\d]\w*)", string.value):  # not `printf`'s
            variable = env.meaning(Identifier(name))
            if isinstance(variable, Variable) and is_escaped(variable.identifier.span):
                message = f"`%{name}` is inside a string, so it is not an escape"
                escape = f"%(string_to_syntax(syntax_to_text({name})))"
                help = f"for that code's text, join `{escape}` to the string with `string_append`"
                yield finding_of(warning(Kind.ESCAPE, message, [Label(string.span)], help))


def _without_percent(template: Quotes, env: Scope, analysis: Analysis) -> Iterator[Finding]:
    """A name is spelled like a pattern variable, and so means something else."""
    unescaped = env.expander.unescaped
    names = {n.span: n for n in text_in(template) if n.span in unescaped}
    if not names:
        return
    log = analysis.sketched(template, env)
    for span, name in names.items():
        variable, binder = unescaped[span], log.binder_of(name)
        if binder is None or not is_escaped(variable.identifier.span):
            continue  # it is a keyword, or `unbound` has it
        is_called = any(isinstance(each, Parens) for each in neighbours(span)[1][:1])
        if binder.span.source is NOWHERE.source or is_library(binder.span):
            is_meant = variable.is_used or is_called
        else:
            is_assigned = any(each.value == span.text for each in log.assignments)
            is_meant = variable.is_used and (
                is_called or is_assigned or holds(template.span, binder.span)
            )
        if not is_meant and (binder is name or not holds(template.span, binder.span)):
            text = span.text
            means = (
                "a name of the template's own"
                if binder is name
                else f"the `{text}` outside the macro"
            )
            labels = [Label(span, f"with no `%`, this is {means}")]
            labels += [Label(variable.identifier.span, "and not what this matches")]
            help = replacing(span, f"%{text}", f"write `%{text}` in the template", is_sure=False)
            message = f"the template has `{text}`, where it may mean `%{text}`"
            yield finding_of(allowable(warning(Kind.ESCAPE, message, labels, help)))


def _printing_at_parse_time(analysis: Analysis) -> Iterator[Finding]:
    for reference in analysis.log.references:
        if reference.env.phase and reference.key == "println" and analysis.is_own(reference.name):
            found = reference.resolution().found
            if found and isinstance(found.meaning, Global) and found.meaning.builtin:
                help = "to print each time that the code runs, put this inside the template"
                message = "this prints at parse time, once for each use"
                yield finding_of(note(Kind.NOTICE, message, [Label(reference.name.span)], help))
