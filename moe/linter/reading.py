"""The findings that need no use of a macro: the analysis of the text shows them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from moe.core.variables import Global, Variable
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, note, warning
from moe.linter.findings import Finding, finding_of
from moe.linter.unreachable import unreachable
from moe.names.analysis import Analysis
from moe.parse.mistakes.escapes import is_escaped
from moe.parse.scope import Scope
from moe.syntax.walks import nodes_in
from shrubbery import Identifier, Quotes, String


def findings_in_text(analysis: Analysis) -> Iterator[Finding]:
    for exp, _ in analysis.log.matches:
        if analysis.is_own(exp.site.key):
            macros = [macro.name.value for macro in analysis.macros_around(exp.site.key.span)]
            patterns = [clause.pattern for clause in exp.clauses if clause.pattern]
            yield from unreachable(patterns, "clause", macros[0] if macros else None)
    for template, env in analysis.templates:
        yield from _escapes_in_strings(template, env)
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


def _printing_at_parse_time(analysis: Analysis) -> Iterator[Finding]:
    for reference in analysis.log.references:
        if reference.env.phase and reference.key == "println" and analysis.is_own(reference.name):
            found = reference.resolution().found
            if found and isinstance(found.meaning, Global) and found.meaning.builtin:
                help = "to print each time that the code runs, put this inside the template"
                message = "this prints at parse time, once for each use"
                yield finding_of(note(Kind.NOTICE, message, [Label(reference.name.span)], help))
