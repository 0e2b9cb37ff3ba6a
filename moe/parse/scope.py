"""Scopes: what each name means at one place in a program.

An identifier from a hygienic template carries its expansion's mark. It is looked up with that mark,
so it finds only binders that the same expansion wrote. Failing that, it is looked up without the
mark, in the scope where the macro was defined.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from moe.core.machine import Output
from moe.core.variables import Global, Variable
from moe.diagnostics.messages import OnDiagnostic
from moe.parse.bodies import Body, Pending
from moe.parse.expander import MAX_NESTING, Expander, ShowProgress
from moe.parse.meanings import Binding, Key, Macro, Meaning, from_phase
from moe.parse.table import Table
from moe.parse.watcher import Watcher
from moe.syntax.origins import Home, Mark, mark_of
from shrubbery import Atom, Identifier, Span


class Scope(Home):
    """Immutable. A top-level scope has no parent; each other one adds at most one binding."""

    __slots__ = (
        "binders",
        "binding",
        "bits",
        "body",
        "expander",
        "functions",
        "key",
        "parent",
        "phase",
        "seen",
        "table",
    )

    def __init__(self, expander: Expander[Scope], table: Table, phase: int = 0) -> None:
        self.expander = expander
        self.table = table
        self.seen = len(table.definitions)
        self.phase = phase
        self.binders = 0  # how many enclose this place
        self.bits = 0  # how many are taken, by those binders and by the cells of bodies
        self.functions = 0
        self.body: Body | None = None  # the innermost that has several groups
        self.parent: Scope | None = None
        self.key: Key | None = None
        self.binding: Binding | None = None

    def nested(self) -> Scope:
        inner = object.__new__(Scope)
        inner.expander, inner.table, inner.seen = self.expander, self.table, self.seen
        inner.phase, inner.binders, inner.bits = self.phase, self.binders, self.bits
        inner.functions, inner.body = self.functions, self.body
        inner.parent, inner.key, inner.binding = self, None, None
        return inner

    def visit(self, home: Home) -> Scope:
        """A scope that was made earlier, as this fork of the session sees it."""
        assert isinstance(home, Scope)
        table = self.table if home.table.family is self.table.family else home.table
        if table is home.table and self.expander is home.expander:
            return home
        scope = home.nested()
        scope.expander, scope.table = self.expander, table
        scope.parent, scope.key, scope.binding = home.parent, home.key, home.binding
        return scope

    def forked(
        self,
        output: Output,
        on_warning: OnDiagnostic,
        watcher: Watcher[Scope] | None = None,
        max_steps: int | None = None,
        progress: ShowProgress | None = None,
    ) -> Scope:
        """This scope on a fork, in which to try an expression with no effect on the session."""
        machine = self.expander.machine.fork(output)
        expander = self.expander.fork(machine, on_warning, watcher, None, max_steps, progress)
        return Scope(expander, self.table).visit(self)

    def at_parse_time(self) -> Scope:
        """The scope for a macro's own code, which sees no run-time variable."""
        inner = self.nested()
        inner.phase += 1
        return inner

    def at_run_time(self) -> Scope:
        """The scope for the code that this code's templates write."""
        inner = self.nested()
        inner.phase -= 1
        return inner

    def extend(self, key: Key, binding: Binding) -> Scope:
        """Add a local binding, even to a top-level scope."""
        self.expander.local_keys.add(key)
        self.expander.defined_keys.add(key)
        inner = self.nested()
        inner.key, inner.binding = key, binding
        return inner

    def define(self, key: Key, binding: Binding) -> Scope:
        """Add a definition: to the table at top level, and locally in a body."""
        if self.parent is not None:
            return self.extend(key, binding)
        self.expander.defined_keys.add(key)
        self.table.add(key, binding)
        return Scope(self.expander, self.table, self.phase)

    def bind(
        self, names: Sequence[Identifier], first_position: int = 0
    ) -> tuple[Scope, int, list[Variable]]:
        """Enter one binder. Gives the scope inside it, its bit, and its variables."""
        if self.binders == MAX_NESTING:
            problem = f"more than {MAX_NESTING:,} binders are around this place"
            raise self.expander.over_limit(problem, names[0] if names else Identifier(""))
        binder = 1 << self.bits
        phases = range(self.phase, self.phase + 1)
        inner, variables = self, []
        for position, name in enumerate(names, first_position):
            variables.append(Variable(name, binder, position))
            inner = inner.extend(name.value, Binding(name, variables[-1], phases))
        if inner is self:
            inner = self.nested()
        inner.binders, inner.bits = self.binders + 1, self.bits + 1
        return inner, binder, variables

    def enter_body(self, pending: Pending) -> tuple[Scope, Body]:
        inner = self.nested()
        inner.body = Body(self.body, 1 << self.bits, self.functions, pending, self.expander.inside)
        inner.bits += 1
        if self.parent and self.parent.body is not self.body:
            inner.parent = self.parent  # this one only starts a body, so lookups can skip it
        return inner, inner.body

    def define_variable(
        self, name: Identifier, is_function: bool = False, is_mutable: bool = False
    ) -> tuple[Scope, Variable | Global]:
        if self.parent is not None:
            inner, _, (variable,) = self.bind([name])
            variable.is_mutable, variable.phase = is_mutable, self.phase
            return inner, variable
        phases = from_phase(1) if self.phase else range(1)
        replaced = self.table.from_earlier_text(name.value, mark_of(name), phases)
        row = replaced.meaning if replaced else None
        if not isinstance(row, Global) or row.is_mutable != is_mutable:
            row = Global(name)
            row.is_mutable, row.phase = is_mutable, self.phase
        binding = Binding(name, row, phases)
        binding.is_function = is_function
        return self.define(name.value, binding), row

    def define_macro(self, key: Key, macro: Macro, definition: Span) -> Scope:
        macro.definition = definition
        macro.home = after = self.define(key, Binding(macro.name, macro, from_phase(self.phase)))
        return after

    def meaning(self, name: Atom[str], key: Key | None = None) -> Meaning | None:
        binding = self.lookup(key or name.value, mark_of(name), self.phase)
        return binding.meaning if binding else None

    def lookup(
        self, key: Key, mark: Mark | None, phase: int, ideally: bool = False
    ) -> Binding | None:
        """`ideally`: as if every macro were hygienic."""
        scope = self
        may_be_local = key in self.expander.local_keys
        while True:
            inner: Scope | None = scope if may_be_local else None
            distance = scope.binders - scope.bits  # so that the scopes of bodies are not charged
            while inner is not None:
                binding = inner.binding
                if inner.key == key and binding is not None and phase in binding.phases:
                    if (binding.ideal if ideally else binding.mark) is mark:
                        return binding
                inner, distance = inner.parent, distance + 1
            binding = scope.table.find(key, mark, scope.seen, phase, ideally)
            is_open = binding is None or binding.is_last_resort
            if is_open and scope.body and (key, mark) in scope.body.defined:
                binding = self._further_down(scope, key, mark, phase, ideally) or binding
            if binding is not None or mark is None:
                return binding
            scope, mark = self.visit(mark.home), mark.outer
            self.expander.count_work(1 + max(distance, 0) // 64)  # macros' macros can go far

    def _further_down(
        self, scope: Scope, key: Key, mark: Mark | None, phase: int, ideally: bool
    ) -> Binding | None:
        """A definition below `scope`, in a body around it, as this place can reach it."""
        assert scope.body is not None
        for body in scope.body.outwards():
            for binding in body.definitions.get(key, ()):
                if not binding.answers_to(mark, phase, ideally):
                    continue
                if mark is None and scope.table.will_define(key, phase):
                    return None  # a later top-level definition comes first
                if any(binding is each for _, each in self.local_bindings()):
                    return binding  # a macro from above it is used below it
                # Outside any function, a template's name must mean one that already has a value.
                can_wait = mark is None or self.functions > body.functions
                is_hidden = body.is_finished and self.table.horizon is not None
                if can_wait and not is_hidden and isinstance(binding.meaning, Variable):
                    return body.cell_for(binding)
        return None

    def is_inside(self, variable: Variable) -> bool:
        """Whether the variable's binder is around this place."""
        if variable.stands_for and self.body:
            return any(variable.stands_for in body.cells for body in self.body.outwards())
        return any(binding.meaning is variable for _, binding in self.local_bindings())

    def local_bindings(self) -> Iterator[tuple[Key, Binding]]:
        return self.bindings_since(None)

    def bindings_since(self, outer: Scope | None) -> Iterator[tuple[Key, Binding]]:
        """From the innermost outwards."""
        scope: Scope | None = self
        while scope is not None and scope is not outer:
            if scope.key is not None and scope.binding is not None:
                yield scope.key, scope.binding
            scope = scope.parent

    def all_bindings(self) -> Iterator[tuple[Key, Binding]]:
        yield from self.local_bindings()
        yield from reversed(self.table.definitions)
        yield from self.table.builtins.items()
