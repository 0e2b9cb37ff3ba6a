"""More and fewer of each part that a macro lets its use repeat."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby, islice
from string import digits
from typing import NamedTuple

from moe.core.values import ListV
from moe.parse.outline import defined_by, head_of
from moe.syntax.walks import each_of, nodes_in
from moe.uses.arguments import Argument
from moe.uses.code import (
    Change,
    Program,
    as_users,
    becomes,
    edited,
    is_well_formed,
    new_name,
    spellings_in,
    terms_of,
)
from moe.uses.samples import Sample
from moe.uses.variants import renamed
from moe.uses.variations import LISTS, OTHERS, Variations, counting
from shrubbery import (
    Alts,
    Atom,
    Block,
    Brackets,
    Compound,
    Group,
    Identifier,
    Integer,
    Node,
    String,
)

SIZES = (0, 1, 2, 3, 4, 5, 6, 8)
MAX_PARTS = 4  # that are repeated, in one sample

Units = list[Sequence[Node]]  # like parts that stand side by side


class Resized(NamedTuple):
    sample: Sample
    size: int
    change: str  # "fewer" or "more", and the number of the part


def resized(uses: Variations, sizes: Sequence[int] = SIZES) -> Iterator[Resized]:
    """Each sample that the macro accepts."""
    resizer = _Resizer(uses)
    repeated = (units for units in resizer.candidates() if resizer.can_grow(units))
    for number, units in enumerate(islice(repeated, MAX_PARTS), 1):
        for size in sizes:
            if size != len(units) and (sample := resizer.accepted(units, size)):
                yield Resized(sample, size, f"{'fewer' if size < len(units) else 'more'} {number}")


class _Resizer:
    def __init__(self, uses: Variations) -> None:
        self.uses = uses
        self.sample = uses.sample
        self.starting_at = {id(each.terms[0]): each for each in reversed(self.sample.arguments)}
        self.words = spellings_in(self.sample.program)

    def candidates(self) -> Iterator[Units]:
        pending = [self._pieces(use) for use in self.sample.uses]
        yield from (units for pieces in pending for units in self._runs_of_terms(pieces))
        for pieces in pending:
            for node in (piece[0] for piece in pieces if self._argument(piece) is None):
                if isinstance(node, Group):
                    pending.append(self._pieces(node.items))
                    yield from self._runs_of_terms(pending[-1])
                elif isinstance(node, Compound):
                    pending.append([[item] for item in node.items])
                    yield from (list(units) for _, units in groupby(pending[-1], self._outline))

    def _argument(self, piece: Sequence[Node]) -> Argument | None:
        argument = self.starting_at.get(id(piece[0]))
        return argument if argument and argument.terms[-1] is piece[-1] else None

    def _pieces(self, terms: Sequence[Node]) -> Units:
        """The terms one by one, but each argument whole."""
        pieces: Units = []
        while terms:
            argument = self.starting_at.get(id(terms[0]))
            length = len(argument.terms) if argument and len(argument.terms) <= len(terms) else 1
            pieces.append(terms[:length])
            terms = terms[length:]
        return pieces

    def _runs_of_terms(self, pieces: Units) -> Iterator[Units]:
        """Within a group, what repeats is a piece, or a word and a piece, as in `then f`."""
        for width, start in ((1, 0), (2, 0), (2, 1)) if len(pieces) > 1 else ():
            chunks = [pieces[i : i + width] for i in range(start, len(pieces) - width + 1, width)]
            units: Units = [[node for piece in chunk for node in piece] for chunk in chunks]
            for _, alike in groupby(units, self._outline):
                run = list(alike)
                is_word = all(isinstance(n, Atom) and not self._varies(n) for n in run[0])
                if not is_word and not isinstance(run[0][-1], (Alts, Block)):
                    yield run

    def _varies(self, node: Node) -> bool:
        return id(node) in self.starting_at or id(node) in self.sample.names

    def _outline(self, nodes: Sequence[Node]) -> list[object]:
        """Equal for parts that differ only in their names and their arguments."""
        outline: list[object] = []
        for piece in self._pieces(nodes):
            node = piece[0]
            if argument := self._argument(piece):
                outline.append(self.uses.kinds[argument])
            elif isinstance(node, Compound):
                outline.append((node.tag, self._outline(node.items)))
            else:
                outline.append(Identifier if self._varies(node) else node)
        return outline

    def can_grow(self, units: Units) -> bool:
        program = self._program(units, len(units) + 1)
        return is_well_formed(program) and self.sample.attempt(program).exp is not None

    def accepted(self, units: Units, size: int) -> Sample | None:
        """An argument that names a variable of the use may not suit another number of them."""
        for change in (self._names_listed(units, size), [], list(self._constants())):
            program = self._program(units, size, change)
            sample = Sample(program, self.sample.env) if is_well_formed(program) else None
            if sample and sample.trial.is_accepted and sample.uses:
                return sample
        return None

    def _extra(self, units: Units, size: int) -> tuple[list[Node], list[Change]]:
        """The parts to add, and the edits that define their variables."""
        taken, definitions = set(self.words), list[Change]()
        turns = range(len(units), size)
        nodes = [n for turn in turns for n in self._another(units[-1], turn, taken, definitions)]
        return nodes, definitions

    def _program(self, units: Units, size: int, more: Sequence[Change] = ()) -> Program:
        kept, (extra, definitions) = sum(map(len, units[:size])), self._extra(units, size)
        whole = [node for unit in units for node in unit]
        lists = [  # one that has an item for each part changes with them
            becomes(each.terms, counting(size))
            for each in self.uses.fixed_lengths
            if isinstance(each.value, ListV) and each.value.length == len(units)
        ]
        resizing: Change = whole, lambda old: [*old[:kept], *extra]
        return edited(self.sample.program, [*more, *lists, *definitions, resizing])

    def _names_listed(self, units: Units, size: int) -> list[Change]:
        """If the parts are names that the use defines, the program should end with them all."""
        nodes = [*(node for unit in units[:size] for node in unit), *self._extra(units, size)[0]]
        names = [Group((name,)) for name in each_of(Identifier, nodes)]
        last = self.sample.last_group_below_use()
        are_defined = spellings_in(units[0]) & self.sample.own_variables.keys()
        has_arguments = any(id(node) in self.starting_at for node in nodes_in(units[0]))
        if last is None or has_arguments or not (are_defined and names):
            return []
        return [becomes([last], [as_users(Group((Brackets(names),)))])]

    def _constants(self) -> Iterator[Change]:
        copies = [copy for argument in self.sample.arguments for copy in argument.copies]
        binders = {variable.identifier.value for copy in copies for variable in copy.binders}
        for argument in self.sample.expressions:
            kind = self.uses.kinds[argument]
            texts = LISTS if kind is ListV else OTHERS.get(kind)
            if texts and binders & spellings_in(argument.terms):
                yield becomes(argument.terms, terms_of(texts[-1]))

    def _another(
        self, unit: Sequence[Node], number: int, taken: set[str], definitions: list[Change]
    ) -> Sequence[Node]:
        """A copy with names and literals of its own, so that a mix-up of the copies shows."""
        edits = []
        for node in nodes_in(unit):
            argument, defined = self._argument([node]), self._definition_of(node)
            if argument and isinstance(node, Integer):
                edits.append(becomes([node], [Integer(node.value + 10 * number)]))
            elif argument and isinstance(node, String):
                edits.append(becomes([node], [String(f"{node.value} {number}")]))
            elif isinstance(node, Identifier) and id(node) in self.sample.names:
                if argument and not defined:
                    continue
                name = new_name(node.value.rstrip(digits), taken, self.sample.env)
                edits.append(becomes([node], [name]))
                if defined:
                    (copy,) = renamed((as_users(defined),), node.value, name.value)
                    definitions.append(([defined], partial(_followed_by, copy)))
        return as_users(edited((Group(unit),), edits)[0]).items

    def _definition_of(self, node: Node) -> Group | None:
        """Of a variable that the sample has above its use."""
        groups = each_of(Group, self.sample.program)
        outside = (g for g in groups if id(g) not in self.sample.in_uses and head_of(g) == "def")
        return next((g for g in outside if node in [each.name for each in defined_by(g)]), None)


def _followed_by(last: Node, nodes: Sequence[Node]) -> list[Node]:
    return [*nodes, last]
