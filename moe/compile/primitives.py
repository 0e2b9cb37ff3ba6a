"""Operators and the commonest built-ins, as Python's own operations.

Each does the usual case in line. For an error, or a number large enough to be charged for, it
runs its `fallback`: a call of the real one.
"""

from __future__ import annotations

from moe.compile.writer import PyExp, Writer, listed
from moe.core.exp import AppE, OpE, PrefixE
from moe.core.operators import SMALL_BITS
from moe.core.precedences import COMPARISON
from moe.core.values import ListV, StringV, SymbolV

ON_INTEGERS = ("<", "<=", ">", ">=", "+", "-", "*", "/")
TYPE_TESTS = {"is_integer": "is int", "is_boolean": "is bool", "is_list": "in LISTS"}
LIST_QUERIES = ("is_empty", "length", "first", "rest")

# With their numbers of arguments. They charge no steps, so they serve only if there is no limit.
SHORTCUTS = {"cons": 2, "modulo": 2} | dict.fromkeys([*TYPE_TESTS, *LIST_QUERIES], 1)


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


def shortcut(out: Writer, name: str, exp: AppE, arguments: list[PyExp], fallback: str) -> PyExp:
    """For a call of the built-in of that name, which is one of the `SHORTCUTS`."""
    if name in TYPE_TESTS:
        return PyExp(f"type({arguments[0]}) {TYPE_TESTS[name]}", bool)
    if name in LIST_QUERIES:
        return _list_query(out, name, arguments[0], fallback)
    left, right = arguments
    if name == "cons":
        out.require(ListV, [right], fallback)
        return prepended(out, out.name_at(exp, "list", exp.site), left, right)
    assert name == "modulo"
    out.require(int, arguments, fallback)
    if right.is_literal and right.text != "0":
        return PyExp(f"{left} % {right}", int)
    return _size_checked(out, f"{left} % {right} if {right} else {fallback}", fallback)


def prepended(out: Writer, site: str, item: PyExp, rest: PyExp) -> PyExp:
    out.allocates = True
    return PyExp(f"prepend({site}, {item}, {rest})", ListV)


def _list_query(out: Writer, name: str, items: PyExp, fallback: str) -> PyExp:
    if items.is_literal:  # Python would not read `1.first`
        items = out.store(items)
    out.require(ListV, [items], fallback)
    if name == "is_empty":
        return PyExp(f"{items} is EMPTY", bool)
    if name == "length":
        return PyExp(f"{items}.length", int)
    out.when(f"{items} is EMPTY", fallback)
    if name == "rest":
        return PyExp(f"{items}.rest", ListV)
    item = out.store(PyExp(f"{items}.first"))
    out.when(f"type({item}) in BOXES", f"{item} = {item}.value")
    return item
