"""The rtex language: values, errors, limits and typesetting."""

import pytest

from moe.diagnostics.errors import LimitError, MoeError
from moe.handouts.weave.document import weave
from shrubbery.source import Source


def woven(text):
    return weave(Source(text, "a.md"), pytest.fail).text


def bmatrix(inside):
    return rf"\begin{{bmatrix}} {inside} \end{{bmatrix}}"


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("-2^2", "-4"),
        ("2^3^2", "512"),
        ("2^-1", "0.5"),
        ("2^{1+2}*3", "24"),
        ("(-1)^(10^100+1)", "-1"),
        ("24/4/2", "3"),
        ("-7 % 3", "2"),
        ("2^70", "1180591620717411303424"),
        ("2.0^70", r"1.18059 \times 10^{21}"),
        ("1/300000", r"3.33333 \times 10^{-6}"),
        ("-0.0", "0"),
        ("round(2.5) + 10*round(-0.5)", "-7"),
        (r"\sqrt(16) + abs(-2) + ln(exp(1))", "7"),
        (r"\sum_{i=1}^{3} i + 1", "7"),
        (r"\sum_{i=1}^0 1/0", "0"),
        (r"\sum_{i=1}^3 \sum_{j=1}^i (j)", "10"),
        (r"\sum_{i=1}^2 (\sum_{i=1}^3 i) * i", "18"),
        (r"\sum_{i=1}^2 [i, 1]", bmatrix("3 & 2")),
        ("(1/0, if 1 != 1 # 2, if 2 >= 2.0 # 3, else)", "2"),
        ("[(1+1), 2]", bmatrix("2 & 2")),
        ("[(2,1) -1, 2]^{T}", bmatrix("-1 & 2")),
        ("2*[1, 2] - [2, 2]/4", bmatrix("1.5 & 3.5")),
        ("[(2,3) 1,2,3, 4,5,6] * [1,0,2]^T", bmatrix(r"7 \\ 16")),
        ("[(2,2) 1,1, 1,0]^10", bmatrix(r"89 & 55 \\ 55 & 34")),
        pytest.param("+".join(["1"] * 5000), "5000", id="a long chain is not nesting"),
    ],
)
def test_value(expression, value):
    assert woven(f"@@ {expression}; @@") == f"${value}$"


@pytest.mark.parametrize(
    ("statements", "value"),
    [
        ("n = 100*n + 10*i + j #where i=1,2...2 #where j=3,4...4; @@ @@ n;", "13231424"),
        ("n = n + 1 #where j=0,1...i #where i=0,1,...,3; @@ @@ n;", "10"),
        ("n = 7 #where i=1,2...0; @@ @@ n;", "0"),
        ("n = n + i # n = 2*n #where i=1,2...2; @@ @@ n;", "8"),
        ("let Matrix A_{1,2}; let Matrix B_{1,2}; B = A; A_{1} = 5; @@ @@ B_{0,1};", "0"),
        ("let Real x; x = 10^7; @@ @@ x;", r"1 \times 10^{7}"),
    ],
)
def test_statements(statements, value):
    assert woven(f"@@ let Integer n; {statements} @@").endswith(f" ${value}$")


