"""For `~like_solution`: generated uses, each with what the solution does on it."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from enum import Enum
from typing import NamedTuple

from moe.diagnostics.errors import MoeError
from moe.uses.code import Program, text_of
from moe.uses.trials import Comparable, Trial, comparable


class Variety(Enum):
    """How a use came about. `uses.json` holds these values."""

    STATED = "stated"
    PROBES = "probes"
    OPERATORS = "operators"
    VARIABLE = "variable"  # it has a variable, which is spelled like each name of a student's
    NAME = "name"  # the same for a fresh name, and for the names that were made from it
    # The rest are guessed from a sample.
    VALUES = "values"
    SIZE = "size"
    NESTED = "nested"
    KIND = "kind"
    SCOPE = "scope"


THROUGH_FUNCTION = "function"  # the `detail` of a use whose arguments go through its variable


class Expected(NamedTuple):
    code: str
    variety: Variety
    fails: bool
    value: Comparable
    evaluated: list[str]  # the lines that its probes and its own code print
    detail: str = ""  # tells apart the kinds of use of one variety
    output: str | None = None  # all that it prints, if that is compared
    error: str | None = None  # the text that it gives to `error`, if that is compared
    is_spare: bool = False  # it is tried only to show a failure on a smaller use

    def is_met_by(self, trial: Trial, probes: Container[str] = ()) -> bool:
        """Whether it gave this value, and printed these lines besides those of the probes."""
        if self.fails or isinstance(trial.result, MoeError):
            return False
        printed = [line for line in trial.printed_by_user if line not in probes]
        return (comparable(trial.result), printed) == (self.value, self.evaluated)


class LeftOut(NamedTuple):
    reason: str
    code: str


class Expectations(NamedTuple):
    body: str  # of the check
    variable: str  # stands for each name that may be captured
    open_names: list[str]  # those that the solution, or another right answer, does not protect
    uses: list[Expected]  # the smallest first
    is_stated: bool = False
    has_probes_only: bool = False  # in `evaluated`, as format 1 of `uses.json` has
    # These are for the instructor, and are not stored.
    other_values: Mapping[str, Sequence[str]] = {}  # of each part of a sample
    left_out: Sequence[LeftOut] = ()

    @property
    def asked(self) -> list[Expected]:
        return [use for use in self.uses if not use.is_spare]


def expected(program: Program, variety: Variety, trial: Trial, detail: str = "") -> Expected:
    if isinstance(trial.result, MoeError):
        return Expected(text_of(program), variety, True, None, [], detail)
    value = comparable(trial.result)
    return Expected(text_of(program), variety, False, value, trial.printed_by_user, detail)


def with_text_compared(use: Expected, trial: Trial, compared: Sequence[str]) -> Expected:
    """For a plain use. A macro may print the code of its use, which a variant changes."""
    output = "".join(trial.output) if "prints" in compared and trial.is_accepted else None
    return use._replace(output=output, error=trial.error_text if "errors" in compared else None)
