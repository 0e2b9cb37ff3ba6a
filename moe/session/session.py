"""What lasts from one text to the next: definitions, their values, and how to treat them."""

from collections.abc import Callable
from typing import NamedTuple

from moe.core.exp import FunE
from moe.core.machine import MAX_DEPTH, Machine, Output, Store
from moe.core.values import Value
from moe.core.variables import Global
from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Diagnostic, Label, OnDiagnostic
from moe.diagnostics.sources import SourceFile
from moe.parse.expander import ChooseBinding, Expander, ShowProgress
from moe.parse.prelude import new_table
from moe.parse.scope import Scope
from moe.parse.table import Table
from moe.parse.watcher import Watcher
from moe.session.steps import Check, Define
from shrubbery import Identifier, String

MAX_PARSE_STEPS = 1_000_000


class Options(NamedTuple):
    hygienic: bool = False  # make `let_macro` and `def_macro` hygienic too
    strict: bool = False  # make warnings errors
    max_steps: int | None = None  # for each top-level form
    max_depth: int = MAX_DEPTH
    has_flags: bool = True  # whether the user chose those limits, and so can raise them
    parse_steps: int | None = None  # in place of the usual limit


class Services(NamedTuple):
    """What a session needs from the layers above it."""

    load: Callable[[String | Identifier], SourceFile]  # finds what an `import` names
    counterexample: Callable[[Check], list[Label]]  # for a `~hygienic` that fails
    failing_use: Callable[[Check], MoeError | None]  # runs a check that has `~uses`
    progress: ShowProgress


def discard(_: object) -> None:
    """An output, or a report, that goes nowhere."""


class Session:
    """`output` gets what `println` prints, and `report` gets warnings and failed checks."""

    def __init__(
        self,
        services: Services,
        options: Options,
        output: Output = discard,
        report: OnDiagnostic = discard,
    ) -> None:
        self.services = services
        self.options = options
        self.report = report
        self.table = new_table()
        self.functions: dict[Global, Define] = {}  # how each top-level function was defined
        self.files: dict[str, tuple[str, Table]] = {}  # by path: its text, and what it defined
        self.redefined: list[Global] = []  # those that a later text has given a new value
        self.held_warning: Diagnostic | None = None
        machine = Machine(Store(), output, options.max_depth, options.has_flags)
        parse_steps = max(MAX_PARSE_STEPS, (options.has_flags and options.max_steps) or 0)
        parse_steps = options.parse_steps or parse_steps
        self.expander: Expander[Scope] = Expander(
            machine, self._warn, options.hygienic, parse_steps, services.progress
        )

    @property
    def machine(self) -> Machine:
        return self.expander.machine

    def scope(self) -> Scope:
        return Scope(self.expander, self.table)

    def fork(
        self,
        output: Output | None = None,
        report: OnDiagnostic | None = None,
        options: Options | None = None,
        watcher: Watcher[Scope] | None = None,
        choose_binding: ChooseBinding | None = None,
        parse_steps: int | None = None,
    ) -> "Session":
        """The same definitions, with the same values. What either does next, the other won't see.

        Nothing is expanded or run again: only the tables of names and of values are copied.
        """
        fork = Session(self.services, options or self.options, report=report or self.report)
        fork.table, fork.functions = self.table.fork(), self.functions.copy()
        fork.files = self.files.copy()
        machine = self.machine.fork(output or self.machine.output)
        fork.expander = self.expander.fork(
            machine, fork._warn, watcher, choose_binding, parse_steps
        )
        return fork

    def take_state_of(self, fork: "Session") -> None:
        self.table.take_state_of(fork.table)
        self.machine.take_state_of(fork.machine)
        self.functions, self.files = fork.functions, fork.files

    def define(self, step: Define, value: Value) -> None:
        if step.variable in self.machine.store.values:
            self.redefined.append(step.variable)
        self.machine.define(step.variable, value)
        self.functions.pop(step.variable, None)
        if isinstance(step.exp, FunE) and not step.variable.is_mutable:
            self.functions[step.variable] = step

    def holds(self, file: Table) -> bool:
        """Whether all the file's definitions have run, and no later text has replaced one."""
        latest = {each.meaning: each for _, each in self.table.definitions if not each.is_imported}
        return all(
            each.meaning in self.machine.store.values and latest.get(each.meaning, each) is each
            for _, each in file.definitions
            if isinstance(each.meaning, Global) and not each.is_imported
        )

    def _warn(self, warning: Diagnostic) -> None:
        if self.options.strict:
            self.held_warning = self.held_warning or warning
        else:
            self.report(warning)

    def raise_held_warning(self) -> None:
        """Under `--strict`, the first warning waits for this, so that no `~throws` can catch it."""
        warning, self.held_warning = self.held_warning, None
        if warning is not None:
            note = Label(None, "this warning is an error because of `--strict`")
            raise MoeError.of(warning._replace(labels=(*warning.labels, note)))
