"""Keeps a text's layout through edits. An edit moves the rest of its line, and columns matter."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from moe.diagnostics.advice import Edit
from moe.diagnostics.context import document_of
from moe.diagnostics.edits import edited
from moe.syntax.walks import nodes_in
from shrubbery import Compound, Span
from shrubbery.source import Source


def realigned(source: Source, edits: Iterable[Edit]) -> list[Edit]:
    """The edits in order, with those that move each line as far as the term that it hangs from."""
    edits = sorted(edits)
    on_line: defaultdict[int, list[Edit]] = defaultdict(list)
    for edit in edits:
        on_line[Span(source, edit.start, edit.end).line].append(edit)
    for line, anchor in sorted(_anchors(source).items()):
        start, text = source.line_starts[line - 1], source.line_text(line)
        before = [edit for edit in on_line[anchor.line] if edit.end <= anchor.start]
        lead = edited(source.text, before, source.line_starts[anchor.line - 1], anchor.start)
        shift = len(lead.rpartition("\n")[2]) - (anchor.column - 1)
        shift = max(shift, len(text.lstrip(" ")) - len(text))
        if shift and text.strip() and not any(e.start < start <= e.end for e in edits):
            on_line[line].insert(0, Edit(start, start + max(-shift, 0), " " * shift))
    return sorted(edit for row in on_line.values() for edit in row)


def _anchors(source: Source) -> dict[int, Span]:
    """For each line, the first item of the innermost group, block or pair that runs on into it."""
    anchors: dict[int, Span] = {}
    for node in nodes_in(document_of(source).items):
        if isinstance(node, Compound) and node.items and node.items[0].span.source is source:
            first, end = node.items[0].span, node.items[-1].span.end
            anchors |= dict.fromkeys(range(first.line + 1, Span(source, end, end).line + 1), first)
    return anchors
