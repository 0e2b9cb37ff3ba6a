"""Looking through an expression."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from moe.core.exp import (
    AppE,
    AssignE,
    CellsE,
    Clause,
    Exp,
    FunE,
    GlobalE,
    IdE,
    IfE,
    LetE,
    ListE,
    LogicE,
    MatchE,
    OpE,
    PlaceE,
    PrefixE,
    QuoteE,
    StandInE,
    TryE,
)
from moe.core.values import BaseValue, ClosV
from moe.diagnostics.errors import assert_never


def parts_of(exp: Exp) -> Sequence[Exp]:
    """The expressions directly inside it, from left to right."""
    match exp:
        case AppE() | ListE() | OpE() | PrefixE() | QuoteE() | IdE() | GlobalE() | PlaceE():
            return exp.operands
        case AssignE():
            return [exp.target, *exp.operands]
        case TryE():
            return [exp.body, exp.handler]
        case FunE() | CellsE():
            return [exp.body]
        case LetE():
            return [*exp.operands, exp.body]
        case IfE():
            return [*exp.operands, exp.then, exp.otherwise]
        case LogicE():
            return [*exp.operands, exp.right]
        case MatchE():
            return [*exp.operands, *(clause.body for clause in exp.clauses)]
        case StandInE():
            return [exp.unfolded()]
        case ClosV():
            return [exp.fun]
        case BaseValue():
            return []
        case _:
            assert_never(exp)


def replaced(exp: Exp, new: Mapping[Exp, Exp]) -> Exp:
    """The expression, with some that are inside it replaced. It shares all that is unchanged."""
    if exp in new or exp.is_value:
        return new.get(exp, exp)
    if isinstance(exp, StandInE):
        return exp.rewritten(lambda inner: replaced(inner, new))
    parts = [replaced(part, new) for part in parts_of(exp)]
    return exp if parts == list(parts_of(exp)) else _with_parts(exp, parts)


def _with_parts(exp: Exp, parts: list[Exp]) -> Exp:
    match exp:
        case AppE() | ListE():
            return type(exp)(parts, exp.site)
        case OpE() | LogicE():
            return type(exp)(exp.operator, parts[0], parts[1], exp.site)
        case PrefixE():
            return PrefixE(exp.operator, parts[0], exp.site)
        case QuoteE():
            return QuoteE(exp.template, parts, exp.site)
        case FunE():
            return FunE(exp.binder, exp.itself, exp.params, parts[0], exp.cost, exp.site)
        case LetE():
            return LetE(exp.variable, parts[0], parts[1], exp.site, exp.in_body, exp.cell)
        case IfE():
            return IfE(parts[0], parts[1], parts[2], exp.site)
        case MatchE():
            bodies = zip(exp.clauses, parts[1:], strict=True)
            clauses = [Clause(c.pattern, c.binder, c.variables, body) for c, body in bodies]
            return MatchE(parts[0], clauses, exp.site)
        case AssignE():
            assert isinstance(parts[0], (PlaceE, GlobalE))
            return AssignE(parts[0], parts[1], exp.site)
        case CellsE():
            return CellsE(exp.binder, exp.cells, parts[0], exp.site)
        case TryE():
            return TryE(parts[0], parts[1], exp.site)
        case IdE() | GlobalE() | PlaceE() | StandInE() | BaseValue():
            return exp
        case _:
            assert_never(exp)


def expressions_in(whole: Exp | None) -> Iterator[Exp]:
    """It and all that are inside it. One that substitution has shared comes only once."""
    pending, seen = [whole] if whole else [], set()
    while pending:
        exp = pending.pop()
        if id(exp) not in seen:
            seen.add(id(exp))
            yield exp
            pending += reversed(parts_of(exp))
