"""`@` forms: `@f(x){some text}` is read as `f(x, ["some text"])`."""

from __future__ import annotations

import re

from shrubbery.columns import offset_of
from shrubbery.errors import IncompleteError, ReadError
from shrubbery.layout import Layout
from shrubbery.lexer import Lexer
from shrubbery.source import Span
from shrubbery.tokens import NAME, NOT_OPERATORS, TOKEN, marker
from shrubbery.tree import Alts, Block, Brackets, Group, Identifier, Node, Parens, String

_TEXT_OPENER = re.compile(r"\{|\|([!-/:-@\[-`|-~]{0,100})\{")
_FLIPPED = str.maketrans("()[]<>", ")(][><")
_LINE_REST = re.compile(r"[^\n]*\n?[ \t]*")
_COMMAND_TOKENS = ("name", "integer", "number", "keyword", "racket", "string", "constant")

# A line of text is runs of characters, with a group for each escape and None for each comment.
Piece = Span | Group | None


def read_at_form(lexer: Lexer, start: int) -> tuple[tuple[Node, ...], int]:
    """The terms that the `@` at `start` stands for, and the position after the form."""
    position = start + 1
    if lexer.masked.startswith("(«", position):
        return _splice(lexer, position)
    command: tuple[Node, ...] = ()
    if not _TEXT_OPENER.match(lexer.masked, position):
        command, position = _command(lexer, position)
    call_start = position
    arguments: list[Group] = []
    if lexer.masked.startswith("[", position):
        raise ReadError("the arguments of an `@` form go in `( )`", lexer.span(start, position + 1))
    if lexer.masked.startswith("(", position):
        tokens = lexer.scan(position, one_term=True)
        arguments = Layout(lexer.source, tokens).only_pair(needs_commas=False)
        position = tokens[-1].end
    while opener := _TEXT_OPENER.match(lexer.masked, position):
        lines, end = _text_lines(lexer, opener)
        span = lexer.span(position, end)
        arguments.append(Group((Brackets(_text_groups(lines), span),), span))
        position = end
    if position == call_start:
        return command, position
    if command and isinstance(command[-1], (Block, Alts)):
        raise ReadError("a command that ends in a block takes no arguments", command[-1].span)
    return (*command, Parens(tuple(arguments), lexer.span(call_start, position))), position


def _splice(lexer: Lexer, start: int) -> tuple[tuple[Node, ...], int]:
    terms, end = _command(lexer, start + 1)
    if not lexer.masked.startswith(")", end):
        failure = IncompleteError if end == len(lexer.masked) else ReadError
        raise failure("expected `)` directly after `»`", lexer.span(end - 1, end))
    return terms, end + 1


def _command(lexer: Lexer, start: int) -> tuple[tuple[Node, ...], int]:
    found = TOKEN.match(lexer.masked, start)
    assert found is not None
    is_operator = found.lastgroup == "operator" and found[0] != "|"
    is_term = found.lastgroup in _COMMAND_TOKENS or is_operator or found[0] in ("(", "[", "«", "'")
    if not is_term or lexer.masked[start].isspace():
        raise ReadError(
            "expected a command or `{` directly after `@`", lexer.span(start - 1, start)
        )
    tokens = lexer.scan(start, one_term=True)
    end = tokens[-1].end
    if found[0] == "«":
        groups = Layout(lexer.source, tokens).only_pair()
        if len(groups) != 1:
            raise ReadError("`@«...»` must hold exactly one group", lexer.span(start, end))
        return groups[0].items, end
    terms = list(Layout(lexer.source, tokens).all_groups()[0].items)
    while isinstance(terms[-1], Identifier) and _continues_name(lexer.masked, end):
        for _ in ("operator", "name"):
            terms.append(lexer.scan(end, one_term=True)[0].value)
            end = terms[-1].span.end
    return tuple(terms), end


