"""From a macro's patterns to a use that expands."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice, product

from moe.diagnostics.errors import LimitError, assert_never
from moe.parse.scope import Scope
from moe.syntax.gensym import plain_name
from moe.syntax.parts import Escape, Literal, Nested, Part, Repeat, parts_in
from moe.syntax.walks import nodes_in
from moe.uses.code import Program, as_users, is_well_formed, spellings_in, terms_of, unused_name
from moe.uses.macro_code import MacroCode
from moe.uses.samples import Sample
from shrubbery import (
    Alts,
    Group,
    Identifier,
    Integer,
    Keyword,
    Node,
    Operator,
    String,
)

MAX_TRIES = 80  # for one pattern
MAX_RUNAWAYS = 3

AFTERWARDS = Group((Integer(0),))  # since the use may be a definition

EXAMPLE_OF_KIND: dict[type[Node], str] = {
    Integer: "2",
    String: '"text"',
    Keyword: "~key",
    Operator: "+",
}

Option = int | str | tuple[Part, ...]  # a count for a `...`; a text or a pattern for an escape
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


def name_of(escape: Escape) -> str:
    names = [node.value for node in nodes_in([escape.node]) if isinstance(node, Identifier)]
    return "v" if names[0] == "_" else plain_name(names[0])


class Search:
    """Each escape starts as a name, which may stand for an expression, a binder or a symbol.

    If that does not expand, one or two escapes at a time get something else: a literal, or an
    instance of another pattern in the macro's code, such as a clause.
    """

    def __init__(self, macro_code: MacroCode, env: Scope) -> None:
        self.env = env
        self.name = macro_code.macro.name
        self.words = spellings_in(macro_code.own_text())
        inner = [
            part.parts if isinstance(part, Nested) else tuple(map(Literal, part.node.items))
            for use in macro_code.uses
            for part in parts_in(use)
            if isinstance(part, (Nested, Literal)) and isinstance(part.node, Group)
        ]
        pieces = [each for each in (*macro_code.pieces, *inner) if not _is_lone_escape(each)]
        self.pieces = pieces[:8]
        self.failures: list[Sample] = []  # of the latest pattern

    def use_of(self, parts: Sequence[Part]) -> Sample | None:
        """It is followed by `AFTERWARDS`."""
        self.failures, fallback = [], None
        for program in islice(self._programs(parts), MAX_TRIES):
            sample = Sample(program, self.env)
            if sample.trial.exp is None or is_refusal(sample):
                self.failures.append(sample)
                if (
                    sum(isinstance(f.trial.result, LimitError) for f in self.failures)
                    == MAX_RUNAWAYS
                ):
                    break
            elif sample.expressions or sample.trial.has_value:
                return sample
            else:
                fallback = fallback or sample
        return fallback

    def _programs(self, parts: Sequence[Part]) -> Iterator[Program]:
        options: dict[Part, list[Option]] = {}
        for part in parts_in(parts):
            if isinstance(part, Repeat):
                options[part] = [0, 2]
            elif isinstance(part, Escape) and part.kind in (None, Node):
                options[part] = [*self.pieces, "2", '"text"', "+", "[1, 2]", "(1)"]
        order = sorted(options, key=lambda part: not isinstance(part, Repeat))
        for number in range(3):
            for changed in combinations(order, number):
                for chosen in product(*(options[part] for part in changed)):
                    terms = self._instance(parts, dict(zip(changed, chosen, strict=True)))
                    if is_well_formed((Group(terms),)):
                        yield Group(terms), AFTERWARDS

    def _instance(self, parts: Sequence[Part], chosen: dict[Part, Option]) -> list[Node]:
        taken = set(self.words)

        def count(repeat: Repeat) -> int:
            return choice if isinstance(choice := chosen.get(repeat), int) else 1

        def fill(escape: Escape) -> Sequence[Node]:
            choice = chosen.get(escape)
            if escape is parts[0] and not self._is_infix(parts):
                return [as_users(self.name)]
            if isinstance(choice, str):
                return terms_of(choice)
            if isinstance(choice, tuple):
                return instance(choice, new_name, lambda repeat: 1)
            return new_name(escape)

        def new_name(escape: Escape) -> Sequence[Node]:
            if escape.kind in EXAMPLE_OF_KIND:
                return terms_of(EXAMPLE_OF_KIND[escape.kind])
            name = unused_name(
                name_of(escape), lambda n: n in taken or self.env.meaning(Identifier(n))
            )
            taken.add(name)
            return [Identifier(name)]

        return instance(parts, fill, count)

    def _is_infix(self, parts: Sequence[Part]) -> bool:
        return isinstance(parts[1], Literal) and parts[1].node == self.name


def is_refusal(sample: Sample) -> bool:
    """On the slides, a macro turns a use down by expanding to a free name, such as `bad_match`."""
    return any(
        exp.site.inside and exp.site.inside.template == exp.site.key.span for exp in sample.unbound
    )


def _is_lone_escape(parts: Sequence[Part]) -> bool:
    return len(parts) == 1 and isinstance(parts[0], (Escape, Repeat))
