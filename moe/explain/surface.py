"""A state of evaluation, written in the program's own words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy

from moe.core.exp import Exp, FunE, GlobalE, IdE, LetE, PlaceE, StandInE
from moe.core.naming import Named, Names
from moe.core.printing import brief
from moe.core.unparse import ANYWHERE, CALLEE, FormE, TermList, Unparser, parenthesised, past_cells
from moe.core.values import BuiltinV, Value
from moe.core.variables import Global, Location, Variable
from moe.explain.folding import UseE
from moe.explain.landings import LandedRun, TermRun, precedence_needed
from moe.explain.text import name_for
from moe.parse.meanings import Form, Macro
from moe.parse.precedence import right_binding
from moe.syntax.gensym import plain_name
from moe.syntax.origins import Site, writer_of
from moe.syntax.walks import with_words_spaced
from shrubbery import Alts, Block, Compound, Group, Identifier, Node, Operator, Parens, Quotes
from shrubbery.stack import with_deep_stack
from shrubbery.writer import write_line

MAX_UNFOLDINGS = 30  # just to write one state; a macro that recurs may never come to an end

_INSIDES = ("if", "let", "block", "match")

Writes = Sequence[tuple[PlaceE | GlobalE, Value]]


class MarkedE(StandInE):
    """The part of a state that is highlighted."""

    __slots__ = ("exp",)
    free = 0

    def __init__(self, exp: Exp) -> None:
        self.exp = exp


class Surface:
    """`changes` are the variables that have just been assigned. They go in a comment."""

    def __init__(self, exp: Exp, changes: Writes = (), one_line: bool = False) -> None:
        names = _Names()
        self._write(exp, changes, _Resugarer(names, one_line=one_line))
        if names.settle():
            self._write(exp, changes, _Resugarer(names, one_line=one_line))

    def _write(self, exp: Exp, changes: Writes, resugarer: _Resugarer) -> None:
        self.group = resugarer.group(exp)
        self.marked, self.shows_insides = resugarer.marked, resugarer.shows_insides
        self.copies_source = resugarer.copies_source
        values = {resugarer.name_of(target).value: brief(value) for target, value in changes}
        remark = ", ".join(f"{name} = {value}" for name, value in values.items())
        self.remark = remark and f"  // {remark}"

    @with_deep_stack
    def line(self) -> str:
        group = with_words_spaced(self.group) if self.copies_source else self.group
        return write_line(group) + self.remark


def surface_terms(exp: Exp, place: float) -> TermList:
    return _Resugarer(_Names()).terms(exp, place)


class _Names(Names):
    def __init__(self) -> None:
        super().__init__()
        self.free: list[str] = []  # each name so far whose binder is not in the state
        self.known: dict[object, Named] = {}
        self.first_spelled: dict[str, Named] = {}
        self.defined_here: set[Variable] = set()  # whose definitions are still in the state

    def refer_to_free(self, variable: Named) -> str:
        """Of two that are spelled alike only one keeps its name, even if neither is hidden."""
        identity = variable if isinstance(variable, Location) else id(variable.identifier)
        variable = self.known.setdefault(identity, variable)
        first = self.first_spelled.setdefault(plain_name(variable.identifier.value), variable)
        is_unbound = any(isinstance(v, Global) and v.explain for v in (first, variable))
        if first is not variable and first not in self.clashing and not is_unbound:
            self.clashing[min(variable, first, key=_claim_to_its_name)] = None
        self.free.append(super().refer(variable))
        return self.free[-1]

    def refer(self, variable: Named) -> str:
        is_free = isinstance(variable, Global)
        return self.refer_to_free(variable) if is_free else super().refer(variable)

    def bind(self, variables: Iterable[Named]) -> list[str]:
        variables = list(variables)
        spellings = super().bind(variables)
        return [name_for(v.identifier, name) for v, name in zip(variables, spellings, strict=True)]


def _claim_to_its_name(variable: Named) -> tuple[bool, int]:
    """The user's own beats a macro's. Then come globals, last first, and locals, outer first."""
    start = variable.identifier.span.start
    return writer_of(variable.identifier) is None, start if isinstance(variable, Global) else -start


class _Resugarer(Unparser):
    names: _Names
    marked: Sequence[Node] = ()
    shows_insides = False  # an `if`, `let`, `block` or `match` that a macro wrote
    copies_source = False  # a use or quotes, whose terms are those of the program's text
    unfoldings = 0

    def form(self, exp: FormE) -> TermList:
        self.shows_insides |= not isinstance(exp, FunE) and writer_of(exp.site.key) is not None
        return super().form(exp)

    def body(self, exp: Exp, place: float = ANYWHERE) -> tuple[Group, ...]:
        link = exp
        while isinstance(link := past_cells(link), LetE) and link.in_body:
            self.names.defined_here.update(filter(None, [link.variable]))
            self.shows_insides |= link.variable is not None and bool(writer_of(link.site.key))
            link = link.body
        return super().body(exp, place)

    def name_of(self, exp: IdE | GlobalE | PlaceE | BuiltinV) -> Identifier:
        if isinstance(exp, BuiltinV):
            return super().name_of(exp)
        location = exp.location if isinstance(exp, PlaceE) else None
        if location and (variable := location.variable) not in self.names.defined_here:
            name = self.names.refer_to_free(location if variable.is_mutable else variable)
        else:
            name = super().name_of(exp).value
        return Identifier(name_for(exp.identifier if isinstance(exp, IdE) else exp.site.key, name))

    def function_name(self, itself: Variable) -> str:
        return self.names.refer_to_free(itself)

    def quotes(self, groups: Sequence[Node]) -> Quotes:
        self.copies_source = True
        return super().quotes(groups)

    def right_operand(self, exp: Exp, place: float) -> TermList:
        """After an operator, even a macro that takes the rest of its group stops at the next."""
        inner = exp.exp if isinstance(exp, MarkedE) else exp
        if isinstance(inner, UseE) and not inner.use.phrase.macro.rules:
            if not any(isinstance(term, (Operator, Block, Alts)) for term in inner.use.terms):
                place = ANYWHERE
        return self.terms(exp, place)

    def stand_in(self, exp: StandInE, place: float) -> TermList:
        if isinstance(exp, MarkedE):
            # Copies, so that they can be told from the same terms in another place.
            self.marked = terms = [copy(term) for term in self.terms(exp.exp, place)]
            return terms[:]
        if not isinstance(exp, UseE):
            return super().stand_in(exp, place)
        self.copies_source = True
        reduced = sorted(exp.reduced, key=lambda run: -run.length)
        try:
            self.refer_unwritten(exp)
            terms = self.written(exp.use.terms, exp, reduced)
        except _CannotStayFoldedError:
            self.unfoldings += 1
            if self.unfoldings > MAX_UNFOLDINGS:
                self.shows_insides = True
                return [Operator("...")]
            return super().stand_in(exp, place)
        return terms if _binds(exp) >= place else [parenthesised(terms)]

    def refer_unwritten(self, exp: UseE) -> None:
        """An unhygienic macro can only find a variable that is still there, under its own name."""
        for variable in exp.use.unwritten_variables:
            is_gone = isinstance(variable, Variable) and variable.binder in exp.values
            if is_gone or self.names.refer(variable) != plain_name(variable.identifier.value):
                raise _CannotStayFoldedError

    def in_place_of(self, argument: LandedRun, new: Exp, place: float) -> TermList:
        """The use must not capture a name in what now stands for the argument."""
        count_before = len(self.names.free)
        terms = self.terms(new, place)
        free = self.names.free[count_before:]
        if free and not argument.spellings_bound_around.isdisjoint(free):
            raise _CannotStayFoldedError
        return terms

    def written(self, terms: Sequence[Node], exp: UseE, reduced: list[TermRun]) -> TermList:
        """The use's own text, but for the arguments and the variables that have changed."""
        shown: TermList = []
        index = 0
        while index < len(terms):
            term = terms[index]
            run = next((run for run in reduced if run.starts(terms, index)), None)
            end = index + (run.length if run else 1)
            if run is not None:
                now = exp.reduced[run]
                place = max(now.place, precedence_needed(terms, index, end, exp.use.env))
                shown += self.in_place_of(exp.use.argument(run), now.exp, place)
            elif isinstance(term, Identifier):
                shown += self.name(term, exp)
            elif isinstance(term, Compound):
                shown.append(_rebuilt(term, self.written(term.items, exp, reduced)))
            else:
                shown.append(term)
            index = end
        return shown

    def name(self, term: Identifier, exp: UseE) -> TermList:
        """Only the expansion can tell a variable from a binder that is spelled the same."""
        meaning, spelling = exp.use.env.meaning(term), term.value
        if isinstance(meaning, Form) and meaning.name in _INSIDES and writer_of(term):
            self.shows_insides = True
        if isinstance(meaning, (Form, Macro)):
            self.names.free.append(self.names.refer_to_form(term.value))
        elif isinstance(meaning, (Variable, Global)):
            if isinstance(meaning, Variable) and (meaning.is_mutable or meaning.stands_for):
                if values := exp.values.get(meaning.binder):
                    place = PlaceE(meaning, Site(term, term, term))
                    return [self.name_of(place.subst(meaning.binder, values))]
            argument = exp.use.argument(TermRun.of([term]))
            if argument.landings and argument.landings[0].env.meaning(term) is meaning:
                if isinstance(meaning, Variable) and meaning.binder in exp.values:
                    return self.value(exp.values[meaning.binder][meaning.position], argument)
                spelling = self.names.refer(meaning)
                if spelling in argument.spellings_bound_around:
                    raise _CannotStayFoldedError
        return [Identifier(name_for(term, spelling), term.span)]

    def value(self, value: Exp, variable: LandedRun) -> TermList:
        """What was substituted for it. A macro may need parentheses to overlook the change."""
        if variable.is_plain:
            terms = self.in_place_of(variable, value, variable.place)
            for spelling in (terms, [parenthesised(terms)]):
                if variable.expands_alike(spelling):
                    return list(spelling)
        raise _CannotStayFoldedError


class _CannotStayFoldedError(Exception):
    """Written with what has changed since it was parsed, the use would mean something else."""


def _rebuilt(term: Compound[Node], items: list[Node]) -> Node:
    """An operator's operand comes in parentheses, which one term does not need."""
    is_operand = isinstance(term, Parens) and len(items) == 1 and term.span == term.items[0].span
    if is_operand and isinstance(items[0], Group) and len(items[0].items) == 1:
        return items[0].items[0]
    return type(term)(items)


def _binds(exp: UseE) -> float:
    """How tightly a use binds. One that may take more terms needs parentheses before any."""
    phrase = exp.use.phrase
    macro = phrase.macro
    if phrase.match is None or isinstance(exp.use.terms[-1], (Block, Alts)):
        return ANYWHERE
    rule, _ = phrase.match
    if rule.takes_operand:
        return right_binding(macro)
    if rule.pattern.most_items is None:
        return ANYWHERE
    return macro.precedence if phrase.key > phrase.start else CALLEE
