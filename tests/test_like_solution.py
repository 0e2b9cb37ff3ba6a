"""`~like_solution`, and what `moe assignment verify` says of an assignment's strength."""

import json
import re
import zipfile

import pytest

from moe.grader import grade

pytestmark = pytest.mark.usefixtures("no_workers")

LARGER = "macro 'm(%a, %b)': 'let x = (%a): let y = (%b): if x < y | y | x'"
SUM = "macro | 'm()': '0' | 'm(%e, %more, ...)': '(%e) + m(%more, ...)'"
WITH = "macro 'm (%x = %e, ...): %body': '(fun (%x, ...): %body)(%e, ...)'"


def transformer(template):
    helper = "fun max(a, b): if a < b | b | a"
    return f"{helper}\ndef_macro m: fun (s): match s | 'm(%a, %b)': '{template}'"


@pytest.fixture
def hw(folder):
    def make(solution=LARGER, check="m(3, 4) ~like_solution", settings=""):
        (folder / "hw").mkdir(exist_ok=True)
        (folder / "hw/assignment.toml").write_text(f'macros = ["m"]\n{settings}')
        (folder / "hw/solution.moe").write_text(solution)
        (folder / "hw/starter.moe").write_text("")
        (folder / "hw/tests.moe").write_text(f"check: {check}\n")

    return make


def result_of(answer, folder, assignment="hw"):
    (folder / "a.moe").write_text(answer)
    (report,) = grade(assignment, "a.moe")
    return report.checks[0]


@pytest.mark.parametrize(
    ("answer", "fault", "shown"),
    [
        ("macro 'm(%a, %b)': 'if (%a) < (%b) | %b | %a'", "evaluates `b` twice", "bind it once"),
        (
            "macro 'm(%a, %b)': 'let y = (%b): let x = (%a): if x < y | y | x'",
            "wrong order",
            '"a", "b"',
        ),
        (
            "macro 'm(%a, %b)': 'foldl(fun (n, m): if n > m | n | m, 0, [%a, %b])'",
            "wrong value",
            "but gives 0",
        ),
        (
            "macro 'm(%a, %b)': 'let x = (%a): let d = x - %b: if d > 0 | x | x - d'",
            "splits",
            "(%b)",
        ),
        (transformer("let t = (%a): let u = (%b): if t < u | u | t"), "captures", "gensym"),
        (transformer("max(%a, %b)"), "hides a name", "let max ="),
        ("macro 'm(%a, %b)': 'block: fun f():« f() »; f()'", "does not finish", "step limit"),
    ],
)
def test_each_classic_bug_is_named_with_its_cause(hw, folder, answer, fault, shown):
    hw()
    result = result_of(answer, folder)
    assert fault in result.fault and shown in result.feedback and "m(" in result.example


def test_the_smallest_use_that_differs_is_shown(hw, folder):
    hw(SUM)
    answer = "macro | 'm()': '0' | 'm(%a)': '%a' | 'm(%a, %b)': '(%a) + (%b)'"
    assert result_of(answer, folder).example == "m(3, 4, 24)"


def test_the_scope_of_the_uses_own_variables_is_compared(hw, folder):
    hw(WITH, "(m (x = 1, y = 2): x - y) ~like_solution")
    in_turn = "macro 'm (%x = %e, ...): %body': 'block: def %x = %e; ...; %body'"
    assert "let x = " in result_of(in_turn, folder).example


SWAP = "macro 'm(%a, %b)': 'let t = %a: %a := %b; %b := t'"
DEFS = """
macro
| 'm (%x) = %e': 'def %x = first(%e)'
| 'm (%x, %more, ...) = %e': 'def l = (%e); def %x = first(l); m (%more, ...) = rest(l)'
"""
AIF = "macro 'm(%a, %b)': let it = replace_scopes('it', b): 'let %it = (%a): %b'"
TWO_VARIABLES = "(block: def mutable x = 1; def mutable y = 2; m(x, y); [x, y])"
TWO_NAMES = "(block: m (a, b) = [1, 2]; a - b)"


