"""Each view of a program. It sends its parts as they come, so that Stop loses none."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from moe.core.printing import show
from moe.diagnostics.errors import LimitError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import note
from moe.diagnostics.reading import read_program
from moe.explain.core_program import expanded_text
from moe.explain.drawing import caption
from moe.explain.expansions import ExpansionStep, Recorder
from moe.explain.frames import Film, Slide, evaluation_frame, expansion_frame
from moe.explain.stepper import Stepper
from moe.playground.wire import EditorText, Json, Send, clipped
from moe.session.driver import Driver
from moe.session.session import Session, discard
from shrubbery import Compound, Node, ReadError, read, write

MAX_FRAMES = 500
PREVIEW_STEPS = 1_000
NARROW_WIDTHS = (60, 48, 40)
MAX_TREE_NODES = 3_000
MAX_TREE_DEPTH = 100


def output(session: Session, source: EditorText, send: Send) -> None:
    Driver(session).run(source, lambda value: send({"kind": "value", "text": clipped(show(value))}))


def tree(session: Session, source: EditorText, send: Send) -> None:
    nodes_left = MAX_TREE_NODES

    def branches(nodes: Sequence[Node], depth: int) -> list[Json]:
        nonlocal nodes_left
        shown: list[Json] = []
        for node in nodes:
            if nodes_left == 0 or depth == MAX_TREE_DEPTH:
                return [*shown, {"caption": "... more, not shown", "at": None, "items": []}]
            nodes_left -= 1
            items = branches(node.items, depth + 1) if isinstance(node, Compound) else []
            at = source.range_of(node.span)
            shown.append({"caption": caption(node), "at": at, "items": items})
        return shown

    send({"kind": "tree", "groups": branches(read_program(source, session.report).items, 0)})


def expansion(session: Session, source: EditorText, send: Send) -> None:
    send({"kind": "code", "text": clipped(expanded_text(session, source))})


def expansion_steps(session: Session, source: EditorText, send: Send) -> None:
    def show_step(step: ExpansionStep) -> None:
        if step.number <= MAX_FRAMES:
            frame = expansion_frame(step, recorder.title(step), step.number)
            send(_part_of(frame, film, step.number - 1, step.number))
        elif step.number == MAX_FRAMES + 1:
            session.report(_TOO_MANY)

    recorder = Recorder(show_step, only=(), hide=())
    film = Film(source.range_of, recorder, recorder.number_of)
    recorder.expand(session, source)


def evaluation_steps(session: Session, source: EditorText, send: Send) -> None:
    stepper, last, number = Stepper(session), None, 0
    film = Film(source.range_of, stepper.binders, lambda term: 0)
    for index, state in enumerate(stepper.states_or_warning(source)):
        if index > MAX_FRAMES:
            session.report(_TOO_MANY)
            break
        number += state.before is not None
        frame, last = evaluation_frame(last or state, state, f"Step {number}"), state
        send(_part_of(frame, film, index, number if state.before else 0))


def _part_of(frame: Slide, film: Film, index: int, step: int) -> Json:
    """Each long row of code comes in narrower layouts too, so the page can fit it to its pane."""
    data = film.data_of(frame)
    for row, (_, pieces, mark) in zip(data["rows"], frame.rows, strict=True):
        text, row["layouts"] = "".join(piece["text"] for piece in row["pieces"]), []
        is_code = mark or any(piece.term for piece in pieces)
        if is_code and max(map(len, text.split("\n"))) > min(NARROW_WIDTHS):
            with suppress(ReadError):
                code = read(text)
                row["layouts"] = [write(code, width) for width in NARROW_WIDTHS]
    return {"kind": "frame", "index": index, "step": step, **data}


def show_view(name: str, session: Session, source: EditorText, send: Send) -> None:
    """Steps wait for the end of expansion. If that is far off, a short try shows the first ones."""
    if name in ("expansion-steps", "evaluation-steps"):
        brief = session.fork(discard, discard, parse_steps=PREVIEW_STEPS)
        trial = Driver(brief.fork(), repairs=False)
        if isinstance(outcome_of(lambda: trial.expand(source)), LimitError):
            outcome_of(lambda: VIEWS[name](brief, source, send))
    VIEWS[name](session, source, send)


VIEWS = {
    "output": output,
    "tree": tree,
    "expansion": expansion,
    "expansion-steps": expansion_steps,
    "evaluation-steps": evaluation_steps,
}

_TOO_MANY = note(Kind.NOTICE, f"only the first {MAX_FRAMES} steps are shown")
