"""Parses a formula: statements that end in `;`, each an expression or phases joined by `#`."""

from __future__ import annotations

import math
from collections.abc import Callable

from moe.diagnostics.messages import shortened
from moe.diagnostics.suggest import did_you_mean
from moe.handouts.errors import error_at
from moe.handouts.weave.rtex import tree
from moe.handouts.weave.rtex.arithmetic import COMPARISONS, FUNCTIONS
from moe.handouts.weave.rtex.limits import MAX_DIGITS, MAX_LENGTH, MAX_NESTING, Limit
from moe.handouts.weave.rtex.tokens import Token, TokenStream
from moe.handouts.weave.rtex.tree import Expression
from shrubbery.source import Span

_TYPES = ("Integer", "Real", "Matrix")


def parse_formula(code: str, span: Span) -> list[tree.Statement]:
    if len(code) > MAX_LENGTH:
        raise Limit.LENGTH.exceeded(span)
    parser = _Parser(TokenStream(code, span))
    statements = [parser.statement()]
    while parser.tokens.peek().kind != "end":
        statements.append(parser.statement())
    return statements


class _Parser:
    def __init__(self, tokens: TokenStream) -> None:
        self.tokens = tokens
        self.depth = 0

    def statement(self) -> tree.Statement:
        self.depth = 0
        first = self._phase_or_expression()
        statement = self._phases(first) if isinstance(first, tree.Phase) else first
        self._semicolon()
        return statement

    def _semicolon(self) -> None:
        if self.tokens.accept(";"):
            return
        last, following = self.tokens.peek(-1).span, self.tokens.peek()
        if following.kind == "end" or following.span.line > last.line:
            raise error_at(last, "expected `;` after this", "every statement ends with `;`")
        helps = {
            "name": "a product is written with `*`",
            "where": "write `#where`",
            "#": "`#` follows a declaration or an assignment, and this only prints a value",
        }
        help = helps.get(following.kind) or helps.get(following.text, "")
        raise self.tokens.expected("`;`", help)

    def _phases(self, first: tree.Phase) -> list[tree.Phase]:
        phases = [first]
        while self.tokens.accept("#"):
            if self.tokens.peek().text == "where":
                phases = [self._where(phases)]
            elif isinstance(phase := self._phase_or_expression(), tree.Phase):
                phases.append(phase)
            else:
                raise error_at(phase.span, "expected `let`, `where` or an assignment after `#`")
        return phases

    def _phase_or_expression(self) -> tree.Phase | tree.Expression:
        if self.tokens.peek().text == "let":
            return self._declaration()
        left = self._expression()
        if not self.tokens.accept("="):
            return left
        if not isinstance(left, tree.Variable):
            raise error_at(left.span, "only a variable or an entry of a matrix can be assigned")
        value = self._expression()
        return tree.Assignment(self.tokens.span_from(left.span), left, value)

    def _declaration(self) -> tree.Declaration:
        start, type_name = self.tokens.take().span, self.tokens.peek().text
        if not self.tokens.accept(*_TYPES):
            help = did_you_mean(type_name, _TYPES) or "a declaration is written `let Real x;`"
            raise self.tokens.expected("`Integer`, `Real` or `Matrix`", help)
        variable = self._variable()
        if type_name == "Matrix" and len(variable.subscripts) != 2:
            help = "write `let Matrix M_{2,3};` for 2 rows and 3 columns"
            raise error_at(variable.span, "a Matrix is declared with its rows and columns", help)
        if type_name != "Matrix" and variable.subscripts:
            raise error_at(variable.span, "only a Matrix has rows and columns")
        if self.tokens.peek().text == "=":
            raise self.tokens.expected("`;`", "declare first, then assign: `let Real x; x = 1;`")
        return tree.Declaration(self.tokens.span_from(start), type_name, variable)

    def _where(self, body: list[tree.Phase]) -> tree.Where:
        help = "a loop is written `#where i=0,1...9`, with its first two values and its last"
        self._go_deeper()
        start = self.tokens.take().span
        index = self.tokens.expect_name().text
        self.tokens.expect("=", help=help)
        first = self._expression_before(",", help=help)
        second = self._expression()
        self.tokens.accept(",")  # mathematicians write `1,2,...,n`
        self.tokens.expect("...", help=help)
        self.tokens.accept(",")
        last = self._expression()
        return tree.Where(self.tokens.span_from(start), body, index, first, second, last)

    # Expressions, with one method for each level of precedence

    def _expression(self) -> Expression:
        return self._chain(self._product, "+", "-")

    def _expression_before(self, *signs: str, help: str = "") -> Expression:
        inside = self._expression()
        self.tokens.expect(*signs, help=help)
        return inside

    def _variable(self) -> tree.Variable:
        name, subscripts = self.tokens.expect_name(), []
        if self.tokens.accept("_"):
            self.tokens.expect("{", help="a name has no `_`, and an entry is written `M_{i,j}`")
            subscripts = self._list_until("}")
        return tree.Variable(self.tokens.span_from(name.span), name.text, subscripts)

    def _go_deeper(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise Limit.NESTING.exceeded(self.tokens.peek().span)

    def _product(self) -> Expression:
        return self._chain(self._signed, "*", "/", "%")

    def _chain(self, operand: Callable[[], Expression], *operators: str) -> Expression:
        first, rest = operand(), []
        while operator := self.tokens.accept(*operators):
            rest.append((operator, operand()))
        return tree.Chain(self.tokens.span_from(first.span), first, rest) if rest else first

    def _signed(self) -> Expression:
        outer_depth = self.depth
        self._go_deeper()
        result: Expression
        if minus := self.tokens.accept("-"):
            operand = self._signed()
            result = tree.Unary(self.tokens.span_from(minus.span), "-", operand)
        else:
            result = self._power()
        self.depth = outer_depth
        return result

    def _power(self) -> Expression:
        base = self._primary()
        while self.tokens.accept("^"):
            self._go_deeper()
            if self.tokens.accept("T") or self.tokens.accept_all("{", "T", "}"):
                base = tree.Unary(self.tokens.span_from(base.span), "^T", base)
            else:
                exponent = self._braced() or self._signed()
                base = tree.Power(self.tokens.span_from(base.span), base, exponent)
        return base

    def _braced(self) -> Expression | None:
        return self._expression_before("}") if self.tokens.accept("{") else None

    def _primary(self) -> Expression:
        token = self.tokens.peek()
        if number := self._number():
            return number
        if self.tokens.accept(r"\pi"):
            return tree.Number(token.span, math.pi)
        if token.text == r"\sum":
            return self._sum()
        if token.kind in ("name", "command") and self.tokens.peek(1).text == "(":
            return self._call()
        if token.kind == "name":
            return self._variable()
        if token.text == "(":
            return self._parenthesized()
        if token.text == "[":
            return self._matrix()
        raise self.tokens.expected("an expression")

    def _number(self) -> tree.Number | None:
        if self.tokens.peek().kind != "number":
            return None
        token = self.tokens.take()
        value = _integer(token) if token.text.isdigit() else float(token.text)
        if value == math.inf:
            raise Limit.REAL.exceeded(token.span)
        return tree.Number(token.span, value)

    def _call(self) -> tree.Unary:
        name = self.tokens.take()
        function = name.text.removeprefix("\\")
        if function not in FUNCTIONS:
            help = did_you_mean(function, FUNCTIONS) or "a product is written with `*`"
            raise error_at(name.span, f"there is no function named `{shortened(function)}`", help)
        self.tokens.expect("(")
        argument = self._expression_before(")")
        return tree.Unary(self.tokens.span_from(name.span), function, argument)

    def _sum(self) -> tree.Sum:
        """As in mathematics, the term takes in products, and ends at `+` or `-`."""
        help = r"a sum is written `\sum_{i=1}^{n} term`"
        start = self.tokens.take().span
        self.tokens.expect("_", "{", help=help)
        index = self.tokens.expect_name().text
        self.tokens.expect("=", help=help)
        first = self._expression_before("}", "^", help=help)
        last = self._braced() or self._number() or self._variable()
        term = self._product()
        return tree.Sum(self.tokens.span_from(start), index, first, last, term)

    def _parenthesized(self) -> Expression:
        start = self.tokens.take().span
        inside = self._expression()
        if self.tokens.peek().text != ",":
            self.tokens.expect(")")
            return tree.Unary(self.tokens.span_from(start), "()", inside)
        cases = [(inside, self._condition())]
        while self.tokens.accept("#"):
            cases.append((self._expression(), self._condition()))
        self.tokens.expect(")", help="put `#` between cases")
        return tree.Cases(self.tokens.span_from(start), cases)

    def _condition(self) -> tree.Comparison | None:
        help = "cases are written `(1, if x > 0 # 0, else)`"
        self.tokens.expect(",", help=help)
        if self.tokens.accept("else"):
            return None
        self.tokens.expect("if", help=help)
        left = self._expression()
        if operator := self.tokens.accept(*COMPARISONS):
            return tree.Comparison(left, operator.text, self._expression())
        raise self.tokens.expected("a comparison", help)

    def _matrix(self) -> tree.MatrixLiteral:
        start = self.tokens.take().span
        shape = self._shape()
        entries = self._list_until("]")
        span = self.tokens.span_from(start)
        rows, columns = shape or (1, len(entries))
        if rows * columns != len(entries):
            size = f"{shortened(str(rows))}×{shortened(str(columns))}"
            raise error_at(span, f"this matrix is {size}, but it lists {len(entries):,}")
        return tree.MatrixLiteral(span, columns, entries)

    def _shape(self) -> tuple[int, int] | None:
        """The `(2,3)` that a matrix may start with."""
        rows, columns = self.tokens.peek(1), self.tokens.peek(3)
        are_integers = rows.text.isdigit() and columns.text.isdigit()
        if are_integers and self.tokens.accept_all("(", rows.text, ",", columns.text, ")"):
            return _integer(rows), _integer(columns)
        return None

    def _list_until(self, closer: str) -> list[Expression]:
        items = [self._expression()]
        while self.tokens.accept(","):
            items.append(self._expression())
        if not self.tokens.accept(closer):
            raise self.tokens.expected(f"`,` or `{closer}`")
        return items


def _integer(token: Token) -> int:
    if len(token.text) > MAX_DIGITS:
        raise Limit.DIGITS.exceeded(token.span)
    return int(token.text)
