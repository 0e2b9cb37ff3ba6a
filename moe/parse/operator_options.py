"""`~stronger_than` and the like, which say how an infix macro groups with other operators."""

from __future__ import annotations

from collections.abc import Sequence

from moe.core.exp import Primitive
from moe.core.precedences import LEAST_GAP, MACRO_OPERATOR
from moe.parse.meanings import AssignmentOperator, Macro, Meaning, infix
from moe.parse.mistakes.invalid import invalid
from moe.parse.scope import Scope
from shrubbery import Block, Group, Identifier, Keyword, Node, Operator

_DIRECTIONS = {"stronger_than": 1, "weaker_than": -1, "same_as": 0}
_USAGE = (
    "write `~stronger_than: *`, `~weaker_than: +`, `~same_as: ==` or `~associativity: ~right`, "
    "each on a line of its own"
)


class OperatorOptions:
    """Those of all the rules of one operator."""

    def __init__(self) -> None:
        self.precedence: float | None = None
        self.groups_right: bool | None = None

    def take_from(self, body: Sequence[Group], env: Scope) -> Sequence[Group]:
        """Gives the rest of the rule's body."""
        is_placed = False  # a rule's first option of precedence places it, and the others must hold
        while body and isinstance(option := body[0].items[0], Keyword):
            match option.value, _argument_of(body[0]):
                case "associativity", Keyword(value="left" | "right" as side):
                    _require(self.groups_right in (None, side == "right"), option)
                    self.groups_right = side == "right"
                case name, Operator() | Identifier() as other if name in _DIRECTIONS:
                    direction, its = _DIRECTIONS[name], _precedence_of(other, env)
                    if not is_placed:
                        own = _beside(its, direction, other)
                        _require(self.precedence in (None, own), option)
                        self.precedence, is_placed = own, True
                    _require((own > its) - (own < its) == direction, option)
                case "associativity", _:
                    raise invalid(option, "`~associativity:` takes `~left` or `~right`", _USAGE)
                case name, _ if name in _DIRECTIONS:
                    problem = f"`~{name}:` takes one operator, and then its line ends"
                    raise invalid(option, problem, _USAGE)
                case _:
                    raise invalid(option, "this is not an option of an operator", _USAGE)
            body = body[1:]
        return body

    def settled(self, old: Meaning | None) -> tuple[float, bool]:
        """What is not given stays as it was for the operator that this one replaces."""
        precedence = old.precedence if isinstance(old, (Primitive, Macro)) else 0
        was_right = isinstance(old, Macro) and old.groups_right
        groups_right = was_right if self.groups_right is None else self.groups_right
        return self.precedence or precedence or MACRO_OPERATOR, groups_right


def _argument_of(option: Group) -> Node | None:
    match option.items:
        case [_, Block(items=[Group(items=[argument])])]:
            return argument
    return None


def _require(agrees: bool, option: Node) -> None:
    if not agrees:
        help = "an operator has one precedence and one associativity, whichever rule matches"
        raise invalid(option, "this disagrees with an earlier option of the same operator", help)


def _precedence_of(name: Operator | Identifier, env: Scope) -> float:
    other = env.meaning(name, infix(name.value))
    other = other or (env.meaning(name) if isinstance(name, Operator) else None)
    if not isinstance(other, (Primitive, AssignmentOperator, Macro)):
        raise invalid(name, f"`{name.value}` is not an operator here", "define it further up")
    if env.expander.watcher is not None:
        env.expander.watcher.mentioned(name, infix(name.value), env)
    return other.precedence


def _beside(precedence: float, direction: int, name: Node) -> float:
    """Each step is a quarter of the one that led to `name`, so that it passes no other operator."""
    gap = 1 / (4 * float(precedence).as_integer_ratio()[1])
    if gap < LEAST_GAP:
        raise invalid(name, "too many precedences in a row are given relative to each other")
    return precedence + direction * gap
