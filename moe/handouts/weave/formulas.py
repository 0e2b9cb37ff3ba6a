"""Runs a formula, and gives the Markdown that takes its place."""

from __future__ import annotations

from moe.diagnostics.advice import Edit
from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Label
from moe.handouts.errors import placed
from moe.handouts.weave.prose import Formula
from moe.handouts.weave.rtex.evaluate import Evaluator
from moe.handouts.weave.rtex.latex import typeset_phases, typeset_value
from moe.handouts.weave.rtex.statements import parse_formula
from moe.handouts.weave.rtex.tree import Statement


def weave_formula(formula: Formula, evaluator: Evaluator) -> Edit:
    rows = [_run(statement, evaluator) for statement in _parse(formula)]
    return Edit(formula.span.start, formula.span.end, _markdown(rows, formula))


def _markdown(rows: list[str], formula: Formula) -> str:
    if not formula.is_block:
        return "$" + r" \quad ".join(rows) + "$"
    if len(rows) > 1:
        rows = [r"\begin{gathered}", *(row + r" \\" for row in rows[:-1]), rows[-1]]
        rows.append(r"\end{gathered}")
    if formula.line_break:
        return formula.line_break.join(["$$", *rows, "$$"])
    return "$$" + " ".join(rows) + "$$"


def _parse(formula: Formula) -> list[Statement]:
    try:
        return parse_formula(formula.code, formula.inside)
    except MoeError as error:
        if error.line != formula.span.line:  # perhaps the fault is that it was never closed
            error.labels.append(Label(None, f"in the formula that opens at {formula.span}"))
        raise


def _run(statement: Statement, evaluator: Evaluator) -> str:
    if isinstance(statement, list):
        evaluator.run(statement)
        return typeset_phases(statement)
    printed = typeset_value(evaluator.value_of(statement))
    try:
        evaluator.budget.spend(len(printed))
    except MoeError as error:
        raise placed(error, statement.span) from None
    return printed
