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


class Reduced(NamedTuple):
    """What an argument has become."""

    exp: Exp
    place: float


class Substitutions(NamedTuple):
    """The values for each binder around a use, and each of its arguments that has taken a step."""

    values: dict[int, Sequence[Exp]]
    arguments: dict[TermRun, Reduced]


class UseE(StandInE):
    """A folded use. Substitution waits in `known` until it is unfolded."""

    __slots__ = ("free", "known", "site", "use")

    def __init__(self, use: LazyUse, known: Substitutions, free: int) -> None:
        self.use = use
        self.known = known
        self.free = free
        self.site = use.site

    def subst(self, binder: int, news: Sequence[Exp]) -> Exp:
        """A use in the expansion of another is handed all that the outer one knows."""
        if not self.free & binder:
            return self
        values, arguments = self.known
        if news and isinstance(outer := news[0], UseE):
            own = {run: now for run, now in outer.known.arguments.items() if self.use.count(run)}
            known = Substitutions({**outer.known.values, **values}, {**own, **arguments})
        else:
            known = Substitutions({**values, binder: news}, arguments)
        return UseE(self.use, known, self.free ^ binder)

    def with_argument(self, run: TermRun, reduced: Reduced) -> UseE:
        values, arguments = self.known
        return UseE(self.use, Substitutions(values, {**arguments, run: reduced}), self.free)

    def unfolded(self) -> Exp:
        body = self.use.body()
        outside = body.free & (self.use.binder - 1)
        while binder := outside & -outside:
            outside ^= binder
            if binder in self.known.values:
                body = body.subst(binder, self.known.values[binder])
        return body.subst(self.use.binder, [self])


class ArgumentE(StandInE):
    """Where a run of a use's terms has landed in its expansion."""

    __slots__ = ("exp", "free", "run", "use_binder")

    def __init__(self, run: TermRun, exp: Exp, use_binder: int, free: int) -> None:
        self.run = run
        self.exp = exp
        self.use_binder = use_binder
        self.free = free

    def subst(self, binder: int, values: Sequence[Exp]) -> Exp:
        if not self.free & binder:
            return self
        if binder == self.use_binder and isinstance(use := values[0], UseE):
            if self.run in use.known.arguments:
                return ArgumentE(self.run, use.known.arguments[self.run].exp, binder, 0)
        exp = self.exp.subst(binder, values)
        return ArgumentE(self.run, exp, self.use_binder, self.free ^ binder)

    def unfolded(self) -> Exp:
        return self.exp

    def rewritten(self, change: Callable[[Exp], Exp]) -> Exp:
        exp = change(self.exp)
        return ArgumentE(self.run, exp, self.use_binder, self.free | exp.free)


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
            exp: Exp = UseE(use, Substitutions({}, {}), use.binder - (outer.binder if outer else 1))
            if outer is not None:
                outer.inner.append(use)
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
        return ArgumentE(run, exp, outer.binder, exp.free | outer.binder)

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
