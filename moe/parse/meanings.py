"""What a name can mean. Forms, macros and variables share one scope, so any can shadow another."""

from __future__ import annotations

import sys
from collections.abc import Callable

from moe.core.exp import Primitive
from moe.core.precedences import ASSIGNMENT
from moe.core.values import ClosV, Value
from moe.core.variables import Global, Variable
from moe.diagnostics.errors import MoeError
from moe.syntax.gensym import Gensym
from moe.syntax.origins import Home, Mark
from moe.syntax.patterns import Pattern
from shrubbery import Atom, Span


class Form:
    """A built-in form, such as `let`. `usage` shows a student how it is written."""

    def __init__(self, name: str, usage: str) -> None:
        self.name = name
        self.usage = usage


class Rule:
    """One `'pattern': body` of a `macro`. The body is a function of the pattern's variables."""

    def __init__(self, pattern: Pattern, body: ClosV, takes_operand: bool) -> None:
        self.pattern = pattern
        self.body = body
        self.takes_operand = takes_operand  # whether it is an operator and then just one escape


class Macro:
    """A `macro` has rules; a `let_macro` or `def_macro` has a transformer."""

    home: Home  # the scope where it was defined, which includes the macro itself
    definition: Span
    explain: Callable[[], MoeError] | None = None  # set if it stands for one that is broken

    def __init__(
        self,
        name: Atom[str],
        is_hygienic: bool,
        transformer: Value | None = None,
        rules: tuple[Rule, ...] = (),
        precedence: float = 0,
        groups_right: bool = False,
    ) -> None:
        self.name = name
        self.is_hygienic = is_hygienic
        self.transformer = transformer
        self.rules = rules
        self.precedence = precedence  # if it is an operator
        self.groups_right = groups_right


class AssignmentOperator:
    """`:=`, whose left side is a variable and not a value."""

    precedence = ASSIGNMENT


Meaning = Variable | Global | Primitive | AssignmentOperator | Form | Macro

# A name in an operand's place is looked up by its spelling; one between operands, by `infix(name)`.
Key = str | tuple[str]


def infix(name: str) -> Key:
    return (name,)


def keys_of(name: str) -> tuple[Key, Key]:
    """A macro may be found under either."""
    return name, infix(name)


def from_phase(first: int) -> range:
    return range(first, sys.maxsize)


class Binding:
    """`phases` says which code can see it: 0 is run time, and 1 is parse time."""

    __slots__ = (
        "ideal",
        "is_function",
        "is_imported",
        "is_last_resort",
        "mark",
        "meaning",
        "name",
        "phases",
    )

    def __init__(self, name: Atom[str], meaning: Meaning, phases: range) -> None:
        self.name = name
        self.meaning = meaning
        self.phases = phases
        origin = name.origin
        self.mark: Mark | None = origin.mark if origin else None
        self.ideal: Mark | None = origin.ideal if origin else None
        self.is_function = self.is_imported = False
        self.is_last_resort = False  # a built-in that any definition of its name comes before

    def answers_to(self, mark: Mark | None, phase: int, ideally: bool) -> bool:
        return phase in self.phases and (self.ideal if ideally else self.mark) is mark

    @property
    def can_capture(self) -> bool:
        """Whether an unhygienic macro wrote the name, and it is not a fresh one."""
        return self.mark is not self.ideal and not isinstance(self.name.value, Gensym)
