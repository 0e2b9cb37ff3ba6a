"""A watcher that notes what the analysis needs: names, uses, patterns and templates."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from moe.core.exp import Exp, GlobalE, MatchE
from moe.names.binders import Binders, Reference
from moe.parse.meanings import Key, infix
from moe.parse.parser import site_of
from moe.parse.phrases import FormP, MacroP, Phrase, Terms
from moe.parse.scope import Scope
from moe.parse.watcher import Expanded
from moe.syntax.origins import depth_of, writer_of
from moe.syntax.parts import escapes_in
from shrubbery import Atom, Identifier, Quotes, Span

MAX_DEPTH = 100  # of expansions; below that, a runaway's templates have nothing new to tell


class NameLog(Binders):
    def __init__(self) -> None:
        super().__init__()
        self.references: list[Reference] = []  # a term that is spliced in twice has two
        self.uses: list[Expanded] = []  # in a file's own text
        self.templates: list[tuple[Quotes, Scope]] = []
        self.matches: list[tuple[MatchE, Scope]] = []
        self.free: list[GlobalE] = []  # those that had no meaning when they were parsed
        self.assignments: list[Identifier] = []
        self.entered: list[tuple[Span, Scope]] = []  # the user's own forms and macro uses
        self.failed = False

    def mark(self) -> list[int]:
        return [len(each) for each in self._records()]

    def since(self, mark: list[int]) -> NameLog:
        """A log of what has been noted since that mark."""
        later = NameLog()
        for records, old, start in zip(later._records(), self._records(), mark, strict=True):
            records += old[start:]
        return later

    def _records(self) -> tuple[list[Any], ...]:
        return self.references, self.bindings, self.templates, self.assignments, self.entered

    def phrase(self, phrase: Phrase, terms: Terms, env: Scope, parse: Callable[[], Exp]) -> Exp:
        term = terms[phrase.key]
        if isinstance(phrase, (MacroP, FormP)):
            self._note_use(phrase, terms, env)
        elif isinstance(term, Quotes):
            self._note_template(term, env)
        exp = super().phrase(phrase, terms, env, parse)
        if isinstance(exp, MatchE) and exp.site.key is term:
            self.matches.append((exp, env))
        elif isinstance(exp, GlobalE) and exp.site.key is term and exp.definition.explain:
            self.free.append(exp)
        return exp

    def is_expression(self, use: MacroP, terms: Terms, env: Scope, is_last: bool) -> bool:
        self.note_scope(env)
        self._note_use(use, terms, env)
        return False

    def assigned(self, name: Identifier, env: Scope) -> None:
        super().assigned(name, env)
        self.assignments.append(name)

    def mentioned(self, name: Atom[str], key: Key, env: Scope) -> None:
        reference = Reference(name, env, key)
        reference.settle()
        self.note_reference(reference)

    def expanded(self, use: Expanded) -> None:
        if use.expansion.use.key.origin is None:
            self.uses.append(use)

    def note_reference(self, reference: Reference) -> None:
        if depth_of(writer_of(reference.name)) <= MAX_DEPTH:
            super().note_reference(reference)
            self.references.append(reference)

    def _note_use(self, use: MacroP | FormP, terms: Terms, env: Scope) -> None:
        name = terms[use.key]
        assert isinstance(name, Atom)
        if name.origin is None:
            self.entered.append((site_of(use, terms, env).span, env))
        if isinstance(use, MacroP):
            self.mentioned(name, infix(name.value) if use.key > use.start else name.value, env)

    def _note_template(self, template: Quotes, env: Scope) -> None:
        """The parser looks at only the first of two escapes that have one name."""
        self.templates.append((template, env))
        for escape in escapes_in(template):
            if isinstance(escape.node, Identifier):
                self.note_reference(Reference(escape.node, env))
