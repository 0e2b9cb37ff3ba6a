"""Each expansion of a program: the macro, its use, what matched, and the result."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

from moe.core.machine import Output
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import warning
from moe.diagnostics.render import printable, printable_lines
from moe.diagnostics.suggest import did_you_mean
from moe.explain.text import MAX_NODES, Piece, name_for, pieces_of
from moe.names.binders import Binders
from moe.parse.watcher import Expanded
from moe.session.driver import Driver
from moe.session.session import Session
from moe.session.steps import Step
from moe.syntax.blame import own_text
from moe.syntax.match import Bound
from moe.syntax.origins import Expansion, Mark, mark_of, writer_of
from moe.syntax.patterns import Pattern
from moe.syntax.walks import nodes_in, replaced
from shrubbery import Brackets, Group, Identifier, Node
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

MAX_SHOWN = 200  # for one use in the program's own text; a runaway macro has very many

_COLOURS = ("36", "35", "33", "32", "34", "31")


class ExpansionStep(NamedTuple):
    number: int
    expansion: Expansion
    rows: list[tuple[str, list[Piece]]]  # the use, each pattern variable, and the result
    pattern: Pattern | None  # that matched


class Recorder(Binders):
    """Passes on the steps of the macros that are chosen, once their names have been resolved."""

    def __init__(
        self,
        on_step: Callable[[ExpansionStep], object],
        only: Collection[str],
        hide: Collection[str],
    ) -> None:
        super().__init__()
        self.on_step = on_step
        self.only = only
        self.hide = hide
        self.numbers: dict[Expansion | None, int] = {}  # of the steps that were shown
        self.macros: set[str] = set()
        self.left_out = 0
        self._roots: dict[Expansion | None, Expansion] = {}  # of a use in the program's own text
        self._counts: Counter[Expansion] = Counter()  # by root
        self._waiting: list[Callable[[], object]] = []
        self._shown: list[list[Group]] = []  # each step's use and result
        self._renamed: dict[tuple[str, Mark | None], str] = {}

    @with_deep_stack
    def expand(self, session: Session, source: Source) -> list[Step]:
        """The session stays as it is. Messages wait with the steps, to keep their order."""
        fork = session.fork(
            lambda text: self._waiting.append(partial(session.machine.output, text)),
            lambda message: self._waiting.append(partial(session.report, message)),
            watcher=self,
        )
        try:
            steps = Driver(fork).expand(source)
        finally:
            self.note_definitions(fork.table)
            self._choose_names()
            for action in self._waiting:
                action()
            if self.left_out:
                problem = f"only the first {MAX_SHOWN} expansions of a use are shown"
                session.report(warning(Kind.NOTICE, f"{problem}; {self.left_out:,} are left out"))
        for name in sorted({*self.only, *self.hide} - self.macros):
            problem = f"no macro named `{name}` is used"
            session.report(warning(Kind.NOTICE, problem, help=did_you_mean(name, self.macros)))
        return steps

    def expanded(self, use: Expanded) -> None:
        expansion, result = use.expansion, use.result
        self.macros.add(expansion.name)
        root = self._roots[expansion] = self._roots.get(writer_of(expansion.use.key), expansion)
        if expansion.name in self.hide or (self.only and expansion.name not in self.only):
            return
        self._counts[root] += 1
        if self._counts[root] > MAX_SHOWN:
            self.left_out += 1
            return
        rows: list[tuple[str, Sequence[Group]]] = [("use", [Group(use.terms)])]
        pattern, matched = use.matches[0] if use.matches else (None, [])
        for variable, bound in zip(pattern.variables if pattern else (), matched, strict=True):
            rows.append((f"%{variable.value}", [_as_group(bound)]))
        rows.append(("result", result))
        number = self.numbers[expansion] = len(self.numbers) + 1
        self._shown.append([Group(use.terms), *result])

        def pass_on() -> None:
            shown = [(label, self._pieces(groups)) for label, groups in rows]
            self.on_step(ExpansionStep(number, expansion, shown, pattern))

        self._waiting.append(pass_on)

    def _choose_names(self) -> None:
        """Where two variables of one spelling meet, the one that a template wrote gets a number."""
        taken = {name.value for groups in self._shown for name in _names_shown(groups)}
        for groups in self._shown:
            for name in self._meeting_another(_names_shown(groups)):
                if (name.value, mark_of(name)) not in self._renamed:
                    numbered = (f"{name.value}_{n}" for n in count(self.number_of(name) or 1))
                    taken.add(new := next(each for each in numbered if each not in taken))
                    self._renamed[name.value, mark_of(name)] = new

    def _meeting_another(self, names: Sequence[Identifier]) -> Iterator[Identifier]:
        alike: defaultdict[str, dict[tuple[Mark | None, int], Identifier]] = defaultdict(dict)
        for name in names:
            if (binder := self.binder_of(name)) is not None:
                alike[name.value][mark_of(name), id(binder)] = name
        for found in alike.values():
            for (mark, binder_id), name in found.items():
                if mark and any(other is not mark and its != binder_id for other, its in found):
                    yield name

    def _pieces(self, groups: Sequence[Group]) -> list[Piece]:
        def rename(node: Node) -> Node | None:
            new = isinstance(node, Identifier) and self._renamed.get((node.value, mark_of(node)))
            return Identifier(name_for(node, new), node.span) if new else None

        if self._renamed and _names_shown(groups):
            groups = [replaced(group, rename) for group in groups]
        return pieces_of(groups) or [Piece("(nothing)")]

    def number_of(self, term: Node | None) -> int:
        """Of the step that wrote the term, or 0."""
        return 0 if term is None else self.numbers.get(writer_of(term), 0)

    def title(self, step: ExpansionStep) -> str:
        use = step.expansion.use
        number = self.number_of(use.key)
        place = f"written by step {number}" if number else f"at {own_text(use).span}"
        return f"{step.number}. {step.expansion.name}, {place}"

    def as_text(self, step: ExpansionStep, colour: bool) -> str:
        def painted(text: str, number: int) -> str:
            text = printable_lines(text)
            code = _COLOURS[(number - 1) % len(_COLOURS)]
            return f"\x1b[{code}m{text}\x1b[0m" if colour and number else text

        width = max(len(label) for label, _ in step.rows) + 5
        lines = [painted(self.title(step), step.number)]
        for label, pieces in step.rows:
            code = "".join(painted(piece.text, self.number_of(piece.term)) for piece in pieces)
            lines.append(
                f"   {printable(label)}".ljust(width) + code.replace("\n", "\n" + " " * width)
            )
        return "\n".join(lines) + "\n"


def write_steps(
    session: Session,
    source: Source,
    write: Output,
    colour: bool = False,
    only: Collection[str] = (),
    hide: Collection[str] = (),
) -> None:
    def show(step: ExpansionStep) -> None:
        write(("\n" if step.number > 1 else "") + recorder.as_text(step, colour))

    recorder = Recorder(show, only, hide)
    recorder.expand(session, source)
    if not recorder.macros:
        session.report(warning(Kind.NOTICE, "there are no steps to show: no macro is used"))


def _names_shown(groups: Sequence[Group]) -> list[Identifier]:
    is_shown = sum(group.size for group in groups) <= 2 * MAX_NODES
    return [node for node in nodes_in(groups if is_shown else ()) if isinstance(node, Identifier)]


def _as_group(bound: Bound) -> Group:
    """What a `...` matched is shown as a list."""
    if isinstance(bound, Node):
        return bound if isinstance(bound, Group) else Group((bound,))
    return Group((Brackets([_as_group(item) for item in bound]),))
