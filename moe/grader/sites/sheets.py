"""A table of delimited text. Each cell knows its place, so that it can be changed alone."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from moe.diagnostics.advice import Edit
from moe.diagnostics.edits import edited
from moe.diagnostics.errors import UsageError
from moe.diagnostics.messages import Label
from shrubbery import Span
from shrubbery.source import Source

_QUOTED = r'"[^"]*(?:""[^"]*)*"'


class Cell(NamedTuple):
    text: str  # without its quotes, or spaces around it
    span: Span
    missing_delimiters: str = ""  # if its row stops short of it

    def error(self, message: str, help: str = "") -> UsageError:
        return UsageError(message, [Label(self.span)], help)

    def number(self) -> Decimal:
        """`1,000.5` and `1.000,5` are the same. `1,000` could be either of two, and is refused."""
        if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", self.text):
            help = "write it with two decimals, or with none and no separator"
            raise self.error(f"`{self.text}` may be read as two different numbers", help)
        for mark, separator in (".,", ",."):
            whole = rf"\d{{1,9}}|\d{{1,3}}([{separator}\s]\d{{3}}){{1,2}}"
            if re.fullmatch(rf"({whole})([{mark}]\d{{1,9}})?", self.text):
                return Decimal(re.sub(rf"[{separator}\s]", "", self.text).replace(mark, "."))
        raise self.error("expected the number of points that the assignment is worth")


@dataclass(eq=False)
class Row:
    sheet: Sheet
    cells: list[Cell]  # at least one for each heading

    def __getitem__(self, heading: str) -> str:
        return self.cells[self.sheet.index(heading)].text if self.sheet.has(heading) else ""

    def has_cell(self, text: str) -> bool:
        return any(comparable(cell.text) == comparable(text) for cell in self.cells)


class Sheet:
    def __init__(self, header: list[Cell], rows: Iterable[list[Cell]], delimiter: str) -> None:
        self.header = header
        self.delimiter = delimiter
        self.rows = [Row(self, self._padded(cells)) for cells in rows]
        self._indexes = {comparable(cell.text): i for i, cell in reversed(list(enumerate(header)))}

    def has(self, heading: str) -> bool:
        return comparable(heading) in self._indexes

    def index(self, heading: str) -> int:
        return self._indexes[comparable(heading)]

    def _padded(self, cells: list[Cell]) -> list[Cell]:
        source, _, end = cells[-1].span
        counts = range(1, len(self.header) - len(cells) + 1)
        return cells + [Cell("", Span(source, end, end), self.delimiter * n) for n in counts]

    def check_shape(self) -> None:
        """A slip in the quotes would put a score in the wrong column, or in the wrong row."""
        for cells in (self.header, *(row.cells for row in self.rows)):
            for index, cell in enumerate(cells):
                written = cell.span.text.strip()
                if written.startswith('"') and not re.fullmatch(_QUOTED, written):
                    raise cell.error("the quotes of this cell do not pair up")
                if cell.text and index >= len(self.header):
                    raise cell.error("this row has more cells than there are headings")

    def with_cells(self, texts: dict[Cell, str]) -> str:
        """The whole text, in which nothing else has changed."""
        edits = []
        for cell, text in texts.items():
            quote = '"' if self.delimiter in text or cell.span.text.startswith('"') else ""
            edits.append(Edit(*cell.span[1:], cell.missing_delimiters + quote + text + quote))
        return edited(self.header[0].span.source.text, sorted(edits))


def read_rows(source: Source, delimiter: str) -> Iterator[list[Cell]]:
    """Those that are not blank."""
    cell_pattern = re.compile(rf"((?: *{_QUOTED})?[^{delimiter}\r\n]*)({delimiter}|\r\n?|\n|\Z)")
    cells = []
    for found in cell_pattern.finditer(source.text):
        text = found[1].strip()
        if text.startswith('"'):
            text = text[1:-1].replace('""', '"').strip()
        cells.append(Cell(text, Span(source, *found.span(1))))
        if found[2] != delimiter:
            if any(cell.text for cell in cells):
                yield cells
            cells = []


def comparable(text: str) -> str:
    return " ".join(text.casefold().split())
