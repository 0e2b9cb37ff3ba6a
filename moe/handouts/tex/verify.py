"""Lets TeX judge a translation, and finds by bisection the macros that must stay."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Label, counted
from moe.handouts.errors import error_at
from moe.handouts.tex.project import Project
from moe.handouts.tex.state import Options
from moe.handouts.tex.translate import translate
from moe.host.files import encoded_like
from moe.host.typesetting import TeXFailure, typesetter
from shrubbery import Span

RUNS = 2  # the second sets the references and the table of contents
_AT_FAULT = Label(None, "without it, the pages differ")

Say = Callable[[str], object]


def verified(project: Project, options: Options, engine: str, progress: Say) -> Options:
    """Options under which the translation gives the same pages as the document."""
    fullest = translate(project, options)
    verdicts: dict[tuple[str, int], bool] = {}

    def removing_only(gone: list[str]) -> Options:
        at_fault = dict.fromkeys(set(fullest.removed) - set(gone), _AT_FAULT)
        return options._replace(already_kept={**fullest.reasons, **at_fault})

    def accepts(gone: list[str], runs: int) -> bool:
        try:
            text = translate(project, removing_only(gone)).text
        except MoeError:
            return False
        if (text, runs) not in verdicts:
            outcomes = tex.runs(encoded_like(project.original, text))
            verdicts[text, runs] = all(pages == next(outcomes) for pages in wanted[:runs])
            progress(
                f"trial {len(verdicts)}: {len(gone)} of {len(fullest.removed)} expanded, "
                f"{counted(runs, 'run')}: {'the same' if verdicts[text, runs] else 'different'}"
            )
        return verdicts[text, runs]

    with typesetter(engine, project.folder, project.name) as tex:
        progress(f"typesetting `{project.main.name}` with {engine}")
        wanted = [_pages(each, project) for each in islice(tex.runs(project.original), RUNS)]
        gone = fullest.removed
        for runs in range(1, RUNS + 1):  # most faults show in one run, which takes half the time
            gone = removable(gone, partial(accepts, runs=runs))
        if not accepts(gone, RUNS):
            message = "cannot confirm any result: the pages differ even with every macro kept"
            help = "does the document use random numbers, or the time of day?"
            raise error_at(Span(project.main, 0, 0), message, help)
    progress("confirmed: the pages are the same")
    return removing_only(gone)


def removable(candidates: Sequence[str], accepts: Callable[[list[str]], bool]) -> list[str]:
    """As many as can go together. A group that is refused is tried again in halves."""
    cleared: list[str] = []
    refused: list[str] = []
    pending = [list(candidates)]
    while pending:
        group = pending.pop()
        if accepts(cleared + group):
            cleared += group
        elif len(group) <= 1:
            refused += group
        else:
            pending += [group[len(group) // 2 :], group[: len(group) // 2]]
    for name in refused:  # it may only have needed another to go first
        if accepts([*cleared, name]):
            cleared.append(name)
    return cleared


def _pages(outcome: bytes | TeXFailure, project: Project) -> bytes:
    """Of the document as it is, which must typeset."""
    if not isinstance(outcome, TeXFailure):
        return outcome
    place = Span(project.main, 0, 0)
    file = project.find(outcome.file) if outcome.file else None
    if file is not None and 0 < outcome.line <= len(file.line_starts):
        start = file.line_starts[outcome.line - 1]
        place = Span(file, start, start + len(file.line_text(outcome.line)))
    help = "`--engine` picks another TeX; files outside the document's folder are not copied"
    raise error_at(place, f"the document does not typeset as it is: {outcome.message}", help)
