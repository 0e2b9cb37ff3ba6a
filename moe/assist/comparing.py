"""Whether two texts expand to one program, up to the names of its variables."""

from __future__ import annotations

from collections.abc import Iterator

from moe.core.exp import Exp
from moe.core.naming import Named, PositionalNames
from moe.core.unparse import Unparser
from moe.core.variables import Global
from moe.diagnostics.errors import MoeError, assert_never
from moe.names.analysis import Analysis
from moe.session.steps import Check, Define, Evaluate


def are_same_program(old: Analysis, new: Analysis) -> bool:
    return list(_core_of(old)) == list(_core_of(new))


class _AcrossSessions(PositionalNames):
    """Each session has its own top-level variables, so these go by their order too."""

    def name(self, variable: Named) -> str:
        if isinstance(variable, Global) and not (variable.builtin or variable.explain):
            return f"defined {self.numbers.setdefault(variable, len(self.numbers))}"
        return super().name(variable)


def _core_of(analysis: Analysis) -> Iterator[object]:
    unparser = Unparser(_AcrossSessions())

    def core(exp: Exp | MoeError | None) -> object:
        return exp.message if isinstance(exp, MoeError) else exp and unparser.group(exp)

    yield [fault.error.message for fault in analysis.driver.faults]
    for step in analysis.driver.steps:
        match step:
            case Evaluate():
                yield core(step.exp)
            case Define(variable=variable):
                yield unparser.names.name(variable), variable.is_mutable, core(step.exp)
            case Check():
                yield core(step.subject), core(step.expected), core(step.failure)
            case _:
                assert_never(step)
