"""The patterns and templates in a macro's code."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from moe.core.exp import Exp, GlobalE, IdE, MatchE, QuoteE
from moe.core.values import ClosV, ListV, StringV, SymbolV, SyntaxV
from moe.core.walks import expressions_in
from moe.parse.meanings import Macro, infix
from moe.parse.scope import Scope
from moe.syntax.origins import Expansion
from moe.syntax.parts import Escape, Literal, Nested, Part, parts_in
from moe.syntax.patterns import Pattern
from moe.uses.code import spellings_in
from shrubbery import Group, Identifier, Node, Span

MAX_EXPRESSIONS = 20_000


class Usage(NamedTuple):
    """One way to use a macro."""

    parts: tuple[Part, ...]  # of one group
    pattern: Pattern | None = None  # that they are from


class MacroCode:
    def __init__(self, macro: Macro, env: Scope) -> None:
        self.macro = macro
        self.code = list(with_helpers([*(r.body for r in macro.rules), macro.transformer], env))
        matches = [exp for exp in self.code if isinstance(exp, MatchE)]
        self.patterns = [rule.pattern for rule in macro.rules]
        self.patterns += [each.pattern for exp in matches for each in exp.clauses if each.pattern]
        self.templates = [exp for exp in self.code if isinstance(exp, QuoteE)]
        self.usages = [Usage(rule.pattern.parts, rule.pattern) for rule in macro.rules]
        self.pieces: list[tuple[Part, ...]] = []  # like `parts`, of each thing that it takes apart
        self.bodies: dict[Pattern, Exp] = {rule.pattern: rule.body.fun.body for rule in macro.rules}
        for exp in matches:
            for clause in exp.clauses:
                if clause.pattern and (parts := group_parts(clause.pattern)):
                    self.bodies[clause.pattern] = clause.body
                    if not macro.rules and self._starts_with_name(parts, exp):
                        self.usages.append(Usage(parts, clause.pattern))
                    else:
                        self.pieces.append(parts)
        self.inner = set(self.bodies) - {usage.pattern for usage in self.usages}
        self.usages = self.usages or [Usage((Literal(macro.name),))]

    def _starts_with_name(self, parts: Sequence[Part], exp: Exp) -> bool:
        """A transformer's pattern may have an escape in the place of the macro's name."""
        if isinstance(parts[0], Literal):
            return parts[0].node == self.macro.name
        subject, function = exp.operands[0], self.macro.transformer
        params = function.fun.params if isinstance(function, ClosV) else ()
        is_parameter = isinstance(subject, IdE) and subject.variable in params
        return is_parameter and isinstance(parts[0], Escape) and len(parts) > 1

    def escapes_of(self, variable: Identifier | None) -> list[Span]:
        """Where the templates splice that pattern variable in."""
        return [
            part.site.span
            for template in self.templates
            for part in parts_in(template.template)
            if isinstance(part, Escape) and part.index is not None
            if isinstance(operand := template.operands[part.index], IdE)
            if operand.variable.identifier is variable
        ]

    def words(self) -> set[str]:
        parts = [part for rule in self.macro.rules for part in rule.pattern.parts]
        return words_in(self.code) | spellings_in(literals_in(parts))

    def own_text(self) -> Iterator[Node]:
        """What the templates write by themselves."""
        for template in self.templates:
            yield from literals_in(template.template)


def macro_of(expansion: Expansion, env: Scope) -> Macro | None:
    name, home = Identifier(expansion.name), env.visit(expansion.home)
    is_infix = expansion.use.key is not expansion.use.first
    macro = home.meaning(name, infix(name.value) if is_infix else name.value)
    return macro if isinstance(macro, Macro) else None


def words_in(code: Iterable[Exp]) -> set[str]:
    """The names and strings that this code writes or looks for, as opposed to its variables."""
    parts: list[Part] = []
    words: set[str] = set()
    for exp in code:
        if isinstance(exp, QuoteE):
            parts += exp.template
        elif isinstance(exp, MatchE):
            parts += [part for c in exp.clauses if c.pattern for part in c.pattern.parts]
        elif isinstance(exp, SyntaxV):
            parts += map(Literal, exp.groups)
        elif isinstance(exp, (StringV, SymbolV)):
            words.add(exp.value)
        elif isinstance(exp, ListV):
            words |= words_in(exp)
    return words | spellings_in(literals_in(parts))


def literals_in(parts: Sequence[Part]) -> Iterator[Node]:
    return (part.node for part in parts_in(parts) if isinstance(part, Literal))


def group_parts(pattern: Pattern) -> tuple[Part, ...]:
    """The parts of a `match` pattern's one group, or none if it has several."""
    match pattern.parts:
        case [Nested(parts=parts)]:
            return parts
        case [Literal(node=Group(items=terms))]:
            return tuple(map(Literal, terms))
    return ()


def with_helpers(functions: list[Exp | None], env: Scope) -> Iterator[Exp]:
    """The code of those functions, and of the `meta` definitions that they name."""
    count = 0
    for function in functions:
        for exp in expressions_in(function) if count < MAX_EXPRESSIONS else ():
            count += 1
            yield exp
            value = env.expander.machine.value_of(exp) if isinstance(exp, GlobalE) else None
            if value is not None and value not in functions:
                functions.append(value)
