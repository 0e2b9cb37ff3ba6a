"""`escape`: a template spells a pattern variable, and does not splice it in."""

from __future__ import annotations

import re
from collections.abc import Iterator

from moe.core.variables import Global, Variable
from moe.diagnostics.advice import replacing
from moe.diagnostics.context import neighbours
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, note, warning
from moe.linter.allowing import allowable
from moe.linter.findings import Finding, finding_of
from moe.names.analysis import Analysis
from moe.names.log import NameLog
from moe.parse.mistakes.escapes import is_escaped
from moe.parse.scope import Scope
from moe.syntax.parts import text_in
from moe.syntax.walks import each_of
from shrubbery import Identifier, Node, Parens, Quotes, String


def in_strings(template: Quotes, env: Scope) -> Iterator[Finding]:
    for string in each_of(String, [template]):
        for name in re.findall(r"%(?![sd]\b)([^\W\d]\w*)", string.value):  # not `printf`'s
            variable = env.meaning(Identifier(name))
            if isinstance(variable, Variable) and is_escaped(variable.identifier.span):
                message = f"`%{name}` is inside a string, so it is not an escape"
                escape = f"%(string_to_syntax(syntax_to_text({name})))"
                help = f"for that code's text, join `{escape}` to the string with `string_append`"
                said = warning(Kind.ESCAPE, message, [Label(string.span)], help)
                yield finding_of(allowable(said))


def without_percent(template: Quotes, env: Scope, analysis: Analysis) -> Iterator[Finding]:
    """Where the name means something else. If it means nothing, `unbound` reports it."""
    variables = env.expander.unescaped
    names = [name for name in text_in(template) if name.span in variables]
    log = analysis.sketched(template, env) if names else NameLog()
    for name in names:
        variable, text = variables[name.span], name.span.text
        if is_escaped(variable.identifier.span) and (means := _meaning(name, variable, log, env)):
            labels = [
                Label(name.span, f"with no `%`, this is {means}"),
                Label(variable.identifier.span, "and not what this matches"),
            ]
            help = replacing(name.span, f"%{text}", f"write `%{text}` here", is_sure=False)
            message = f"the template has `{text}`, where it may mean `%{text}`"
            say = note if variable.is_used else warning
            yield finding_of(allowable(say(Kind.ESCAPE, message, labels, help)))


def _meaning(name: Node, variable: Variable, log: NameLog, env: Scope) -> str | None:
    """None where that is likely meant, as in `let n = %n: n`, or `first(%first)`."""
    binder, text = log.binder_of(name), name.span.text
    outer = env.at_run_time().lookup(text, None, 0)
    if binder is name:
        return None if variable.is_used else "a name of the template's own"
    if not (outer and isinstance(outer.meaning, Global)):
        return None
    if binder is not outer.meaning.identifier and (binder or variable.is_used):
        return None
    is_called = any(isinstance(each, Parens) for each in neighbours(name.span)[1][:1])
    if outer.meaning.builtin:
        return None if variable.is_used or is_called else f"the built-in `{text}`"
    is_assigned = any(each.value == text for each in log.assignments)
    is_meant = variable.is_used and (is_called or is_assigned)
    return None if is_meant else f"the `{text}` at {outer.name.span}"
