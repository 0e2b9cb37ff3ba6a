"""What it shows when no use of a pattern expands: it may be the macro's fault, or lint's."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from moe.diagnostics.context import groups_around, holds
from moe.diagnostics.errors import LimitError, MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, warning
from moe.linter.findings import Finding, shown_by
from moe.parse.meanings import Macro
from moe.session.session import MAX_PARSE_STEPS
from moe.syntax.parts import Escape, Literal, Nested, Part, Repeat, compile_parts
from moe.uses.samples import Sample
from moe.uses.trials import Budget, attempt
from shrubbery import Alts, Atom, Group, Span

AMPLE = Budget(parse_steps=60_000)  # enough to see a macro expand to itself without end

# Errors in the macro's own code, which no other use of the same pattern could have avoided.
_BAD_CODE = (Kind.BAD_TEMPLATE, Kind.BAD_MACRO)
_BAD_SYNTAX = (Kind.INVALID_INPUT, Kind.NOT_AN_OPERATOR, Kind.UNKNOWN_FORM)


def why_none_expands(macro: Macro, failures: list[Sample]) -> Iterator[Finding]:
    errors = [(s, s.trial.result) for s in failures if isinstance(s.trial.result, MoeError)]
    if runaway := next((s for s, error in errors if isinstance(error, LimitError)), None):
        yield from _endless(macro, runaway)
    elif errors and all(error.kind in _BAD_CODE for _, error in errors):
        yield _error(macro, *errors[0])


def never_parsed(macro: Macro, failures: list[Sample]) -> Finding | None:
    """Whatever its escapes were filled with, the parser never got beyond one group of its own."""
    results = [(sample, sample.trial.result) for sample in failures]
    errors = [(s, e) for s, e in results if isinstance(e, MoeError) and e.kind in _BAD_SYNTAX]
    places = [_place_in_template(macro, error) for _, error in errors]
    if not places or (first := places[0]) is None or _may_be_completed(first):
        return None
    further = (each for each in places if each and each.start > first.start)
    is_furthest = all(_group_at(each) is _group_at(first) for each in further)
    return _error(macro, *errors[0]) if is_furthest else None


def _place_in_template(macro: Macro, error: MoeError) -> Span | None:
    """A term of the use is blamed in one label, and a template's after the uses that led to it."""
    spans = [label.span for label in error.labels if label.span]
    return spans[1] if spans[1:] and holds(macro.definition, spans[1]) else None


def _may_be_completed(place: Span) -> bool:
    """Whether a use may be meant to supply part of the form there, as in `'fun %rest'`."""
    *before, last = parts = compile_parts(_group_at(place))
    is_open = isinstance(last, Escape) and not (before[1:] and _is_word(before[-1]))
    is_open |= any(type(a) is type(b) is Escape for a, b in pairwise(parts))
    branches = last.parts if isinstance(last, Nested) and isinstance(last.node, Alts) else ()
    return is_open or any(isinstance(part, Repeat) for part in (*parts, *branches))


def _group_at(place: Span) -> Group:
    return groups_around(place)[-1]


def _is_word(part: Part) -> bool:
    return isinstance(part, Literal) and isinstance(part.node, Atom)


def _endless(macro: Macro, sample: Sample) -> Iterator[Finding]:
    use, name = sample.program[:1], macro.name.value
    error = attempt(use, sample.env, budget=AMPLE).result
    if isinstance(error, LimitError) and error.kind is not Kind.RUNAWAY:
        error = attempt(use, sample.env, budget=Budget(MAX_PARSE_STEPS)).result
    if isinstance(error, LimitError):
        label = Label(_own_labels(macro, error)[-1].span)
        help = error.help if error.kind is Kind.RUNAWAY else "look for a loop in its own code"
        said = warning(Kind.ENDLESS, f"`{name}` can never stop", [label], help)
        yield shown_by(said, name, use, "this is expanded without end")


def _error(macro: Macro, sample: Sample, error: MoeError) -> Finding:
    said = error.diagnostic._replace(labels=tuple(_own_labels(macro, error)))
    return shown_by(said, macro.name.value, sample.program[:1], "this cannot be expanded")


def _own_labels(macro: Macro, error: MoeError) -> list[Label]:
    """Those in the macro's file. The use that led to the error is in none."""
    name = macro.name.span
    labels = error.labels[1:] if error.kind in _BAD_SYNTAX else error.labels
    own = [label for label in labels if label.span and label.span.source is name.source]
    return own or [Label(name)]
