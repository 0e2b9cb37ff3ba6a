"""How compiled functions call each other.

One is called as `code(depth, call, *arguments)`. `depth` counts the calls that are waiting, this
one among them. Python has no tail calls, so for one of those it returns the tuple
`(code, call, *arguments)`, and whoever wants the value has `finish` make the call.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias, final

from moe.compile.failures import attempt, failure
from moe.compile.natives import Native, boxed
from moe.core import faults
from moe.core.exp import IfE, LogicE
from moe.syntax.origins import Site

TailCall: TypeAlias = tuple[Any, ...]


@final
class Call:
    """Where a call is. `logic` is the `&&` or `||` that waits for its result, if one does."""

    __slots__ = ("logic", "site")

    def __init__(self, site: Site, logic: LogicE | None = None) -> None:
        self.site = site
        self.logic = logic

    def under(self, logic: LogicE) -> Call:
        """As a tail call: what waited for its caller now waits for it."""
        return Call(self.site, logic)


def finish(result: Native | TailCall, depth: int, call: Call) -> Native:
    """The value of a call that gave `result`.

    `code(*arguments)` would go through C, whose stack is small, so each count is spelled out.
    """
    logic = call.logic
    while isinstance(result, tuple):
        call = result[1]
        if call.logic is not None:
            logic = call.logic
        elif logic is not None:
            call = call.under(logic)
        size = len(result)
        if size == 3:
            result = result[0](depth, call, result[2])
        elif size == 4:
            result = result[0](depth, call, result[2], result[3])
        elif size == 2:
            result = result[0](depth, call)
        else:
            result = _caller_for(size)(result, depth, call)
    if logic is not None and type(result) is not bool:
        not_boolean(logic, result)
    return result


@cache
def _caller_for(size: int) -> Callable[[TailCall, int, Call], Native | TailCall]:
    arguments = ", ".join(f"tail[{position}]" for position in range(2, size))
    return eval(f"lambda tail, depth, call: tail[0](depth, call, {arguments})")  # type: ignore[no-any-return]


def not_boolean(user: IfE | LogicE, value: Native) -> None:
    if isinstance(user, IfE):
        raise failure(faults.not_a_test(boxed(value), user.site), user.site)
    attempt(user.site, faults.check_boolean, boxed(value), user)
