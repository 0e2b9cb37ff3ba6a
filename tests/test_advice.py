"""Advice that names a mistake's cause, and that works when it is followed."""

import re

import pytest
from conftest import ROOT, new_session

import moe
from moe.parse.mistakes.slips import SLIPS
from moe.session.driver import Driver
from shrubbery.source import Source

HEADING = "write this instead|you may have meant this"
REPAIRS = [
    tuple(case.split("--- is mended to\n"))
    for case in (ROOT / "tests/slips.txt").read_text(encoding="utf-8").split("===\n")
]


@pytest.mark.parametrize(("wrong", "mended"), REPAIRS, ids=[w[:60] for w, _ in REPAIRS])
def test_the_lines_that_a_repair_shows_make_the_program_work(run, folder, wrong, mended):
    (folder / "helpers.moe").write_text("")
    code, _, err = run(wrong)
    shown = [line.strip() for line in re.split(HEADING, err)[-1].splitlines()[1:]]
    new = [line.strip() for line in mended.splitlines() if line not in wrong.splitlines()]
    assert code == 1 and set(new) <= set(shown) <= {line.strip() for line in mended.splitlines()}
    assert run(mended).code == 0


def test_every_slip_has_an_example():
    for slip in SLIPS:
        assert any(any(slip.edits_in(Source(wrong, ""))) for wrong, _ in REPAIRS), slip.cause


def test_a_change_that_does_not_work_is_not_advised(run):
    assert not re.search(HEADING, run("def b = 1\nprintln(1)\na-b").err)


def test_an_error_that_a_change_only_moves_down_a_line_is_not_taken_for_mended(run):
    program = "macro '%a ==> %b': '!(%a) || %b'\n1 > 3 ==> {}"
    assert "~weaker_than" in run(program.format("#true")).err
    assert "~weaker_than" not in run(program.replace("1 > 3", "5 > 3").format("1 + #true")).err


def test_a_repair_of_a_run_time_error_keeps_the_way_into_the_template(run):
    err = run("macro 'thunks(%e, ...)': '[(fun (): %e) ...]'\nthunks(1, 2)").err
    assert "write this instead" in err and "the template of `thunks` wrote this" in err


def test_trying_a_repair_prints_nothing_and_changes_nothing():
    printed = []
    session = moe.Session(output=printed.append)
    session.run("def mutable n = 0")
    with pytest.raises(moe.MoeError, match="string_append"):
        session.run('n := n + 1; println(n); string-append("a")')
    assert printed == ["1\n"] and session.run("n") == [1]


def test_a_repair_is_found_in_a_file_from_windows(moe, folder):
    (folder / "a.moe").write_bytes(b"def a = 'red\r\ndef b = 'blue\r\n")
    assert "def b = #'blue" in moe("run", "a.moe").err


@pytest.mark.parametrize("command", ["lint", "expand", "step"])
def test_other_commands_advise_a_repair_too(moe, command):
    done = moe(command, "-e", "fun add-one(n): n + 1")
    assert "fun add_one(n): n + 1" in done.out + done.err


SUM = "macro | 'sum(%e)': '(%e)' | 'sum(%e, %more, ...)': '(%e) + sum(%more, ...)'\nsum(1, 2)"
REFUSING = "def_macro m: fun (s): match s | 'm(%a, b)': '%a' | ~else: {}\nm(1, 2)"


@pytest.mark.parametrize(
    ("wrong", "said", "followed"),
    [
        ("macro 'sum(%e, ...)': '%e + ...'\nsum(1, 2)", "repeats only", SUM),
        ("macro 'sum(%e, ...)': '0 + %e ...'\nsum(1, 2)", "let the macro use itself", SUM),
        (SUM.replace("| 'sum(%e)': '(%e)' ", ""), "add a rule", SUM),
        (
            "macro 'm [[%x, ...], ...]': '[%x, ...]'\nm [[1]]",
            "second `...`",
            ("[%x, ...]'", "[[%x, ...], ...]'"),
        ),
        ("let f = (fun (): 1): f()\n(f())", "use `def`", "def f = (fun (): 1)\nf()"),
        (
            "macro 'm(%x): %b': 'fun (%x): %b(1)'\nm(x): x + 1",
            "parentheses around all of it",
            ("fun (%x): %b", "(fun (%x): %b)"),
        ),
        (
            "macro 'm(%(n :: Int))': 'if %n == 0 | 1 | m(%n - 1)'\nm(2)",
            "put a `fun` that calls itself",
            "macro 'm(%n)': 'block:« fun f(n):« if n == 0 | 1 | f(n - 1) »; f(%n) »'\nm(2)",
        ),
        ("macro 'm(%l)': first(l)\nm([1])", "syntax_to_list", ("(l)", "(syntax_to_list(l))")),
        ("let x = 1: x\nx", "use `def`", "def x = 1\nx"),
        ("fun f():\n  def y = 1\n  y\ny", "only inside another body", "def y = 1\ny"),
        ("let f = (fun (): f): f()", "`fun f(...)", "fun f(): f\nf()"),
        (
            "macro 'm(%x)': '%x'\nmap(m, [])",
            "put a use of it in a `fun`",
            ("map(m", "map(fun (v): m(v)"),
        ),
        (
            "macro 'm(%a)': '1'\nmacro 'm()': '0'\nm(1)",
            "one `macro`",
            "macro | 'm(%a)': '1' | 'm()': '0'\nm(1)",
        ),
        ("macro 'm(%e)': '%f'\nm(1)", "the pattern has no `%f`", ("%f", "%e")),
        ("macro 'm': 'block: t := 1; t'\nm", "def t = ...", ("t := 1", "def t = 1")),
        (
            "macro 'm: %e': 'let it = 1: %e'\nm: it",
            "%(replace_scopes('it', e))",
            ("let it", "let %(replace_scopes('it', e))"),
        ),
        ("match [1] | [a]: a", "takes apart only syntax", "first([1])"),
        (REFUSING.format("'bad'"), "it would be `%b`", (", b)", ", %b)")),
        (REFUSING.format('error("bad")'), "it would be `%b`", (", b)", ", %b)")),
        (REFUSING.format("""'error("bad")'"""), "it would be `%b`", (", b)", ", %b)")),
        ("def n = 1\nmacro 'm(%n)': 'n'\nm(2)", "write `%n`", ("'n'", "'%n'")),
        ("macro 'm':\n  '1'\n  '2'\nm", "one pair of quotes", "macro 'm': '1; 2'\nm"),
        ("macro 'm':\n  '1'\n  m", "do not indent", ("  m", "m")),
        ("macro 'm: %b; ...': 'block: %b ...'", "`%b; ...`", ("%b ...", "%b; ...")),
        ("macro 'd %x': '2 * (%x)'\nmacro 'm(%e)': '%e + 1'\nm(d 3)", "(%e)", ("%e +", "(%e) +")),
        ("macro 'm':\n  'if #true\n  | 1\n  | 2'\nm", "with 3 spaces", ("\n  |", "\n   |")),
    ],
)
def test_following_the_advice_leaves_nothing_to_say(run, wrong, said, followed):
    assert said in run(wrong).err
    code, _, err = run(followed if isinstance(followed, str) else wrong.replace(*followed))
    assert (code, err) == (0, "")


