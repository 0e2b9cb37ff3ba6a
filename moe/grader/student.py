"""What a submission defines."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext

from moe.diagnostics.errors import BrokenError, MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label
from moe.diagnostics.salvage import error_in
from moe.diagnostics.sources import SourceFile, is_library
from moe.diagnostics.suggest import did_you_mean
from moe.grader.assignment import Assignment
from moe.grader.bundles import Bundle, find_bundled
from moe.grader.choosing import FileChoice
from moe.host.services import services
from moe.parse.expander import ShowProgress
from moe.parse.meanings import Binding, Macro, keys_of
from moe.parse.outline import Defined, binds_macro, is_declaration, kept_chains
from moe.parse.prelude import new_table
from moe.parse.scope import Scope
from moe.parse.table import Exports, Table
from moe.session.recovering import Recovering, define_broken
from moe.session.session import Options, Session
from shrubbery import Group, Identifier, String
from shrubbery.source import NOWHERE


class LoadedSubmission:
    """Raises `MoeError` if the submission as a whole cannot be graded."""

    def __init__(
        self, assignment: Assignment, files: Bundle, progress: ShowProgress = nullcontext
    ) -> None:
        self.files = files
        choice = FileChoice(files, assignment)
        self.remarks, self.concerns = choice.notes, choice.concerns
        self.session = self._new_session(assignment, progress)
        self.driver = Recovering(self.session)
        self.groups = [group for each in choice.mains for group in each.groups]
        stubs = {span for each in choice.mains for span in each.stubs}
        loaded = [row for each in reversed(choice.mains) for row in self._load(each.groups).items()]
        # A later one wins, and so whatever is still the starter's goes first.
        self.definitions = dict(sorted(loaded, key=lambda row: row[1].name.span not in stubs))
        # A macro may write an import of any file.
        choice.refuse_forbidden(source.name for source in self.driver.imported_files)
        self.read_errors = [e for each in choice.kept for g in each.groups if (e := error_in(g))]
        self.driver.perform(self.driver.steps)
        self.faults = [  # of its definitions; those that stop it soonest come first
            fault
            for fault in sorted(self.driver.faults, key=lambda fault: fault.stage)
            if fault.group is None or is_declaration(fault.group)
            if not isinstance(fault.error, BrokenError)
        ]
        for name in assignment.settings.macros:
            self._require_macro(name)

    def notes(self) -> list[Diagnostic]:
        """About the submission as a whole, the errors first."""
        faults = [fault.error.diagnostic for fault in self.faults]
        return sorted([*faults, *self.remarks], key=lambda note: note.severity)

    def _new_session(self, assignment: Assignment, progress: ShowProgress) -> Session:
        """It imports the libraries, the submission's files and the starter's, and no other."""
        usual, limits = services(progress=progress), assignment.settings.limits

        def load(what: String | Identifier) -> SourceFile:
            if isinstance(what, Identifier):
                return usual.load(what)
            return find_bundled(what, self.files, assignment.given)

        options = Options(False, False, limits.steps, limits.depth, False, limits.parse_steps)
        return Session(usual._replace(load=load), options, report=self.remarks.append)

    def _load(self, groups: Sequence[Group]) -> Exports:
        """A chain of `let`s that binds no macro may be scratch work, so it gives way to others."""
        table = self._filled(new_table(), groups)
        chained: Exports = {}
        for chain in sorted(kept_chains(groups).values(), key=binds_macro):
            own_table = new_table()
            for (key, _), binding in table.exports(with_imports=True).items():
                own_table.include(key, binding)
            chained.update(self._filled(own_table, chain).exports())
        return {**table.exports(with_imports=True), **chained, **table.exports()}

    def _filled(self, table: Table, groups: Sequence[Group]) -> Table:
        self.driver.add_groups(groups, table, is_imported=True)
        return table

    def _require_macro(self, name: str) -> None:
        keys = keys_of(name)
        found = [self.definitions[key, 0] for key in keys if (key, 0) in self.definitions]
        if found and isinstance(found[-1].meaning, Macro) and not is_library(found[-1].name.span):
            return
        error = self._not_a_macro(name, found[-1] if found else None)
        self.remarks.append(error)
        env = Scope(self.session.expander, new_table())
        for key in keys:
            defined = Defined(Identifier(name), key, is_macro=True)
            define_broken(defined, lambda: BrokenError.of(error), env, NOWHERE)
        self.definitions.update(env.table.exports())

    def _not_a_macro(self, name: str, binding: Binding | None) -> Diagnostic:
        labels, help = [], ""
        if binding is None:
            problem = f"the macro `{name}` is not defined"
            own = [binding.name.value for binding in self.definitions.values()]
            if near := [other for other in own if did_you_mean(name, [other])]:
                help = f"you define `{near[0]}`: check its spelling"
        elif is_library(binding.name.span):
            problem = f"the macro `{name}` must be your own, but it comes from a library"
        else:
            problem = f"`{name}` must be a macro, but it is a function or a variable"
            labels = [Label(binding.name.span)]
            help = "a function gets the values of its arguments, and a macro gets their code"
        return MoeError(problem, labels, help, Kind.MISSING_MACRO).diagnostic
