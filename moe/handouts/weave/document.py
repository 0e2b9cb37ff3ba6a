"""Weaves a whole document: each change is an edit, and all other text stays as it is."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from moe.diagnostics.advice import Edit
from moe.diagnostics.edits import edited
from moe.diagnostics.messages import Diagnostic
from moe.handouts.weave.blocks import BlockRunner, unknown_word
from moe.handouts.weave.formulas import weave_formula
from moe.handouts.weave.markdown import Fence, Paragraph, Reader
from moe.handouts.weave.outputs import is_output_of, update_for
from moe.handouts.weave.places import error_at
from moe.handouts.weave.prose import LITERAL, Escape, Formula, Mark, Reset, has_marks, marks_in
from moe.handouts.weave.rtex.evaluate import Context
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack


class Woven(NamedTuple):
    text: str
    stale: list[Diagnostic]  # one for each `output` fence that had to change
    has_formula: bool  # if so, the text no longer holds its source


class _MoeBlock(NamedTuple):
    code: Fence
    shown: list[Fence]


@with_deep_stack
def weave(document: Source, warn: Callable[[Diagnostic], object]) -> Woven:
    context, runner = Context(), BlockRunner(document)
    edits: list[Edit] = []
    stale: list[Diagnostic] = []
    escapes: list[Edit] = []
    has_formula = False
    for part in _parts(document):
        if not isinstance(part, _MoeBlock):
            edit = Edit(part.span.start, part.span.end, _weave_mark(part, context))
            (escapes if isinstance(part, Escape) else edits).append(edit)
            has_formula |= isinstance(part, Formula)
        elif warning := unknown_word(part.code):
            warn(warning)
        else:
            _check_closed([part.code, *part.shown])
            if update := update_for(part.code, part.shown, runner.output_of(part.code)):
                edits.append(Edit(update.span.start, update.span.end, update.text))
                stale.append(update.reason)
    if has_formula:  # in any other document, a `\@` is meant for some other tool
        edits = sorted(edits + escapes)
    text = edited(document.text, edits)
    return Woven(_with_literals_marked(text) if edits else text, stale, has_formula)


def _parts(document: Source) -> Iterator[_MoeBlock | Mark]:
    """Each is found only when it is asked for, so that the first error is the one reported."""
    reader = Reader(document)
    fences: list[Fence] = []  # a Moe block and its `output` fences so far
    for block in reader.blocks():
        if fences and isinstance(block, Fence) and is_output_of(fences[-1], block):
            fences.append(block)
            continue
        if fences:
            yield _MoeBlock(fences[0], fences[1:])
        fences = [block] if isinstance(block, Fence) and block.words[:1] == ["moe"] else []
        if isinstance(block, Paragraph):
            yield from marks_in(block, reader)
    if fences:
        yield _MoeBlock(fences[0], fences[1:])


def _weave_mark(mark: Mark, context: Context) -> str:
    match mark:
        case Formula():
            return weave_formula(mark, context)
        case Escape():
            return mark.span.text.removeprefix("\\")
        case Reset():
            context.variables.clear()
            return ""


def _check_closed(fences: Iterable[Fence]) -> None:
    """An open fence takes in the rest of the document, which must not be run or replaced."""
    for fence in fences:
        if not fence.is_closed:
            raise error_at(fence.span, "this fence is never closed")


def _with_literals_marked(text: str) -> str:
    """Any `@@` that is left in woven prose was escaped, and the next weave must know that."""
    reader = Reader(Source(text, "<woven>"))
    edits = [
        Edit(block.end, block.end, LITERAL)
        for block in reader.blocks()
        if isinstance(block, Paragraph) and has_marks(block, reader)
    ]
    return edited(text, edits)
