"""Where each name of a text is bound, and where else that name is written."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from moe.diagnostics.context import holds
from moe.diagnostics.sources import path_of
from moe.names.analysis import Analysis
from moe.names.binders import Reference, Resolution
from moe.names.log import NameLog
from moe.parse.meanings import Binding, Macro, from_phase
from moe.syntax.parts import starts_escape
from moe.syntax.patterns import Pattern
from moe.syntax.walks import names_in
from shrubbery import Atom, Group, Identifier, Node, Operator, Span
from shrubbery.source import NOWHERE
from shrubbery.stack import with_deep_stack


class Place(NamedTuple):
    """Of a name, whichever reading of its file or expansion of its template the term is from."""

    path: str
    start: int
    spelling: str


def place_of(name: Atom[str]) -> Place:
    return Place(path_of(name.span.source), name.span.start, name.value)


def is_written(name: Atom[str]) -> bool:
    """Whether the name stands in a text. If a macro computed it, its span is that of the use."""
    return name.span.text == name.value


class Occurrence(NamedTuple):
    name: Atom[str]
    resolution: Resolution  # a binder resolves to itself


class Occurrences:
    """A name in a template, or in an argument that is spliced in twice, occurs several times."""

    @with_deep_stack
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.sources = [analysis.source, *analysis.driver.imported_files]
        self.occurrences: list[Occurrence] = []
        self._by_place: defaultdict[Place, list[Occurrence]] = defaultdict(list)
        self._add(_noted(analysis.log))
        self._add_new(self._in_patterns())
        self._add_new(self._in_unused_templates())
        self._add_new(self._in_faulty_code())

    def _add(self, occurrences: Iterable[Occurrence]) -> None:
        for occurrence in occurrences:
            self.occurrences.append(occurrence)
            self._by_place[place_of(occurrence.name)].append(occurrence)

    def _add_new(self, guesses: Iterable[Occurrence]) -> None:
        """What an expansion has shown comes before any guess."""
        self._add([guess for guess in guesses if not self.knows(guess.name)])

    def knows(self, name: Atom[str]) -> bool:
        return place_of(name) in self._by_place

    def written(self) -> Iterator[list[Occurrence]]:
        """The occurrences at each place of the text itself."""
        for alike in self._by_place.values():
            if alike[0].name.span.source is self.analysis.source and is_written(alike[0].name):
                yield alike

    def at(self, offset: int) -> list[Occurrence]:
        """Of the name that the cursor is in, or else just after."""
        spans = ((alike[0].name.span, alike) for alike in self.written())
        near = [(span.start, alike) for span, alike in spans if span.start <= offset <= span.end]
        return max(near, key=lambda each: each[0])[1] if near else []

    def definitions_at(self, offset: int) -> list[Span]:
        meant = (occurrence.resolution.meant for occurrence in self.at(offset))
        spans = dict.fromkeys(binding.name.span for binding in meant if binding)
        return [span for span in spans if span is not NOWHERE]

    def _in_patterns(self) -> Iterator[Occurrence]:
        """A macro's name is a literal in each of its patterns."""
        analysis = self.analysis
        for pattern in analysis.patterns:
            for name in _leading_names(pattern):
                own = next(iter(analysis.macros_around(name.span)), None)
                named = [macro for macro in analysis.macros if macro.name == name]
                if own in named or len({macro.name.span for macro in named}) == 1:
                    yield _naming(name, own if own and own in named else named[0])

    def _in_unused_templates(self) -> Iterator[Occurrence]:
        """A template may be spliced into another, so a name that another binds stays unknown."""
        sketches = [(q.span, self.analysis.sketched(q, env)) for q, env in self.analysis.templates]
        binders = [binding.name for _, log in sketches for binding in log.bindings]
        binders = [name for name in binders if any(holds(span, name.span) for span, _ in sketches)]
        for template, log in sketches:
            bound_by_others = {name.value for name in binders if not holds(template, name.span)}
            for name, resolution in _noted(log):
                is_local = resolution.meant and holds(template, resolution.meant.name.span)
                if holds(template, name.span) and (is_local or name.value not in bound_by_others):
                    yield Occurrence(name, resolution)

    def _in_faulty_code(self) -> Iterator[Occurrence]:
        """Its scopes are unknown, but a macro or a function is seldom shadowed."""
        for name in names_in([*self.analysis.faulty, *self.analysis.faulty_on_purpose]):
            resolution = Reference(name, self.analysis.top_level).resolution()
            if (found := resolution.found) and (found.is_function or type(found.meaning) is Macro):
                yield Occurrence(name, resolution)


def same_name(start: Atom[str], files: Iterable[Occurrences]) -> list[Atom[str]]:
    """The names that must be spelled as this one is: its binders, their uses, and so on."""
    links: defaultdict[Place, dict[Place, Atom[str]]] = defaultdict(dict)
    for names in files:
        for name, (_, meant) in names.occurrences:
            if meant and name.value == start.value:
                links[place_of(name)][place_of(meant.name)] = meant.name
                links[place_of(meant.name)][place_of(name)] = name
    found, pending = {place_of(start): start}, [place_of(start)]
    while pending:
        new = {place: name for place, name in links[pending.pop()].items() if place not in found}
        found |= new
        pending += new
    return [found[place] for place in sorted(found)]


def _noted(log: NameLog) -> Iterator[Occurrence]:
    for binding in log.bindings:
        yield Occurrence(binding.name, Resolution(binding, binding))
    for reference in log.references:
        yield Occurrence(reference.name, reference.resolution())


def _naming(name: Atom[str], macro: Macro) -> Occurrence:
    binding = Binding(macro.name, macro, from_phase(0))
    return Occurrence(name, Resolution(binding, binding))


def _leading_names(pattern: Pattern) -> list[Atom[str]]:
    """Its first literal, unless that comes after more than a left operand."""
    text = pattern.text
    group: Node = text if isinstance(text, Group) or not text.items else text.items[0]
    terms = group.items[:3] if isinstance(group, Group) else ()
    leading = terms[2:] if starts_escape(terms) else terms[:1]
    return [term for term in leading if isinstance(term, (Identifier, Operator))]
