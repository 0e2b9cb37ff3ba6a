"""`group_subst`: fill a template's escapes with syntax."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import cast

from moe.diagnostics.errors import LimitError, MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import counted
from moe.syntax.blame import blame, error_at
from moe.syntax.origins import LOOSE, Expansion, Origin, rewritten
from moe.syntax.parts import Escape, Literal, Nested, Part, Repeat
from shrubbery import Alts, Block, Group, Node
from shrubbery.tree import misplaced_term, new_atom, new_compound

MAX_SYNTAX_SIZE = 1_000_000
MAX_SYNTAX_HEIGHT = 20_000  # a group inside parentheses is two levels down

_ENDS_ITS_GROUP = frozenset((Block, Alts))


class Filling:
    """The value of an escape. It may be syntax, a list, or neither."""

    __slots__ = ()

    groups: tuple[Group, ...] | None = None

    def as_list(self) -> Sequence[Filling] | None:
        return None


class NotSyntaxError(Exception):
    def __init__(self, escape: Escape, filling: Filling, is_item: bool) -> None:
        self.escape = escape
        self.filling = filling
        self.is_item = is_item  # of a list that a `...` is going through


def group_subst(
    template: tuple[Part, ...], fillings: Sequence[Filling], author: Expansion | None
) -> tuple[tuple[Group, ...], int]:
    """The groups that the template makes, and how much work that took."""
    transcriber = _Transcriber(fillings, author)
    groups = cast("list[Group]", transcriber.transcribe(template))
    return checked_size(tuple(groups)), transcriber.work


def checked_size(groups: tuple[Group, ...]) -> tuple[Group, ...]:
    size = 0
    for group in groups:
        size += group.size
        if group.height > MAX_SYNTAX_HEIGHT:
            raise LimitError(f"syntax limit: nested more than {MAX_SYNTAX_HEIGHT // 2:,} deep")
    if size > MAX_SYNTAX_SIZE:
        raise _too_large()
    return groups


def misplaced_block(term: Node, escape: Escape | None = None) -> MoeError:
    """`escape` is what spliced the term in, if a template did."""
    what = "a block" if isinstance(term, Block) else "alternatives"
    problem = f"this would put {what} in the middle of a group: it needs parentheses"
    help = "a `:` block or `|` alternatives must end their group"
    labels = blame(escape.site, f"this ends in {what}") if escape else []
    if escape:
        help += f", so write `({escape.text})` for `{escape.text}`"
    return MoeError(problem, labels, help, Kind.BAD_TEMPLATE)


def _too_large() -> LimitError:
    return LimitError(f"syntax limit: one syntax object has more than {MAX_SYNTAX_SIZE:,} parts")


class _Transcriber:
    __slots__ = ("author", "fillings", "origin", "row", "spliced_blocks", "work")

    def __init__(self, fillings: Sequence[Filling], author: Expansion | None) -> None:
        self.fillings = fillings
        self.row: dict[Escape, Filling] = {}  # what each holds in this turn of the `...`s over it
        self.author = author
        self.origin = author.origin_over(None) if author else LOOSE  # for text that a user wrote
        self.spliced_blocks: dict[int, Escape] = {}  # by id; only these can be out of place
        self.work = 0

    def transcribe(self, parts: tuple[Part, ...]) -> list[Node]:
        """The lecture's `term_list_subst`: the terms, groups or alternatives for these parts."""
        items: list[Node] = []
        for part in parts:
            if type(part) is Nested:
                if part.lone_escape is not None:
                    items += self.groups(part.lone_escape)
                    continue
                inner, node = self.transcribe(part.parts), part.node
                if self.spliced_blocks and type(node) is Group and (term := misplaced_term(inner)):
                    raise misplaced_block(term, self.spliced_blocks.get(id(term)))
                if inner or type(node) not in (Group, Alts):  # these two cannot be empty
                    origin = self.origin if node.origin is None else self.origin_for(node)
                    items.append(new_compound(type(node), inner, node.span, origin))
            elif type(part) is Literal:
                if (atom := part.plain_atom) is not None:
                    items.append(new_atom(type(atom), atom.value, atom.span, self.origin))
                else:
                    items += self.copies((part.node,))
            elif type(part) is Escape:
                items += self.terms(part)
            else:
                items += self.repeat(part)
        self.work += 1 + len(items) // 4
        return items

    def origin_for(self, text: Node) -> Origin:
        return self.author.origin_over(text.origin) if self.author else Origin(None, text.origin)

    def copies(self, text: tuple[Node, ...]) -> list[Node]:
        self.work += len(text)
        return [rewritten(node, node.span, self.origin_for(node), self.copies) for node in text]

    def filling_of(self, escape: Escape) -> Filling:
        assert escape.index is not None
        return self.row.get(escape) or self.fillings[escape.index]

    def groups(self, escape: Escape) -> tuple[Group, ...]:
        filling = self.filling_of(escape)
        groups = filling.groups
        if groups is None:
            raise NotSyntaxError(escape, filling, filling not in self.fillings)
        for group in groups:
            if group.origin and group.origin.expansion is None and self.author:
                return self.author.claim(groups)
        return groups

    def terms(self, escape: Escape) -> tuple[Node, ...]:
        groups = self.groups(escape)
        if len(groups) == 1:
            terms = groups[0].items
            if type(terms[-1]) in _ENDS_ITS_GROUP:
                self.spliced_blocks[id(terms[-1])] = escape
            return terms
        if groups:
            problem = f"this escape holds {len(groups)} groups, so it must be alone in its group"
            help = f"put it in a block, as in `(block: {escape.text})`"
            raise error_at(Kind.BAD_TEMPLATE, escape.site, problem, help)
        return ()

    def repeat(self, repeat: Repeat) -> list[Node]:
        outer = {escape: self.filling_of(escape) for escape in repeat.escapes}
        lists = {each: found for each in outer if (found := outer[each].as_list()) is not None}
        if repeat.inner and any(lists.values()):
            lists = _without_those_that_wait(repeat, lists)
        items: list[Node] = []
        for turn in range(_shared_length(repeat, [len(found) for found in lists.values()])):
            for escape, found in lists.items():
                self.row[escape] = found[turn]
            items += self.transcribe((repeat.part,))
            claimed = self.author.work if self.author else 0
            if len(items) > MAX_SYNTAX_SIZE or self.work + claimed > 2 * MAX_SYNTAX_SIZE:
                raise _too_large()
        self.row.update(outer)
        return items


