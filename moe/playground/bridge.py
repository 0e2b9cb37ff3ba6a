"""The one function that the worker calls. Nothing lasts from one request to the next."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

from moe.diagnostics.errors import MoeError, outcome_of
from moe.host.services import services
from moe.playground import editing, lessons
from moe.playground.console import Console
from moe.playground.views import show_view
from moe.playground.wire import EditorText, Send, message_of
from moe.session.recovering import Recovering
from moe.session.session import Options, Session
from shrubbery.stack import with_deep_stack

MAX_STEPS = 5_000_000  # for each top-level form, so that a forgotten tab comes to rest


def respond(request_text: str, send_text: Callable[[str], object]) -> str:
    """Gives `{"answer": ...}`, or `{"error": ...}` with a message. A view also sends parts."""
    request = json.loads(request_text)
    source = EditorText(request.get("text", ""), request.get("name", ""))
    outcome = outcome_of(lambda: _answer(request, source, lambda part: send_text(json.dumps(part))))
    if isinstance(outcome, MoeError):
        return json.dumps({"error": message_of(outcome.diagnostic, source)})
    return json.dumps({"answer": outcome})


@with_deep_stack
def _answer(request: dict[str, Any], source: EditorText, send: Send) -> object:
    files = request.get("files") or {}
    imports = services(lessons.folder_of(files))
    options = Options(request.get("hygienic", False), max_steps=MAX_STEPS, has_flags=False)
    session = Session(imports, options)
    match request["ask"]:
        case "view" if request["view"] == "checks":
            send(lessons.verdicts(files, source.text))
            return None
        case "view":
            if example := request.get("example"):  # it gets the program's definitions
                Recovering(session).run(source, on_value=None)
                source = EditorText(example, "the example")
            console = Console(source, send)
            show_view(request["view"], session.fork(console.print, console.report), source, send)
            return None
        case "problems":
            return editing.problems(session, source)
        case "fixes":
            return editing.fixes(session, source, request["places"], request["topic"])
        case "hover":
            return editing.hover(session, source, request["cursor"])
        case "completions":
            return editing.completions(session, source, request["cursor"])
        case "columns":
            return editing.columns(session, source, request["column"])
        case "wanted":
            return lessons.wanted(files)
        case "lesson":
            return lessons.lesson_of(files)
        case unknown:
            raise ValueError(f"there is no request named {unknown!r}")
