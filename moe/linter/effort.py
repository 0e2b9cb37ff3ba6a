"""A bound on the work that lint gives to one macro. It counts steps, so no run differs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from moe.parse.expander import Expander
from moe.parse.scope import Scope
from moe.session.session import discard

# Each is in terms that are parsed.
EFFORT = 150_000
EXTRA_EFFORT = 25_000  # for other sizes of the same uses, which few bugs need
PER_USE = 30  # for making it and running it


class OutOfEffortError(Exception):
    pass


class Effort:
    """Counts each use that is tried in its `env`. One too many raises `OutOfEffortError`."""

    def __init__(self, env: Scope) -> None:
        self.left = EFFORT
        self.uses = 0
        self.progress = env.expander.progress
        self.env = env.forked(discard, discard, progress=self._counting)

    @contextmanager
    def _counting(self, expander: Expander[Scope]) -> Iterator[None]:
        if self.left <= 0:
            raise OutOfEffortError
        with self.progress(expander):
            yield
        self.uses += 1
        self.left -= PER_USE + expander.terms
