"""What stands around a place, as the reader sees it. Advice asks this, and not the raw text."""

from __future__ import annotations

from bisect import bisect_right
from functools import lru_cache

from moe.diagnostics.errors import MoeError, outcome_of
from moe.diagnostics.salvage import salvage
from shrubbery import Compound, Document, Group, Node, Span
from shrubbery.source import Source


def holds(outer: Span, inner: Span) -> bool:
    return outer.source is inner.source and outer.start <= inner.start <= inner.end <= outer.end


@lru_cache(4)
def document_of(source: Source) -> Document:
    document = outcome_of(lambda: salvage(source, lambda warning: None))
    return Document(()) if isinstance(document, MoeError) else document


def around(span: Span) -> list[Compound[Node]]:
    """The groups, pairs and blocks that hold it, from the whole document inwards."""
    found: list[Compound[Node]] = [document_of(span.source)]
    while index := bisect_right(found[-1].items, span.start, key=lambda node: node.span.start):
        inner = found[-1].items[index - 1]
        if not (isinstance(inner, Compound) and holds(inner.span, span)):
            break
        found.append(inner)
    return found


def groups_around(span: Span) -> list[Group]:
    return [node for node in around(span) if isinstance(node, Group)]


def neighbours(span: Span) -> tuple[list[Node], list[Node]]:
    """The terms of its group that come before it, and those after it."""
    groups = groups_around(span)
    terms = groups[-1].items if groups else ()
    before = [term for term in terms if term.span.end <= span.start]
    return before, [term for term in terms if term.span.start >= span.end]
