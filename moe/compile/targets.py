"""Where a value goes, and the lines that send it there."""

from __future__ import annotations

from typing import NamedTuple

from moe.compile.writer import PyExp, PyType, Writer
from moe.core.exp import IfE, LogicE


class Target(NamedTuple):
    """Into the variable `name`, or with none, back to the caller."""

    name: str = ""
    logic: LogicE | None = None  # of which the value is the right side

    @property
    def is_tail(self) -> bool:
        return not self.name


RETURN = Target()


class NoValue:
    """The kind of code that sends nothing, since it goes round a loop again."""


def common_kind(*kinds: PyType) -> PyType:
    """Of what several branches send to one target."""
    possible = set(kinds) - {NoValue} or {NoValue}
    return possible.pop() if len(possible) == 1 else None


def send(out: Writer, value: PyExp, target: Target) -> PyType:
    if target.logic is not None:
        value = checked_boolean(out, value, target.logic)
    out.line(f"return {value}" if target.is_tail else f"{target.name} = {value}")
    return value.kind


def checked_boolean(out: Writer, value: PyExp, user: IfE | LogicE) -> PyExp:
    if value.kind is not bool:
        value = out.named(value)
        out.require(bool, [value], f"not_boolean({out.name_at(user)}, {value})")
    return PyExp(value.text, bool)


def send_result(out: Writer, text: str, call: str, target: Target) -> PyType:
    """Of a call, which may give a tail call that is yet to be made."""
    if target == RETURN:
        return send(out, PyExp(text), target)
    result = out.store(PyExp(text), target.name)
    finished = f"finish({result}, depth + 1, {call})"
    if target.is_tail:  # the right of `&&` is a tail call only if another `&&` is waiting
        out.when(f"call is None and type({result}) is tuple", f"return {result}")
        out.line(f"return {finished}")
    else:
        is_unfinished = "is not bool" if target.logic else "is tuple"
        out.when(f"type({result}) {is_unfinished}", f"{result} = {finished}")
    return bool if target.logic else None
