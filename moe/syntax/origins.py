"""Who wrote each term.

A term of the user's own text has no origin. A term that a template writes has the expansion that
is under way as its origin; terms that are spliced in keep theirs. Any other new term is *loose*,
until an expansion puts it in its result and claims it. Hygiene, capture warnings and macro
backtraces all read these origins.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar, cast

from moe.diagnostics.messages import Label
from moe.syntax.gensym import Gensym
from shrubbery import Atom, Compound, Group, Node, Span
from shrubbery.source import NOWHERE
from shrubbery.tree import new_atom, new_compound

Item = TypeVar("Item", bound=Node)


class Home:
    """Where a macro was defined. The parser makes these, and only it looks inside one."""

    __slots__ = ()


class Mark:
    """Sets the names of one expansion apart from all others that are spelled the same."""

    __slots__ = ("home", "outer")

    def __init__(self, home: Home, outer: Mark | None) -> None:
        self.home = home
        self.outer = outer  # the mark that the name had already, if a macro wrote the template


class Origin:
    __slots__ = ("earlier", "expansion", "ideal", "mark")

    def __init__(
        self,
        expansion: Expansion | None,
        earlier: Origin | None = None,
        mark: Mark | None = None,
        ideal: Mark | None = None,
    ) -> None:
        self.expansion = expansion  # None while the term is loose
        self.earlier = earlier  # the origin of the template's own text
        self.mark = mark
        self.ideal = ideal  # the mark it would have if every macro were hygienic


LOOSE = Origin(None)


def writer_of(node: Node) -> Expansion | None:
    origin: Origin | None = node.origin
    if origin is not None and origin.expansion is None:
        origin = origin.earlier
    return origin.expansion if origin else None


def mark_of(node: Node) -> Mark | None:
    origin: Origin | None = node.origin
    return origin.mark if origin else None


def ideal_mark_of(node: Node) -> Mark | None:
    origin: Origin | None = node.origin
    return origin.ideal if origin else None


class Site:
    """The terms of an expression. Whoever wrote `key`, such as its operator, is its author."""

    __slots__ = ("first", "inside", "key", "last", "test")

    test: Group  # of an `if`, which can go wrong nowhere else

    def __init__(self, key: Node, first: Node, last: Node, inside: Expansion | None = None) -> None:
        self.key = key
        self.first = first
        self.last = last
        self.inside = inside  # the innermost expansion that was being parsed

    @property
    def span(self) -> Span:
        first, last = self.first.span, self.last.span
        one_author = self.first.origin is self.last.origin is self.key.origin
        if one_author and first.source is last.source and first.start <= last.start:
            return Span(first.source, first.start, last.end)
        return self.key.span


def site_over(terms: Sequence[Node], inside: Expansion | None = None) -> Site:
    """Of terms whose first is their key."""
    return Site(terms[0], terms[0], terms[-1], inside)


class Expansion:
    """One use of a macro."""

    __slots__ = (
        "depth",
        "home",
        "is_hygienic",
        "marks",
        "may_keep_syntax",
        "name",
        "origins",
        "refusal",
        "template",
        "use",
        "work",
    )

    def __init__(self, name: str, use: Site, home: Home, is_hygienic: bool) -> None:
        self.name = name
        self.use = use
        self.depth: int = depth_of(use.inside) + 1
        self.home = home
        self.is_hygienic = is_hygienic
        self.template: Span | None = None  # where the result was written, if not in the use
        self.origins: dict[Origin | None, Origin] = {}
        self.marks: dict[Mark | None, Mark] = {}
        self.refusal: Callable[[], list[Label]] = list  # says why, if it turned the use down
        self.work = 0  # how many nodes it has claimed
        self.may_keep_syntax = False  # in a variable, for a later use

    def origin_over(self, earlier: Origin | None) -> Origin:
        """The origin of what this expansion writes, from template text that has that origin."""
        origin = self.origins.get(earlier)
        if origin is None:
            ideal = self._mark_over(earlier.ideal if earlier else None)
            if self.is_hygienic:
                mark: Mark | None = self._mark_over(earlier.mark if earlier else None)
            else:
                mark = mark_of(self.use.key)  # as if written where the macro's own name stands
            origin = self.origins[earlier] = Origin(self, earlier, mark, ideal)
        return origin

    def claim(self, nodes: tuple[Item, ...]) -> tuple[Item, ...]:
        """The nodes, with this expansion as the origin of all that is loose in them."""
        claimed = []
        for node in nodes:
            loose = node.origin
            if loose is not None and loose.expansion is None:
                span = self.use.key.span if node.span is NOWHERE else node.span
                node = rewritten(node, span, self.origin_over(loose.earlier), self.claim)
                self.work += 1
            claimed.append(node)
        return tuple(claimed)

    def _mark_over(self, outer: Mark | None) -> Mark:
        if outer not in self.marks:
            self.marks[outer] = Mark(self.home, outer)
        return self.marks[outer]


def depth_of(expansion: Expansion | None) -> int:
    """How many expansions it is inside, counting itself."""
    return expansion.depth if expansion else 0


def rewritten(
    node: Item,
    span: Span,
    origin: Origin | None,
    rewrite: Callable[[tuple[Node, ...]], Sequence[Node]],
) -> Item:
    """A node of the same kind with that span and origin. `rewrite` gives its new items."""
    if isinstance(node, Compound):
        return new_compound(type(node), rewrite(node.items), span, origin)
    value = cast("Atom[object]", node).value
    if type(value) is Gensym and origin:
        origin = Origin(origin.expansion)  # it is unique already, so it needs no mark
    return new_atom(type(node), value, span, origin)
