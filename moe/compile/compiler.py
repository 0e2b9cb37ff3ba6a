"""The other evaluator: it translates each top-level form to Python, and has Python run that.

A top-level function is translated when it is first needed. By then its neighbours are defined, so
it can call them directly.
"""

from __future__ import annotations

import sys
from typing import Any

from moe.compile.failures import FailureError
from moe.compile.namespace import Namespace
from moe.compile.natives import Code, boxed
from moe.compile.runtime import DEEPEST, FRAMES_PER_CALL, Runtime
from moe.compile.translate import translate_form, translate_function
from moe.core.exp import AppE, Exp, FunE, GlobalE
from moe.core.interp import interp
from moe.core.machine import Machine
from moe.core.values import Value
from moe.core.variables import Global
from moe.core.walks import expressions_in
from moe.session.session import Session
from shrubbery.stack import MAX_FRAMES


class Compiler:
    """Serves one session. Its forks, and so all the views, go on using `interp`."""

    def __init__(self, session: Session, values: dict[str, Any] | None = None) -> None:
        """`values` are to be the globals of the code that it writes."""
        self.session = session
        self.redefinitions = len(session.redefined)
        has_limit = session.options.max_steps is not None
        values = {} if values is None else values
        namespace = Namespace(session.machine, has_limit, self.function_of, values)
        self.runtime = Runtime(namespace, self.compile_function)

    @property
    def namespace(self) -> Namespace:
        return self.runtime.namespace

    def evaluate(self, form: Exp, machine: Machine) -> Value:
        """As `interp` does. Call it on a deep stack, which puts Python's limit back afterwards."""
        self._drop_stale_code()
        code = self.code_for(form)
        if code is None:
            return interp(form, machine)
        sys.setrecursionlimit(max(sys.getrecursionlimit(), MAX_FRAMES + FRAMES_PER_CALL * DEEPEST))
        try:
            return boxed(code())
        except FailureError as failure:
            error = failure.located()
        finally:
            self.namespace.write_back()
        raise error

    def function_of(self, variable: Global) -> FunE | None:
        step = self.session.functions.get(variable)
        return step.exp if step and type(step.exp) is FunE else None

    def code_for(self, form: Exp) -> Code | None:
        """None for `fun f`, which is compiled at its first use, and for a trivial form."""
        kinds = set(map(type, expressions_in(form)))
        if (type(form) is FunE and form.itself) or kinds.isdisjoint((AppE, FunE, GlobalE)):
            return None
        return self._defined_by(translate_form(form, "form", self.namespace))

    def compile_function(self, variable: Global) -> Code:
        return self._defined_by(translate_function(variable, self.namespace))

    def _defined_by(self, definition: str) -> Code:
        defined: dict[str, Code] = {}
        exec(compile(definition, "<moe>", "exec"), self.namespace.values, defined)
        return defined.popitem()[1]

    def _drop_stale_code(self) -> None:
        """Start afresh if a later text has changed what a name in the code means, or holds."""
        namespace, owner = self.namespace, self.session.machine.store.owner
        is_new_text = namespace.values["owner"] is not owner  # each starts with a fork
        namespace.values["owner"] = owner
        redefined = self.session.redefined[self.redefinitions :]
        self.redefinitions += len(redefined)
        if any(map(namespace.relies_on, redefined)) or (is_new_text and namespace.is_relinked()):
            self.runtime.switch_to(namespace.emptied())
