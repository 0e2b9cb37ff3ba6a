"""Steps as frames, to be shown one at a time by a saved page or by the playground."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from moe.core.exp import Redex
from moe.diagnostics.render import printable_lines
from moe.explain.expansions import ExpansionStep
from moe.explain.folding import UseE
from moe.explain.stepper import State
from moe.explain.text import Piece, pieces_of, plain
from moe.names.binders import Binders
from moe.syntax.blame import own_text
from moe.syntax.origins import Site, writer_of
from moe.syntax.patterns import Pattern
from shrubbery import Group, Identifier, Node, Span
from shrubbery.source import NOWHERE

LEGEND = {
    "use": "the use",
    "redex": "what is reduced",
    "result": "what it became",
    "origin": "the use that led here",
    "rule": "the rule that matched",
    "captured": "a captured name",
}


class SlideRow(NamedTuple):
    label: str
    pieces: Sequence[Piece]
    mark: str = ""  # which of `LEGEND` its marked pieces are


class Highlight(NamedTuple):
    """Source text that is lit while a frame is shown."""

    kind: str  # one of `LEGEND`
    span: Span


class Slide(NamedTuple):
    title: str
    position: str  # shown between the buttons
    rows: Sequence[SlideRow]
    places: Sequence[Highlight] = ()
    number: int = 0  # of the expansion, which gives it its colour


def expansion_frame(step: ExpansionStep, title: str, count: int) -> Slide:
    rows = [SlideRow(*row) for row in step.rows]
    rows[0] = SlideRow("use", [piece._replace(is_marked=True) for piece in rows[0].pieces], "use")
    places = _places_of(step.expansion.use, "use")
    if step.pattern is not None:
        _add_rule(step.pattern, rows, places)
    if step.expansion.template is not None:
        places.append(Highlight("rule", step.expansion.template))
    return Slide(title, f"Step {step.number} of {count}", rows, places, step.number)


def evaluation_frames(states: Sequence[State]) -> Iterator[Slide]:
    """The steps of all the expressions are numbered in one run."""
    number, count = 0, sum(state.before is not None for state in states)
    for last, state in zip([*states[:1], *states], states, strict=False):
        number += state.before is not None
        yield evaluation_frame(last, state, f"Step {number}", f"Step {number} of {count}")


def evaluation_frame(last: State, state: State, title: str, position: str = "") -> Slide:
    if state.before is None:
        rows = [SlideRow("", state.with_redex_marked(), "redex")]
        return Slide("The expression", "Start", rows, _places_of_redex(state))
    rows = rows_of_step(last, state)
    places, redex = _places_of_redex(last), last.after and last.after.redex
    if isinstance(redex, UseE) and (match := redex.use.phrase.match):
        _add_rule(match[0].pattern, rows, places)
    return Slide(title, position, rows, places)


def rows_of_step(last: State, state: State) -> list[SlideRow]:
    rows = [
        SlideRow("from", last.with_redex_marked(), "redex"),
        SlideRow("to", state.with_result_marked(), "result"),
    ]
    if state.printed:
        rows.append(SlideRow("prints", [Piece(state.printed.rstrip("\n"))]))
    return rows


def _places_of_redex(state: State) -> list[Highlight]:
    redex = state.after and state.after.redex
    return _places_of(redex.site, "redex") if isinstance(redex, (Redex, UseE)) else []


def _places_of(site: Site, kind: str) -> list[Highlight]:
    """For code that a template wrote, also the use in the program's own text that led to it."""
    lit, origin = Highlight(kind, site.span), own_text(site)
    return [lit] if origin is site else [lit, Highlight("origin", origin.span)]


def _add_rule(pattern: Pattern, rows: list[SlideRow], places: list[Highlight]) -> None:
    groups = [node for node in (pattern.text, *pattern.text.items) if isinstance(node, Group)]
    rows.insert(1, SlideRow("rule", [Piece(plain(pieces_of(groups)), is_marked=True)], "rule"))
    places.append(Highlight("rule", pattern.text.span))


@dataclass
class Film:
    """Frames as plain data, for a page to draw. web/src/protocol.ts gives the shape, as `Frame`.

    `range_of` gives a place in the program, or None. `number_of` gives a term's step, or 0.
    """

    range_of: Callable[[Span], object]
    binders: Binders
    number_of: Callable[[Node | None], int]
    binder_numbers: dict[int, int] = field(default_factory=dict)

    def data_of(self, frame: Slide) -> dict[str, Any]:
        rows: list[dict[str, Any]] = [
            {"label": label, "pieces": [self._piece(piece, mark) for piece in pieces]}
            for label, pieces, mark in frame.rows
        ]
        pieces = [piece for row in rows for piece in row["pieces"]]
        places = [{"kind": k, "at": at} for k, span in frame.places if (at := self.range_of(span))]
        kinds = {place["kind"] for place in places} | {piece["mark"] for piece in pieces}
        kinds.update("captured" for each in pieces if each["name"] and each["name"]["isCaptured"])
        return {
            "title": frame.title,
            "rows": rows,
            "places": places,
            "legend": {kind: text for kind, text in LEGEND.items() if kind in kinds},
            "writers": sorted({piece["writer"] for piece in pieces} - {0}),
        }

    def _piece(self, piece: Piece, mark: str) -> dict[str, Any]:
        return {
            "text": printable_lines(piece.text),
            "mark": mark if piece.is_marked else "",
            "writer": self.number_of(piece.term),
            "name": self._name(piece),
        }

    def _name(self, piece: Piece) -> dict[str, object] | None:
        name = piece.term
        if not isinstance(name, Identifier) or (binder := self.binders.binder_of(name)) is None:
            return None
        about = "is built in" if binder.span is NOWHERE else f"is bound at {binder.span}"
        if writer := writer_of(binder):
            about += f", by the expansion of {writer.name}"
        if is_captured := self.binders.is_captured(name):
            about += ". This is a capture: another was meant."
        return {
            "binder": self.binder_numbers.setdefault(id(binder), len(self.binder_numbers)),
            "binderAt": self.range_of(binder.span),
            "isBinder": binder is name,
            "isCaptured": is_captured,
            "about": f"{piece.text} {about}",
        }
