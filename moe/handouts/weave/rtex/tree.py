"""What the parser builds. `evaluate.py` runs it, and `latex.py` typesets it."""

from __future__ import annotations

from dataclasses import dataclass

from moe.handouts.weave.rtex.tokens import Token
from shrubbery.source import Span


@dataclass
class Number:
    """`3`, `0.5` or `\\pi`"""

    span: Span
    value: int | float


@dataclass
class Variable:
    """`k`, or with subscripts `M_{i,j}`"""

    span: Span
    name: str
    subscripts: list[Expression]


@dataclass
class Unary:
    """`-x`, `M^T`, `(x)` or `sin(x)`. The operator is `-`, `^T`, `()` or the function's name."""

    span: Span
    operator: str
    operand: Expression


@dataclass
class Chain:
    """`a - b + c`: operators of one precedence, applied from the left."""

    span: Span
    first: Expression
    rest: list[tuple[Token, Expression]]


@dataclass
class Power:
    span: Span
    base: Expression
    exponent: Expression


@dataclass
class MatrixLiteral:
    """`[(2,2) a, b, c, d]`"""

    span: Span
    columns: int
    entries: list[Expression]


@dataclass
class Sum:
    """`\\sum_{index=first}^{last} term`"""

    span: Span
    index: str
    first: Expression
    last: Expression
    term: Expression


@dataclass
class Comparison:
    left: Expression
    operator: str
    right: Expression


@dataclass
class Cases:
    """`(a, if x > 0 # b, else)`. The condition of `else` is None."""

    span: Span
    cases: list[tuple[Expression, Comparison | None]]


Expression = Number | Variable | Unary | Chain | Power | MatrixLiteral | Sum | Cases


@dataclass
class Declaration:
    """`let Real k`, or `let Matrix M_{2,3}`, whose subscripts are its shape."""

    span: Span
    type_name: str
    variable: Variable


@dataclass
class Assignment:
    span: Span
    target: Variable
    value: Expression


@dataclass
class Where:
    """`body #where index=first,second...last`"""

    span: Span
    body: list[Phase]
    index: str
    first: Expression
    second: Expression
    last: Expression


Phase = Declaration | Assignment | Where
Statement = list[Phase] | Expression  # an expression prints its value
