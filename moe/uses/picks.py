"""Sequences of picks: which to try, and how to shrink one. They are the same on every run.

A pick is kept as its distance from the low end of its range. So zeros make the smallest use.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import compress, product
from random import Random
from typing import TypeVar

Item = TypeVar("Item")
Picks = tuple[int, ...]

MAX_FREE_PICKS = 300  # the rest are low, so that a generator which recurs comes to an end
NARROW = 20  # of a wider range, only a few values are tried in turn
MAX_SHRINKS = 1_500


class Chooser:
    """Makes the picks that it is given, and then low ones. It records each, with its range."""

    def __init__(self, given: Picks = ()) -> None:
        self.given = given
        self.picks: list[int] = []
        self.ranges: list[tuple[int, int]] = []

    def pick(self, low: int, high: int) -> int:
        position = len(self.picks)
        if position < len(self.given):
            value = min(low + self.given[position], high)
        else:
            value = self.choose(low, high) if position < MAX_FREE_PICKS else low
        self.picks.append(value - low)
        self.ranges.append((low, high))
        return value

    def choose(self, low: int, high: int) -> int:
        return low


class Highest(Chooser):
    def choose(self, low: int, high: int) -> int:
        return high


class ByChance(Chooser):
    """It favours what macros most often get wrong: each end, 0, and a value that came before."""

    def __init__(self, seed: int) -> None:
        super().__init__()
        self.chance = Random(seed).random  # Python promises the sequence of this one alone
        self.modesty = (0.35, 0.15, 0.05)[seed % 3]

    def choose(self, low: int, high: int) -> int:
        if self.chance() < self.modesty:
            return low
        if self.chance() < 0.7:
            return low + ((high - low + 1) * int(self.chance() * 2**53) >> 53)
        earlier = zip(self.picks, self.ranges, strict=True)
        favourites = [high, min(max(low, 0), high)]
        favourites += [low + pick for pick, range_ in earlier if range_ == (low, high)][-1:]
        return favourites[int(self.chance() * len(favourites))]


def smallest_first() -> Iterator[Chooser]:
    """All picks low; then each one raised; then each two, and so on.

    The caller runs each chooser before it asks for the next, since a run shows the ranges.
    """
    waiting: list[tuple[int, int, Picks]] = [(0, 0, ())]
    while waiting:
        raised, total, given = heappop(waiting)
        yield (chooser := Chooser(given))
        for position in range(len(given), min(len(chooser.ranges), MAX_FREE_PICKS)):
            low, high = chooser.ranges[position]
            width = high - low
            for pick in range(1, width + 1) if width <= NARROW else (1, 2, width // 2, width):
                rank = min(pick, NARROW)
                heappush(waiting, (raised + 1, total + rank, (*chooser.picks[:position], pick)))


def missing_ends(done: list[Chooser]) -> Iterator[Chooser]:
    """For each end of a range that no run has picked, one that does. `done` may grow meanwhile."""
    seen = {(range_, pick) for each in done for range_, pick in zip(each.ranges, each.picks)}  # noqa: B905
    for chooser in done:
        for position, (low, high) in enumerate(chooser.ranges):
            for end in (0, high - low):
                if ((low, high), end) not in seen:
                    seen.add(((low, high), end))
                    yield Chooser((*chooser.picks[:position], end))


def shrunk(picks: Picks, failing: Callable[[Picks], Picks | None]) -> Picks:
    """The simplest picks that still fail. `failing` gives the picks that a failed run made."""
    tried = {picks}
    while True:
        for candidate in _simpler(picks):
            if len(tried) == MAX_SHRINKS:
                return picks
            if candidate not in tried:
                tried.add(candidate)
                made = failing(candidate)
                if made is not None and (len(made), made) < (len(picks), picks):
                    picks = made
                    break
        else:
            return picks


def fewest(items: Sequence[Item], fails: Callable[[list[Item]], object]) -> list[Item]:
    """Those that the failure needs. Whether to keep each is a pick."""

    def failing(picks: Picks) -> Picks | None:
        return picks if fails(list(compress(items, picks))) else None

    return list(compress(items, shrunk((1,) * len(items), failing)))


def _simpler(picks: Picks) -> Iterator[Picks]:
    """The boldest first."""
    raised = [position for position, pick in enumerate(picks) if pick]
    yield from (picks[:position] for position in raised)
    for at in raised:
        steps = [picks[at] >> shift for shift in range(picks[at].bit_length())]
        yield from ((*picks[:at], picks[at] - step, *picks[at + 1 :]) for step in steps)
    # A count goes down by one, and the picks of one of the items go with it.
    for length, at in product(range(1, 7), raised):
        for start in range(at + 1, len(picks) - length):
            yield (*picks[:at], picks[at] - 1, *picks[at + 1 : start], *picks[start + length :])
    # A choice gives way to one that was made inside it.
    for at in raised:
        yield from (picks[:at] + picks[start:] for start in range(at + 1, len(picks)))
