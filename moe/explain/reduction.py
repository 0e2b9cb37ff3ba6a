"""One step of evaluation, by lightweight resugaring.

The next reduction is found as `interp` would find it. If it lies inside an argument of a macro use,
the use stays folded around the reduced argument. Otherwise the use is unfolded, one level.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import partial

from moe.core import faults
from moe.core.exp import (
    AppE,
    AssignE,
    CellsE,
    Exp,
    FunE,
    GlobalE,
    IfE,
    LetE,
    ListE,
    LogicE,
    MatchE,
    OpE,
    PlaceE,
    QuoteE,
    Redex,
    TryE,
)
from moe.core.interp import branch, interp
from moe.core.machine import Machine
from moe.core.quoting import choose_clause
from moe.core.state import enter_cells, enter_let
from moe.core.unparse import CALLEE
from moe.core.values import VOID, BoolV, BuiltinV, ClosV, Value, class_of
from moe.core.variables import Variable
from moe.diagnostics.errors import MoeError, SeriousError
from moe.explain.folding import ArgumentE, UseE
from moe.explain.landings import TermRun
from moe.explain.surface import Writes, surface_terms
from moe.syntax.parts import Literal

# A step this many arguments deep leaves the outer terms of a reduced argument as they are, so the
# uses further out are not asked again if they can stay folded. That would take cubic time.
MAX_DEPTH_ASKED = 4

RedexContext = list[Callable[[Exp], Exp]]  # expressions with a hole, each inside the next


def filled(context: RedexContext, exp: Exp) -> Exp:
    for around in context:
        exp = around(exp)
    return exp


@dataclass
class Reduction:
    redex: Exp
    result: Exp
    printed: str = ""
    machine: Machine | None = None  # the fork on which it was tried
    has_effect: bool = False  # or reads what an effect may change
    changes: Writes = ()
    context: RedexContext = field(default_factory=list)
    # The arguments of uses that the redex is in, the innermost first, and where it is in each.
    arguments: list[tuple[TermRun, RedexContext]] = field(default_factory=list)


def is_final(exp: Exp, machine: Machine) -> bool:
    """Whether it is a value as it is written. Making a closure or a list would show no change."""
    if exp.is_value or isinstance(exp, FunE):
        return True
    if isinstance(exp, ArgumentE):
        return is_final(exp.exp, machine)
    if isinstance(exp, ListE):
        return False not in [is_final(item, machine) for item in exp.operands]
    if isinstance(exp, (GlobalE, PlaceE)) and not _is_mutable(exp, machine):
        value = (
            machine.value_of(exp)
            if isinstance(exp, GlobalE)
            else exp.location and machine.read(exp.location)
        )
        return isinstance(value, BuiltinV) or (isinstance(value, ClosV) and bool(value.fun.itself))
    return isinstance(exp, QuoteE) and all(type(part) is Literal for part in exp.template)


def _is_mutable(exp: GlobalE | PlaceE, machine: Machine) -> bool:
    return (machine.definition_of(exp) if isinstance(exp, GlobalE) else exp.variable).is_mutable


def next_step(exp: Exp, machine: Machine) -> Reduction:
    """The step is not yet taken: it is tried on a fork of the machine."""
    if isinstance(exp, UseE):
        return _step_of_use(exp, machine)
    if isinstance(exp, ArgumentE):
        step = next_step(exp.exp, machine)
        step.arguments.append((exp.run, step.context.copy()))
        return step
    if isinstance(exp, TryE):
        return _step_of_try(exp, machine)
    operands = _needed_operands(exp, machine)
    for index, operand in enumerate(operands):
        if not is_final(operand, machine):
            step = next_step(operand, machine)
            step.context.append(partial(_with_operand, exp, operands, index))
            return step
    return _try_on_fork(exp, machine)


def _needed_operands(exp: Exp, machine: Machine) -> Sequence[Exp]:
    if isinstance(exp, LogicE) and is_final(exp.operands[0], machine):
        left = interp(exp.operands[0], machine)
        if isinstance(left, BoolV) and left is not exp.operator.apply():
            return [left, exp.right]
    return exp.operands


def _with_operand(exp: Exp, operands: Sequence[Exp], index: int, new: Exp) -> Exp:
    """`operands` may include the right side of `&&` or `||`. `copy` is slow for a deep sum."""
    changed = [*operands[:index], new, *operands[index + 1 :]]
    if isinstance(exp, (OpE, LogicE)) and len(changed) == 2:
        return type(exp)(exp.operator, changed[0], changed[1], exp.site)
    whole = copy(exp)
    assert not whole.is_value
    whole.operands = changed
    return whole


def _step_of_try(exp: TryE, machine: Machine) -> Reduction:
    """If the next step of its body fails, all of it is one step, which leads to the handler."""
    if is_final(exp.body, machine):
        return Reduction(exp, exp.body)
    try:
        step = next_step(exp.body, machine)
    except SeriousError:
        raise
    except MoeError:
        step = _try_on_fork(TryE(exp.body, VOID, exp.site), machine)
        step.redex, step.result = exp, exp.handler
    else:
        step.context.append(lambda body: TryE(body, exp.handler, exp.site))
    return step


def _step_of_use(exp: UseE, machine: Machine) -> Reduction:
    body = ahead = exp.unfolded()
    while not is_final(ahead, machine):
        step = next_step(ahead, machine)
        for run, context in reversed(step.arguments):
            if exp.use.count(run):
                return _folded_around(exp, run, context, step) or Reduction(exp, body)
        if not isinstance(step.redex, CellsE):  # making empty cells is no reason to unfold
            break
        ahead = filled(step.context, step.result)
    return Reduction(exp, body)


def _folded_around(
    exp: UseE, run: TermRun, context: RedexContext, step: Reduction
) -> Reduction | None:
    """None if the use, with that argument reduced, would mean something else.

    The copies of an argument are all reduced at once, which is only right if nothing can tell.
    """
    argument = exp.use.argument(run)
    if not argument.is_plain or (len(argument.landings) > 1 and step.has_effect):
        return None
    if run in exp.reduced and len(step.arguments) > MAX_DEPTH_ASKED:
        place = exp.reduced[run].place
    else:
        for place in (argument.place, CALLEE):  # parentheses may keep a pattern from splitting it
            if argument.expands_alike(surface_terms(filled(context, step.result), place)):
                break
        else:
            return None
    step.context = [*context, partial(exp.with_reduced, run, place)]
    return step


def _try_on_fork(redex: Exp, machine: Machine) -> Reduction:
    printed: list[str] = []
    changes: list[tuple[PlaceE | GlobalE, Value]] = []
    fork = machine.fork(printed.append, lambda *change: changes.append(change))
    try:
        result = _reduce(redex, fork)
    except MoeError as error:
        assert isinstance(redex, Redex)
        faults.locate(error, redex.site, [])
        raise
    has_effect = bool(printed) or fork.store.gensyms != machine.store.gensyms
    has_effect |= _may_touch_state(redex, machine)
    shown = [(target, value) for target, value in changes if _is_mutable(target, machine)]
    return Reduction(redex, result, "".join(printed), fork, has_effect, shown)


def _may_touch_state(redex: Exp, machine: Machine) -> bool:
    match redex:
        case GlobalE() | PlaceE():
            return _is_mutable(redex, machine)
        case LetE(variable=Variable(is_mutable=True)) | AssignE() | TryE():
            return True
        case CellsE():
            return any(cell.is_mutable for cell in redex.cells)
        case AppE():  # a built-in such as `map` runs other code within its one step
            function, *arguments = [interp(operand, machine) for operand in redex.operands]
            calls_back = isinstance(function, BuiltinV) and ClosV in map(class_of, arguments)
            return calls_back and machine.store.has_state
    return False


def _reduce(redex: Exp, machine: Machine) -> Exp:
    """The forms that go on to another expression are taken apart. `interp` does all the others."""
    values = [interp(operand, machine) for operand in redex.operands]
    if isinstance(redex, IfE):
        return branch(redex, values[0])
    if isinstance(redex, LetE):
        return enter_let(redex, values[0], machine)
    if isinstance(redex, CellsE):
        return enter_cells(redex, machine)
    if isinstance(redex, MatchE):
        return choose_clause(redex, values[0], machine)
    if isinstance(redex, AppE) and isinstance(values[0], ClosV):
        fun = values[0].fun
        if len(values) - 1 == len(fun.params):
            return fun.body.subst(fun.binder, values)
    return interp(redex, machine)
