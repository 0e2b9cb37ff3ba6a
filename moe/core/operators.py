"""The built-in operators."""

from __future__ import annotations

import operator
from collections.abc import Callable

from moe.core import faults
from moe.core.exp import Primitive
from moe.core.machine import Machine
from moe.core.precedences import AND, COMPARISON, OR, PREFIX, PRODUCT, SUM
from moe.core.values import (
    FALSE,
    FUNCTIONS,
    SMALL_INTEGERS,
    TRUE,
    BoolV,
    IntV,
    ListV,
    Plain,
    StringV,
    SyntaxV,
    Value,
)
from moe.diagnostics.errors import LimitError, MoeError
from moe.diagnostics.kinds import Kind
from shrubbery.errors import MAX_DIGITS

SMALL_BITS = 256  # arithmetic on anything larger is charged by size
_SMALL = 1 << SMALL_BITS
_MAX_BITS = int(MAX_DIGITS * 3.3219)


def _arithmetic(name: str, precedence: int, function: Callable[[int, int], int]) -> Primitive:
    def apply(left: Value, right: Value, machine: Machine) -> Value:
        if type(left) is not IntV or type(right) is not IntV:
            raise _not_numbers(name, left, right)
        result = function(left.value, right.value)
        if 0 <= result < 256:
            return SMALL_INTEGERS[result]
        if abs(result) > _SMALL:
            _charge_for(result, left.value, right.value, precedence, machine)
            return machine.new_integer(result)
        return IntV(result)

    return Primitive(name, precedence, apply)


def _charge_for(result: int, left: int, right: int, precedence: int, machine: Machine) -> None:
    if result.bit_length() > _MAX_BITS:
        raise LimitError(f"integer limit: more than {MAX_DIGITS:,} digits")
    machine.spend(cost_of_product(left, right) if precedence == PRODUCT else 1)


def cost_of_product(left: int, right: int) -> int:
    """In steps. It is the cost of a quotient too."""
    return left.bit_length() * right.bit_length() >> 21


def _divide(left: Value, right: Value, machine: Machine) -> Value:
    if type(left) is not IntV or type(right) is not IntV:
        raise _not_numbers("/", left, right)
    if right.value == 0:
        raise faults.bad_value("division by zero")
    machine.spend(cost_of_product(left.value, right.value))
    quotient = abs(left.value) // abs(right.value)
    return machine.new_integer(quotient if (left.value < 0) == (right.value < 0) else -quotient)


def _comparison(name: str, function: Callable[[int, int], bool]) -> Primitive:
    def apply(left: Value, right: Value, machine: Machine) -> Value:
        if type(left) is not IntV or type(right) is not IntV:
            raise _not_numbers(name, left, right)
        return TRUE if function(left.value, right.value) else FALSE

    return Primitive(name, COMPARISON, apply)


def _not_numbers(name: str, left: Value, right: Value) -> MoeError:
    side, value = ("right", right) if isinstance(left, IntV) else ("left", left)
    error = faults.wrong_kind(value, IntV, f"the {side} operand of `{name}`")
    if name == "+" and isinstance(value, (StringV, ListV)):
        error.help = "`string_append` joins strings, and `append` joins lists"
    return error


_ANY_KINDS = "if either may be of any kind, compare them inside lists, as in `[v] {} [#false]`"


def _equality(name: str, if_equal: BoolV, otherwise: BoolV) -> Primitive:
    def apply(left: Value, right: Value, machine: Machine) -> Value:
        if type(left) is IntV and type(right) is IntV:
            return if_equal if left.value == right.value else otherwise
        if left.kind != right.kind:
            side, value, other = ("right", right, left)
            if isinstance(right, IntV) or isinstance(left, FUNCTIONS):
                side, value, other = ("left", left, right)
            role = f"`{name}` compares values of one kind, but its {side} operand"
            error = faults.wrong_kind(value, type(other), role)
            error.kind = Kind.MIXED_KINDS
            if not isinstance(value, SyntaxV) and not isinstance(other, SyntaxV):
                error.help = _ANY_KINDS.format(name)
            raise error
        return if_equal if are_equal(left, right, machine) else otherwise

    return Primitive(name, COMPARISON, apply)


def are_equal(left: Value, right: Value, machine: Machine) -> bool:
    """Structural equality. Values of different kinds are unequal."""
    pending = [(left, right)]
    compared: set[tuple[int, int]] = set()  # lists may share parts, very many times over
    while pending:
        left, right = pending.pop()
        if isinstance(left, FUNCTIONS) or isinstance(right, FUNCTIONS):
            raise faults.bad_value("cannot compare functions", "compare what they return instead")
        if type(left) is not type(right):
            return False
        match left, right:
            case ListV(), ListV():
                if left.length != right.length:
                    return False
                if (id(left), id(right)) not in compared:
                    compared.add((id(left), id(right)))
                    machine.spend(1 + left.length // 4)
                    pending += reversed(list(zip(left, right, strict=True)))
            case SyntaxV(), SyntaxV():
                machine.spend(sum(group.size for group in left.groups) // 8)
                if left.groups != right.groups:
                    return False
            case _ if isinstance(left, Plain) and isinstance(right, Plain):
                machine.spend(len(left.value) >> 14 if isinstance(left, StringV) else 0)
                if left.value != right.value:
                    return False
    return True


def _negate(value: Value, machine: Machine) -> Value:
    if not isinstance(value, IntV):
        raise faults.wrong_kind(value, IntV, "the operand of `-`")
    return machine.new_integer(-value.value)


def _not(value: Value, machine: Machine) -> Value:
    if not isinstance(value, BoolV):
        error = faults.wrong_kind(value, BoolV, "the operand of `!`")
        if isinstance(value, IntV):
            error.help = "`!` takes only what is just after it: write a test as in `!(n == 0)`"
        raise error
    return FALSE if value.value else TRUE


INFIX_OPERATORS = (
    Primitive("||", OR, lambda: TRUE),  # these two give the left side that settles the matter
    Primitive("&&", AND, lambda: FALSE),
    _equality("==", TRUE, FALSE),
    _equality("!=", FALSE, TRUE),
    _comparison("<", operator.lt),
    _comparison("<=", operator.le),
    _comparison(">", operator.gt),
    _comparison(">=", operator.ge),
    _arithmetic("+", SUM, operator.add),
    _arithmetic("-", SUM, operator.sub),
    _arithmetic("*", PRODUCT, operator.mul),
    Primitive("/", PRODUCT, _divide),
)
PREFIX_OPERATORS = (Primitive("-", PREFIX, _negate), Primitive("!", PREFIX, _not))
