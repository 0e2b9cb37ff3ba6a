import subprocess

import pytest
from conftest import new_session
from hypothesis import given
from hypothesis import strategies as st

import moe as api
from moe.diagnostics.advice import Edit
from moe.diagnostics.edits import composed, edited
from moe.explain.macrofy import macrofy
from shrubbery.source import Source

SQUARE = "macro 'square(%e)': '(%e) * (%e)'\n"
DELAY = "macro 'delay: %e': 'fun (dummy): %e'\n"
EITHER = """def_macro either:
  fun (s):
    let t = gensym():
      match s | 'either(%a, %b)': 'let %t = %a: if %t == 0 | %b | %t'
"""


def rewritten(macros, code):
    text = macros + code
    new = edited(text, macrofy(Source(text, "<text>"), new_session()).edits)
    assert new.startswith(macros)
    return new.removeprefix(macros)


@pytest.mark.parametrize(
    ("macros", "code", "expected"),
    [
        (SQUARE, "fun f(x): 1 + x * x + 0xff * 0xff", "fun f(x): 1 + square(x) + square(0xff)"),
        (SQUARE, "(2 * 2) * (2 * 2)", "square(square(2))"),
        (SQUARE + "macro 'cube(%e)': 'square(%e) * (%e)'\n", "2 * 2 * 2", "cube(2)"),
        (EITHER, "let n = 1 + 1:\n  if n == 0 | 5 | n", "either(1 + 1, 5)"),
        (EITHER, "2 * (let n = 1: if n == 0 | 5 | n)", "2 * (either(1, 5))"),
        (DELAY, "[fun (unused): 1, 2]", "[delay: 1, 2]"),
        ("macro '%a <+> %b': '%a * 10 + %b'\n", "(1 + 2) * 10 + 3", "(1 + 2) <+> 3"),
        ("macro 'all(%f, %x, ...)': '[%f(%x), ...]'\n", "[f(1), f(2)]", "all(f, 1, 2)"),
        (
            "macro 'with(%n = %e, ...): %body': '(fun (%n, ...): %body)(%e, ...)'\n",
            "(fun (a, b): a + b)(1, 2) + 3",
            "(with(a = 1, b = 2): a + b) + 3",
        ),
        ("let_macro m = (fun (s): match s | '%_m(%x)': '[%x]'):\n  ", "[1]", "m(1)"),
        ("import sugar\n", "force(fun (x): 1)", "force(delay: 1)"),
        ("macro 'lazy(%e)': '[(fun (): %e)]'\n", "[fun (): 1]", "lazy(1)"),
        # Not `double(1 + 2)` or `negate(1 - 2)`, which the templates would split.
        ("macro 'double(%e)': '%e * 2'\n", "1 + 3 * 2", "1 + double(3)"),
        ("macro 'negate(%e)': '0 - %e'\n", "0 - 1 - 2", "negate(1) - 2"),
    ],
)
def test_proposals(macros, code, expected):
    assert rewritten(macros, code) == expected
    assert rewritten(macros, expected) == expected


@pytest.mark.parametrize(
    ("macros", "code"),
    [
        ("macro 'same(%e)': '%e'\nmacro 'also(%e)': '(%e)'\n", "(1 + 2)"),
        (SQUARE + "macro 'other(%e)': '(%e) * (%e) + 1'\nmeta: def n = 2 * 2\n", "'2 * 2'"),
        (SQUARE, "check: square(3) ~is 3 * 3"),
        (SQUARE, "let square = 1: 2 * 2"),
        ("", "2 * 2\n" + SQUARE),
        ("", "(block: macro 'square(%e)':« '(%e) * (%e)' »; 1) + 2 * 2"),
        ("def_macro m = (fun (s): match s | 'm(%e)': '«['%s', %e]»')\n", "['x', 1]"),
        ("macro 'each(%e, ...)': '[%e]; ...'\n", "[1]"),
        (DELAY, "fun (x): x"),
        (SQUARE + "macro 'show(%e)': '«['%e', %e]»'\n", "show(2 * 2)"),
        ("macro 'double(%e)': '%e * 2'\n", "1 + 2 * 3"),
        ("import sugar\n", "#true"),
        ("macro '%a ** %b': '%a * 10 + %b'\n", "(1 ** 2) ** 3 ** 4"),
    ],
)
def test_no_proposal(macros, code):
    assert rewritten(macros, code) == code


arithmetic = st.recursive(
    st.sampled_from(["1", "2", "x"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            ["({0}) * ({0})", "{} * {}", "{} + {}", "(let x = ({}): if x == 0 | ({}) | x)"]
        ),
        inner,
        inner,
    ),
    max_leaves=8,
)


@given(arithmetic)
def test_rewriting_keeps_the_value(code):
    macros = SQUARE + EITHER + "macro 'add(%a, %b)': '%a + %b'\ndef x = 3\n"
    assert api.run(macros + rewritten(macros, code)) == api.run(macros + code)


def edits_of(text):
    cuts = st.lists(st.integers(0, len(text)), unique=True, max_size=6).map(sorted)
    return cuts.map(
        lambda c: [Edit(a, b, "X" * (1 + a % 4)) for a, b in zip(c[::2], c[1::2], strict=False)]
    )


@given(st.data())
def test_composed_edits_do_both(data):
    text = "abcdefghijkl"
    earlier = data.draw(edits_of(text))
    between = edited(text, earlier)
    later = data.draw(edits_of(between))
    assert edited(text, composed(earlier, later, between)) == edited(between, later)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_write_keeps_all_other_bytes(moe, folder, encoding):
    text = (SQUARE + "// café\n[ 2 * 2 ,\t3 * /* keep */ 3 ]  // end").replace("\n", "\r\n")
    (folder / "a.moe").write_bytes(text.encode(encoding))
    code, out, err = moe("macrofy", "--write", "a.moe")
    assert (folder / "a.moe").read_bytes() == text.replace("2 * 2", "square(2)").encode(encoding)
    assert code == 0 and "square(3)" in out and "would drop a comment" in err


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_line_ends_are_kept_and_not_shown(moe, folder, line_end):
    name = "n" * 60
    text = f"macro 'both(%a, %b)': '[%a, %b]'\n[{name},\n {name}]\n"
    (folder / "a.moe").write_bytes(text.replace("\n", line_end).encode())
    assert f"  - [{name},\n  -  {name}]\n" in moe("macrofy", "--write", "a.moe").out
    written = (folder / "a.moe").read_bytes().decode().split(line_end)
    assert written[1:] == [f"both({name},", f"     {name})", ""]


@pytest.mark.parametrize(
    "code",
    [
        "2 * 2",
        "[2 * 2, 3 * 3]\n4 * 4\n",
        *("f(1,\n  2) * f(1, 2)\n" + "0\n" * gap + "3 * 3\n" + "0\n" * 4 for gap in (1, 6, 7)),
    ],
)
def test_the_diff_is_a_patch(moe, folder, code):
    (folder / "a.moe").write_text(SQUARE + code)
    subprocess.run(
        ["git", "apply", "-p0"], input=moe("macrofy", "--diff", "a.moe").out.encode(), check=True
    )
    assert (folder / "a.moe").read_text() == SQUARE + rewritten(SQUARE, code) != SQUARE + code
