"""Parses expressions, with one method for each level of precedence."""

from __future__ import annotations

import math
from collections.abc import Callable

from moe.diagnostics.messages import shortened
from moe.diagnostics.suggest import did_you_mean
from moe.handouts.errors import error_at
from moe.handouts.weave.rtex import tree
from moe.handouts.weave.rtex.arithmetic import COMPARISONS
from moe.handouts.weave.rtex.functions import FUNCTIONS
from moe.handouts.weave.rtex.limits import MAX_DIGITS, MAX_NESTING, Limit
from moe.handouts.weave.rtex.tokens import Token, TokenStream
from moe.handouts.weave.rtex.tree import Expression


class ExpressionParser:
    def __init__(self, tokens: TokenStream) -> None:
        self.tokens = tokens
        self.depth = 0

    def expression(self) -> Expression:
        return self._chain(self._product, "+", "-")

    def expression_before(self, *signs: str, help: str = "") -> Expression:
        inside = self.expression()
        self.tokens.expect(*signs, help=help)
        return inside

    def variable(self) -> tree.Variable:
        name, subscripts = self.tokens.expect_name(), []
        if self.tokens.accept("_"):
            self.tokens.expect("{", help="a name has no `_`, and an entry is written `M_{i,j}`")
            subscripts = self._list_until("}")
        return tree.Variable(self.tokens.span_from(name.span), name.text, subscripts)

    def go_deeper(self) -> None:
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
        self.go_deeper()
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
            self.go_deeper()
            if self._accept_transpose():
                base = tree.Unary(self.tokens.span_from(base.span), "^T", base)
            else:
                exponent = self._braced() or self._signed()
                base = tree.Power(self.tokens.span_from(base.span), base, exponent)
        return base

    def _accept_transpose(self) -> bool:
        if [self.tokens.peek(ahead).text for ahead in range(3)] == ["{", "T", "}"]:
            self.tokens.position += 3
            return True
        return bool(self.tokens.accept("T"))

    def _braced(self) -> Expression | None:
        return self.expression_before("}") if self.tokens.accept("{") else None

    def _primary(self) -> Expression:
        token = self.tokens.peek()
        if token.kind == "number" or token.text == r"\pi":
            return _number(self.tokens.take())
        if token.text == r"\sum":
            return self._sum()
        if token.kind in ("name", "command") and self.tokens.peek(1).text == "(":
            return self._call()
        if token.kind == "name":
            return self.variable()
        if token.text == "(":
            return self._parenthesized()
        if token.text == "[":
            return self._matrix()
        raise self.tokens.expected("an expression")

    def _call(self) -> tree.Unary:
        name = self.tokens.take()
        function = name.text.removeprefix("\\")
        if function not in FUNCTIONS:
            help = did_you_mean(function, FUNCTIONS) or "a product is written with `*`"
            raise error_at(name.span, f"there is no function named `{shortened(function)}`", help)
        self.tokens.expect("(")
        argument = self.expression_before(")")
        return tree.Unary(self.tokens.span_from(name.span), function, argument)

    def _sum(self) -> tree.Sum:
        """As in mathematics, the term takes in products, and ends at `+` or `-`."""
        help = r"a sum is written `\sum_{i=1}^{n} term`"
        start = self.tokens.take().span
        self.tokens.expect("_", "{", help=help)
        index = self.tokens.expect_name().text
        self.tokens.expect("=", help=help)
        first = self.expression_before("}", "^", help=help)
        last = self._braced() or self._bare_bound()
        term = self._product()
        return tree.Sum(self.tokens.span_from(start), index, first, last, term)

    def _bare_bound(self) -> Expression:
        if self.tokens.peek().kind == "number":
            return _number(self.tokens.take())
        return self.variable()

    def _parenthesized(self) -> Expression:
        start = self.tokens.take().span
        inside = self.expression()
        if self.tokens.peek().text != ",":
            self.tokens.expect(")")
            return tree.Unary(self.tokens.span_from(start), "()", inside)
        cases = [(inside, self._condition())]
        while self.tokens.accept("#"):
            cases.append((self.expression(), self._condition()))
        self.tokens.expect(")", help="put `#` between cases")
        return tree.Cases(self.tokens.span_from(start), cases)

    def _condition(self) -> tree.Comparison | None:
        help = "cases are written `(1, if x > 0 # 0, else)`"
        self.tokens.expect(",", help=help)
        if self.tokens.accept("else"):
            return None
        self.tokens.expect("if", help=help)
        left = self.expression()
        if operator := self.tokens.accept(*COMPARISONS):
            return tree.Comparison(left, operator.text, self.expression())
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
        opener, rows, comma, columns, closer = (self.tokens.peek(ahead) for ahead in range(5))
        signs = opener.text, comma.text, closer.text
        if signs != ("(", ",", ")") or not (rows.text.isdigit() and columns.text.isdigit()):
            return None
        self.tokens.position += 5
        return _integer(rows), _integer(columns)

    def _list_until(self, closer: str) -> list[Expression]:
        items = [self.expression()]
        while self.tokens.accept(","):
            items.append(self.expression())
        if not self.tokens.accept(closer):
            raise self.tokens.expected(f"`,` or `{closer}`")
        return items


def _number(token: Token) -> tree.Number:
    if token.text.isdigit():
        return tree.Number(token.span, _integer(token))
    value = math.pi if token.text == r"\pi" else float(token.text)
    if math.isinf(value):
        raise Limit.REAL.exceeded(token.span)
    return tree.Number(token.span, value)


def _integer(token: Token) -> int:
    if len(token.text) > MAX_DIGITS:
        raise Limit.DIGITS.exceeded(token.span)
    return int(token.text)
