"""The structure of a group, before any of it is parsed or expanded."""

from __future__ import annotations

from typing import final

from moe.core.exp import Primitive
from moe.core.variables import Global, Variable
from moe.parse.meanings import AssignmentOperator, Form, Macro, Rule
from moe.syntax.match import Bound
from shrubbery import Node

Terms = tuple[Node, ...]


class BasePhrase:
    """`terms[start:end]` of its group, built around `terms[key]`."""

    __slots__ = ("end", "key", "start")

    start: int
    key: int
    end: int


@final
class TermP(BasePhrase):
    """A literal, or a pair such as `( )`."""

    __slots__ = ()

    def __init__(self, start: int) -> None:
        self.start, self.key, self.end = start, start, start + 1


@final
class SymbolP(BasePhrase):
    """`#'name`"""

    __slots__ = ("name",)

    def __init__(self, start: int, name: str) -> None:
        self.start, self.key, self.end = start, start, start + 2
        self.name = name


@final
class VariableP(BasePhrase):
    __slots__ = ("variable",)

    def __init__(self, start: int, variable: Variable | Global | None) -> None:
        self.start, self.key, self.end = start, start, start + 1
        self.variable = variable  # None if the name has no meaning yet


@final
class PrefixP(BasePhrase):
    __slots__ = ("operator", "right")

    def __init__(self, start: int, operator: Primitive, right: Phrase) -> None:
        self.start, self.key, self.end = start, start, right.end
        self.operator = operator
        self.right = right


@final
class InfixP(BasePhrase):
    __slots__ = ("left", "operator", "right")

    def __init__(
        self, left: Phrase, operator: Primitive | AssignmentOperator, right: Phrase
    ) -> None:
        self.start, self.key, self.end = left.start, left.end, right.end
        self.left = left
        self.operator = operator
        self.right = right


@final
class CallP(BasePhrase):
    __slots__ = ("function",)

    def __init__(self, function: Phrase) -> None:
        self.start, self.key, self.end = function.start, function.end, function.end + 1
        self.function = function


@final
class FormP(BasePhrase):
    __slots__ = ("form",)

    def __init__(self, start: int, end: int, form: Form) -> None:
        self.start, self.key, self.end = start, start, end
        self.form = form


@final
class MacroP(BasePhrase):
    """A use. If the macro has rules, `match` is the one that fits, and what its variables got."""

    __slots__ = ("macro", "match")

    def __init__(
        self, start: int, key: int, end: int, macro: Macro, match: tuple[Rule, list[Bound]] | None
    ) -> None:
        self.start, self.key, self.end = start, key, end
        self.macro = macro
        self.match = match


Phrase = TermP | SymbolP | VariableP | PrefixP | InfixP | CallP | FormP | MacroP
