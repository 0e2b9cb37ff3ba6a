"""A text's top-level definitions, those that its macros write too, and its local macros."""

from __future__ import annotations

from typing import NamedTuple

from moe.assist.roles import Role, role_of
from moe.diagnostics.context import holds
from moe.names.analysis import Analysis
from moe.parse.meanings import Macro
from moe.parse.outline import head_of
from moe.syntax.blame import own_text
from moe.syntax.gensym import Gensym
from moe.syntax.origins import Site
from shrubbery import Block, Span


class Symbol(NamedTuple):
    name: str
    role: Role
    name_span: Span
    span: Span  # of its whole definition


def outline_of(analysis: Analysis) -> list[Symbol]:
    bindings = [binding for _, binding in analysis.top_level.table.definitions]
    bindings += [each for each in analysis.log.bindings if isinstance(each.meaning, Macro)]
    entries: dict[tuple[int, str], Symbol] = {}
    for binding in bindings:
        name = binding.name
        place = own_text(Site(name, name, name)).key.span
        is_hidden = binding.mark is not None or isinstance(name.value, Gensym)
        if not is_hidden and (span := _definition_around(place, analysis)):
            entries[place.start, name.value] = Symbol(name.value, role_of(binding), place, span)
    return [entries[key] for key in sorted(entries)]


def _definition_around(name: Span, analysis: Analysis) -> Span | None:
    form = analysis.form_around(name)
    if form and head_of(form) == "meta" and isinstance(block := form.items[-1], Block):
        form = next((inner for inner in block.items if holds(inner.span, name)), form)
    return form.span if form else None
