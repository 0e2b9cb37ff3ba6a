"""What the editor asks as a student types."""

from __future__ import annotations

from moe.assist.completion import completions_at
from moe.assist.problems import problems_in
from moe.diagnostics.errors import outcome_of
from moe.playground.wire import EditorText, Json, clipped
from moe.repl.entries import next_columns
from moe.session.recovering import Recovering
from moe.session.session import Session

MAX_PROBLEMS = 100


def problems(session: Session, source: EditorText) -> list[Json]:
    return [
        {
            "at": source.range(problem.start, problem.end),
            "severity": problem.said.severity,
            "text": clipped(problem.text),
        }
        for problem in problems_in(session, source)[:MAX_PROBLEMS]
    ]


def completions(session: Session, source: EditorText, cursor: int) -> Json:
    start, choices = completions_at(session, source, source.index_of(cursor))
    return {
        "from": source.page_offset(start),
        "choices": [
            {"name": name, "role": role.value, "detail": detail} for name, role, detail in choices
        ],
    }


def columns(session: Session, above: EditorText, column: int) -> Json:
    """Where each key would move the line below the text, which now starts at `column`."""
    outcome_of(lambda: Recovering(session).expand(above))  # its macros may take a `|`
    found = next_columns(above.text, session.scope())
    return {
        "likeliest": found.likeliest,
        "outermost": found.legal[0],
        "right": found.after(column, 1),
        "left": found.after(column, -1),
        "bar": found.of_bar(column),
    }
