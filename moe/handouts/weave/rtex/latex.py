"""Typesets phases, expressions and values. The LaTeX needs only `amsmath`."""

from __future__ import annotations

import re

from moe.handouts.weave.rtex import tree
from moe.handouts.weave.rtex.values import Matrix, Value

_MAX_BMATRIX_COLUMNS = 10  # amsmath refuses more

_SIGNS = {"*": r"\cdot", "%": r"\bmod", "<=": r"\le", ">=": r"\ge", "!=": r"\ne", "==": "="}
_FUNCTION_NAMES = {
    "asin": r"\arcsin",
    "acos": r"\arccos",
    "atan": r"\arctan",
    "log2": r"\log_{2}",
    "log10": r"\log_{10}",
    "round": r"\operatorname{round}",
}
_FUNCTION_BRACKETS = {
    "abs": (r"\left\lvert ", r"\right\rvert"),
    "floor": (r"\left\lfloor ", r"\right\rfloor"),
    "ceil": (r"\left\lceil ", r"\right\rceil"),
    "sqrt": (r"\sqrt{", "}"),
}
_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau"
    "|upsilon|phi|chi|psi|omega|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega"
)


def typeset_value(value: Value) -> str:
    if isinstance(value, Matrix):
        return _matrix([typeset_value(entry) for entry in value.entries], value.columns)
    if isinstance(value, int):
        return str(value)
    return _scientific(f"{value:.6g}") if value else "0"  # never "-0"


def typeset_phases(phases: list[tree.Phase]) -> str:
    return r" \quad ".join([_phase(phase) for phase in phases])


def _phase(phase: tree.Phase) -> str:
    match phase:
        case tree.Declaration(_, type_name, variable):
            return rf"\text{{{type_name} }} " + _variable(variable, r" \times ")
        case tree.Assignment(_, target, value):
            return f"{_expression(target)} = {_expression(value)}"
        case tree.Where(_, body, index, first, second, last):
            values = rf"{_expression(first)}, {_expression(second)}, \dots, {_expression(last)}"
            return rf"{typeset_phases(body)} \quad {_name(index)} = {values}"


def _expression(expression: tree.Expression) -> str:
    match expression:
        case tree.Number(span):
            return _scientific(span.text.lower())
        case tree.Variable():
            return _variable(expression, ",")
        case tree.Unary(_, "()", inside):
            return _in_parentheses(_expression(inside))
        case tree.Unary(_, "-", operand):
            return "-" + _operand(operand)
        case tree.Chain(_, first, rest):
            terms = [f"{_sign(operator.text)} {_operand(operand)}" for operator, operand in rest]
            return " ".join([_expression(first), *terms])
        case tree.Power(_, base, tree.Unary(_, "()", exponent) | exponent):
            return f"{_base(base)}^{{{_expression(exponent)}}}"
        case tree.Unary(_, "^T", operand):
            return _base(operand) + "^{T}"
        case tree.Unary(_, function, argument):
            return _call(function, _expression(argument))
        case tree.MatrixLiteral(_, columns, entries):
            return _matrix([_expression(entry) for entry in entries], columns)
        case tree.Sum(_, index, first, last, term):
            bounds = f"_{{{_name(index)}={_expression(first)}}}^{{{_expression(last)}}}"
            return rf"\sum{bounds} {_operand(term)}"
        case tree.Cases(_, cases):
            rows = [f"{_expression(result)}, & {_condition(test)}" for result, test in cases]
            return _environment("cases", rows)


def _operand(operand: tree.Expression) -> str:
    """What follows an operator. Bare, `1 / 2e3` would read as a half of a thousand."""
    text = _expression(operand)
    is_product = isinstance(operand, tree.Number) and r"\times" in text
    needs_parentheses = is_product or text.startswith("-") or isinstance(operand, tree.Cases)
    return _in_parentheses(text) if needs_parentheses else text


def _base(base: tree.Expression) -> str:
    match base:
        case tree.Power() | tree.Unary(_, "^T") | tree.Sum():
            return _in_parentheses(_expression(base))
    return _operand(base)


def _in_parentheses(text: str) -> str:
    is_tall = r"\sum" in text or r"\begin" in text
    return rf"\left({text}\right)" if is_tall else f"({text})"


def _call(function: str, argument: str) -> str:
    if function in _FUNCTION_BRACKETS:
        opener, closer = _FUNCTION_BRACKETS[function]
        return opener + argument + closer
    return _FUNCTION_NAMES.get(function, "\\" + function) + _in_parentheses(argument)


def _condition(test: tree.Comparison | None) -> str:
    if test is None:
        return r"\text{else}"
    sign = _sign(test.operator)
    return rf"\text{{if }} {_expression(test.left)} {sign} {_expression(test.right)}"


def _sign(operator: str) -> str:
    return _SIGNS.get(operator, operator)


def _variable(variable: tree.Variable, separator: str) -> str:
    subscripts = separator.join([_expression(subscript) for subscript in variable.subscripts])
    return _name(variable.name) + (f"_{{{subscripts}}}" if subscripts else "")


def _name(name: str) -> str:
    if _GREEK.fullmatch(name):
        return "\\" + name
    return name if len(name) == 1 else rf"\mathit{{{name}}}"


def _scientific(number: str) -> str:
    return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", number)


def _matrix(entries: list[str], columns: int) -> str:
    starts = range(0, len(entries), columns)
    rows = [" & ".join(entries[start : start + columns]) for start in starts]
    if columns <= _MAX_BMATRIX_COLUMNS:
        return _environment("bmatrix", rows)
    return r"\left[" + _environment("array", rows, "{" + "c" * columns + "}") + r"\right]"


def _environment(name: str, rows: list[str], argument: str = "") -> str:
    return rf"\begin{{{name}}}{argument} " + r" \\ ".join(rows) + rf" \end{{{name}}}"
