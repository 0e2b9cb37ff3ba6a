"""Operators and the commonest built-ins, as Python's own operations.

Each does the usual case in line. For an error, or a number large enough to be charged for, it
runs its `fallback`: a call of the real one.
"""

from __future__ import annotations

from collections.abc import Callable

from moe.compile.writer import PyExp, Writer, listed
from moe.core.exp import AppE, OpE, PrefixE
from moe.core.operators import SMALL_BITS
from moe.core.precedences import COMPARISON
from moe.core.values import ListV, StringV, SymbolV

ON_INTEGERS = ("<", "<=", ">", ">=", "+", "-", "*", "/")


def operation(out: Writer, exp: OpE | PrefixE, operands: list[PyExp]) -> PyExp:
    name, fallback = exp.operator.name, f"operate({listed(out.name_at(exp), *operands)})"
    if name == "!":
        out.require(bool, operands, fallback)
        return PyExp(f"not {operands[0]}", bool)
    if name in ("==", "!="):
        return PyExp(_equality(out, name, operands, fallback), bool)
    if name not in ON_INTEGERS:
        return PyExp(fallback)
    out.require(int, operands, fallback)
    if isinstance(exp, PrefixE):
        return _size_checked(out, f"-{operands[0]}", fallback)
    left, right = operands
    if exp.operator.precedence == COMPARISON:
        return PyExp(f"{left} {name} {right}", bool)
    if name != "/":
        return _size_checked(out, f"{left} {name} {right}", fallback)
    # Python rounds down, and Moe toward zero.
    is_easy = f"{left} >= 0 < {right} and ({left} | {right}).bit_length() <= {SMALL_BITS}"
    return PyExp(f"{left} // {right} if {is_easy} else {fallback}", int)


def _equality(out: Writer, name: str, operands: list[PyExp], fallback: str) -> str:
    """If the kind of either side is known, the other must have it too."""
    left, right = operands
    kinds = {out.kind_of(left), out.kind_of(right)} - {None}
    kind = kinds.pop() if len(kinds) == 1 else None
    if kind is int or kind is bool:
        out.require(kind, operands, fallback)
        return f"{left} {name} {right}"
    if kind is SymbolV or (kind is StringV and not out.namespace.counts_steps):
        out.require(kind, operands, fallback)
        return f"{left}.value {name} {right}.value"
    return f"{left} {name} {right} if type({left}) is type({right}) is int else {fallback}"


def _size_checked(out: Writer, text: str, fallback: str) -> PyExp:
    result = out.store(PyExp(text, int))
    out.when(f"{result}.bit_length() > {SMALL_BITS}", f"{result} = {fallback}")
    return result


# Each of these gets the call, its arguments, and the text that calls the real built-in.
Shortcut = Callable[[Writer, AppE, list[PyExp], str], PyExp]


def _cons(out: Writer, exp: AppE, arguments: list[PyExp], fallback: str) -> PyExp:
    out.require(ListV, arguments[1:], fallback)
    return prepended(out, out.name_at(exp, "list", exp.site), *arguments)


def prepended(out: Writer, site: str, item: PyExp, rest: PyExp) -> PyExp:
    out.allocates = True
    return PyExp(f"prepend({site}, {item}, {rest})", ListV)


def _first(out: Writer, exp: AppE, arguments: list[PyExp], fallback: str) -> PyExp:
    item = out.store(PyExp(f"{_not_empty(out, arguments, fallback)}.first"))
    out.when(f"type({item}) in BOXES", f"{item} = {item}.value")
    return item


def _rest(out: Writer, exp: AppE, arguments: list[PyExp], fallback: str) -> PyExp:
    return PyExp(f"{_not_empty(out, arguments, fallback)}.rest", ListV)


def _is_empty(out: Writer, exp: AppE, arguments: list[PyExp], fallback: str) -> PyExp:
    return PyExp(f"{_a_list(out, arguments, fallback)} is EMPTY", bool)


def _length(out: Writer, exp: AppE, arguments: list[PyExp], fallback: str) -> PyExp:
    return PyExp(f"{_a_list(out, arguments, fallback)}.length", int)


def _not_empty(out: Writer, arguments: list[PyExp], fallback: str) -> str:
    items = _a_list(out, arguments, fallback)
    out.when(f"{items} is EMPTY", fallback)
    return items


def _a_list(out: Writer, arguments: list[PyExp], fallback: str) -> str:
    (items,) = arguments
    if items.is_literal:  # Python would not read `1.first`
        items = out.store(items)
    out.require(ListV, [items], fallback)
    return items.text


def _modulo(out: Writer, exp: AppE, arguments: list[PyExp], fallback: str) -> PyExp:
    out.require(int, arguments, fallback)
    left, right = arguments
    if right.is_literal and right.text != "0":
        return PyExp(f"{left} % {right}", int)
    return _size_checked(out, f"{left} % {right} if {right} else {fallback}", fallback)


def _type_is(test: str) -> Shortcut:
    return lambda out, exp, arguments, _: PyExp(f"type({arguments[0]}) {test}", bool)


# By name and number of arguments. They charge no steps, so they serve only if there is no limit.
SHORTCUTS: dict[tuple[str, int], Shortcut] = {
    ("cons", 2): _cons,
    ("first", 1): _first,
    ("rest", 1): _rest,
    ("is_empty", 1): _is_empty,
    ("length", 1): _length,
    ("modulo", 2): _modulo,
    ("is_integer", 1): _type_is("is int"),
    ("is_boolean", 1): _type_is("is bool"),
    ("is_list", 1): _type_is("in LISTS"),
}
