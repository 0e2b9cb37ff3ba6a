"""Parses a program with its macro uses kept folded."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from moe.core.exp import Exp, StandInE
from moe.core.variables import Global, Variable
from moe.explain.landings import Landing, LazyUse, TermRun
from moe.names.binders import Binders
from moe.parse.macros import apply_macro
from moe.parse.parser import Statement
from moe.parse.phrases import MacroP, Phrase, Terms, VariableP
from moe.parse.precedence import leading_phrase
from moe.parse.scope import Scope
from shrubbery import Identifier

BinderValues = dict[int, Sequence[Exp]]  # for each binder around a use


class Reduced(NamedTuple):
    """What an argument has become."""

    exp: Exp
    place: float  # how tightly it must bind, to need no parentheses in the use


class UseE(StandInE):
    """A folded use. Substitution waits in it until it is unfolded."""

    __slots__ = ("free", "reduced", "site", "use", "values")

    def __init__(
        self, use: LazyUse, values: BinderValues, reduced: dict[TermRun, Reduced], free: int
    ) -> None:
        self.use = use
        self.values = values
        self.reduced = reduced  # each of its arguments that has taken a step
        self.free = free
        self.site = use.site

    def subst(self, binder: int, news: Sequence[Exp]) -> Exp:
        """A use in the expansion of another is handed all that the outer one knows."""
        if not self.free & binder:
            return self
        free = self.free ^ binder
        if news and isinstance(outer := news[0], UseE):
            own = {run: now for run, now in outer.reduced.items() if self.use.count(run)}
            return UseE(self.use, outer.values | self.values, own | self.reduced, free)
        return UseE(self.use, self.values | {binder: news}, self.reduced, free)

    def with_reduced(self, run: TermRun, place: float, exp: Exp) -> UseE:
        return UseE(self.use, self.values, self.reduced | {run: Reduced(exp, place)}, self.free)

    def unfolded(self) -> Exp:
        body = self.use.body()
        outside = body.free & (self.use.binder - 1)
        while binder := outside & -outside:  # the lowest bit that is left
            outside ^= binder
            if binder in self.values:
                body = body.subst(binder, self.values[binder])
        return body.subst(self.use.binder, [self])


class ArgumentE(StandInE):
    """Where a run of a use's terms has landed in its expansion."""

    __slots__ = ("exp", "free", "run", "use_binder")

    def __init__(self, run: TermRun, exp: Exp, use_binder: int = 0) -> None:
        self.run = run
        self.exp = exp
        self.use_binder = use_binder  # until the use has said what the run has become
        self.free = exp.free | use_binder

    def subst(self, binder: int, values: Sequence[Exp]) -> Exp:
        if not self.free & binder:
            return self
        use = values[0] if binder == self.use_binder else None
        if isinstance(use, UseE) and self.run in use.reduced:
            return ArgumentE(self.run, use.reduced[self.run].exp)
        return ArgumentE(self.run, self.exp.subst(binder, values), self.use_binder & ~binder)

    def unfolded(self) -> Exp:
        return self.exp

    def rewritten(self, change: Callable[[Exp], Exp]) -> Exp:
        return ArgumentE(self.run, change(self.exp), self.use_binder)


def can_fold(env: Scope) -> bool:
    """Parse-time code is run and not shown. Macros that have state must expand once, in order."""
    return not env.phase and not env.expander.machine.store.macros_have_state


class UseFolder(Binders):
    is_lazy = True

    def __init__(self) -> None:
        super().__init__()
        self.under_way: list[LazyUse] = []

    def phrase(self, phrase: Phrase, terms: Terms, env: Scope, parse: Callable[[], Exp]) -> Exp:
        if not can_fold(env):
            return parse()
        outer = self.under_way[-1] if self.under_way else None
        if isinstance(phrase, MacroP):
            use = LazyUse(phrase, terms, env, self.under_way)
            exp: Exp = UseE(use, {}, {}, use.binder - (outer.binder if outer else 1))
        else:
            exp = super().phrase(phrase, terms, env, parse)
        if outer is None or exp.is_value:
            return exp
        own_terms = terms[phrase.start : phrase.end]
        run = TermRun.of(own_terms)
        if not outer.count(run):
            name = terms[phrase.key]
            if isinstance(name, Identifier) and isinstance(phrase, VariableP) and phrase.variable:
                outer.written_by_macro.append((name, phrase.variable))
            return exp
        outer.landings[run].append(Landing(own_terms, env))
        return ArgumentE(run, exp, outer.binder)

    def is_expression(self, use: MacroP, terms: Terms, env: Scope, is_last: bool) -> bool:
        """A use that defines something cannot wait, since the code around it needs the name."""
        if not can_fold(env):
            return False
        if is_last and env.parent is not None and not (env.body and env.body.definitions):
            return True
        position = env.expander.position()
        try:
            with env.expander.machine.state_kept():
                return _gives_expression(use, terms, env)
        finally:
            env.expander.return_to(position)

    def assigned(self, name: Identifier, env: Scope) -> None:
        super().assigned(name, env)
        if self.under_way and isinstance(variable := env.meaning(name), (Variable, Global)):
            self.under_way[-1].written_by_macro.append((name, variable))


def _gives_expression(use: MacroP, terms: Terms, env: Scope) -> bool:
    while True:
        groups, expansion = apply_macro(use, terms, env)
        env.expander.move_into(expansion)
        if len(groups) != 1:
            return False
        terms = groups[0].items
        leading = leading_phrase(terms, env)
        if not isinstance(leading, MacroP) or leading.end < len(terms):
            return Statement(groups[0], leading, env).shape is None
        use = leading
