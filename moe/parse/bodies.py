"""The definitions of one body, for the code that stands above them.

Substitution only goes downwards. So a definition that is used above itself also gets a *cell*: a
location that is made empty when the body starts, and is filled when the definition runs.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, takewhile
from typing import cast

from moe.core.exp import CellsE, Exp, LetE, PlaceE
from moe.core.variables import Variable
from moe.parse.meanings import Binding, Key
from moe.syntax.origins import Expansion, Home, Mark, Site, depth_of, mark_of, writer_of
from shrubbery import Atom, Group, Identifier

# Groups that wait to be parsed, the next one last, each with the expansion that it came out of.
Pending = list[tuple[Group, Expansion | None]]
OpenLocal = tuple[Exp, Identifier, Home]
Link = tuple[Variable | None, Exp, Site]  # a parsed group, and the variable that it defines


class Body:
    def __init__(
        self,
        outer: Body | None,
        binder: int,
        functions: int,
        pending: Pending,
        inside: Expansion | None,
    ) -> None:
        self.outer = outer
        self.binder = binder  # of its cells
        self.functions = functions  # how many are around it
        self.pending = pending
        self.depth = depth_of(inside)
        self.definitions: dict[Key, list[Binding]] = {}
        self.cells: dict[Variable, Binding] = {}  # by the variable that each stands for
        self.is_finished = False
        # All the bodies of one form share the rest. Most names need no search of `definitions`.
        self.defined: set[tuple[Key, Mark | None]] = outer.defined if outer else set()
        # The references that a later definition may claim. Numbers tell which body each is in.
        self.references: dict[Key, list[tuple[int, OpenLocal]]] = outer.references if outer else {}
        self.numbers: Iterator[int] = outer.numbers if outer else count()
        self.start = next(self.numbers)

    def add_definitions(self, new: Iterable[tuple[Key, Binding]]) -> None:
        for key, binding in new:
            self.definitions.setdefault(key, []).append(binding)
            self.defined |= {(key, binding.mark), (key, binding.ideal)}

    def add_reference(self, reference: OpenLocal) -> None:
        self.references.setdefault(reference[1].value, []).append((next(self.numbers), reference))

    def references_to_own_names(self) -> Iterator[OpenLocal]:
        for key in self.definitions:
            for number, reference in reversed(self.references.get(key, ())):
                if number < self.start:
                    break
                yield reference

    def cell_for(self, binding: Binding) -> Binding | None:
        variable = binding.meaning
        assert isinstance(variable, Variable)
        if variable not in self.cells and not self.is_finished:
            cell = Variable(variable.identifier, self.binder, len(self.cells))
            cell.stands_for, cell.is_mutable = variable, variable.is_mutable
            self.cells[variable] = Binding(binding.name, cell, binding.phases)
        return self.cells.get(variable)

    def make_all_cells(self) -> None:
        for binding in chain.from_iterable(self.definitions.values()):
            if isinstance(binding.meaning, Variable):
                self.cell_for(binding)

    def finish(self, links: Sequence[Link]) -> Exp:
        """Its expression: a `LetE` for each link but the last, inside the making of its cells."""
        self.is_finished = True
        cells = {variable: cast(Variable, cell.meaning) for variable, cell in self.cells.items()}
        *above, (_, exp, _) = links
        for variable, rhs, site in reversed(above):
            place = PlaceE(cells[variable], site) if variable in cells else None
            exp = LetE(variable, rhs, exp, site, True, place)
        return CellsE(self.binder, list(cells.values()), exp, links[0][2]) if cells else exp

    def outwards(self) -> Iterator[Body]:
        body: Body | None = self
        while body is not None:
            yield body
            body = body.outer

    def has_function_below(self, name: Atom[str], functions: int) -> bool:
        """Whether the name's template goes on to define it, below a function that uses it."""
        writer = writer_of(name)
        for body in self.outwards():
            own = takewhile(lambda row: row[1] is writer, reversed(body.pending))
            if functions > body.functions and any(_defines(group, name) for group, _ in own):
                return True
            if body.depth < depth_of(writer):
                break  # the template was used in this body, so it wrote nothing further out
        return False


def _defines(group: Group, name: Atom[str]) -> bool:
    match group.items:
        case [Identifier(value="fun"), Identifier() as own, *_]:
            return own == name and mark_of(own) is mark_of(name)
    return False
