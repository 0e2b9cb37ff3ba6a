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
from moe.compile.translate import translate_form
from moe.core.exp import AppE, Exp, FunE, GlobalE
from moe.core.interp import interp
from moe.core.machine import Machine
from moe.core.values import Value
from moe.core.walks import expressions_in
from moe.session.session import Session
from shrubbery.stack import MAX_FRAMES


class Compiler(Runtime):
    """Serves one session. Its forks, and so all the views, go on using `interp`."""

    def __init__(self, session: Session, values: dict[str, Any] | None = None) -> None:
        """`values` are to be the globals of the code that it writes."""
        super().__init__(Namespace(session, {} if values is None else values))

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

    def code_for(self, form: Exp) -> Code | None:
        """None for `fun f`, which is compiled at its first use, and for a trivial form."""
        kinds = set(map(type, expressions_in(form)))
        if (type(form) is FunE and form.itself) or kinds.isdisjoint((AppE, FunE, GlobalE)):
            return None
        return self.namespace.defined_by(translate_form(form, "form", self.namespace))

    def _drop_stale_code(self) -> None:
        values, owner = self.namespace.values, self.machine.store.owner
        is_new_text = values["owner"] is not owner  # each starts with a fork
        values["owner"] = owner
        if self.namespace.is_stale(is_new_text):
            values["deepest"] = 0  # so its functions hand every call over to `interp`
            self.work_in(Namespace(self.namespace.session, {}))
