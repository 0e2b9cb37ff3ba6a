"""Parses a formula: statements that end in `;`, each of phases joined by `#`."""

from __future__ import annotations

from moe.diagnostics.suggest import did_you_mean
from moe.handouts.errors import error_at
from moe.handouts.weave.rtex import tree
from moe.handouts.weave.rtex.expressions import ExpressionParser
from moe.handouts.weave.rtex.limits import MAX_LENGTH, Limit
from moe.handouts.weave.rtex.tokens import TokenStream
from shrubbery.source import Span

_TYPES = ("Integer", "Real", "Matrix")


def parse_formula(code: str, span: Span) -> list[tree.Statement]:
    if len(code) > MAX_LENGTH:
        raise Limit.LENGTH.exceeded(span)
    parser = _StatementParser(TokenStream(code, span))
    statements = [parser.statement()]
    while parser.tokens.peek().kind != "end":
        statements.append(parser.statement())
    return statements


class _StatementParser(ExpressionParser):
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
        left = self.expression()
        if not self.tokens.accept("="):
            return left
        if not isinstance(left, tree.Variable):
            raise error_at(left.span, "only a variable or an entry of a matrix can be assigned")
        value = self.expression()
        return tree.Assignment(self.tokens.span_from(left.span), left, value)

    def _declaration(self) -> tree.Declaration:
        start, type_name = self.tokens.take().span, self.tokens.peek().text
        if not self.tokens.accept(*_TYPES):
            help = did_you_mean(type_name, _TYPES) or "a declaration is written `let Real x;`"
            raise self.tokens.expected("`Integer`, `Real` or `Matrix`", help)
        variable = self.variable()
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
        self.go_deeper()
        start = self.tokens.take().span
        index = self.tokens.expect_name().text
        self.tokens.expect("=", help=help)
        first = self.expression_before(",", help=help)
        second = self.expression()
        self.tokens.accept(",")  # mathematicians write `1,2,...,n`
        self.tokens.expect("...", help=help)
        self.tokens.accept(",")
        last = self.expression()
        return tree.Where(self.tokens.span_from(start), body, index, first, second, last)
