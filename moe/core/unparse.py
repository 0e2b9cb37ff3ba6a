"""Core expressions back to syntax, for `moe expand` and for printing functions."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from moe.core.exp import (
    AppE,
    AssignE,
    CellsE,
    Clause,
    Exp,
    FunE,
    GlobalE,
    IdE,
    IfE,
    LetE,
    ListE,
    LogicE,
    MatchE,
    OpE,
    PlaceE,
    PrefixE,
    QuoteE,
    StandInE,
    TryE,
)
from moe.core.naming import Names, PositionalNames
from moe.core.precedences import ASSIGNMENT, OR
from moe.core.values import BoolV, BuiltinV, ClosV, IntV, ListV, StringV, SymbolV, SyntaxV, VoidV
from moe.core.variables import Variable
from moe.diagnostics.errors import assert_never
from moe.syntax.parts import Escape, to_syntax
from shrubbery import (
    Alts,
    Block,
    Boolean,
    Brackets,
    Document,
    Group,
    Identifier,
    Integer,
    Keyword,
    Node,
    Operator,
    Parens,
    Quotes,
    String,
    Void,
    write,
)
from shrubbery.spelling import is_operator
from shrubbery.writer import write_line

TermList = list[Node]
FormE = FunE | LetE | IfE | MatchE | CellsE | TryE
Result = TypeVar("Result")

ANYWHERE, BEFORE_BLOCK, CALLEE = -1, 0, 100  # places, on the scale of operators' precedence
_DOTS = Operator("...")


def unparse(
    walk: Callable[[Unparser], Result], most_nodes: int = sys.maxsize, one_line: bool = False
) -> Result:
    """The result of `walk`, with names chosen so that no variable hides another."""
    names = Names()
    result = walk(Unparser(names, most_nodes, one_line))
    return walk(Unparser(names, most_nodes, one_line)) if names.settle() else result


def one_line(exp: Exp, most_nodes: int = sys.maxsize) -> str:
    group = unparse(lambda unparser: unparser.group(exp), most_nodes, one_line=True)
    return write_line(group)


def several_lines(exp: Exp, most_nodes: int = sys.maxsize) -> str:
    return write(Document(unparse(lambda unparser: unparser.body(exp), most_nodes)))


def are_same_core(left: Exp, right: Exp) -> bool:
    """Whether two expressions of one scope differ at most in the names of bound variables."""
    return Unparser(PositionalNames()).group(left) == Unparser(PositionalNames()).group(right)


class Unparser:
    def __init__(self, names: Names, most_nodes: int = sys.maxsize, one_line: bool = False) -> None:
        self.names = names
        self.nodes_left = most_nodes  # what does not fit becomes `...`
        self.one_line = one_line  # add parentheses where only indentation would do without
        self.before_next_group = BEFORE_BLOCK if one_line else ANYWHERE

    def group(self, exp: Exp, place: float = ANYWHERE) -> Group:
        return Group(self.terms(exp, place))

    def operand(self, exp: Exp) -> TermList:
        """Terms that more can follow on their line."""
        return self.terms(exp, BEFORE_BLOCK)

    def groups(self, exps: Iterable[Exp]) -> list[Group]:
        groups = []
        for exp in exps:
            groups.append(self.group(exp))
            if self.nodes_left < 0:
                break
        return groups

    def terms(self, exp: Exp, place: float) -> TermList:
        """The terms for `exp`, in parentheses if it binds less tightly than its place needs."""
        self.nodes_left -= 1
        if self.nodes_left < 0:
            return [_DOTS]
        match exp:
            case OpE() | LogicE():
                binds = exp.operator.precedence
                right = exp.right if isinstance(exp, LogicE) else exp.operands[1]
                terms = self.terms(exp.operands[0], binds)
                terms += (Operator(exp.operator.name), *self.right_operand(right, binds + 1))
            case IntV():
                return [Integer(exp.value)]
            case StandInE():
                return self.stand_in(exp, place)
            case IdE() | GlobalE() | PlaceE() | BuiltinV():
                return [self.name_of(exp)]
            case ClosV(fun=FunE(itself=Variable() as itself)):  # its text would need its name
                return [Identifier(self.function_name(itself))]
            case BoolV():
                return [Boolean(exp.value)]
            case StringV():
                return [String(exp.value)]
            case SymbolV(value=name):
                return [Operator("#'"), Operator(name) if is_operator(name) else Identifier(name)]
            case VoidV():
                return [Void(None)]
            case ListV():
                return [Brackets(self.groups(exp))]
            case ListE():
                return [Brackets(self.groups(exp.operands))]
            case SyntaxV():
                quotes = self.quotes(exp.groups)
                return [quotes if quotes.size < 20 * self.nodes_left + 20 else _DOTS]
            case QuoteE():
                return [self.quotes(to_syntax(exp.template, lambda each: self.escape(exp, each)))]
            case AssignE():
                binds, rhs = ASSIGNMENT, self.right_operand(exp.operands[0], OR)
                terms = [self.name_of(exp.target), Operator(":="), *rhs]
            case PrefixE():
                binds = exp.operator.precedence
                terms = [Operator(exp.operator.name), *self.terms(exp.operands[0], binds)]
            case AppE():
                binds, terms = CALLEE, self.terms(exp.operands[0], CALLEE)
                terms.append(Parens(self.groups(exp.operands[1:])))
            case ClosV():
                binds, terms = ANYWHERE, self.form(exp.fun)
            case FunE() | LetE() | IfE() | MatchE() | CellsE() | TryE():
                binds, terms = ANYWHERE, self.form(exp)
            case _:
                assert_never(exp)
        return terms if binds >= place else [parenthesised(terms)]

    def right_operand(self, exp: Exp, place: float) -> TermList:
        return self.terms(exp, place)

    def stand_in(self, exp: StandInE, place: float) -> TermList:
        return self.terms(exp.unfolded(), place)

    def name_of(self, exp: IdE | GlobalE | PlaceE | BuiltinV) -> Identifier:
        if isinstance(exp, BuiltinV):
            return Identifier(self.names.refer_to_form(exp.name))
        if isinstance(exp, GlobalE):
            return Identifier(self.names.refer(exp.definition))
        if later := exp.variable.stands_for:
            return Identifier(self.names.refer_ahead(later))
        return Identifier(self.names.refer(exp.variable))

    def function_name(self, itself: Variable) -> str:
        return self.names.refer(itself)

    def quotes(self, groups: Sequence[Node]) -> Quotes:
        return Quotes(groups)

    def escape(self, quote: QuoteE, escape: Escape) -> Node:
        assert escape.index is not None
        terms = self.terms(quote.operands[escape.index], ANYWHERE)
        is_name = len(terms) == 1 and type(terms[0]) is Identifier
        return terms[0] if is_name else parenthesised(terms)

    def form(self, exp: FormE) -> TermList:
        if isinstance(exp, FunE):
            return self.function(exp)
        if isinstance(exp, IfE):
            head = [self.keyword("if"), *self.operand(exp.operands[0])]
            return [*head, Alts((self.branch(exp.then), self.branch(exp.otherwise)))]
        if isinstance(exp, MatchE):
            head = [self.keyword("match"), *self.operand(exp.operands[0])]
            return [*head, Alts([self.clause(clause) for clause in exp.clauses])]
        if isinstance(exp, TryE):
            keyword, groups = self.keyword("try"), self.body(exp.body, self.before_next_group)
            catch = Group((Keyword("catch"), Block(self.body(exp.handler))))
            return [keyword, Block((*groups, catch))]
        if isinstance(exp, CellsE) or exp.in_body or exp.variable is None:
            return [self.keyword("block"), Block(self.body(exp))]
        keyword, rhs = self.keyword("let"), self.operand(exp.operands[0])
        name = self.names.bind_one(exp.variable)
        body = Block(self.body(exp.body))
        self.names.unbind([exp.variable])
        return [keyword, Identifier(name), Operator("="), *rhs, body]

    def function(self, fun: FunE, name: Callable[[], str] | None = None) -> TermList:
        """`fun (x): ...`, or a definition if given a way to bind its `name`."""
        head: TermList = [self.keyword("fun"), *([Identifier(name())] if name else [])]
        params = [Group((Identifier(param),)) for param in self.names.bind(fun.params)]
        body = Block(self.body(fun.body))
        self.names.unbind(fun.params)
        return [*head, Parens(params), body]

    def definition(self, exp: Exp, is_mutable: bool, name: Callable[[], str]) -> Group:
        if isinstance(exp, FunE) and exp.itself is not None:
            return Group(self.function(exp, name))
        keyword = self.keyword("def")
        head = [keyword, Identifier("mutable")] if is_mutable else [keyword]
        rhs = self.terms(exp, self.before_next_group)
        return Group((*head, Identifier(name()), Operator("="), *rhs))

    def body(self, exp: Exp, place: float = ANYWHERE) -> tuple[Group, ...]:
        groups, bound = [], []
        while isinstance(exp := past_cells(exp), LetE) and exp.in_body and self.nodes_left >= 0:
            rhs, variable = exp.operands[0], exp.variable
            if variable is None:
                groups.append(self.group(rhs, self.before_next_group))
            else:
                bound.append(variable)
                if isinstance(rhs, FunE) and rhs.itself is not None:
                    self.names.same[rhs.itself] = variable
                bind = partial(self.names.bind_one, variable)
                groups.append(self.definition(rhs, variable.is_mutable, bind))
            exp = exp.body
        groups.append(self.group(exp, place))
        self.names.unbind(bound)
        return tuple(groups)

    def branch(self, exp: Exp) -> Block:
        groups = self.body(exp)
        if self.one_line and _ends_in_alternatives(groups[-1]):
            groups = (*groups[:-1], Group((Parens(groups[-1:]),)))
        return Block(groups)

    def clause(self, clause: Clause) -> Block:
        names = self.names.bind(clause.variables)

        def variable(escape: Escape) -> Node:
            if escape.index is None:
                return escape.node
            name = Identifier(names[escape.index])
            if isinstance(escape.node, Parens):
                return parenthesised([name, *escape.node.items[0].items[1:]])
            return name

        pattern = clause.pattern
        head = self.quotes(to_syntax(pattern.parts, variable)) if pattern else Keyword("else")
        body = self.branch(clause.body)
        self.names.unbind(clause.variables)
        return Block((Group((head, body)),))

    def keyword(self, name: str) -> Node:
        return Identifier(self.names.refer_to_form(name))


def past_cells(exp: Exp) -> Exp:
    """The making of cells is not written."""
    while isinstance(exp, CellsE):
        exp = exp.body
    return exp


def parenthesised(terms: TermList) -> Parens:
    return Parens((Group(terms),))


def _ends_in_alternatives(group: Group) -> bool:
    last = group.items[-1]
    while isinstance(last, Block):
        last = last.items[-1].items[-1]
    return isinstance(last, Alts)
