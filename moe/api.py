"""Moe from Python."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from moe.core import values as core
from moe.core.machine import MAX_DEPTH
from moe.core.printing import show
from moe.core.values import BoolV, IntV, ListV, StringV
from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Diagnostic
from moe.diagnostics.render import render
from moe.explain.core_program import expanded_text
from moe.host.files import load_file
from moe.host.services import evaluator, services
from moe.host.terminal import write_output
from moe.session import session
from moe.session.driver import Driver
from moe.session.session import Options
from shrubbery.source import Source

if TYPE_CHECKING:
    from moe.linter.findings import Finding


class Printed(NamedTuple):
    """A value that Python has no type for, such as a symbol, syntax or a function."""

    text: str

    def __str__(self) -> str:
        return self.text


Value: TypeAlias = "int | bool | str | Printed | list[Value]"
Program: TypeAlias = "str | os.PathLike[str]"


class Session:
    """Keeps definitions and macros from one `run` to the next. Two sessions share nothing.

    The keyword arguments are the flags of `moe run`. `output` gets the text that `println` prints,
    which otherwise goes to standard output. Warnings are collected, as text, in `warnings`.
    """

    def __init__(
        self,
        *,
        hygienic: bool = False,
        strict: bool = False,
        max_steps: int | None = None,
        max_depth: int = MAX_DEPTH,
        output: Callable[[str], object] | None = None,
        compile: bool = False,
    ) -> None:
        self.warnings: list[str] = []
        self._failed_checks: list[Diagnostic] = []
        options = Options(hygienic, strict, max_steps, max_depth)
        self._session = session.Session(services(), options, output or write_output, self._report)
        self._evaluate = evaluator(self._session, compile)

    def run(self, program: Program) -> list[Value]:
        """Run a text, or the file at a `Path`. Gives the value of each top-level expression.

        Raises `MoeError` for an error, or after the whole program has run, for a failed check.
        """
        values: list[Value] = []
        self._failed_checks = []
        driver = Driver(self._session, evaluate=self._evaluate)
        driver.run(_source(program), lambda value: values.append(_to_python(value)))
        for failure in self._failed_checks:
            raise MoeError.of(failure)
        return values

    def expand(self, program: Program) -> str:
        """The program without its macros, as `moe expand` prints it. Nothing is run or kept."""
        return expanded_text(self._session, _source(program))

    def _report(self, diagnostic: Diagnostic) -> None:
        if diagnostic.severity == "warning":
            self.warnings.append(render(diagnostic))
        else:
            self._failed_checks.append(diagnostic)


def run(
    program: Program, *, hygienic: bool = False, max_steps: int | None = None, compile: bool = False
) -> list[Value]:
    """Run a program in a new `Session`."""
    return Session(hygienic=hygienic, max_steps=max_steps, compile=compile).run(program)


def expand(program: Program, *, hygienic: bool = False) -> str:
    """Expand a program in a new `Session`."""
    return Session(hygienic=hygienic).expand(program)


def lint(program: Program, *, hygienic: bool = False) -> list[Finding]:
    """What `moe lint` finds. Nothing that it runs is printed."""
    from moe.linter import files

    return files.lint(session.Session(services(), Options(hygienic)), _source(program))


def _source(program: Program) -> Source:
    return Source(program, "<text>") if isinstance(program, str) else load_file(os.fspath(program))


def _to_python(value: core.Value) -> Value:
    lists: dict[int, list[Value]] = {}  # by id, since a list may be shared very many times
    unfilled: list[ListV] = []

    def convert(item: core.Value) -> Value:
        if isinstance(item, (IntV, BoolV, StringV)):
            return item.value
        if not isinstance(item, ListV):
            return Printed(show(item))
        if id(item) not in lists:
            lists[id(item)] = []
            unfilled.append(item)
        return lists[id(item)]

    result = convert(value)
    while unfilled:
        items = unfilled.pop()
        lists[id(items)] += map(convert, items)
    return result
