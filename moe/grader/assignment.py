"""An assignment: its settings, its checks and its helpers."""

from __future__ import annotations

from collections.abc import Container
from typing import Any

from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import shortened
from moe.diagnostics.reading import read_program
from moe.grader.bundles import TESTS, Bundle, BundledFile
from moe.grader.settings import Settings
from moe.parse.outline import head_of
from moe.session.clauses import WrittenCheck, read_check
from moe.syntax.blame import error_at
from moe.syntax.origins import Site
from moe.uses.expectations import Expectations
from shrubbery import Block, Document, Group, write
from shrubbery.stack import with_deep_stack


class Assignment:
    """`files` are the tests, all that they import, and the starter."""

    @with_deep_stack
    def __init__(self, files: Bundle, settings: Settings, tests: str = TESTS, folder: str = ""):
        self.files = files
        self.settings = settings
        self.tests = tests
        self.folder = folder
        self.students_copy: Assignment | None = None  # once it has been made
        self.given: Bundle = {}  # what the starter imports
        self.uses: dict[str, Expectations] = {}  # for each check that has `~like_solution`
        self.document = read_program(BundledFile(files, tests))
        self.items = [_check(g) if head_of(g) == "check" else g for g in self.document.items]
        self.helpers = [item for item in self.items if isinstance(item, Group)]
        self.checks = _by_name([item for item in self.items if isinstance(item, WrittenCheck)])

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = self.files, self.settings, self.tests, self.folder
        state = {"students_copy": self.students_copy, "given": self.given, "uses": self.uses}
        return Assignment, arguments, state


def _check(group: Group) -> WrittenCheck:
    keyword, block = group.items[0], group.items[-1]
    if len(group.items) != 2 or not isinstance(block, Block):
        problem = "invalid input: `check` must be followed by a `:` block"
        raise error_at(Kind.ASSIGNMENT, keyword, problem)
    return read_check(block.items, Site(keyword, keyword, block))


def _by_name(checks: list[WrittenCheck]) -> dict[str, WrittenCheck]:
    """The visible checks choose first, so that they have the same names in the students' copy."""
    named: dict[str, WrittenCheck] = {}
    for check in sorted(checks, key=lambda check: check.visibility != "visible"):
        named[unique(check_title(check), named)] = check
    names = {check: name for name, check in named.items()}
    return {names[check]: check for check in checks}


def check_title(check: WrittenCheck) -> str:
    return check.name or shortened(" ".join(write(Document(check.body)).split()))


def unique(name: str, taken: Container[str]) -> str:
    candidate, count = name, 1
    while candidate in taken:
        count += 1
        candidate = f"{name} ({count})"
    return candidate
