"""The compiler must agree with `interp` on values, output, messages, steps and depth."""

import subprocess
import sys
import textwrap

import pytest
from conftest import ROOT
from evaluators import assert_agree, assert_agree_on_seed

import moe
from moe.compile import calls, functions, runtime, translate
from moe.core import machine, memory_meter

MOE_FILES = [*(ROOT / "tests/language").glob("*.moe"), *(ROOT / "examples").glob("*.moe")]
SEEDS = range(128)

# What generated programs seldom do. Each runs with no limit, and under several small ones.
PROGRAMS = {
    "tail calls in a message": """
        fun a(n): if n == 0 | first([]) | (if n == 1 | a(0) | b(n - 1))
        fun b(n): if n == 3 | 1 + a(n) | a(n)
        [a(5)]""",
    "a tail call that fails to begin": "fun a(f): f(1)\nfun b(f): a(f)\n[b(first)]",
    "a wrong count": "fun a(x): a(x, x)\nfun b(): (fun (y): y)()\ntry: a(1) ~catch: [b()]",
    "chains of logic": """
        fun id(x): x
        fun all(n): n == 0 || id(n) > 0 && hop(n - 1, 2)
        fun hop(n, k): if k == 0 | all(n) | hop(n, k - 1)
        fun some(n, k):
          if k > 0 | some(n, k - 1) | n == 0 || [id(some(n - 1, 1))] == [] || some(0, 1)
        all(5)
        some(2, 1)""",
    "a loop under logic": "fun a(n): if n > 0 | a(n - 1) | #true && [1 / n]\n#true && a(2)",
    "which logic is blamed": "fun a(): #false || b()\nfun b(): c()\nfun c(): #true && d()\n"
    "fun d(): e()\nfun e(): 5\n#true && a()",
    "an error on the right of logic": "fun a(n): n == 0 && 1 / n > 0 || a(n - 1)\n[a(3)]",
    "logic around a built-in": "fun a(f): #true && f([1])\na(is_empty)\n#true && a(first)",
    "built-ins that call": """
        fun walk(n): if n == 0 | [] | first(map(fun (m): walk(m), [n - 1]))
        walk(3)
        map(first, [[1], [#true]])
        foldl(cons, [], filter(is_integer, [1, "a", 2]))
        foldl(map, [1, 2], [fun (x): x + 1, fun (x): [x]])
        try: map(fun (): 1, [1]) ~catch: filter(fun (x): walk(x), [1])""",
    "lists that are not linked yet": """
        fun made(): map(fun (x): x * 2, filter(fun (x): x > 1, [1, 2, 3]))
        fun keep(l): fun (): l
        [is_list(made()), is_empty(made()), length(made()), first(made()), rest(made())]
        [cons(0, made()), cons(made(), []), made() == [4, 6], append(made(), made()), keep(made())]
        let l = made(): [map(fun (x): x + 1, l), first(l), map(fun (x): x - 1, l), l]
        [map(fun (x): made(), made()), map(fun (x): x + 1, []), filter(fun (x): #false, made())]
        [foldl(fun (x, l): map(fun (y): x + y, l), made(), made()), map(is_integer, made())]
        def mutable kept = made()
        block: def mutable l = made(); kept := l; [keep(fun (): l), kept]
        [try: made()(1) ~catch: 1, try: map(keep, made(), made()) ~catch: 2]
        try: foldl(keep, 0, made()) ~catch: if made() | 1 | 2""",
    "closures made in a loop": """
        fun make(n, all): if n == 0 | all | make(n - 1, cons(fun (): n, all))
        fun named(n, all):
          fun me(k): if k == 0 | n | 0 + me(k - 1)
          if n == 0 | all | named(n - 1, cons(me, all))
        make(2, [])
        map(fun (f): [f(2), f], named(2, []))""",
    "printed closures": """
        fun make(a, b):
          def mutable c = a
          fun (d): (block: a; c := b; fun (): [later(), make, d])
          fun later(): [a, b]
          match 'x y' | '%p %q': fun (): [later, c, q, b, is_integer(a)]
        make(#true, make(1, "s"))
        make(1, 2) + 1""",
    "large numbers": """
        fun square(n, k): if k == 0 | n | square(n * n, k - 1)
        def big = square(3, 11)
        [big / (big - 1), -big / 7 < 0, modulo(big, big - 5), modulo(-7, 2), -7 / 2, 7 / -2]
        square(3, 30)""",
    "booleans are not numbers": "fun f(a, b): try: [a == b, a + b] ~catch: 0\n"
    "[f(1, #true), f(#true, #true), f(1, 1)]\n(fun (x): if x | 1 | 2)(1)",
    "equality": """
        fun f(x): [try: x == #'a ~catch: 0, try: "a" != x ~catch: 0, try: x == #true ~catch: 0]
        map(f, [#'a, "a", #true, 1, f])
        f(1 == "a")""",
    "assignment": """
        def mutable x = 1
        def mutable g = fun (): x := x + 1
        fun deep(n): if n == 0 | g() | (block: x := x * 2; deep(n - 1); x := x + n; x)
        [x, deep(4), x, (try: y := 1 ~catch: 0), (try: z := 1 ~catch: 0)]
        def mutable y = x
        try: (fun (): z0 := 1)() ~catch: "not mutable"
        block:
          fun early(): z := w
          try: early() ~catch: println("no w")
          def w = y
          early()
          def mutable z = 0
          z""",
    "a definition that has not run": "fun f(): g(println(1))\nf()\nfun g(x): x",
    "many arguments": """
        fun f(n, a, b, c, d): if n == 0 | [a, b, c, d] | g(n - 1, b, c, d, a)
        fun g(n, a, b, c, d): f(n, a, b, c, d)
        f(3, 1, 2, 3, 4)""",
    "names that Python has": """
        fun lambda(depth, call, type, t1, __debug__, None): [depth, call, type, t1, __debug__, None]
        fun finish(größe, ﬁ, fi, deepest): lambda(größe, ﬁ, fi + 1, deepest, "\\"); 1/0 #", 0)
        finish(1, 2, 3, 4)""",
    "too deep for Python": "fun f(x): "
    + "[if x == 0 | 0 | " * 120
    + "g(x)"
    + "]" * 120
    + "\nfun g(x): 1 / (x - 1)\nfun h(x): #true && f(x) == 0\ntry: h(0) ~catch: 9\nh(1)",
    "too many tries for Python": "(try: " * 25 + "first([])" + " ~catch: rest([]))" * 25,
}
LIMITS = [{}, *({"max_depth": n} for n in (1, 2, 3)), *({"max_steps": n} for n in (7, 25, 10**6))]


