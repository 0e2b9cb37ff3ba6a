"""An expanded program, written out as Moe that has no macros and gives the same values."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from moe.core.exp import AppE, Exp, FunE, GlobalE
from moe.core.naming import Names
from moe.core.unparse import Unparser, unparse
from moe.core.values import StringV
from moe.core.variables import Global
from moe.diagnostics.errors import MoeError, assert_never
from moe.parse.prelude import builtin_bindings
from moe.session.driver import Driver
from moe.session.session import Session
from moe.session.steps import Check, Define, Evaluate, Step
from shrubbery import Block, Document, Group, Keyword, String, write
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack


def expanded_text(session: Session, source: Source) -> str:
    """The session stays as it is."""
    fork = session.fork()
    fork.files.clear()  # so that what the text imports is written out too
    return core_program(Driver(fork).expand(source))


@with_deep_stack
def core_program(steps: Sequence[Step]) -> str:
    needed = _without_unused_imports(steps)
    groups = unparse(lambda unparser: [_group(step, unparser) for step in needed])
    return "".join(write(Document((group,))) + "\n" for group in groups if group)


def _without_unused_imports(steps: Sequence[Step]) -> list[Step]:
    """An imported function is left out if nothing calls it. Other definitions may print."""
    optional = {
        step.variable: step
        for step in steps
        if isinstance(step, Define) and step.is_imported and isinstance(step.exp, FunE)
    }
    pending = [s for s in steps if not (isinstance(s, Define) and s.variable in optional)]
    while pending and optional:
        unparser = Unparser(Names())
        _group(pending.pop(), unparser)
        used = [each for row in unparser.names.needed_early.values() for each in row]
        pending += [optional.pop(each) for each in used if each in optional]
    return [step for step in steps if not (isinstance(step, Define) and step.variable in optional)]


def _group(step: Step, unparser: Unparser) -> Group | None:
    names = unparser.names
    match step:
        case Evaluate():
            return unparser.group(step.exp)
        case Define(exp=exp, variable=variable):
            return unparser.definition(exp, variable.is_mutable, partial(names.define, variable))
        case Check():
            return _check(step, unparser)
        case _:
            assert_never(step)


def _check(check: Check, unparser: Unparser) -> Group | None:
    """`~uses`, `~expands_to` and `~hygienic` are about macros, so they are left out."""
    written = check.written
    if written.states_uses or (check.expected, written.throws, written.prints) == (None,) * 3:
        return None
    keyword = unparser.keyword("check")
    groups = [Group(unparser.operand(_runnable(check.subject, check)))]
    if check.expected is not None:
        groups.append(Group((Keyword("is"), *unparser.operand(_runnable(check.expected, check)))))
    texts = {"throws": written.throws, "prints": written.prints, "name": written.name or None}
    for clause, text in texts.items():
        if text is not None:
            groups.append(Group((Keyword(clause), String(text))))
    return Group((keyword, Block(groups)))


def _runnable(exp: Exp | MoeError, check: Check) -> Exp:
    """Code whose expansion failed becomes code that raises the same error."""
    if not isinstance(exp, MoeError):
        return exp
    error = builtin_bindings()["error"].meaning
    assert isinstance(error, Global)
    return AppE([GlobalE(error, check.site), StringV(exp.message)], check.site)