@pytest.mark.parametrize(
    ("solution", "sample", "answer", "shown"),
    [
        (SWAP, TWO_VARIABLES, transformer("let tmp = %a: %a := %b; %b := tmp"), "m(tmp, y)"),
        (
            SWAP,
            TWO_VARIABLES,
            "macro 'm(%a, %b)': '%a := %a + %b; %b := %a - %b; %a := %a - %b'",
            "#false",
        ),
        (DEFS, TWO_NAMES, DEFS.replace("%more, ...", "%y"), "m (a, b, "),
        (DEFS, TWO_NAMES, DEFS.replace("rest(l)", "reverse(rest(l))"), "[a, b, "),
    ],
)
def test_variables_that_a_use_assigns_or_defines_are_varied(
    hw, folder, solution, sample, answer, shown
):
    hw(solution, f"{sample} ~like_solution")
    assert shown in result_of(answer, folder).example


def test_less_can_be_compared(hw, folder):
    backwards = "macro 'm(%a, %b)': 'let y = (%b): let x = (%a): if x < y | y | x'"
    twice = "macro 'm(%a, %b)': 'if (%a) < (%b) | %b | %a'"
    passed = {}
    for words in ("values, counts", "values, order", "values"):
        hw(check=f"m(3, 4) ~like_solution [{words}]")
        passed[words] = [result_of(answer, folder).passed for answer in (backwards, twice)]
    assert list(passed.values()) == [[True, False], [False, True], [True, True]]


@pytest.mark.parametrize(
    ("solution", "sample", "answer"),
    [
        ("macro 'm: %e': 'fun (): %e'", "(m: 1)", "macro 'm: %e': '[0, fun (x): %e]'"),
        (
            "macro 'm(%e)': 'if (%e) < 0 | error(\"negative\") | 1'",
            "m(1)",
            "macro 'm(%e)': 'if 0 > (%e) | error(\"too small\") | 1'",
        ),
        (
            "macro 'm(%a, %b)': 'if %a | %b | #false'",
            "m(#true, #true)",
            "macro 'm(%a, %b)': '(%a) && (%b)'",
        ),
        (
            "macro 'm(%a, %b)': 'let t = (%a): if t == 0 | %b | t'",
            "m(0, 5)",
            "macro 'm(%a, %b)': 'let t = (%a): if t == 0 | 0 + (%b) | t'",
        ),
        (SWAP, TWO_VARIABLES, "macro 'm(%a, %b)': 'def old = %b; %b := %a; %a := old'"),
        (AIF, "m(1, it + 1)", transformer("let it = (%a): %b")),
        (
            DEFS,
            TWO_NAMES,
            DEFS.replace("first(%e)'", "let l = (%e): if length(l) == 1 | first(l) | 1 / 0'"),
        ),
        (
            "macro '%a m %b': 'if %a | %b | #true'",
            "(#true m #false)",
            "macro '%a m %b': '! %a || %b'",
        ),
        (transformer("max(%a, %b)"), "m(3, 4)", transformer("max((%a), (%b))")),
    ],
    ids=[
        "functions",
        "wording",
        "booleans stay so",
        "numbers stay so",
        "state",
        "a name made for the user",
        "a list of one length",
        "an operand",
        "as open as the solution",
    ],
)
def test_what_the_task_leaves_open_is_not_compared(hw, folder, solution, sample, answer):
    hw(solution, f"{sample} ~like_solution")
    assert result_of(answer, folder).feedback == ""


def test_a_helper_may_be_hidden_where_macro_is_forbidden(hw, folder):
    hw(transformer("(fun (x, y): if x < y | y | x)(%a, %b)"), settings='forbid = ["macro"]')
    assert result_of(transformer("max(%a, %b)"), folder).passed


