"""Advice under an assignment's `forbid`."""

import pytest
from moe.grader.advice import without_forbidden

from moe.diagnostics.messages import Diagnostic


@pytest.mark.parametrize(
    ("help", "left"),
    [
        ("rename your `x`, or define `m` with `macro`, which is hygienic", "rename your `x`"),
        ("use `macro`, `def_macro` or `let_macro`", "use `def_macro` or `let_macro`"),
        ("write `block: a; b`; make `v` with `gensym`", "write `block: a; b`"),
        ("make a name with `let t = gensym():`, and write `%t`", ""),
        (
            "write `a - b`\nor `a + b`; a macro is no function",
            "write `a - b`; a macro is no function",
        ),
    ],
)
def test_only_what_is_allowed_is_left(help, left):
    message = Diagnostic("error", "", help=help)
    assert without_forbidden(message, ["macro", "gensym", "+"]).help == left
