"""Operators and the commonest built-ins, as Python's own operations.

Each does the usual case in line. For an error, or a number large enough to be charged for, it
calls the real one.
"""

from __future__ import annotations

from collections.abc import Callable

from moe.compile.writer import Python, Writer, listed
from moe.core.exp import AppE, OpE, PrefixE
from moe.core.operators import SMALL_BITS
from moe.core.precedences import COMPARISON
from moe.core.values import ListV, StringV, SymbolV

ON_INTEGERS = ("<", "<=", ">", ">=", "+", "-", "*", "/")


def operation(out: Writer, exp: OpE | PrefixE, operands: list[Python]) -> Python:
    name, slowly = exp.operator.name, f"operate({listed(out.place(exp), *operands)})"
    if name == "!":
        out.require(bool, operands, slowly)
        return Python(f"not {operands[0]}", bool)
    if name in ("==", "!="):
        return Python(_equality(out, name, operands, slowly), bool)
    if name not in ON_INTEGERS:
        return Python(slowly)
    out.require(int, operands, slowly)
    if isinstance(exp, PrefixE):
        return _small(out, f"-{operands[0]}", slowly)
    left, right = operands
    if exp.operator.precedence == COMPARISON:
        return Python(f"{left} {name} {right}", bool)
    if name != "/":
        return _small(out, f"{left} {name} {right}", slowly)
    # Python rounds down, and Moe toward zero.
    is_easy = f"{left} >= 0 < {right} and ({left} | {right}).bit_length() <= {SMALL_BITS}"
    return Python(f"{left} // {right} if {is_easy} else {slowly}", int)


def _equality(out: Writer, name: str, operands: list[Python], slowly: str) -> str:
    """If the kind of either side is known, the other must have it too."""
    left, right = operands
    kinds = {out.kind_of(left), out.kind_of(right)} - {None}
    kind = kinds.pop() if len(kinds) == 1 else None
    if kind is int or kind is bool:
        out.require(kind, operands, slowly)
        return f"{left} {name} {right}"
    if kind is SymbolV or (kind is StringV and not out.namespace.counts_steps):
        out.require(kind, operands, slowly)
        return f"{left}.value {name} {right}.value"
    return f"{left} {name} {right} if type({left}) is type({right}) is int else {slowly}"


def _small(out: Writer, text: str, slowly: str) -> Python:
    result = out.store(Python(text, int))
    out.when(f"{result}.bit_length() > {SMALL_BITS}", f"{result} = {slowly}")
    return result


# Each of these gets the call, its arguments, and the text that calls the real built-in.
Shortcut = Callable[[Writer, AppE, list[Python], str], Python]


def _cons(out: Writer, exp: AppE, arguments: list[Python], slowly: str) -> Python:
    out.require(ListV, arguments[1:], slowly)
    return prepended(out, out.place(exp, "list", exp.site), *arguments)


def prepended(out: Writer, site: str, item: Python, rest: Python) -> Python:
    out.allocates = True
    return Python(f"prepend({site}, {item}, {rest})", ListV)


def _first(out: Writer, exp: AppE, arguments: list[Python], slowly: str) -> Python:
    item = out.store(Python(f"{_not_empty(out, arguments, slowly)}.first"))
    out.when(f"type({item}) in BOXES", f"{item} = {item}.value")
    return item


def _rest(out: Writer, exp: AppE, arguments: list[Python], slowly: str) -> Python:
    return Python(f"{_not_empty(out, arguments, slowly)}.rest", ListV)


def _not_empty(out: Writer, arguments: list[Python], slowly: str) -> str:
    items = _a_list(out, arguments, slowly)
    out.when(f"{items} is EMPTY", slowly)
    return items


def _a_list(out: Writer, arguments: list[Python], slowly: str) -> str:
    (items,) = arguments
    if items.is_literal:  # Python would not read `1.first`
        items = out.store(items)
    out.require(ListV, [items], slowly)
    return items.text


def _is_empty(out: Writer, exp: AppE, arguments: list[Python], slowly: str) -> Python:
    return Python(f"{_a_list(out, arguments, slowly)} is EMPTY", bool)


def _length(out: Writer, exp: AppE, arguments: list[Python], slowly: str) -> Python:
    return Python(f"{_a_list(out, arguments, slowly)}.length", int)


def _modulo(out: Writer, exp: AppE, arguments: list[Python], slowly: str) -> Python:
    out.require(int, arguments, slowly)
    left, right = arguments
    if right.is_literal and right.text != "0":
        return Python(f"{left} % {right}", int)
    return _small(out, f"{left} % {right} if {right} else {slowly}", slowly)


def _type_is(test: str) -> Shortcut:
    return lambda out, exp, arguments, _: Python(f"type({arguments[0]}) {test}", bool)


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
