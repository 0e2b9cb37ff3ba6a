"""The macros of a text that lint tries, and the uses that the text has for them."""

from __future__ import annotations

from functools import partial
from typing import cast

from moe.diagnostics.errors import MoeError, outcome_of
from moe.names.analysis import Analysis
from moe.parse.meanings import Binding, Macro, keys_of
from moe.session.steps import Check
from moe.syntax.walks import nodes_in
from moe.uses.code import Program, size_of, spellings_in
from moe.uses.stated import Generator
from shrubbery import Group

MAX_SIZE = 150  # of a use; a larger one shows no more, and makes a poor example


def macros_in(analysis: Analysis, earlier_too: bool) -> dict[Macro, bool]:
    """Each with whether run-time code can use it."""
    bindings: dict[object, Binding] = {}  # a `let_macro` may have been parsed several times
    for binding in analysis.log.bindings:
        macro = binding.meaning
        if isinstance(macro, Macro) and not binding.is_imported and binding.mark is None:
            is_own = macro.name.span.source is analysis.source
            if macro.explain is None and (is_own or (earlier_too and _is_current(macro, analysis))):
                rules = [rule.pattern.text.span for rule in macro.rules]
                bindings.setdefault((macro.name.span, *rules), binding)
    return {cast(Macro, each.meaning): 0 in each.phases for each in bindings.values()}


def _is_current(macro: Macro, analysis: Analysis) -> bool:
    """A later entry of the session may have replaced it."""
    env, name = analysis.top_level, macro.name.value
    found = (env.lookup(key, None, phase) for key in keys_of(name) for phase in (0, 1))
    return any(each and each.meaning is macro for each in found)


def stated_uses(analysis: Analysis) -> list[Program]:
    """Those of its `~uses` checks. If one of those fails, `moe run` says so."""

    def uses_of(check: Check) -> list[Program]:
        return [use.program for use in Generator(check).uses()]

    found = [outcome_of(partial(uses_of, c)) for c in analysis.checks if c.written.states_uses]
    return [use for uses in found if not isinstance(uses, MoeError) for use in uses]


def given_uses(macro: Macro, analysis: Analysis, stated: list[Program]) -> list[Program]:
    name = macro.name.value
    written = [(Group(use.terms),) for use in analysis.log.uses if use.expansion.name == name]
    return [
        program
        for program in (*written, *stated)
        if size_of(program) <= MAX_SIZE and name in spellings_in(program)
        if all(node.origin is None for node in nodes_in(program))
    ]
