"""`moe step`, and the three properties of resugaring."""

import re
from itertools import islice, pairwise

import pytest
from conftest import new_session
from hypothesis import given, settings
from hypothesis import strategies as st

import moe as api
from moe.explain.landings import LandedRun
from moe.explain.stepper import Stepper
from moe.explain.text import plain
from moe.session.driver import Driver
from moe.session.session import Options
from shrubbery.source import Source

# Each macro, with its template as a Python function over tuples.
SUGAR = {
    "and": lambda a, b: ("if", a, b, False),
    "or": lambda a, b: ("if", a, True, b),
    "not": lambda a: ("if", a, False, True),
    "sg": lambda a, b, c: ("and", ("or", a, b), ("not", c)),
    "implied": lambda a, b: ("or", ("not", b), a),
}
TEMPLATES = {
    "and(%a, %b)": "if (%a) | (%b) | #false",
    "or(%a, %b)": "if (%a) | #true | (%b)",
    "not(%a)": "if (%a) | #false | #true",
    "sg(%a, %b, %c)": "and(or(%a, %b), not(%c))",
    "implied(%a, %b)": "or(not(%b), %a)",
}
DEFINITIONS = [
    "".join(f"macro '{use}': '{template}'\n" for use, template in TEMPLATES.items()),
    "".join(
        f"def_macro {use.partition('(')[0]} = (fun (s): match s | '{use}': '{template}')\n"
        for use, template in TEMPLATES.items()
    ),
]


@pytest.fixture
def low_limits(monkeypatch):
    """So that a macro which never stops is given up on sooner."""
    monkeypatch.setattr("moe.session.session.MAX_PARSE_STEPS", 5_000)
    monkeypatch.setattr("moe.explain.landings.MAX_WEIGHT", 20_000)


def states(program, **options):
    session = new_session()
    return list(Stepper(session, **options).states(Source(program, "<text>")))


def lines(program, **options):
    return [state.line for state in states(program, **options)]


def text(term):
    if isinstance(term, bool):
        return f"#{term}".lower()
    return f"{term[0]}({', '.join(map(text, term[1:]))})"


def core_step(term):
    """One reduction of a term that has no sugar."""
    _, test, then, otherwise = term
    if isinstance(test, bool):
        return then if test else otherwise
    return ("if", core_step(test), then, otherwise)


def desugared(term):
    if isinstance(term, bool):
        return term
    parts = [desugared(part) for part in term[1:]]
    return ("if", *parts) if term[0] == "if" else desugared(SUGAR[term[0]](*parts))


def first_evaluated(term):
    """The index of the argument that the use's expansion tests first."""
    expansion = SUGAR[term[0]](*map(str, range(1, len(term))))
    while isinstance(expansion, tuple):
        expansion = expansion[1] if expansion[0] == "if" else SUGAR[expansion[0]](*expansion[1:])
    return int(expansion)


def parsed(line):
    names = {f"m_{name}": lambda *parts, name=name: (name, *parts) for name in SUGAR}
    python = line.replace("#t", "T").replace("#f", "F")
    for name in SUGAR:
        python = python.replace(f"{name}(", f"m_{name}(")
    return eval(python, names)


sugared = st.recursive(
    st.booleans(),
    lambda inner: st.one_of(
        st.tuples(st.just(name), *[inner] * rule.__code__.co_argcount)
        for name, rule in SUGAR.items()
    ),
    max_leaves=12,
)


@settings(max_examples=150)
@given(st.sampled_from(DEFINITIONS), sugared)
def test_coverage_no_reduction_is_skipped(macros, term):
    """The states, desugared, are exactly those of the core. Each is shown as folded as can be."""
    shown = [parsed(line) for line in lines(macros + text(term))]
    core = [desugared(term)]
    while not isinstance(core[-1], bool):
        core.append(core_step(core[-1]))
    assert list(dict.fromkeys(map(desugared, shown))) == core
    for before, after in pairwise(shown):
        index = first_evaluated(before)
        if not isinstance(before[index], bool):
            assert after == (*before[:index], after[index], *before[index + 1 :])


