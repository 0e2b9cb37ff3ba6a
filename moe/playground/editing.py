"""What the editor asks as a student types."""

from __future__ import annotations

from moe.assist.actions import Actions
from moe.assist.completion import completions_at
from moe.assist.hover import hover_at
from moe.assist.occurrences import Occurrences
from moe.assist.problems import problems_in
from moe.diagnostics.errors import outcome_of
from moe.names.analysis import Analysis
from moe.playground.wire import EditorText, Json, message_of
from moe.repl.entries import next_columns
from moe.session.recovering import Recovering
from moe.session.session import Session

MAX_PROBLEMS = 100


def problems(session: Session, source: EditorText) -> list[Json]:
    return [
        {
            "at": source.range(problem.start, problem.end),
            "message": message_of(problem.said, source),
            "example": problem.example,
        }
        for problem in problems_in(session, source)[:MAX_PROBLEMS]
    ]


def fixes(session: Session, source: EditorText, places: list[int], topic: str) -> list[Json]:
    """The sure ones, for a problem of that kind which starts at one of the places."""
    starts = [source.index_of(place) for place in places]
    found = Actions(Analysis(session, source)).fixes_at(min(starts), max(starts))
    return [
        {"title": title, "changes": [source.range(a, b) | {"insert": new} for a, b, new in edits]}
        for title, edits, mends, is_sure in found
        if is_sure and mends and mends.start in starts and mends.said.kind.name == topic
    ]


def hover(session: Session, source: EditorText, cursor: int) -> Json | None:
    found = hover_at(Occurrences(Analysis(session, source)), source.index_of(cursor))
    return found and {"at": source.range_of(found.span), "paragraphs": found.paragraphs}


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
