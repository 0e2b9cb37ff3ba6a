"""Compiles what stands in quotes."""

from __future__ import annotations

from moe.parse.mistakes.escapes import check_escapes
from moe.parse.mistakes.templates import note_unescaped
from moe.parse.scope import Scope
from moe.syntax.parts import Escape, Part, compile_parts
from moe.syntax.patterns import Pattern
from shrubbery import Compound, Identifier, Node, Quotes


def compile_pattern(text: Compound[Node], env: Scope) -> Pattern:
    check_escapes(text, env, in_pattern=True)
    return Pattern(text)


def compile_template(quotes: Quotes, env: Scope) -> tuple[tuple[Part, ...], list[Node]]:
    """The template, and the term after each `%`, which is an expression yet to be parsed."""
    check_escapes(quotes, env, in_pattern=False)
    note_unescaped(quotes, env)
    env.expander.count_terms(quotes.size)
    escapes: list[Node] = []
    indexes: dict[object, int] = {}

    def escape(percent: Node, term: Node) -> Escape:
        # A variable has one value, however often it is spliced in.
        key = (term.value, term.origin) if isinstance(term, Identifier) else id(term)
        if key not in indexes:
            indexes[key] = len(escapes)
            escapes.append(term)
        return Escape(percent, term, indexes[key])

    return compile_parts(quotes, escape), escapes
