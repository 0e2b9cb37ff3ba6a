"""A macro's rules, backwards: match the template, and transcribe the pattern."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from moe.core.exp import AppE, Exp, GlobalE, IdE, LetE, MatchE, QuoteE
from moe.core.syntax_builtins import GENSYMS
from moe.core.values import BuiltinV, ClosV, matched_values
from moe.core.variables import Global, Variable
from moe.diagnostics.errors import MoeError
from moe.parse.meanings import Macro
from moe.parse.scope import Scope
from moe.syntax.match import Bound, group_match
from moe.syntax.parts import Escape, Literal, Nested, Part, Repeat, is_operator, parts_in, to_syntax
from moe.syntax.patterns import Pattern
from moe.syntax.templates import NotSyntaxError, group_subst
from moe.syntax.walks import nodes_in
from shrubbery import Atom, Compound, Group, Identifier, Node, Operator, Parens

_PERCENT = Operator("%")
_ANY_NAME = Parens((Group((Identifier("_"), Operator("::"), Identifier("Identifier"))),))


class _Rule(NamedTuple):
    """One of a `macro`, or a clause of the `match` in an expander."""

    use: tuple[Part, ...]
    variables: Sequence[Variable]
    body: Exp


class Reversal:
    """It only guesses. That a name or a repeated variable really fits is for the proof to say."""

    def __init__(self, macro: Macro, home: Scope, rule: _Rule, quote: QuoteE) -> None:
        self.macro = macro
        self.home = home
        self.rule = rule
        repeats = [part for part in parts_in(rule.use) if isinstance(part, Repeat)]
        self.depths = Counter(index for each in repeats for index in each.indexes)  # of `...`
        self.wanted: list[int] = []  # which variable of the use each escape of the template is

        def after_percent(escape: Escape) -> Node:
            assert escape.index is not None
            operand = quote.operands[escape.index]
            if not (isinstance(operand, IdE) and operand.variable in rule.variables):
                return _ANY_NAME  # a temporary
            self.wanted.append(rule.variables.index(operand.variable))
            return Identifier(f"v{len(self.wanted)}")

        (template,) = to_syntax(quote.template, after_percent)
        assert isinstance(template, Group)
        self.binders = set(_binder_names(template))
        exact = self._generalised(_without_parens(template), keeps_parens=True)
        loose = self._generalised(template, keeps_parens=False)
        self.patterns = [Pattern(exact), *([Pattern(loose)] if loose != exact else [])]

    def _generalised(self, node: Compound[Node], keeps_parens: bool) -> Compound[Node]:
        """A binder may have any name. Unless `keeps_parens`, parentheses may be left out."""
        if not keeps_parens and isinstance(node, Group):
            node = _without_parens(node)
        items: list[Node] = []
        for index, item in enumerate(node.items):
            before = node.items[index - 1] if index else None
            if before is not None and is_operator(before, "%"):
                items.append(item)
            elif isinstance(item, Identifier) and self._may_be_binder(item):
                items += (_PERCENT, _ANY_NAME)
            elif not keeps_parens and _starts_operand(before) and (escape := _wrapped_escape(item)):
                items += escape
            elif isinstance(item, Compound):
                items.append(self._generalised(item, keeps_parens))
            else:
                items.append(item)
        return type(node)(items)

    def _may_be_binder(self, name: Identifier) -> bool:
        """A name that means nothing is likely a binder for a macro that the template uses."""
        with self.home.table.as_it_was(self.home.seen):
            return name.value in self.binders or self.home.meaning(name) is None

    @property
    def keys(self) -> set[object]:
        """The template's own terms. One must be the outermost operator or form of the code."""
        parts = [part for pattern in self.patterns for part in pattern.parts]
        return {term_key(part.node) for part in parts if isinstance(part, (Literal, Nested))}

    def uses(self, terms: tuple[Node, ...]) -> Iterator[Group]:
        """The uses that may expand to these terms, the plainest first."""
        for pattern in self.patterns:
            matched = group_match(pattern, terms)
            found = None if matched is None else self._by_variable(matched)
            if found is None:
                continue
            for adjust in (_without_parens, lambda group: group, _with_parens):
                bound = [
                    _adjusted(found[index], adjust) for index in range(len(self.rule.variables))
                ]
                try:
                    yield from group_subst(self.rule.use, matched_values(bound), None)[0][:1]
                except (MoeError, NotSyntaxError):
                    continue

    def _by_variable(self, matched: list[Bound]) -> dict[int, Bound] | None:
        """None if a variable that the template has twice has matched two different things."""
        found: dict[int, Bound] = {0: Group((self.macro.name,))} if 0 not in self.wanted else {}
        for index, bound in zip(self.wanted, matched, strict=True):
            while not isinstance(bound, Node) and bound and _depth(bound) > self.depths[index]:
                bound = bound[0]  # it is the same in each repetition
            first = found.setdefault(index, bound)
            if _adjusted(first, _without_parens) != _adjusted(bound, _without_parens):
                return None
        return found


