"""The operators and the functions. An `ArithmeticError` is left for the evaluator to word."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable

from moe.diagnostics.messages import shortened
from moe.handouts.errors import error_at
from moe.handouts.weave.rtex.limits import MAX_DIGITS, Budget, Limit
from moe.handouts.weave.rtex.values import Matrix, Scalar, Value, as_real, describe, zero_matrix

COMPARISONS: dict[str, Callable[[Scalar, Scalar], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "==": operator.eq,
    "!=": operator.ne,
}

_TOO_LARGE = 10**MAX_DIGITS
_BITS_PER_STEP = 128
_PRODUCTS_PER_STEP = 10
_STEPS_PER_MATRIX = 5  # besides one for each entry


def calculate(sign: str, left: Value, right: Value, budget: Budget) -> Value:
    if isinstance(left, Matrix) or isinstance(right, Matrix):
        return _with_matrix(sign, left, right, budget)
    result = _with_scalars(sign, left, right)
    if bits := (_bits(left) + _bits(result)) // _BITS_PER_STEP:
        budget.spend(bits)
    return result


def transpose(value: Value, budget: Budget) -> Matrix:
    if not isinstance(value, Matrix):
        raise error_at(None, f"only a Matrix has a transpose, and this is {describe(value)}")
    budget.spend(len(value.entries))
    entries = [entry for index in range(value.columns) for entry in value.column(index)]
    return Matrix(value.columns, value.rows, entries)


def _bits(number: Scalar) -> int:
    return number.bit_length() if isinstance(number, int) else 0


def _power(base: Scalar, exponent: Scalar) -> Scalar:
    if isinstance(base, int) and isinstance(exponent, int) and exponent >= 0:
        # Refuse before the work is done. A digit is less than four bits.
        if (base.bit_length() - 1) * exponent > 4 * MAX_DIGITS:
            raise Limit.DIGITS.exceeded()
        if abs(base) <= 1 and exponent > 2:
            exponent = 2 - exponent % 2  # only its parity matters, however long it is
        return int(base**exponent)
    if base == 0 and exponent < 0:
        raise ZeroDivisionError
    if base < 0 and exponent % 1:
        raise error_at(None, "a negative number has no fractional power")
    return math.pow(base, exponent)


_OPERATORS: dict[str, Callable[[Scalar, Scalar], Scalar]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": operator.mod,
    "^": _power,
}


def _with_scalars(sign: str, left: Scalar, right: Scalar) -> Scalar:
    result = _OPERATORS[sign](left, right)
    if isinstance(result, float):
        return as_real(result)
    if abs(result) >= _TOO_LARGE:
        raise Limit.DIGITS.exceeded()
    return result


def _with_matrix(sign: str, left: Value, right: Value, budget: Budget) -> Matrix:
    help = ""
    match left, sign, right:
        case Matrix(), "+" | "-", Matrix() if left.shape == right.shape:
            return _entry_by_entry(sign, left, right.entries, budget)
        case Matrix(), "*", Matrix():
            if left.columns == right.rows:
                return _product(left, right, budget)
            help = "the first needs as many columns as the second has rows"
        case Matrix(), "*" | "/", int() | float():
            return _entry_by_entry(sign, left, [as_real(right)] * len(left.entries), budget)
        case int() | float(), "*", Matrix():
            return _with_matrix(sign, right, left, budget)
        case Matrix(), "^", _:
            if left.rows == left.columns and isinstance(right, int) and right >= 0:
                return _matrix_power(left, right, budget)
            help = "a square Matrix has the powers 0, 1, 2 and so on"
    raise error_at(None, f"`{sign}` does not apply to {describe(left)} and {describe(right)}", help)


def _entry_by_entry(sign: str, matrix: Matrix, others: list[float], budget: Budget) -> Matrix:
    budget.spend(_STEPS_PER_MATRIX + len(others))
    pairs = zip(matrix.entries, others, strict=True)
    return Matrix(*matrix.shape, [_with_scalars(sign, entry, other) for entry, other in pairs])


def _product(left: Matrix, right: Matrix, budget: Budget) -> Matrix:
    result = zero_matrix(left.rows, right.columns)
    budget.spend(_STEPS_PER_MATRIX + len(result.entries) * (2 + left.columns // _PRODUCTS_PER_STEP))
    rows = [left.row(index) for index in range(left.rows)]
    columns = [right.column(index) for index in range(right.columns)]
    result.entries = [_dot(row, column) for row in rows for column in columns]
    return result


def _dot(row: list[float], column: list[float]) -> float:
    try:
        # Plain `sum` rounds differently from one version of Python to the next.
        return as_real(math.fsum(map(operator.mul, row, column)))
    except ValueError:  # infinities of both signs
        raise OverflowError from None


def _matrix_power(base: Matrix, exponent: int, budget: Budget) -> Matrix:
    budget.spend(len(base.entries))
    result = zero_matrix(*base.shape)
    result.entries[:: base.columns + 1] = [1.0] * base.rows
    for bit in f"{exponent:b}":
        result = _product(result, result, budget)
        if bit == "1":
            result = _product(result, base, budget)
    return result


def _round(number: Scalar) -> int:
    """Halves go away from zero, as they do at school. Python's go to the even neighbour."""
    whole, fraction = divmod(abs(number), 1)
    size = int(whole) + (fraction >= 0.5)
    return size if number >= 0 else -size


_FROM_MATH = "sin cos tan asin acos atan sinh cosh tanh exp log log2 log10 sqrt floor ceil"
FUNCTIONS: dict[str, Callable[[Scalar], Scalar]] = {
    "arcsin": math.asin,
    "arccos": math.acos,
    "arctan": math.atan,
    "ln": math.log,
    **{name: getattr(math, name) for name in _FROM_MATH.split()},
    "abs": abs,
    "round": _round,
}


def call(function: str, argument: Scalar) -> Scalar:
    try:
        return FUNCTIONS[function](argument)
    except ValueError:
        message = f"`{function}` is not defined at {shortened(str(argument))}"
        raise error_at(None, message) from None
