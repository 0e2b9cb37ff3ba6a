"""Expansion backwards: finds code that a macro in scope could have written.

Each proposal is proved twice: on its own, and then as text in its top-level form. Both times it
must expand to the same core as the code that it replaces, up to the names of bound variables.
"""

from __future__ import annotations

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from moe.core.exp import Exp
from moe.core.unparse import are_same_core
from moe.diagnostics.advice import Edit
from moe.diagnostics.edits import composed, edited
from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Diagnostic
from moe.diagnostics.reading import read_program
from moe.diagnostics.sources import with_text
from moe.diagnostics.tokens import comments_in
from moe.explain.reversal import Reversal, reversals, term_key
from moe.explain.text import with_places
from moe.names.binders import Binders
from moe.parse.meanings import Macro, keys_of
from moe.parse.outline import head_of
from moe.parse.parser import try_parse
from moe.parse.phrases import Phrase, Terms
from moe.parse.scope import Scope
from moe.session.driver import Driver
from moe.session.session import Session, discard
from moe.syntax.origins import Site
from moe.syntax.walks import with_words_spaced
from shrubbery import Alts, Block, Document, Group, Integer, Parens, Span, String, write
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

MAX_ROUNDS = 12  # each finds the uses that are inside, or made of, those of the round before


class Proposals(NamedTuple):
    edits: list[Edit]
    dropping_comments: list[Edit]  # these are only shown, and may overlap the others


@with_deep_stack
def macrofy(source: Source, session: Session) -> Proposals:
    first = search = _Search(source, session)
    edits: list[Edit] = []
    for _ in range(MAX_ROUNDS):
        if not (new := search.edits()):
            break
        text = search.source.text
        try:
            later = _Search(with_text(source, edited(text, new)), session)
        except MoeError:
            break
        if len(later.forms) != len(search.forms):
            break
        edits, search = composed(edits, new, text), later
    return Proposals(edits, first.dropping_comments)


class _Candidate(NamedTuple):
    """A run-time expression in the file's own text."""

    span: Span
    terms: Terms
    key: object  # of its outermost operator or form
    env: Scope
    exp: Exp


class _Search(Binders):
    def __init__(self, source: Source, session: Session) -> None:
        super().__init__()
        self.source = source
        self.candidates: list[_Candidate] = []
        self.dropping_comments: list[Edit] = []
        fork = session.fork(discard, discard, session.options._replace(strict=False), self)
        Driver(fork).expand(source)
        self.note_definitions(fork.table)
        self.forms = read_program(source).items
        self.rules: defaultdict[object, list[Reversal]] = defaultdict(list)  # by each of its keys
        for binding in self.bindings:
            if isinstance(macro := binding.meaning, Macro) and binding.mark is None:
                for reversal in reversals(macro, fork.scope().visit(macro.home)):
                    for key in reversal.keys:
                        self.rules[key].append(reversal)

    def phrase(self, phrase: Phrase, terms: Terms, env: Scope, parse: Callable[[], Exp]) -> Exp:
        exp = parse()
        self.note_scope(env)
        own = terms[phrase.start : phrase.end]
        first, key, last = own[0], terms[phrase.key], own[-1]
        if not env.phase and first.origin is last.origin is key.origin is None:
            if first.span.source is last.span.source is self.source:
                span = Span(self.source, first.span.start, last.span.end)
                self.candidates.append(_Candidate(span, own, term_key(key), env, exp))
        return exp

    def edits(self) -> list[Edit]:
        """The outermost proposals. A check is left alone, since it may be testing that macro."""
        starts = [form.span.start for form in self.forms]
        in_order = sorted(self.candidates, key=lambda c: (c.span.start, -c.span.end))
        edits: list[Edit] = []
        for index, candidates in groupby(in_order, lambda c: bisect(starts, c.span.start) - 1):
            if head_of(self.forms[index]) != "check":
                edits += self._edits_in(self.forms[index], list(candidates))
        return edits

    def _edits_in(self, form: Group, candidates: list[_Candidate]) -> list[Edit]:
        choices: list[list[Edit]] = []
        risky: list[list[Edit]] = []
        for candidate in candidates:
            if choices and candidate.span.start < choices[-1][0].end:
                continue
            if use := self._use_for(candidate):
                if not comments_in(candidate.span):
                    choices.append(_spellings(use, candidate.span))
                elif not risky or candidate.span.start >= risky[-1][0].end:
                    risky.append(_spellings(use, candidate.span))
        if not (choices or risky):
            return []
        proof = _FormProof(form, candidates[0].env)
        self.dropping_comments += proof.survivors(risky)
        edits = proof.survivors(choices)
        is_proved = edits == [spellings[0] for spellings in choices] or proof.holds(edits)
        return edits if is_proved else []

    def _use_for(self, candidate: _Candidate) -> Group | None:
        """Of the uses that expand to the candidate, the shortest."""
        proved = [_first_proved(rule, candidate) for rule in self.rules.get(candidate.key, ())]
        return min(filter(None, proved), key=lambda use: use.size, default=None)


