"""Compiles the text of a pattern."""

from __future__ import annotations

from moe.diagnostics.kinds import Kind
from moe.syntax.blame import error_at
from moe.syntax.origins import mark_of
from moe.syntax.parts import Escape, Nested, Part, Repeat, compile_parts, is_operator
from shrubbery import Compound, Identifier, Integer, Keyword, Node, Operator, Parens, String

KINDS: dict[str, type[Node]] = {
    "Identifier": Identifier,
    "Int": Integer,
    "String": String,
    "Keyword": Keyword,
    "Operator": Operator,
    "Term": Node,
}


class Pattern:
    """`parts` match the items of `text`. A match binds one thing to each of `variables`."""

    def __init__(self, text: Compound[Node]) -> None:
        self.text = text
        self.variables: list[Identifier] = []
        self._seen: set[object] = set()
        self.parts = compile_parts(text, self._escape)
        is_fixed = _measure(self.parts)
        self.most_items = len(self.parts) if is_fixed else None  # that it can match

    def _escape(self, percent: Node, node: Node) -> Escape:
        name, kind = (node, None) if isinstance(node, Identifier) else _annotated(node)
        if name.value == "_":
            return Escape(percent, node, None, kind)
        if (name.value, mark_of(name)) in self._seen:
            problem = f"the pattern variable `{name.value}` appears twice in one pattern"
            help = "use two names, and compare what they match with `==`"
            raise error_at(Kind.INVALID_INPUT, name, problem, help)
        self._seen.add((name.value, mark_of(name)))
        self.variables.append(name)
        return Escape(percent, node, len(self.variables) - 1, kind)


def _annotated(parens: Node) -> tuple[Identifier, type[Node] | None]:
    assert isinstance(parens, Parens)
    match parens.items[0].items:
        case [Identifier() as name]:
            return name, None
        case [Identifier() as name, colons, Identifier() as kind] if is_operator(colons, "::"):
            if kind.value in KINDS:
                return name, KINDS[kind.value]
            from moe.diagnostics.suggest import did_you_mean

            problem = f"invalid input: `{kind.value}` is not a kind of term"
            help = did_you_mean(kind.value, KINDS) or f"the kinds are {', '.join(KINDS)}"
            raise error_at(Kind.INVALID_INPUT, kind, problem, help)
    problem = "invalid input: an escape in a pattern must be a name"
    help = "write `%name`, or `%(name :: Identifier)` to match one kind of term"
    raise error_at(Kind.INVALID_INPUT, parens, problem, help)


def _measure(parts: tuple[Part, ...]) -> bool:
    """Note where there is only one way to match, and tell whether each part matches one item."""
    fixed_after: int | None = 0
    for part in reversed(parts):
        if isinstance(part, Nested):
            _measure(part.parts)
        elif isinstance(part, Repeat):
            if isinstance(part.part, Repeat):
                problem = "invalid input: in a pattern, one `...` cannot directly follow another"
                help = "put brackets around the inner one, as in `(%x ...) ...`"
                raise error_at(Kind.INVALID_INPUT, part.dots, problem, help)
            _measure((part.part,))
        if isinstance(part, (Repeat, Escape)) and not part.takes_one:
            part.fixed_after, fixed_after = fixed_after, None
        elif fixed_after is not None:
            fixed_after += 1
    return fixed_after is not None
