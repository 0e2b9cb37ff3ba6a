"""`uncalled`: a function is named with no `()`, where only a call would do anything."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from moe.core.exp import AppE, Exp, FunE, GlobalE, IdE, LetE, PlaceE
from moe.core.values import FUNCTIONS, VOID
from moe.core.variables import Global, Variable
from moe.core.walks import expressions_in
from moe.diagnostics.context import around, neighbours
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, note, warning
from moe.linter.allowing import allowable
from moe.linter.findings import Finding, finding_of
from moe.linter.flow import is_recursive, tails, variable_of
from moe.parse.mistakes.escapes import escapes_around
from moe.syntax.gensym import Gensym
from moe.syntax.origins import writer_of
from shrubbery import Block, Group, Identifier, Node, Span
from shrubbery.source import Source

Functions = Mapping[Variable | Global | None, FunE]


def uncalled(whole: Exp, source: Source, outer: Functions) -> Iterator[Finding]:
    """`outer` are the functions of the top level. Only names in the `source` are reported."""
    code, functions = list(expressions_in(whole)), dict(outer)
    for exp in code:
        if isinstance(exp, FunE) and exp.itself:
            functions[exp.itself] = exp
        elif isinstance(exp, LetE) and exp.variable and isinstance(exp.operands[0], FunE):
            functions[exp.variable] = exp.operands[0]
    callees = {tail for exp in code if isinstance(exp, AppE) for tail in tails(exp.operands[0])}
    for exp in code:
        if isinstance(exp, LetE) and exp.variable is None:
            for tail in tails(exp.operands[0]):
                if _is_function(variable_of(tail), functions) and not _is_argument(tail, exp):
                    yield from _finding(tail, functions, source, "its value is thrown away")
        elif isinstance(exp, LetE) and _is_loop(functions.get(exp.variable)):
            mentions = [e for e in expressions_in(exp.body) if variable_of(e) is exp.variable]
            if set(mentions) <= set(tails(exp.body)) - callees:
                for tail in mentions:
                    yield from _finding(tail, functions, source, "the loop never starts", True)
        elif isinstance(exp, FunE):
            for tail in _in_place_of_next_turn(exp, functions):
                yield from _finding(tail, functions, source, "the loop ends here", True)


def _name_of(exp: Exp) -> Node:
    assert isinstance(exp, (IdE, GlobalE, PlaceE))
    return exp.identifier if isinstance(exp, IdE) else exp.site.key


def _is_argument(exp: Exp, statement: LetE) -> bool:
    """The user gave it to a macro, which may have its reasons not to need the value."""
    name = _name_of(exp)
    if writer_of(name) or not statement.site.inside:
        return False
    *_, body, group = None, *around(name.span)
    return not isinstance(body, Block) or group is body.items[-1]


def _is_function(variable: Variable | Global | None, functions: Functions) -> bool:
    is_builtin = isinstance(variable, Global) and isinstance(variable.builtin, FUNCTIONS)
    return is_builtin or variable in functions


def _is_loop(function: FunE | None) -> bool:
    """Whether a template wrote it to call itself, with nothing to take and nothing to give."""
    if function is None or function.params or not writer_of(function.site.key):
        return False
    return is_recursive(function) and VOID in tails(function.body)


def _in_place_of_next_turn(function: FunE, functions: Functions) -> list[Exp]:
    """Its own name, where it gives that. A chain of calls or a state machine would mean it."""
    ends = list(tails(function.body))
    own = [each for each in ends if functions.get(variable_of(each)) is function]
    others = [each for each in ends if each not in own]
    gives_functions = any(
        isinstance(each, FunE) or _is_function(variable_of(each), functions) for each in others
    )
    stops = VOID in others or (others and not function.params and writer_of(function.site.key))
    return own if stops and not gives_functions else []


def _finding(
    exp: Exp, functions: Functions, source: Source, so: str, may_be_meant: bool = False
) -> Iterator[Finding]:
    name = _name_of(exp)
    assert isinstance(name, Identifier)
    span = _escape_of(name) if isinstance(name.value, Gensym) else name.span
    # If it does not stand alone, it is an argument, which a macro has put there.
    if span and span.source is source and _is_alone_in_block(span):
        text = span.text
        function = functions.get(variable_of(exp))
        call = f"{text}()" if function and not function.params else f"{text}(...)"
        message = f"the function `{text}` is named but not called, so {so}"
        # The user's own function may be a state or a task, which gives itself for later.
        say = note if may_be_meant and not writer_of(name) else warning
        said = say(Kind.UNCALLED, message, [Label(span)], f"to call it, write `{call}`")
        yield finding_of(allowable(said) if may_be_meant else said)


def _escape_of(fresh: Identifier) -> Span | None:
    """A fresh name is in no text, but its template has an escape for it."""
    writer = writer_of(fresh)
    if writer is None or writer.template is None:
        return None
    places = [each.site.span for each in escapes_around(writer.template)]
    named = {each.text for each in places if neighbours(each)[0] == [Identifier("fun")]}
    functions = (each for each in places if each.text in named)
    return next(filter(_is_alone_in_block, functions), None)


def _is_alone_in_block(span: Span) -> bool:
    match around(span)[-2:]:
        case [Block(), Group() as group]:
            return group.span == span
    return False
