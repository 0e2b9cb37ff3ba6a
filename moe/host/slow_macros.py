"""Tells a person who is waiting which macro keeps them. It stops nothing: only the limits do."""

from __future__ import annotations

import sys
import time
from _thread import allocate_lock, start_new_thread  # `threading` would slow every start
from collections.abc import Iterator
from contextlib import contextmanager

from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import note
from moe.host import terminal
from moe.parse.expander import Expander, most_repeated
from moe.parse.scope import Scope
from moe.syntax.blame import blame

PATIENCE, POLL = 0.5, 0.1  # in seconds


class SlowMacroNotice:
    """It has a thread, since one call of a macro's own code may be what takes so long."""

    def __init__(self) -> None:
        self.lock = allocate_lock()
        self.expander: Expander[Scope] | None = None  # while it is at work on a form
        self.due = 0.0
        self.has_thread = False

    @contextmanager
    def progress(self, expander: Expander[Scope]) -> Iterator[None]:
        with self.lock:
            self.expander, self.due = expander, time.monotonic() + PATIENCE
            if not self.has_thread:
                self.has_thread = True
                start_new_thread(self._keep_looking, ())
        try:
            yield
        except KeyboardInterrupt:
            if self.expander is not None and expander.latest is not None:
                culprit = most_repeated(expander.latest)
                message = f"stopped while the macro `{culprit.name}` was expanding"
                print(file=sys.stderr)  # to leave the line that has the `^C`
                terminal.report(note(Kind.NOTICE, message, tuple(blame(culprit.use))))
            raise
        finally:
            with self.lock:
                self.expander = None

    def _keep_looking(self) -> None:
        while True:
            time.sleep(POLL)
            with self.lock:
                if self.expander is None:
                    self.has_thread = False
                    return
                under_way = self.expander.machine.expansion or self.expander.inside
                if under_way is not None and time.monotonic() > self.due:
                    self.due = float("inf")
                    name = most_repeated(under_way).name
                    message = f"the macro `{name}` is still expanding; Ctrl-C shows where"
                    terminal.report(note(Kind.NOTICE, message))
