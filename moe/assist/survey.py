"""One expansion of a text, which goes on past errors, and what was seen on the way."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from moe.assist.notes import Notes
from moe.assist.quoted import sketch_of
from moe.diagnostics.errors import MoeError, outcome_of
from moe.diagnostics.salvage import error_in, salvage
from moe.linter.outline import Outline
from moe.parse.meanings import Macro
from moe.parse.parser import try_parse
from moe.parse.scope import Scope
from moe.session.recovering import Recovering
from moe.session.session import Session, discard
from moe.session.steps import Check
from moe.syntax.origins import Site
from moe.syntax.patterns import Pattern
from moe.syntax.walks import nodes_in
from moe.uses.trials import SMALL
from shrubbery import Atom, Document, Group, Node, Quotes, Span, Void
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack


def holds(outer: Span, inner: Span) -> bool:
    return outer.source is inner.source and outer.start <= inner.start <= inner.end <= outer.end


class Survey:
    """The session stays as it is, nothing of the program runs, and no `MoeError` is raised."""

    @with_deep_stack
    def __init__(self, session: Session, source: Source) -> None:
        self.session = session
        self.source = source
        self.notes = Notes()
        fork = session.fork(discard, discard, session.options._replace(strict=False), self.notes)
        self.driver = Recovering(fork)
        self.driver.repairs = False
        self.is_over_limit = isinstance(outcome_of(lambda: self.driver.expand(source)), MoeError)
        self.notes.note_definitions(fork.table)
        self.top_level = fork.scope()

    @cached_property
    def document(self) -> Document:
        return Document(()) if self.is_over_limit else salvage(self.source, discard)

    def form_around(self, span: Span) -> Group | None:
        return next((group for group in self.document.items if holds(group.span, span)), None)

    def atom_at(self, offset: int) -> Node | None:
        form = self.form_around(Span(self.source, offset, offset + 1))
        atoms = (node for node in nodes_in([form] if form else []) if isinstance(node, Atom))
        return next((atom for atom in atoms if atom.span.start <= offset < atom.span.end), None)

    def is_own(self, node: Node) -> bool:
        return node.origin is None and node.span.source is self.source

    # What could not be expanded

    @cached_property
    def faulty(self) -> list[Group]:
        unread = [group for group in self.document.items if error_in(group)]
        failed = [fault.group for fault in self.driver.faults if fault.group]
        failed += [Group(tuple(c.written.body), c.site.span) for c in self._failed_checks(False)]
        return unread + [group for group in failed if group.span.source is self.source]

    @cached_property
    def faulty_on_purpose(self) -> list[Group]:
        return [group for check in self._failed_checks(True) for group in check.written.body]

    def _failed_checks(self, throws: bool) -> Iterator[Check]:
        for step in self.driver.steps:
            if isinstance(step, Check) and (step.written.throws is not None) == throws:
                if isinstance(step.subject, MoeError) or isinstance(step.expected, MoeError):
                    yield step

    # The text's own macros

    @cached_property
    def macros(self) -> list[Macro]:
        meanings = dict.fromkeys(binding.meaning for binding in self.notes.bindings)
        return [m for m in meanings if isinstance(m, Macro) and m.name.span.source is self.source]

    def macro_around(self, span: Span) -> Macro | None:
        for name, definition in reversed(self._outline.around(span)):
            for macro in self.macros:
                if macro.name.value == name and holds(definition, macro.name.span):
                    return macro
        return None

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self.document)

    @cached_property
    def templates(self) -> list[tuple[Quotes, Scope]]:
        """Those that macros may write code with. Any other quotes are a program's data."""
        noted = self.notes.templates.values()
        return [(quotes, env) for quotes, env in noted if env.phase and self.is_own(quotes)]

    @cached_property
    def patterns(self) -> list[Pattern]:
        """Those that macros may take their uses apart with."""
        patterns = [pattern for pattern, env in self.notes.patterns if env.phase]
        patterns += [rule.pattern for macro in self.macros for rule in macro.rules]
        return [pattern for pattern in patterns if pattern.text.span.source is self.source]

    def sketched(self, template: Quotes) -> Notes:
        """What a template's names mean where its macro is defined, though no use may reach it."""
        macro, notes = self.macro_around(template.span), Notes()
        home = self.top_level.visit(macro.home) if macro else self.top_level
        env = home.aside(discard, discard, notes, SMALL.parse_steps)
        body = [*sketch_of(template), Group((Void(None),))]  # it may end in a definition
        try_parse(body, Site(template, template, template), env)
        return notes
