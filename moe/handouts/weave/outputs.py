"""The `output` fence that follows a block of Moe."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from moe.diagnostics.messages import Diagnostic, Label, shortened
from moe.diagnostics.render import printable
from moe.handouts.weave.markdown import Fence
from shrubbery.source import Span

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")


class Update(NamedTuple):
    span: Span
    text: str
    reason: Diagnostic


def is_output_of(earlier: Fence, fence: Fence) -> bool:
    """Whether it is an `output` fence, with only blank lines since the earlier one."""
    between = Span(fence.span.source, earlier.span.end, fence.span.start).text
    is_next = earlier.containers == fence.containers and not between.strip(" \t\r\n>")
    return is_next and fence.words == ["output"]


def update_for(block: Fence, shown: Sequence[Fence], output: str) -> Update | None:
    """What must change, if anything. `shown` are the `output` fences that follow the block."""
    output = _CONTROL.sub(lambda control: printable(control[0]), output)
    lines = output.removesuffix("\n").split("\n") if output else []
    document, _, start = block.span
    if not shown and not lines:
        return None
    if not shown:
        reason = Diagnostic("error", "a block's output is missing", (Label(block.span),))
        return Update(Span(document, start, start), _fenced(lines, block), reason)
    if not lines:  # they all go, or the next weave would take the second for the block's own
        label = Label(shown[0].span, "the block now shows nothing")
        return Update(Span(document, start, shown[-1].span.end), "", _stale(label))
    for old, new in zip_longest(shown[0].content, lines):
        if old is None or old.text != new:
            reason = _stale(Label(old or shown[0].span, _difference(old, new)))
            return Update(Span(document, start, shown[0].span.end), _fenced(lines, block), reason)
    return None


def _stale(label: Label) -> Diagnostic:
    return Diagnostic("error", "this output is stale", (label,))


def _difference(old: Span | None, new: str | None) -> str:
    if new is None:
        return "the output now ends before this"
    return f"{'this is now' if old else 'it now goes on with'} `{shortened(new)}`"


def _fenced(lines: list[str], block: Fence) -> str:
    """It starts with a line break and ends with none, so the block's own comes after it."""
    longest = max((len(run) for line in lines for run in re.findall("`+", line)), default=0)
    marker = "`" * max(3, longest + 1)
    gap = [] if block.is_tight else [""]  # a blank line would spread out the whole list
    return "".join(
        block.line_break + (block.margin + line if line else block.margin.rstrip())
        for line in [*gap, marker + "output", *lines, marker]
    )
