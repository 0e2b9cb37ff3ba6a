"""The Python functions that are being written: what each captures, and how each begins."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from moe.compile.natives import Blueprint
from moe.compile.writer import PyExp, PyType, Writer, indented, listed
from moe.core.exp import FunE, LogicE
from moe.core.variables import Variable
from moe.core.walks import expressions_in

LINES_PER_FRAME = 100


class Callee(NamedTuple):
    """A function that can be called by its Python name, with no check."""

    code: str
    arity: int
    result: PyType = None


class Local(NamedTuple):
    """A variable's name in Python, and the function that binds it."""

    name: str
    home: Function
    known: Callee | None = None


class Function:
    """The Python function for a top-level form. Nothing is around it, so it captures nothing."""

    def __init__(self, out: Writer) -> None:
        self.out = out

    def capture(self, variable: Variable, local: Local, is_called: bool = False) -> None:
        """Have each function from here out to the variable's home pass it in."""

    def enclosing(self, fun: FunE) -> Callee | None:
        """How to call `fun` directly, if this is that function or is inside it."""
        return None

    def looping_as(self, callee: Callee) -> FunctionOfFun | None:
        """This function, if a tail call of `callee` can just go round it again."""
        return None


class FunctionOfFun(Function):
    """The Python function for a `fun`."""

    def __init__(self, fun: FunE, known: Callee, outer: Function) -> None:
        super().__init__(Writer(outer.out.namespace, outer.out))
        self.fun = fun
        self.known = known
        self.outer = outer
        self.params: list[str] = []
        self.captured: dict[str, Variable] = {}
        self.captured_code: dict[str, None] = {}
        self.refers_to_itself = False
        self.loops = False
        self.result: PyType = None

    @cached_property
    def blueprint(self) -> str:
        """The name of its `Blueprint`, once its body is written."""
        blueprint = Blueprint(self.fun, self.params, self.captured, self.result is int)
        return self.out.name_at(self.fun, "fun", blueprint)

    def capture(self, variable: Variable, local: Local, is_called: bool = False) -> None:
        if local.home is self:
            self.refers_to_itself |= variable is self.fun.itself
            return
        self.captured[local.name] = variable
        if is_called and local.known:
            self.captured_code[local.known.code] = None
        self.outer.capture(variable, local, is_called)

    def enclosing(self, fun: FunE) -> Callee | None:
        return self.known if fun is self.fun else self.outer.enclosing(fun)

    def looping_as(self, callee: Callee) -> FunctionOfFun | None:
        return self if callee is self.known and self._can_loop else None

    @cached_property
    def _can_loop(self) -> bool:
        """Not if it defines a named function: the next round would give that name to another."""
        return not any(type(exp) is FunE and exp.itself for exp in expressions_in(self.fun.body))

    @cached_property
    def _has_logic(self) -> bool:
        return LogicE in map(type, expressions_in(self.fun.body))

    def loop_again(self, call: str, arguments: list[PyExp]) -> None:
        self.loops = True
        if self._has_logic:
            call = f"{call}.under(call.logic) if call.logic else {call}"
        self.out.line(f"call = {call}")
        if arguments:
            self.out.line(f"{listed(*self.params)} = {listed(*arguments)}")
        self.out.line("continue")

    def definition(self) -> list[str]:
        """What it captures are default arguments, so that a loop around it cannot change them."""
        defaults = [f"{name}={name}" for name in (*self.captured, *self.captured_code)]
        head = f"def {self.known.code}({listed('depth', 'call', *self.params, *defaults)}):"
        return [head, *indented(self.body())]

    def body(self) -> list[str]:
        lines, hand_over = self.out.lines, f"return hand_over({self.blueprint}, locals())"
        if not lines:
            return [hand_over]
        # With no limit on steps, they are counted only to have memory measured now and then.
        if self.out.namespace.counts_steps or self.out.allocates:
            spend = f"machine.left_in_lap -= {self.fun.cost}.0"
            lines = [spend, "if machine.left_in_lap < 0.0: end_lap(call)", *lines]
        if self.loops:
            lines = ["while True:", *indented(lines)]
        # Python gives each call room for all its variables, so a long function gives way sooner.
        weight = len(lines) // LINES_PER_FRAME
        depth = f"depth * {weight}" if weight > 1 else "depth"
        return [*self.out.declarations(), f"if {depth} > deepest: {hand_over}", *lines]
