"""Puts definitions that were typed at the prompt into a student's answer."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from moe.diagnostics.advice import Edit
from moe.diagnostics.edits import edited
from moe.diagnostics.errors import MoeError, outcome_of
from moe.diagnostics.reading import read_program
from moe.diagnostics.sources import with_text
from moe.host.services import services
from moe.names.analysis import Analysis
from moe.parse.outline import binds_macro, chain_definitions, defined_by, head_of
from moe.session.driver import Driver
from moe.session.session import Options, Session
from shrubbery import Atom, Group, Span
from shrubbery.source import NOWHERE, Source

_TRAILING_COMMENT = re.compile(r"[ \t]*//[^\r\n]*")
_LINE_ENDS = re.compile(r"[\r\n]+")


def definitions_in(typed: Source, defined: Sequence[Span], has_run: bool) -> list[Group]:
    """`defined` has the places of the names that the entry has defined."""
    groups = list(groups_of(typed.text))
    if not has_run:  # what was defined before the error stays defined
        last = max((name.start for name in defined if name.source is typed), default=-1)
        groups = [group for group in groups if group.span.start <= last]
    definitions = [group for group in groups if names_of(group) or head_of(group) == "import"]
    return definitions or (groups if defined else [])  # a macro use can define something too


def groups_of(text: str) -> Sequence[Group]:
    document = outcome_of(lambda: read_program(Source(text, "")))
    return () if isinstance(document, MoeError) else document.items


def names_of(group: Group) -> set[str]:
    return {name.value for name in _definitions(group).values()}


def outer_names(group: Group) -> set[str]:
    """Those that a definition takes from outside itself, its templates included."""
    analysis = Analysis(Session(services(), Options()), Source(_own_lines(group.span), ""))
    references = [each for part in analysis.parts for each in analysis.references_in(part)]
    meanings = ((each.name.value, each.resolution().found) for each in references)
    return {name for name, found in meanings if not found or found.name.span is NOWHERE}


def with_definition(answer: Source, group: Group) -> Source:
    """It replaces the answer's definition of that name. Other text stays as it is."""
    versions = [with_text(answer, text) for text in _merges(answer.text, group)]
    return next(filter(_expands, versions), versions[0])


def without_definition(answer: Source, group: Group) -> Source:
    removals = [_removal(each.span) for each in groups_of(answer.text) if each == group]
    return with_text(answer, edited(answer.text, removals))


def replacement_note(old: Group, entry: Sequence[Group], was_typed: bool) -> str:
    """What to tell the student, if the entry replaces this definition or only seems to."""
    new = {key for group in entry for key in _definitions(group)}
    for (key, is_meta), name in _definitions(old).items():
        if (key, is_meta) in new:
            start = f"this replaces the whole of `{name.value}`"
            advice = "To change only a part, use `:edit`. `:starter` shows the starter."
            shown = f"{start}, which was:\n\n{_own_lines(old.span)}\n\n{advice}"
            return f"{start}, as you typed it before" if was_typed else shown
        if is_meta and (key, False) in new:
            advice = "To replace that one, type this again with `meta:` before it."
            return f"macros still use the `{name.value}` that is under `meta:`.\n{advice}"
    return ""


def _definitions(group: Group) -> dict[tuple[object, bool], Atom[str]]:
    """By key, and by whether it is for parse time."""
    chain = chain_definitions(group)
    groups = chain if binds_macro(chain) else [group]
    return {(each.key, head_of(g) == "meta"): each.name for g in groups for each in defined_by(g)}


def _merges(text: str, group: Group) -> Iterator[str]:
    """In the old one's place; or at the end, in case it needs something that came after."""
    old, new = groups_of(text), _own_lines(group.span)
    if not names_of(group) and group in old:
        yield text
    replaced = [each.span for each in old if replaces(group, each)]
    removals = [_removal(span) for span in replaced]
    if replaced and replaced[0].column == 1:
        in_place = Edit(replaced[0].start, _end_with_comment(replaced[0]), new)
        yield edited(text, [in_place, *removals[1:]])
    befores = [edited(text, removals)]
    if head_of(group) != "meta":  # a macro above would go on calling the old helper
        befores.append(text)
    for before in befores:
        yield f"{before.rstrip()}\n\n{new}\n".lstrip()


def replaces(new: Group, old: Group) -> bool:
    """A `meta:` block that also defines other names stays. A chain goes once its macro does."""
    chain = chain_definitions(old)
    own = _definitions(chain[0] if binds_macro(chain[:1]) else old)
    return bool(own) and own.keys() <= _definitions(new).keys()


def _removal(span: Span) -> Edit:
    """A definition that starts its line takes the blank lines after it along."""
    end = _end_with_comment(span)
    blank = _LINE_ENDS.match(span.source.text, end)
    return Edit(span.start, blank.end() if blank and span.column == 1 else end, "")


def _own_lines(span: Span) -> str:
    text = re.sub(r"\r\n?", "\n", span.source.text[span.start : _end_with_comment(span)])
    return text.replace("\n" + " " * (span.column - 1), "\n")


def _end_with_comment(span: Span) -> int:
    """A comment on a definition's last line is about that definition, and goes where it goes."""
    comment = _TRAILING_COMMENT.match(span.source.text, span.end)
    return comment.end() if comment else span.end


def _expands(source: Source) -> bool:
    driver = Driver(Session(services(), Options()), repairs=False)
    return not isinstance(outcome_of(lambda: driver.expand(source, keeps_chains=True)), MoeError)
