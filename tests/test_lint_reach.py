"""Lint's silence means that it looked: what it reaches, and what it says where it cannot."""

import pytest
from conftest import ROOT
from test_lint import codes, outcome, transformer

import moe
from moe.host.services import services
from moe.linter import effort
from moe.linter.files import report
from moe.linter.reports import summary
from moe.session.session import Options, Session
from shrubbery.source import Source

EXERCISES = ROOT / "moe/course/exercises"
MAGIC = """\
macro 'magic(%(n :: Int), %e)':
  if syntax_to_integer(n) == 424242 | '(%e) * (%e)' | error("not that")
"""
RECORD = """\
meta:
  fun getter(name, field):
    def text = string_append(syntax_to_text(name), "_", syntax_to_text(field))
    replace_scopes(symbol_to_syntax(string_to_symbol(text)), name)
def_macro box:
  fun (s):
    match s
    | 'box %name(%field)':
        def v = gensym()
        'fun %name(%field): {}
         fun %(getter(name, field))(%v): %v(0)'
"""
LOOP = "macro 'm %(i :: Identifier) to %n: %e':\n  'block:\n     {}\n     {}'\n"


def only(program):
    (finding,) = moe.lint(program)
    return finding


@pytest.mark.parametrize(
    ("program", "code"),
    [
        (MAGIC + "magic(424242, 1)", "twice"),
        (MAGIC + "fun f(x): magic(424242, x + 1)", "twice"),
        (
            MAGIC + "import uses\ncheck:\n  ~uses: 'magic(424242, %(int_arg(0, 9)))'\n  ~hygienic",
            "twice",
        ),
        ("macro 'm(%c)': match c | 'one(%e)': '(%e)' | 'two(%e)': '[%e, %e]'", "twice"),
        ("macro 'k(go %e)': '(%e)'\nmacro 'm(%c)': '[k(%c), k(%c)]'", "twice"),
        ("macro 'm(%a, %b) = %e': 'def %a = first(%e); def %b = rest(%e)'", "twice"),
        ("macro 'm %f = %e': 'fun %f(x): x * %e'", "split"),
        (RECORD.format("let tag = 0: (fun (%v): [tag, %field])"), "capture"),
        ("macro 'm(%a, %b)': 'if %a != %b | error(\"differ\") | #void'", "split"),
        ("macro 'm(%t, %e)': 'if (%t) | #void | error(to_string(2 * %e))'", "split"),
        (
            LOOP.format(
                "fun go(%i, k): if %i > k | #void | (block: %e; go(%i + 1, k))", "go(0, 2 * %n)"
            ),
            "split",
        ),
        (
            LOOP.format(
                "fun go(%i): if %i > (%n) | #void | (block: %e; go(%i + 1))",
                "if (%n) < 0 | #void | go(0)",
            ),
            "twice",
        ),
        ("macro 'm(%p, %q)': '!(%q) && (%p)'", "order"),
        ("macro 'm(%t, %e)': 'if %t | %e'", "error"),
        ("macro 'm(%a, %b)': 'let t = %a: %a = %b; %b = t'", "error"),
        ("macro 'm(%x, %e)': 'let %x = 1 in %e'", "error"),
        ("macro | 'm()': '0' | 'm(%e)': 'lett t = %e: t'\nm()", "error"),
        ("def n = 1\nmacro 'm(%n)': '[n, %n]'", "escape"),
        ("macro 'm(%x, %e)': 'let x = 1: %e'", "escape"),
        ("macro 'm(%length)': '[length]'", "escape"),
        ("fun tick(): println(1)\nfun f(): tick; 2", "uncalled"),
        (
            "macro 'm %t: %e': 'block: fun go():« if (%t) | (block: %e; go) | #void »; go()'",
            "uncalled",
        ),
        (
            "macro 'm %t: %e': 'block: fun go():« if (%t) | (block: %e; go()) | #void »; go'",
            "uncalled",
        ),
        (transformer("m: %e", "let f = gensym(): 'block: fun %f():« %e »; %f; 0'"), "uncalled"),
        (transformer("m: %e", "let f = gensym(): 'block: fun  %f ():« %e »; %f; 0'"), "uncalled"),
        ("def g = 5\nblock:\n  fun f(): g()\n  fun g(): 1\n  f()", "shadowed"),
        ("fun h(l):\n  fun f(): rest(l)\n  fun rest(x): x\n  f()", "shadowed"),
    ],
)
def test_just_this_is_found(program, code):
    assert codes(program) == [code]


