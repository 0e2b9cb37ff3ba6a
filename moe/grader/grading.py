"""Runs an assignment's checks against one submission.

There are two scopes. The code under test sees the student's definitions. Helpers and expected
values see them only under names that mean nothing else. In both, a helper wins over the student's.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import filterfalse
from typing import NamedTuple

from moe.core.builtins import BUILTINS
from moe.core.exp import Primitive
from moe.core.variables import Global
from moe.diagnostics.errors import MoeError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label, counted, shortened
from moe.diagnostics.sources import is_library
from moe.grader.assignment import Assignment
from moe.grader.bundles import Bundle
from moe.grader.settings import BUILT_INS
from moe.grader.student import LoadedSubmission
from moe.parse.meanings import Binding, Form, Key, Macro
from moe.parse.outline import defined_by, head_of, is_declaration
from moe.parse.prelude import new_table
from moe.parse.references import link
from moe.parse.scope import Scope
from moe.parse.table import Table
from moe.session.clauses import WrittenCheck
from moe.session.expanding_checks import expand_check
from moe.session.recovering import Recovering
from moe.session.running_checks import run_check
from moe.session.session import discard
from moe.syntax.blame import error_at
from moe.syntax.origins import Site
from moe.uses.causes import explained
from moe.uses.code import Program, as_users, spellings_in
from moe.uses.comparison import Comparison, Difference, Task
from moe.uses.expectations import Expectations
from moe.uses.macro_code import MacroCode
from moe.uses.stated import Generator
from moe.uses.trials import USERS_PRINTLN, Budget
from moe.uses.watching import Watched
from shrubbery import Group, Identifier, Operator

Words = Sequence[str]  # what to compare, as listed after `~like_solution`


class Outcome(NamedTuple):
    failure: Diagnostic | None
    difference: Difference | None  # from the solution, if that is the failure
    warnings: list[Diagnostic]
    printed: str


class _Helpers(Recovering):
    def add_check(self, groups: Sequence[Group], site: Site, env: Scope, is_imported: bool) -> None:
        if not self.importers:
            problem = "a macro cannot write a check that is graded"
            help = "write each check out in full, so that it can be listed and kept secret"
            raise error_at(Kind.ASSIGNMENT, site, problem, help)


class Grading:
    """One submission with an assignment's helpers, ready for the checks."""

    def __init__(self, assignment: Assignment, student: LoadedSubmission) -> None:
        self.assignment, self.settings = assignment, assignment.settings
        self.student = student
        self.concerns: list[str] = []
        self.budget = Budget(self.settings.limits.parse_steps, self.settings.limits.steps)
        # Without `macro`, no ordinary answer could protect the names that it mentions.
        self.may_rebind_helpers = "macro" not in self.settings.forbid
        self.session = student.session.fork(report=discard, choose_binding=self._choose_binding)
        self.of_student: set[Binding] = set()
        self.of_instructor: set[Binding] = set()
        self.subject_table, self.helper_table = new_table(), new_table()
        self._offer_println()
        self.required = self._offer()
        self.helpers = _Helpers(self.session)
        self.scopes: dict[WrittenCheck, tuple[Scope, Scope]] = {}
        for item in assignment.items:
            if isinstance(item, WrittenCheck):
                self.scopes[item] = self._scope(self.subject_table), self._scope(self.helper_table)
            else:
                self._add_helper(item)
        link(self._scope(self.helper_table), self.helper_table.definitions)
        self.helpers.perform(self.helpers.steps)

    @staticmethod
    def of(assignment: Assignment, files: Bundle) -> Grading:
        return Grading(assignment, LoadedSubmission(assignment, files))

    def _scope(self, table: Table) -> Scope:
        """It sees the definitions that the table has by now."""
        return Scope(self.session.expander, table)

    def own_macros(self) -> list[MacroCode]:
        """Those that the submission defines."""
        meanings = dict.fromkeys(each.meaning for each in self.student.definitions.values())
        macros = [each for each in meanings if isinstance(each, Macro) and each.explain is None]
        env = self._scope(self.subject_table)
        return [MacroCode(m, env) for m in macros if not is_library(m.name.span)]

    def bodies(self, check: WrittenCheck) -> list[Program]:
        """Its body, or each use that it states."""
        if not check.states_uses:
            return [tuple(check.body)]
        return [use.program for use in Generator(expand_check(check, *self.scopes[check])).uses()]

    def watched(self, program: Program, check: WrittenCheck) -> Watched:
        """How the program expands, in the place of that check's body."""
        return Watched(tuple(map(as_users, program)), self.scopes[check][0], self.budget)

    def _offer_println(self) -> None:
        """The instructor's side has its own, so that its printing can be told from a macro's."""
        name = Identifier("println")
        println = Binding(name, Global(name, USERS_PRINTLN), range(1))
        self.session.expander.defined_keys.add(name.value)
        for table in (self.subject_table, self.helper_table):
            self.of_instructor.add(table.include(name.value, println))

    def _offer(self) -> list[tuple[Key, Binding]]:
        """Put the student's definitions in the two tables. Gives those of the required macros."""
        helper_keys = {each.key for group in self.assignment.helpers for each in defined_by(group)}
        required = []
        for (key, _), binding in self.student.definitions.items():
            builtin = self.subject_table.builtins.get(key)
            builtin = None if builtin and builtin.is_last_resort else builtin
            if binding.name.value in self.settings.macros:
                required.append((key, binding))
                tables = [self.subject_table, self.helper_table]
            elif key in helper_keys or (builtin and isinstance(builtin.meaning, (Form, Primitive))):
                tables = []
            else:
                tables = [self.subject_table, *([] if builtin else [self.helper_table])]
            self.of_student.update(table.include(key, binding) for table in tables)
        return required

    def _add_helper(self, group: Group) -> None:
        first_new = len(self.helper_table.definitions)
        self.helpers.add_group(group, self.helper_table, is_imported=True)
        for key, binding in self.helper_table.definitions[first_new:]:
            required = [theirs for their_key, theirs in self.required if their_key == key]
            if required:  # such as `delay` from `import sugar`: the student's is what is graded
                self.of_student.add(self.helper_table.include(key, required[-1]))
            elif binding.mark is None:
                self.of_instructor |= {binding, self.subject_table.include(key, binding)}

    def _choose_binding(self, found: Binding, meant: Binding | None) -> Binding | None:
        """The names in each side's templates are safe from the other side's definitions."""
        if found in self.of_instructor:
            return meant
        return (meant or found) if found in self.of_student else found

    def run(self, name: str) -> Outcome:
        """Each check has a fork of its own, so nothing is carried over to the next."""
        written = self.assignment.checks[name]
        printed, warnings = "", list[Diagnostic]()

        def keep_output(text: str) -> None:
            nonlocal printed
            printed += text[: self.settings.limits.output - len(printed)]

        fork = self.session.fork(keep_output, warnings.append)
        scopes = [fork.scope().visit(scope) for scope in self.scopes[written]]
        difference: Difference | None = None

        def attempt() -> Diagnostic | None:
            nonlocal difference
            with fork.expander.showing_progress():
                check = expand_check(written, *scopes)
            fork.machine.allow(self.settings.limits.steps)
            if written.has_own_test or not written.states_uses:
                if failure := run_check(check, fork.machine, fork.services):
                    return failure
            if written.compared and (difference := self._difference(name, written)):
                return explained(difference, self.scopes[written][0], self.budget)
            return None

        outcome = outcome_of(attempt)
        failure = outcome.diagnostic if isinstance(outcome, MoeError) else outcome
        if failure and failure.kind is Kind.MEMORY:
            self.concerns.append("a check ran out of memory")
        elif failure and failure.kind in (Kind.UNBOUND, Kind.UNKNOWN_FORM):
            failure = self._with_failed_use(failure)
        return Outcome(failure, difference, warnings, printed)

    def _with_failed_use(self, failure: Diagnostic) -> Diagnostic:
        """A name may be free only because the top-level use that would define it did nothing."""
        name = failure.subject
        in_tests = self.failed_helpers()
        failed = [*in_tests, *self._failed_uses(self.student.groups, self.student.driver)]
        likely = [(use, why) for use, why in failed if name in spellings_in(use.items[1:])]
        if failure.span and failure.span.source is self.assignment.document.span.source:
            likely += in_tests  # a macro may make up the name that it defines
        labels = [Label(use.span, f"this may define it, but {why}") for use, why in likely[:1]]
        return failure._replace(labels=(*failure.labels, *labels))

    def failed_helpers(self) -> list[tuple[Group, str]]:
        return list(self._failed_uses(self.assignment.helpers, self.helpers))

    def _failed_uses(self, groups: list[Group], driver: Recovering) -> Iterator[tuple[Group, str]]:
        """Each with its reason. One whose macro is not defined was taken for an expression."""
        env = self._scope(self.subject_table)
        errors = {id(fault.group): fault.error for fault in driver.faults}
        for group in filterfalse(is_declaration, groups):
            head, is_infix = head_of(group), any(type(e) is Operator for e in group.items[1:2])
            if error := errors.get(id(group)):
                yield group, f"it fails: {shortened(error.message, 100)}"
            elif head and not is_infix and not env.meaning(Identifier(head)):
                yield group, f"there is no macro `{head}`"

    def _difference(self, name: str, check: WrittenCheck) -> Difference | None:
        comparison = self.comparison(self.assignment.uses[name], check, check.compared)
        difference = comparison.smallest_difference()
        if comparison.unasked and difference is None:
            unasked = counted(comparison.unasked, "use")
            self.concerns.append(f"it is so slow that `{name}` passed with {unasked} not asked")
        return difference

    def comparison(self, uses: Expectations, check: WrittenCheck, words: Words) -> Comparison:
        safe = {*self.settings.macros, *self.settings.never_rebound}
        if BUILT_INS in safe:
            safe.update(function.name for function in BUILTINS)
        task = Task(words, safe, self.may_rebind_helpers, self.budget)
        return Comparison(uses, task, self.scopes[check][0])
