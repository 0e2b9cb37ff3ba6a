"""What messages say, beyond the cases in acceptance/ and the examples in docs/mistakes.md."""

import re

import pytest

CAPTURING = "def_macro delay = (fun (s): match s | 'delay: %e': 'fun (dummy): %e')\n"


def test_an_error_in_a_template_starts_at_the_users_own_text(run):
    err = run("macro 'inner(%x)': '%x + #true'\nmacro 'outer(%x)': 'inner(%x)'\nouter(1)").err
    places = [line.split()[-1] for line in err.splitlines() if "-->" in line]
    assert places == ["a.moe:3:1", "a.moe:2:21", "a.moe:1:24"]


def underlined(err, remark):
    """The code over the carets that have that remark."""
    code, indent, carets = re.search(rf"(.*)\n( +\| +)(\^+) ?{re.escape(remark)}", err).groups()
    return code[len(indent) :][: len(carets)]


@pytest.mark.parametrize(
    ("program", "remark", "code"),
    [
        ("macro 'm(%a, %b)': a\nm(1, 2, 3)", "the nearest rule stops", "%b"),
        ("macro 'k()': '1'\nmacro 'm(%a %b ...)': 'k(%a)'\nm(1 + 2)", "expected no more", "1 + 2"),
        ("macro '%(n :: Int) <> %b':\n  ~weaker_than: +\n  b\n1 + 2 <> 3", "expected one", "1 + 2"),
        (
            "macro 'make %m %e': '«macro '%m(%('%')%e)': '1 + [%('%')%e]'»'\nmake m e\nm(2)",
            "the template of `m` wrote this",
            "1 + [%('%')%e]",
        ),
        ("check: 1 ~is 1 ~name 2", "", "~name"),
        ("check: 1 ~iss 1", "", "~iss"),
        ("check: 1 ~is 1 ~points 0.123456789", "", "~points"),
    ],
)
def test_the_carets_are_under_all_of_the_code_at_fault(run, program, remark, code):
    assert underlined(run(program).err, remark) == code


def test_a_long_chain_of_expansions_is_folded(run):
    program = "macro | 'count()': 'oops' | 'count(%x, %y, ...)': 'count(%y, ...)'\n"
    err = run(program + f"count({', '.join('1' * 50)})").err
    assert "more expansions, not shown" in err and len(err.splitlines()) < 25


def test_a_run_time_error_shows_the_innermost_calls(run):
    err = run("fun f(n): if n == 0 | 1 / 0 | 1 + f(n - 1)\nf(100)").err
    assert "in the call `f(n - 1)`" in err and "101 calls in all" in err


def test_a_library_macro_that_refuses_a_use_does_not_show_its_insides(run):
    err = run("import sugar\ncond | 1 | 2").err
    assert "a.moe:2:1" in err and "<sugar>" not in err


def test_a_runaway_macro_is_named_and_explained(run):
    err = run("macro 'loop(%x)': 'loop(%x + 1)'\nloop(1)").err
    assert "`loop`" in err and "limit" in err and "needs a rule that does not" in err


def test_a_runaway_through_local_macros_is_stopped(run, monkeypatch):
    monkeypatch.setattr("moe.parse.expander.MAX_NESTING", 500)
    assert "limit" in run("macro 'm': '«block:« macro 'k':« 'm' »; k »»'\nm").err


def test_a_form_may_have_just_as_many_expansions_as_the_limit(run, monkeypatch):
    monkeypatch.setattr("moe.parse.expander.MAX_EXPANSIONS", 3)
    assert run("macro 'm': '1'\n[m, m, m]") == (0, "[1, 1, 1]\n", "")
    assert "more than 3 expansions" in run("macro 'm': '1'\n[m, m, m, m]").err


def test_a_check_of_an_expansion_shows_both_codes_in_one_column(run):
    code, _, err = run("check: (block: def a = 1; a) ~expands_to 'block: def a = 2; a'")
    assert code == 1
    assert err.splitlines()[-4:] == [
        "  = expected: def a = 2",
        "              a",
        "  =      got: def a = 1",
        "              a",
    ]


