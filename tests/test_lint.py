"""`moe lint`: each finding is true and shows itself, and right macros get none."""

import json

import pytest
from conftest import ROOT

import moe


def transformer(pattern, body, name="m"):
    return f"def_macro {name}:\n  fun (s):\n    match s\n    | '{pattern}':\n        {body}\n"


def codes(program):
    return sorted({finding.code for finding in moe.lint(program)})


def outcome(program, **options):
    printed = []
    try:
        return moe.Session(output=printed.append, **options).run(program), printed
    except moe.MoeError as error:
        return error.message, printed


CAPTURES = [
    transformer("m: %e", "'fun (dummy): %e'"),
    transformer("m(%t, %a)", "'let ok = (%t): if ok | (%a) | 0'"),
    transformer("m(%l, %f)", "'let l = (%l): let f = (%f): f(l)'"),
    transformer("m(%h, %t)", "'[%h, fun (later): %t]'"),
    transformer("m %f(%x): %body", "'fun %f(%x): let result = 0: %body'"),
    transformer("m (%x in %xs): %body", "'foldl(fun (%x, sum): sum + (%body), 0, %xs)'"),
    transformer("m(%a, %b)", "'let tmp = %a: %a := %b; %b := tmp'"),
    transformer("m(%a, %b)", "'block: def mutable tmp = %a; %a := %b; %b := tmp'"),
    transformer("m(%x)", "'let zero = 0: %x := zero'"),
    transformer("m(%x, %e)", "'let old = %x: %x := cons(%e, old); old'"),
    transformer("m(%v, %(f :: Identifier)(%a))", "'let x = (%v): %f(x, %a)'"),
    "let_macro m = (fun (s): match s | 'm(%e)': 'let t = 0: t + (%e)'):\n  1\n",
    "fun f():\n  def_macro m = (fun (s): match s | 'm(%e)': 'let t = 0: t + (%e)')\n  1\n",
]


@pytest.mark.parametrize("program", CAPTURES)
def test_a_capture_is_found(program):
    assert "capture" in codes(program)


@pytest.mark.parametrize("program", CAPTURES[:-2])
def test_hygiene_mends_the_example_of_a_capture(program):
    for finding in moe.lint(program):
        example = program + finding.example
        assert outcome(example) != outcome(example, hygienic=True)
        assert isinstance(outcome(example, hygienic=True)[0], list)


@pytest.mark.parametrize(
    ("program", "code"),
    [
        (transformer("m(%e)", "'length(%e)'"), "captured"),
        ("macro 'k(%e)': '(%e)'\n" + transformer("m(%e)", "'k(%e)'"), "captured"),
        ("macro 'm(%a, %b)': '(%a) - %b'", "split"),
        ("macro 'm(%a, %b)': '100 / %a + (%b)'", "split"),
        ("macro 'm(%a)': '! %a'", "split"),
        ("macro 'm(%e, %(n :: Int))': if n == '0' | '%e * 0' | '(%e)'", "split"),
        ("macro 'sq(%v)': '(%v) * (%v)'\nmacro 'm(%e)': 'sq(%e)'", "twice"),
        ("macro 'm(%a, %b)': '%a && (%b)'", "split"),
        ("macro 'm(%l)': 'if is_empty(%l) | 0 | first(%l)'", "twice"),
        ("macro 'm(%f)': '(%f)((%f)(1))'", "twice"),
        ("macro '%a ?? %b': 'if %a == 0 | %b | %a'", "twice"),
        ("macro 'm (%x in %l): %e': 'map(fun (%x): (%e) * (%e), %l)'", "twice"),
        (
            "macro 'm %e | %k: %r | %j: %q': 'if (%e) == (%k) | %r | (if (%e) == (%j) | %q | 0)'",
            "twice",
        ),
        ("macro 'm(%n)': 'let f = (fun (f, i): if i > (%n) | i | f(f, i + 1)): f(f, 0)'", "twice"),
        ("macro 'm(%a, %b)': '[%b, %a]'", "order"),
        ("macro | 'm(%a, ...)': '1' | 'm()': '0'", "unreachable"),
        ("macro | '%a <> %b': '1' | '%a <> 0': '0'", "unreachable"),
        ("macro | 'm %a': '1' | 'm %b': '2'", "unreachable"),
        ("match 'a' | '%x': 1 | 'a': 2", "unreachable"),
        ("macro | 'm(0)': '0' | 'm(%n)': '1 + m(%n - 1)'", "endless"),
        ("meta: fun spin(): spin()\nmacro 'm': spin()", "endless"),
        ("fun f(): mispelt", "unbound"),
        ("macro 'm(%n)': '2 * n'", "unbound"),
        ("macro 'm(%e)': helper(e)", "unbound"),
        ("macro 'm(%e, ...)': '[%e]'", "error"),
        ("macro 'm(%e)': 5", "error"),
        ("check: (let) ~is 1", "error"),
        ("macro 'm($e)': '1'", "warning"),
        ("macro 'm': println(1); '1'", "note"),
    ],
)
def test_just_this_is_found(program, code):
    assert codes(program) == [code]


