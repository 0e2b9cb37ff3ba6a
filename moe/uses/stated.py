"""Runs the body of a `~uses` with different picks, to get the uses that it states."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from itertools import count, islice
from typing import NamedTuple

from moe.core import faults
from moe.core.exp import Exp
from moe.core.interp import interp
from moe.core.picking import ARGUMENT
from moe.core.values import SyntaxV
from moe.diagnostics.errors import MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label
from moe.session.session import discard
from moe.session.steps import Check
from moe.syntax.blame import error_at
from moe.syntax.walks import each_of, nodes_in
from moe.uses.code import Program, as_users, edited, size_of, text_of
from moe.uses.macro_code import with_helpers, words_in
from moe.uses.picks import ByChance, Chooser, Highest, Picks, missing_ends, smallest_first
from shrubbery import Node, Parens

MAX_USES = 120  # besides those that the ends of ranges need
SMALL_USES = 30
MAX_ENDS = 40
LETTERS = "xyzabcdghjkmnpqrstuvw"


class StatedUse(NamedTuple):
    program: Program
    code: str
    picks: Picks
    args: list[Node]  # each is one term of the program
    names: list[str]  # that `fresh_name` gave


class _Picker:
    def __init__(self, chooser: Chooser, taken: set[str], spellings: Mapping[str, str]) -> None:
        self.chooser = chooser
        self.spellings = spellings
        self.names: list[str] = []
        names = (f"{letter}{n if n > 1 else ''}" for n in count(1) for letter in LETTERS)
        self.unused = (name for name in names if name not in taken)

    def pick(self, low: int, high: int) -> int:
        return self.chooser.pick(low, high)

    def fresh_name(self) -> str:
        self.names.append(name := next(self.unused))
        return self.spellings.get(name, name)


class Generator:
    """Its methods raise `MoeError` if the body fails, or gives something other than code."""

    def __init__(self, check: Check, reserved: Collection[str] = ()) -> None:
        """No fresh name is spelled like one that is `reserved`."""
        if isinstance(check.subject, MoeError):
            raise check.subject
        self.body: Exp = check.subject
        self.site = check.written.subject_site
        self.expander = check.env.expander
        self.taken = words_in(with_helpers([self.body], check.env)) | set(reserved)

    def use_for(self, chooser: Chooser, spellings: Mapping[str, str] = {}) -> StatedUse:
        """`spellings` has other spellings for some of its fresh names."""
        picker = _Picker(chooser, self.taken, spellings)
        machine = self.expander.machine.fork(discard, picker=picker)
        machine.allow(self.expander.max_steps)
        try:
            result = interp(self.body, machine)
        except MoeError as error:
            note = f"while making a use for the check at {self.site.span}"
            error.labels.append(Label(None, note))
            raise
        if not isinstance(result, SyntaxV) or not result.groups:
            problem = f"the body of `~uses` must give syntax, but gave {faults.described(result)}"
            help = "end it with a use in single quotes, as in `'m(%(int_arg(0, 9)))'`"
            raise error_at(Kind.BAD_MACRO, self.site, problem, help)
        program, args = _with_args_found(tuple(map(as_users, result.groups)))
        return StatedUse(program, text_of(program), tuple(chooser.picks), args, picker.names)

    def small_uses(self) -> Iterator[StatedUse]:
        return map(self.use_for, smallest_first())

    def uses(self) -> list[StatedUse]:
        """Small ones, then some by chance, and each end of each range. Each comes once."""
        done: list[Chooser] = []
        found: dict[str, StatedUse] = {}

        def add(chooser: Chooser) -> None:
            use = self.use_for(chooser)
            found.setdefault(use.code, use)
            done.append(chooser)

        for chooser in islice(smallest_first(), SMALL_USES):
            add(chooser)
        add(Highest())
        for seed in range(3 * MAX_USES):
            if len(found) < MAX_USES:
                add(ByChance(seed))
        for chooser in islice(missing_ends(done), MAX_ENDS):
            add(chooser)
        return sorted(found.values(), key=size_of_use)


def size_of_use(use: StatedUse) -> tuple[int, int, Picks]:
    return size_of(use.program), sum(use.picks), use.picks


def _with_args_found(program: Program) -> tuple[Program, list[Node]]:
    """An `arg` keeps its parentheses only if it has several terms."""
    args: dict[int, Node] = {}

    def unwrapped(terms: tuple[Node, ...]) -> tuple[Node]:
        (parens,) = terms
        assert isinstance(parens, Parens)
        first, *others = parens.items[0].items
        arg = Parens(parens.items) if others else first
        args[id(arg)] = arg
        return (arg,)

    marked = [parens for parens in each_of(Parens, program) if parens.span is ARGUMENT]
    program = edited(program, [([node], unwrapped) for node in marked])
    return program, [node for node in nodes_in(program) if id(node) in args]