def test_a_warning_comes_once_per_place(run):
    program = CAPTURING + "macro 'twice(%e)': '[%e, %e]'\nlet dummy = 1: twice(delay: dummy)"
    assert run(program).err.count("warning:") == 1


def test_flags_for_warnings(run):
    program = CAPTURING + "let dummy = 8: (delay: 1 + dummy)(0)"
    assert run(program, "--no-warnings") == (0, "1\n", "")
    assert run(program, "--hygienic") == (0, "9\n", "")
    assert run(program, "--strict")[:2] == (1, "")


@pytest.mark.parametrize(
    "program",
    [
        CAPTURING + "let x = 8: (delay: 1 + x)(0)",
        CAPTURING + "(delay: (let dummy = 1: dummy))(0)",
        "def_macro aif = (fun (s): match s | 'aif(%a, %b)': 'let it = %a: %b')\naif(1, it)",
        "macro 'inc(%e)': '1 + %e'\ninc(2 * 3)\ninc(2 + 3)\ninc(-(2))",
        "macro 'double(%e)': '(%e) * 2'\ndouble(1 + 2)",
        "'a $b'",
        "macro 'negated(%e)': '- %e'\nnegated(5 * 2)",
        "macro 'calc(%a ...)': '2 * %a ...'\ncalc(1 + 2)",
        "macro 'm(%x)': '(fun (x): x)(1)'\nm(2)",
        "macro 'm(%first)': 'first([1])'\nm(2)",
        "def x = 1\nmacro 'm(%x)': 'x + (%x)'\nm(2)",
        "def x = 1\nmacro 'm(%x)': if x == '0' | 'x' | '2'\nm(0)",
        "macro 'names(%x ...)': '1'\nmacro 'm: %b; ...': 'names(%b ...)'\nm: a; b",
        "macro 'd(%x)': '2 * (%x)'\nmacro 'm(%e)': '%e + 1'\nm(d(3))",
        "macro 'd %x': '2 * (%x)'\nmacro 'm(%f)': '%f 1 + 1'\nm(d)",
        "macro 'd %x': '2 * (%x)'\nmacro 'm(%f)': '%f - 1'\nm(d)",
        "check: 1 ~is 1 ~points 0.5",
        "macro 'm(%a - 1 %b)': '%a - 1 %b'\nm(1 < 5 - 1 + 2)",
        "macro 'm':\n  println('1')\n  '2'\nm",
    ],
)
def test_correct_programs_get_no_warning(run, program):
    code, _, err = run(program)
    assert (code, err) == (0, "")


