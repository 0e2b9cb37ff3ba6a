"""The parts of a use that may be any expression."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from moe.core.exp import Exp
from moe.core.values import Value
from moe.core.variables import Variable
from moe.parse.phrases import Terms
from shrubbery import Identifier

UNNAMED = "#"  # starts the label of an argument that no pattern variable matched by itself


class Argument:
    """Terms of a use that are an expression, or else a literal that the macro takes as data."""

    def __init__(self, terms: Terms, use: Terms, variable: Identifier | None) -> None:
        self.terms = terms
        self.use = use
        self.variable = variable  # of the pattern that matched just these terms
        self.label = ""  # what its probe prints
        # The rest is known only of a sample's arguments.
        self.copies: list[Copy] = []  # none, for data
        self.values: list[Value] = []  # those that it gave
        self.holds_use = False

    @property
    def value(self) -> Value | None:
        return self.values[0] if self.values else None

    @property
    def escape(self) -> str:
        """How a template would name it."""
        return f"%{self.variable.value}" if self.variable else "an argument"

    @property
    def binders(self) -> list[str]:
        """The use's own variables that are around every copy of it."""
        first, *others = [[v.identifier.value for v in c.binders] for c in self.copies] or [[]]
        return [name for name in dict.fromkeys(first) if all(name in each for each in others)]


class Copy(NamedTuple):
    """One place where an argument has landed."""

    exp: Exp
    binders: list[Variable]  # those around it that the use itself names


def give_labels(arguments: Sequence[Argument]) -> None:
    """Each gets the name of its pattern variable, and a number if several share that."""
    names = [each.variable.value if each.variable else UNNAMED for each in arguments]
    totals, counts = Counter(names), Counter[str]()
    for argument, name in zip(arguments, names, strict=True):
        counts[name] += 1
        if totals[name] == 1 and name != UNNAMED:
            argument.label = name
        else:
            argument.label = f"{name}{'_' if name[-1].isdigit() else ''}{counts[name]}"


def called(label: str) -> str:
    """How a message speaks of the argument that has this label."""
    if label.startswith(UNNAMED):
        return "an argument"
    return f"`{label.rstrip('0123456789').removesuffix('_') or label}`"