@pytest.mark.parametrize(
    "program",
    [
        RECORD.format("fun (%v): %field"),
        "macro '%x |> %f': '%f(%x)'",
        "macro 'm: %e; ~until %t': 'block: fun go():« %e; if (%t) | #void | go() »; go()'",
        "macro 'm %t: %e': 'block: fun go():« %e; if (%t) | go() | #void »; (%t) && go()'",
        "macro 'm(%e)': 'block: fun go(k):« if k == 0 || (%e) == 0 | k | go(k - 1) »; go(3)'",
        "macro 'm(%e)': '%e == 0'",
        "macro 'm(%t, %e)': 'if (%t) | 0 | (%e)'\ncheck: m(a, b) ~expands_to 'if a | 0 | b'",
        "macro 'm(%t, %e)': '(%t) && (%e)'\ncheck: m(#false, undefined) ~is #false",
        "fun f():\n  fun go(l): if is_empty(l) | #void | go(rest(l))\n  go",
        "macro 'm(%t)': '(block: fun go():« if (%t) | go() | #void »; go)()'",
        "fun tick(): if 1 == 2 | #false | tick",
        "fun g(): 1\nmacro 'ignore: %e': 'block: %e; 0'\nignore: g",
        "macro 'm(%e, %clause)':\n  'try:\n     %e\n     %clause'",
        "macro 'sq(%v)': '%v * %v'\nmacro 'm(%e)': 'let v = (%e): sq(v)'\ncheck: sq(3) ~is 9",
        "macro 'm(%e, ...)': '[%e, ...]'\nm(" + ", ".join(["1"] * 300) + ")",
        "macro 'm(%binding, %e)': 'let %binding: %e'",
        "macro 'm(%params, %e)': 'fun %params: %e'",
        "macro 'm(%e, %clause, ...)': 'match %e | %clause | ...'",
        "macro | 'm(%(n :: Int))': '%n' | 'm(%e)': error(\"give a number\")",
        "macro | 'm(%x)': '%x' | 'm(%x, %e)': 'block: %x := %e; m(%x)' | 'm(%x, 0, 0)': '[%x, %x]'",
        "macro 'm(%n)': 'let n = (%n): n * n'",
        "macro 'm(%first)': 'first(%first)'",
        "def mutable size = 0\nmacro 'm(%size)': 'size := (%size)'",
        "fun add(x):\n  println(x)\n  add\nadd(1)(2)",
        "fun on(e): if e == 1 | off | on\nfun off(e): if e == 1 | on | #void",
        "fun f(): 1\nmacro 'ignore(%e)': 'block: %e; 0'\nignore(f)",
        "fun f(l):\n  def a = first(l)\n  def l = rest(l)\n  [a, l]",
        "block:\n  fun f(g): g()\n  fun g(): 1\n  f(g)",
        "block:\n  fun f(): g()\n  fun g(): 1\n  f()",
        "macro 'm(%(n :: Int))':\n  def k = syntax_to_integer(n)\n"
        "  if k == 0 | '0' | '1 + (m(%(integer_to_syntax(k - 1))))'\nm(3000)",
    ],
)
def test_nothing_is_found_in_a_right_program(program):
    assert [str(finding) for finding in moe.lint(program)] == []


