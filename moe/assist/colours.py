"""The role of each name and escape, which no grammar can tell: any name may be a macro's."""

from __future__ import annotations

from moe.assist.occurrences import Occurrences, is_written
from moe.assist.roles import Role, role_of
from moe.syntax.parts import escapes_in
from shrubbery import Atom, Span
from shrubbery.stack import with_deep_stack


@with_deep_stack
def colours_of(names: Occurrences) -> list[tuple[Span, Role]]:
    """In the order of the text. No two overlap, and each is within a line."""
    analysis = names.analysis
    roles: dict[Span, Role] = {}
    for name, (found, _) in (alike[0] for alike in names.written()):
        if found is not None:
            roles[name.span] = role_of(found)
    clauses = [clause for exp, _ in analysis.log.matches for clause in exp.clauses]
    patterns = [*analysis.patterns, *(each.pattern for each in clauses if each.pattern)]
    quoted = [*(each.text for each in patterns), *(q for q, _ in analysis.log.templates)]
    for escape in (escape for text in quoted for escape in escapes_in(text)):
        for term in (escape.percent, escape.node):
            if isinstance(term, Atom) and term.span.source is analysis.source and is_written(term):
                roles[term.span] = Role.ESCAPE
    return sorted(roles.items(), key=lambda each: each[0].start)
