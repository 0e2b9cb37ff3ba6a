"""Changes that may mend a problem. These only propose; `moe.session.repairs` proves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from moe.assist.layout import realigned
from moe.assist.occurrences import Occurrences
from moe.assist.problems import Problem
from moe.core.variables import Variable
from moe.diagnostics.advice import Advice, Edit
from moe.diagnostics.context import holds, neighbours
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import shortened
from moe.names.analysis import Analysis
from moe.parse.scope import Scope
from moe.syntax.parts import Escape, escapes_in, text_in
from moe.syntax.walks import names_in, nodes_in
from moe.uses.code import unused_name
from shrubbery import Block, Group, Identifier, Node, Operator, Parens, Quotes, Span

INDENT = 2


def fixes_for(problem: Problem, analysis: Analysis) -> Iterator[Advice]:
    """Those that need a view of a whole template. The best first."""
    kind = problem.said.kind
    places = [Span(analysis.source, problem.start, problem.end)]
    places += [label.span for label in problem.related if label.span]
    if kind is Kind.SPLIT:  # its advice has found the escape, if parentheses are the cure
        places = [Span(a.source, *a.edits[0][:2]) for a in problem.said.advice if a.source]
    for place in places:
        for quotes, env in analysis.templates:
            if holds(quotes.span, place):
                template = _Template(quotes, env)
                if kind is Kind.SPLIT:
                    yield template.parenthesising(place)
                elif kind is Kind.TWICE:
                    yield from template.binding_once(place)
                else:  # for `escape`, the name has another meaning, which may be meant
                    yield from template.escaping(place, is_sure=kind is not Kind.ESCAPE)
                if kind is Kind.CAPTURE:
                    yield from template.freshening(place, Occurrences(analysis))


class _Template:
    def __init__(self, quotes: Quotes, env: Scope) -> None:
        self.quotes = quotes
        self.env = env
        self.escapes = escapes_in(quotes)

    def parenthesising(self, escape: Span) -> Advice:
        """The advice mends one copy of the escape. This mends each that could be split."""
        spans = [each.site.span for each in self._copies_of(escape) if _is_operand(each)]
        title = f"Put `{shortened(escape.text)}` in parentheses"
        return self._fix(title, [_replacing(span, f"({span.text})") for span in spans])

    def escaping(self, place: Span, is_sure: bool) -> Iterator[Advice]:
        names = self._text_spelled(place.text)
        if names and isinstance(self.env.meaning(names[0]), Variable):
            edits = [_replacing(name.span, f"%{name.value}") for name in names]
            fix = self._fix(f"Write `%{place.text}` for `{place.text}`", edits)
            yield fix._replace(is_sure=is_sure)

    def freshening(self, binder: Span, names: Occurrences) -> Iterator[Advice]:
        """A namesake that means something else stays as it is."""
        fresh, alike = unused_name(binder.text, self._is_bound), self._text_spelled(binder.text)
        bound = [name for name in alike if binder in names.definitions_at(name.span.start)]
        if bound and all(map(names.knows, alike)):
            edits = [_replacing(name.span, f"%{fresh}") for name in bound]
            title = f"Make `{binder.text}` fresh, with `gensym`"
            yield self._fix(title, [self._making_fresh(fresh), *edits])

    def binding_once(self, place: Span) -> Iterator[Advice]:
        """With a plain name, and then, for a macro that is not hygienic, with a fresh one."""
        spans = [_with_parentheses(each) for each in self._copies_of(place)]
        if spans and (group := self._group_to_bind_in(spans)):
            name = unused_name("v", lambda v: self._is_bound(v) or bool(self._text_spelled(v)))
            for variable, making in (name, []), (f"%{name}", [self._making_fresh(name)]):
                head = f"let {variable} = ({place.text})"
                binding = _heading(group.span, head, moved_by=INDENT * len(making))
                edits = [*making, binding, *(_replacing(span, variable) for span in spans)]
                yield self._fix(f"Bind `{place.text}` once", edits)

    def _group_to_bind_in(self, copies: Sequence[Span]) -> Group | None:
        """One that holds all the copies, and that is sure to evaluate the first."""
        bodies = [node for node in nodes_in([self.quotes]) if isinstance(node, (Quotes, Block))]
        around_first = [body for body in bodies if holds(body.span, copies[0])]
        for group in around_first[-1].items:
            before = [name.value for name in names_in([group]) if name.span.end <= copies[0].start]
            if all(holds(group.span, copy) for copy in copies) and {"&&", "||"}.isdisjoint(before):
                return group
        return None

    def _making_fresh(self, name: str) -> Edit:
        return _heading(self.quotes.span, f"let {name} = gensym()")

    def _is_bound(self, name: str) -> bool:
        return self.env.meaning(Identifier(name)) is not None

    def _text_spelled(self, spelling: str) -> list[Identifier]:
        names = (node for node in text_in(self.quotes) if isinstance(node, Identifier))
        return [name for name in names if name.value == spelling]

    def _copies_of(self, escape: Span) -> list[Escape]:
        nodes = [each.node for each in self.escapes if each.site.span == escape]
        return [each for each in self.escapes if each.node in nodes]

    def _fix(self, title: str, edits: Sequence[Edit]) -> Advice:
        return Advice(title, realigned(source := self.quotes.span.source, edits), source)


def _with_parentheses(escape: Escape) -> Span:
    """Those that hold only the escape, unless they make a call."""
    source, start, end = span = escape.site.span
    before, is_held = source.text[start - 2 : start], source.text[end : end + 1] == ")"
    return Span(source, start - 1, end + 1) if is_held and before in (" (", "'(") else span


def _is_operand(escape: Escape) -> bool:
    before, after = neighbours(escape.site.span)
    return any(map(_binds, [*before[-1:], *after[:1]]))


def _binds(neighbour: Node) -> bool:
    """Whether it would take a part of an expression that is spliced in beside it."""
    is_operator = isinstance(neighbour, Operator) and neighbour.value not in ("=", ":=", "...", "%")
    return is_operator or isinstance(neighbour, Parens)


def _replacing(span: Span, text: str) -> Edit:
    return Edit(span.start, span.end, text)


def _heading(body: Span, head: str, moved_by: int = 0) -> Edit:
    """Puts `head:` in front of the body, which goes below it if it has several lines."""
    gap = "\n" + " " * (body.column - 1 + moved_by + INDENT) if "\n" in body.text else " "
    return Edit(body.start, body.start, f"{head}:{gap}")
