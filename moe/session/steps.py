"""What a top-level statement comes to, once it is expanded and ready to run."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, final

from moe.core.exp import Exp
from moe.core.machine import Machine
from moe.core.values import Value
from moe.core.variables import Global
from moe.diagnostics.errors import MoeError
from moe.parse.meanings import Binding
from moe.parse.scope import Scope
from moe.syntax.origins import Site
from shrubbery import Group, Node

if TYPE_CHECKING:  # it is loaded only if a program has a check, to start sooner
    from moe.session.clauses import WrittenCheck

Evaluator = Callable[[Exp, Machine], Value]  # `interp`, or the compiler


@final
class Define:
    def __init__(
        self, variable: Global, exp: Exp, site: Site, group: Group, env: Scope, is_imported: bool
    ) -> None:
        self.variable = variable
        self.exp = exp
        self.site = site
        self.group = group  # with `env`, so that a view can parse it again in its own way
        self.env = env
        self.is_imported = is_imported


@final
class Evaluate:
    def __init__(self, exp: Exp, site: Site) -> None:
        self.exp = exp
        self.site = site


@final
class Check:
    """`subject` and `expected` are expressions, or else the errors that expanding them raised.

    If the check has `~uses`, its subject is the parse-time code that makes them.
    """

    def __init__(
        self, written: WrittenCheck, env: Scope, expected_env: Scope, subject: Exp | MoeError
    ) -> None:
        self.written = written
        self.site = written.site
        self.env = env
        self.expected_env = expected_env
        self.subject = subject
        self.uses_macro = False
        self.expected: Exp | MoeError | None = None
        self.failure: MoeError | None = None  # of `~expands_to` or `~hygienic`
        self.exposures: dict[Binding, list[Node]] = {}  # the terms that each binder would capture


Step = Define | Evaluate | Check
