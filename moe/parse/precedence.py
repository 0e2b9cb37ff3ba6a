"""Precedence: which terms of a group belong to which operator, call or macro use.

This only finds the structure. Nothing is parsed or expanded yet, because an infix macro wants its
operands as syntax.
"""

from __future__ import annotations

from moe.core.exp import Primitive
from moe.core.precedences import LEAST_GAP, PREFIX
from moe.core.variables import Global, Variable
from moe.diagnostics.errors import assert_never
from moe.parse.capture import resolve
from moe.parse.meanings import AssignmentOperator, Form, Macro, infix
from moe.parse.mistakes.invalid import misplaced_operator, missing_operand
from moe.parse.phrases import (
    CallP,
    FormP,
    InfixP,
    MacroP,
    Phrase,
    PrefixP,
    SymbolP,
    TermP,
    Terms,
    VariableP,
)
from moe.parse.rules import best_rule
from moe.parse.scope import Scope
from moe.parse.shapes import fits
from shrubbery import Identifier, Node, Operator, Parens


def leading_phrase(terms: Terms, env: Scope, start: int = 0, tighter_than: float = 0) -> Phrase:
    """The operand at `start`: a term, a prefix operation, a form or a macro use."""
    if start == len(terms):
        raise missing_operand(terms, env)
    term = terms[start]
    if type(term) is not Identifier and type(term) is not Operator:
        return TermP(start)
    binding = resolve(term, term.value, env)
    match meaning := binding.meaning if binding else None:
        case Variable() | Global():
            return VariableP(start, meaning)
        case Form():
            if binding and binding.is_last_resort and _is_just_a_name(meaning, terms[start:], env):
                return VariableP(start, None)
            return FormP(start, len(terms), meaning)
        case Macro():
            if meaning.rules:
                return _rule_use(meaning, terms, start, start, env)
            end = _reach(terms, start, tighter_than, env) if tighter_than else len(terms)
            return MacroP(start, start, end, meaning, None)
        case Primitive():
            return PrefixP(start, meaning, _inner_phrase(terms, start + 1, PREFIX, env))
        case None | AssignmentOperator():
            if type(term) is Identifier:
                return VariableP(start, None)
            name = terms[start + 1] if start + 1 < len(terms) else None
            if term.value == "#'" and isinstance(name, (Identifier, Operator)):
                return SymbolP(start, name.value)
            raise misplaced_operator(terms, start, env)
        case _:
            assert_never(meaning)


def _is_just_a_name(form: Form, terms: Terms, env: Scope) -> bool:
    """A program that is older than the form may define its name further down."""
    following = terms[1] if len(terms) > 1 else None
    if following and type(following) is not Parens and not infix_meaning(following, env):
        return False  # no variable could stand here
    return not fits(form, terms) or env.table.will_define(form.name, env.phase)


def extend_phrase(last: Phrase, terms: Terms, tighter_than: float, env: Scope) -> Phrase:
    """Add the calls that follow, and the operators that bind more tightly than that."""
    waiting: list[tuple[Phrase, Primitive | AssignmentOperator]] = []  # each for its right side
    while (key := last.end) < len(terms):
        if type(terms[key]) is Parens:
            last = CallP(last)
            continue
        operator = infix_meaning(terms[key], env)
        if operator is None or operator.precedence <= tighter_than:
            break
        while waiting and waiting[-1][1].precedence >= operator.precedence:
            left, earlier = waiting.pop()
            last = InfixP(left, earlier, last)
        if isinstance(operator, Macro):
            last = _rule_use(operator, terms, last.start, key, env)
        else:
            waiting.append((last, operator))
            last = leading_phrase(terms, env, key + 1, operator.precedence)
    for left, earlier in reversed(waiting):
        last = InfixP(left, earlier, last)
    return last


def infix_meaning(term: Node, env: Scope) -> Primitive | AssignmentOperator | Macro | None:
    if type(term) is not Operator and type(term) is not Identifier:
        return None
    binding = resolve(term, infix(term.value), env)
    if binding and isinstance(binding.meaning, (Primitive, AssignmentOperator, Macro)):
        return binding.meaning
    return None


def _inner_phrase(terms: Terms, start: int, tighter_than: float, env: Scope) -> Phrase:
    """The operand of a prefix operator, of which there may be very many in a row."""
    env.expander.enter(terms[start - 1 : start])
    first = leading_phrase(terms, env, start, tighter_than)
    phrase = extend_phrase(first, terms, tighter_than, env)
    env.expander.leave()
    return phrase


def _reach(terms: Terms, start: int, tighter_than: float, env: Scope) -> int:
    """Where a transformer's input ends: at the next operator that binds no tighter."""
    for index in range(start + 1, len(terms)):
        operator = infix_meaning(terms[index], env)
        # A released transformer may have `:=` in its pattern, so that ends none.
        if isinstance(operator, (Primitive, Macro)) and operator.precedence <= tighter_than:
            if type(terms[index - 1]) is not Operator:  # or else it is a prefix
                return index
    return len(terms)


def right_binding(macro: Macro) -> float:
    """Its right operand takes the operators that are tighter than this."""
    return macro.precedence - LEAST_GAP / 2 if macro.groups_right else macro.precedence


def _rule_use(macro: Macro, terms: Terms, start: int, key: int, env: Scope) -> Phrase:
    def operand_end() -> int:
        return _inner_phrase(terms, key + 1, right_binding(macro), env).end

    return best_rule(macro, terms, start, key, operand_end, env)
