"""Values as compiled code holds them: Python's own integers and booleans, and the rest as they are.

`boxed` turns one into a `Value`, and `native` turns it back. Linked lists and the store always hold
`Value`s, so the built-ins, `interp` and the views need not know.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import repeat, starmap
from typing import Any, NamedTuple, TypeAlias, cast, final

from moe.core.exp import Exp, FunE, PlaceE
from moe.core.values import EMPTY, FALSE, TRUE, VOID, BaseValue, BoolV, ClosV, IntV, ListV, Value
from moe.core.variables import Location, Variable

Native: TypeAlias = "int | bool | Array | Value"
Code = Callable[..., Any]  # a function that the compiler wrote; calls.py says how it is called

BOXES = frozenset((IntV, BoolV))

# Makes an object with no fields set. For a list's link, `__init__` costs more than all the rest.
allocate: Callable[[type], Any] = object.__new__


def native(value: Value) -> Native:
    return value.value if type(value) is IntV or type(value) is BoolV else value


def boxed(value: Native) -> Value:
    if not isinstance(value, int):
        return value.linked() if isinstance(value, Array) else value
    return TRUE if value is True else FALSE if value is False else IntV(value)


@final
class Array(BaseValue):
    """Integers that `map` or `filter` gave. The next of those, or `foldl`, takes them as they are.

    Linking a list costs more than mapping it. So that is put off until the array is boxed, and
    then the array turns into a `ListV`, for all who hold it.
    """

    __slots__ = ListV.__slots__  # Python lets an object change to a class with the same slots
    first: list[int]  # until then, all of them

    def __init__(self, integers: list[int]) -> None:
        self.first = integers

    def linked(self) -> ListV:
        first, *others = self.first
        rest, length = EMPTY, 0
        links, boxes = starmap(allocate, repeat((ListV,))), starmap(allocate, repeat((IntV,)))
        for item, link, box in zip(reversed(others), links, boxes, strict=False):
            box.value = item
            link.first = box
            link.rest = rest
            link.length = link.cells = length = length + 1
            link.depth = 0
            rest = link
        head: Any = self
        head.__class__ = ListV
        head.__init__(IntV(first), rest)
        return cast(ListV, head)


class Blueprint(NamedTuple):
    """What a compiled function was made from, and what Python calls its variables."""

    fun: FunE
    params: list[str]
    captured: dict[str, Variable]
    gives_integers: bool  # whether every call is sure to

    def substituted(self, variables: Mapping[str, Any]) -> FunE:
        """The function that `interp` would have, given the values of those that it captured."""
        binders: dict[int, dict[int, Exp]] = {}
        for name, variable in self.captured.items():
            held = variables[name]
            exp = (
                PlaceE(variable, self.fun.site, held) if type(held) is MutableCell else boxed(held)
            )
            binders.setdefault(variable.binder, {})[variable.position] = exp
        fun = self.fun
        for binder, used in binders.items():
            fun = fun.subst(binder, [used.get(position, VOID) for position in range(max(used) + 1)])
        return fun


@final
class Closure(ClosV):
    """A Python function. The substitution is put off until something prints or interprets it."""

    __slots__ = ("_fun", "arity", "blueprint", "code")
    _fun: FunE

    def __init__(self, code: Code, arity: int, blueprint: Blueprint) -> None:
        self.code = code
        self.arity = arity
        self.blueprint = blueprint

    @property
    def fun(self) -> FunE:  # type: ignore[override]
        if not hasattr(self, "_fun"):
            captured = zip(self.blueprint.captured, self.code.__defaults__ or (), strict=False)
            self._fun = self.blueprint.substituted(dict(captured))
        return self._fun


@final
class MutableCell(Location):
    """A location whose value is boxed only when `interp` looks at it."""

    __slots__ = ("held",)
    held: Native | None

    @property
    def value(self) -> Value | None:
        return None if self.held is None else boxed(self.held)

    @value.setter
    def value(self, value: Value | None) -> None:
        self.held = value and native(value)