@pytest.mark.parametrize(
    ("statement", "marked", "message"),
    [
        ("n = 4/2;", "n = 4/2", "expected an Integer"),
        ("n = M_{0,0};", "n = M_{0,0}", "this is a Real"),
        ("M = 1;", "M = 1", "expected a 2×3 Matrix"),
        ("M = M^T;", "M = M^T", "this is a 3×2 Matrix"),
        ("M_{0,0} = [1];", "[1]", "expected a number"),
        ("M_{-1,0};", "M_{-1,0}", "no entry {-1,0}"),
        ("M_{1};", "M_{1}", "no entry {1}"),
        ("M_{0.5,0};", "0.5", "expected an Integer"),
        ("n_{0,0};", "n_{0,0}", "no entries"),
        ("M + 1;", "+", "does not apply"),
        ("M^2;", "M^2", "does not apply"),
        ("n^T;", "n^T", "only a Matrix"),
        ("let Real n;", "n", "already declared"),
        ("let Matrix Z_{0,1};", "let Matrix Z_{0,1}", "at least one row"),
        ("let Matrix Z;", "Z", "rows and columns"),
        ("n = 1 #where i=0,1...1; i;", "i", "not declared"),
        ("1 / n;", "/", "division by zero"),
        ("0^-1;", "0^-1", "division by zero"),
        ("(-8)^0.5;", "(-8)^0.5", "no fractional power"),
        ("sqrt(-1);", "sqrt(-1)", "not defined at -1"),
        ("coss(1);", "coss", "no function"),
        ("(1, if n > 0);", "(1, if n > 0)", "none of these cases"),
        ("[(2,2) 1, 2, 3];", "[(2,2) 1, 2, 3]", "lists 3"),
        ("n + 1 = 2;", "n + 1", "can be assigned"),
        ("n = 12", "12", "expected `;`"),
        ("n = 1；", "；", "no meaning"),
    ],
)
def test_error_marks_its_place(statement, marked, message):
    with pytest.raises(MoeError) as caught:
        woven(f"> @@@\n> let Integer n; let Matrix M_{{2,3}};\n>\n> {statement}\n> @@@\n")
    assert message in caught.value.message
    assert (caught.value.line, caught.value.diagnostic.span.text) == (4, marked)


@pytest.mark.parametrize(
    ("statements", "limit"),
    [
        (r"\sum_{i=0}^{10^30} i;", "step"),
        ("let Matrix M_{100000,100000};", "matrix"),
        ("let Matrix V_{1,1000}; V^T * V;", "matrix"),
        ("9^9^9;", "integer"),
        ("let Integer n; n = n*n + 2 #where i=1,2...99;", "integer"),
        ("9" * 5000 + ";", "integer"),
        ("1;" * 500_001, "length"),
        ("1e308 * 10;", "real"),
        ("10^400 * 1.0;", "real"),
        ("exp(1000);", "real"),
        ("[1e308, 1e308] * [1, 1]^T;", "real"),
        ("(" * 5000 + "1" + ")" * 5000 + ";", "nesting"),
        ("-" * 5000 + "1;", "nesting"),
        ("[1]" + "^T" * 5000 + ";", "nesting"),
        ("let Real x" + " #where i=0,1...0" * 5000 + ";", "nesting"),
    ],
    ids=lambda text: text[:40],
)
def test_limit(statements, limit):
    with pytest.raises(LimitError, match=f"{limit} limit") as caught:
        woven(f"\n@@ {statements} @@")
    assert caught.value.line == 2


def test_a_product_of_matrices_counts_all_its_work(monkeypatch):
    monkeypatch.setattr("moe.handouts.weave.rtex.limits.MAX_STEPS", 50_000)
    with pytest.raises(LimitError, match="step limit") as caught:
        woven("\n@@ let Matrix M_{60,60}; M*M*M; @@")
    assert (caught.value.line, caught.value.diagnostic.span.text) == (2, "*")


@pytest.mark.parametrize(
    ("expression", "latex"),
    [
        ("(x+1)*-2", r"(x + 1) \cdot (-2)"),
        ("1/2e3", r"1 / (2 \times 10^{3})"),
        ("2^{3}^(x+1)", "(2^{3})^{x + 1}"),
        ("abs(floor(x))", r"\left\lvert \left\lfloor x\right\rfloor\right\rvert"),
        (r"(\sum_{alpha=1}^2 alpha)", r"\left(\sum_{\alpha=1}^{2} \alpha\right)"),
        (
            "(1, if x <= 0 # 2, else)",
            r"\begin{cases} 1, & \text{if } x \le 0 \\ 2, & \text{else} \end{cases}",
        ),
    ],
)
def test_typesetting(expression, latex):
    assert woven(f"@@ let Real x; @@ @@ x = {expression}; @@").endswith(f" $x = {latex}$")
