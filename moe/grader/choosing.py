"""Which of a submission's files are graded, and which wins where two define one name."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterable
from functools import cached_property, partial

from moe.diagnostics.errors import MoeError, UnreadableError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, shortened, warning
from moe.diagnostics.salvage import error_in, salvage
from moe.grader.assignment import Assignment
from moe.grader.bundles import STARTER, Bundle, BundledFile, path_from
from moe.parse.outline import chain_definitions, defined_by, imported_files
from moe.session.session import discard
from moe.syntax.blame import error_at
from moe.syntax.walks import names_in
from shrubbery import Document, Group

_BACKUP_WORD = re.compile(
    r"(?<![A-Za-z])(old(er)?|back_?ups?|bak|copy|orig(inal)?|prev(ious)?)(?![a-z])"
)


class Candidate:
    """One file. Raises `MoeError` if it is not text, or is over a limit."""

    def __init__(
        self, files: Bundle, name: str, assignment: Assignment, stubs: list[Group]
    ) -> None:
        self.name = name
        self.settings = assignment.settings
        self.warnings: list[Diagnostic] = []
        self.groups = salvage(BundledFile(files, name), self.warnings.append).items
        self.imports = {path_from(name, path.value) for path in imported_files(self.groups)}
        definitions = _definitions_in(self.groups)
        self.stubs = [each.name.span for g in definitions if g in stubs for each in defined_by(g)]
        # What the student wrote of what is asked for: the required macros, or else anything.
        self.answers = {
            each.name.value: group
            for group in definitions
            for each in defined_by(group)
            if group not in stubs and error_in(group) is None
            if not self.settings.macros
            or (each.is_macro and each.name.value in self.settings.macros)
        }
        words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
        self.is_backup = _BACKUP_WORD.search(words) is not None

    @cached_property
    def forbidden(self) -> MoeError | None:
        readable = [group for group in self.groups if self.settings.forbid and not error_in(group)]
        for name in names_in(readable):
            if name.value in self.settings.forbid:
                return error_at(
                    Kind.SUBMISSION, name, f"`{name.value}` is forbidden in this assignment"
                )
        return None

    def rank(self) -> tuple[bool, bool, int, int, bool, str]:
        """The best is the greatest. The starter is where students are told to write."""
        count = len(self.answers) if self.settings.macros else 0
        depth, is_starter = self.name.count("/"), self.name.endswith(STARTER)
        return bool(self.answers), not self.is_backup, count, -depth, is_starter, self.name


class FileChoice:
    """Raises `MoeError` if no file can be read, or if one that counts has a forbidden name."""

    def __init__(self, files: Bundle, assignment: Assignment) -> None:
        self.files = files
        self.assignment = assignment
        self.notes: list[Diagnostic] = []
        self.concerns: list[str] = []
        starter = (
            outcome_of(lambda: salvage(BundledFile(assignment.files, STARTER), discard))
            if STARTER in assignment.files
            else None
        )
        self.starter = starter.items if isinstance(starter, Document) else ()
        self.stubs = _definitions_in(self.starter)
        ranked = sorted(self._read_all(), key=Candidate.rank, reverse=True)
        self.kept = self._without_scratch_work(ranked)
        for each in self.kept:
            if each.forbidden:
                raise each.forbidden
            self.notes += each.warnings
        imported = {path for each in self.kept for path in each.imports}
        self.mains = [each for each in self.kept if each.name not in imported] or self.kept
        if len(self.mains) > 1:
            names = ", ".join(each.name for each in reversed(self.mains))
            self.notes.append(
                warning(Kind.SUBMISSION, f"several files are loaded, and a later one wins: {names}")
            )
        self._note_clashes([each for each in ranked if each in self.mains or each not in self.kept])

    def candidate(self, name: str) -> Candidate:
        return Candidate(self.files, name, self.assignment, self.stubs)

    def _read_all(self) -> list[Candidate]:
        """Students hand in whole folders, with the tests and an untouched starter still in them."""
        given = {posixpath.basename(name) for name in self.assignment.files} - {STARTER}
        names = [name for name in sorted(self.files) if posixpath.basename(name) not in given]
        read = {
            name: outcome_of(partial(self.candidate, name)) for name in names or sorted(self.files)
        }
        if len(read) > 1 and not any(name.lower().endswith(".moe") for name in read):
            # Among files such as `hw.txt` and `LICENSE`, the code is what has a definition.
            texts = [each for each in read.values() if isinstance(each, Candidate)]
            read = {each.name: each for each in texts if _definitions_in(each.groups)}
            if not read:
                listed = shortened(", ".join(names))
                raise UnreadableError(f"there is no `.moe` file, and no definition in {listed}")
        pending = [
            name
            for name, each in read.items()
            if isinstance(each, MoeError) or each.groups != self.starter
        ] or list(read)
        found: list[Candidate] = []
        errors: list[MoeError] = []
        for name in pending:
            each = read[name] if name in read else outcome_of(partial(self.candidate, name))
            if isinstance(each, MoeError):
                errors.append(each)
            else:
                found.append(each)
                pending += sorted(each.imports.intersection(self.files).difference(pending))
        if errors and not any(each.answers for each in found):
            raise errors[0]
        self.notes += [error.diagnostic for error in errors]
        self.concerns += [error.message for error in errors]
        return found

    def _without_scratch_work(self, ranked: list[Candidate]) -> list[Candidate]:
        """A file with a forbidden name is left out, unless the answer needs it."""
        needed: list[Candidate] = []
        answered: set[str] = set()
        for each in ranked:
            is_new = self.assignment.settings.macros and not answered.issuperset(each.answers)
            if not needed or (is_new and not each.is_backup):
                needed.append(each)
                answered.update(each.answers)
        for each in needed:
            needed += [
                other for other in ranked if other.name in each.imports and other not in needed
            ]
        left_out = [each for each in ranked if each not in needed and each.forbidden]
        for each in left_out:
            left_out += [
                other for other in ranked if each.name in other.imports and other not in left_out
            ]
            message = f"`{each.name}` is not loaded, since it needs a name that is forbidden"
            self.notes.append(warning(Kind.SUBMISSION, message))
        return [each for each in ranked if each not in left_out]

    def _note_clashes(self, ranked: list[Candidate]) -> None:
        winners: dict[str, Candidate] = {}
        for each in ranked:
            for name, group in each.answers.items():
                winner = winners.setdefault(name, each)
                if winner.answers[name] != group:
                    self.concerns.append(
                        f"`{name}` was graded from {winner.name}, and not from {each.name}"
                    )


def _definitions_in(groups: Iterable[Group]) -> list[Group]:
    return [
        each for group in groups for each in (group, *chain_definitions(group)) if defined_by(each)
    ]
