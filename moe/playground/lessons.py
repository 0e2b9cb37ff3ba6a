"""Exercises and assignments. The page holds a lesson's files, and sends them with each request."""

from __future__ import annotations

import atexit
import shutil
import tempfile
from functools import lru_cache
from pathlib import Path
from typing import TypeAlias

from moe.course.progress import grade_answer
from moe.diagnostics.errors import outcome_of
from moe.grader.bundles import README, SETTINGS, STARTER, TESTS, USES, with_imports
from moe.grader.feedback import score_line, without_repeats
from moe.grader.folders import load_assignment
from moe.grader.release import check_all_inside
from moe.playground.wire import Json

Files: TypeAlias = dict[str, str | None]  # by path; None for one that the site does not have

_load = lru_cache(maxsize=4)(load_assignment)


def wanted(files: Files) -> list[str]:
    """Those to fetch next. A static site cannot list a folder, so the imports are followed."""
    names = [SETTINGS, TESTS, STARTER, README, USES]

    def load(name: str) -> bytes:
        names.append(name)
        return (files.get(name) or "").encode()

    for name in (TESTS, STARTER):  # a starter need not be readable
        outcome_of(lambda: with_imports([name], load))  # noqa: B023
    check_all_inside(dict.fromkeys(names, b""))
    return sorted(set(names) - files.keys())


def folder_of(files: Files) -> str:
    """The grader and `import` read from a folder, which in a browser is only memory."""
    return _saved(tuple((name, text) for name, text in files.items() if text is not None))


@lru_cache(maxsize=32)
def _saved(files: tuple[tuple[str, str], ...]) -> str:
    check_all_inside({name: b"" for name, _ in files})
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for name, text in files:
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
    return folder


def lesson_of(files: Files) -> Json:
    settings = load_assignment(folder_of(files), with_uses=False).settings
    return {
        "title": settings.title,
        "statement": files.get(README) or "",
        "starter": files.get(STARTER) or "",
        "hints": settings.hints_for(""),
        "forbidden": settings.forbid,
        "files": files,
    }


def verdicts(files: Files, answer: str) -> Json:
    report = grade_answer(_load(folder_of(files)), answer)
    return {
        "kind": "verdicts",
        "score": score_line(report),
        "notes": report.notes,
        "checks": [
            {"name": c.name, "passed": c.passed, "feedback": "\n".join(messages)}
            for c, messages in without_repeats(report)
        ],
    }
