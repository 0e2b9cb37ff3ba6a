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
    inside, lines = scanner.take_formula(opener)
    rows = [_run(statement, evaluator) for statement in _parse(opener, inside, lines)]
    if opener.text == "@@":
        markdown = "$" + r" \quad ".join(rows) + "$"
    else:
        line_break = lines[0].line_break(scanner.paragraph.containers)
        markdown = _display(rows, line_break if len(lines) > 1 else "")
    return Edit(opener.start, scanner.position, markdown)


def _display(rows: list[str], line_break: str) -> str:
    if len(rows) > 1:
        rows = [r"\begin{gathered}", *(row + r" \\" for row in rows[:-1]), rows[-1]]
        rows.append(r"\end{gathered}")
    if line_break:
        return line_break.join(["$$", *rows, "$$"])
    return "$$" + " ".join(rows) + "$$"


def _parse(opener: Span, inside: Span, lines: list[Line]) -> list[Statement]:
    """The margins become spaces, so that the `>` of a block quote is no sign."""
    margins = [(line.span.start, line.rest().start) for line in lines[1:]]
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