@pytest.mark.parametrize(
    ("program", "advice"),
    [
        (MAGIC, "put a use in the file"),
        ("def_macro m = (fun (s): first(rest(syntax_split(s))))", "put a use in the file"),
        ("macro | 'm()': '0' | 'm(%e)': (if e == 'key' | '1' | error(\"no\"))", "put a use"),
        ("macro 'm(%k, %e)': '%k: %e'", "put a use in the file"),
        ("def_macro the_x = (fun (s): 'x')\nlet x = 1: the_x", "checks of your own"),
        ("fun f(x):\n  macro 'm(%e)': 'x + (%e)'\n  m(1)", "checks of your own"),
        ("macro 'm(%e)': 'check: (%e) ~is 1'", "checks of your own"),
        (
            "meta: fun lit(n): '1'\nmacro 'code(%e)': 'lit(%e)'\nmacro 'm': code(2)",
            "checks of your",
        ),
        ("meta: fun slow(n): if n == 0 | '1' | slow(n - 1)\nmacro 'm': slow(50000)", "checks of"),
    ],
)
def test_what_is_not_tried_gets_a_note(program, advice):
    finding = only(program)
    assert (finding.code, finding.severity) == ("untried", "note")
    assert advice in str(finding)


@pytest.mark.parametrize(
    ("program", "severity"),
    [
        ("def n = 1\nmacro 'm(%n)': '[n]'", "warning"),
        ("def n = 1\nmacro 'm(%n)': '[n, %n]'", "note"),
        ("fun f(n):\n  fun g(): n\n  def n = 2\n  g()", "warning"),
        ("fun f(n):\n  def l = map(fun (x): n, [1])\n  def n = 2\n  l", "note"),
        ("fun task(): if 1 == 2 | #void | task", "note"),
    ],
)
def test_a_finding_that_may_well_be_meant_is_only_a_note(program, severity):
    assert only(program).severity == severity


def test_macros_that_use_each_other_without_end_are_told_so():
    findings = moe.lint("macro 'a(%e)': 'b(%e)'\nmacro 'b(%e)': 'a(%e + 1)'")
    assert findings and all("needs a rule that does not" in str(each) for each in findings)


def test_a_macro_that_is_too_much_work_gets_a_note(monkeypatch):
    monkeypatch.setattr(effort, "EFFORT", 50)
    assert "stopped short" in only("macro 'm(%a, %b)': '[%a, %b]'").message


def test_the_example_of_a_fault_in_a_loop_prints_what_it_says():
    program = LOOP.format("fun go(%i): if %i > 2 | #void | (block: %e; go(%i + 1))", "go(0 - %n)")
    finding = only(program)
    printed = ", ".join(line.strip() for line in outcome(program + finding.example)[1])
    assert printed and f"but prints {printed}:" in str(finding)


def test_a_bound_at_every_turn_is_only_a_note():
    finding = only(
        LOOP.format("fun go(%i): if %i > (%n) | #void | (block: %e; go(%i + 1))", "go(0)")
    )
    assert (finding.code, finding.severity) == ("twice", "note")


@pytest.mark.parametrize(("name", "may_be_meant"), [("it", True), ("tmp", False)])
def test_only_what_may_be_meant_says_how_to_allow_it(name, may_be_meant):
    program = transformer("m(%t, %e)", f"'let {name} = (%t): if {name} == 0 | 0 | (%e)'")
    assert ("`// lint: allow capture`" in str(only(program))) == may_be_meant
    assert moe.lint("// lint: allow capture\n" + program) == []


def test_the_summary_counts_what_was_tried():
    def summary_of(text):
        return summary([report(Session(services(), Options()), Source(text, "p.moe"))])

    text = "macro | 'm()': '0' | 'm(%e)': '[%e]'\nmacro 'k(%e)': '(%e)'"
    assert summary_of(text).startswith("Nothing found. Tried 2 macros and 3 rules, on ")
    assert summary_of("1 + 2") == "Nothing found, and there was no macro to try."


@pytest.mark.parametrize(
    "path", sorted(EXERCISES.glob("*/solution.moe")), ids=lambda p: p.parent.name
)
def test_an_exercises_solution_has_no_finding(path):
    assert [str(finding) for finding in moe.lint(path)] == []
