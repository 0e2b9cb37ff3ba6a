"""Counts what one top-level form has made and still holds, to stop it before memory runs out.

Each list, string and number has a limit of its own, but a loop can keep any number of them.
Python already counts its objects. What it does not tell is their size, so large ones are noted.
"""

from __future__ import annotations

import sys

from moe.diagnostics.errors import LimitError
from moe.diagnostics.kinds import Kind

MAX_OBJECTS = 40_000_000  # about 2 GB
OBJECTS_PER_CALL = 40  # a higher limit on depth makes this much more room
OBJECT_BYTES = 50  # a large thing counts as one object for each so many bytes
LARGE_BYTES = 200
SWEEP_BYTES = 1_000_000


class MemoryMeter:
    def __init__(self, max_depth: int) -> None:
        self.most = max(MAX_OBJECTS, OBJECTS_PER_CALL * max_depth)
        self.objects_before: int | None = None  # most forms end before their first count
        self.large: dict[int, tuple[object, int]] = {}  # each thing and its size, by identity
        self.large_bytes = 0
        self.next_sweep = SWEEP_BYTES

    def note(self, thing: object, size: int) -> None:
        """Count it as `size` bytes, for as long as the program holds it."""
        if size > LARGE_BYTES and id(thing) not in self.large:
            self.large[id(thing)] = thing, size
            self.large_bytes += size
            if self.large_bytes > self.next_sweep:
                self._sweep()
                self.check()

    def check(self) -> None:
        objects = sys.getallocatedblocks()
        if self.objects_before is None:
            self.objects_before = objects
        if objects - self.objects_before + self.large_bytes // OBJECT_BYTES > self.most:
            raise LimitError(
                f"memory limit: this holds more than {self.most:,} objects at once",
                help="look for a loop that keeps all that it makes",
                kind=Kind.MEMORY,
            )

    def _sweep(self) -> None:
        """Forget the things that nothing else refers to."""
        unused = _references((object(), 0))
        self.large = {key: row for key, row in self.large.items() if _references(row) > unused}
        self.large_bytes = sum(size for _, size in self.large.values())
        self.next_sweep = self.large_bytes + self.large_bytes // 4 + SWEEP_BYTES


def _references(row: tuple[object, int]) -> int:
    return sys.getrefcount(row[0])