def reversals(macro: Macro, home: Scope) -> Iterator[Reversal]:
    rules = list(_rules(macro))
    for rule in rules:
        quote = _after_gensyms(rule.body)
        if not isinstance(quote, QuoteE) or len(quote.template) != 1:
            continue
        computes = not all(isinstance(escape, IdE) for escape in quote.operands)
        if computes or any(type(p) is Escape and p.index is None for p in parts_in(rule.use)):
            continue
        try:
            reversal = Reversal(macro, home, rule, quote)
        except (MoeError, ValueError):  # its template makes no pattern
            continue
        parts = reversal.patterns[-1].parts
        missing = set(range(len(rule.variables))) - set(reversal.wanted)
        is_base_case = len(parts) == 1 and len(rules) > 1 and not rule.variables
        is_only_escapes = not any(isinstance(part, (Literal, Nested)) for part in parts)
        if not is_only_escapes and not is_base_case and missing <= _own_name(macro, rule.use):
            yield reversal


def term_key(term: Node) -> object:
    return term if isinstance(term, Atom) else type(term)


def _own_name(macro: Macro, use: tuple[Part, ...]) -> set[int]:
    """A transformer's pattern may start with a variable for the macro's name."""
    first = use[0].parts[0] if isinstance(use[0], Nested) else None
    return {0} if isinstance(first, Escape) and not macro.rules else set()


def _rules(macro: Macro) -> Iterator[_Rule]:
    for rule in macro.rules:
        use = Nested(rule.pattern.text, rule.pattern.parts)
        yield _Rule((use,), rule.body.fun.params, rule.body.fun.body)
    if isinstance(macro.transformer, ClosV):
        body = _after_gensyms(macro.transformer.fun.body)
        if isinstance(body, MatchE) and isinstance(body.operands[0], IdE):
            for clause in body.clauses:
                if clause.pattern is not None and len(clause.pattern.parts) == 1:
                    yield _Rule(clause.pattern.parts, clause.variables, clause.body)


def _after_gensyms(exp: Exp) -> Exp:
    match exp:
        case LetE(operands=[AppE(operands=[GlobalE(definition=Global(builtin=builtin)), *_])]):
            if isinstance(builtin, BuiltinV) and Identifier(builtin.name) in GENSYMS:
                return _after_gensyms(exp.body)
    return exp


def _binder_names(template: Group) -> Iterator[str]:
    for group in nodes_in([template]):
        match group.items if isinstance(group, Group) else ():
            case [Identifier(value="let" | "def"), Identifier() as name, *_]:
                yield name.value
            case [Identifier(value="fun"), *head, _]:
                firsts = [p.items[0] for t in head if isinstance(t, Parens) for p in t.items]
                yield from (
                    name.value for name in head[:1] + firsts if isinstance(name, Identifier)
                )


def _depth(bound: Bound) -> int:
    return 0 if isinstance(bound, Node) else 1 + max(map(_depth, bound), default=0)


def _adjusted(bound: Bound, adjust: Callable[[Group], Group]) -> Bound:
    if not isinstance(bound, Node):
        return [_adjusted(item, adjust) for item in bound]
    return adjust(bound if isinstance(bound, Group) else Group((bound,)))


def _without_parens(group: Group) -> Group:
    match group.items:
        case [Parens(items=[inner])]:
            return _without_parens(inner)
    return group


def _with_parens(group: Group) -> Group:
    return Group((Parens((group,)),)) if len(group.items) > 1 else group


def _wrapped_escape(term: Node) -> list[Node]:
    match term:
        case Parens(items=[Group(items=[Operator(value="%") as percent, Identifier() as name])]):
            return [percent, name]
    return []


def _starts_operand(before: Node | None) -> bool:
    """Otherwise, parentheses are those of a call."""
    if isinstance(before, Identifier):
        return before.value in ("if", "match")
    return before is None or isinstance(before, Operator)
