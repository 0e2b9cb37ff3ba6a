"""The names that may be typed at a place."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from moe.assist.manual import TOPICS
from moe.assist.roles import Role, role_of
from moe.diagnostics.messages import shortened
from moe.diagnostics.sources import with_text
from moe.diagnostics.tokens import lexemes_in
from moe.names.analysis import Analysis
from moe.parse.meanings import Binding
from moe.parse.scope import Scope
from moe.session.session import Session
from shrubbery import IncompleteError, ReadError, Span, read
from shrubbery.pairs import CLOSERS
from shrubbery.source import NOWHERE, Source
from shrubbery.stack import with_deep_stack

MAX_OPEN_PAIRS = 50

_PROBE = "the_cursor_is_here"
# What a form may still lack: nothing, a body, or its alternatives.
_ENDINGS = ("", ": 0", " | 0 | 0", " | 0", " | ~else: 0")


class Completion(NamedTuple):
    name: str
    role: Role
    detail: str = ""  # one line about it


class Completions(NamedTuple):
    start: int  # a choice replaces the text from here to the cursor
    choices: list[Completion]  # those that start with that text, in alphabetical order


@with_deep_stack
def completions_at(session: Session, source: Source, offset: int) -> Completions:
    """The text may be half typed. The session stays as it is, and no `MoeError` is raised.

    A probe is typed at the cursor, and the parser tells which scope it is in.
    """
    before, after = source.text[:offset], source.text[offset:]
    word = _last_word(before)
    start, form = offset - len(word), re.split(r"[\r\n](?=[^\s|)\]])", before)[-1]
    if word[:1].isdigit() or not _may_end_in_name(before):
        return Completions(start, [])
    for text in _finished(before[:start], closers_for(form), after):
        analysis = Analysis(session, with_text(source, text))
        if env := _scope_of_probe(analysis):
            is_escape = before[:start].endswith("%")
            choices = [c for c in _in_scope(env) if not is_escape or c.role is Role.VARIABLE]
            return _starting(word, offset, choices)
        if not any(_PROBE in group.span.text for group in analysis.faulty):
            break  # it is no expression, but a binder or a pattern
    return Completions(start, completions_after(form, analysis.top_level).choices)


def completions_after(text: str, env: Scope) -> Completions:
    """For the word that ends the text: the names in scope, and the text's own words."""
    typed = [Completion(word, Role.VARIABLE) for word in re.findall(r"[^\W\d]\w*(?=\W)", text)]
    return _starting(_last_word(text), len(text), [*_in_scope(env), *typed])


def _last_word(text: str) -> str:
    return re.split(r"\W", text[-200:])[-1]


def _starting(word: str, end: int, choices: list[Completion]) -> Completions:
    """Of two with one name, the first is kept."""
    named = {each.name: each for each in reversed(choices) if each.name.startswith(word)}
    return Completions(end - len(word), [named[name] for name in sorted(named) if name != _PROBE])


def _may_end_in_name(text: str) -> bool:
    """It does not if it ends in a comment, a keyword, a constant or a string that is still open."""
    *earlier, last = lexemes_in(Span(Source(text + "x", ""), 0, len(text) + 1))
    is_in_string = any(span.text == '"' and span.line == last.span.line for _, span in earlier)
    return last.kind == "name" and not is_in_string


def _finished(before: str, closers: str, after: str) -> Iterator[str]:
    """The text with the probe in it, and then with ways to finish the cursor's line."""
    yield before + _PROBE + after
    below = re.sub(r"^[^\r\n]*", "", after)
    for ending in _ENDINGS:
        yield before + _PROBE + closers + ending + below
    yield before + _PROBE + closers  # the lines below may close some of the pairs again


def closers_for(code: str) -> str:
    """For the pairs that are still open at its end. The reader names one at a time."""
    closers = ""
    for _ in range(MAX_OPEN_PAIRS):
        try:
            read(f"{code}\n{closers}")
        except ReadError as error:
            if isinstance(error, IncompleteError) and error.span.text in CLOSERS:
                is_armoured = code.startswith("'«", error.span.start)
                closers += "»'" if is_armoured else CLOSERS[error.span.text]
                continue
        break
    return closers


def _scope_of_probe(analysis: Analysis) -> Scope | None:
    sketches = [
        analysis.sketched(each, env) for each, env in analysis.templates if _PROBE in each.span.text
    ]
    references = [each for log in (analysis.log, *sketches) for each in log.references]
    # What a use has added to the scope is not for a template to name.
    found = (r.env for r in references if r.name.origin is None and r.name.value.startswith(_PROBE))
    return next(found, None)


def _in_scope(env: Scope) -> Iterator[Completion]:
    for key in dict.fromkeys(key for key, _ in env.all_bindings()):
        if type(key) is str and key.isidentifier() and (found := env.lookup(key, None, env.phase)):
            yield Completion(key, role_of(found), _detail(found))


def _detail(binding: Binding) -> str:
    span = binding.name.span
    if span is NOWHERE:
        return TOPICS[binding.name.value].summary
    line = span.source.line_text(span.line).partition(_PROBE)[0]  # the rest may be made up
    return shortened(line.strip())
