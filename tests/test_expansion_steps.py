import re
import sys

from conftest import new_session

from moe.explain.expansions import write_steps
from shrubbery.source import Source

PROGRAM = """\
def_macro inner = (fun (s): match s | 'inner(%x, ...)': '[%x, ...]')
macro 'outer(%e)': 'inner(%e, 2)'
outer(1)
"""


def test_only_and_hide_choose_macros(moe):
    only = moe("expand", "--steps", "--only", "inner", "-e", PROGRAM)
    assert only == moe("expand", "--hide", "outer", "-e", PROGRAM)
    assert only.out.splitlines() == [
        "1. inner, at <text>:3:1",
        "   use     inner(1, 2)",
        "   %x      [1, 2]",
        "   result  [1, 2]",
    ]


def test_a_misspelt_choice_gets_a_suggestion(moe):
    assert "did you mean `outer`" in moe("expand", "--only", "outre", "-e", PROGRAM).err


def test_text_has_the_colour_of_the_step_that_wrote_it(capsys):
    write_steps(new_session(), Source(PROGRAM, "a.moe"), sys.stdout.write, colour=True)
    last_line = capsys.readouterr().out.splitlines()[-1]
    assert re.findall(r"\x1b\[(3\d)m(.*?)\x1b", last_line) == [
        ("35", "["),
        ("35", ", "),
        ("36", "2"),
        ("35", "]"),
    ]


def test_a_runaway_macro_shows_its_first_steps(moe, monkeypatch):
    monkeypatch.setattr("moe.session.session.MAX_PARSE_STEPS", 5_000)
    code, out, err = moe("expand", "--steps", "-e", "macro 'm': 'm'\nm")
    assert code == 1 and out.count("result") == 200 and "left out" in err and "limit" in err


def test_a_page_can_show_a_deeply_nested_rule(moe, folder):
    nested = "m" + "(" * 400 + "{}" + ")" * 400
    program = f"macro '{nested.format('%e')}': '%e'\n{nested.format(1)}"
    assert moe("expand", "--html", "page.html", "-e", program) == (0, "", "")
    assert nested.format("%e") in "".join((folder / "page.html").read_text("utf-8").split())
