"""Which of a submission's files are graded, and which wins where two define one name."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterable, Sequence
from functools import cache, cached_property

from moe.diagnostics.errors import MoeError, UnreadableError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, shortened, warning
from moe.diagnostics.salvage import error_in, salvage
from moe.grader.assignment import Assignment
from moe.grader.bundles import STARTER, Bundle, BundledFile, path_from
from moe.grader.settings import Settings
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

    def __init__(self, file: BundledFile, settings: Settings, stubs: list[Group]) -> None:
        self.name = name = file.name
        self.settings = settings
        self.warnings: list[Diagnostic] = []
        self.groups = salvage(file, self.warnings.append).items
        self.imports = {path_from(name, path.value) for path in imported_files(self.groups)}
        definitions = defining_groups(self.groups)
        self.stubs = [each.name.span for g in definitions if g in stubs for each in defined_by(g)]
        # What the student wrote of what is asked for: the required macros, or else anything.
        self.answers = {
            each.name.value: group
            for group in definitions
            for each in defined_by(group)
            if group not in stubs and error_in(group) is None
            if not settings.macros or (each.is_macro and each.name.value in settings.macros)
        }
        words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
        self.is_backup = _BACKUP_WORD.search(words) is not None

    @cached_property
    def forbidden(self) -> MoeError | None:
        readable = [group for group in self.groups if self.settings.forbid and not error_in(group)]
        for name in names_in(readable):
            if name.value in self.settings.forbid:
                problem = f"`{name.value}` is forbidden in this assignment"
                return error_at(Kind.SUBMISSION, name, problem)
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
        self.starter = salvaged_groups(assignment.files, STARTER)
        self.stubs = defining_groups(self.starter)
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
            self._warn(f"several files are loaded, and a later one wins: {names}")
        self._note_clashes([each for each in ranked if each in self.mains or each not in self.kept])

    def refuse_forbidden(self, imported: Iterable[str]) -> None:
        unchecked = self.files.keys() - {each.name for each in self.kept}
        for name in imported:
            if name in unchecked and (error := self._read(name).forbidden):
                raise error

    def _read(self, name: str) -> Candidate:
        return Candidate(BundledFile(self.files, name), self.assignment.settings, self.stubs)

    def _warn(self, message: str) -> None:
        self.notes.append(warning(Kind.SUBMISSION, message))

    def _own_files(self) -> list[str]:
        """Students hand in whole folders, with the tests and an untouched starter still in them."""
        given = {posixpath.basename(name) for name in self.assignment.files} - {STARTER}
        names = [name for name in sorted(self.files) if posixpath.basename(name) not in given]
        names = names or sorted(self.files)
        if len(names) <= 1 or any(name.lower().endswith(".moe") for name in names):
            return names
        # Among files such as `hw.txt` and `LICENSE`, the code is what has a definition.
        if not (code := [name for name in names if has_definitions(self.files, name)]):
            listed = shortened(", ".join(names))
            raise UnreadableError(f"there is no `.moe` file, and no definition in {listed}")
        return code

    def _read_all(self) -> list[Candidate]:
        """The student's own files, and those that they import."""
        read = cache(lambda name: outcome_of(lambda: self._read(name)))
        names = self._own_files()
        pending = [
            name
            for name in names
            if isinstance(each := read(name), MoeError) or each.groups != self.starter
        ]
        if all(self.files[name] in self.assignment.given.values() for name in pending):
            pending = names  # nothing differs from the assignment's, which may be this very folder
        found: list[Candidate] = []
        errors: list[MoeError] = []
        for name in pending:
            if isinstance(each := read(name), MoeError):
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
            needed += [new for new in ranked if new.name in each.imports and new not in needed]
        left_out = [each for each in ranked if each not in needed and each.forbidden]
        for each in left_out:
            left_out += [new for new in ranked if each.name in new.imports and new not in left_out]
            self._warn(f"`{each.name}` is not loaded, since it needs a name that is forbidden")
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


def has_definitions(files: Bundle, name: str) -> bool:
    return bool(defining_groups(salvaged_groups(files, name)))


def salvaged_groups(files: Bundle, name: str) -> Sequence[Group]:
    """None, if the file is missing or is not text."""
    read = outcome_of(lambda: salvage(BundledFile(files, name), discard)) if name in files else None
    return read.items if isinstance(read, Document) else ()


def defining_groups(groups: Iterable[Group]) -> list[Group]:
    return [
        each for group in groups for each in (group, *chain_definitions(group)) if defined_by(each)
    ]
