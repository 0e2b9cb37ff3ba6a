"""The part of `import uses` that cannot be written in Moe. Only that library sees these names."""

from __future__ import annotations

from moe.core import faults
from moe.core.machine import Machine, Picker
from moe.core.values import BaseValue, BuiltinV, IntV, StringV, SyntaxV, Value, syntax_of
from shrubbery import Block, Group, Identifier, Parens, Span
from shrubbery.source import Source
from shrubbery.spelling import is_name

# Parentheses that have this span hold an `arg`. A span goes wherever its term is spliced.
ARGUMENT = Span(Source("", "<arg>"), 0, 0)


def _picker(machine: Machine) -> Picker:
    if machine.picker is None:
        help = "call it from the body of a `~uses`, or from a `meta` function that the body calls"
        raise faults.bad_value("a pick can be made only while a `~uses` body runs", help)
    return machine.picker


def _pick(machine: Machine, low: IntV, high: IntV) -> Value:
    if low.value > high.value:
        raise faults.bad_value(f"there is nothing to pick from {low.value} to {high.value}")
    return IntV(_picker(machine).pick(low.value, high.value))


def _fresh_name(machine: Machine) -> Value:
    return syntax_of(Identifier(_picker(machine).fresh_name()))


def _join_names(machine: Machine, *parts: Value) -> Value:
    name = ""
    for part in parts:
        term = part.only_term() if isinstance(part, SyntaxV) else part
        if not isinstance(term, (Identifier, StringV)):
            raise faults.bad_value(
                f"`join_names` takes names and strings, not {faults.described(part)}"
            )
        name += term.value
    if not is_name(name):
        raise faults.bad_value(f"`join_names` cannot spell `{name}` as one identifier")
    return syntax_of(Identifier(name))


def _arg(machine: Machine, expression: SyntaxV) -> Value:
    groups = expression.groups
    if not groups:
        raise faults.bad_value("`arg` needs an expression, but got `''`")
    group = Group((Identifier("block"), Block(groups))) if groups[1:] else groups[0]
    return syntax_of(Parens((group,), ARGUMENT))


PRIMITIVES = (
    BuiltinV("pick", _pick, [IntV, IntV], 2, 2),
    BuiltinV("fresh_name", _fresh_name, [], 0, 0),
    BuiltinV("join_names", _join_names, [BaseValue], 1, None),
    BuiltinV("arg", _arg, [SyntaxV], 1, 1),
)