Lists = dict[Escape, Sequence[Filling]]


def _without_those_that_wait(repeat: Repeat, lists: Lists) -> Lists:
    """A list is left for an inner `...` that would otherwise have nothing to repeat over."""
    waiting: set[Escape] = set()
    for inner, levels in repeat.inner:
        its_lists = [lists[escape] for escape in inner.escapes if escape in lists]
        if not any(its_lists) or _run_out(its_lists, levels):
            waiting.update(inner.escapes)
    return {escape: found for escape, found in lists.items() if escape not in waiting} or lists


def _run_out(lists: list[Sequence[Filling]], levels: int) -> bool:
    """Whether, in some turn, none of them would still hold a list that many levels down."""
    for turn in zip_longest(*lists):
        inner = [found for item in turn if item and (found := item.as_list()) is not None]
        if not inner or (levels > 1 and _run_out(inner, levels - 1)):
            return True
    return False


def _shared_length(repeat: Repeat, lengths: list[int]) -> int:
    if len(set(lengths)) == 1:
        return lengths[0]
    if lengths:
        sizes = f"{counted(min(lengths), 'item')} and {max(lengths):,}"
        problem, help = f"the lists under this `...` differ in length: {sizes}", ""
    else:
        problem = "this `...` has nothing to repeat over: no escape before it holds a list"
        help = "a pattern variable is a list when `...` follows it in the pattern; "
        help += "write `%('...')` for the dots themselves"
    raise error_at(Kind.BAD_TEMPLATE, repeat.dots, problem, help)
