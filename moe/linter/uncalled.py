"""`uncalled`: a function is named with no `()`, where only a call would do anything."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from moe.core.exp import AppE, Exp, FunE, GlobalE, IdE, LetE, PlaceE
from moe.core.values import FUNCTIONS, VOID
from moe.core.variables import Global, Variable
from moe.core.walks import expressions_in
from moe.diagnostics.context import around
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, warning
from moe.linter.allowing import allowable
from moe.linter.findings import Finding, finding_of
from moe.linter.flow import is_recursive, tails, variable_of
from moe.parse.mistakes.escapes import escapes_around
from moe.syntax.gensym import Gensym
from moe.syntax.origins import writer_of
from shrubbery import Block, Group, Identifier, Span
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
    for exp in code:
        if isinstance(exp, LetE) and exp.variable is None:
            for tail in tails(exp.operands[0]):
                if _is_function(variable_of(tail), functions):
                    yield from _finding(tail, functions, source, "its value is thrown away")
        elif isinstance(exp, LetE) and _is_loop(functions.get(exp.variable)):
            if not any(exp.variable is variable_of(each) for each in _called_in(exp.body)):
                for tail in tails(exp.body):
                    if variable_of(tail) is exp.variable:
                        yield from _finding(tail, functions, source, "the loop never starts", True)
        elif isinstance(exp, FunE):
            for tail in _in_place_of_next_turn(exp, functions):
                yield from _finding(tail, functions, source, "the loop ends here", True)


def _is_function(variable: Variable | Global | None, functions: Functions) -> bool:
    is_builtin = isinstance(variable, Global) and isinstance(variable.builtin, FUNCTIONS)
    return is_builtin or variable in functions


def _called_in(whole: Exp) -> Iterator[Exp]:
    return (exp.operands[0] for exp in expressions_in(whole) if isinstance(exp, AppE))


def _is_loop(function: FunE | None) -> bool:
    """Whether it calls itself only for its effects, and so is of no use until it is called."""
    return function is not None and is_recursive(function) and VOID in tails(function.body)


def _in_place_of_next_turn(function: FunE, functions: Functions) -> list[Exp]:
    """Its own name, where it gives that. A chain of calls or a state machine would mean it."""
    ends = list(tails(function.body))
    own = [each for each in ends if functions.get(variable_of(each)) is function]
    others = [each for each in ends if each not in own]
    gives_functions = any(
        isinstance(each, FunE) or _is_function(variable_of(each), functions) for each in others
    )
    stops = VOID in others or (others and not function.params)
    return own if stops and not gives_functions else []


def _finding(
    exp: Exp, functions: Functions, source: Source, so: str, may_be_meant: bool = False
) -> Iterator[Finding]:
    assert isinstance(exp, (IdE, GlobalE, PlaceE))
    name = exp.identifier if isinstance(exp, IdE) else exp.site.key
    assert isinstance(name, Identifier)
    span = _escape_of(name) if isinstance(name.value, Gensym) else name.span
    # If it does not stand alone, it is an argument, which a macro has put there.
    if span and span.source is source and _is_alone_in_block(span):
        text = span.text
        function = functions.get(variable_of(exp))
        call = f"{text}()" if function and not function.params else f"{text}(...)"
        message = f"the function `{text}` is named but not called, so {so}"
        said = warning(Kind.UNCALLED, message, [Label(span)], f"to call it, write `{call}`")
        yield finding_of(allowable(said) if may_be_meant else said)


def _escape_of(fresh: Identifier) -> Span | None:
    """A fresh name is in no text, but its template has an escape for it."""
    writer = writer_of(fresh)
    if writer is None or writer.template is None:
        return None
    places = (each.site.span for each in escapes_around(writer.template))
    functions = (each for each in places if f"fun {each.text}(" in writer.template.text)
    return next(filter(_is_alone_in_block, functions), None)


def _is_alone_in_block(span: Span) -> bool:
    match around(span)[-2:]:
        case [Block(), Group() as group]:
            return group.span == span
    return False
