"""The `output` fence that follows a block of Moe."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import zip_longest

from moe.diagnostics.advice import Edit
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label, shortened
from moe.diagnostics.render import printable
from moe.handouts.weave.markdown import Fence
from shrubbery.source import Span

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")


def is_output_of(earlier: Fence, fence: Fence) -> bool:
    """Whether it is an `output` fence, with only blank lines since the earlier one."""
    between = Span(fence.span.source, earlier.span.end, fence.span.start).text
    is_next = earlier.containers == fence.containers and not between.strip(" \t\r\n>")
    return is_next and fence.words == ["output"]


def update_for(block: Fence, shown: Sequence[Fence], output: str) -> tuple[Edit, Diagnostic] | None:
    """What must change, if anything, and why. `shown` are the `output` fences after the block."""
    output = _CONTROL.sub(lambda control: printable(control[0]), output)
    lines = output.removesuffix("\n").split("\n") if output else []
    if shown and lines:
        label, last = _first_difference(shown[0], lines), shown[0]
    elif shown:  # they all go, or the next weave would take the second for the block's own
        label, last = Label(shown[0].span, "the block now shows nothing"), shown[-1]
    else:
        label, last = Label(block.span) if lines else None, block
    if label is None:
        return None
    edit = Edit(block.span.end, last.span.end, _fenced(lines, block) if lines else "")
    message = "this output is stale" if shown else "a block's output is missing"
    return edit, Diagnostic("error", Kind.DOCUMENT, message, (label,))


def _first_difference(shown: Fence, lines: list[str]) -> Label | None:
    for old, new in zip_longest(shown.content, lines):
        if new is None:
            return Label(old, "the output now ends before this")
        if old is None:
            return Label(shown.span, f"it now goes on with `{shortened(new)}`")
        if old.text != new:
            return Label(old, f"this is now `{shortened(new)}`")
    return None


def _fenced(lines: list[str], block: Fence) -> str:
    """It starts with a line break and ends with none, so the block's own comes after it."""
    longest = max((len(run) for line in lines for run in re.findall("`+", line)), default=0)
    marker = "`" * max(3, longest + 1)
    gap = [] if block.is_tight else [""]  # a blank line would spread out the whole list
    return "".join(
        block.line_break + line if line else block.line_break.rstrip(" ")
        for line in [*gap, marker + "output", *lines, marker]
    )
