"""The names that every file starts with: forms, operators and built-in functions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import moe.parse.definitions  # noqa: F401 (loading it adds to SHAPES)
from moe.core.builtins import BUILTINS
from moe.core.later_builtins import FIRST_RELEASED
from moe.core.operators import INFIX_OPERATORS, PREFIX_OPERATORS
from moe.core.values import BuiltinV
from moe.core.variables import Global
from moe.parse.meanings import AssignmentOperator, Binding, Key, Meaning, from_phase, infix
from moe.parse.shapes import FIRST_FORMS, FORMS
from moe.parse.table import Table
from shrubbery import Identifier


def new_table(primitives: Sequence[BuiltinV] = ()) -> Table:
    """`primitives` are built in for this table alone."""
    own = _bindings([(function.name, _variable(function)) for function in primitives])
    return Table(builtin_bindings() | own if own else builtin_bindings())


@cache
def builtin_bindings() -> dict[Key, Binding]:
    meanings: list[tuple[Key, Meaning]] = [
        *FORMS.items(),
        *((function.name, _variable(function)) for function in BUILTINS),
        *((operator.name, operator) for operator in PREFIX_OPERATORS),
        *((infix(operator.name), operator) for operator in INFIX_OPERATORS),
        (infix(":="), AssignmentOperator()),
    ]
    bindings = _bindings(meanings)
    # Released programs may have their own of these, so each gives way to any definition.
    later = {function.name for function in BUILTINS} - FIRST_RELEASED
    for key in (*later, *(FORMS.keys() - FIRST_FORMS), infix(":=")):
        bindings[key].is_last_resort = True
    return bindings


def _variable(function: BuiltinV) -> Global:
    return Global(Identifier(function.name), function)


def _bindings(meanings: Sequence[tuple[Key, Meaning]]) -> dict[Key, Binding]:
    names = {key: Identifier("".join(key)) for key, _ in meanings}
    return {key: Binding(names[key], meaning, from_phase(0)) for key, meaning in meanings}