RICHER = """
macro 'either(%a, %b)': 'let t = (%a): if t == 0 | (%b) | t'
macro 'bind(%x, %v, %e)': '(fun (%x): %e)(%v)'
macro 'square(%e)': '(%e) * (%e)'
macro 'double(%e)': '%e * 2'
macro '%a <+> %b': 'either(%a, 1) + %b'
macro 'size(%e)': '«length(syntax_group_to_list('%e')) + (%e)»'
macro | 'kind(%(n :: Int))': '0' | 'kind(%e)': '1 + (%e)'
macro | 'sum()': '0' | 'sum(%a, %more, ...)': 'block: def t = (%a); t + sum(%more, ...)'
def_macro keep = (fun (s): match s | 'keep(%a, %b)': let t = gensym(): 'let %t = (%a): %b')
fun inc(n): n + 1
fun wrapped(t): either(t, inc(t))
"""
SHAPES = [
    *("either(@, @)", "square(@)", "double(@)", "size(@)", "kind(@)", "sum(@, @)", "(keep(@, @))"),
    *("bind(x, @, !)", "(fun (x): !)(@)", "(@ <+> @)", "@ - @", "inc(@)", "wrapped(@)"),
]


@st.composite
def programs(draw, has_x=False, depth=3):
    if depth == 0:
        return draw(st.sampled_from(["0", "1", "3", *["x"] * 2 * has_x]))
    holes = {"@": programs(has_x, depth - 1), "!": programs(True, depth - 1)}
    return re.sub("[@!]", lambda hole: draw(holes[hole[0]]), draw(st.sampled_from(SHAPES)))


@settings(max_examples=120)
@given(programs())
def test_emulation_and_abstraction(program):
    """Each state has the program's value, and none shows a macro's insides."""
    shown = lines(RICHER + program)
    expected, *values = api.run(RICHER + "\n".join([program, *shown]))
    assert values == [expected] * len(shown)
    assert shown[-1].lstrip("-").isdigit()
    assert not re.search(r"\b(if|let|block|def|match)\b", "\n".join(shown))


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("square(1 + 2)", ["square(3)", "3 * 3", "9"]),
        ("inc(1) <+> 2", ["(1 + 1) <+> 2", "2 <+> 2", "either(2, 1) + 2", "2 + 2", "4"]),
        ("kind(1 + 2)", ["1 + (1 + 2)", "1 + 3", "4"]),
        ("let x = 3: kind(x)", ["kind((3))", "1 + 3", "4"]),
        ("wrapped(0)", ["either(0, inc(0))", "inc(0)", "0 + 1", "1"]),
        ("let t = 5: either(0, t)", ["either(0, 5)", "5"]),
        ("1 + keep(2, 3)", ["1 + 3", "4"]),
        ("#true && 1 < 2", ["#true && #true", "#true"]),
        ("map(inc, [1 + 1])", ["map(inc, [2])", "[3]"]),
        ("map(fun (n): square(n), [3])", ["[9]"]),
    ],
)
def test_sequences(program, expected):
    assert lines(RICHER + program) == [program, *expected]


def test_an_argument_that_prints_is_not_reduced_in_all_its_copies(moe):
    done = moe("step", "--plain", "-e", "macro 'twice(%e)': '[%e, %e]'\ntwice(println(1))")
    assert done.err == "1\n1\n" and "[#void, println(1)]" in done.out


@pytest.mark.parametrize(
    "counter",
    [
        "meta: def mutable n = 0\nmacro 'next': n := n + 1; integer_to_syntax(n)",
        "def_macro next:\n  def mutable n = 0\n  fun (s): n := n + 1; integer_to_syntax(n)",
    ],
)
def test_macros_that_have_state_expand_once_and_in_order(counter):
    program = f"{counter}\nfun f(): next\n[next, f(), if #true | next | next, next]"
    assert lines(program)[-1] == "[2, 1, 3, 5]"


def test_a_macro_whose_variables_end_with_each_expansion_stays_folded():
    macro = "macro 'm(%e)':\n  def mutable code = e\n  code := '(%code) * 2'\n  code\n"
    assert lines(macro + "[m(1 + 1), m(2)]")[:2] == ["[m(1 + 1), m(2)]", "[m(2), m(2)]"]


def test_a_variable_keeps_its_number_once_its_definition_has_run():
    shown = lines("def mutable y = 1\nlet g = (fun (): y): def mutable y = 2; y := g()")
    assert shown[1:3] == [
        "block: def mutable y_1 = 2; y_1 := (fun (): y)()",
        "y_1 := (fun (): y)()  // y_1 = 2",
    ]


