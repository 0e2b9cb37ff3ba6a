"""Runs phases and evaluates expressions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Label, shortened
from moe.diagnostics.suggest import did_you_mean
from moe.handouts.errors import error_at
from moe.handouts.weave.rtex import tree
from moe.handouts.weave.rtex.arithmetic import COMPARISONS, calculate, call, transpose
from moe.handouts.weave.rtex.limits import Budget, Limit
from moe.handouts.weave.rtex.values import (
    Matrix,
    Value,
    as_integer,
    as_real,
    as_scalar,
    converted_like,
    describe,
    zero_matrix,
)
from shrubbery.source import Span

Converted = TypeVar("Converted")


class Evaluator:
    """The variables that a document's formulas share."""

    def __init__(self) -> None:
        self.variables: dict[str, Value] = {}
        self.budget = Budget()

    def run(self, phases: list[tree.Phase]) -> None:
        for phase in phases:
            try:
                match phase:
                    case tree.Assignment():
                        self._assign(phase.target, phase.value)
                    case tree.Where():
                        self._repeat(phase)
                    case tree.Declaration():
                        self._declare(phase.type_name, phase.variable)
            except (MoeError, ArithmeticError) as error:
                raise _placed(error, phase.span) from None

    def value_of(self, expression: tree.Expression) -> Value:
        try:
            self.budget.spend(1)
            match expression:
                case tree.Variable():
                    return self._read(expression)
                case tree.Number():
                    return expression.value
                case tree.Chain():
                    return self._chain(expression)
                case tree.Unary(_, "()", inside):
                    return self.value_of(inside)
                case tree.Unary(_, "-", operand):
                    return calculate("*", -1, self.value_of(operand), self.budget)
                case tree.Unary(_, "^T", operand):
                    return transpose(self.value_of(operand), self.budget)
                case tree.Unary(_, function, argument):
                    return call(function, self._value_as(as_scalar, argument))
                case tree.Power(_, base, exponent):
                    return calculate("^", self.value_of(base), self.value_of(exponent), self.budget)
                case tree.Cases():
                    return self._choose(expression)
                case tree.Sum():
                    return self._sum(expression)
                case tree.MatrixLiteral(_, columns, entries):
                    matrix = zero_matrix(len(entries) // columns, columns)
                    matrix.entries = [self._value_as(as_real, entry) for entry in entries]
                    return matrix
        except (MoeError, ArithmeticError) as error:
            raise _placed(error, expression.span) from None

    def _value_as(
        self, convert: Callable[[Value], Converted], expression: tree.Expression
    ) -> Converted:
        try:
            return convert(self.value_of(expression))
        except (MoeError, ArithmeticError) as error:
            raise _placed(error, expression.span) from None

    def _integers(self, *expressions: tree.Expression) -> list[int]:
        return [self._value_as(as_integer, expression) for expression in expressions]

    def _declare(self, type_name: str, variable: tree.Variable) -> None:
        if variable.name in self.variables:
            help = "choose another name, or write `@@##@@` to forget every variable"
            raise error_at(variable.span, f"`{shortened(variable.name)}` is already declared", help)
        if type_name == "Matrix":
            matrix = zero_matrix(*self._integers(*variable.subscripts))
            self.budget.spend(len(matrix.entries))
            self.variables[variable.name] = matrix
        else:
            self.variables[variable.name] = 0 if type_name == "Integer" else 0.0

    def _assign(self, target: tree.Variable, expression: tree.Expression) -> None:
        if target.subscripts:
            matrix, position = self._find_entry(target)
            matrix.entries[position] = self._value_as(as_real, expression)
            return
        old = self._look_up(target)
        self.budget.spend(len(old.entries) if isinstance(old, Matrix) else 1)
        self.variables[target.name] = converted_like(old, self.value_of(expression))

    def _read(self, variable: tree.Variable) -> Value:
        if not variable.subscripts:
            return self._look_up(variable)
        matrix, position = self._find_entry(variable)
        return matrix.entries[position]

    def _look_up(self, variable: tree.Variable) -> Value:
        if variable.name in self.variables:
            return self.variables[variable.name]
        name = shortened(variable.name)
        help = did_you_mean(name, self.variables) or f"declare it first, as in `let Real {name};`"
        if name == "pi":
            help = r"the constant is written `\pi`"
        raise error_at(variable.span, f"`{name}` is not declared", help)

    def _find_entry(self, variable: tree.Variable) -> tuple[Matrix, int]:
        matrix = self._look_up(variable)
        if not isinstance(matrix, Matrix):
            raise error_at(variable.span, f"this is {describe(matrix)}, so it has no entries")
        subscripts = self._integers(*variable.subscripts)
        match subscripts:
            case [row, column] if 0 <= row < matrix.rows and 0 <= column < matrix.columns:
                return matrix, row * matrix.columns + column
            case [position] if 1 in matrix.shape and 0 <= position < len(matrix.entries):
                return matrix, position
        wanted = shortened(",".join(map(str, subscripts)))
        help = f"its entries run from {{0,0}} to {{{matrix.rows - 1},{matrix.columns - 1}}}"
        raise error_at(variable.span, f"{describe(matrix)} has no entry {{{wanted}}}", help)

    def _chain(self, chain: tree.Chain) -> Value:
        result = self.value_of(chain.first)
        for operator, operand in chain.rest:
            try:
                result = calculate(operator.text, result, self.value_of(operand), self.budget)
            except (MoeError, ArithmeticError) as error:
                raise _placed(error, operator.span) from None
        return result

    def _choose(self, cases: tree.Cases) -> Value:
        for result, condition in cases.cases:
            if condition is None or self._holds(condition):
                return self.value_of(result)
        raise error_at(None, "none of these cases holds", "add a last case, as in `# 0, else`")

    def _holds(self, condition: tree.Comparison) -> bool:
        left = self._value_as(as_scalar, condition.left)
        right = self._value_as(as_scalar, condition.right)
        return COMPARISONS[condition.operator](left, right)

    def _sum(self, loop: tree.Sum) -> Value:
        first, last = self._integers(loop.first, loop.last)
        total: Value | None = None  # not 0, since the terms may be matrices
        for _ in self._count(loop.index, first, 1, last):
            term = self.value_of(loop.term)
            total = term if total is None else calculate("+", total, term, self.budget)
        return 0 if total is None else total

    def _repeat(self, loop: tree.Where) -> None:
        first, second, last = self._integers(loop.first, loop.second, loop.last)
        if first == second:
            help = "the second value sets the step, so it must differ from the first"
            raise error_at(None, "this loop has a step of 0", help)
        for _ in self._count(loop.index, first, second - first, last):
            self.run(loop.body)

    def _count(self, index: str, first: int, step: int, last: int) -> Iterator[None]:
        """Gives the index each value up to and including `last`, hiding any variable so named."""
        turns = max((last - first) // step + 1, 0)
        self.budget.spend(turns)
        hidden = self.variables.pop(index, None)
        for turn in range(turns):
            self.variables[index] = first + turn * step
            yield
        self.variables.pop(index, None)
        if hidden is not None:
            self.variables[index] = hidden


def _placed(error: MoeError | ArithmeticError, span: Span) -> MoeError:
    """The error, at this place unless it has a nearer one."""
    if isinstance(error, ZeroDivisionError):
        return error_at(span, "division by zero")
    if isinstance(error, ArithmeticError):
        return Limit.REAL.exceeded(span)
    error.labels = error.labels or [Label(span)]
    return error
