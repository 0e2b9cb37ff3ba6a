"""Steps as frames, to be shown one at a time by a saved page or by the playground."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from moe.core.exp import Redex
from moe.explain.expansions import ExpansionStep
from moe.explain.folding import UseE
from moe.explain.stepper import State
from moe.explain.text import Piece, pieces_of, plain
from moe.names.binders import Binders
from moe.syntax.blame import own_text
from moe.syntax.origins import Site, writer_of
from moe.syntax.patterns import Pattern
from shrubbery import Group, Node, Span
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
        rows.insert(1, _rule_row(step.pattern))
        places.append(Highlight("rule", step.pattern.text.span))
    if step.expansion.template is not None:
        places.append(Highlight("rule", step.expansion.template))
    return Slide(title, f"Step {step.number} of {count}", rows, places, step.number)


def evaluation_frames(states: Sequence[State]) -> Iterator[Slide]:
    """The steps of all the expressions are numbered in one run."""
    number, count = 0, sum(state.before is not None for state in states)
    for last, state in zip([*states[:1], *states], states, strict=False):
        if state.before is None:
            rows = [SlideRow("", state.with_redex_marked(), "redex")]
            yield Slide("The expression", "Start", rows, _places_of_redex(state))
            continue
        number += 1
        rows = rows_of_step(last, state)
        places, redex = _places_of_redex(last), last.after and last.after.redex
        if isinstance(redex, UseE) and (match := redex.use.phrase.match):
            rows.insert(1, _rule_row(match[0].pattern))
            places.append(Highlight("rule", match[0].pattern.text.span))
        yield Slide(f"Step {number}", f"Step {number} of {count}", rows, places)


def rows_of_step(last: State, state: State) -> list[SlideRow]:
    rows = [
        SlideRow("from", last.with_redex_marked(), "redex"),
        SlideRow("to", state.with_result_marked(), "result"),
    ]
    return (
        [*rows, SlideRow("prints", [Piece(state.printed.rstrip("\n"))])] if state.printed else rows
    )


def _places_of_redex(state: State) -> list[Highlight]:
    redex = state.after and state.after.redex
    return _places_of(redex.site, "redex") if isinstance(redex, (Redex, UseE)) else []


def _places_of(site: Site, kind: str) -> list[Highlight]:
    """For code that a template wrote, also the use in the program's own text that led to it."""
    lit, origin = Highlight(kind, site.span), own_text(site)
    return [lit] if origin is site else [lit, Highlight("origin", origin.span)]


def _rule_row(pattern: Pattern) -> SlideRow:
    groups = [node for node in (pattern.text, *pattern.text.items) if isinstance(node, Group)]
    return SlideRow("rule", [Piece(plain(pieces_of(groups)), is_marked=True)], "rule")


def legend_of(frame: Slide, binders: Binders) -> dict[str, str]:
    """The part of `LEGEND` that the frame needs."""
    terms = [piece.term for row in frame.rows for piece in row.pieces if piece.term]
    kinds = {place.kind for place in frame.places}
    kinds.update(row.mark for row in frame.rows if any(piece.is_marked for piece in row.pieces))
    kinds.update("captured" for term in terms if binders.is_captured(term))
    return {kind: text for kind, text in LEGEND.items() if kind in kinds}


def about_binder(spelling: str, binder: Node, is_captured: bool) -> str:
    about = "is built in" if binder.span is NOWHERE else f"is bound at {binder.span}"
    if writer := writer_of(binder):
        about += f", by the expansion of {writer.name}"
    if is_captured:
        about += ". This is a capture: another was meant."
    return f"{spelling} {about}"
