"""Weaves a whole document: each change is an edit, and all other text stays as it is."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from moe.diagnostics.advice import Edit
from moe.diagnostics.edits import edited
from moe.diagnostics.messages import Diagnostic, OnDiagnostic
from moe.handouts.errors import error_at
from moe.handouts.weave.formulas import weave_formula
from moe.handouts.weave.markdown import Fence, Paragraph, Reader
from moe.handouts.weave.outputs import is_output_of, update_for
from moe.handouts.weave.prose import LITERAL, RESET, Scanner, check_reset, is_escape
from moe.handouts.weave.rtex.evaluate import Evaluator
from moe.handouts.weave.session import BlockSession, unknown_word
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack


class Woven(NamedTuple):
    text: str
    stale: list[Diagnostic]  # one for each `output` fence that had to change
    has_formula: bool  # if so, the text no longer holds its source


@with_deep_stack
def weave(document: Source, warn: OnDiagnostic) -> Woven:
    reader, evaluator, session = Reader(document), Evaluator(), BlockSession(document)
    edits: list[Edit] = []
    stale: list[Diagnostic] = []
    escapes: list[Edit] = []
    has_formula = False
    for part in _parts(reader):
        if isinstance(part, Paragraph):
            scanner = Scanner(part, reader)
            for signs in scanner.signs():
                if is_escape(signs):
                    escapes.append(Edit(signs.start, signs.start + 1, ""))
                elif signs.text == RESET:
                    check_reset(signs)
                    evaluator.variables.clear()
                    edits.append(Edit(signs.start, signs.end, ""))
                else:
                    edits.append(weave_formula(signs, scanner, evaluator))
                    has_formula = True
        elif warning := unknown_word(part[0]):
            warn(warning)
        elif not part[-1].is_closed:  # it takes in the rest, which must not be run or replaced
            raise error_at(part[-1].span, "this fence is never closed")
        elif update := update_for(part[0], part[1:], session.output_of(part[0])):
            edit, reason = update
            edits.append(edit)
            stale.append(reason)
    if has_formula:  # in any other document, a `\@` is meant for some other tool
        edits = sorted(edits + escapes)
    text = edited(document.text, edits)
    return Woven(_with_literals_marked(text) if edits else text, stale, has_formula)


def _parts(reader: Reader) -> Iterator[Paragraph | list[Fence]]:
    """Each paragraph, and each Moe block with the `output` fences that follow it.

    Each is found only when it is asked for, so that the first error is the one reported.
    """
    fences: list[Fence] = []
    for block in reader.blocks():
        if fences and isinstance(block, Fence) and is_output_of(fences[-1], block):
            fences.append(block)
            continue
        if fences:
            yield fences
        fences = [block] if isinstance(block, Fence) and block.words[:1] == ["moe"] else []
        if isinstance(block, Paragraph):
            yield block
    if fences:
        yield fences


def _with_literals_marked(text: str) -> str:
    """Any `@@` that is left in woven prose was escaped, and the next weave must know that."""
    reader = Reader(Source(text, "<woven>"))
    edits = [
        Edit(block.end, block.end, LITERAL)
        for block in reader.blocks()
        if isinstance(block, Paragraph) and not all(map(is_escape, Scanner(block, reader).signs()))
    ]
    return edited(text, edits)
