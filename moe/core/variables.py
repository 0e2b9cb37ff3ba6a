"""What a name in an expression can refer to."""

from __future__ import annotations

from collections.abc import Callable

from moe.core.values import Value
from moe.diagnostics.errors import MoeError
from shrubbery import Identifier


class Variable:
    """A local variable. Two variables are the same only if they are one object."""

    __slots__ = ("binder", "identifier", "is_mutable", "is_used", "phase", "position", "stands_for")

    def __init__(self, identifier: Identifier, binder: int, position: int) -> None:
        self.identifier = identifier
        self.binder = binder
        self.position = position  # among the values that its binder substitutes
        self.is_mutable, self.is_used, self.phase = False, False, 0
        self.stands_for: Variable | None = None  # a definition further down, if this is its cell


class Location:
    """Holds the value of a local variable that is assigned, or that is used above its definition.

    `value` is for the store that made it. Its forks keep their changes to themselves.
    """

    __slots__ = ("owner", "value", "variable")

    def __init__(self, variable: Variable, owner: object) -> None:
        self.variable = variable
        self.owner = owner
        self.value: Value | None = None

    @property
    def identifier(self) -> Identifier:
        return self.variable.identifier


class Global:
    """A top-level variable. Unless it is built in, each session has its own value for it."""

    __slots__ = ("builtin", "explain", "identifier", "is_mutable", "phase")

    def __init__(self, identifier: Identifier, builtin: Value | None = None) -> None:
        self.identifier = identifier
        self.builtin = builtin
        self.is_mutable, self.phase = False, 0
        self.explain: Callable[[], MoeError] | None = None  # set if nothing defines the name
