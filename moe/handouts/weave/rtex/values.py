"""An Integer is an `int`, a Real is a `float`, and a Matrix holds Reals."""

from __future__ import annotations

import math
from dataclasses import dataclass

from moe.handouts.errors import error_at
from moe.handouts.weave.rtex.limits import MAX_ENTRIES, Limit


@dataclass
class Matrix:
    rows: int
    columns: int
    entries: list[float]  # row by row

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    def row(self, index: int) -> list[float]:
        return self.entries[index * self.columns : (index + 1) * self.columns]

    def column(self, index: int) -> list[float]:
        return self.entries[index :: self.columns]


Scalar = int | float
Value = Scalar | Matrix


def zero_matrix(rows: int, columns: int) -> Matrix:
    if rows < 1 or columns < 1:
        raise error_at(None, "a Matrix has at least one row and one column")
    if rows * columns > MAX_ENTRIES:
        raise Limit.ENTRIES.exceeded()
    return Matrix(rows, columns, [0.0] * (rows * columns))


def describe(value: Value) -> str:
    if isinstance(value, Matrix):
        return f"a {value.rows}×{value.columns} Matrix"
    return "an Integer" if isinstance(value, int) else "a Real"


def as_integer(value: Value) -> int:
    if isinstance(value, int):
        return value
    help = "`floor`, `ceil` and `round` give an Integer" if isinstance(value, float) else ""
    raise error_at(None, f"expected an Integer, but this is {describe(value)}", help)


def as_scalar(value: Value) -> Scalar:
    if isinstance(value, Matrix):
        raise error_at(None, f"expected a number, but this is {describe(value)}")
    return value


def as_real(value: Value) -> float:
    real = float(as_scalar(value))
    if not math.isfinite(real):
        raise OverflowError
    return real


def converted_like(old: Value, new: Value) -> Value:
    """What a variable that holds `old` stores for `new`. Its type and shape never change."""
    if isinstance(old, int):
        return as_integer(new)
    if isinstance(old, float):
        return as_real(new)
    if not isinstance(new, Matrix) or new.shape != old.shape:
        raise error_at(None, f"expected {describe(old)}, but this is {describe(new)}")
    return Matrix(new.rows, new.columns, new.entries.copy())
