"""`group_match`: does this syntax fit this pattern, and what do its variables stand for?"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from moe.syntax.origins import LOOSE
from moe.syntax.parts import Escape, Literal, Nested, Part, Repeat
from moe.syntax.patterns import Pattern
from shrubbery import Group, Node
from shrubbery.source import NOWHERE
from shrubbery.tree import new_compound

# `%x` binds a group, and `%(x :: Int)` binds a term. Each `...` around them makes a list.
Bound: TypeAlias = "Node | Sequence[Bound]"
Items = tuple[Node, ...]
DeadEnds = dict[int | tuple[int, int], int]  # by a part's index, with the item's if it repeats
Match = tuple[Pattern, Sequence[Bound]]
Attempt = tuple[Pattern, Items]


def group_match(pattern: Pattern, items: Items, known: int = 0) -> list[Bound] | None:
    """What each variable matched, or None. The first `known` items are taken to match already."""
    matcher = Matcher(pattern)
    end = matcher.sequence(pattern.parts, items, None, True, known, known)
    return None if end is None else matcher.bound


LONG_SLICE = 100


class Matcher:
    """Matches greedily, and backtracks. A place that has failed once is not tried again."""

    __slots__ = ("bound", "slices", "work")

    def __init__(self, pattern: Pattern) -> None:
        self.bound: list[Bound] = [()] * len(pattern.variables)
        self.work = 0  # for the caller's budget
        self.slices: list[Items] = []  # long runs of terms that it copied, for the caller's meter

    def one(self, part: Part, item: Node) -> bool:
        """The lecture's `term_match`, for groups and alternatives too."""
        if type(part) is Nested:
            if type(item) is not type(part.node):
                return False
            if part.lone_repeat is not None:  # `(%x, ...)` takes the groups as they are
                self.bound[part.lone_repeat] = item.items
                self.work += len(item.items)
                return True
            if part.lone_escape is None:
                return self.sequence(part.parts, item.items, item) is not None
            part = part.lone_escape
        elif type(part) is Literal:
            return part.node.__eq__(item)
        assert type(part) is Escape
        if part.index is not None:
            self.bound[part.index] = item
        return part.kind is None or isinstance(item, part.kind)

    def sequence(
        self,
        parts: tuple[Part, ...],
        items: Items,
        parent: Node | None = None,
        whole: bool = True,
        i: int = 0,
        j: int = 0,
        failed: DeadEnds | None = None,
    ) -> int | None:
        """The lecture's `term_list_match`, on `parts[i:]` and `items[j:]`.

        Gives where the match ends. Unless `whole`, some items may be left over.
        """
        self.work += 1
        count = len(items)
        for part in parts[i:] if i else parts:
            if part.takes_one:
                if j == count or not self.one(part, items[j]):
                    return self.stuck(part, parts, items, j, parent)
                j += 1
            elif j == count and type(part) is Escape:
                return self.stuck(part, parts, items, j, parent)
            elif not whole or part.fixed_after is None:
                i = parts.index(part, i) + 1
                return self.backtrack(parts, items, parent, whole, i, j, failed or {})
            else:  # the parts after it take one item each, so it has no choice
                stop = count - part.fixed_after
                if stop <= j:  # too few are left: take the least, and let a later part fail
                    stop = j if type(part) is Repeat else j + 1
                if type(part) is Escape:
                    self.bind_terms(part, items, j, stop, parent)
                elif type(part) is Repeat and not self.repeat_over(part, items[j:stop]):
                    return None
                j = stop
        return self.stuck(None, parts, items, j, parent) if j < count and whole else j

    def backtrack(
        self,
        parts: tuple[Part, ...],
        items: Items,
        parent: Node | None,
        whole: bool,
        i: int,
        j: int,
        failed: DeadEnds,
    ) -> int | None:
        """Let `parts[i - 1]` take all that it can from `j` on, then give it back item by item."""
        part = parts[i - 1]
        if type(part) is Escape:
            for stop in range(failed.get(i, len(items) + 1) - 1, j, -1):
                failed[i] = stop  # every later stop has been tried
                if (end := self.sequence(parts, items, parent, whole, i, stop, failed)) is not None:
                    self.bind_terms(part, items, j, stop, parent)
                    return end
            return None
        assert type(part) is Repeat
        rows: list[list[Bound]] = []
        for position in range(j, len(items)):
            if (i, position + 1) in failed or not self.one(part.part, items[position]):
                break
            rows.append([self.bound[index] for index in part.indexes])
        self.work += len(rows)
        for stop in range(j + len(rows), j - 1, -1):
            if (i, stop) not in failed:
                failed[i, stop] = stop
                if (end := self.sequence(parts, items, parent, whole, i, stop, failed)) is not None:
                    self.bind_rows(part, rows[: stop - j])
                    return end
        return None

    def repeat_over(self, repeat: Repeat, items: Items) -> bool:
        self.work += len(items)
        rows = []
        for j, item in enumerate(items):
            if not self.one(repeat.part, item):
                self.stuck(repeat.part, (repeat,), items, j, None)
                return False
            rows.append([self.bound[index] for index in repeat.indexes])
        self.bind_rows(repeat, rows)
        return True

    def bind_rows(self, repeat: Repeat, rows: list[list[Bound]]) -> None:
        for column, index in enumerate(repeat.indexes):
            self.bound[index] = [row[column] for row in rows]

    def bind_terms(
        self, escape: Escape, terms: Items, j: int, stop: int, group: Node | None
    ) -> None:
        if escape.index is not None:
            if group is None or stop - j < len(terms):
                origin = LOOSE if group is None else group.origin
                group = new_compound(Group, terms[j:stop], NOWHERE, origin)
                if stop - j > LONG_SLICE:
                    self.slices.append(group.items)
            self.bound[escape.index] = group

    def stuck(
        self, part: Part | None, parts: tuple[Part, ...], items: Items, j: int, parent: Node | None
    ) -> int | None:
        """Called where `part`, or the end of `parts`, fails. `mismatch` listens, to explain why."""
        return None
