"""Did you mean ...?"""

from __future__ import annotations

from collections.abc import Iterable


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A question that offers the known word nearest to `word`, or "" if none is near."""
    best = nearest(word, known)
    return best and f"did you mean `{best}`?"


def nearest(word: str, known: Iterable[str]) -> str:
    allowed, letters = min(len(word) // 3, 3), set(word.lower())
    near = [
        (_distance(word.lower(), other.lower()), other)
        for other in known
        if other != word and abs(len(other) - len(word)) <= allowed and len(other) < 100
        if len(letters.difference(other.lower())) <= allowed  # which rules out most, and quickly
    ]
    distance, best = min(near, key=lambda pair: pair[0], default=(allowed + 1, ""))
    return best if distance <= allowed else ""


def _distance(left: str, right: str) -> int:
    """How many characters must be added, dropped, changed, or swapped with a neighbour."""
    older: list[int] = []
    above = list(range(len(right) + 1))
    for i, mine in enumerate(left, 1):
        row = [i]
        for j, theirs in enumerate(right, 1):
            cost = min(above[j] + 1, row[-1] + 1, above[j - 1] + (mine != theirs))
            if i > 1 and j > 1 and mine == right[j - 2] and left[i - 2] == theirs:
                cost = min(cost, older[j - 2] + 1)
            row.append(cost)
        older, above = above, row
    return above[-1]
