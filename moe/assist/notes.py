"""A watcher that notes all that an editor may ask about: names, uses, patterns and templates."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from moe.assist.quoted import escapes_in
from moe.core.exp import Exp, MatchE
from moe.explain.binders import Binders, Reference
from moe.parse.meanings import infix
from moe.parse.phrases import MacroP, Phrase, Terms
from moe.parse.scope import Scope
from moe.syntax.match import Match
from moe.syntax.origins import Expansion, depth_of, writer_of
from moe.syntax.patterns import Pattern
from shrubbery import Atom, Group, Identifier, Quotes

MAX_DEPTH = 100  # of expansions; below that, a runaway's templates have nothing new to tell


class Use(NamedTuple):
    """Of a macro, in a file's own text."""

    expansion: Expansion
    terms: Terms
    result: tuple[Group, ...]


class Notes(Binders):
    def __init__(self) -> None:
        super().__init__()
        self.references: list[Reference] = []  # a term that is spliced in twice has two
        self.uses: list[Use] = []
        self.templates: dict[int, tuple[Quotes, Scope]] = {}  # each once, by its identity
        self.patterns: list[tuple[Pattern, Scope]] = []  # of `match`

    def phrase(self, phrase: Phrase, terms: Terms, env: Scope, parse: Callable[[], Exp]) -> Exp:
        term = terms[phrase.key]
        if isinstance(phrase, MacroP):
            self._note_use(phrase, terms, env)
        elif isinstance(term, Quotes):
            self._note_template(term, env)
        exp = super().phrase(phrase, terms, env, parse)
        if isinstance(exp, MatchE) and exp.site.key is term:
            self.patterns += [(clause.pattern, env) for clause in exp.clauses if clause.pattern]
        return exp

    def is_expression(self, use: MacroP, terms: Terms, env: Scope, is_last: bool) -> bool:
        self.note_scope(env)
        self._note_use(use, terms, env)
        return False

    def expanded(
        self, expansion: Expansion, use: Terms, matches: list[Match], result: tuple[Group, ...]
    ) -> None:
        if expansion.use.key.origin is None:
            self.uses.append(Use(expansion, use, result))

    def note_reference(self, reference: Reference) -> None:
        if depth_of(writer_of(reference.name)) <= MAX_DEPTH:
            super().note_reference(reference)
            self.references.append(reference)

    def _note_use(self, use: MacroP, terms: Terms, env: Scope) -> None:
        name = terms[use.key]
        assert isinstance(name, Atom)
        reference = Reference(name, env, infix(name.value) if use.key > use.start else None)
        reference.settle()
        self.note_reference(reference)

    def _note_template(self, template: Quotes, env: Scope) -> None:
        """The parser looks at only the first of two escapes that have one name."""
        self.templates.setdefault(id(template), (template, env))
        for escape in escapes_in(template):
            if isinstance(escape.node, Identifier):
                self.note_reference(Reference(escape.node, env))