def assert_agree_under_limits(program):
    for limits in LIMITS:
        assert_agree(textwrap.dedent(program), **limits)


@pytest.mark.parametrize("name", PROGRAMS)
def test_corners(name):
    assert moe.expand(textwrap.dedent(PROGRAMS[name]))
    assert_agree_under_limits(PROGRAMS[name])


@pytest.mark.parametrize("deepest", [1, 2, 3])
def test_interp_can_take_over_at_any_depth(deepest, monkeypatch):
    monkeypatch.setattr(runtime, "DEEPEST", deepest)
    for program in PROGRAMS.values():
        assert_agree(textwrap.dedent(program), max_steps=10**6, max_depth=4)


def test_generated_programs():
    for seed in SEEDS:
        assert_agree_on_seed(seed)


@pytest.mark.parametrize("path", MOE_FILES, ids=lambda path: path.name)
def test_language_checks_and_examples(path):
    assert_agree(path.read_text(encoding="utf-8"))


FAULTS = [
    (calls.finish, "call = call.under(logic)", "pass"),
    (calls.finish, "logic = call.logic\n        elif", "pass\n        elif"),
    (functions.Function.loop_again, "if self._has_logic", "if False"),
    (functions.Function.can_loop_as, " and not self._defines_named_function", ""),
    (translate.Translator.logic, "depth - 1, None", "depth, call"),
]


@pytest.mark.parametrize(("function", "right", "wrong"), FAULTS)
def test_the_corners_catch_a_planted_fault(function, right, wrong, plant):
    plant(function, right, wrong)
    with pytest.raises(AssertionError, match="but got"):
        for program in PROGRAMS.values():
            assert_agree_under_limits(program)


def test_later_texts_redefine_what_compiled_code_calls():
    seen = assert_agree(
        "fun base(): 1\nfun top(l): base() + first(l) + later()",
        "def kept = (fun (): fun (): base())()\ndef k = 1\nfun get(): k\nget()",
        "get()\ndef k = 2\nget()",
        "top([1])",
        "fun later(): 100\ntop([1])",
        "fun base(): 10\n[top([1]), kept()]",
        "fun first(l): 1000\ntop([1])",
        "fun base(x): x\ntop([1])",
        "def base = 1 / 0",
        "top([1])",
    )
    assert seen[4:6] == ["102", "[111, 10]"]


def test_retired_code_may_give_another_kind_of_value():
    texts = ("def size = (fun (): fun (l): length(l))()", 'fun length(l): "?"', "map(size, [[]])")
    assert assert_agree(*texts) == ['["?"]']