def test_the_students_copy_has_the_visible_uses_and_no_solution(hw, moe, folder):
    hw(check='m(3, 4) ~like_solution\ncheck: m(987, 4) ~like_solution ~visibility "hidden"')
    moe("assignment", "release", "hw", "copy")
    moe("assignment", "gradescope", "hw", "a.zip")
    stored = (folder / "copy/uses.json").read_text()
    assert json.loads(stored)["format"] == 2 and "987" not in stored and "let x" not in stored
    with zipfile.ZipFile(folder / "a.zip") as archive:
        assert b"987" in archive.read("uses.json")
        assert not any(LARGER.encode() in archive.read(name) for name in archive.namelist())
    wrong = "macro 'm(%a, %b)': '%b'"
    (folder / "copy/solution.moe").write_text(wrong)  # a student's own, which must not be trusted
    assert result_of(wrong, folder, "copy") == result_of(wrong, folder)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("uses.json", "{", "damaged"),
        ("uses.json", "[" * 100_000, "damaged"),
        ("uses.json", '{"format": 1, "checks": [{}]}', "damaged"),
        ("uses.json", '{"format": 3}', "upgrade"),
        ("tests.moe", "check: m(3, 5) ~like_solution", "no uses for this check"),
        ("tests.moe", "check: m(3, 4) ~like_solution [value]", "values, counts, order"),
    ],
    ids=range(6),
)
def test_a_faulty_copy_is_refused(hw, moe, folder, name, text, words):
    hw()
    moe("assignment", "release", "hw", "copy")
    (folder / "copy" / name).write_text(text)
    code, _, err = moe("grade", "copy", "hw/solution.moe")
    assert code == 2 and words in err and f"{name}:1:" in err


def test_a_sample_that_the_solution_refuses_is_a_fault_of_the_assignment(hw, moe):
    hw(check="m(3) ~like_solution")
    code, _, err = moe("grade", "hw", "hw/solution.moe")
    assert code == 2 and "the solution fails: no rule" in err


def test_verify_reports_the_planted_bugs_that_get_full_marks(hw, moe):
    hw(check="m(3, 4) ~is 4")
    code, out, _ = moe("assignment", "verify", "hw")
    assert code == 0
    assert all(bug in out for bug in ("`a` twice", "`b` twice", "wrong order", "captures"))
    hw()
    out = moe("assignment", "verify", "hw").out
    assert "no classic bug gets" in out and "an argument may have an operator" in out


def planted_bugs(moe):
    code, out, _ = moe("assignment", "verify", "hw")
    assert code == 0
    return out.partition("these get full marks:")[2]


def test_planted_bugs_are_shown_on_uses_like_those_of_the_checks(hw, moe):
    hw("macro 'm: %e': 'fun (): %e'\nfun force(p): p()", "force(m: 1) ~is 1")
    assert 'force(m: (block: println("e");' in planted_bugs(moe)


def test_planted_bugs_are_shown_in_a_required_macro_that_no_check_uses(hw, moe):
    hw("macro 'm(%e)': '[%e]'\nfun one(): 1", "one() ~is 1")
    assert "`m` evaluates `e` twice" in planted_bugs(moe)


KEYED = "macro 'm(%e, %key)': '[%e, %key]'"
STATED = "~uses: 'm(%(int_arg(1, 1)), %(literal(2)))'"


@pytest.mark.parametrize(
    ("more", "right", "twice"),
    [
        ("", KEYED, ["e", "key"]),
        ("", KEYED.replace("%key)", "%(key :: Int))"), ["e"]),
        (f"check: {STATED} ~is [1, 2]", KEYED, ["e"]),
        (f"check: {STATED} ~like_solution", KEYED, []),
        ("check: m(1, 2) ~like_solution [values]", KEYED, []),
    ],
    ids=["nothing is known", "right/", "a law", "stated uses", "less is compared"],
)
def test_no_planted_bug_is_shown_that_the_task_is_known_to_allow(
    hw, moe, folder, more, right, twice
):
    hw(KEYED, f"m(1, 2) ~is [1, 2]\nimport uses\n{more}")
    (folder / "hw/right").mkdir()
    (folder / "hw/right/other.moe").write_text(right)
    assert re.findall(r"evaluates `(\w+)` twice", planted_bugs(moe)) == twice


def test_verify_lints_the_solution_and_tries_the_wrong_answers(hw, moe, folder):
    hw("macro 'm(%a, %b)': 'if (%a) < (%b) | %b | %a'", "m(3, 4) ~is 4")
    (folder / "hw/wrong").mkdir()
    (folder / "hw/wrong/first.moe").write_text("macro 'm(%a, %b)': '%a'")
    (folder / "hw/wrong/second.moe").write_text("macro 'm(%a, %b)': '%b'")
    code, out, err = moe("assignment", "verify", "hw")
    assert "[twice]" in out and "wrong/first scores 0/1" in out
    assert code == 1 and "a wrong answer gets full marks: second" in err
