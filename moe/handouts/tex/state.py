"""One pass over a document, and what it learns for the next."""

from __future__ import annotations

import re
from collections.abc import Callable
from string import ascii_letters
from typing import Literal, NamedTuple

from moe.diagnostics.errors import LimitError
from moe.diagnostics.messages import Diagnostic, Label
from moe.handouts.errors import limit_at, warning_at
from moe.handouts.tex.groups import Context, Group, Meanings, PendingCommand
from moe.handouts.tex.output import Output
from moe.handouts.tex.project import Project
from moe.handouts.tex.tokens import Input
from shrubbery import Span
from shrubbery.source import Source

MAX_WORK_PER_USE = 2_000_000  # in tokens; an expansion counts for ten more
MAX_WORK_PER_CHARACTER = 100  # for the whole document, on top of that
MAX_GROUPS = 1_000

Reasons = dict[str, Label | None]  # why each name stays; `None` needs no warning
Removal = Literal["macro", "file", "space"]


class Options(NamedTuple):
    keep: frozenset[str] = frozenset()
    inline: bool = False
    verify: bool = False  # TeX will judge the result, so a doubt is no reason to keep or to warn
    trace: Callable[[str], object] | None = None  # is told each step
    already_kept: Reasons | None = None  # names that are already known to stay


class OpenFile(NamedTuple):
    """One that is being inlined."""

    source: Source
    key: str
    folder: str  # of the nearest `\import`
    depth: tuple[int, int]
    is_subfile: bool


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


class Budget:
    """The work that all the passes may do together. Each file that is read adds to it."""

    def __init__(self) -> None:
        self.work_left = 5 * MAX_WORK_PER_USE
        self.sources: set[Source] = set()

    def allow_for(self, source: Source) -> None:
        if source not in self.sources:
            self.sources.add(source)
            self.work_left += MAX_WORK_PER_CHARACTER * len(source.text)


class Pass:
    def __init__(
        self, project: Project, options: Options, to_keep: KeptNames, budget: Budget
    ) -> None:
        self.project = project
        self.options = options
        self.input = Input(project.main)
        self.output = Output(project.main.text, self.may_omit_last_spaces)
        self.to_keep = to_keep
        self.budget = budget
        self.steps: list[str] = []  # for `--trace`
        self.meanings = Meanings()
        self.groups = [Group("", Context.PLAIN, False, self.input.span)]
        self.pending: PendingCommand | None = None
        self.operands: list[str] = []  # the next tokens are these, and are only to be copied
        self.conditionals = 0  # how many are open
        self.in_preamble = False
        self.use_name = ""  # of the macro in the text that is being expanded
        self.defining = ""  # the name, if that use is a definition
        self.use_is_conditional = False
        self.use_work = 0
        self.nesting = 0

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
        self.open_files: list[OpenFile] = []
        self.files_seen: set[Source] = set()  # those that are not changed
        self.used_to_find_files: set[str] = set()  # macros without which a file is not found
        self.files_written: set[str] = set()
        self.included_only: list[str] | None = None
        self.has_class = False
        self.has_unread_file = False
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
        self.budget.work_left -= work
        if self.use_work > MAX_WORK_PER_USE or self.budget.work_left < 0:
            raise self.endless_error()

    def endless_error(self) -> LimitError:
        message = f"expansion limit: `{self.use_name}` does not stop expanding"
        help = f"`--trace` shows why; `--keep {self.use_name[1:]}` leaves it alone"
        return limit_at(self.input.span, message, help)

    def set_at_letter(self, is_letter: bool) -> None:
        self.input.at_is_letter = is_letter
        self.output.letters = ascii_letters + "@" if is_letter else ascii_letters

    def open_group(
        self, opener: str, context: Context, is_math: bool, is_known: bool = True
    ) -> None:
        """An opener that is not known may start or end a formula."""
        if len(self.groups) > MAX_GROUPS:
            raise limit_at(self.input.span, f"group limit: more than {MAX_GROUPS:,} are open")
        group = Group(opener, max(context, self.groups[-1].context), is_math, self.input.span)
        opens_formula = is_math and not self.groups[-1].is_math
        group.is_mode_known = is_known and (opens_formula or self.groups[-1].is_mode_known)
        group.was_in_paragraph = self.output.in_paragraph
        group.special_reader = self.groups[-1].special_reader
        group.in_option = self.groups[-1].in_option and opener != "{"  # only braces hide a `]`
        group.pending, group.conditionals = self.pending, self.conditionals
        group.was_at_letter = self.input.at_is_letter
        self.groups.append(group)
        self.pending = None
        self.note_mode()

    def close_group(self) -> None:
        group = self.groups.pop()
        if group.saved:
            self.meanings.restore(group)
            self.known_to_terminate.clear()
        self.pending = group.pending
        if group.context >= Context.DEFERRED:
            self.conditionals = group.conditionals
        if group.was_at_letter != self.input.at_is_letter:
            self.set_at_letter(group.was_at_letter)
        self.note_mode()

    def note_mode(self) -> None:
        is_bare_preamble = self.in_preamble and len(self.groups) == 1
        self.output.ignores_spaces = self.groups[-1].is_math or is_bare_preamble
