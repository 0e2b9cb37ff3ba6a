"""Expands and runs a small program on a fork, within a small budget."""

from __future__ import annotations

from typing import NamedTuple

from moe.core.builtins import println
from moe.core.exp import Exp
from moe.core.interp import interp
from moe.core.machine import Machine
from moe.core.printing import brief
from moe.core.values import FUNCTIONS, BaseValue, BuiltinV, ListV, Value
from moe.diagnostics.errors import MoeError, RefusalError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic
from moe.parse.parser import parse_body
from moe.parse.scope import Scope
from moe.parse.watcher import Watcher
from moe.syntax.origins import site_over
from moe.uses.code import Program

MAX_SHOWN = 200  # characters of a value
MAX_CELLS = 2_000  # of a list that is compared item by item


class Budget(NamedTuple):
    parse_steps: int = 5_000
    steps: int = 3_000


SMALL = Budget()

# A value as it is compared: its text, a list, or None for a function.
Comparable = str | list["Comparable"] | None


class _UsersText(str):
    """Printed by the code that uses a macro, and not by the macro."""


def _users_println(machine: Machine, value: Value) -> Value:
    output = machine.output
    with machine.printing_to(lambda text: output(_UsersText(text))):
        return println(machine, value)


# The grader gives this to the checks and their helpers, in place of the usual one.
USERS_PRINTLN = BuiltinV("println", _users_println, [BaseValue], 1, 1)


class Trial(NamedTuple):
    exp: Exp | None  # None if it failed to expand
    result: Value | MoeError
    output: list[str]  # what each `println` printed
    warnings: list[Diagnostic]
    steps: int = 0  # of running it
    parse_steps: int = 0

    @property
    def printed(self) -> list[str]:
        return [text[:-1] for text in self.output]

    @property
    def printed_by_user(self) -> list[str]:
        return [text[:-1] for text in self.output if isinstance(text, _UsersText)]

    @property
    def work(self) -> int:
        return self.steps + self.parse_steps

    @property
    def has_value(self) -> bool:
        return not isinstance(self.result, MoeError)

    @property
    def is_accepted(self) -> bool:
        """Whether it gave a value, or ran into an error that its code raises on purpose."""
        return self.has_value or (self.exp is not None and isinstance(self.result, RefusalError))

    @property
    def error_text(self) -> str | None:
        """What it gave to `error`."""
        error = self.result if isinstance(self.result, MoeError) else None
        return error.message if error and error.kind is Kind.RAISED else None

    def agrees_with(self, other: Trial) -> bool:
        if isinstance(self.result, MoeError) or isinstance(other.result, MoeError):
            return self.has_value == other.has_value and self.is_accepted == other.is_accepted
        return self.output == other.output and comparable(self.result) == comparable(other.result)

    def outcome(self) -> str:
        """What it did, as the end of a sentence."""
        if isinstance(self.result, MoeError):
            return f"fails with: {self.result.message}"
        return f"gives {brief(self.result, MAX_SHOWN)}"


def attempt(
    program: Program, env: Scope, watcher: Watcher[Scope] | None = None, budget: Budget = SMALL
) -> Trial:
    output: list[str] = []
    warnings: list[Diagnostic] = []
    env = env.forked(output.append, warnings.append, watcher, budget.parse_steps)
    site, machine = site_over(program[0].items[:1]), env.expander.machine
    with env.expander.showing_progress():
        exp = outcome_of(lambda: parse_body(program, site, env))
    parse_steps = budget.parse_steps - int(machine.steps_left) + env.expander.terms
    output.clear()  # what a macro prints as it expands is not the program's doing
    if isinstance(exp, MoeError):
        return Trial(None, exp, output, warnings, 0, parse_steps)
    if exp.free:
        error = MoeError("it needs a variable of the code around it", kind=Kind.UNBOUND)
        return Trial(exp, error, output, warnings)
    machine.allow(budget.steps)
    result = outcome_of(lambda: interp(exp, machine))
    return Trial(exp, result, output, warnings, budget.steps - int(machine.steps_left), parse_steps)


def comparable(value: Value) -> Comparable:
    if isinstance(value, ListV) and value.cells <= MAX_CELLS:
        return [comparable(item) for item in value]
    return None if isinstance(value, FUNCTIONS) else brief(value, 10 * MAX_SHOWN)
