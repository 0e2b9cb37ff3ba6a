"""One expansion of a text, which goes on past errors, and what was seen on the way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from moe.diagnostics.context import holds
from moe.diagnostics.errors import MoeError, outcome_of
from moe.diagnostics.messages import Diagnostic
from moe.diagnostics.salvage import error_in
from moe.names.binders import Reference
from moe.names.log import NameLog
from moe.names.sketches import sketch_of
from moe.parse.meanings import Binding, Macro, infix
from moe.parse.parser import try_parse
from moe.parse.scope import Scope
from moe.parse.table import Table
from moe.session.recovering import Recovering
from moe.session.session import Session, discard
from moe.session.steps import Check
from moe.syntax.origins import site_over
from moe.syntax.parts import escapes_in
from moe.syntax.patterns import Pattern
from moe.syntax.walks import names_in, nodes_in
from shrubbery import Atom, Document, Group, Node, Quotes, Span, Void
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

STEPS_PER_DEFINITION = 100_000  # if a client runs them
SKETCH_STEPS = 5_000


class TopLevel(NamedTuple):
    """A top-level group of the text."""

    group: Group
    definitions: list[Binding]
    log: NameLog  # of just this group, and of the expansions that it led to
    env: Scope


class _Driver(Recovering):
    def __init__(self, session: Session, source: Source, log: NameLog) -> None:
        super().__init__(session)
        self.own_source, self.log = source, log
        self.groups: Sequence[Group] = ()
        self.parts: list[TopLevel] = []

    def read(self, source: Source) -> Sequence[Group]:
        groups = super().read(source)
        self.groups = groups if source is self.own_source else self.groups
        return groups

    def add_group(self, group: Group, table: Table, is_imported: bool) -> None:
        first_new, mark = len(table.definitions), self.log.mark()
        env = Scope(self.expander, table)
        super().add_group(group, table, is_imported)
        if any(group is each for each in self.groups[len(self.parts) : len(self.parts) + 1]):
            definitions = [new for _, new in table.definitions[first_new:]]
            self.parts.append(TopLevel(group, definitions, self.log.since(mark), env))


class Analysis:
    """The session stays as it is, nothing of the program runs, and no `MoeError` is raised."""

    @with_deep_stack
    def __init__(
        self,
        session: Session,
        source: Source,
        keeps_chains: bool = False,
        parse_steps: int | None = None,
    ) -> None:
        self.session = session
        self.source = source
        self.log = NameLog()
        self.warnings: list[Diagnostic] = []
        options = session.options._replace(strict=False, max_steps=STEPS_PER_DEFINITION)
        report = self.warnings.append
        fork = session.fork(discard, report, options, self.log, parse_steps=parse_steps)
        self.driver = _Driver(fork, source, self.log)
        self.driver.repairs = False
        outcome = outcome_of(lambda: self.driver.expand(source, keeps_chains))
        self.over_limit = outcome if isinstance(outcome, MoeError) else None  # the text as a whole
        self.document = Document(self.driver.groups)
        self.parts = self.driver.parts
        self.log.note_definitions(fork.table)
        self.top_level = fork.scope()

    def form_around(self, span: Span) -> Group | None:
        return next((group for group in self.document.items if holds(group.span, span)), None)

    def atom_at(self, offset: int) -> Node | None:
        form = self.form_around(Span(self.source, offset, offset + 1))
        atoms = (node for node in nodes_in([form] if form else []) if isinstance(node, Atom))
        return next((atom for atom in atoms if atom.span.start <= offset < atom.span.end), None)

    def is_own(self, node: Node) -> bool:
        return node.origin is None and node.span.source is self.source

    # What each part uses

    def references_in(self, part: TopLevel) -> list[Reference]:
        """Also those in its templates, and those that an error kept the parser from reaching."""
        templates = [(quotes, env) for quotes, env in part.log.templates if env.phase]
        found = [*part.log.references]
        found += [each for quotes, env in templates for each in self._references_of(quotes, env)]
        if self.has_failed(part):
            found += _unreached(part.group, part.log, part.env, [quotes for quotes, _ in templates])
        return found

    def _references_of(self, template: Quotes, env: Scope) -> list[Reference]:
        log, escapes = self.sketched(template, env), [each.node for each in escapes_in(template)]
        unreached = _unreached(template, log, env.at_run_time(), escapes) if log.failed else []
        return [*log.references, *unreached]

    def has_failed(self, part: TopLevel) -> bool:
        spans = (group.span for group in (*self.faulty, *self.faulty_on_purpose))
        return any(holds(part.group.span, span) for span in spans)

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

    @property
    def checks(self) -> list[Check]:
        return [step for step in self.driver.steps if isinstance(step, Check)]

    def _failed_checks(self, throws: bool) -> Iterator[Check]:
        for check in self.checks:
            if (check.written.throws is not None) == throws:
                if isinstance(check.subject, MoeError) or isinstance(check.expected, MoeError):
                    yield check

    # The text's own macros

    @cached_property
    def macros(self) -> list[Macro]:
        meanings = dict.fromkeys(binding.meaning for binding in self.log.bindings)
        return [m for m in meanings if isinstance(m, Macro) and m.name.span.source is self.source]

    def macros_around(self, span: Span) -> list[Macro]:
        """Those whose definitions hold it, the innermost first."""
        found = [macro for macro in self.macros if holds(macro.definition, span)]
        return sorted(found, key=lambda macro: -macro.definition.start)

    def macros_used_by(self, macro: Macro) -> set[Macro]:
        """In its templates."""
        return {each for span, used in self._used if holds(macro.definition, span) for each in used}

    @cached_property
    def _used(self) -> list[tuple[Span, list[Macro]]]:
        """Each template, and the macros that it uses."""
        found = []
        for quotes, env in self.templates:
            bindings = [each.resolution().found for each in self._references_of(quotes, env)]
            meanings = [binding.meaning for binding in bindings if binding]
            found.append((quotes.span, [each for each in meanings if isinstance(each, Macro)]))
        return found

    @cached_property
    def templates(self) -> list[tuple[Quotes, Scope]]:
        """Those that macros may write code with. Any other quotes are a program's data."""
        noted = {id(quotes): (quotes, env) for quotes, env in self.log.templates[::-1]}  # each once
        return [(text, env) for text, env in noted.values() if env.phase and self.is_own(text)]

    @cached_property
    def patterns(self) -> list[Pattern]:
        """Those that macros may take their uses apart with."""
        clauses = [each for exp, env in self.log.matches if env.phase for each in exp.clauses]
        patterns = [clause.pattern for clause in clauses]
        patterns += [rule.pattern for macro in self.macros for rule in macro.rules]
        return [each for each in patterns if each and each.text.span.source is self.source]

    def sketched(self, template: Quotes, env: Scope) -> NameLog:
        """What a template's names mean where its macro is defined, though no use may reach it."""
        homes = [macro.home for macro in self.macros_around(template.span)]
        log, home = NameLog(), self.top_level.visit(homes[0] if homes else env.at_run_time())
        body = [*sketch_of(template), Group((Void(None),))]  # it may end in a definition
        env = home.forked(discard, discard, log, SKETCH_STEPS)
        log.failed = isinstance(try_parse(body, site_over([template]), env), MoeError)
        return log


def _unreached(node: Node, log: NameLog, env: Scope, left_out: Sequence[Node]) -> list[Reference]:
    """Each is taken to mean what it would where the parser last was, outside it."""
    known = {id(each.name) for each in log.references} | {id(each.name) for each in log.bindings}
    known.update(map(id, nodes_in(left_out)))
    references = []
    for name in (name for name in names_in([node]) if id(name) not in known):
        scope = next((s for span, s in log.entered[::-1] if holds(span, name.span)), env)
        references += [Reference(name, scope), Reference(name, scope, infix(name.value))]
    return references
