"""From a macro's patterns to a use that expands."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, product

from moe.diagnostics.errors import LimitError, MoeError, assert_never
from moe.parse.meanings import Macro
from moe.parse.scope import Scope
from moe.syntax.gensym import plain_name
from moe.syntax.parts import Escape, Literal, Nested, Part, Repeat, parts_in
from moe.syntax.walks import each_of, names_in
from moe.uses.code import (
    Program,
    as_users,
    is_well_formed,
    new_name,
    spellings_in,
    terms_of,
)
from moe.uses.macro_code import MacroCode
from moe.uses.samples import Sample
from shrubbery import Alts, Group, Identifier, Integer, Keyword, Node, Operator, String

MAX_TRIES = 200  # for one pattern
MAX_PIECES = 10
MAX_RUNAWAYS = 3

AFTERWARDS = Group((Integer(0),))  # since the use may be a definition

EXAMPLE_OF_KIND: dict[type[Node], str] = {
    Integer: "2",
    String: '"text"',
    Keyword: "~key",
    Operator: "+",
}

FILLINGS = [
    "2",
    '"text"',
    "+",
    "[1, 2]",
    "(1)",
    "1 + 2",
    "(v)",
    "v = 1",
    "'v'",
    "~else: 1",
    "~catch: 1",
]

Option = int | str | tuple[Part, ...]  # a count for a `...`; a text or a pattern for an escape
Chosen = dict[Part, Option]
Filler = Callable[[Escape], Sequence[Node]]


def instance(parts: Sequence[Part], fill: Filler, count: Callable[[Repeat], int]) -> list[Node]:
    """Syntax that those parts of a pattern match."""
    nodes: list[Node] = []
    for part in parts:
        match part:
            case Literal():
                nodes.append(as_users(part.node))
            case Escape():
                nodes += fill(part)
            case Repeat():
                nodes += instance([part.part] * count(part), fill, count)
            case Nested():
                inner = instance(part.parts, fill, count)
                if inner or not isinstance(part.node, (Group, Alts)):
                    nodes.append(type(part.node)(inner))
            case _:
                assert_never(part)
    return nodes


def plainest(parts: Sequence[Part]) -> list[Node]:
    def fill(escape: Escape) -> Sequence[Node]:
        other = name_of(escape) if escape.kind is Identifier else "1"
        return terms_of(EXAMPLE_OF_KIND.get(escape.kind or Node, other))

    return instance(parts, fill, lambda repeat: 1)


def without_afterwards(program: Program) -> Program:
    return program[:-1] if program[1:] and program[-1] == AFTERWARDS else program


def name_of(escape: Escape) -> str:
    name = each_of(Identifier, [escape.node])[0].value
    return "v" if name == "_" else plain_name(name)


class Search:
    """Each escape starts as a name, which may stand for an expression, a binder or a symbol.

    From there, one escape after another gets something else: a literal, or an
    instance of another pattern in the macro's code, such as a clause.
    """

    def __init__(self, macro_code: MacroCode, env: Scope) -> None:
        self.env = env
        self.name = macro_code.macro.name
        self.words = spellings_in(macro_code.own_text())
        named = (env.meaning(name) for name in names_in(macro_code.own_text()))
        helpers = [each for each in dict.fromkeys(named) if isinstance(each, Macro)]
        usages = [*macro_code.usages, *(u for each in helpers for u in MacroCode(each, env).usages)]
        inner = [piece for usage in dict.fromkeys(usages) for piece in _groups_in(usage.parts)]
        pieces = [each for each in (*macro_code.pieces, *inner) if not _is_lone_escape(each)]
        self.pieces = pieces[:MAX_PIECES]
        self.failures: list[Sample] = []  # of the latest pattern

    def uses_of(self, parts: Sequence[Part]) -> Iterator[Sample]:
        """Those that expand, each followed by `AFTERWARDS`. Those with nothing to run come last."""
        self.failures, idle, runaways = [], [], 0
        is_fixed = not any(isinstance(part, Repeat) for part in parts_in(parts))
        for sample in islice(self._samples(parts), MAX_TRIES):
            if sample.trial.exp is None or is_refusal(sample):
                self.failures.append(sample)
                runaways += isinstance(sample.trial.result, LimitError)
                if runaways == MAX_RUNAWAYS:
                    break
            elif sample.expressions or (sample.trial.has_value and (sample.variables or is_fixed)):
                yield sample
            else:
                idle.append(sample)
        yield from idle

    def _samples(self, parts: Sequence[Part]) -> Iterator[Sample]:
        """One change at a time. One that gets somewhere new is the first to be built on."""
        promising: deque[Iterable[Chosen]] = deque([[{}]])
        others: deque[Iterable[Chosen]] = deque()
        seen: set[object] = set()
        while promising or others:
            for chosen in (promising or others).popleft():
                program = Group(self._instance(parts, chosen)), AFTERWARDS
                if program not in seen and is_well_formed(program):
                    yield (sample := Sample(program, self.env))
                    end = self._end_of(sample)
                    (others if end in seen else promising).append(self._changes(parts, chosen))
                    seen |= {program, end}

    def _end_of(self, sample: Sample) -> object:
        """How far into the macro's code it got."""
        error = sample.trial.result
        labels = error.labels if isinstance(error, MoeError) and sample.trial.exp is None else []
        own = [span for span, _ in labels if span and span.source is self.name.span.source]
        return frozenset(sample.patterns), *own

    def _changes(self, parts: Sequence[Part], chosen: Chosen) -> Iterator[Chosen]:
        """Those inside the latest piece come first."""
        pieces = [option for option in chosen.values() if isinstance(option, tuple)]
        for each in (*pieces[::-1], parts):
            free = [part for part in parts_in(each) if part not in chosen]
            escapes = [p for p in free if isinstance(p, Escape) and p.kind in (None, Node)]
            repeats = [part for part in free if isinstance(part, Repeat)]
            yield from ({**chosen, part: count} for part, count in product(repeats, (0, 2)))
            for escape, piece in product(escapes, (p for p in self.pieces if p not in pieces)):
                yield {**chosen, escape: piece}
                # What is repeated beside it may need a piece as well, so leave that out.
                beside = [p for p in parts_in([*parts, *piece]) if isinstance(p, Repeat)]
                empty: Chosen = {p: 0 for p in beside if escape not in parts_in([p])}
                yield {**empty, **chosen, escape: piece}
            yield from ({**dict.fromkeys(escapes, piece), **chosen} for piece in self.pieces)
            yield from ({**chosen, part: text} for part, text in product(escapes, FILLINGS))

    def _instance(self, parts: Sequence[Part], chosen: Chosen) -> list[Node]:
        taken, unfilled = set(self.words), dict(chosen)

        def count(repeat: Repeat) -> int:
            return choice if isinstance(choice := chosen.get(repeat), int) else 1

        def fill(escape: Escape) -> Sequence[Node]:
            if escape is parts[0] and not self._is_infix(parts):
                return [as_users(self.name)]
            if isinstance(choice := unfilled.get(escape), tuple):
                del unfilled[escape]  # the piece may have this very escape in it
                nodes, unfilled[escape] = instance(choice, fill, count), choice
                return nodes
            if isinstance(choice, str):
                return terms_of(choice)
            if escape.kind in EXAMPLE_OF_KIND:
                return terms_of(EXAMPLE_OF_KIND[escape.kind])
            return [new_name(name_of(escape), taken, self.env)]

        return instance(parts, fill, count)

    def _is_infix(self, parts: Sequence[Part]) -> bool:
        return isinstance(parts[1], Literal) and parts[1].node == self.name


def is_refusal(sample: Sample) -> bool:
    """On the slides, a macro turns a use down by expanding to a free name, such as `bad_match`."""
    return any(
        exp.site.inside and exp.site.inside.template == exp.site.key.span for exp in sample.unbound
    )


def _groups_in(parts: Sequence[Part]) -> Iterator[tuple[Part, ...]]:
    for part in parts_in(parts):
        if isinstance(part, Nested) and isinstance(part.node, Group):
            yield part.parts
        elif isinstance(part, Literal):
            yield from (tuple(map(Literal, group.items)) for group in each_of(Group, [part.node]))


def _is_lone_escape(parts: Sequence[Part]) -> bool:
    return len(parts) == 1 and isinstance(parts[0], (Escape, Repeat))
