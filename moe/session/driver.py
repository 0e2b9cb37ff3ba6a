"""The one driver: it reads a text, expands it to steps, and performs them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from moe.core.interp import interp
from moe.core.values import VOID, BuiltinV, Value
from moe.core.variables import Global
from moe.diagnostics.errors import LimitError, MoeError, assert_never, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label, naming
from moe.diagnostics.reading import read_program
from moe.diagnostics.sources import SourceFile, check_size
from moe.parse.mistakes.invalid import invalid
from moe.parse.parser import Statement, next_statement, pending_groups
from moe.parse.prelude import new_table
from moe.parse.references import link
from moe.parse.scope import Scope
from moe.parse.shapes import CheckBlock, DefinitionShape, Import, Meta, TopLevelShape
from moe.parse.table import Table
from moe.session.failures import Failure, Stage
from moe.session.session import Session, discard
from moe.session.steps import Check, Define, Evaluate, Evaluator, Step
from moe.syntax.blame import blame, error_at
from moe.syntax.origins import Site
from shrubbery import Group, Identifier, String
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

MAX_IMPORT_DEPTH = 200
TRIAL_STEPS = 100_000  # for a whole text that is tried as a repair

OnValue = Callable[[Value], object]


class Driver:
    """Takes one text through a session, and stops at the first error. See also `Recovering`."""

    def __init__(
        self, session: Session, repairs: bool = True, evaluate: Evaluator = interp
    ) -> None:
        self.session = session
        self.repairs = repairs  # whether an error's help is worth trying other texts for
        self.evaluate = evaluate  # for run time only
        self.stage, self.has_failed_check = Stage.READING, False
        self.expander = session.expander
        self.steps: list[Step] = []  # those of the text, after those of all that it imports
        self.files = session.files  # those that earlier texts have loaded, too
        self.imported: set[str] = set()  # the paths of those that are known to be up to date
        self.imported_files: list[SourceFile] = []
        self.importers: list[SourceFile] = []
        self.first_new = len(session.table.definitions)

    @with_deep_stack
    def run(self, source: Source, on_value: OnValue | None, keeps_chains: bool = False) -> None:
        """`on_value` gets each expression's value. With none, only the definitions run."""
        self.expand(source, keeps_chains)
        self.perform([s for s in self.steps if on_value or isinstance(s, Define)], on_value)

    @with_deep_stack
    def expand(self, source: Source, keeps_chains: bool = False) -> list[Step]:
        """A text that fails to expand leaves the session as it was.

        With `keeps_chains`, the bindings of a program in the lecture's style become definitions.
        """
        check_size(len(source.text), source.name)
        session, self.before = self.session, self.session.fork()
        self.source, self.keeps_chains = source, keeps_chains
        self.importers = [source] if isinstance(source, SourceFile) else []
        session.table.start_text()
        try:
            try:
                self.add_source(source, session.table, keeps_chains=keeps_chains)
            finally:
                session.raise_held_warning()
        except BaseException as error:
            self.advise_on(error, self.stage)
            session.take_state_of(self.before)
            raise
        return self.steps

    @with_deep_stack
    def perform(self, steps: Sequence[Step], on_value: OnValue | None = None) -> None:
        """If this stops early, the session keeps the definitions up to the first with no value."""
        try:
            for step in steps:
                self.perform_step(step, on_value)
        except BaseException as error:
            table, values = self.session.table, self.session.machine.store.values
            for number, (_, new) in enumerate(table.definitions[self.first_new :], self.first_new):
                if isinstance(new.meaning, Global) and new.meaning not in values:
                    self.keep_first(number, table)
                    break
            self.advise_on(error, Stage.RUNNING)
            raise

    def keep_first(self, count: int, table: Table) -> None:
        dropped = table.definitions[count:]
        table.keep_first(count)
        link(Scope(self.expander, table), dropped)

    # Repairing

    def advise_on(self, error: BaseException, stage: Stage) -> None:
        if isinstance(error, MoeError):
            error.__traceback__ = None  # which holds all that was half parsed
            if self.repairs:
                error.reword(self.repaired(Failure(error.diagnostic, stage)))

    def repaired(self, failure: Failure, counts_checks: bool = False) -> Diagnostic:
        from moe.session.repairs import repaired

        return repaired(failure, self.source, lambda text: self.failure_of(text, counts_checks))

    def failure_of(self, source: Source, counts_checks: bool = False) -> Failure | None:
        """Of another text, in the place of this driver's own. Nothing shows, and nothing lasts."""
        reported: list[Diagnostic] = []
        fork = self.before.fork(discard, reported.append, parse_steps=TRIAL_STEPS)
        driver = Driver(fork, repairs=False)
        steps = outcome_of(lambda: driver.expand(source, self.keeps_chains))
        if isinstance(steps, MoeError):
            return Failure(steps.diagnostic, driver.stage)
        fork.options = fork.options._replace(max_steps=1 + TRIAL_STEPS // (len(steps) or 1))
        error = outcome_of(lambda: driver.perform(steps))
        failures = [each for each in reported if counts_checks and each.severity == "error"]
        failures += [error.diagnostic] if error else []
        return Failure(failures[0], Stage.RUNNING) if failures else None

    # Performing

    def perform_step(self, step: Step, on_value: OnValue | None) -> None:
        self.session.machine.allow(self.steps_allowed())
        if error := outcome_of(lambda: self._perform_step(step, on_value)):
            error.labels = error.labels or blame(step.site)
            raise error

    def steps_allowed(self) -> int | None:
        return self.session.options.max_steps

    def _perform_step(self, step: Step, on_value: OnValue | None) -> None:
        session, machine = self.session, self.expander.machine
        match step:
            case Evaluate():
                value = self.evaluate(step.exp, machine)
                if on_value is not None and value is not VOID:
                    on_value(value)
            case Define():
                session.define(step, self.evaluate(step.exp, machine))
            case Check():
                from moe.session.running_checks import run_check, titled

                if failure := run_check(step, machine, session.services, self.evaluate):
                    if self.repairs and not self.has_failed_check:
                        failure = self.repaired(Failure(failure, Stage.RUNNING), True)
                    self.has_failed_check = True  # a text that is tried stops at its first
                    session.report(titled(failure, step.written))
            case _:
                assert_never(step)

    # Expanding

    def read(self, source: Source) -> Sequence[Group]:
        return read_program(source, self.expander.on_warning).items

    def add_source(
        self, source: Source, table: Table, is_imported: bool = False, keeps_chains: bool = False
    ) -> None:
        groups = self.read(source)
        self.stage = Stage.EXPANDING
        if keeps_chains:
            from moe.parse.outline import with_chains_kept

            groups = with_chains_kept(groups)
        self.add_groups(groups, table, is_imported)

    def add_groups(self, groups: Sequence[Group], table: Table, is_imported: bool) -> None:
        """An import takes only a file's definitions."""
        first_new = len(table.definitions)
        table.expect(groups)
        for group in groups:
            self.add_group(group, table, is_imported)
        link(Scope(self.expander, table), table.definitions[first_new:])

    def add_group(self, group: Group, table: Table, is_imported: bool) -> None:
        self.expander.start_form(group.size)
        pending = pending_groups([group], None)
        with self.expander.showing_progress():
            while pending:
                env = Scope(self.expander, table)
                if statement := next_statement(pending, env):
                    self.add_statement(statement, env, is_imported)

    def add_statement(self, statement: Statement, env: Scope, is_imported: bool) -> None:
        site = statement.site
        match statement.shape:
            case None:
                if not is_imported:
                    self.steps.append(Evaluate(statement.as_expression(env), site))
            case DefinitionShape():
                if defined := statement.parse(statement.shape, env)[1]:
                    variable, exp = defined
                    assert isinstance(variable, Global)
                    step = Define(variable, exp, site, statement.group, env, is_imported)
                    self.steps.append(step)
            case TopLevelShape():
                match directive := statement.parse(statement.shape, env):
                    case Meta():
                        self.run_meta(directive.definitions, env.table)
                    case Import():
                        self.add_import(directive.what, env.table)
                    case CheckBlock():
                        self.add_check(directive.groups, site, env, is_imported)
                    case _:
                        assert_never(directive)
            case _:
                assert_never(statement.shape)

    def add_check(self, groups: Sequence[Group], site: Site, env: Scope, is_imported: bool) -> None:
        if not is_imported:
            from moe.session.clauses import read_check
            from moe.session.expanding_checks import expand_check

            written = read_check(groups, site)
            self.steps.append(expand_check(written, env, env))
            if written.compared:
                problem = "`~like_solution` needs an assignment's solution to compare with"
                help = "put this check in an assignment's tests.moe, and use `moe grade`"
                keyword = written.clauses["like_solution"].items[0]
                raise error_at(Kind.ASSIGNMENT, keyword, problem, help)

    def run_meta(self, groups: Sequence[Group], table: Table) -> None:
        """These definitions run now, so that the macros after them can use them."""
        env, machine = Scope(self.expander, table, phase=1), self.expander.machine
        pending = pending_groups(groups, self.expander.inside)
        while statement := next_statement(pending, env):
            if not isinstance(statement.shape, DefinitionShape):
                raise invalid(statement.site, "`meta:` holds only definitions")
            first_new = len(table.definitions)
            env, defined = statement.parse(statement.shape, env)
            link(env, table.definitions[first_new:])
            if defined is not None:
                assert isinstance(defined[0], Global)
                machine.define(defined[0], interp(defined[1], machine))

    def add_import(self, what: String | Identifier, table: Table) -> None:
        table.imports.append((what, imported := self._table_of(what)))
        for (key, _), exported in imported.exports().items():
            table.include(key, exported, what.origin)

    def _table_of(self, what: String | Identifier) -> Table:
        """A file is loaded once in a session, until it or a file that it imports changes."""
        source = self.session.services.load(what)
        if source.path not in self.imported:
            self._check_for_cycle(source, what)
            self.imported_files.append(source)
            self.importers.append(source)
            try:
                if not self._is_loaded(source):
                    table = new_table(_primitives_of(source))
                    self.add_source(source, table, is_imported=True)
                    self.files[source.path] = (source.text, table)
            except MoeError as error:
                if len(self.importers) <= 10:
                    error.labels.append(Label(None, naming(f"imported at {what.span}", what.span)))
                raise
            finally:
                self.importers.pop()
            self.imported.add(source.path)
        return self.files[source.path][1]

    def _is_loaded(self, source: SourceFile) -> bool:
        text, table = self.files.get(source.path, (None, new_table()))
        if text != source.text or not self.session.holds(table):
            return False
        return all(self._table_of(what) is imported for what, imported in table.imports)

    def _check_for_cycle(self, source: SourceFile, what: String | Identifier) -> None:
        paths = [importer.path for importer in self.importers]
        if source.path in paths:
            names = [file.name for file in (*self.importers[paths.index(source.path) :], source)]
            help = "move what the files share into a file of its own"
            raise error_at(Kind.BAD_IMPORT, what, f"import cycle: {' imports '.join(names)}", help)
        if len(paths) > MAX_IMPORT_DEPTH:
            raise LimitError(f"import limit: more than {MAX_IMPORT_DEPTH} files deep", blame(what))


def _primitives_of(source: SourceFile) -> Sequence[BuiltinV]:
    if not (source.is_library and source.name == "<uses>"):
        return ()
    from moe.core.picking import PRIMITIVES

    return PRIMITIVES
