"""A macro use that is expanded only when it is needed, and what its expansion does with it.

A *run* is some terms that stand side by side in the use. Where the expansion parses a run as an
expression, the run has *landed*, and it is an argument of the use. Splicing keeps each term the
very same object, so runs are recognised by identity.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from moe.core.exp import Exp
from moe.core.precedences import LEAST_GAP, PREFIX
from moe.core.unparse import ANYWHERE, BEFORE_BLOCK, CALLEE
from moe.core.variables import Global, Variable
from moe.core.walks import replaced
from moe.diagnostics.errors import MoeError, SeriousError
from moe.parse.macros import apply_macro
from moe.parse.meanings import Macro
from moe.parse.parser import parse_body
from moe.parse.phrases import MacroP, Terms
from moe.parse.precedence import extend_phrase, infix_meaning, leading_phrase
from moe.parse.references import claimed_by, link_name
from moe.parse.scope import Scope
from moe.syntax.gensym import plain_name
from moe.syntax.origins import Site, mark_of
from moe.syntax.walks import Item, names_in, nodes_in
from shrubbery import Atom, Compound, Group, Identifier, Keyword, Node, Operator, Parens

MAX_WEIGHT = 150_000  # the size of a use, and of all those that it has come out of
MAX_LOOKS = 100  # how many inner uses are expanded just to see where a run lands
MAX_GROWTH = 2_000  # nor is one expanded that has this many more nodes than twice the outer use

Positions = dict[int, list[tuple[Terms, int]]]  # by a term's id: the groups it is in, and where


class TermRun(NamedTuple):
    first: int  # the ids of two terms
    last: int
    length: int

    @staticmethod
    def of(terms: Sequence[Node]) -> TermRun:
        return TermRun(id(terms[0]), id(terms[-1]), len(terms))

    def starts(self, terms: Sequence[Node], index: int) -> bool:
        end = index + self.length
        return id(terms[index]) == self.first and self == TermRun.of(terms[index:end])


class Landing(NamedTuple):
    terms: Terms
    env: Scope


class LazyUse:
    """The use is a binder too. Its bit is how its body learns what has become of its arguments."""

    def __init__(self, phrase: MacroP, terms: Terms, env: Scope, under_way: list[LazyUse]) -> None:
        self.phrase = phrase
        self.whole_group = terms
        self.terms = terms[phrase.start : phrase.end]
        self.size = sum(term.size for term in self.terms)
        self.site = Site(terms[phrase.key], self.terms[0], self.terms[-1], env.expander.inside)
        self.env, self.binder, _ = env.bind([])
        self.under_way = under_way  # the uses whose bodies are being parsed
        self.weight: int = self.size + 20 + (under_way[-1].weight if under_way else 0)
        self.result: tuple[Group, ...] = ()
        self.inner: list[LazyUse] = []
        self.landings: defaultdict[TermRun, list[Landing]] = defaultdict(list)
        self.written_by_macro: list[tuple[Identifier, Variable | Global]] = []
        self.alike: dict[object, bool] = {}  # the answers of `_expands_alike`
        self._arguments: dict[TermRun, LandedRun] = {}
        if under_way:
            under_way[-1].inner.append(self)

    @cached_property
    def _outcome(self) -> Exp | MoeError:
        expander = self.env.expander
        self.under_way.append(self)
        try:
            with expander.machine.budget_kept(), expander.showing_progress():
                expander.start_form(0)
                expander.move_into(self.site.inside)
                if self.weight > MAX_WEIGHT:
                    raise expander.over_limit("its uses are nested too deeply", self.site.key)
                self.result, expansion = apply_macro(self.phrase, self.whole_group, self.env)
                expander.move_into(expansion)
                return parse_late(self.result, self.site, self.env)
        except MoeError as error:
            return error
        finally:
            self.under_way.pop()

    def body(self) -> Exp:
        """The expansion, with the uses in it still folded. No `try` catches its error."""
        if isinstance(self._outcome, MoeError):
            raise SeriousError.of(self._outcome.diagnostic)
        return self._outcome

    @cached_property
    def in_use(self) -> Positions:
        return _positions([Group(self.terms)])

    @cached_property
    def in_result(self) -> Positions:
        return _positions(self.result)

    def count(self, run: TermRun) -> int:
        """How often the run stands in this use, as less than the whole of it."""
        places = self.in_use.get(run.first, ())
        return 0 if run == TermRun.of(self.terms) else sum(run.starts(*place) for place in places)

    def with_inner(self, is_wanted: Callable[[LazyUse], object]) -> list[LazyUse]:
        """This use, and the inner ones that are wanted, all expanded."""
        uses, max_size = [self], 2 * self.size + MAX_GROWTH
        for use in uses:
            if not isinstance(use._outcome, MoeError) and len(uses) < MAX_LOOKS:
                uses += [new for new in use.inner if new.size <= max_size and is_wanted(new)]
        return uses

    def goes_by_spelling(self, name: Node) -> bool:
        """Whether hygiene would leave the name alone, if this use were read from its text."""
        return id(name) in self.in_use or mark_of(name) is mark_of(self.site.key)

    @cached_property
    def unwritten_variables(self) -> list[Variable | Global]:
        """Those around the use that an unhygienic macro refers to, unseen in the use's text."""
        seen = {self.site.key.span}

        def is_new(inner: LazyUse) -> bool:
            """A macro that recurs writes the same use of itself again and again."""
            is_seen = inner.site.key.span in seen
            seen.add(inner.site.key.span)
            return not is_seen and self.goes_by_spelling(inner.site.key)

        return [
            meaning
            for use in self.with_inner(is_new)
            for name, meaning in use.written_by_macro
            if use.goes_by_spelling(name) and self.env.meaning(name) is meaning
            if id(name) not in self.in_use
        ]

    def argument(self, run: TermRun) -> LandedRun:
        if run not in self._arguments:
            self._arguments[run] = LandedRun(self, run)
        return self._arguments[run]


