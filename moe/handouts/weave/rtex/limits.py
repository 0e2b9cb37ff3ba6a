"""How much a document's formulas may ask for. These count work, never time."""

from enum import Enum

from moe.diagnostics.errors import LimitError
from moe.handouts.errors import limit_at
from shrubbery.source import Span

MAX_STEPS = 5_000_000  # for the whole document
MAX_ENTRIES = 100_000
MAX_DIGITS = 4_000  # Python itself refuses to print more than 4,300
MAX_NESTING = 200
MAX_LENGTH = 1_000_000


class Limit(Enum):
    STEPS = f"step limit: the formulas need more than {MAX_STEPS:,} steps"
    ENTRIES = f"matrix limit: more than {MAX_ENTRIES:,} entries"
    DIGITS = f"integer limit: more than {MAX_DIGITS:,} digits"
    REAL = "real limit: this is beyond 1.79769e308, the largest Real"
    NESTING = f"nesting limit: more than {MAX_NESTING} levels"
    LENGTH = f"length limit: a formula has more than {MAX_LENGTH:,} characters"

    def exceeded(self, span: Span | None = None, help: str = "") -> LimitError:
        return limit_at(span, self.value, help)


class Budget:
    """A name, a number or an operator is a step. Work on large values is charged too."""

    def __init__(self) -> None:
        self.steps_left = MAX_STEPS

    def spend(self, steps: int, span: Span | None = None) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise Limit.STEPS.exceeded(span, "use shorter loops or smaller matrices")
