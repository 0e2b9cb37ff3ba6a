"""Lets TeX judge a translation, and finds by bisection the macros that must stay."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Label, counted
from moe.handouts.tex.project import Project
from moe.handouts.tex.state import Options
from moe.handouts.tex.translate import translate
from moe.host.files import encoded_like
from moe.host.typesetting import Failure, Typesetter, typesetter
from shrubbery import Span

RUNS = 2  # the second sets the references and the table of contents
_AT_FAULT = Label(None, "without it, the pages differ")

Progress = Callable[[str], object]


def verified(project: Project, options: Options, engine: str, progress: Progress) -> Options:
    """Options under which the translation gives the same pages as the document."""
    fullest = translate(project, options)
    candidates, options = fullest.removed, options._replace(already_kept=fullest.reasons)
    with typesetter(engine, project.folder, project.name) as tex:
        progress(f"typesetting `{project.main.name}` with {engine}")
        verifier = _Verifier(project, options, candidates, tex, progress)
        for runs in range(1, RUNS + 1):  # most faults show in one run, which takes half the time
            candidates = removable(candidates, partial(verifier.accepts, runs=runs))
        if not verifier.accepts(candidates, RUNS):
            raise MoeError(
                "cannot confirm any result: the pages differ even with every macro kept",
                [Label(Span(project.main, 0, 0))],
                "does the document use random numbers, or the time of day?",
            )
    progress("confirmed: the pages are the same")
    return verifier.options_for(candidates)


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


@dataclass
class _Verifier:
    project: Project
    options: Options
    candidates: list[str]
    tex: Typesetter
    progress: Progress

    def __post_init__(self) -> None:
        self.verdicts: dict[tuple[str, int], bool] = {}
        self.wanted = []
        for outcome in islice(self.tex.runs(self.project.original), RUNS):
            if isinstance(outcome, Failure):
                raise _does_not_typeset(outcome, self.project)
            self.wanted.append(outcome)

    def options_for(self, gone: list[str]) -> Options:
        at_fault = dict.fromkeys(set(self.candidates) - set(gone), _AT_FAULT)
        return self.options._replace(already_kept={**(self.options.already_kept or {}), **at_fault})

    def accepts(self, gone: list[str], runs: int) -> bool:
        try:
            text = translate(self.project, self.options_for(gone)).text
        except MoeError:
            return False
        if (text, runs) not in self.verdicts:
            outcomes = self.tex.runs(encoded_like(self.project.original, text))
            is_same = all(pages == next(outcomes) for pages in self.wanted[:runs])
            self.verdicts[text, runs] = is_same
            self.progress(
                f"trial {len(self.verdicts)}: {len(gone)} of {len(self.candidates)} expanded, "
                f"{counted(runs, 'run')}: {'the same' if is_same else 'different'}"
            )
        return self.verdicts[text, runs]


def _does_not_typeset(failure: Failure, project: Project) -> MoeError:
    place = Span(project.main, 0, 0)
    file = project.find(failure.file) if failure.file else None
    if file is not None and 0 < failure.line <= len(file.line_starts):
        start = file.line_starts[failure.line - 1]
        place = Span(file, start, start + len(file.line_text(failure.line)))
    return MoeError(
        f"the document does not typeset as it is: {failure.message}",
        [Label(place)],
        "`--engine` picks another TeX; files outside the document's folder are not copied",
    )
