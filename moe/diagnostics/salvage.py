"""Reads as much as it can of a text that has errors: each top-level group, one at a time."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import takewhile

from moe.diagnostics.errors import LimitError, MoeError
from moe.diagnostics.messages import OnDiagnostic
from moe.diagnostics.reading import CURLY_QUOTES, read_error, read_part, read_program
from moe.diagnostics.tokens import Lexeme, code_in
from shrubbery import (
    Atom,
    Document,
    Group,
    Identifier,
    IncompleteError,
    Node,
    Operator,
    Quotes,
    ReadError,
    Span,
)
from shrubbery.source import Source

MAX_PASSES = 20  # over the text, in all, in search of where groups end

_DEFINERS = ("def", "fun", "def_macro", "let_macro")
_BEFORE_A_PATTERN = ("|", "'", "`", "«", *CURLY_QUOTES)


class Unread(Atom[MoeError]):
    """Ends a group that stands for text which cannot be read. Before it is what that defines."""

    __slots__ = ()
    tag = "unread"


def error_in(group: Group) -> MoeError | None:
    last = group.items[-1]
    return last.value if isinstance(last, Unread) else None


def salvage(source: Source, on_warning: OnDiagnostic) -> Document:
    """Like `read_program`, but each error is an `Unread` in the tree. Only a limit is raised."""
    try:
        return read_program(source, on_warning)
    except LimitError:
        raise
    except MoeError:
        groups = tuple(_Salvager(source, on_warning).groups())
    return Document(groups, Span(source, 0, len(source.text)))


class _Salvager:
    def __init__(self, source: Source, on_warning: OnDiagnostic) -> None:
        self.source = source
        self.on_warning = on_warning
        self.work_left = MAX_PASSES * len(source.text) + 100_000
        # A line may start a group if it is as far left as any, and does not go on with one.
        lines = [source.line_text(n) for n in range(1, len(source.line_starts) + 1)]
        margins = [re.match(r"\s*(?=[^\s|)\]}»])(?!//)", line) for line in lines]
        least = min((margin.end() for margin in margins if margin), default=0)
        starts = zip(source.line_starts, margins, strict=True)
        self.starts = [start for start, margin in starts if margin and margin.end() == least]
        self.starts = sorted({0, *self.starts, len(source.text)}, reverse=True)

    def groups(self) -> Iterator[Group]:
        while len(self.starts) > 1:
            start = self.starts.pop()
            first = self.read(start, self.starts[-1])
            found = self.finished(start, first) if isinstance(first, IncompleteError) else first
            if isinstance(found, ReadError):
                yield from self.around(found, start, self.starts[-1])
            else:
                yield from found

    def read(self, start: int, end: int) -> tuple[Group, ...] | ReadError:
        self.work_left -= end - start
        try:
            return read_part(Span(self.source, start, end), self.on_warning)
        except ReadError as failure:
            return failure

    def finished(self, start: int, first: IncompleteError) -> tuple[Group, ...] | ReadError:
        """A comment, a pair or a forgiven block may reach the margin, but takes no definition."""
        found: tuple[Group, ...] | ReadError = first
        for index in range(len(self.starts) - 1, 0, -1):
            if not isinstance(found, IncompleteError) or self.work_left < 0:
                break
            if found.span.text != "/*" and self.declares(self.starts[index]):
                break
            found = self.read(start, self.starts[index - 1])
            if not isinstance(found, ReadError):
                del self.starts[index:]
                return found
        return first

    def around(self, failure: ReadError, start: int, end: int) -> Iterator[Group]:
        """A line with a stray space in front of it spoils neither itself nor the group above."""
        line = self.source.line_starts[failure.line - 1]
        is_stray = failure.column == 2 and re.match(r" [^\s|~]", self.source.text[line : line + 2])
        above = self.read(start, line) if is_stray and line > start else failure
        unread = Unread(read_error(failure), failure.span)
        if isinstance(above, ReadError):
            yield Group((*self.head(start, end), unread), Span(self.source, start, end))
            return
        yield from above
        yield Group((unread,), failure.span)
        self.starts.append(line)

    def first_lexemes(self, start: int, end: int) -> list[Lexeme]:
        return code_in(Span(self.source, start, min(end, start + 200)))

    def declares(self, start: int) -> bool:
        lexemes = self.first_lexemes(start, len(self.source.text))
        match [(kind, span.text) for kind, span in lexemes]:
            case [(_, "fun"), (kind, _), *_]:
                return kind == "name"
            case [(_, "def" | "def_macro" | "macro" | "meta" | "import" | "check"), *_]:
                return True
        return False

    def head(self, start: int, end: int) -> tuple[Node, ...]:
        """The start of a definition of the name that the text seems to define."""
        found = self.first_lexemes(start, end)
        lexemes = [each for each in found if each.span.text not in _BEFORE_A_PATTERN]
        terms = [
            (Identifier if kind == "name" else Operator)(span.text, span)
            for kind, span in takewhile(lambda each: each.kind in ("name", "operator"), lexemes)
        ]
        match terms:
            case [Identifier(value="macro") as head, _, *_]:
                return head, Quotes((Group(terms[1:]),))
            case [Identifier(value=form), _, *_] if form in _DEFINERS:
                return Identifier(form.replace("let", "def")), *terms[1:]
        return ()
