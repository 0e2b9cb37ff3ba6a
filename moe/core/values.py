"""The slides' `Value`. A value is an expression too, so a literal is parsed straight to one."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar, Literal, TypeVar, final

from moe.diagnostics.errors import LimitError
from moe.syntax.match import Bound
from moe.syntax.templates import Filling
from shrubbery import Group, Node
from shrubbery.tree import new_compound

if TYPE_CHECKING:  # a function holds code, and code holds values
    from moe.core.exp import FunE

Same = TypeVar("Same")

MAX_LIST_LENGTH = 2_000_000
MAX_LIST_DEPTH = 500_000
MAX_STRING_LENGTH = 16_000_000


class BaseValue(Filling):
    """As an expression, a value has no variable to substitute and nothing left to do."""

    __slots__ = ()

    is_value: ClassVar[Literal[True]] = True
    free = 0
    operands = ()
    kind: ClassVar[str]  # as messages name it, with its article

    def subst(self: Same, binder: int, values: object) -> Same:
        return self


@final
class IntV(BaseValue):
    __slots__ = ("value",)
    kind = "a number"

    def __init__(self, value: int) -> None:
        self.value = value


@final
class BoolV(BaseValue):
    """There are just two: `TRUE` and `FALSE`."""

    __slots__ = ("value",)
    kind = "a boolean"

    def __init__(self, value: bool) -> None:
        self.value = value


@final
class StringV(BaseValue):
    __slots__ = ("value",)
    kind = "a string"

    def __init__(self, value: str) -> None:
        self.value = value


@final
class SymbolV(BaseValue):
    __slots__ = ("value",)
    kind = "a symbol"

    def __init__(self, value: str) -> None:
        self.value = value


@final
class VoidV(BaseValue):
    """What `println` gives."""

    __slots__ = ()
    kind = "a void"


@final
class SyntaxV(BaseValue):
    """Any number of groups. One term is a group of one term."""

    __slots__ = ("groups",)
    kind = "a syntax object"
    groups: tuple[Group, ...]

    def __init__(self, groups: tuple[Group, ...]) -> None:
        self.groups = groups

    def only_term(self) -> Node | None:
        is_one_term = len(self.groups) == 1 and len(self.groups[0].items) == 1
        return self.groups[0].items[0] if is_one_term else None


@final
class ListV(BaseValue):
    """A linked list, so that `cons` and `rest` copy nothing. It ends in `EMPTY`."""

    __slots__ = ("cells", "depth", "first", "length", "rest")
    kind = "a list"

    def __init__(self, first: Value, rest: ListV) -> None:
        self.first = first
        self.rest = rest
        self.length: int = rest.length + 1
        self.depth: int = rest.depth
        self.cells: int = rest.cells + 1  # as printed, where a shared list counts each time
        if type(first) is ListV:
            self.depth = max(self.depth, first.depth + 1)
            self.cells = min(self.cells + first.cells, MAX_STRING_LENGTH)
        if self.length > MAX_LIST_LENGTH:
            raise LimitError(f"list limit: more than {MAX_LIST_LENGTH:,} items")
        if self.depth > MAX_LIST_DEPTH:
            raise LimitError(f"list limit: nested more than {MAX_LIST_DEPTH:,} deep")

    def __iter__(self) -> Iterator[Value]:
        cell = self
        while cell.length:
            yield cell.first
            cell = cell.rest

    def as_list(self) -> list[Value]:
        return list(self)


class ClosV(BaseValue):
    """A function. It needs no environment: its free variables have all been substituted."""

    __slots__ = ("fun",)
    kind = "a function"

    def __init__(self, fun: FunE) -> None:
        self.fun = fun


@final
class BuiltinV(BaseValue):
    """A function written in Python. `kinds` are the classes of its arguments."""

    __slots__ = ("function", "kinds", "least", "most", "name")
    kind = "a function"

    def __init__(
        self,
        name: str,
        function: Callable[..., Value | Calling],
        kinds: Sequence[ValueType],
        least: int,
        most: int | None,
    ) -> None:
        self.name = name
        self.function = function
        self.kinds = kinds
        self.least = least
        self.most = most


Value = IntV | BoolV | StringV | SymbolV | VoidV | SyntaxV | ListV | ClosV | BuiltinV
Plain = IntV | BoolV | StringV | SymbolV  # each holds one Python `value`

ValueType = type[BaseValue] | tuple[type[BaseValue], ...]
# A built-in that calls a Moe function yields the function and its arguments; `interp` answers.
Calling = Generator[list[Value], Value, Value]

TRUE, FALSE, VOID = BoolV(True), BoolV(False), VoidV()
FUNCTIONS = (ClosV, BuiltinV)
EMPTY = ListV.__new__(ListV)
EMPTY.length = EMPTY.depth = EMPTY.cells = 0
SMALL_INTEGERS = tuple(map(IntV, range(256)))  # made once, since making a value is slow


def class_of(value: Value) -> type[Value]:
    """A compiled function is a `ClosV` like any other."""
    return ClosV if isinstance(value, ClosV) else type(value)


def integer(value: int) -> IntV:
    return SMALL_INTEGERS[value] if 0 <= value < 256 else IntV(value)


def list_of(items: Sequence[Value], tail: ListV = EMPTY) -> ListV:
    for item in reversed(items):
        tail = ListV(item, tail)
    return tail


def syntax_of(node: Node) -> SyntaxV:
    """The syntax object for a group, or for a term."""
    if type(node) is not Group:
        node = new_compound(Group, (node,), node.span, node.origin)
    return SyntaxV((node,))


def matched_values(bound: Sequence[Bound]) -> list[Value]:
    """What a match gives its pattern's variables."""
    values: list[Value] = []
    for item in bound:
        values.append(syntax_of(item) if isinstance(item, Node) else list_of(matched_values(item)))
    return values


def check_string_length(length: int) -> None:
    if length > MAX_STRING_LENGTH:
        raise LimitError(f"string limit: more than {MAX_STRING_LENGTH:,} characters")
