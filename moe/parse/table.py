"""The top-level definitions of one file, or of one session."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Generic, TypeVar

from moe.core.exp import GlobalE
from moe.parse.meanings import Binding, Key
from moe.syntax.origins import Home, Mark, Origin
from shrubbery import Group, Identifier, String

Index = TypeVar("Index")
Item = TypeVar("Item")

Exports = dict[tuple[Key, int], Binding]  # by name, and the first phase that sees it


OpenGlobal = tuple[GlobalE, Home, int]  # a name, its scope, and the number of its text


class _Lists(Generic[Index, Item]):
    """A list for each index. Copies share each list until one of them changes it."""

    def __init__(self, lists: dict[Index, list[Item]]) -> None:
        self.lists = lists
        self.unshared: set[Index] = set()

    def copy(self) -> _Lists[Index, Item]:
        self.unshared.clear()
        return _Lists(self.lists.copy())

    def to_change(self, index: Index) -> list[Item]:
        if index not in self.unshared:
            self.unshared.add(index)
            self.lists[index] = list(self.lists.get(index, ()))
        return self.lists[index]


class _Row:
    __slots__ = ("binding", "number", "text")

    def __init__(self, number: int, text: int, binding: Binding) -> None:
        self.number = number
        self.text = text  # which of the session's texts made it
        self.binding = binding


class Table:
    """Definitions in order. Code that has `seen` the first n of them means by a name:

    1. the nearest of those n, unless a later text of the session has redefined it;
    2. failing that, a `fun` defined further down, so functions call each other in any order;
    3. failing that, an import or a built-in;
    4. failing that, any definition further down;
    5. failing that, a built-in that is a last resort.
    """

    def __init__(self, builtins: Mapping[Key, Binding]) -> None:
        self.builtins = builtins
        self.definitions: list[tuple[Key, Binding]] = []
        self.rows: _Lists[tuple[Key, Mark | None], _Row] = _Lists({})
        self.references: _Lists[Key, OpenGlobal] = _Lists({})  # a later definition may claim these
        self.imports: list[tuple[String | Identifier, Table]] = []  # those of the latest text
        self.text = 0
        self.groups: Sequence[Group] = ()  # of the latest text
        self._written: set[tuple[Key, bool]] | None = None
        self.horizon: int | None = None  # if set, only that many definitions can be found
        self.family = object()  # what it has in common with its forks

    def fork(self) -> Table:
        fork = Table(self.builtins)
        fork.take_state_of(self)
        return fork

    def take_state_of(self, other: Table) -> None:
        self.definitions, self.rows = other.definitions.copy(), other.rows.copy()
        self.references, self.text, self.family = other.references.copy(), other.text, other.family

    def start_text(self) -> None:
        self.text, self.imports = self.text + 1, []

    def expect(self, groups: Sequence[Group]) -> None:
        self.groups, self._written = groups, None

    def will_define(self, key: Key, phase: int) -> bool:
        """Whether the text that is being expanded has a top-level definition of that name."""
        if self._written is None:
            from moe.parse.outline import defined_by, head_of

            self._written = {
                (d.key, head_of(g) == "meta") for g in self.groups for d in defined_by(g)
            }
        return (key, phase > 0) in self._written

    @contextmanager
    def as_it_was(self, seen: int) -> Iterator[dict[Key, list[OpenGlobal]]]:
        """With only its first definitions. Gives the references that are added meanwhile."""
        references, self.references, self.horizon = self.references, _Lists({}), seen
        try:
            yield self.references.lists
        finally:
            self.references, self.horizon = references, None

    def add_reference(self, key: Key, name: GlobalE, scope: Home) -> None:
        self.references.to_change(key).append((name, scope, self.text))

    def add(self, key: Key, binding: Binding) -> None:
        row = _Row(len(self.definitions), self.text, binding)
        self.definitions.append((key, binding))
        for mark in {binding.mark, binding.ideal}:
            self.rows.to_change((key, mark)).append(row)

    def include(self, key: Key, other: Binding, origin: Origin | None = None) -> Binding:
        """Add a definition of another table, as an import that has that origin."""
        name = type(other.name)(other.name.value, other.name.span, origin)
        binding = Binding(name, other.meaning, other.phases)
        binding.is_imported = True
        self.add(key, binding)
        return binding

    def keep_first(self, count: int) -> None:
        while len(self.definitions) > count:
            key, binding = self.definitions.pop()
            for mark in {binding.mark, binding.ideal}:
                self.rows.to_change((key, mark)).pop()

    def find(
        self, key: Key, mark: Mark | None, seen: int, phase: int, ideally: bool = False
    ) -> Binding | None:
        builtin = None if mark else self.builtins.get(key)
        rows = self.rows.lists.get((key, mark))
        if not rows:
            return builtin
        newest = rows[-1].binding
        if rows[-1].number < seen and not newest.is_imported and phase in newest.phases:
            if (newest.ideal if ideally else newest.mark) is mark:
                return newest
        return self._choose(rows, builtin, mark, seen, phase, ideally)

    def _choose(
        self,
        rows: list[_Row],
        builtin: Binding | None,
        mark: Mark | None,
        seen: int,
        phase: int,
        ideally: bool,
    ) -> Binding | None:
        def fits(row: _Row) -> bool:
            return row.binding.answers_to(mark, phase, ideally)

        def first_that_fits(start: int, stop: int, step: int) -> _Row | None:
            return next((rows[n] for n in range(start, stop, step) if fits(rows[n])), None)

        if self.horizon is not None:
            rows = [row for row in rows if row.number < self.horizon]
        split = bisect_left(rows, seen, key=lambda row: row.number)
        earlier, later = first_that_fits(split - 1, -1, -1), first_that_fits(split, len(rows), 1)
        nearest = earlier or later
        if nearest and rows[-1].text > nearest.text and fits(rows[-1]):
            return rows[-1].binding
        if earlier and not earlier.binding.is_imported:
            return earlier.binding
        outer = earlier.binding if earlier else builtin
        is_open = outer is None or outer.is_last_resort
        return later.binding if later and (is_open or later.binding.is_function) else outer

    def from_earlier_text(self, key: Key, mark: Mark | None, phases: range) -> Binding | None:
        """The session's own definition that a new one with this name replaces."""
        for row in reversed(self.rows.lists.get((key, mark), ())):
            if row.binding.phases == phases:
                is_replaced = row.text < self.text and not row.binding.is_imported
                return row.binding if is_replaced else None
        return None

    def since(self, first: int) -> Table:
        """What the latest text has defined, for other files to import."""
        own = Table(self.builtins)
        own.definitions, own.imports = self.definitions[first:], self.imports
        return own

    def exports(self, with_imports: bool = False) -> Exports:
        """What importing this file gives: its own definitions, but none that hygiene hides."""
        own_last = sorted(self.definitions, key=lambda row: not row[1].is_imported)
        return {
            (key, binding.phases.start): binding
            for key, binding in own_last
            if binding.mark is None and (with_imports or not binding.is_imported)
        }
