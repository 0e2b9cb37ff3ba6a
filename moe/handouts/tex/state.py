"""One pass over a document: the groups that are open, and what it has learnt so far."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from string import ascii_letters
from typing import Literal, NamedTuple

from moe.diagnostics.errors import LimitError
from moe.diagnostics.messages import Diagnostic, Label
from moe.handouts.errors import limit_at, warning_at
from moe.handouts.tex.macros import Meaning
from moe.handouts.tex.output import Output
from moe.handouts.tex.project import Project
from moe.handouts.tex.tokens import Input
from shrubbery import Span
from shrubbery.source import Source

MAX_WORK_PER_USE = 2_000_000  # in tokens; an expansion counts for ten more
MAX_WORK_PER_CHARACTER = 100  # for the whole document, on top of five such uses
MAX_GROUPS = 1_000

Reasons = dict[str, Label | None]  # why each name stays; `None` needs no warning
Removal = Literal["macro", "file", "space"]


class Options(NamedTuple):
    keep: frozenset[str] = frozenset()
    inline: bool = False
    verify: bool = False  # TeX will judge the result, so a doubt is no reason to keep or to warn
    trace: Callable[[str], object] | None = None  # is told each step
    already_kept: Reasons | None = None  # names that are already known to stay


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
    argument_of: PendingCommand | None = None
    conditionals: int = 0  # these three are as they were before it
    was_at_letter: bool = False
    was_in_paragraph: bool = False


class OpenFile(NamedTuple):
    """The document, or a file that is being inlined."""

    source: Source
    key: str = ""  # among the names that are kept or removed; the document has none
    folder: str = ""  # of the nearest `\import`
    depth: tuple[int, int] = (1, 0)  # the groups and conditionals that were open at its start
    is_subfile: bool = False


class KeptNames:
    """The names whose definitions and uses stay. It only grows, so the passes come to an end."""

    def __init__(self, options: Options) -> None:
        self.reasons: Reasons = {**(options.already_kept or {}), **dict.fromkeys(options.keep)}
        self.patterns: dict[str, Label] = {}  # for names that are built from unknown parts

    def has(self, name: str) -> bool:
        for pattern, reason in self.patterns.items():
            if re.fullmatch(pattern, name):
                self.reasons.setdefault(name, reason)
        return name in self.reasons


class Pass:
    def __init__(self, project: Project, options: Options, to_keep: KeptNames, work: int) -> None:
        self.project = project
        self.options = options
        self.input = Input(project.main)
        self.output = Output(project.main.text, self.ignores_spaces, self.may_omit_last_spaces)
        self.to_keep = to_keep
        self.work = work  # of this pass and those before it
        self.steps: list[str] = []  # for `--trace`
        self.meanings: dict[str, Meaning] = {}
        self.groups = [Group("", Context.PLAIN, False, self.input.span)]
        self.pending: PendingCommand | None = None
        self.operands: list[str] = []  # the next tokens are these, and are only to be copied
        self.conditionals = 0  # how many are open
        self.in_preamble = False
        self.use_name = ""  # of the macro in the text that is being expanded
        self.defining = ""  # the name, if that use is a definition
        self.use_is_conditional = False
        self.use_work = 0

        self.removed: dict[str, Span] = {}  # each name whose definition has gone, and where
        self.kinds: dict[str, Removal] = {}  # of those names
        self.stored_uses: dict[str, Span] = {}  # the meaning of these names must not change
        self.aliases: dict[str, set[str]] = {}  # of each command that is not the document's own
        self.arities: dict[str, int] = {}  # of the macros that stay
        self.known_conditionals: set[str] = set()
        self.verbatim_environments: set[str] = set()
        self.theorems: set[str] = set()
        self.formula_may_be_open = False  # after a kept `\def\be{\[}`, or a column `>{$}`
        self.known_to_terminate: set[str] = set()  # macros that do not recur through a conditional

        self.folders = [""]  # where a file is looked for
        self.open_files = [OpenFile(project.main)]
        self.files_seen: set[Source] = set()  # those that are not changed
        self.used_to_find_files: set[str] = set()  # macros without which a file is not found
        self.files_written: set[str] = set()
        self.included_only: list[str] | None = None
        self.has_class = False
        self.has_unread_file = False  # which may load any package
        self.packages: set[str] = set()  # with the class, and any of TeX's own files
        self.shorthands = ""  # characters that a language makes special once the preamble ends

        self.used: set[str] = set()
        self.settings_unless_used: set[str] = set()  # standard names that were redefined
        self.kept: dict[str, str] = {}  # each name whose definition was met and stays, and why
        self.doubts: dict[str, dict[str, Span]] = {}  # for each reason, the names and places
        self.warnings: dict[str, Diagnostic] = {}  # each is given once
        self.must_start_again = False

    @property
    def context(self) -> Context:
        context = self.groups[-1].context
        return max(context, Context.CONDITIONAL) if self.conditionals else context

    @property
    def depth(self) -> tuple[int, int]:
        return len(self.groups), self.conditionals

    def define(self, name: str, meaning: Meaning, is_global: bool) -> None:
        if is_global:
            for group in self.groups:
                group.saved.pop(name, None)
        else:
            self.groups[-1].saved.setdefault(name, self.meanings.get(name))
        self.meanings[name] = meaning
        self.known_to_terminate.clear()

    def undo_definitions(self, group: Group) -> None:
        while group.saved:
            name, meaning = group.saved.popitem()
            if meaning is None:
                self.meanings.pop(name, None)
            else:
                self.meanings[name] = meaning
            self.known_to_terminate.clear()

    def remove(self, name: str, kind: Removal) -> None:
        self.removed.setdefault(name, self.input.span)
        self.kinds[name] = kind

    def keep(self, name: str, reason: str | None, place: Span | None = None) -> None:
        """With no reason, there will be no warning."""
        label = Label(place or self.input.span, reason) if reason else None
        self.to_keep.reasons.setdefault(name, label)
        if self.removed.pop(name, None):
            self.meanings.pop(name, None)
            self.must_start_again = True

    def keep_matching(self, pattern: str, reason: str) -> None:
        self.to_keep.patterns.setdefault(pattern, Label(self.input.span, reason))
        for name in [name for name in self.removed if re.fullmatch(pattern, name)]:
            self.keep(name, reason)

    def keeps_definition_of(self, name: str) -> bool:
        """If so, this also records it, for a warning or for the summary."""
        if not self.to_keep.has(name):
            return False
        if (reason := self.to_keep.reasons[name]) is None:
            is_chosen = name in self.options.keep
            self.kept[name] = "`--keep` says so" if is_chosen else "LaTeX or a package may use it"
            return True
        self.kept[name] = reason.text
        if not self.options.inline:
            label = Label(reason.span or self.input.span, reason.text)
            self.warn(f"`{name}` cannot be expanded safely, so it is kept", label)
        return True

    def ignores_spaces(self) -> bool:
        """As TeX does in a formula, and in the preamble."""
        return self.groups[-1].is_math or (self.in_preamble and len(self.groups) == 1)

    def may_omit_last_spaces(self) -> bool:
        """Those at a paragraph's end seldom show, so TeX is asked about each place."""
        key = f"\\space at {self.input.span}"
        if not self.options.verify or self.keeps_definition_of(key):
            return False
        self.remove(key, "space")
        return True

    def doubt(self, name: str, reason: str) -> None:
        """It is expanded, but only TeX can tell whether that was right."""
        self.doubts.setdefault(reason, {}).setdefault(name, self.input.span)

    def warn(self, message: str, label: Label, help: str = "") -> None:
        self.warnings.setdefault(message, warning_at(label, message, help))

    def spend(self, work: int) -> None:
        self.use_work += work
        self.work += work
        if self.use_work > MAX_WORK_PER_USE or self.work > self.work_allowed():
            raise self.endless_error()

    def work_allowed(self) -> int:
        return 5 * MAX_WORK_PER_USE + MAX_WORK_PER_CHARACTER * self.project.size

    def endless_error(self) -> LimitError:
        message = f"expansion limit: `{self.use_name}` does not stop expanding"
        help = f"`--trace` shows why; `--keep {self.use_name[1:]}` leaves it alone"
        return limit_at(self.input.span, message, help)

    def set_at_letter(self, is_letter: bool) -> None:
        self.input.at_is_letter = is_letter
        self.output.letters = ascii_letters + "@" if is_letter else ascii_letters

    def open_group(self, opener: str, is_math: bool, is_known: bool = True) -> Group:
        """An opener that is not known may start or end a formula."""
        if len(self.groups) > MAX_GROUPS:
            raise limit_at(self.input.span, f"group limit: more than {MAX_GROUPS:,} are open")
        outer = self.groups[-1]
        group = Group(opener, outer.context, is_math, self.input.span)
        opens_formula = is_math and not outer.is_math
        group.is_mode_known = is_known and (opens_formula or outer.is_mode_known)
        group.in_option = outer.in_option and opener != "{"  # only braces hide a `]`
        group.special_reader = outer.special_reader
        group.conditionals = self.conditionals
        group.was_at_letter = self.input.at_is_letter
        group.was_in_paragraph = self.output.in_paragraph
        self.groups.append(group)
        self.pending = None
        return group

    def close_group(self) -> Group:
        group = self.groups.pop()
        self.undo_definitions(group)
        self.pending = group.argument_of
        if group.context >= Context.DEFERRED:
            self.conditionals = group.conditionals
        if group.was_at_letter != self.input.at_is_letter:
            self.set_at_letter(group.was_at_letter)
        return group
