"""Which binder each name refers to, and whether that is a capture."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from moe.core.exp import Exp
from moe.core.variables import Global, Variable
from moe.parse.capture import is_redefinition
from moe.parse.meanings import Binding, Key
from moe.parse.phrases import Phrase, Terms, VariableP
from moe.parse.scope import Scope
from moe.parse.table import Table
from moe.parse.watcher import Watcher
from moe.syntax.origins import ideal_mark_of, mark_of
from shrubbery import Atom, Identifier, Node


class Resolution(NamedTuple):
    found: Binding | None
    meant: Binding | None  # what it would be if every macro were hygienic

    @property
    def is_capture(self) -> bool:
        return self.found is not self.meant


class Reference:
    """A name where it is used. A function may be defined after that, so it is looked up late."""

    def __init__(self, name: Atom[str], env: Scope, key: Key | None = None) -> None:
        self.name = name
        self.env = env
        self.key = key or name.value
        self._settled: Resolution | None = None

    def settle(self) -> None:
        """No definition further down can claim it, so it keeps the meaning that it has now."""
        resolution = self.resolution()
        if resolution.found and not resolution.found.is_last_resort:
            self._settled = resolution

    def resolution(self) -> Resolution:
        if self._settled:
            return self._settled
        env = self.env
        found = env.lookup(self.key, mark_of(self.name), env.phase)
        meant = env.lookup(self.key, ideal_mark_of(self.name), env.phase, ideally=True)
        if meant is None or (found and is_redefinition(found, meant, env)):
            meant = found
        return Resolution(found, meant)


class Binders(Watcher[Scope]):
    """Terms are told apart by identity, since many are spelled the same."""

    def __init__(self) -> None:
        self.bindings: list[Binding] = []
        self._references: dict[int, Reference] = {}
        self._binders: dict[int, Node] = {}
        self._scopes: set[Scope] = set()

    def phrase(self, phrase: Phrase, terms: Terms, env: Scope, parse: Callable[[], Exp]) -> Exp:
        term = terms[phrase.key]
        self.note_scope(env)
        if isinstance(phrase, VariableP) and isinstance(term, Identifier):
            reference = Reference(term, env)
            if isinstance(phrase.variable, Global) and not env.functions:
                reference.settle()
            self.note_reference(reference)
            if phrase.variable is not None:
                self._binders[id(phrase.variable.identifier)] = phrase.variable.identifier
        return parse()

    def assigned(self, name: Identifier, env: Scope) -> None:
        self.note_reference(Reference(name, env))

    def note_reference(self, reference: Reference) -> None:
        self._references[id(reference.name)] = reference

    def note_scope(self, env: Scope) -> None:
        scope: Scope | None = env
        while scope is not None and scope not in self._scopes:
            self._scopes.add(scope)
            if scope.binding is not None:
                self._note_binding(scope.binding)
            scope = scope.parent

    def note_definitions(self, table: Table) -> None:
        for _, binding in table.definitions:
            self._note_binding(binding)

    def _note_binding(self, binding: Binding) -> None:
        self.bindings.append(binding)
        if isinstance(binding.meaning, (Variable, Global)):
            self._binders[id(binding.name)] = binding.name

    def binder_of(self, term: Node) -> Node | None:
        """Of a variable. A binder is its own."""
        if id(term) not in self._references:
            return self._binders.get(id(term))
        found = self._references[id(term)].resolution().found
        meaning = found.meaning if found else None
        return meaning.identifier if isinstance(meaning, (Variable, Global)) else None

    def is_captured(self, term: Node) -> bool:
        return id(term) in self._references and self._references[id(term)].resolution().is_capture
