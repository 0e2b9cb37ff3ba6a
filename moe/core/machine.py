"""What evaluation needs besides an expression: top-level values, limits, output and fresh names."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

from moe.core.exp import GlobalE, PlaceE
from moe.core.memory_meter import MemoryMeter
from moe.core.values import ClosV, IntV, ListV, StringV, SyntaxV, Value
from moe.core.variables import Global, Location, Variable
from moe.diagnostics.errors import LimitError
from moe.syntax.gensym import Gensym, gensym
from moe.syntax.match import Attempt, Match
from moe.syntax.origins import Expansion, Home
from shrubbery import Node
from shrubbery.stack import expect_cycles

MAX_DEPTH = 1_000_000
MISSES_KEPT = 20
LAP = 50_000  # the steps between two counts of the meter

Output = Callable[[str], object]
OnWrite = Callable[[PlaceE | GlobalE, Value], object]


class Picker(Protocol):
    """Makes the choices for one run of a `~uses` body."""

    def pick(self, low: int, high: int) -> int: ...

    def fresh_name(self) -> str: ...


class Store:
    """All that running can change. Expressions stay as they are, so a copy of this is a fork."""

    def __init__(self) -> None:
        self.values: dict[Global, Value] = {}
        self.relinked: dict[GlobalE, Global] = {}  # names that a later text has given a meaning
        self.changed: dict[Location, Value] = {}  # of locations that were made before a fork
        self.owner = object()  # of those made since, which no other store can reach
        self.has_state = False  # whether a mutable variable has been made
        self.macros_have_state = False  # whether one lasts from one expansion to the next
        self.homes: dict[int, tuple[Node, Home]] = {}  # of the syntax that macros keep, by its id
        self.gensyms = 0

    def copy(self) -> Store:
        copy = Store()
        copy.values, copy.relinked = self.values.copy(), self.relinked.copy()
        copy.changed, copy.homes = self.changed.copy(), self.homes.copy()
        copy.gensyms = self.gensyms
        copy.has_state, copy.macros_have_state = self.has_state, self.macros_have_state
        self.owner = object()
        return copy


class Machine:
    """Steps count work, never time, so a program ends the same way on every computer.

    A call is one step, and more if its function is long. Work on large values is charged too.
    """

    def __init__(self, store: Store, output: Output, max_depth: int, has_flags: bool) -> None:
        self.store = store
        self.output = output
        self.max_depth = max_depth
        self.has_flags = has_flags  # whether the user can raise the limits
        self.expansion: Expansion | None = None  # the macro use that is being worked on
        self.matches: list[Match] = []  # that the macro's code has made
        self.misses: list[Attempt] = []  # since its last match, on the way to an `~else`
        self.on_write: OnWrite | None = None
        self.picker: Picker | None = None
        self.allow(None)

    def fork(
        self, output: Output, on_write: OnWrite | None = None, picker: Picker | None = None
    ) -> Machine:
        """A machine in the same state, and with the steps that this one has left."""
        fork = Machine(self.store.copy(), output, self.max_depth, self.has_flags)
        fork._resume(self.max_steps, self.steps_left, self.meter)
        fork.on_write, fork.picker = on_write, picker
        return fork

    def take_state_of(self, fork: Machine) -> None:
        fork.store.gensyms = max(fork.store.gensyms, self.store.gensyms)  # no number comes twice
        self.store = fork.store

    @contextmanager
    def printing_to(self, output: Output) -> Iterator[None]:
        usual, self.output = self.output, output
        try:
            yield
        finally:
            self.output = usual

    # Top-level names

    def define(self, variable: Global, value: Value) -> None:
        self.store.values[variable] = value
        self._note_state(variable)

    def relink(self, name: GlobalE, variable: Global) -> None:
        self.store.relinked[name] = variable

    def definition_of(self, name: GlobalE) -> Global:
        return self.store.relinked.get(name, name.definition)

    def value_of(self, name: GlobalE) -> Value | None:
        """None until its definition has run."""
        store = self.store
        variable = store.relinked.get(name, name.definition)
        return variable.builtin or store.values.get(variable)

    # Locations

    def new_location(self, variable: Variable, kind: type[Location] = Location) -> Location:
        expect_cycles()  # it may come to hold a function that refers to it
        self._note_state(variable)
        return kind(variable, self.store.owner)

    def _note_state(self, variable: Variable | Global) -> None:
        if variable.is_mutable:
            self.store.has_state = True
            self.store.macros_have_state |= variable.phase > 0 and self.expansion is None

    def read(self, location: Location) -> Value | None:
        return self.store.changed.get(location, location.value)

    def write(self, target: PlaceE | GlobalE, value: Value) -> None:
        if type(target) is GlobalE:
            self.define(self.definition_of(target), value)
        elif target.location is not None:
            if target.location.owner is self.store.owner:
                target.location.value = value
            else:
                self.store.changed[target.location] = value
        if self.expansion and isinstance(value, (SyntaxV, ListV, ClosV)):
            self.expansion.may_keep_syntax = self.store.macros_have_state
        if self.on_write is not None:
            self.on_write(target, value)

    @contextmanager
    def state_kept(self) -> Iterator[None]:
        """For work that is only tried."""
        before = self.fork(self.output)
        try:
            yield
        finally:
            self.take_state_of(before)

    # Limits

    def allow(self, steps: int | None, spare: int = 0) -> None:
        """Start a new budget. Messages do not count the `spare` steps."""
        steps_left = float("inf") if steps is None else steps + spare
        self._resume(steps, steps_left, MemoryMeter(self.max_depth))

    @contextmanager
    def budget_kept(self) -> Iterator[None]:
        """For work on the side, which starts budgets of its own."""
        budget = self.max_steps, self.steps_left, self.meter
        try:
            yield
        finally:
            self._resume(*budget)

    def _resume(self, max_steps: int | None, steps_left: float, meter: MemoryMeter) -> None:
        """Steps are handed out a lap at a time, so that one test in `spend` serves both limits."""
        self.max_steps, self.meter = max_steps, meter
        self.left_in_lap = float(min(steps_left, LAP))
        self.left_after_lap = steps_left - self.left_in_lap

    @property
    def steps_left(self) -> float:
        return self.left_in_lap + self.left_after_lap

    def spend(self, steps: int) -> None:
        self.left_in_lap -= steps
        if self.left_in_lap < 0:
            if self.steps_left < 0:
                raise self.out_of_steps()
            self._resume(self.max_steps, self.steps_left, self.meter)
            self.meter.check()

    def new_string(self, text: str) -> StringV:
        self.meter.note(text, len(text))
        return StringV(text)

    def new_integer(self, number: int) -> IntV:
        self.meter.note(number, number.bit_length() // 8)
        return IntV(number)

    def out_of_steps(self, steps: int | None = None) -> LimitError:
        return LimitError(
            f"step limit: still running after {steps or self.max_steps:,} steps",
            help="look for a loop that never ends" + self._unless("long", "--max-steps"),
        )

    def too_deep(self) -> LimitError:
        return LimitError(
            f"depth limit: more than {self.max_depth:,} calls are waiting for a result",
            help="look for recursion that never reaches its base case"
            + self._unless("deep", "--max-depth"),
        )

    def _unless(self, quality: str, flag: str) -> str:
        return f"; if it is only {quality}, raise `{flag}`" if self.has_flags else ""

    # Macros

    def start_expansion(self, expansion: Expansion) -> None:
        """From now on, it is the author of what templates write."""
        self.expansion, self.matches, self.misses = expansion, [], []

    def end_expansion(self) -> None:
        self.expansion = None

    def note_match(self, match: Match) -> None:
        if self.expansion is not None:
            self.matches.append(match)
            self.misses = []

    def note_misses(self, misses: list[Attempt]) -> None:
        self.misses = self.misses[-MISSES_KEPT:] + misses

    def gensym(self, hint: str) -> Gensym:
        self.store.gensyms += 1
        return gensym(hint, self.store.gensyms)
