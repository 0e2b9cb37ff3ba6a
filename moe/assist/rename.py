"""Renaming. Each rename is proved: the new text is expanded, and every name must mean the same."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from moe.assist.layout import realigned
from moe.assist.occurrences import Occurrence, Occurrences, is_written, place_of, same_name
from moe.diagnostics.advice import Edit
from moe.diagnostics.context import holds
from moe.diagnostics.edits import edited
from moe.diagnostics.errors import MoeError, outcome_of
from moe.diagnostics.reading import read_program
from moe.diagnostics.sources import SourceFile, is_library, path_of, with_text
from moe.diagnostics.tokens import code_in
from moe.names.analysis import Analysis
from moe.parse.meanings import Macro
from moe.syntax.walks import names_in, nodes_in
from shrubbery import Atom, Identifier, Node, Span, String
from shrubbery.source import NOWHERE, Source
from shrubbery.stack import with_deep_stack

Changes = dict[str, list[Edit]]  # by the path of each file


class CannotRenameError(Exception):
    """Its text says why."""


def renamable_at(names: Occurrences, offset: int) -> Atom[str]:
    occurrences = names.at(offset)
    if not occurrences:
        if any(group.span.start <= offset <= group.span.end for group in names.analysis.faulty):
            raise CannotRenameError("this code has an error; mend that first")
        raise CannotRenameError("there is no variable or macro here")
    name = occurrences[0].name
    if not any(occurrence.resolution.meant for occurrence in occurrences):
        raise CannotRenameError(f"nothing defines `{name.value}`")
    _check_own(same_name(name, [names]))
    return name


@with_deep_stack
def rename(files: Sequence[Occurrences], offset: int, new: str) -> Changes:
    """The offset is in the first file. The others are any that may share its definitions."""
    name = renamable_at(files[0], offset)
    _check_spelling(new)
    alike = same_name(name, files)
    _check_own(alike)
    changes: Changes = {}
    for path, in_file in groupby(alike, lambda each: path_of(each.span.source)):
        spans = [each.span for each in in_file]
        changes[path] = realigned(spans[0].source, [Edit(s.start, s.end, new) for s in spans])
    for names in files:
        if any(path_of(source) in changes for source in names.sources):
            for span in _in_doubt(names, alike):
                problem = f"cannot tell what `{name.value}` means at {span}"
                raise CannotRenameError(f"{problem}, since that code cannot be expanded as it is")
            _check_meanings(names, changes, new)
    return changes


def _check_own(alike: Sequence[Atom[str]]) -> None:
    for name in alike:
        if name.span is NOWHERE or is_library(name.span):
            raise CannotRenameError(f"`{name.value}` comes with Moe")
        if not is_written(name):
            raise CannotRenameError(f"the macro that is used at {name.span} makes `{name.value}`")


def _check_spelling(new: str) -> None:
    document = outcome_of(lambda: read_program(Source(new, "<name>")))
    names = [] if isinstance(document, MoeError) else names_in(document.items)
    if [name.value for name in names] != [new]:
        raise CannotRenameError(f"`{new}` is not a name")


def _in_doubt(names: Occurrences, alike: Sequence[Atom[str]]) -> Iterator[Span]:
    """The places where the same name may be written, though no expansion has shown it."""
    analysis, spelling, places = names.analysis, alike[0].value, set(map(place_of, alike))
    bindings = [each for each in analysis.log.bindings if place_of(each.name) in places]
    is_global = any(place_of(new.name) in places for _, new in analysis.top_level.table.definitions)
    forms = [form.span for name in alike if (form := analysis.form_around(name.span))]

    unsure: list[Node] = [
        *analysis.faulty_on_purpose,
        *(quotes for quotes, _ in analysis.templates),
    ]
    if any(isinstance(binding.meaning, Macro) for binding in bindings):
        unsure += [pattern.text for pattern in analysis.patterns]
    spans = [n.span for n in names_in(unsure) if n.value == spelling and not names.knows(n)]
    spans += [span for g in analysis.faulty for _, span in code_in(g.span) if span.text == spelling]
    return (span for span in spans if is_global or any(holds(form, span) for form in forms))


class _Link(NamedTuple):
    """From a name to its binder. One place may bind many variables, so each has a number."""

    name: tuple[str, int]
    binder: tuple[str, int] | None
    number: int


def _check_meanings(before: Occurrences, changes: Changes, new: str) -> None:
    """A capture that Moe has warned of may end, since renaming is one way to mend it."""
    after = Occurrences(_analysis_after(before.analysis, changes))
    pairs = zip(_links(before, changes), _links(after, {}), strict=False)
    for (was, old_link), (now, new_link) in pairs:
        is_new_capture = now.resolution.is_capture and not was.resolution.is_capture
        if old_link.name != new_link.name:  # the two expansions have parted ways
            break
        if old_link != new_link or is_new_capture:
            raise _capture(was, now, new)
    else:
        if _shape(before) == _shape(after):
            return
    raise CannotRenameError(f"with `{new}` for its name, the program would expand differently")


def _shape(names: Occurrences) -> list[object]:
    """All that no rename may change, other than what each name means."""
    analysis = names.analysis
    failures = len(analysis.driver.faults), len(analysis.faulty), len(analysis.faulty_on_purpose)
    tree = [(type(node), node.size) for node in nodes_in([analysis.document])]
    return [tree, len(names.occurrences), failures]


def _capture(was: Occurrence, now: Occurrence, new: str) -> CannotRenameError:
    captor = now.resolution.found
    if captor is None:
        return CannotRenameError(f"`{now.name.value}` at {was.name.span} would lose its meaning")
    place = captor.name.span
    other = f"the built-in `{new}`" if place is NOWHERE else f"the `{new}` on line {place.line}"
    return CannotRenameError(f"{other} would capture the `{was.name.value}` at {was.name.span}")


def _links(names: Occurrences, changes: Changes) -> Iterator[tuple[Occurrence, _Link]]:
    """With each place as it will be after the changes."""
    ends = {path: [edit.end for edit in edits] for path, edits in changes.items()}
    shifts = {path: [0, *accumulate(e.growth for e in edits)] for path, edits in changes.items()}

    def moved(name: Atom[str]) -> tuple[str, int]:
        path, start, _ = place_of(name)
        return path, start + (shifts[path][bisect_right(ends[path], start)] if path in ends else 0)

    numbers: dict[object, int] = {}
    for occurrence in names.occurrences:
        name, (_, meant) = occurrence
        number = numbers.setdefault(meant and meant.meaning, len(numbers))
        yield occurrence, _Link(moved(name), moved(meant.name) if meant else None, number)


def _analysis_after(analysis: Analysis, changes: Changes) -> Analysis:
    services = analysis.session.services

    def text_of(source: Source) -> str:
        return edited(source.text, changes.get(path_of(source), ()))

    def load(what: String | Identifier) -> SourceFile:
        file = services.load(what)
        return SourceFile(text_of(file), file.name, file.path, file.is_library)

    session = analysis.session.fork()
    session.services = services._replace(load=load)
    return Analysis(session, with_text(analysis.source, text_of(analysis.source)))
