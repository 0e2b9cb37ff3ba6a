"""A template as code, without its escapes."""

from __future__ import annotations

from moe.diagnostics.errors import assert_never
from moe.syntax.gensym import gensym
from moe.syntax.parts import Escape, Literal, Nested, Part, Repeat, compile_parts
from shrubbery import Group, Identifier, Node, Quotes


def sketch_of(template: Quotes) -> list[Group]:
    """What it might write: a fresh name for each escape, and one of each thing that repeats."""
    parts = compile_parts(template)
    return [group for part in parts if isinstance(group := _sketched(part), Group)]


def _sketched(part: Part) -> Node:
    match part:
        case Literal():
            return part.node
        case Escape():
            return Identifier(gensym("escape", 0))
        case Repeat():
            return _sketched(part.part)
        case Nested():
            return type(part.node)([_sketched(each) for each in part.parts], part.node.span)
        case _:
            assert_never(part)
