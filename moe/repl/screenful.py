"""Feedback that fits the screen, so that its start is not scrolled away."""

from __future__ import annotations

import re
from collections.abc import Iterator
from os import terminal_size
from textwrap import fill, indent

from moe.diagnostics.render import display_width
from moe.grader.assignment import Assignment
from moe.grader.feedback import feedback, score_line, verdict_line
from moe.grader.reports import Report

PROMPTS = 2  # the lines of `:check`, and of the prompt after it

_PROSE = re.compile(r"^( *(?:error|warning|help|hint): ).*", re.MULTILINE)
_COLOUR = re.compile(r"\x1b\[[\d;]*m")


def screenful(assignment: Assignment, report: Report, colour: bool, size: terminal_size) -> str:
    def wrapped(line: re.Match[str]) -> str:
        return fill(line[0], max(size.columns, 40), subsequent_indent=" " * len(line[1]))

    for version in _longest_first(assignment, report, colour):
        text = _PROSE.sub(wrapped, version)
        widths = map(display_width, _COLOUR.sub("", text).splitlines())
        if sum(1 + max(width - 1, 0) // size.columns for width in widths) + PROMPTS <= size.lines:
            break
    return text


def _longest_first(assignment: Assignment, report: Report, colour: bool) -> Iterator[str]:
    """All of it; and then less and less of the first fault, which is the one to mend first."""
    yield feedback(assignment, report, colour)
    failed = next((check for check in report.checks if not check.passed), None)
    if failed is None:
        return
    errors = [note for note in report.notes if note.role == "error"]
    heading = "" if errors else verdict_line(failed, colour) + "\n"
    ending = f"\n\n{score_line(report)}. This is the first fault; `:check all` shows everything.\n"
    messages = errors[:1] or list(failed.messages)
    for count in range(len(messages), 0, -1):
        yield heading + indent("\n".join(messages[:count]), "  ") + ending
    lines = messages[0].split("\n")
    for kept in range(len(lines) // 2, 0, -1):  # the start says what happened; the end, what to do
        yield heading + indent("\n".join([*lines[:kept], "...", *lines[-kept:]]), "  ") + ending
