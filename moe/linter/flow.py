"""Where control goes in an expression, as far as its shape shows."""

from __future__ import annotations

from collections.abc import Iterator

from moe.core.exp import CellsE, Exp, FunE, GlobalE, IdE, IfE, LetE, MatchE, PlaceE, TryE
from moe.core.variables import Global, Variable
from moe.core.walks import expressions_in, parts_of


def tails(exp: Exp) -> Iterator[Exp]:
    """Each expression whose value may be that of the whole."""
    pending = [exp]
    while pending:
        exp = pending.pop()
        if isinstance(exp, (LetE, IfE, MatchE, CellsE, TryE)):
            pending += parts_of(exp)[len(exp.operands) :]
        else:
            yield exp


def variable_of(exp: Exp) -> Variable | Global | None:
    if isinstance(exp, (IdE, PlaceE)):
        return exp.variable.stands_for or exp.variable
    return exp.definition if isinstance(exp, GlobalE) else None


def is_recursive(function: FunE) -> bool:
    variables = map(variable_of, expressions_in(function.body))
    return function.itself is not None and function.itself in variables


def in_functions(whole: Exp | None, only_loops: bool = False) -> set[Exp]:
    """The expressions inside a function, or inside one that calls itself."""
    functions = [exp for exp in expressions_in(whole) if isinstance(exp, FunE)]
    bodies = [each.body for each in functions if not only_loops or is_recursive(each)]
    return {exp for body in bodies for exp in expressions_in(body)}