def test_an_else_that_gives_real_code_is_not_blamed(run):
    program = "def_macro m: fun (s): match s | 'm(0)': '0' | ~else: (match s | 'm(%e)': '1 / %e')"
    assert "nearest" not in run(program + "\nm(1 - 1)\nm((0))").err


def test_the_layout_warnings_of_a_file_are_one(run):
    err = run("let x = 1:\nlet y = 2:\nlet z = 3:\nx").err
    assert err.count("warning:") == 1 and "lines 3, 4" in err and err.startswith("warning: line 2")


@pytest.mark.parametrize(
    ("program", "has", "lacks"),
    [
        ('println("def total = 0")\n/* let total = 1: */\ntotal', "free variable", "bound here"),
        ("def s = 'def total = 0'\ntotal", "free variable", "bound here"),
        ("total\n// fun total(): 0", "free variable", "defined here"),
        ("macro\n| 'm(%a)': '1'\n| 'm()': 'a'\nm()", "free variable", "`%a`"),
        ("fun f(n):\n  if n < 0\n  | return 0\n  | return n\nf(1)", "| n", "leave early"),
        ("fun f(n):\n  return 1\n  n\nf(1)", "leave early", "instead"),
        ("def mutable t = 0\nfun f(n):\n  t = n\n  t", "you may have meant this:\n", "def t ="),
        ("lenght([])", "`length`", "instead"),
        ("get(1)", "free variable", "`let`"),
        ("macro 'm %f': 'fun get_%f(): 1'\nm x", "symbol_to_syntax", "instead"),
        ("fun f():\n  def y = 1\ny + 1", "indent it", "add an expression"),
        ("block: fun f(): 1; f()", "start a new line", "add an expression"),
        ("macro 'm(%a)':\n  '((%a) / 2'\nm(1)", "the `(` at line 2, column 4 is still", "add `'`"),
        ("match 'a'\n| 'a': 1\n  | ~else: 2", "line the bars up", "write `match"),
        ("macro | 'm(%e)': '(%e)' | 'm(~else)': '0'\nm(~else)", "put that rule above", "meant"),
        (
            "macro 'm %n':\n  def id = symbol_to_syntax(#'get)\n  'fun %id(): 1'\nm a\nget()",
            "wrap it in `replace_scopes",
            "replace_scopes('get'",
        ),
        (
            "macro | 'm(%l)': '(%l)' | 'm(%l when %t)': '0'\nm(1 when 2)",
            "a rule for `when`",
            "put an operator",
        ),
        ("macro | 'm(%l)': '(%l)' | 'm(%l, %t)': '0'\nm(1 when)", "put an operator", "a rule for"),
        ("def n = 1\n!n == 0", "`!(n == 0)`", "compare it"),
        (
            "check:\n  ~uses:\n    def a = '1'\n    a\n  ~is a",
            "`~is #true`",
            "move it out",
        ),
        ("foldl(fun (x, n): n, [1], 0)", "takes a function, any value and a list", "instead"),
        ("map(fun (x): x, 1)", "not a list", "in order"),
        (
            "macro 'for %x in %l: %e': 'map(fun (x): %e, %l)'\nfor n in [1]: n",
            "map(fun (%x): %e, %l)",
            "instead",
        ),
        ("5 == #false", "`[v] == [#false]`", "instead"),
        ("macro 'd(%e)': '(%e) * 3'\ncheck: d(1 + 2) ~is 6", "expands to: (1 + 2) * 3", "meant"),
        ("check: 1 + 2 ~is 6", "expected 6", "expands to"),
        ("fun is_odd(n): n\ncheck: is-odd(1) ~is 1", "check: is_odd(1)", "meant"),
    ],
)
def test_advice_is_true_or_is_not_given(run, program, has, lacks):
    err = run(program).err
    assert has in err and lacks not in err


def test_a_countdown_in_a_template_is_told_that_an_argument_is_code():
    program = "macro | 'down(0)': '0' | 'down(%n)': '[down(%n - 1)]'\ndown(3)"
    with pytest.raises(moe.MoeError) as stopped:
        Driver(new_session(parse_steps=2_000)).run(Source(program, "a.moe"), None)
    assert "syntax_to_integer" in stopped.value.help and "%more" not in stopped.value.help
