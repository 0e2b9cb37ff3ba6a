"""A process that grades the submissions that it is sent, one after another."""

from __future__ import annotations

import gc
import os
import pickle
import signal
import sys
import traceback
from typing import BinaryIO

from moe.diagnostics.errors import MoeError, out_of_memory
from moe.diagnostics.kinds import Kind
from moe.grader.assignment import Assignment
from moe.grader.bundles import Bundle
from moe.grader.reports import Report
from moe.grader.scoring import failed_whole, noting_spare_code, score
from moe.host.memory import cap_memory
from shrubbery.stack import STACK_BYTES, with_deep_stack, with_frames_together

PYTHON_BYTES = 208 * 1024 * 1024  # addresses that Python and its allocator reserve for themselves


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C, the parent ends this process
    with_frames_together(lambda: _answer_all(sys.stdin.buffer, sys.stdout.buffer))


@with_deep_stack
def _answer_all(requests: BinaryIO, replies: BinaryIO) -> None:
    """One stack serves all. The cap has no room for a new one while the last is being let go."""
    assignment: Assignment = pickle.load(requests)
    cap_memory(assignment.settings.limits.memory_mb * 1024 * 1024 + STACK_BYTES + PYTHON_BYTES)
    gc.freeze()  # so that each collection looks only at what submissions have left
    while requests.peek(1):  # type: ignore[attr-defined]
        pickle.dump(_report(assignment, *pickle.load(requests)), replies)
        replies.flush()
        gc.collect()  # on a deep stack, it does not happen by itself


def _report(assignment: Assignment, name: str, files: Bundle, spare: Bundle) -> Report:
    try:
        return noting_spare_code(score(assignment, name, files), files, spare)
    except MemoryError:
        error: MoeError = out_of_memory()
    except Exception as failure:  # its message may quote a secret check, so only its place is given
        frame = traceback.extract_tb(failure.__traceback__)[-1]
        place = f"{type(failure).__name__} at {os.path.basename(frame.filename)}:{frame.lineno}"
        reason = f"a bug in Moe stopped the grading, so this score is not to be trusted: {place}"
        error = MoeError(reason, kind=Kind.NOTICE)
    return failed_whole(assignment, name, error)
