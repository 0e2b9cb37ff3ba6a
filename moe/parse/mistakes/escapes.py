"""Escapes that are not what they look like."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

from moe.core.variables import Global, Variable
from moe.diagnostics.kinds import Kind
from moe.parse.scope import Scope
from moe.syntax.blame import blame
from moe.syntax.parts import Escape, can_escape, escapes_in, text_in
from shrubbery import Compound, Identifier, Node, Operator, Quotes, Span

DOLLAR = "Moe writes escapes with `%`, where Shplait has `$`"
PASTING = (
    "a template cannot paste names together: build the new name outside the quotes, with "
    "`symbol_to_syntax(string_to_symbol(string_append(...)))`, and splice that in\n"
    "`syntax_to_text(s)` is a name as a string; `replace_scopes(new, s)` lets the user see it"
)


def check_escapes(text: Compound[Node], env: Scope, in_pattern: bool) -> None:
    for before, term in pairwise(text_in(text)):
        if type(before) is Operator and before.value[-1] in "%$" and can_escape(term):
            if before.span.end == term.span.start and (in_pattern or _is_variable(term, env)):
                _warn(before, term, env, in_pattern)


def _is_variable(term: Node, env: Scope) -> bool:
    return not isinstance(term, Identifier) or isinstance(env.meaning(term), (Variable, Global))


def _warn(operator: Operator, term: Node, env: Scope, in_pattern: bool) -> None:
    name = term.value if isinstance(term, Identifier) else "(...)"
    rest, last = operator.value[:-1], operator.value[-1]
    message = f"`{operator.value}` is read as one operator, so `%{name}` is not an escape"
    help = f"put a space before the `%`: write `{rest} %{name}`"
    if last == "$":
        message = f"`${name}` is not an escape, so it stands for itself"
        help = f"{DOLLAR}: write `{f'{rest} %{name}'.lstrip()}`"
    elif in_pattern and rest == "*":
        help = (
            f"for any number of arguments, write `%{name}, ...`; for a product, write `* %{name}`"
        )
    habit = operator.span.source, operator.span.line, last  # a line gets one warning for each
    env.expander.warn(Kind.NOT_AN_ESCAPE, habit, message, blame(operator), help)


def escapes_around(span: Span) -> list[Escape]:
    """Those of the quotes that the place was written in."""
    from moe.diagnostics.context import around

    quotes = [node for node in around(span) if isinstance(node, Quotes)]
    return [escape for each in quotes for escape in escapes_in(each)]


def is_escaped(name: Span) -> bool:
    return any(escape.node.span == name for escape in escapes_around(name))


def pasting_advice(terms: Iterable[Node]) -> str:
    """If a name among them was written hard against an escape, as in `get_%field`."""
    for span in (term.span for term in terms if isinstance(term, Identifier)):
        if any(escape.percent.span.start == span.end for escape in escapes_around(span)):
            return PASTING
    return ""
