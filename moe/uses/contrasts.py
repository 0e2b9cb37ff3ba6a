"""Two programs that should do the same, and do not."""

from __future__ import annotations

from typing import NamedTuple

from moe.diagnostics.messages import shortened
from moe.parse.scope import Scope
from moe.uses.code import Program
from moe.uses.trials import Trial, attempt


class Contrast(NamedTuple):
    """A program, what it should do, and what it does."""

    program: Program
    right: Trial
    wrong: Trial

    def remark(self) -> str:
        """It follows a word for the program."""
        right, wrong = self.right.outcome(), self.wrong.outcome()
        if right == wrong:
            return f"should print {_lines(self.right)}, but prints {_lines(self.wrong)}"
        if not self.right.has_value and self.wrong.has_value:
            return f"should fail, but {wrong}"
        verb, rest = right.split(" ", 1)
        return f"should {verb.removesuffix('s')} {rest}, but {wrong}"


def contrast(model: Program, program: Program, env: Scope) -> Contrast | None:
    """The `model` says what is right: a value or a call of `error`, and what is printed first."""
    right = attempt(model, env)
    if not right.is_accepted:
        return None
    wrong = attempt(program, env)
    is_same = wrong.agrees_with(right) and wrong.error_text == right.error_text
    return None if is_same and wrong.output == right.output else Contrast(program, right, wrong)


def _lines(trial: Trial) -> str:
    return shortened(", ".join(trial.printed)) or "nothing"
