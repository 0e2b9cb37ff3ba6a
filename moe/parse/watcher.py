"""A way to look on while the parser works. `~hygienic` and the views use it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

from moe.core.exp import Exp
from moe.parse.meanings import Key
from moe.parse.phrases import MacroP, Phrase, Terms
from moe.syntax.match import Match
from moe.syntax.origins import Expansion
from shrubbery import Atom, Group, Identifier

Env = TypeVar("Env")  # always `Scope`, which is built on this module


class Expanded:
    """A macro has been applied. `matches` are its rule, if it has rules, and each `match`."""

    def __init__(
        self, expansion: Expansion, terms: Terms, matches: list[Match], result: tuple[Group, ...]
    ) -> None:
        self.expansion = expansion
        self.terms = terms  # of the use
        self.matches = matches
        self.result = result


class Watcher(Generic[Env]):
    """These methods change nothing. A subclass overrides the ones that it needs."""

    is_lazy = False  # whether it leaves some phrases to be parsed after the code around them

    def phrase(self, phrase: Phrase, terms: Terms, env: Env, parse: Callable[[], Exp]) -> Exp:
        """Gives the expression for a phrase. `parse` gives the usual one."""
        return parse()

    def expanded(self, use: Expanded) -> None:
        """Its result is yet to be parsed."""

    def assigned(self, name: Identifier, env: Env) -> None:
        """The name is on the left of a `:=`, where it is not a phrase."""

    def mentioned(self, name: Atom[str], key: Key, env: Env) -> None:
        """The name is in an operator's options, where it is not a phrase."""

    def is_expression(self, use: MacroP, terms: Terms, env: Env, is_last: bool) -> bool:
        """Whether a macro use that is a whole group should go to `phrase`, unexpanded."""
        return False
