"""Grades many submissions at once, each in a process that may die without harm to the others."""

from __future__ import annotations

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from queue import SimpleQueue

import moe
from moe.diagnostics.errors import LimitError, MoeError
from moe.grader.assignment import Assignment
from moe.grader.bundles import Bundle
from moe.grader.contents import Submission
from moe.grader.reports import Report
from moe.grader.scoring import failed_whole
from shrubbery.stack import STACK_BYTES

LOOK_AHEAD = 200  # how many reports may wait in memory behind a slow one
LOADING_ALLOWANCE = 5  # a submission's definitions get the time of this many checks

_PACKAGES = os.path.dirname(os.path.dirname(os.path.abspath(moe.__file__)))
_START = "import sys; sys.path.append(sys.argv[1]); from moe.grader.worker import serve; serve()"


def grade_all(
    assignment: Assignment, submissions: Sequence[Submission], count: int | None = None
) -> Generator[Report, None, None]:
    """The reports, in the order of the submissions."""
    count = max(1, min(count or _usual_count(), len(submissions)))
    workers = [_Worker(assignment) for _ in range(count)]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)
    reading = threading.Lock()  # submissions may share one open zip

    def grade(submission: Submission) -> Report:
        worker = idle.get()
        try:
            with reading:
                files, spare = submission.files(), submission.spare_files()
            if not any(data.strip() for data in files.values()):
                submission.concerns.append("what was handed in is empty")
            report = worker.grade(submission.name, files, spare)
        except MoeError as error:
            report = failed_whole(assignment, submission.name, error)
        finally:
            idle.put(worker)
        concerns = tuple(dict.fromkeys((*submission.concerns, *report.concerns)))
        return replace(report, submitters=submission.submitters, concerns=concerns)

    threads = ThreadPoolExecutor(len(workers))
    waiting: deque[Future[Report]] = deque()
    try:
        for submission in submissions:
            waiting.append(threads.submit(grade, submission))
            if len(waiting) > LOOK_AHEAD:
                yield _result_of(waiting.popleft())
        while waiting:
            yield _result_of(waiting.popleft())
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.retire()
        threads.shutdown()
        for worker in workers:
            worker.clean_up()


def _result_of(future: Future[Report]) -> Report:
    while not future.done():
        wait([future], 0.1)  # on Windows, an endless wait ignores Ctrl-C
    return future.result()


def _usual_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    if STACK_BYTES and sys.platform == "win32":  # it sets aside all of each one's stack at once
        return min(cores or 1, 4)
    return cores or 1


class _Worker:
    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        seconds = assignment.settings.limits.seconds * (len(assignment.checks) + LOADING_ALLOWANCE)
        self.seconds = min(seconds, threading.TIMEOUT_MAX)
        self.process: subprocess.Popen[bytes] | None = None
        self.is_retired = self.is_overdue = False

    def grade(self, name: str, files: Bundle, spare: Bundle) -> Report:
        """A death may be no fault of the submission, so it gets one more try in a new process."""
        self.is_overdue = False
        for _ in range(2):
            try:
                return self._ask(pickle.dumps((name, files, spare)))
            except (OSError, EOFError, pickle.UnpicklingError):
                self.clean_up()
            if self.is_overdue or self.is_retired:
                break
        if self.is_overdue:
            seconds = f"{self.seconds:,} seconds"
            raise LimitError(f"time limit: grading this submission took more than {seconds}")
        raise LimitError("the process that graded this submission died, twice")

    def _ask(self, request: bytes) -> Report:
        if self.process is None:
            request = pickle.dumps(self.assignment) + request
            self.process = subprocess.Popen(
                [sys.executable, "-I", "-S", "-c", _START, _PACKAGES],  # none of the folder's files
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
        process = self.process
        assert process.stdin and process.stdout
        timer = threading.Timer(0 if self.is_retired else self.seconds, self._time_out, [process])
        timer.start()
        try:
            process.stdin.write(request)
            process.stdin.flush()
            return pickle.load(process.stdout)  # type: ignore[no-any-return]
        finally:
            timer.cancel()

    def _time_out(self, process: subprocess.Popen[bytes]) -> None:
        self.is_overdue = True
        process.kill()

    def retire(self) -> None:
        self.is_retired = True
        if process := self.process:
            process.kill()

    def clean_up(self) -> None:
        process, self.process = self.process, None
        if process is not None:
            with contextlib.suppress(OSError), process:
                process.kill()
