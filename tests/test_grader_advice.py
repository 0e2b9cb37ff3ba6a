"""Advice in the grader's feedback: whole under `forbid`, and with mended lines."""

import pytest

from moe.diagnostics.advice import Advice, Edit, advice_of, allowed
from moe.grader import grade

pytestmark = pytest.mark.usefixtures("no_workers")


@pytest.mark.parametrize(
    ("help", "left"),
    [
        (Advice("define it with `macro`", otherwise="rename `x`"), ["rename `x`"]),
        (Advice("define it with `macro`", otherwise="write `a + b`"), []),
        (["write `a - b`", "make `v` with `gensym`"], ["write `a - b`"]),
        ("make a name with `let t = gensym():`, and write `%t`", []),
        ("a macro is no function", ["a macro is no function"]),
        (Advice("this is the cause", [Edit(0, 1, "macro")]), []),
    ],
)
def test_only_whole_advice_that_is_allowed_is_left(help, left):
    assert [each.text for each in allowed(advice_of(help), ["macro", "gensym", "+"])] == left


@pytest.mark.parametrize(
    ("answer", "forbid", "shown"),
    [
        ("def f(n): n * 2", "", "fun f(n): n * 2"),
        ("fun f(n):\r\n  return n * 2\r\n", "", "write this instead:\n          n * 2"),
        ("macro 'f($e)': '2 * ($e)'", "", "macro 'f(%e)': '2 * (%e)'"),
        ("def f(n): n * 2", '"fun"', None),
        ("fun f(n):\n  return n * 3", "", "write this instead:\n          n * 3"),
    ],
)
def test_feedback_has_the_lines_that_mend_the_error(folder, answer, forbid, shown):
    (folder / "assignment.toml").write_text(f"forbid = [{forbid}]")
    (folder / "tests.moe").write_text("check: f(2) ~is 4")
    (folder / "a.moe").write_bytes(answer.encode())
    (report,) = grade(".", "a.moe")
    said = "\n".join([*report.notes, report.checks[0].feedback])
    assert shown in said if shown else "instead" not in said and "`fun" not in said