@pytest.mark.parametrize(
    ("program", "said"),
    [
        ("match '1' | '$x': 1 | ~else: 2", "Moe writes escapes with `%`"),
        ("let x = '1': 'fun ():%x'", "`:%` is read as one operator"),
        ("let x = '1': 'cond |%x'", "`|%` is read as one operator"),
        ("‘1 + 2’", "curly quote"),
        ("macro ‘m’: 1", "curly quote"),
        ("match '1' | ‘1’: 1", "curly quote"),
        ("check: (fun (x): x) ~is 3", "expected 3, but got fun (x): x"),
        ("macro 'm(%a)': '!%a'\nm(1)", "add a space: `! %`"),
        ("match 'f(1)' | 'f(x)': 1", "it would be `%x`"),
        ("macro 'm(%n)': '«macro '%n(%a)': '%a'»'\nm(f)", "use `%('%')a`"),
        (
            "def_macro m = (fun (s): match s | 'm %e': let x = gensym(): 'fun (x): %e')\n"
            "let x = 1: m x",
            "the fresh name that you made",
        ),
        ("macro '%a <-> %b': '%a - %b'\nmacro 'k(%e)': '%e <-> 1'\nk(2 * 3)", "splits"),
        ("macro 'd %x': '2 * (%x)'\nmacro 'm(%e)': '%e + 1'\nm(d 1 + 2)", "splits"),
        ("def x = 1\ndef_macro m = (fun (s): 'def x = 2')\nm\nx", "captures your variable `x`"),
        ("import sugar\ncond | #false: 0 | 1: 1", "a number, `1`\n --> a.moe:2:20"),
        ("check: 1 + 1\n~is 2", "outside the check"),
        ("check: 1 ~foo 1", "no clause `~foo`"),
        ("'«a»@'b'", "directly after"),
        ("def x := 1", "`def mutable name = expression`"),
        ("1 ~catch: 2", "inside the block of a `try:`"),
        ("macro '++ %e':\n  ~weaker_than: *\n  e", "an infix operator's rule"),
        ("fun f(l, n): if n == 0 | l | f([l, l], n - 1)\nf([1], 100)", "printing limit"),
        ("meta: def n = 1\nn", "exists only at parse time"),
        ("let f = 1: let_macro m = f: 2", "`meta:`"),
        ("macro 'm(%x)': 'x'\nm(1)", "write `%x`"),
        ("macro 'm(%e)': 'let t = 1: %e'\nm(t)", "`m` is hygienic"),
        ("m(1)\nmacro 'm(%x)': '1'", "above its definition"),
        ("fun f(n): n -1", "put a space after the sign"),
        ("if 1 | 2 | 3", "compare it"),
        ("if #true | 1", "if test | then | otherwise"),
        ("let n = 1: '%n'", "integer_to_syntax(n)"),
        ("match '1 2' | '%x ...': '%x'", "needs a `...`"),
        ("cond | #true: 1", "import sugar"),
        ("check: dely(1) ~hygienic", "free variable `dely`"),
        ("check: 1 + 1\n  ~is 2", "line a clause up"),
        ("macro 'm(%f, %x)': 'let g = %f: g(%x)'\nm(fun (n): n, 0)", "write `(%f)` for `%f`"),
        ("def_macro m = (fun (s): match s | 'm(%x)': x)\nm(3) + 1", "write `(m(...))`"),
        ("macro 'when %test: %body': body\nwhen 1: 2; 3", "`%body; ...`"),
        ("block:\n  def a = b\n  def b = 1\n  a", "move the definition above"),
        ("let x = 1:\nlet y = 2:\nx + y", "let x = 1:\n        let y = 2:\n"),
    ],
)
def test_advice(run, program, said):
    assert said in run(program).err


@pytest.mark.parametrize("comment", ["// 作业三：宏", "/* 課題の表 */"])
@pytest.mark.parametrize("encoding", ["gbk", "shift_jis", "big5", "euc_kr"])
def test_a_comment_may_be_in_any_code_page(moe, folder, comment, encoding):
    (folder / "a.moe").write_bytes(comment.encode(encoding, "replace") + b' //\x81\n"a // b"')
    assert moe("run", "a.moe") == (0, '"a // b"\n', "")


def test_a_stray_byte_outside_a_comment_is_an_error(moe, folder):
    (folder / "a.moe").write_bytes(b'1\n"// \x81"')
    code, _, err = moe("run", "a.moe")
    assert code == 2 and "a.moe:2:5" in err


def test_tabs_alone_are_forgiven_but_not_mixed_with_spaces(run):
    program = "fun f(s):\n\tmatch s\n\t| 'a':\n\t\t1\nf('a')\n"
    code, out, err = run(program)
    assert (code, out) == (0, "1\n") and "indented with tabs" in err
    assert "mix tabs and spaces" in run(program + "block:\n  1").err


def test_a_form_that_is_spliced_in_is_not_said_to_be_split(run):
    assert run("macro 'm(%e)': '2 * %e'\nm(let x = 1 + 2: x)") == (0, "6\n", "")


def test_code_may_nest_almost_as_deep_as_the_limit_says(run):
    program = "macro 'deep(%n)':\n  def k = syntax_to_integer(n)\n"
    program += "  if k == 0 | '1' | '(deep(%(integer_to_syntax(k - 1))))'\n"
    assert run(program + "deep(4900)").out == "1\n"


def test_the_limit_on_syntax_counts_pairs(run):
    assert "nested more than 10,000 deep" in run("fun f(s): f('(%s)')\nf('1')").err
