"""Warns of templates that cannot be what their author meant."""

from __future__ import annotations

from collections.abc import Sequence

from moe.core.variables import Global, Variable
from moe.diagnostics.advice import replacing
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label
from moe.parse.mistakes.escapes import is_escaped
from moe.parse.scope import Scope
from moe.syntax.origins import writer_of
from moe.syntax.parts import Escape, Nested, Repeat, compile_parts, parts_in, text_in
from moe.syntax.patterns import Pattern
from moe.syntax.walks import nodes_in
from shrubbery import Block, Group, Identifier, Node, Quotes


def note_unescaped(template: Quotes, env: Scope) -> None:
    """Remember each name of its text that a `%` would make a variable of the code around it."""
    for name in text_in(template):
        if type(name) is Identifier and name.value in env.expander.local_keys:
            if name.origin is None and isinstance(variable := env.meaning(name), Variable):
                env.expander.unescaped[name.span] = variable


def check_unescaped(name: Identifier, meaning: Variable | Global, env: Scope) -> None:
    """The name means something else, and the pattern variable of that name is never used."""
    variable = env.expander.unescaped[name.span]
    is_own = writer_of(meaning.identifier) is writer_of(name)
    is_builtin = isinstance(meaning, Global) and meaning.builtin
    if not (variable.is_used or is_own or is_builtin) and is_escaped(variable.identifier.span):
        labels = [
            Label(name.span, f"with no `%`, this is the variable at {meaning.identifier.span}"),
            Label(variable.identifier.span, "so what this matches is never used"),
        ]
        message = f"the template has `{name.value}`, and never `%{name.value}`"
        help = replacing(name.span, f"%{name.value}", f"write `%{name.value}` in the template")
        env.expander.warn(Kind.UNESCAPED, name.span, message, labels, help)


def check_repeated_groups(pattern: Pattern, body: Sequence[Group], env: Scope) -> None:
    """The pattern has `%x; ...`, and a template in the body of its rule or clause has `%x ...`."""
    blocks = [p for p in parts_in(pattern.parts) if type(p) is Nested and type(p.node) is Block]
    names = [
        last.part.lone_escape.node
        for last in (block.parts[-1] for block in blocks)
        if type(last) is Repeat and type(last.part) is Nested and last.part.lone_escape
    ]
    for block in nodes_in(body) if names and pattern.text.origin is None else ():
        for group in block.items if isinstance(block, (Block, Quotes)) else ():
            match compile_parts(group) if len(group.items) == 3 else ():
                case [Repeat(part=Escape(node=Identifier() as name))] if name in names:
                    message = f"`%{name.value} ...` runs the groups together, into one"
                    help = f"write `%{name.value}; ...`, as the pattern does"
                    labels = [Label(group.span)]
                    env.expander.warn(Kind.LOST_CODE, group.span, message, labels, help)


def warn_of_discarded(template: Node, below: Group, env: Scope) -> None:
    """In parse-time code, a template stands alone above another group of its body."""
    help = "only a body's last group gives its value; if the code below is not part of the macro, "
    help += "do not indent it"
    if isinstance(below.items[0], Quotes):
        help = "to give several groups, put them all in one pair of quotes, with `;` between them"
    labels = [Label(template.span), Label(below.span, "this gives the result in its place")]
    env.expander.warn(Kind.LOST_CODE, template.span, "this template is thrown away", labels, help)
