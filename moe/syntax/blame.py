"""From a place in expanded code, back to the user's own text."""

from __future__ import annotations

from moe.diagnostics.advice import Help
from moe.diagnostics.errors import MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, folded, naming
from moe.syntax.origins import Expansion, Site, site_over, writer_of
from shrubbery import Node


def error_at(kind: Kind, place: Site | Node, message: str, help: Help = "") -> MoeError:
    return MoeError(message, blame(place), help, kind)


def blame(place: Site | Node, text: str = "") -> list[Label]:
    """Labels that start at the user's own text, and follow each expansion down to the place."""
    site = place if isinstance(place, Site) else site_over([place])
    expansion = writer_of(site.key)
    if expansion is None:
        return [Label(site.span, text), *folded(_surrounding_uses(site.inside), "expansion")]
    wrote = f"the template of `{expansion.name}` wrote this"
    labels, why = [Label(site.span, f"{wrote}: {text}" if text else wrote)], expansion.refusal()
    while outer := writer_of(expansion.use.key):
        wrote = f"the template of `{outer.name}` wrote this use of `{expansion.name}`"
        labels.append(Label(expansion.use.span, wrote))
        expansion = outer
    if len(labels) > 1 and labels[1].span == labels[0].span:  # a macro that uses itself
        labels[1] = labels[0]
    labels.append(Label(expansion.use.span, f"in this use of `{expansion.name}`"))
    return folded(labels[::-1], "expansion") + why


def own_text(site: Site) -> Site:
    """The site itself, or else the use in the user's own text that led to it."""
    while expansion := writer_of(site.key):
        site = expansion.use
    return site


def _surrounding_uses(expansion: Expansion | None) -> list[Label]:
    notes = []
    while expansion is not None:
        template = f", whose template is at {expansion.template}" if expansion.template else ""
        text = f"passed to `{expansion.name}` at {expansion.use.span}{template}"
        notes.append(Label(None, naming(text, expansion.use.span, expansion.template)))
        expansion = expansion.use.inside
    return notes[::-1]
