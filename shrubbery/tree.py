"""The trees that text is read into. A group holds terms; a compound term holds groups."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NoReturn, TypeVar

from shrubbery.source import NOWHERE, Span

if TYPE_CHECKING:
    from fractions import Fraction

    Built = TypeVar("Built", bound="Node")

Content = TypeVar("Content", covariant=True)


class Node:
    """An immutable tree. Equality ignores `span` and `origin`."""

    __slots__ = ("origin", "span")

    tag: ClassVar[str]  # the node's name in `to_data`
    span: Span
    origin: Any  # the reader leaves it None; an expander records here who wrote the node
    size: int  # how many nodes, this one included
    height: int  # how many levels; to save time, a small tree counts as one level for each node

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable")


Item = TypeVar("Item", bound=Node, covariant=True)


class Atom(Node, Generic[Content]):
    __slots__ = ("value",)

    value: Content
    size = 1
    height = 1

    def __new__(cls: type[Built], value: Any, span: Span = NOWHERE, origin: Any = None) -> Built:
        atom: Any = _UnsealedAtom()
        atom.value = value
        atom.span = span
        atom.origin = origin
        atom.__class__ = cls
        return atom  # type: ignore[no-any-return]

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.value == other.value

    def __hash__(self) -> int:
        return hash(self.value)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.value!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.value, self.span, self.origin)


class Compound(Node, Generic[Item]):
    __slots__ = ("height", "items", "size")

    items: tuple[Item, ...]

    def __new__(
        cls: type[Built], items: Sequence[Node], span: Span = NOWHERE, origin: Any = None
    ) -> Built:
        size = 1
        for item in items:
            size += item.size
        node: Any = _UnsealedCompound()
        node.items = tuple(items)
        node.span = span
        node.origin = origin
        node.size = size
        node.height = size if size < 50 else _height_over(items)
        node.__class__ = cls
        return node  # type: ignore[no-any-return]

    def __eq__(self, other: object) -> bool:
        pending: list[tuple[Node, object]] = [(self, other)]  # a loop, since trees can be deep
        while pending:
            left, right = pending.pop()
            if left is right:
                continue
            if isinstance(left, Compound):
                if type(right) is not type(left) or len(left.items) != len(right.items):
                    return False
                pending += zip(left.items, right.items, strict=True)
            elif left != right:
                return False
        return True

    def __hash__(self) -> int:
        small_items = [item if item.size < 20 else item.size for item in self.items]
        return hash((self.tag, *small_items))

    def __repr__(self) -> str:
        shown = repr(self.items) if self.size < 100 else "..."
        return f"{type(self).__name__}({shown})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.items, self.span, self.origin)


def _height_over(items: Sequence[Node]) -> int:
    return 1 + max([item.height for item in items])


def _unsealed(slots: tuple[str, ...]) -> Any:
    """A node is filled in as a mutable class with its slots, then sealed by taking its real one."""
    mutable = {"__setattr__": object.__setattr__, "__delattr__": object.__delattr__}
    return type("Unsealed", (Node,), {"__slots__": slots, **mutable})


_UnsealedAtom, _UnsealedCompound = _unsealed(Atom.__slots__), _unsealed(Compound.__slots__)

# `new_atom(Identifier, "x")` is `Identifier("x")` in two thirds of the time, for busy loops.
new_atom, new_compound = Atom.__new__, Compound.__new__


class Identifier(Atom[str]):
    __slots__ = ()
    tag = "id"


class Operator(Atom[str]):
    __slots__ = ()
    tag = "op"


class Keyword(Atom[str]):
    """`~else`, whose value is "else"."""

    __slots__ = ()
    tag = "keyword"


class Integer(Atom[int]):
    __slots__ = ()
    tag = "int"


class Float(Atom[float]):
    __slots__ = ()
    tag = "float"

    # By spelling, so that `#nan` equals itself and `-0.0` differs from `0.0`.
    def __eq__(self, other: object) -> bool:
        return type(other) is Float and repr(self.value) == repr(other.value)

    def __hash__(self) -> int:
        return hash(repr(self.value))


class Ratio(Atom[Any]):
    """A fraction that is not a whole number, such as `1/2`."""

    __slots__ = ()
    tag = "fraction"
    value: Fraction


class String(Atom[str]):
    __slots__ = ()
    tag = "string"


class Bytes(Atom[bytes]):
    __slots__ = ()
    tag = "bytes"


class Boolean(Atom[bool]):
    __slots__ = ()
    tag = "bool"


class Void(Atom[None]):
    __slots__ = ()
    tag = "void"


class Opaque(Atom[str]):
    """The text inside a `#{...}` that is none of the other atoms, such as a character."""

    __slots__ = ()
    tag = "other"


class Group(Compound[Node]):
    """One or more terms. A block, then alternatives, may come only at the end."""

    __slots__ = ()
    tag = "group"


class Document(Compound[Group]):
    __slots__ = ()
    tag = "multi"


class Parens(Compound[Group]):
    __slots__ = ()
    tag = "parens"


class Brackets(Compound[Group]):
    __slots__ = ()
    tag = "brackets"


class Braces(Compound[Group]):
    __slots__ = ()
    tag = "braces"


class Quotes(Compound[Group]):
    __slots__ = ()
    tag = "quotes"


class Block(Compound[Group]):
    """The groups after a `:` or a `|`."""

    __slots__ = ()
    tag = "block"


class Alts(Compound[Block]):
    """One or more `|` alternatives."""

    __slots__ = ()
    tag = "alts"


def misplaced_term(terms: Iterable[Node]) -> Node | None:
    """The first block or alternatives that stands where a group cannot have it."""
    waiting = None
    for term in terms:
        kind = type(term)
        if waiting is not None and not (kind is Alts and type(waiting) is Block):
            return waiting
        if kind is Block or kind is Alts:
            waiting = term
    return None