def _continues_name(masked: str, position: int) -> bool:
    """Whether an operator and a name come next, as the `.b` of `@a.b`."""
    found = TOKEN.match(masked, position)
    if found is None or found.lastgroup != "operator" or found.start("operator") != position:
        return False
    name = re.compile(NAME).match(masked, found.end())
    return name is not None and found[0] not in NOT_OPERATORS


def _text_lines(lexer: Lexer, opener: re.Match[str]) -> tuple[list[_Line], int]:
    """The lines between an opener and its closer, and the position after the closer."""
    prefix = opener[0][:-1]
    closer = "}" + prefix[::-1].translate(_FLIPPED)
    marks = re.compile("|".join(map(re.escape, (opener[0], closer, prefix + "@", "\n"))))
    lexer.pairs.open(marker("open", "@{", opener.start(), opener.end()))
    run_start = position = opener.end()
    lines = [_Line(offset_of(lexer.ruler.column(lexer.line_start, position)))]
    depth = 1
    while depth:
        mark = marks.search(lexer.masked, position)
        if mark is None:
            raise IncompleteError("this text is never closed", lexer.span(*opener.span()))
        position = mark.end()
        depth += (mark[0] == opener[0]) - (mark[0] == closer)
        if mark[0] in (opener[0], closer) and depth:
            continue
        line = lines[-1]
        if run_start < mark.start():
            line.pieces.append(lexer.span(run_start, mark.start()))
        if mark[0] == "\n":
            line.newline = lexer.span(mark.start(), position)
            lexer.line_start = position
            lines.append(_Line(0))
        elif depth:
            escape, position = _escape(lexer, position - 1)
            line.pieces.append(escape)
        run_start = position
    lexer.pairs.openers.pop()
    return lines, position


def _escape(lexer: Lexer, start: int) -> tuple[Group | None, int]:
    if not lexer.masked.startswith("@//", start):
        terms, end = read_at_form(lexer, start)
        return Group(terms, lexer.span(start, end)), end
    if opener := _TEXT_OPENER.match(lexer.masked, start + 3):
        return None, _text_lines(lexer, opener)[1]
    rest = _LINE_REST.match(lexer.masked, start)
    assert rest is not None
    lexer.pass_over(start, rest.end())
    return None, rest.end()


class _Line:
    def __init__(self, indentation: int) -> None:
        self.indentation = indentation
        self.margin: Span | None = None  # the white space that was split off its start
        self.pieces: list[Piece] = []
        self.newline: Span | None = None

    def is_blank(self) -> bool:
        return all(isinstance(piece, Span) and not piece.text.strip() for piece in self.pieces)

    def drop_trailing_space(self) -> None:
        if self.pieces and isinstance(last := self.pieces[-1], Span):
            kept = len(last.text.rstrip())
            self.pieces[-1:] = [last._replace(end=last.start + kept)] if kept else []

    def split_margin(self) -> None:
        if self.pieces and isinstance(first := self.pieces[0], Span):
            self.indentation = len(first.text) - len(first.text.lstrip())
            self.margin = first._replace(end=first.start + self.indentation)
            self.pieces[0] = first._replace(start=self.margin.end)


def _text_groups(lines: list[_Line]) -> tuple[Group, ...]:
    """Trim the lines, remove their shared indentation, and make a group of each piece."""
    for line in lines[:-1]:
        line.drop_trailing_space()
    for line in lines[1:]:
        line.split_margin()
    if len(lines) > 1:
        starts_blank, ends_blank = lines[0].is_blank(), lines[-1].is_blank()
        if len(lines) == 2 and starts_blank and ends_blank:
            lines = lines[:1]
        else:
            if starts_blank:
                lines = lines[1:]
            if ends_blank:
                lines = lines[:-1]
                lines[-1].newline = None
    shared = min((line.indentation for line in lines if line.pieces), default=0)
    groups = []
    for line in lines:
        margin = line.margin and line.margin._replace(start=line.margin.start + shared)
        for piece in (margin, *line.pieces, line.newline):
            if isinstance(piece, Group):
                groups.append(piece)
            elif piece is not None and piece.text:
                groups.append(Group((String(piece.text, piece),), piece))
    return tuple(groups)
