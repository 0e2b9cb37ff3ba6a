"""A whole program as a Python script, for `moe expand --python`.

Patterns, templates and places are not code. So the script carries the expanded program too, and
takes them from that when it starts.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from moe.compile.compiler import Compiler
from moe.compile.natives import Code
from moe.compile.translate import translate_form, translate_function
from moe.core.exp import Exp, FunE
from moe.diagnostics.errors import MoeError, assert_never
from moe.session.driver import Driver
from moe.session.session import Session
from moe.session.steps import Check, Define, Evaluate, Step
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

HEAD = """\
# Each `def` is a function or a top-level form of PROGRAM, below, which has no macros left.
# `depth` counts the calls that are waiting, and `call` is where the innermost was made.
# A name like at_1_5 stands for line 1, column 5 of PROGRAM, for the sake of error messages.
from moe.cli.script import run_script
"""


def script_for(program: str, session: Session, **limits: int | None) -> str:
    """`program` has no macros, and the session is new."""
    definitions = Script(session, Driver(session).expand(source_of(program)), {}).definitions
    lines = "".join(f"    {line!r}\n" for line in program.splitlines(keepends=True) or [""])
    keywords = "".join(f", {name}={limit}" for name, limit in limits.items() if limit)
    ending = f"PROGRAM = (\n{lines})\n\nrun_script(PROGRAM, globals(){keywords})\n"
    return "\n\n".join([HEAD, *definitions, ending])


def source_of(program: str) -> Source:
    return Source(program, "PROGRAM")


class Script(Compiler):
    """Translates a whole program at once. It runs the definitions that it finds in `values`."""

    @with_deep_stack
    def __init__(self, session: Session, steps: Sequence[Step], values: dict[str, Any]) -> None:
        self.names: dict[Exp, str] = {}
        self.definitions: list[str] = []
        for step in steps:  # none has run yet, but each function may call any other directly
            if type(step) is Define and type(step.exp) is FunE and not step.variable.is_mutable:
                session.functions[step.variable] = step
        written = values.copy()
        values.clear()  # so that each name comes out as it did when the script was written
        super().__init__(session, values)
        for step in steps:
            self._translate(step)
        values.update(written)

    def _translate(self, step: Step) -> None:
        line = step.site.span.line
        match step:
            case Define() if self.namespace.function_of(step.variable):
                self.definitions.append(translate_function(step.variable, self.namespace))
            case Define():
                self._translate_form(step.exp, f"define_{step.variable.identifier.value}")
            case Evaluate():
                self._translate_form(step.exp, f"line_{line}")
            case Check() if step.written.states_uses:
                pass  # its uses are made only as it runs
            case Check():
                for form, title in (step.subject, "check"), (step.expected, "expected"):
                    if form is not None and not isinstance(form, MoeError):
                        self._translate_form(form, f"{title}_{line}")
            case _:
                assert_never(step)

    def _translate_form(self, form: Exp, title: str) -> None:
        self.names[form] = self.namespace.constant(title, None)
        self.definitions.append(translate_form(form, self.names[form], self.namespace))

    def code_for(self, form: Exp) -> Code | None:
        return self.namespace.values[self.names[form]] if form in self.names else None
