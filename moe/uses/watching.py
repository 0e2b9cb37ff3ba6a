"""Watches a program as it is expanded, to learn its macro uses and the names that they leave open.

Splicing keeps each term the very same object, so a term of the use is known by its `id`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

from moe.core.exp import Exp, GlobalE
from moe.core.variables import Global, Variable
from moe.parse.meanings import Binding, Macro
from moe.parse.phrases import Phrase, Terms, VariableP
from moe.parse.scope import Scope
from moe.parse.watcher import Expanded, Watcher
from moe.session.expanding_checks import Exposures
from moe.syntax.blame import own_text
from moe.syntax.gensym import Gensym
from moe.syntax.match import Bound
from moe.syntax.origins import ideal_mark_of, mark_of, site_over, writer_of
from moe.syntax.patterns import Pattern
from moe.syntax.walks import nodes_in
from moe.uses.code import Program
from moe.uses.trials import SMALL, Budget, attempt
from shrubbery import Group, Identifier, Node, Parens

Run = tuple[int, int]  # some neighbouring terms, by the ids of the first and the last


def run_of(terms: Sequence[Node]) -> Run:
    return id(terms[0]), id(terms[-1])


def nodes_of(bound: Bound) -> list[Node]:
    """What a pattern variable matched, in each turn of its `...`s."""
    return [bound] if isinstance(bound, Node) else [n for item in bound for n in nodes_of(item)]


class Watched(Watcher[Scope]):
    """Making one expands the program and runs it. No two of the program's nodes may be one."""

    def __init__(self, program: Program, env: Scope, budget: Budget = SMALL) -> None:
        self.program = program
        self.env = env
        self.in_program = set(map(id, nodes_in(program)))
        self.expansions: list[Expanded] = []
        self.uses: list[Terms] = []  # in the program's own text
        self.in_uses: set[int] = set()
        self.variables: dict[Run, Identifier] = {}  # the pattern variable that matched each
        self.names: set[int] = set()  # the identifiers that a pattern variable took
        self.assigned_names: list[Identifier] = []  # of the uses
        self.own_variables: dict[str, None] = {}  # that the program binds, and that a use names
        self.unbound: list[GlobalE] = []  # that templates wrote
        self.defined: list[Binding] = []  # by the uses, for the program's last group to see
        # These four have no protection from the user's names.
        self.binders: dict[str, Identifier] = {}  # of unhygienic templates
        self.mentions: dict[str, Identifier] = {}  # by unhygienic templates, of outer definitions
        self.helper_macros: dict[str, Identifier] = {}  # that unhygienic templates use
        self.made_up: dict[str, Identifier] = {}  # by `replace_scopes`, to pass for the user's
        exposures = Exposures(self)
        self.trial = attempt(program, env, exposures, budget)
        self.exposures = exposures.found
        for binding in self.exposures:
            assert isinstance(binding.name, Identifier)
            self.binders[binding.name.value] = binding.name

    @property
    def open_names(self) -> dict[str, Identifier]:
        return self.made_up | self.helper_macros | self.mentions | self.binders

    @cached_property
    def patterns(self) -> set[Pattern]:
        """Of the rules and clauses that were chosen."""
        return {pattern for each in self.expansions for pattern, _ in each.matches}

    def expanded(self, use: Expanded) -> None:
        self.expansions.append(use)
        name = use.expansion.use.key
        if name.origin is None and run_of(use.terms) not in map(run_of, self.uses):
            self.uses.append(use.terms)
            self.in_uses.update(map(id, nodes_in(use.terms)))
        if (writer := writer_of(name)) and writer.name != use.expansion.name:
            _note_if_open(name, self.helper_macros)
        for pattern, bound in use.matches:
            for variable, syntax in zip(pattern.variables, bound, strict=True):
                for node in nodes_of(syntax):
                    self._note_variable(variable, node)

    def _note_variable(self, variable: Identifier, bound: Node) -> None:
        terms = bound.items if isinstance(bound, Group) else (bound,)
        self.variables.setdefault(run_of(terms), variable)
        if len(terms) == 1 and isinstance(terms[0], Identifier):
            self.names.add(id(terms[0]))
        elif len(terms) == 1 and isinstance(terms[0], Parens) and id(terms[0]) not in self.in_uses:
            for group in terms[0].items:  # an operator's operand arrives in parentheses
                self.variables.setdefault(run_of(group.items), variable)

    def phrase(self, phrase: Phrase, terms: Terms, env: Scope, parse: Callable[[], Exp]) -> Exp:
        exp, key = parse(), terms[phrase.key]
        if env.phase:
            return exp
        if key is self.program[-1].items[0]:
            in_scope = [each for _, each in env.local_bindings()]
            self.defined = list(filter(self._is_from_use, reversed(in_scope)))
        if key.origin is None:
            self._note_users_names(key, env)
        elif isinstance(phrase, VariableP) and phrase.variable:
            self._note_reference(key, phrase.variable)
        elif isinstance(phrase, VariableP) and isinstance(exp, GlobalE):
            self.unbound.append(exp)
        return exp

    def _is_from_use(self, binding: Binding) -> bool:
        name = binding.name
        if binding.mark or isinstance(name.value, Gensym) or isinstance(binding.meaning, Macro):
            return False
        is_outer = any(binding is each for _, each in self.env.local_bindings())
        return id(name) in self.in_uses or not (is_outer or id(name) in self.in_program)

    def assigned(self, name: Identifier, env: Scope) -> None:
        meaning = env.meaning(name)
        if id(name) in self.in_uses:
            self.assigned_names.append(name)
            self._note_users_names(name, env)
        elif isinstance(meaning, (Variable, Global)) and not env.phase:
            self._note_reference(name, meaning)

    def _note_reference(self, name: Node, variable: Variable | Global) -> None:
        binder = variable.identifier
        if writer_of(binder) is not None and _root(binder) is _root(name):
            _note_if_open(binder, self.binders)
        else:
            _note_if_open(name, self.mentions)

    def _note_users_names(self, term: Node, env: Scope) -> None:
        in_scope = [b.name for _, b in env.local_bindings() if isinstance(b.meaning, Variable)]
        for name in in_scope:
            if id(name) in self.in_uses or (name == term and id(term) in self.in_uses):
                if id(name) in self.in_program:
                    self.own_variables[name.value] = None
        for node in (*in_scope, term):
            if type(node) is Identifier and node.origin is None and id(node) not in self.in_program:
                self.made_up.setdefault(node.value, node)


def _note_if_open(name: Node, names: dict[str, Identifier]) -> None:
    if isinstance(name, Identifier) and mark_of(name) is None is not ideal_mark_of(name):
        if not isinstance(name.value, Gensym):
            names.setdefault(name.value, name)


def _root(term: Node) -> Node:
    """The name in the user's own use that led to this term."""
    return own_text(site_over([term])).key
