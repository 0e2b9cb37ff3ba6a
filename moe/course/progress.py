"""The exercises, and how far a student has got."""

from __future__ import annotations

import hashlib
import os
import re
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from moe.course.answers import groups_of, names_of
from moe.diagnostics.errors import UsageError
from moe.diagnostics.sources import SourceFile
from moe.diagnostics.suggest import did_you_mean
from moe.grader.assignment import Assignment
from moe.grader.bundles import README, SETTINGS, STARTER
from moe.grader.feedback import visible_part
from moe.grader.folders import load_assignment
from moe.grader.reports import Report
from moe.grader.scoring import score
from moe.host.files import decode, load_file
from moe.host.paths import relative_if_possible
from moe.host.services import slow_macro_notice
from moe.host.storage import Storage
from moe.parse.expander import ShowProgress
from moe.syntax.walks import names_in

PROGRESS_FILE, ANSWER = "progress.json", "answer.moe"


def bundled() -> dict[str, Path]:
    """In order, by name. Progress is kept by name, so the numbers may change."""
    folders = sorted(Path(__file__).with_name("exercises").glob("[0-9]*-*"))
    return {folder.name.partition("-")[2]: folder for folder in folders}


class Progress:
    """The file is read again for each change, so that two REPLs at once lose none."""

    def __init__(self, storage: Storage) -> None:
        self.storage = storage

    def _exercises(self) -> dict[str, dict[str, Any]]:
        def is_valid(record: dict[str, Any]) -> bool:
            rows = record["exercises"].values()
            return all(type(row["solved"]) is bool and type(row["hints"]) is int for row in rows)

        return dict(self.storage.load_record(PROGRESS_FILE, is_valid).get("exercises", {}))

    def record(self, name: str) -> dict[str, Any]:
        return self._exercises().get(name, {"solved": False, "hints": 0})

    def update(self, name: str, **changes: object) -> None:
        exercises = {**self._exercises(), name: {**self.record(name), **changes}}
        self.storage.save_record(PROGRESS_FILE, {"exercises": exercises})

    def solved(self) -> set[str]:
        return {name for name, row in self._exercises().items() if row["solved"]}


class Exercise:
    """One that comes with Moe, by name or number, or any assignment's folder."""

    def __init__(self, which: str, storage: Storage) -> None:
        folders = bundled()
        numbered = {str(number): name for number, name in enumerate(folders, 1)}
        self.name = numbered.get(which.lstrip("0"), which)
        self.is_bundled = self.name in folders
        if self.is_bundled:
            self.folder = folders[self.name]
        elif os.path.exists(os.path.join(which, SETTINGS)):
            self.folder = Path(which).resolve()
            place = hashlib.sha256(os.fsencode(self.folder)).hexdigest()[:8]
            self.name = re.sub(r"[^\w-]", "_", self.folder.name[:50]) + f"-{place}"
        elif os.path.isdir(which):
            raise UsageError(f"`{which}` is not an exercise: it has no {SETTINGS}")
        else:
            help = did_you_mean(which, folders) or f"the exercises are {', '.join(folders)}"
            raise UsageError(f"there is no exercise or folder named `{which}`", help=help)
        self.assignment = load_assignment(str(self.folder))
        self.starter = decode(self.assignment.files.get(STARTER, b""), STARTER)
        self.storage = storage
        self.answer_file = f"answers/{self.name}.moe"

    def statement(self) -> str:
        readme = self.folder / README
        return load_file(str(readme)).text if readme.exists() else self.assignment.settings.title

    def answer(self) -> SourceFile:
        """It imports as if it stood in the exercise's folder."""
        saved = self.storage.load(self.answer_file)
        text = self.starter if saved is None else saved
        name = ANSWER if self.is_bundled else relative_if_possible(self.folder / ANSWER)
        return SourceFile(text, name, os.path.realpath(self.storage.folder / self.answer_file))

    def save(self, text: str) -> None:
        if text != self.answer().text:
            self.storage.save(self.answer_file, text)

    def required_names(self) -> set[str]:
        """An instructor's starter may leave a name out, so there any word of the task counts."""
        names = set(self.assignment.settings.macros)
        for group in groups_of(self.starter):
            names |= names_of(group)
        if not self.is_bundled:
            names.update(re.findall(r"\w+", self.statement()))
            names.update(name.value for name in names_in([self.assignment.document]))
        return names

    def grade(self) -> Report:
        return grade_answer(self.assignment, self.answer().text, slow_macro_notice())


def grade_answer(
    assignment: Assignment, answer: str, progress: ShowProgress = nullcontext
) -> Report:
    """The visible checks only, as in the students' copy."""
    files = {ANSWER: answer.encode("utf-8", "replace")}
    return visible_part(score(assignment, ANSWER, files, progress))
