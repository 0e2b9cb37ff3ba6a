"""`Driver` stops at the first error. `Recovering` records it, and goes on with the next group.

What a faulty group would have defined is bound to the error, so only the code that needs it fails.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from moe.core.precedences import MACRO_OPERATOR
from moe.core.variables import Global
from moe.diagnostics.errors import BrokenError, LimitError, MoeError, outcome_of
from moe.diagnostics.salvage import Unread, salvage
from moe.parse.meanings import Macro
from moe.parse.outline import Defined, defined_by, head_of, is_declaration
from moe.parse.scope import Scope
from moe.parse.table import Table
from moe.session.driver import Driver, OnValue
from moe.session.failures import Stage
from moe.session.session import Session
from moe.session.steps import Define, Step
from shrubbery import Block, Group, Identifier, Span
from shrubbery.source import Source

MAX_RUNAWAYS = 10  # after this many, less work is spent on the rest, so that the text ends soon


class Fault(NamedTuple):
    error: MoeError
    stage: Stage
    group: Group | None = None  # if it was read, and failed to expand


class Recovering(Driver):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.files = {}  # so that it finds each file's faults, and leaves no broken file behind
        self.faults: list[Fault] = []
        self.runaways = 0

    def read(self, source: Source) -> Sequence[Group]:
        return salvage(source, self.expander.on_warning).items

    def add_group(self, group: Group, table: Table, is_imported: bool) -> None:
        match group.items:
            case [Identifier(value="meta") as meta, Block(items=[_, _, *_]) as block]:
                for inner in block.items:
                    one = Group((meta, Block((inner,), block.span)), group.span)
                    self.add_group(one, table, is_imported)
            case [*_, Unread(value=error)]:
                self._record(Fault(error, Stage.READING))
                self._define_broken(group, error, table)
            case _ if self.runaways < MAX_RUNAWAYS or is_declaration(group):
                definitions, steps = len(table.definitions), len(self.steps)
                if failure := outcome_of(lambda: Driver.add_group(self, group, table, is_imported)):
                    self.keep_first(definitions, table)
                    del self.steps[steps:]
                    self._record(Fault(failure, Stage.EXPANDING, group))
                    self._define_broken(group, failure, table)

    def perform_step(self, step: Step, on_value: OnValue | None) -> None:
        if error := outcome_of(lambda: Driver.perform_step(self, step, on_value)):
            self._record(Fault(error, Stage.RUNNING))
            if isinstance(step, Define):
                step.variable.explain = _needing(step.variable.identifier.value, error)

    def steps_allowed(self) -> int | None:
        steps = super().steps_allowed()
        return steps and steps // (1 if self.runaways < MAX_RUNAWAYS else 100)

    def _record(self, fault: Fault) -> None:
        self.faults.append(fault)
        self.runaways += isinstance(fault.error, LimitError)

    def _define_broken(self, group: Group, error: MoeError, table: Table) -> None:
        env = Scope(self.expander, table, phase=int(head_of(group) == "meta"))
        for defined in defined_by(group):
            define_broken(defined, _needing(defined.name.value, error), env, group.span)


def define_broken(
    defined: Defined, explain: Callable[[], MoeError], env: Scope, span: Span
) -> None:
    """Bind the name to something that raises the explanation when it is used."""
    if defined.is_macro:
        macro = Macro(defined.name, is_hygienic=True, precedence=MACRO_OPERATOR)
        macro.explain = explain
        env.define_macro(defined.key, macro, span)
    else:
        assert isinstance(defined.name, Identifier)
        _, variable = env.define_variable(defined.name, is_function=True)
        assert isinstance(variable, Global)
        variable.explain = explain


def _needing(name: str, error: MoeError) -> Callable[[], MoeError]:
    def explain() -> MoeError:
        if isinstance(error, BrokenError):
            return BrokenError.of(error.diagnostic)  # the first cause is the one to fix
        message = f"this needs `{name}`, whose definition has an error: {error.message}"
        return BrokenError(message, error.labels, error.advice, subject=name)

    return explain
