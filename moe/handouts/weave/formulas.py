"""Runs a formula, and gives the Markdown that takes its place."""

from __future__ import annotations

from moe.diagnostics.advice import Edit
from moe.diagnostics.edits import edited
from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Label
from moe.handouts.weave.lines import Line
from moe.handouts.weave.prose import Scanner
from moe.handouts.weave.rtex.evaluate import Evaluator
from moe.handouts.weave.rtex.latex import typeset_phases, typeset_value
from moe.handouts.weave.rtex.parser import parse_formula
from moe.handouts.weave.rtex.tree import Statement
from shrubbery.source import Span


def weave_formula(opener: Span, scanner: Scanner, evaluator: Evaluator) -> Edit:
    """For `@@ ... @@` or `@@@ ... @@@`."""
    inside, later_lines = scanner.take_formula(opener)
    rows = [_run(statement, evaluator) for statement in _parse(opener, inside, later_lines)]
    if opener.text == "@@":
        markdown = "$" + r" \quad ".join(rows) + "$"
    elif later_lines:
        line_break = Line(opener.source, opener.line, ()).line_break(scanner.paragraph.containers)
        markdown = line_break.join(["$$", *_gathered(rows), "$$"])
    else:
        markdown = "$$" + " ".join(_gathered(rows)) + "$$"
    return Edit(opener.start, scanner.position, markdown)


def _gathered(rows: list[str]) -> list[str]:
    if len(rows) == 1:
        return rows
    ended = [row + r" \\" for row in rows[:-1]]
    return [r"\begin{gathered}", *ended, rows[-1], r"\end{gathered}"]


def _parse(opener: Span, inside: Span, later_lines: list[Line]) -> list[Statement]:
    """The margins become spaces, so that the `>` of a block quote is no sign."""
    margins = [(line.span.start, line.rest().start) for line in later_lines]
    blanked = [Edit(start, end, " " * (end - start)) for start, end in margins]
    try:
        return parse_formula(edited(inside.source.text, blanked, inside.start, inside.end), inside)
    except MoeError as error:
        if error.line != opener.line:  # perhaps the fault is that it was never closed
            error.labels.append(Label(None, f"in the formula that opens at {opener}"))
        raise


def _run(statement: Statement, evaluator: Evaluator) -> str:
    if isinstance(statement, list):
        evaluator.run(statement)
        return typeset_phases(statement)
    printed = typeset_value(evaluator.value_of(statement))
    evaluator.budget.spend(len(printed), statement.span)
    return printed
