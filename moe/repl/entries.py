"""Whether an entry is finished, and where its next line goes. The reader is asked, not imitated."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from moe.assist.completion import closers_for
from moe.parse.meanings import Form, Macro
from moe.parse.scope import Scope
from moe.syntax.match import group_match
from moe.syntax.parts import Literal, Nested
from moe.uses.macro_code import MacroCode
from shrubbery import (
    Alts,
    Block,
    Compound,
    Document,
    Group,
    Identifier,
    IncompleteError,
    Node,
    Operator,
    ReadError,
    read,
)
from shrubbery.reader import read_source
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

PROMPT, CONTINUATION = "moe> ", "...> "
COMMAND = re.compile(r"\s*:([A-Za-z?]+)[ \t]*")
CODE_COMMANDS = ("read", "expand", "steps", "step", "lint")
INDENT = 2


def code_of(entry: str) -> str | None:
    """The Moe in an entry. Its later lines may line up with the prompt, or with a command's end."""
    command = COMMAND.match(entry)
    if command is None:
        return entry
    if command[1] not in CODE_COMMANDS:
        return None
    code = entry[command.end() :]
    lined_up = " " * command.end() + code
    return lined_up if _read(code) is None and _read(lined_up) is not None else code


def _read(text: str) -> Document | IncompleteError | None:
    try:
        return read_source(Source(text, ""), lambda *forgiven: None)
    except ReadError as error:
        return error if isinstance(error, IncompleteError) else None


@with_deep_stack
def is_finished(entry: str, env: Scope) -> bool:
    """Text with an error that no more lines could mend is finished too."""
    code = code_of(entry)
    if code is None or not entry.rpartition("\n")[2].strip():
        return True
    tree = _read(code)
    if isinstance(tree, IncompleteError):
        return False
    if tree is None or not tree.items:
        return True
    last = tree.items[-1]
    if isinstance(last.items[-1], (Block, Alts)) and "\n" in last.span.text:
        return False  # a block of several lines stays open until a blank one
    return not any(_wants_bars(group, env) for group in _last_groups(tree, len(code)))


def _last_groups(tree: Document, end: int) -> list[Group]:
    """The groups that a line after `end` could continue or follow, the innermost last."""
    groups: list[Group] = []
    node: Node = tree
    while isinstance(node, Compound) and node.items:
        node = node.items[-1]
        if isinstance(node, Group):
            groups.append(node)
        elif not isinstance(node, (Block, Alts)):
            if not isinstance(node, Compound) or node.span.end <= end:
                break
            groups.clear()  # the pair is still open, so the line stays inside it
    return groups


def _wants_bars(group: Group, env: Scope) -> bool:
    terms = group.items
    bars = len(terms[-1].items) if isinstance(terms[-1], Alts) else 0
    for index, term in enumerate(terms):
        if isinstance(term, Identifier) and (index == 0 or isinstance(terms[index - 1], Operator)):
            meaning = env.meaning(term)
            if isinstance(meaning, Form):
                needed = {"if": 2, "match": 1, "macro": int(len(terms) == 1)}.get(meaning.name)
                if needed is not None:
                    return bars < needed and not isinstance(terms[-1], Block)
            elif isinstance(meaning, Macro) and _takes_bars(meaning, env):
                return not bars and all(
                    group_match(r.pattern, terms[index:]) is None for r in meaning.rules
                )
    return False


def _takes_bars(macro: Macro, env: Scope) -> bool:
    ends = (usage.parts[-1] for usage in MacroCode(macro, env).usages)
    return any(isinstance(end, (Literal, Nested)) and type(end.node) is Alts for end in ends)


class Columns(NamedTuple):
    """Where the next line may start, counting from 0."""

    likeliest: int
    legal: list[int]
    for_bar: list[int]  # where a `|` may go

    def after(self, column: int, direction: int) -> int:
        """The next legal one, to the right for 1 and to the left for -1. It wraps around."""
        legal = self.legal[::direction]
        return next((other for other in legal if (other - column) * direction > 0), legal[0])

    def of_bar(self, column: int) -> int:
        """A `|` that starts a line moves left, to the nearest form that takes one."""
        return next((other for other in reversed(self.for_bar) if other <= column), column)


@with_deep_stack
def next_columns(entry: str, env: Scope) -> Columns:
    code = (code_of(entry) or "").rstrip()
    last_line = code.rpartition("\n")[2]
    indentation = len(last_line) - len(last_line.lstrip())
    tree, stand_in = _completed(code)
    groups = _last_groups(tree, len(code) + len(stand_in)) if tree else []
    if not groups:
        return Columns(indentation, [indentation], [])
    if stand_in:  # something has been opened, and the next line is its first
        opener = groups[-2].span.column - 1 if len(groups) > 1 else indentation
        return Columns(opener + INDENT, [opener + INDENT], [])
    legal = sorted({group.span.column - 1 for group in groups})
    with_bars = [g for g in groups if isinstance(g.items[-1], Alts) or _wants_bars(g, env)]
    for_bar = [group.span.column - 1 for group in with_bars]
    if with_bars and (_wants_bars(with_bars[-1], env) or last_line.lstrip().startswith("|")):
        return Columns(for_bar[-1], legal, for_bar)
    line_starters = [group for group in groups if group is groups[0] or _starts_line(group)]
    return Columns(line_starters[-1].span.column - 1, legal, for_bar)


def _starts_line(group: Group) -> bool:
    return not group.span.source.line_text(group.span.line)[: group.span.column - 1].strip()


def _completed(code: str) -> tuple[Document | None, str]:
    """The code with its pairs closed. If a block or a pair is empty, a stand-in term is put in."""
    far_right = "\n" + " " * (len(code) + 1)
    for stand_in in ("", far_right + "_"):
        with suppress(ReadError):
            tree = read(f"{code}{stand_in}\n{closers_for(code)}")
            if stand_in or _last_groups(tree, len(code)):
                return tree, stand_in
    return None, ""


def split_entries(text: str) -> Iterator[str]:
    """The entries in piped or pasted text. A program's blank lines end nothing that is finished."""
    lines: list[str] = []
    for line in re.split(r"\r\n?|\n", text):
        if lines and _starts_entry(line, lines):
            yield "\n".join(lines).rstrip()
            lines = []
        if lines or line.strip():
            lines.append(line)
    if lines:
        yield "\n".join(lines).rstrip()


def _starts_entry(line: str, before: list[str]) -> bool:
    if not line.strip():
        return False
    if COMMAND.match(before[0]) and code_of(before[0]) is None:
        return True
    if re.match(r"[\s|)\]}»]|//", line):
        return False
    so_far = _read(code_of("\n".join(before)) or "")
    if not isinstance(so_far, IncompleteError):
        return before[-1].strip() != "#//"
    return so_far.span.text != "/*" and (not before[-1].strip() or bool(COMMAND.match(line)))
