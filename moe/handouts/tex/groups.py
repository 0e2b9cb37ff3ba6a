"""Groups: which definitions are in force, and what kind of place this is."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import IntEnum

from moe.handouts.tex.macros import Alias, Macro
from shrubbery import Span

Meaning = Macro | Alias


class Context(IntEnum):
    """How little is known of when, and whether, TeX will expand the text here."""

    PLAIN = 0
    ARGUMENT = 1  # of a command that is not the document's own
    CONDITIONAL = 2
    DEFERRED = 3  # it is stored, to be used later
    QUOTED = 4  # it is not expanded at all


@dataclass(slots=True)
class PendingCommand:
    """What the command that was written last still wants, and what its groups are."""

    command: str
    context: Context
    arguments: int = 0  # each is a token or a group
    groups: int = 0  # arguments in braces, which may have other text between them


@dataclass(slots=True)
class Group:
    opener: str  # `{`, `$`, `$$`, `\begin` or `\begingroup`
    context: Context
    is_math: bool
    place: Span
    is_mode_known: bool = True  # whether `is_math` is more than a guess
    is_table: bool = False
    in_option: bool = False  # between the `[` and `]` after a command
    special_reader: str = ""  # a command or environment that may not expand this text
    saved: dict[str, Meaning | None] = field(default_factory=dict)  # earlier meanings of its names
    pending: PendingCommand | None = None  # these four are as they were before it
    conditionals: int = 0
    was_at_letter: bool = False
    was_in_paragraph: bool = False


class Meanings(dict[str, Meaning]):
    def define(self, name: str, meaning: Meaning, groups: list[Group], is_global: bool) -> None:
        if is_global:
            for group in groups:
                group.saved.pop(name, None)
        else:
            groups[-1].saved.setdefault(name, self.get(name))
        self[name] = meaning

    def restore(self, group: Group) -> None:
        for name, meaning in group.saved.items():
            if meaning is None:
                self.pop(name, None)
            else:
                self[name] = meaning
        group.saved.clear()
