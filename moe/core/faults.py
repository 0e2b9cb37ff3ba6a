"""The errors of evaluation. They are raised with no place; `interp` adds it with `locate`."""

from __future__ import annotations

from itertools import groupby, islice
from typing import NoReturn

from moe.core.exp import GlobalE, LogicE
from moe.core.machine import Machine
from moe.core.printing import brief
from moe.core.values import (
    BaseValue,
    BoolV,
    BuiltinV,
    ClosV,
    IntV,
    ListV,
    StringV,
    SyntaxV,
    Value,
    class_of,
)
from moe.diagnostics.advice import replacing
from moe.diagnostics.errors import MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, counted, naming, shortened
from moe.diagnostics.sources import is_library
from moe.syntax.blame import blame, own_text
from moe.syntax.origins import Site, site_over
from shrubbery import Identifier, Parens
from shrubbery.source import NOWHERE

CALLS_SHOWN = 3

ONLY_SYNTAX_MATCHES = (
    "`match` takes apart only syntax: for a list, use `is_empty`, `first` and `rest`; "
    "for other values, `if` and `==`"
)

_CONVERSIONS: dict[tuple[type, type], str] = {
    (SyntaxV, IntV): "syntax is code, not its value: `syntax_to_integer('7')` is `7`",
    (IntV, SyntaxV): "`integer_to_syntax(7)` is `'7'`",
    (SyntaxV, ListV): "syntax is code, not its value: `syntax_to_list('[a, b]')` is `['a', 'b']`",
    (SyntaxV, StringV): "single quotes make syntax; a string is written in double quotes",
    (StringV, SyntaxV): "double quotes make a string; syntax is written in single quotes",
    (IntV, StringV): "`to_string` makes a string of any value",
    (ClosV, IntV): "a function gives its value only when it is called, as in `f()`",
    (ClosV, BoolV): "a function gives its value only when it is called, as in `f()`",
    (ListV, BoolV): "a list is not true or false by itself; test it with `is_empty`",
    (IntV, BoolV): "a number is not true or false by itself; compare it, as in `n == 0`",
}


class WrongKindError(MoeError):
    kind = Kind.WRONG_KIND
    value: Value
    wanted: type[BaseValue]


def wrong_kind(value: Value, wanted: type[BaseValue], role: str) -> MoeError:
    """`role` says what the value was meant to be, such as "the test of `if`"."""
    help = _CONVERSIONS.get((class_of(value), wanted), "")
    error = WrongKindError(f"not {wanted.kind}: {role} is {described(value)}", help=help)
    error.value, error.wanted, error.subject = value, wanted, value.kind
    return error


def bad_value(message: str, help: str = "") -> MoeError:
    """The value is of the right kind, but will not do."""
    return MoeError(message, help=help, kind=Kind.BAD_VALUE)


def described(value: Value) -> str:
    return f"{value.kind}, `{brief(value)}`"


def check_boolean(value: Value, exp: LogicE) -> None:
    if not isinstance(value, BoolV):
        raise wrong_kind(value, BoolV, f"an operand of `{exp.operator.name}`")


def not_a_test(value: Value, site: Site) -> MoeError:
    """A template may have written the `if` around a test of the user's own."""
    error = wrong_kind(value, BoolV, "the test of `if`")
    terms = site.test.items if hasattr(site, "test") else (site.key,)
    while len(terms) == 1 and isinstance(terms[0], Parens) and terms[0].origin:
        terms = terms[0].items[0].items
    if site.key.origin and terms[0].origin is terms[-1].origin is None:
        error.labels = [Label(site_over(terms).span), *blame(site)]
    return error


def wrong_count(function: ClosV | BuiltinV, given: int) -> MoeError:
    if isinstance(function, BuiltinV):
        name, wanted = f"`{function.name}`", counted(function.least, "argument")
        if function.most is None:
            wanted = f"at least {wanted}"
        elif function.most != function.least:
            wanted = f"{function.least} or {function.most} arguments"
    else:
        fun = function.fun
        name = f"`{fun.itself.identifier.value if fun.itself else brief(function)}`"
        wanted = counted(len(fun.params), "argument")
    message = f"wrong number of arguments: {name} takes {wanted}, but got {given}"
    return MoeError(message, kind=Kind.WRONG_COUNT)


def undefined(exp: GlobalE, machine: Machine) -> NoReturn:
    definition = machine.definition_of(exp)
    if definition.explain is not None:
        raise definition.explain()
    not_yet_run(definition.identifier, exp.site)


def not_yet_run(name: Identifier, site: Site) -> NoReturn:
    raise MoeError(
        f"free variable `{name.value}`: its definition has not run yet",
        [*blame(site), Label(name.span, "it is defined here")],
        "code runs from top to bottom, so move the definition above the code that needs it",
        Kind.UNBOUND,
    )


def not_mutable(name: Identifier, site: Site) -> MoeError:
    message = f"cannot assign to `{name.value}`: it is not mutable"
    labels = [] if name.span is NOWHERE else [Label(name.span, "it is bound here")]
    text = f"only a variable made by `def mutable {name.value} = ...` can be assigned"
    help = replacing(name.span, f"mutable {name.value}", text)
    return MoeError(message, blame(site) + labels, help, Kind.NOT_MUTABLE)


def locate(error: MoeError, site: Site, calls: list[Site]) -> None:
    """Give the error its place, unless it has one, and then the innermost calls that led there."""
    labels = error.labels or blame(site)
    own_calls = (call for call in map(own_text, reversed(calls)) if not is_library(call.key.span))
    places = [call for call, _ in islice(groupby(own_calls), CALLS_SHOWN)]
    notes = list(dict.fromkeys(map(_call_note, places)))
    if notes and len(calls) > len(notes):
        notes.append(Label(None, f"... {counted(len(calls), 'call')} in all"))
    if places and is_library(labels[0].span):  # start from the user's own code
        labels, notes = [Label(places[0].span, "in this call"), *labels], notes[1:]
    error.labels = labels + notes


def _call_note(call: Site) -> Label:
    text = f"in the call `{shortened(call.span.text, 40)}` at {call.span}"
    return Label(None, naming(text, call.span))