@pytest.mark.parametrize(
    "program",
    [
        "macro 'm(%a, %b)': '%a + %b'",
        "macro 'm(%a - %b)': '%a - %b'",
        "macro 'm(%a, %b)': 'let tmp = %a: %a := %b; %b := tmp'",
        "macro 'm(%x)': '%x := %x + %x'",
        "macro 'm(%e)': let it = replace_scopes('it', e): 'let %it = 1: %e'",
        "macro 'm %(n :: Int): %e': if n == '2' | '[%e, %e]' | e",
        "macro 'sq(%v)': '%v * %v'\nmacro 'm(%e)': 'let v = (%e): sq(v)'",
        "macro 'm(%s)': '[\"%s\", %s]'",
        "macro 'm(%a, %b)': '%a < %b'",
        "macro 'm(%t, %e)': 'if %t | [%e] | [0, %e]'",
        "macro 'm: %e': 'let ignored = (%e): %e'",
        "macro 'm(%n, %e)': 'block: fun go(k):« if k <= 1 | [%e] | cons(%e, go(k - 1)) »; go(%n)'",
        "macro 'm (%x in %l): %e':\n  'let l = (%l): "
        "foldl(fun (%x, s): s + (%e), (let %x = first(l): %e), rest(l))'",
        "macro 'm (%x in %l): %e': 'map(fun (%x): if %x > 1 | [%e] | %e, %l)'",
        "macro 'm(%(x :: Identifier))': '%x * %x'",
        "macro 'm(%(n :: Int))': '%n * %n'",
        "macro 'm(%e)': '«['%e', %e]»'",
        "macro 'm %a when %t else %b': 'if %t | %a | %b'",
        "macro 'm %body where %x = %e': 'let %x = (%e): %body'",
        "macro | 'm': '0' | 'm(%e)': '%e'",
        "macro | 'm(%(e :: Term))': '%e' | 'm(%e)': '%e'",
        "macro | 'm()': '0' | 'm(%a)': '%a' | 'm(%a, %b)': '[%a, %b]' | 'm(%e, ...)': '[%e, ...]'",
        "macro | 'm(%a + %b)': '(m(%a)) + (m(%b))' | 'm(%a)': '%a'",
        "macro 'm(%e)': 'println(\"100%done\")'",
        "def_macro m = (fun (s): match s | 'm(%e)': '(%e)' | ~else: 'bad_m')",
        "macro 'm': 'later()'\nfun later(): 1",
        'check: missing ~throws "free variable"',
        "block:\n  fun go(i): if i > 0 | go(i - 1) | #void\n  go(3)\n  go",
        "fun spin(): spin()\ndef slow = spin()\nspin()",
        (ROOT / "moe/library/sugar.moe").read_text("utf-8"),
    ],
)
def test_nothing_is_found_in_a_right_program(program):
    assert [str(finding) for finding in moe.lint(program)] == []


@pytest.mark.parametrize(
    "program",
    [
        "macro 'm': '‸nope + nope'",
        "macro 'm(%a, %b)': '[‸%b, %a]'",
        "macro | 'm()': '0' | '‸m(%e)': (if e == 'key' | '1' | error(\"no\"))",
    ],
)
def test_a_finding_is_at_the_first_place_that_shows_it(program):
    (finding,) = moe.lint(program.replace("‸", ""))
    assert (finding.line, finding.column) == (1, program.index("‸") + 1)


