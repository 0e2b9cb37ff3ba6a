"""The built-in functions on numbers, strings and lists, and how any built-in is called."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from moe.core import faults
from moe.core.machine import Machine
from moe.core.operators import cost_of_product
from moe.core.printing import display
from moe.core.values import (
    EMPTY,
    FALSE,
    FUNCTIONS,
    TRUE,
    VOID,
    BaseValue,
    BoolV,
    BuiltinV,
    Calling,
    ClosV,
    IntV,
    ListV,
    StringV,
    SymbolV,
    Value,
    ValueType,
    check_string_length,
    list_of,
)
from moe.diagnostics.errors import MoeError, RefusalError
from moe.diagnostics.kinds import Kind

Function = TypeVar("Function", bound=Callable[..., Value | Calling])

ANY = BaseValue
BUILTINS: list[BuiltinV] = []


def builtin(
    name: str, *kinds: ValueType, optional: int = 0, repeats: bool = False
) -> Callable[[Function], Function]:
    """Register a function. It gets the machine, then arguments that are of those `kinds`."""

    def register(function: Function) -> Function:
        most = None if repeats else len(kinds)
        BUILTINS.append(BuiltinV(name, function, kinds, len(kinds) - optional, most))
        return function

    return register


def call_builtin(operands: list[Value], machine: Machine) -> Value | Calling:
    function, arguments = operands[0], operands[1:]
    if not isinstance(function, BuiltinV):
        error = faults.wrong_kind(function, ClosV, "the value being called")
        if isinstance(function, IntV):
            error.help = "parentheses after an expression make a call; is an operator missing?"
        raise error
    count = len(arguments)
    if count < function.least or (function.most is not None and count > function.most):
        raise faults.wrong_count(function, count)
    kinds = function.kinds
    for position in range(count):
        argument, kind = arguments[position], kinds[position if position < len(kinds) else -1]
        if not isinstance(argument, kind):
            raise _wrong_argument(function, arguments, position, kind)
    machine.spend(1)
    return function.function(machine, *arguments)


def _wrong_argument(
    function: BuiltinV, arguments: list[Value], position: int, kind: ValueType
) -> MoeError:
    which = f"argument {position + 1}" if arguments[1:] else "the argument"
    error = faults.wrong_kind(arguments[position], _main(kind), f"{which} of `{function.name}`")
    if len(set(function.kinds)) > 1 and any(isinstance(other, kind) for other in arguments):
        kinds = [getattr(_main(each), "kind", "any value") for each in function.kinds]
        error.help = f"in order, `{function.name}` takes {', '.join(kinds[:-1])} and {kinds[-1]}"
    return error


def _main(kind: ValueType) -> type[BaseValue]:
    return kind[0] if isinstance(kind, tuple) else kind


@builtin("error", ANY, ANY, optional=1)
def _error(machine: Machine, *parts: Value) -> Value:
    texts = [part.value if isinstance(part, SymbolV) else display(part) for part in parts]
    raise RefusalError(": ".join(texts), kind=Kind.RAISED)


@builtin("println", ANY)
def println(machine: Machine, value: Value) -> Value:
    machine.output(_to_string(machine, value).value + "\n")
    return VOID


@builtin("to_string", ANY)
def _to_string(machine: Machine, value: Value) -> StringV:
    text = display(value)
    machine.spend(len(text) // 4 + (len(text) ** 2 >> 18 if isinstance(value, IntV) else 0))
    return machine.new_string(text)


@builtin("string_append", StringV, repeats=True)
def _string_append(machine: Machine, *strings: StringV) -> Value:
    length = sum(len(string.value) for string in strings)
    check_string_length(length)
    machine.spend(length >> 10)
    return machine.new_string("".join(string.value for string in strings))


@builtin("modulo", IntV, IntV)
def _modulo(machine: Machine, left: IntV, right: IntV) -> Value:
    if right.value == 0:
        raise faults.bad_value("division by zero")
    machine.spend(cost_of_product(left.value, right.value))
    return machine.new_integer(left.value % right.value)


@builtin("cons", ANY, ListV)
def _cons(machine: Machine, item: Value, items: ListV) -> Value:
    return ListV(item, items)


@builtin("first", ListV)
def _first(machine: Machine, items: ListV) -> Value:
    return _not_empty(items, "first").first


@builtin("rest", ListV)
def _rest(machine: Machine, items: ListV) -> Value:
    return _not_empty(items, "rest").rest


def _not_empty(items: ListV, name: str) -> ListV:
    if items is EMPTY:
        raise faults.bad_value(f"`{name}` of an empty list", "test the list with `is_empty` first")
    return items


@builtin("is_empty", ListV)
def _is_empty(machine: Machine, items: ListV) -> Value:
    return TRUE if items is EMPTY else FALSE


@builtin("length", ListV)
def _length(machine: Machine, items: ListV) -> Value:
    return IntV(items.length)


@builtin("append", ListV, ListV)
def _append(machine: Machine, front: ListV, back: ListV) -> Value:
    machine.spend(front.length // 4)
    return list_of(front.as_list(), back)


@builtin("reverse", ListV)
def _reverse(machine: Machine, items: ListV) -> Value:
    machine.spend(items.length // 4)
    return list_of(items.as_list()[::-1])


@builtin("map", FUNCTIONS, ListV)
def _map(machine: Machine, function: Value, items: ListV) -> Calling:
    results = []
    for item in items:
        results.append((yield [function, item]))
    return list_of(results)


@builtin("filter", FUNCTIONS, ListV)
def _filter(machine: Machine, keeps: Value, items: ListV) -> Calling:
    kept = []
    for item in items:
        verdict = yield [keeps, item]
        if not isinstance(verdict, BoolV):
            raise not_a_verdict(verdict)
        if verdict.value:
            kept.append(item)
    return list_of(kept)


def not_a_verdict(value: Value) -> MoeError:
    return faults.wrong_kind(value, BoolV, "the result of the function given to `filter`")


@builtin("foldl", FUNCTIONS, ANY, ListV)
def _foldl(machine: Machine, function: Value, result: Value, items: ListV) -> Calling:
    for item in items:
        result = yield [function, item, result]
    return result
