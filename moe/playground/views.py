"""Each view of a program. It sends its parts as they come, so that Stop loses none."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from moe.core.printing import show
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import note
from moe.diagnostics.reading import read_program
from moe.diagnostics.render import printable_lines
from moe.explain.core_program import expanded_text
from moe.explain.drawing import caption
from moe.explain.expansions import ExpansionStep, Recorder
from moe.explain.frames import Slide, about_binder, evaluation_frames, expansion_frame, legend_of
from moe.explain.stepper import State, Stepper
from moe.explain.text import Piece
from moe.names.binders import Binders
from moe.playground.wire import EditorText, Json, Send, clipped
from moe.session.driver import Driver
from moe.session.session import Session
from shrubbery import Compound, Identifier, Node

MAX_FRAMES = 500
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
    steps: list[ExpansionStep] = []
    recorder = Recorder(steps.append, only=(), hide=())
    try:
        recorder.expand(session, source)
    finally:  # the steps that led to an error are the ones to see
        shown = steps[:MAX_FRAMES]
        frames = [expansion_frame(step, recorder.title(step), len(shown)) for step in shown]
        send(_Film(source, recorder, recorder.number_of).of(frames))
    if len(steps) > MAX_FRAMES:
        session.report(_TOO_MANY)


def evaluation_steps(session: Session, source: EditorText, send: Send) -> None:
    stepper = Stepper(session)
    states: list[State] = []
    try:
        for state in stepper.states_or_warning(source):
            if len(states) > MAX_FRAMES:
                session.report(_TOO_MANY)
                break
            states.append(state)
    finally:
        send(_Film(source, stepper.binders, lambda term: 0).of(list(evaluation_frames(states))))


VIEWS = {
    "output": output,
    "tree": tree,
    "expansion": expansion,
    "expansion-steps": expansion_steps,
    "evaluation-steps": evaluation_steps,
}

_TOO_MANY = note(Kind.NOTICE, f"only the first {MAX_FRAMES} steps are shown")


class _Film:
    """Frames as JSON. `number_of` gives the step that wrote a term, or 0."""

    def __init__(
        self, source: EditorText, binders: Binders, number_of: Callable[[Node | None], int]
    ) -> None:
        self.source = source
        self.binders = binders
        self.number_of = number_of
        self.binder_numbers: dict[int, int] = {}

    def of(self, frames: Sequence[Slide]) -> Json:
        return {"kind": "frames", "frames": [self._frame(frame) for frame in frames]}

    def _frame(self, frame: Slide) -> Json:
        places = [place for place in frame.places if place.span.source is self.source]
        return {
            "title": frame.title,
            "position": frame.position,
            "rows": [
                {"label": label, "pieces": [self._piece(piece, mark) for piece in pieces]}
                for label, pieces, mark in frame.rows
            ],
            "places": [{"kind": kind, "at": self.source.range_of(span)} for kind, span in places],
            "legend": legend_of(frame._replace(places=places), self.binders),
        }

    def _piece(self, piece: Piece, mark: str) -> Json:
        """Most pieces are plain text, so what one lacks is left out."""
        fields = {
            "mark": piece.is_marked and mark,
            "writer": self.number_of(piece.term),
            "name": isinstance(piece.term, Identifier) and self._name(piece.term, piece.text),
        }
        present = {key: value for key, value in fields.items() if value}
        return {"text": printable_lines(piece.text), **present}

    def _name(self, name: Identifier, spelling: str) -> Json | None:
        if (binder := self.binders.binder_of(name)) is None:
            return None
        is_captured = self.binders.is_captured(name)
        return {
            "binder": self.binder_numbers.setdefault(id(binder), len(self.binder_numbers)),
            "binderAt": self.source.range_of(binder.span),
            "isBinder": binder is name,
            "isCaptured": is_captured,
            "about": about_binder(spelling, binder, is_captured),
        }