def test_retired_code_shares_its_variables_with_the_new():
    texts = (
        "def mutable x = 0\nfun by(): 1\ndef add = (fun (): fun (): x := x + by())()\nadd()",
        "fun by(): 10\nblock: x := x * 2; add(); x",
        "fun by(): 100\nblock: x := x * 2; add(); x",
    )
    assert assert_agree(*texts) == ["12", "124"]


def test_stated_uses_see_the_state_and_change_none_of_it(run):
    program = """
import uses
def mutable total = 0
def next = (block: def mutable n = 0; fun (): n := n + 1; total := total + n; [n, total])
fun scaled(k): map(fun (x): x * k, [1, 2])
def doubled = (let l = scaled(2): fun (): l)
next()
check:
  ~uses: '[next(), doubled(), scaled(3), (block: total := %(int_arg(0, 5)); 0)]'
  ~is [[2, 3], [2, 4], [3, 6], 0]
next()
check:
  ~uses: 'first(next()) + total + %(int_arg(0, 5)) < 12'
  ~is #true
[next(), total]"""
    plain, compiled = run(program), run(program, "--compile")
    assert compiled == plain
    assert compiled.out == "[1, 1]\n[2, 3]\n[[3, 6], 6]\n"
    assert compiled.err.count("check failed") == 1
    assert "first(next()) + total + 3 < 12" in compiled.err


def test_views_see_the_state_and_change_none_of_it(moe, monkeypatch):
    entries = """
def mutable total = 0
def next = (block: def mutable n = 0; fun (): n := n + 1; total := total + n; [n, total])
next()
:step map(fun (x): next(), [1])
:step next()
next()
next
:reset
(fun (x): x)(1)
"""
    monkeypatch.setattr("moe.cli.repl.load_standard_input", entries.encode)
    plain, compiled = moe("repl"), moe("repl", "--compile")
    assert compiled == plain
    assert compiled.out.count("[2, 3]\n") >= 2


def test_what_compiled_code_keeps_counts_as_memory(run, monkeypatch):
    monkeypatch.setattr(memory_meter, "MAX_OBJECTS", 40_000)
    monkeypatch.setattr(machine, "LAP", 1_000)
    for kept in "cons(n, l)", "[l]", "fun (): l", "append(map(id, l), l)", "cons(big + n, l)":
        program = f"def big = {'9' * 9000}\nfun id(x): x\nfun f(n, l): f(n + 1, {kept})\nf(0, [1])"
        assert "memory limit" in run(program, "--compile", "--max-depth", 9).err


def test_lists_that_are_not_linked_yet_count_as_memory(run, monkeypatch):
    monkeypatch.setattr(memory_meter, "MAX_OBJECTS", 40_000)
    program = """
import loops
def zeros = map(fun (n): 0, range(0, 1000))
fun keep(n, all): let l = map(fun (x): x * n, zeros): n == 0 || keep(n - 1, fun (): [l, all])
keep(200, 0)"""
    assert "memory limit" in run(program, "--compile", "--max-depth", 9).err


def test_it_is_compiled_code_that_runs(monkeypatch):
    monkeypatch.setattr("moe.core.stack.Stack.enter_call", None)
    program = """
import loops
def mutable twice = fun (x): 2 * x
fun even(n): n == 0 || odd(n - 1)
fun odd(n): n != 0 && even(n - 1)
def mutable total = 0
for n in map(twice, range(0, 4)): total := total + n
[total, even(5000)]"""
    assert moe.run(program, compile=True) == [[12, True]]


def test_deep_recursion_leaves_pythons_limit_as_it_was():
    limit = sys.getrecursionlimit()
    program = "fun depth(n): if n == 0 | 0 | 1 + first(map(depth, [n - 1]))\ndepth(20000)"
    assert moe.run(program, compile=True) == [20000]
    assert sys.getrecursionlimit() == limit


def test_the_python_has_no_macros_and_runs(moe, folder):
    program = (
        textwrap.dedent(PROGRAMS["names that Python has"])
        + """
macro 'twice(%e)': '(%e) + (%e)'
fun run(number): twice(number)
def mutable count = run(4)
check: count ~is 8
match 'a b' | '%x %y': '%y %x'
run("x")"""
    )
    (folder / "a.moe").write_text(program, encoding="utf-8")
    script = moe("expand", "--python", "a.moe").out
    assert "number + number" in script
    assert "twice" not in script
    (folder / "a.py").write_text(script, encoding="utf-8")
    done = subprocess.run([sys.executable, "a.py"], capture_output=True, encoding="utf-8")
    plain = moe("run", "a.moe")
    assert (done.returncode, done.stdout) == (1, plain.out)
    assert done.stderr.splitlines()[0] == plain.err.splitlines()[0]


def test_python_has_no_steps_to_show(moe):
    assert moe("expand", "--python", "--steps", "-e", "1").code == 2
