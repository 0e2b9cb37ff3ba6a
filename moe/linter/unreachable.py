"""`unreachable`: whatever a pattern matches, an earlier one has taken."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, warning
from moe.linter.findings import Finding, finding_of, shown_by
from moe.parse.meanings import Macro, Rule
from moe.syntax.match import group_match
from moe.syntax.parts import Escape, Literal, Part, Repeat, parts_in
from moe.syntax.patterns import Pattern
from moe.uses.code import spellings_in
from moe.uses.instances import instance, plainest
from shrubbery import Atom, Group, Node, Opaque

MAX_INSTANCES = 3_000


def unreachable_rules(macro: Macro) -> Iterator[Finding]:
    """An operator's rule stops at the end of its operand, so it cannot beat a longer rule."""
    for takes_operand in (False, True):
        rules = [r for r in macro.rules if r.takes_operand == takes_operand or _is_short(r)]
        yield from unreachable([rule.pattern for rule in rules], "rule", macro.name.value)


def _is_short(rule: Rule) -> bool:
    """Like `%a ** 0`."""
    first, *others = rule.pattern.parts
    return len(others) == 1 + isinstance(first, Escape) and isinstance(others[-1], Literal)


def unreachable(patterns: Sequence[Pattern], noun: str, macro: str | None) -> Iterator[Finding]:
    for index, pattern in enumerate(patterns):
        if winners := _always_beaten_by(pattern, patterns[:index]):
            labels = [Label(pattern.text.span)]
            labels += [Label(each.text.span, "this one comes first") for each in winners[:2]]
            help = f"move the {noun} that is more particular above the other, or delete one"
            diagnostic = warning(Kind.UNREACHABLE, f"this {noun} is never chosen", labels, help)
            nodes = plainest(pattern.parts)
            groups = [Group(nodes)] if noun == "rule" else nodes
            example = tuple(group for group in groups if isinstance(group, Group))
            if macro and example and macro in spellings_in(example[0].items[:2]):
                yield shown_by(diagnostic, macro, example, f"this goes to the earlier {noun}")
            else:
                yield finding_of(diagnostic, macro)


def _always_beaten_by(pattern: Pattern, earlier: Sequence[Pattern]) -> list[Pattern]:
    """The instances have terms that no literal equals, and more of them than any pattern counts."""
    many = 2 + max((len(list(parts_in(each.parts))) for each in earlier), default=0)
    parts = parts_in(pattern.parts)
    free = [part for part in parts if isinstance(part, (Repeat, Escape)) and not part.takes_one]
    counts = [(many, 1, 2, 3, 0) if isinstance(part, Repeat) else (many, 1, 2) for part in free]
    winners: dict[Pattern, None] = {}
    for number, chosen in enumerate(product(*counts)):
        nodes = _instance(pattern, dict(zip(free, chosen, strict=True)))
        matching = (each for each in earlier if group_match(each, nodes) is not None)
        winner = next(matching, None)
        if winner is None or number == MAX_INSTANCES:
            return []
        winners[winner] = None
    return list(winners)


def _instance(pattern: Pattern, sizes: Mapping[Part, int]) -> tuple[Node, ...]:
    def unlike_any(escape: Escape) -> list[Node]:
        kind = escape.kind
        term = kind(object()) if kind and issubclass(kind, Atom) else Opaque("")
        return [term] * sizes.get(escape, 1)

    return tuple(instance(pattern.parts, unlike_any, sizes.__getitem__))