def test_a_state_on_one_line_reads_back():
    shown = lines("block:\n  fun f(n): n + 1\n  f(1)")
    assert api.run(shown[0]) == [2] and "\n" not in shown[0]


def test_a_macro_may_define(moe):
    program = "macro 'let_be(%x, %e)': 'def %x = %e'\nlet_be(a, 2)\na + 1\ncheck: 1 ~is 2\n7"
    assert moe("step", "--plain", "-e", program) == (0, "a + 1\n2 + 1\n3\n\n7\n", "")


def test_the_redex_and_the_result_are_marked():
    first, second, *_ = states(RICHER + "either(1 + 2, 1 + 2)")
    for pieces, expected in (
        (first.with_redex_marked(), "1 + 2"),
        (second.with_result_marked(), "3"),
    ):
        assert plain(piece for piece in pieces if piece.is_marked) == expected
        assert plain(pieces) == f"either({expected}, 1 + 2)"


def test_states_stream():
    session = new_session(max_steps=10**15)
    endless = Stepper(session).states(Source("fun f(n): f(n + 1)\nf(0)", "<text>"))
    assert [state.line for state in islice(endless, 3)] == ["f(0)", "f(0 + 1)", "f(1)"]


def test_an_error_inside_a_macro_shows_the_state_that_it_is_in(moe):
    code, out, err = moe("step", "--plain", "-e", RICHER + "either(#true, 1)")
    assert code == 1 and "not a number" in err
    assert out.splitlines()[-1] == "if #true == 0 | 1 | #true"


UNHYGIENIC = """
def_macro under_x = (fun (s): match s | 'under_x(%e)': 'let x = 7: %e')
def_macro the_x = (fun (s): 'x')
macro 'offset(%e)': 'bind(x, 1, x + %e)'
def x = 100
"""


@pytest.mark.parametrize(
    "program",
    [
        "let x = 2: the_x",
        "let x = 2: square((the_x))",
        "let f = inc: let inc = 2: f(inc)",
        "let f = (fun (): x): under_x(f())",
        "let f = (fun (): the_x): under_x(f())",
        "let f = (fun (): x): bind(x, 1, f())",
        "let f = (fun (): square(x)): let x = 2: f() + x",
        "let f = (fun (): the_x): let x = 2: f() + x",
        "let f = (fun (): square(3)): let square = 2: f() + square",
        "offset(x)",
    ],
)
def test_emulation_no_name_is_captured_or_lost_in_a_state(program):
    shown = lines(RICHER + UNHYGIENIC + program)
    expected = api.run(RICHER + UNHYGIENIC + program)
    assert api.run(RICHER + UNHYGIENIC + "\n".join(shown)) == expected * len(shown)


def test_one_stepper_takes_successive_texts():
    session = new_session()
    stepper = Stepper(session)
    abandoned = stepper.states(Source(RICHER + "square(1 + 2)", "<first>"))
    next(abandoned)
    assert (session.expander.watcher, session.options) == (None, Options())
    with pytest.raises(api.MoeError, match="division by zero"):
        list(stepper.states(Source("def first = 1 / 0", "<second>")))
    third = stepper.states(Source("wrapped(first([1]))", "<third>"))
    next(third)
    abandoned.close()
    assert [state.line for state in third] == ["wrapped(1)", "either(1, inc(1))", "1"]


def test_strict_stops_at_the_warning_of_a_folded_use(moe):
    code, _, err = moe("step", "--strict", "-e", RICHER + UNHYGIENIC + "1 + under_x(x)")
    assert code == 1 and "error: `under_x` captures" in err


def test_a_macro_that_gives_itself_is_named(moe, low_limits):
    _, _, err = moe("step", "-e", "macro 'loop': 'loop'\nloop")
    assert "the macro `loop` does not stop" in err


def test_a_program_with_no_expression_says_so(moe):
    code, out, err = moe("step", "-e", "def x = 1\ncheck: x ~is 1")
    assert (code, out) == (0, "") and "no steps to show" in err


def test_a_macro_that_doubles_its_argument_is_not_expanded_far_ahead():
    session = new_session()
    stepper, sizes = Stepper(session), []
    stepper.binders.expanded = lambda use: sizes.append(use.result[0].size)
    program = "macro 'grow(%e)': 'if (%e) > 3 | 0 | grow((%e) + (%e))'\ngrow(1)"
    assert [state.line for state in stepper.states(Source(program, "<text>"))][-1] == "0"
    assert max(sizes) < 10_000


