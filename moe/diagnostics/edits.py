"""Changes to a text."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate

from moe.diagnostics.advice import Edit

CONTEXT_LINES = 3
_NO_NEWLINE = r"\ No newline at end of file"


def edited(text: str, edits: Iterable[Edit], start: int = 0, end: int | None = None) -> str:
    """`text[start:end]` after the edits, which are in order and do not overlap."""
    pieces: list[str] = []
    for edit in edits:
        pieces += (text[start : edit.start], edit.text)
        start = edit.end
    return "".join(pieces) + text[start:end]


def between(old: str, new: str) -> Edit:
    """One edit, which leaves alone all that the two texts start and end with."""
    start = _shared_length(old, new)
    kept = _shared_length(old[start:][::-1], new[start:][::-1])
    return Edit(start, len(old) - kept, new[start : len(new) - kept])


def _shared_length(left: str, right: str) -> int:
    differences = (i for i, (a, b) in enumerate(zip(left, right, strict=False)) if a != b)
    return next(differences, min(len(left), len(right)))


def composed(earlier: Sequence[Edit], later: Sequence[Edit], between: str) -> list[Edit]:
    """Edits to the original that do both. `between` is the text after the earlier ones."""
    regions: list[tuple[int, int, int, Edit | None]] = [(e.start, e.end, 0, e) for e in later]
    shift = 0
    for edit in earlier:
        regions.append((edit.start + shift, edit.start + shift + len(edit.text), edit.growth, None))
        shift += edit.growth
    regions.sort(key=lambda region: region[:2], reverse=True)
    result, shift = [], 0
    while regions:
        overlapping = [regions.pop()]
        start, end = overlapping[0][:2]
        while regions and regions[-1][0] < end:
            overlapping.append(regions.pop())
            end = max(end, overlapping[-1][1])
        text = edited(between, [edit for *_, edit in overlapping if edit], start, end)
        growth = sum(region[2] for region in overlapping)
        result.append(Edit(start - shift, end - shift - growth, text))
        shift += growth
    return result


def patch(name: str, text: str, edits: Sequence[Edit]) -> str:
    """A unified diff. `difflib` would take quadratic time to find the changes that we know."""
    lines = _lines(text)
    starts = [0, *accumulate(map(len, lines))]
    hunks: list[list[tuple[int, int, list[Edit]]]] = []  # each change: its lines, and its edits
    for edit in edits:
        first, stop = bisect_right(starts, edit.start) - 1, bisect_right(starts, edit.end - 1)
        own: list[Edit] = []
        if not hunks or first > hunks[-1][-1][1] + 2 * CONTEXT_LINES:
            hunks.append([])
        elif first <= hunks[-1][-1][1]:
            first, _, own = hunks[-1].pop()
        own.append(edit)
        hunks[-1].append((first, stop, own))

    output, growth = [f"--- {name}\n+++ {name}\n"] if hunks else [], 0
    for changes in hunks:
        top = position = max(changes[0][0] - CONTEXT_LINES, 0)
        rows = []
        for first, stop, own in changes:
            rows += [f" {line}" for line in lines[position:first]]
            rows += [f"-{line}" for line in lines[first:stop]]
            rows += [f"+{line}" for line in _lines(edited(text, own, starts[first], starts[stop]))]
            position = stop
        rows += [f" {line}" for line in lines[position : position + CONTEXT_LINES]]
        old, new = (sum(row[0] != sign for row in rows) for sign in "+-")
        output.append(f"@@ -{top + 1},{old} +{top + 1 + growth},{new} @@\n")
        output += [row if row[-1] == "\n" else f"{row}\n{_NO_NEWLINE}\n" for row in rows]
        growth += new - old
    return "".join(output)


def _lines(text: str) -> list[str]:
    """As `patch` counts them: only a line feed ends one."""
    return re.findall(r".*\n|.+", text)
