"""What compiled code calls when it has no quick way of its own. Most of it asks the core."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from moe.compile.calls import Call, TailCall, finish, not_boolean
from moe.compile.failures import MARK, CatchableError, FailureError, attempt, failure
from moe.compile.lists import LISTS, can_loop, loop, prepend
from moe.compile.namespace import Namespace
from moe.compile.natives import BOXES, Blueprint, Closure, MutableCell, Native, boxed, native
from moe.compile.translate import translate_function
from moe.core import faults, state
from moe.core.builtins import call_builtin
from moe.core.exp import AppE, AssignE, Exp, GlobalE, MatchE, OpE, PlaceE, PrefixE, QuoteE
from moe.core.interp import interp
from moe.core.quoting import fill_template, matching_clause
from moe.core.stack import Stack
from moe.core.values import (
    EMPTY,
    VOID,
    BaseValue,
    BuiltinV,
    Calling,
    ClosV,
    ListV,
    StringV,
    SymbolV,
    Value,
)
from moe.core.variables import Variable
from moe.diagnostics.errors import MoeError
from moe.syntax.origins import Site
from shrubbery.stack import STACK_BYTES, expect_cycles

# Calls that are deeper still go to `interp`. On Python 3.10, each takes the system's stack.
DEEPEST = 50_000 if STACK_BYTES else 1_000_000
FRAMES_PER_CALL = 8  # the most of Python's that one of Moe's can take


class Runtime:
    def __init__(self, namespace: Namespace) -> None:
        self.machine = namespace.machine
        self.work_in(namespace)

    def work_in(self, namespace: Namespace) -> None:
        """Define in it all the names that compiled code takes for granted."""
        self.namespace = namespace
        machine, values = self.machine, namespace.values
        helpers: list[Callable[..., object]] = [
            *(self.apply, self.operate, self.fill, self.choose),
            *(self.load, self.new_cell, self.read, self.write),
            *(self.end_lap, self.hand_over, self.interpret),
            *(finish, not_boolean, prepend, expect_cycles),
            *(CatchableError, Closure, ListV, StringV, SymbolV),
        ]
        values.update({helper.__name__: helper for helper in helpers})
        values.update({MARK: True}, BOXES=BOXES, LISTS=LISTS, EMPTY=EMPTY, VOID=VOID)
        values.update(machine=machine, owner=machine.store.owner)
        values.update(deepest=min(machine.max_depth, DEEPEST))

    # Calls

    def apply(
        self, depth: int, call: Call, function: Native, *arguments: Native
    ) -> Native | TailCall:
        """Call any value. `depth` is the caller's, since a built-in does not count as waiting."""
        if isinstance(function, ClosV):
            if type(function) is Closure and function.arity == len(arguments):
                return (function.code, call, *arguments)
            if len(function.fun.params) == len(arguments):
                return (self._interpret_call, call, [function, *map(boxed, arguments)])
            raise failure(faults.wrong_count(function, len(arguments)), call.site)
        if type(function) is BuiltinV and can_loop(function.name, arguments, self.namespace):
            return loop(function.name, arguments, depth + 1, call.site, self.machine)
        operands = [boxed(function), *map(boxed, arguments)]
        outcome = attempt(call.site, call_builtin, operands, self.machine)
        if isinstance(outcome, BaseValue):
            return native(outcome)
        return self._make_calls_for(depth, Call(call.site), outcome)

    def _make_calls_for(self, depth: int, call: Call, builtin: Calling) -> Native:
        """Make the calls that a built-in asks for, until it has its value."""
        try:
            operands = attempt(call.site, next, builtin)
            while True:
                # Each count is spelled out, as in `finish`.
                function, first, *others = map(native, operands)
                if others:
                    (second,) = others
                    result = self.apply(depth, call, function, first, second)
                else:
                    result = self.apply(depth, call, function, first)
                operands = attempt(call.site, builtin.send, boxed(finish(result, depth + 1, call)))
        except StopIteration as finished:
            return native(finished.value)

    def end_lap(self, call: Call) -> None:
        try:
            attempt(call.site, self.machine.spend, 0)
        except FailureError as failed:
            failed.is_on_entry = True
            raise

    # Leaving the work to `interp`

    def hand_over(self, blueprint: Blueprint, variables: dict[str, Any]) -> Native:
        """Make a call that is too deep for Python, or for the limit, or whose code is stale."""
        function = ClosV(blueprint.substituted(variables))
        operands = [function, *(boxed(variables[name]) for name in blueprint.params)]
        try:
            return self._interpret_call(variables["depth"], variables["call"], operands)
        except FailureError as failed:
            failed.is_on_entry = True
            raise

    def _interpret_call(self, depth: int, call: Call, operands: list[Value]) -> Native:
        stack = _StackOnTop(self.machine)
        stack.calls = depth - 1
        if call.logic is not None:
            stack.expect_boolean(call.logic)
        self.namespace.write_back()
        return native(interp(AppE(operands, call.site), self.machine, stack))

    def interpret(self, form: Exp) -> Native:
        return native(interp(form, self.machine))

    # Expressions

    def operate(self, exp: OpE | PrefixE, *operands: Native) -> Native:
        return native(attempt(exp.site, exp.operator.apply, *map(boxed, operands), self.machine))

    def fill(self, exp: QuoteE, *escapes: Native) -> Native:
        return attempt(exp.site, fill_template, exp, list(map(boxed, escapes)), self.machine)

    def choose(self, exp: MatchE, subject: Native) -> tuple[int, list[Value]]:
        """The number of the clause that matches, and the values of its variables."""
        clause, values = attempt(exp.site, matching_clause, exp, boxed(subject), self.machine)
        return exp.clauses.index(clause), values

    # Variables

    def load(self, exp: GlobalE) -> None:
        """Copy a top-level variable from the store, for its first use."""
        namespace, variable = self.namespace, self.machine.definition_of(exp)
        value = attempt(exp.site, state.read, exp, self.machine)
        values = namespace.values
        if fun := namespace.function_of(variable):
            name = namespace.code_of(variable)
            if values[name] is None:  # a script has it already
                values[name] = namespace.defined_by(translate_function(variable, namespace))
            value = Closure(values[name], len(fun.params), namespace.blueprints[variable])
        values[namespace.names[variable]] = native(value)
        if variable.is_mutable:
            namespace.unsaved.append(variable)

    def new_cell(self, variable: Variable, value: Native | None = None) -> MutableCell:
        cell = self.machine.new_location(variable, MutableCell)
        assert type(cell) is MutableCell
        cell.held = value
        return cell

    def read(self, exp: PlaceE, cell: MutableCell) -> Native:
        """For a cell that is empty, or that was made before a fork."""
        place = PlaceE(exp.variable, exp.site, cell)
        return native(attempt(exp.site, state.read, place, self.machine))

    def write(self, exp: AssignE, value: Native, cell: MutableCell | None = None) -> None:
        """For such a cell too, and for any variable that is not mutable."""
        if isinstance(exp.target, PlaceE):
            exp = AssignE(PlaceE(exp.target.variable, exp.target.site, cell), VOID, exp.site)
        attempt(exp.site, state.assign, exp, boxed(value), self.machine)


class _StackOnTop(Stack):
    """Of `interp`, when compiled calls are waiting below it."""

    def fail(self, error: MoeError, site: Site, calls: list[Site]) -> NoReturn:
        raise failure(error, site, calls)
