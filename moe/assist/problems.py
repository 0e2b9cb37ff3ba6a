"""What is wrong with a text: errors, warnings and lint's findings, each at a place in it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from moe.diagnostics.context import document_of
from moe.diagnostics.edits import between
from moe.diagnostics.errors import MoeError, outcome_of
from moe.diagnostics.messages import Diagnostic, Label
from moe.linter.files import lint, messages_of
from moe.linter.findings import CODES, Finding, finding_of
from moe.parse.outline import imported_files
from moe.session.session import Session
from shrubbery import Span
from shrubbery.source import NOWHERE, Source


class Problem(NamedTuple):
    start: int
    end: int
    said: Diagnostic
    notes: tuple[str, ...]  # on this place or on none; one of them shows the example
    example: str | None  # a program that goes wrong
    related: tuple[Label, ...]  # each has a span, which may be in another file

    @property
    def text(self) -> str:
        """All but the places."""
        help = [f"help: {self.said.help}"] if self.said.advice else []
        return "\n".join([self.said.message, *self.notes, *help])

    @property
    def code(self) -> str:
        """Lint's name for its kind, if it has one."""
        return CODES.get(self.said.kind, "")


def problems_in(session: Session, source: Source) -> list[Problem]:
    """In the order of the text. The session stays as it is, and no `MoeError` is raised."""
    return _found_by(lint, session, source)


def first_problems_in(session: Session, source: Source) -> list[Problem]:
    """Those that lint will not reword, for showing while `problems_in` is at work."""
    return [each for each in _found_by(messages_of, session, source) if not each.code]


def carried_over(problems: list[Problem], old: str, new: str) -> Iterator[Problem]:
    """Lint's findings in the old text, at their places in the new, unless the edit touches them."""
    edit = between(old, new)
    for each in problems:
        if each.code and (each.end < edit.start or edit.end < each.start):
            shift = edit.growth if edit.end < each.start else 0
            yield each._replace(start=each.start + shift, end=each.end + shift, related=())


def _found_by(
    search: Callable[[Session, Source], list[Finding]], session: Session, source: Source
) -> list[Problem]:
    findings = outcome_of(lambda: search(session, source))
    if isinstance(findings, MoeError):  # the text is over a limit
        findings = [finding_of(findings.diagnostic)]
    placed = (_placed(each, session, source) for each in findings)
    return sorted(filter(None, placed), key=lambda problem: problem.start)


def _placed(finding: Finding, session: Session, source: Source) -> Problem | None:
    """Of what is wrong in an imported file, only an error is shown, at the import."""
    diagnostic, labels = finding.diagnostic, finding.diagnostic.labels
    if own := [span for span, _ in labels if span and span.source is source]:
        place = own[0]
    elif diagnostic.span is None:
        place = Span(source, 0, 0)
    elif diagnostic.severity == "error":
        place = _import_of(diagnostic.span.source, session, source)
        message = f"in `{diagnostic.span.file}`: {diagnostic.message}"
        diagnostic = diagnostic._replace(message=message)
    else:
        return None
    notes = tuple(label.text for label in labels if label.text and label.span in (None, place))
    related = tuple(label for label in labels if label.span not in (None, place, NOWHERE))
    return Problem(place.start, place.end, diagnostic, notes, finding.example, related)


def _import_of(file: Source, session: Session, source: Source) -> Span:
    """The import that names the file, or else the first, which may lead to it."""
    paths = imported_files(document_of(source).items)
    for path in paths:
        loaded = outcome_of(lambda: session.services.load(path))  # noqa: B023
        if isinstance(loaded, Source) and loaded.name == file.name:
            return path.span
    return paths[0].span if paths else Span(source, 0, 0)
