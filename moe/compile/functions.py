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
    """A variable's name in Python, and the function or the form that binds it."""

    name: str
    home: Writer
    known: Callee | None = None


class Function(Writer):
    """Writes the Python function for a `fun`. Until it has lines, it leaves calls to `interp`."""

    def __init__(self, fun: FunE, code: str, outer: Writer) -> None:
        super().__init__(outer.namespace, outer)
        self.fun = fun
        self.code = code
        self.outer = outer
        self.params = [self.namespace.fresh(param.identifier.value) for param in fun.params]
        self.captured: dict[str, Variable] = {}
        self.captured_code: dict[str, None] = {}
        self.refers_to_itself = False
        self.loops = False
        self.result: PyType = None

    @cached_property
    def blueprint(self) -> str:
        """The name of its `Blueprint`, once its body is written."""
        blueprint = Blueprint(self.fun, self.params, self.captured, self.result is int)
        return self.name_at(self.fun, "fun", blueprint)

    def capture(self, variable: Variable, local: Local, is_called: bool) -> None:
        """Have each function from here out to the variable's home pass it in."""
        if local.home is self:
            self.refers_to_itself |= variable is self.fun.itself
            return
        self.captured[local.name] = variable
        if is_called and local.known:
            self.captured_code[local.known.code] = None
        if isinstance(self.outer, Function):
            self.outer.capture(variable, local, is_called)

    def can_loop_as(self, callee: Callee) -> bool:
        """Whether a tail call of `callee` can just go round this function again."""
        return callee.code == self.code and not self._defines_named_function

    @cached_property
    def _defines_named_function(self) -> bool:
        """If so, the next round of a loop would give that name to another."""
        return any(type(exp) is FunE and exp.itself for exp in expressions_in(self.fun.body))

    @cached_property
    def _has_logic(self) -> bool:
        return LogicE in map(type, expressions_in(self.fun.body))

    def loop_again(self, call: str, arguments: list[PyExp]) -> None:
        self.loops = True
        if self._has_logic:
            call = f"{call}.under(call.logic) if call.logic else {call}"
        self.line(f"call = {call}")
        if arguments:
            self.line(f"{listed(*self.params)} = {listed(*arguments)}")
        self.line("continue")

    def definition(self) -> list[str]:
        """What it captures are default arguments, so that a loop around it cannot change them."""
        defaults = [f"{name}={name}" for name in (*self.captured, *self.captured_code)]
        head = f"def {self.code}({listed('depth', 'call', *self.params, *defaults)}):"
        return [head, *indented(self.body())]

    def body(self) -> list[str]:
        lines, hand_over = self.lines, f"return hand_over({self.blueprint}, locals())"
        if not lines:
            return [hand_over]
        # With no limit on steps, they are counted only to have memory measured now and then.
        if self.namespace.counts_steps or self.allocates:
            spend = f"machine.left_in_lap -= {self.fun.cost}.0"
            lines = [spend, "if machine.left_in_lap < 0.0: end_lap(call)", *lines]
        if self.loops:
            lines = ["while True:", *indented(lines)]
        # Python gives each call room for all its variables, so a long function gives way sooner.
        weight = len(lines) // LINES_PER_FRAME
        depth = f"depth * {weight}" if weight > 1 else "depth"
        return [*self.declarations(), f"if {depth} > deepest: {hand_over}", *lines]
