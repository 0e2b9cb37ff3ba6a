"""What grading finds. These are plain data, and pass between processes."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal

from moe.grader.messages import Message


@dataclass(frozen=True)
class CheckResult:
    """`feedback` says why the check failed. Unless it is visible, no student may see it.

    `fault` says it in a few words, which are the same for all who fail in that way. `example` is
    the smallest use that goes wrong.
    """

    name: str
    points: int | Decimal
    visibility: str
    passed: bool
    feedback: str = ""
    fault: str = ""
    example: str = ""
    # The rest is not public.
    messages: tuple[Message, ...] = field(default=(), repr=False)  # of the feedback
    is_known_fault: bool = field(default=False, repr=False)  # or else it is told by its check
    kind_of_use: str = field(default="", repr=False)  # if it failed on a generated use

    @property
    def score(self) -> int | Decimal:
        return self.points if self.passed else 0


@dataclass(frozen=True)
class Submitter:
    """A student, where an export names them apart from their submission."""

    name: str
    id: str
    email: str


@dataclass(frozen=True)
class Report:
    """`notes` are about the submission as a whole, and reveal nothing of any check.

    `concerns` are for the instructor only: each is a reason to look before trusting the score.
    """

    submission: str
    checks: tuple[CheckResult, ...]
    notes: tuple[Message, ...] = ()
    submitters: tuple[Submitter, ...] = field(default=(), kw_only=True)
    concerns: tuple[str, ...] = ()

    @property
    def score(self) -> int | Decimal:
        return sum(check.score for check in self.checks)

    @property
    def max_score(self) -> int | Decimal:
        return sum(check.points for check in self.checks)


def points_text(points: int | Decimal) -> str:
    """Exactly, with no exponent and no zeros at the end of the decimals."""
    text = f"{Decimal(points):f}"
    return text.rstrip("0").removesuffix(".") if "." in text else text


def out_of(score: int | Decimal, most: int | Decimal) -> str:
    return f"{points_text(score)}/{points_text(most)}"