def _first_proved(reversal: Reversal, candidate: _Candidate) -> Group | None:
    env = candidate.env
    for use in reversal.uses(candidate.terms):
        if use.items == candidate.terms or not _is_in_scope(reversal.macro, env):
            break
        warnings: list[Diagnostic] = []  # a use that earns one is right only by accident
        core = _core(write(use), env.forked(discard, warnings.append))
        if core is not None and not warnings and are_same_core(core, candidate.exp):
            return use
    return None


def _is_in_scope(macro: Macro, env: Scope) -> bool:
    name = macro.name.value
    with env.table.as_it_was(env.seen):
        bindings = [env.lookup(key, None, 0) for key in keys_of(name)]
    return any(binding and binding.meaning is macro for binding in bindings)


def _core(text: str, env: Scope, is_form: bool = False) -> Exp | None:
    """A form is parsed as a body, so that if it is a definition, the table stays as it is."""
    try:
        groups = read_program(Source(text, "<proposal>")).items
    except MoeError:
        return None
    if len(groups) != 1:
        return None
    env.expander.start_form(groups[0].size)
    first = groups[0].items[0]
    body = [*groups, Group((Integer(0),))] if is_form else groups
    core = try_parse(body, Site(first, first, first), env)
    return None if isinstance(core, MoeError) else core


class _FormProof:
    """Text that is right on its own may be read, or be passed to a macro, differently in place."""

    def __init__(self, form: Group, env: Scope) -> None:
        while env.parent is not None:
            env = env.parent
        self.span = form.span
        self.env = env.forked(discard, discard)
        self.original = self._core([])

    def _core(self, edits: Sequence[Edit]) -> Exp | None:
        source, start, end = self.span
        return _core(_margin(self.span) + edited(source.text, edits, start, end), self.env, True)

    def holds(self, edits: Sequence[Edit]) -> bool:
        core = self._core(edits)
        return core is not None and self.original is not None and are_same_core(core, self.original)

    def survivors(self, choices: list[list[Edit]]) -> list[Edit]:
        """For each place, the first of its spellings that is right. Most are: try all at once."""
        edits = [spellings[0] for spellings in choices]
        if not edits or self.holds(edits):
            return edits
        if len(choices) == 1:
            return [edit for edit in choices[0][1:] if self.holds([edit])]
        half = len(choices) // 2
        return self.survivors(choices[:half]) + self.survivors(choices[half:])


def _spellings(use: Group, span: Span) -> list[Edit]:
    """The use as it is, and in parentheses. The likelier comes first."""
    text = span.source.text
    line_break = next((end for end in ("\r\n", "\n", "\r") if end in text[:10_000]), "\n")
    edits = []
    for group in (use, Group((Parens((use,)),))):
        written = _as_the_author_spelled_it(group, max(100 - span.column, 60))
        if "\n" in written:  # a long line has many uses, and each margin would be as long
            written = written.replace("\n", line_break + _margin(span))
        edits.append(Edit(span.start, span.end, written))
    ends_group = re.compile(r"[ \t]*(?:[])},\r\n]|//|\Z)").match(text, span.end)
    return edits if ends_group or not isinstance(use.items[-1], (Block, Alts)) else edits[::-1]


def _as_the_author_spelled_it(group: Group, width: int) -> str:
    """`0xff` stays `0xff`, unless that could upset the columns of other lines."""
    tree = Document((group,))
    text = write(with_words_spaced(tree), width)
    if "\n" in text:
        return text
    literals = [
        Edit(place.start, place.end, node.span.text)
        for node, place in with_places(tree, text)
        if isinstance(node, (Integer, String)) and re.match(r'[0-9"]', node.span.text)
    ]
    return edited(text, sorted(literals))


def _margin(span: Span) -> str:
    """White space as wide as the text before the span on its line."""
    return re.sub(r"[^\t]", " ", span.source.text[span.start - span.column + 1 : span.start])