def test_a_reduced_argument_gets_parentheses_if_the_pattern_would_split_it():
    macro = "macro 'with(%n = %e, %body)': '(fun (%n): %body)(%e)'\n"
    shown = lines(macro + "with(a = (if 1 < 2 | (let b = 1: b) | 0), a)")
    assert shown[2] == "with(a = (let b = 1: b), a)"


def test_a_recursive_use_that_cannot_stay_folded_is_cut_short(low_limits):
    endless = "def_macro more = (fun (s): '[n, fun (): more]')\n"
    assert lines(endless + "let n = 1: length(more)")[-1] == "2"


def test_a_use_that_only_grows_meets_a_limit(moe, low_limits):
    program = "macro 'm(%e)': 'm(rest(%e))'\nlet x = 1: m([x])"
    code, _, err = moe("step", "--plain", "-e", program)
    assert code == 1 and "the macro `m` does not stop" in err


@pytest.mark.parametrize(
    "program",
    [
        "inc(either(1, 2))\nfun let(x): 9\nfun if(x): 9",
        "fun f(): square((try: 1 / 0 ~catch: 2))\nfun try(x): 9\nf()",
        "block: def a = square((try: 1 / 0 ~catch: 2)); fun try(x):« 9 »; a",
        "block: fun f():« square(try(2)) »; fun try(x):« 3 »; f()",
        "def mutable n = 1\nfun f(): sum((block: n := 5; n))\nmacro '%a := %b': '0'\nf()",
        "macro 'with(%n, %e)': 'fun %n():« 7 »; %e'\nblock: fun a():« h() »; with(h, a())",
        "def a = square(first([2]))\nfun first(l): 9\na",
        "fun f(): square(first([2]))\nfun first(l): 9\nf()",
        "fun f(): try: square(later(2)) ~catch: 0\nmacro 'later(%e)': e\nf()",
        "fun f(): try: square(n := 1) ~catch: 0\ndef n = 2\nf()",
        "block: fun f():« square((block: fun g():« p »; def p = 2; g())) »; def p = 3; f()",
    ],
)
def test_a_later_definition_changes_a_folded_use_only_as_it_would_in_a_run(program):
    assert [int(lines(RICHER + program)[-1])] == api.run(RICHER + program)


def test_a_sessions_function_keeps_the_macro_that_it_was_expanded_with():
    session = new_session()
    for text in ("macro 'm': '1'\nfun f(): [m, later]", "macro 'm': '2'"):
        Driver(session).run(Source(text, "<text>"), None)
    *_, last = Stepper(session).states(Source("def later = m\nf()", "<text>"))
    assert last.line == "[1, 2]"


@pytest.mark.parametrize("use", ["try: 1 + bad ~catch: 0", "println(1)\nif #true | 1 | 1 + bad"])
def test_a_refusal_is_reported_as_in_a_run(moe, use):
    program = f"macro 'bad': error(\"bad use\")\n{use}"
    assert moe("step", "-e", program) == moe("run", "-e", program)


def test_try_catches_no_refusal_beside_a_macro_that_recurs_at_run_time(low_limits):
    program = "macro 'bad': error(\"bad use\")\nmacro 'more': 'fun (): more'\nmore\n"
    with pytest.raises(api.MoeError, match="bad use"):
        lines(program + "try: 1 + bad ~catch: 0")


def test_a_recursion_inside_a_use_asks_only_the_nearest_uses_to_stay_folded(monkeypatch):
    asked = []
    expands_alike = LandedRun.expands_alike
    monkeypatch.setattr(
        LandedRun, "expands_alike", lambda *args: asked.append(1) or expands_alike(*args)
    )
    shown = lines(RICHER + "fun f(n): if n == 0 | 1 | double(f(n - 1))\nf(40)")
    assert "double(" * 40 + "f(0)" + ")" * 40 in shown and shown[-1] == str(2**40)
    assert len(asked) < 6 * len(shown)


@pytest.mark.parametrize(
    "program", ["'x in [1]'", "match 'x' | 'x in [1]': 1 | ~else: 2", "each x in [1]: x"]
)
def test_a_word_stays_apart_from_the_pair_after_it(program):
    macro = "macro 'each %x in %l: %e': 'map(fun (%x): %e, %l)'\n"
    assert "x in [1]" in lines(macro + program)[0]
