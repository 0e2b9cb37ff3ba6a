"""Quicker ways to make lists, and to take a compiled function through one.

They serve only for arguments that are right. The real built-ins word every error.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from moe.compile.calls import Call, finish
from moe.compile.failures import attempt, failure
from moe.compile.namespace import Namespace
from moe.compile.natives import BOXES, Array, Closure, Code, Native, allocate, boxed
from moe.core.builtins import not_a_verdict
from moe.core.machine import Machine
from moe.core.values import EMPTY, MAX_LIST_LENGTH, IntV, ListV, list_of
from moe.syntax.origins import Site

ITEM_BYTES = 100  # an array counts towards the memory limit as if it were linked already
LISTS = (ListV, Array)
LOOPS = {"map": 1, "filter": 1, "foldl": 2}  # and how many arguments each gives its function


def prepend(site: Site, item: Native, rest: ListV) -> ListV:
    if type(item) is int:
        first = allocate(IntV)
        first.value = item
    else:
        first = boxed(item)
    if type(first) is ListV or rest.length == MAX_LIST_LENGTH:
        return attempt(site, ListV, first, rest)
    link: ListV = allocate(ListV)
    link.first = first
    link.rest = rest
    link.length = rest.length + 1
    link.depth = rest.depth
    link.cells = rest.cells + 1
    return link


def can_loop(name: str, arguments: tuple[Native, ...], namespace: Namespace) -> bool:
    """Whether this is a right call of one of the `LOOPS`, with a function of that namespace."""
    if name not in LOOPS or len(arguments) != 1 + LOOPS[name]:
        return False
    function, items = arguments[0], arguments[-1]
    if type(function) is not Closure or function.code.__globals__ is not namespace.values:
        return False  # after a redefinition, an older function's blueprint may be wrong
    return function.arity == LOOPS[name] and type(items) in LISTS


def loop(name: str, arguments: tuple[Any, ...], depth: int, site: Site, machine: Machine) -> Native:
    """The value of such a call. `depth` is that of the calls which it makes."""
    function, items, call = arguments[0], _natives_in(arguments[-1]), Call(site)
    # With no limit on steps, they are counted only to have memory measured now and then.
    attempt(site, machine.spend, 1 + len(items) if machine.max_steps is None else 1)
    if name == "foldl":
        return _foldl(depth, call, function.code, items, arguments[1])
    if name == "map" and function.blueprint.gives_integers:  # so no result needs a look
        code = function.code
        return attempt(site, _array_of, [code(depth, call, item) for item in items], machine)
    results = (_map if name == "map" else _filter)(depth, call, function.code, items)
    if set(map(type, results)) == {int}:
        return attempt(site, _array_of, results, machine)
    return attempt(site, list_of, list(map(boxed, results)))


def _natives_in(items: Array | ListV) -> Sequence[Native]:
    if isinstance(items, Array):
        return items.first
    natives = []
    while items is not EMPTY:
        item: Any = items.first
        natives.append(item.value if type(item) in BOXES else item)
        items = items.rest
    return natives


def _array_of(integers: list[Any], machine: Machine) -> Array | ListV:
    machine.meter.note(integers, ITEM_BYTES * len(integers))
    return Array(integers) if integers else EMPTY


def _map(depth: int, call: Call, code: Code, items: Sequence[Native]) -> list[Native]:
    results = []
    for item in items:
        result = code(depth, call, item)
        results.append(finish(result, depth, call) if type(result) is tuple else result)
    return results


def _filter(depth: int, call: Call, code: Code, items: Sequence[Native]) -> list[Native]:
    kept = []
    for item in items:
        verdict = code(depth, call, item)
        if type(verdict) is tuple:
            verdict = finish(verdict, depth, call)
        if verdict is True:
            kept.append(item)
        elif verdict is not False:
            raise failure(not_a_verdict(boxed(verdict)), call.site)
    return kept


def _foldl(depth: int, call: Call, code: Code, items: Sequence[Native], result: Native) -> Native:
    for item in items:
        outcome = code(depth, call, item, result)
        result = finish(outcome, depth, call) if type(outcome) is tuple else outcome
    return result