@pytest.mark.parametrize(
    ("program", "said"),
    [
        (
            "macro 'm(%k, %e)': if k == '424242' | '[%e, %e]' | error(\"no\")\nm(424242, 1 + 2)",
            "bind it once, with `let v = (%e): ...`",
        ),
        ("macro 'm(%a, %b)': '[%b, %a]'", "bind them with `let`, from left to right"),
        ("macro 'm(%p, %q)': '!(%q) && (%p)'", "put them in the template as they are in the use"),
        ("macro 'm(%e)': '[%e]'\nfun f(): m(nope)", "passed to `m`"),
        (
            "macro 'm %t: %e': 'block: fun go():« if (%t) | (block: %e; go()) | #void »; go'",
            "`// lint: allow uncalled`",
        ),
    ],
)
def test_a_finding_has_the_advice_that_fits_it(program, said):
    (finding,) = moe.lint(program)
    assert said in str(finding)


def test_a_use_that_outlasts_the_quick_first_look_is_no_error(monkeypatch):
    monkeypatch.setattr("moe.linter.files.QUICK_PARSE_STEPS", 1000)
    slow = "meta: fun down(n): if n == 0 | '0' | down(n - 1)\nmeta: def zero = down(2000)\n"
    assert codes(slow + "macro 'm(%e)': '%e * 2'") == ["split"]


def test_an_error_causes_no_other_finding():
    program = "fun helper(x): (x\nmacro 'm(%e)': 'helper(%e)'\nm(1)\ndef y = helper(2)"
    assert [(finding.code, finding.line) for finding in moe.lint(program)] == [("error", 1)]


def test_a_comment_allows_only_its_codes_for_its_macro():
    faulty = "macro '{}(%e)': '%e * %e'\n"
    program = "// lint: allow twice\n// Squares.\n" + faulty.format("a") + faulty.format("b")
    found = {(finding.macro, finding.code) for finding in moe.lint(program)}
    assert found == {("a", "split"), ("b", "split"), ("b", "twice")}


def test_no_top_level_expression_runs(capsys):
    assert moe.lint('def x = println("a")\nprintln("b")\n1 / 0') == []
    assert capsys.readouterr() == ("", "")


def test_several_files_and_one_that_is_missing(moe, folder):
    (folder / "a.moe").write_text("macro 'm(%e)': '%e * 2'")
    code, out, err = moe("lint", "--format", "json", "nothing.moe", "a.moe")
    (found,) = json.loads(out)
    assert code == 2 and "nothing.moe" in err
    assert found == {
        "code": "split",
        "severity": "warning",
        "macro": "m",
        "file": "a.moe",
        "line": 1,
        "column": 20,
        "message": "`m` splits `%e` if it has an operator of its own",
        "example": "m(1 + 2)",
    }


@pytest.mark.parametrize(
    "program",
    [
        "macro 'm(%e)': '%e * 2'\nm(1 + 2)",
        "macro 'm(%e)': '(%e) ?? 2'\nm(1)\nm(2)",
        "macro 'm(%e)': 'nope + nope'",
        "macro 'm(%e, ...)': '1 + %e'\nm(1)",
    ],
)
def test_one_mistake_is_one_finding(program):
    assert len(moe.lint(program)) == 1


@pytest.mark.parametrize(
    ("program", "found"),
    [
        # The use of a broken operator is not one more error.
        ("macro '%a plus %b': nothing nothing\n1 plus 2", ["error"]),
        # One macro's failed use does not excuse the template of another.
        ("macro 'a(%e)': 'if %e | 1'\nmacro 'b()': '1'\nb() b()", ["error", "error"]),
        # A function that is an argument is not one whose call was forgotten.
        ("fun f(): 1\nblock:\n  (f)\n  2", []),
    ],
)
def test_each_cause_gets_one_finding(program, found):
    assert [finding.code for finding in moe.lint(program)] == found
