"""Room for recursion over deep trees.

Code that walks a tree reads best as plain recursion, but Python allows only about a thousand calls.
So each entry point raises that limit, and the limits on nesting keep every walk well inside it.

From 3.11 on, a call from Python to Python takes none of the system's small stack. A call that goes
through C still does, so recursive code must call itself directly or from a list comprehension: not
from a generator, `map`, `partial` or `__eq__`, nor with `*arguments`.
"""

from __future__ import annotations

import gc
import sys
from _thread import allocate_lock
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

MAX_FRAMES = 500_000
MAX_HEIGHT = 200_000  # a walk may take two frames for each level of a tree

# Python 3.10 needs a thread with a stack of this size, which is the most that Windows gives.
STACK_BYTES = 255 * 1024 * 1024 if sys.version_info < (3, 11) else 0


def check_height(height: int) -> None:
    """Refuse a tree that a program has built too deep to walk. No text reads as one."""
    if height > MAX_HEIGHT:
        raise ValueError(f"the tree is more than {MAX_HEIGHT:,} nodes deep")


def with_deep_stack(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    @wraps(function)
    def call(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Result:
        with _settings:
            if not STACK_BYTES:
                return function(*args, **kwargs)
            from shrubbery.python310 import on_large_stack

            return on_large_stack(lambda: function(*args, **kwargs), STACK_BYTES)

    return call


def with_frames_together(work: Callable[[], Result]) -> Result:
    """For a whole process's work. It makes deep recursion up to a third faster.

    Python keeps frames in small blocks, and asks the system for one at each call that crosses the
    end of another. This function's frame is so large that its block has room for all the rest.
    """
    return work()


with_frames_together.__code__ = with_frames_together.__code__.replace(co_stacksize=2**20)


def expect_cycles() -> None:
    """For code on a deep stack that is about to make garbage which refers to itself."""
    if _settings.users and _settings.collecting:
        gc.enable()


class _Settings:
    """Python's process-wide settings, changed while any caller needs them and then put back."""

    def __init__(self) -> None:
        self.lock = allocate_lock()  # callers may be on several threads of their own
        self.users = 0

    def __enter__(self) -> None:
        with self.lock:
            self.users += 1
            if self.users == 1:
                self.frames, self.collecting = sys.getrecursionlimit(), gc.isenabled()
                sys.setrecursionlimit(max(self.frames, MAX_FRAMES))
                gc.disable()  # trees have no cycles, and searching for some doubles the time

    def __exit__(self, *failure: object) -> None:
        with self.lock:
            self.users -= 1
            if self.users == 0:
                sys.setrecursionlimit(self.frames)
                if self.collecting:
                    gc.enable()


_settings = _Settings()
