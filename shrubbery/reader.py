"""Text to trees: the lexer, then layout."""

from __future__ import annotations

from shrubbery.layout import Forgive, Layout
from shrubbery.lexer import Lexer
from shrubbery.source import Source, Span
from shrubbery.stack import with_deep_stack
from shrubbery.tree import Document, Node


def read(text: str, file: str = "<text>") -> Document:
    """Read a whole text, or raise `ReadError`. `file` is the name that spans and errors give."""
    return read_source(Source(text, file))


@with_deep_stack
def read_source(source: Source, forgive: Forgive | None = None, tab_width: int = 0) -> Document:
    """Like `read`. With `forgive`, some blocks that lack indentation are accepted and reported."""
    lexer = Lexer(source, _read_at_form, tab_width)
    layout = Layout(source, lexer.scan(lexer.skip_language_line()), forgive)
    return Document(layout.all_groups(), Span(source, 0, len(source.text)))


def _read_at_form(lexer: Lexer, start: int) -> tuple[tuple[Node, ...], int]:
    from shrubbery.at_notation import read_at_form  # loaded on demand: most texts have no `@`

    return read_at_form(lexer, start)