class LandedRun:
    """What becomes of a run in a use's expansion, and in those of the inner uses that get it."""

    def __init__(self, use: LazyUse, run: TermRun) -> None:
        self.use = use
        self.run = run
        self.passed_to = use.with_inner(lambda inner: inner.count(run))
        self.landings = [each for inner in self.passed_to for each in inner.landings.get(run, ())]

    @cached_property
    def spellings_bound_around(self) -> set[str]:
        """A name in the run's place would be captured, if it were spelled as one of these."""
        return {
            plain_name(binding.name.value)
            for landing in self.landings
            for _, binding in landing.env.bindings_since(self.use.env)
            if self.use.goes_by_spelling(binding.name)
        }

    @cached_property
    def is_plain(self) -> bool:
        """Whether each copy of the run is an expression that means what it does in the use."""
        for use in self.passed_to:
            passed_on = sum(inner.count(self.run) for inner in use.inner)
            landed = len(use.landings.get(self.run, ()))
            if len(use.in_result.get(self.run.first, ())) != passed_on + landed:
                return False  # a copy is left over, such as one in quotes
        return bool(self.landings) and all(
            landing.env.meaning(name) is self.use.env.meaning(name)
            for landing in self.landings
            for name in names_in(landing.terms)
        )

    @cached_property
    def place(self) -> float:
        """How tightly an expression must bind to stand for every copy."""
        texts = [(self.use, self.use.in_use), *((use, use.in_result) for use in self.passed_to)]
        return max(
            precedence_needed(terms, index, index + self.run.length, use.env)
            for use, positions in texts
            for terms, index in positions.get(self.run.first, ())
        )

    def expands_alike(self, new: Sequence[Node]) -> bool:
        """Whether every macro that gets the run would do just the same with these terms.

        A rule may single out a literal, or split at an operator. What is nested is not compared.
        """
        telling = Atom if len(new) == 1 else (Identifier, Keyword, Operator)
        key = self.run, tuple(term if isinstance(term, telling) else type(term) for term in new)
        for use in self.passed_to:
            if key not in use.alike:
                use.alike[key] = _expands_alike(use, self.run, new)
            if not use.alike[key]:
                return False
        return True


def _expands_alike(use: LazyUse, run: TermRun, new: Sequence[Node]) -> bool:
    terms, env = _with_run_replaced(Group(use.terms), run, new).items, use.env
    env.expander.start_form(0)
    try:
        phrase = extend_phrase(leading_phrase(terms, env), terms, 0, env)
        if not isinstance(phrase, MacroP) or phrase.end < len(terms):
            return False
        if phrase.macro is not use.phrase.macro:
            return False
        with env.expander.machine.state_kept():
            result, _ = apply_macro(phrase, terms, env)
    except MoeError:
        return False
    return _outline(result) == _outline([_with_run_replaced(g, run, new) for g in use.result])


def parse_late(groups: Sequence[Group], site: Site, env: Scope) -> Exp:
    """As if in its turn: without the definitions below it, which then claim only variables."""
    if env.body is not None:
        env.body.references.clear()  # those from before have been claimed
    with env.table.as_it_was(env.seen) as references:
        exp = parse_body(groups, site, env)
    for body in env.body.outwards() if env.body else ():
        exp = replaced(exp, claimed_by(body, env))
    for key in references:
        link_name(key, references[key], env)
    return exp


def _positions(groups: Sequence[Group]) -> Positions:
    positions: Positions = {}
    for group in nodes_in(groups):
        if isinstance(group, Group):
            for index, term in enumerate(group.items):
                positions.setdefault(id(term), []).append((group.items, index))
    return positions


def precedence_needed(terms: Sequence[Node], start: int, end: int, env: Scope) -> float:
    """How tightly an expression must bind to stand for `terms[start:end]` with no parentheses."""
    place: float = ANYWHERE
    if end < len(terms):
        place = CALLEE if isinstance(terms[end], Parens) else BEFORE_BLOCK
        if after := infix_meaning(terms[end], env):
            groups_right = isinstance(after, Macro) and after.groups_right
            place = after.precedence + LEAST_GAP if groups_right else after.precedence
    if start and isinstance(before := terms[start - 1], Operator):
        if (start == 1 or isinstance(terms[start - 2], Operator)) and env.meaning(before):
            return max(place, PREFIX)
        if operator := infix_meaning(before, env):
            return max(place, operator.precedence + 1)
    return place


def _with_run_replaced(node: Item, run: TermRun, new: Sequence[Node]) -> Item:
    if not isinstance(node, Compound):
        return node
    items: list[Node] = []
    index = 0
    while index < len(node.items):
        is_here = run.starts(node.items, index)
        items += new if is_here else [_with_run_replaced(node.items[index], run, new)]
        index += run.length if is_here else 1
    return type(node)(items, node.span, node.origin)


def _outline(groups: Sequence[Group]) -> list[object]:
    """Equal for two results that differ only in parentheses, and in which fresh names they got."""
    return [
        (node.tag, plain_name(node.value) if isinstance(node, Atom) else None)
        for node in nodes_in(groups)
        if not isinstance(node, (Parens, Group))
    ]
