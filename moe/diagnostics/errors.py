"""The exceptions that carry a diagnostic."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NoReturn, TypeVar

from moe.diagnostics.advice import Help, advice_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label

Result = TypeVar("Result")


class MoeError(Exception):
    """An error in a Moe program. `str()` gives the whole report, with source lines."""

    kind = Kind.USAGE

    def __init__(
        self,
        message: str,
        labels: Iterable[Label] = (),
        help: Help = "",
        kind: Kind | None = None,
        subject: str = "",
    ) -> None:
        super().__init__(message)
        self.message = message
        self.labels = list(labels)  # callers that know more about the place add to these
        self.advice = advice_of(help)
        self.kind = kind or self.kind
        self.subject = subject

    @classmethod
    def of(cls, said: Diagnostic) -> MoeError:
        return cls(said.message, said.labels, said.advice, said.kind, said.subject)

    def reword(self, said: Diagnostic) -> None:
        self.message, self.labels, self.advice = said.message, list(said.labels), said.advice

    @property
    def help(self) -> str:
        return self.diagnostic.help

    @help.setter
    def help(self, help: Help) -> None:
        self.advice = advice_of(help)

    @property
    def diagnostic(self) -> Diagnostic:
        labels = tuple(self.labels)
        return Diagnostic("error", self.kind, self.message, labels, self.advice, self.subject)

    @property
    def file(self) -> str | None:
        return span.file if (span := self.diagnostic.span) else None

    @property
    def line(self) -> int | None:
        return span.line if (span := self.diagnostic.span) else None

    @property
    def column(self) -> int | None:
        return span.column if (span := self.diagnostic.span) else None

    def __str__(self) -> str:
        from moe.diagnostics.render import render  # a program with no error never needs it

        return render(self.diagnostic)


class SeriousError(MoeError):
    """An error that no `~throws` accepts."""


class LimitError(SeriousError):
    """The program needs more than a limit allows."""

    kind = Kind.LIMIT


class RefusalError(MoeError):
    """Code turned down what it was given. In a macro, that puts the fault with the use."""


class UsageError(MoeError):
    """The fault is in what a command was asked to do, and not in a program."""


class UnreadableError(UsageError):
    """A file could not be opened, or is not text."""

    kind = Kind.FILE


class BrokenError(SeriousError):
    """The code needs a definition that is missing, or that has an error."""

    kind = Kind.BROKEN


def outcome_of(action: Callable[[], Result]) -> Result | MoeError:
    """Its result, or else its error. Running out of memory is one more limit."""
    try:
        return action()
    except MoeError as error:
        return error.with_traceback(None)
    except MemoryError:
        pass  # the error is made below, once the memory has been let go
    return out_of_memory()


def out_of_memory() -> LimitError:
    return LimitError("memory limit: this needs more than the computer has", kind=Kind.MEMORY)


def assert_never(value: NoReturn) -> NoReturn:
    """Ends a `match`, so that mypy reports any case that it lacks. Python 3.10 has none."""
    raise AssertionError(f"no case for {type(value).__name__}")
