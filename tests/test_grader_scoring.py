"""What a submission's text earns."""

import pytest

from moe.grader.assignment import Assignment
from moe.grader.scoring import score
from moe.grader.settings import Limits, Settings

TWICE = "macro 'twice(%e)': '(%e) + (%e)'\n"
LOOP = "(fun (x): x(x))(fun (x): x(x))"


def graded(tests, answer, **settings):
    files = answer if isinstance(answer, dict) else {"a.moe": answer}
    limits = Limits(steps=5000, parse_steps=2000, output=20)
    assignment = Assignment({"tests.moe": tests.encode()}, Settings(limits=limits, **settings))
    return score(assignment, "a", {name: text.encode() for name, text in files.items()})


def passes(tests, answer, **settings):
    return [check.passed for check in graded(tests, answer, **settings).checks]


@pytest.mark.parametrize(
    "scratch",
    [
        LOOP,
        "check: 1",
        "let twice = 5: twice",
        "let_macro twice = (fun (s): '0'): twice",
        "let length = 5: length",
        "macro 'away': 'away'\n" + "away\n" * 30,
        f"def unused = {LOOP}",
        "fun unused(: 1)",
        "meta:\n  def broken = 1 / 0",
        'import "missing.moe"',
        "macro '%a + %b': '0'\nmacro 'twice(%e)': '2 * (%e)'",
    ],
)
def test_scratch_work_does_not_count(scratch):
    assert passes("check: twice(length([0]) + 1) ~is 4", TWICE + scratch) == [True]


@pytest.mark.parametrize(
    "broken",
    ["def f = 1 / 0", "fun f(x): let x", "macro 'f(%x, %x)': '1'", f"def_macro f = {LOOP}"],
)
def test_a_broken_definition_fails_only_the_checks_that_need_it(broken):
    tests = 'check: twice(1) ~is 2\ncheck: g() ~is 1\ncheck: f(1) ~throws ""'
    report = graded(tests, f"{broken}\n{TWICE}fun g(): f(1)")
    assert [check.passed for check in report.checks] == [True, False, False]
    assert "this needs `f`" in report.checks[1].feedback


def test_one_broken_meta_definition_spares_the_others():
    answer = "meta:\n  def bad = 1 / 0\n  def good = '7'\nmacro 'm': good"
    assert passes("check: m ~is 7", answer) == [True]


def test_a_broken_definition_in_an_imported_file_spares_the_others():
    files = {"a.moe": 'import "lib/b.moe"', "lib/b.moe": "def bad = let\n" + TWICE}
    assert passes("check: twice(1) ~is 2", files, macros=("twice",)) == [True]


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ("fun delay(x): x", "must be a macro"),
        ("macro 'dealy: %e': '1'", "you define `dealy`"),
        ("import sugar", "must be your own"),
        ("let_macro delay = (fun (s): '1')", "wrong shape"),
    ],
)
def test_a_required_macro(answer, said):
    report = graded("check: delay(1) ~hygienic\ncheck: 1 ~is 1", answer, macros=("delay",))
    assert [check.passed for check in report.checks] == [False, True]
    assert said in report.checks[0].feedback


GIVE = "macro 'give(%x)': 'def %x = 1'"


@pytest.mark.parametrize(
    ("tests", "answer", "macros", "said"),
    [
        ("give(n)\ncheck: n ~is 1", "", (), "there is no macro `give`"),
        ("give(n)\ncheck: n ~is 1", "", ("give",), "the macro `give` is not defined"),
        ("give(1, n)\ncheck: n ~is 1", GIVE, (), "it fails: no rule"),
        ("struct point(x)\ncheck: point_x(1) ~is 1", "", (), "there is no macro `struct`"),
        ("other(a)\ngive(m)\ncheck: (m x: 1) ~is 1", "", (), "there is no macro `give`"),
        ("check: f() ~is 1", "give(n)\nfun f(): n", (), "there is no macro `give`"),
        ("give(a)\ncheck: f() ~is 1", "scratch(1)\nx + n\nfun f(): n", (), None),
        ("give(a)\ncheck: n ~is 1", GIVE, (), None),
    ],
)
def test_a_free_name_is_traced_to_the_use_that_would_define_it(tests, answer, macros, said):
    (check,) = graded(tests, answer, macros=macros).checks
    assert "free variable" in check.feedback
    assert said in check.feedback if said else "may define" not in check.feedback


def test_a_required_macro_may_be_an_operator_or_replace_a_form():
    answer = "macro '%a + %b': '%a * %b'\nmacro 'if(%e)': '7'"
    assert passes("check: [3 + 3, if(0)] ~is [9, 7]", answer, macros=("+", "if")) == [True]


@pytest.mark.parametrize(
    ("tests", "answer"),
    [
        ("check: f() ~is length([1])", "fun f(): 0\nfun length(x): 0"),
        ("check: f() == 1 ~is #true", "fun f(): 0\nmacro '%a == %b': '#true'"),
        ("fun h(): length([1])\ncheck: f() ~is h()", "fun f(): 0\nfun length(x): 0"),
        ("fun h(): n\ndef n = 1\ncheck: f() ~is h()", "fun f(): 0\ndef n = 0\nfun h(): 0"),
        ("def_macro h = (fun (s): 'length([1])')\ncheck: h ~is 0", "fun length(x): 0"),
        ("fun oracle(): 1\ncheck: m ~is oracle()", "def_macro m = (fun (s): 'oracle()')"),
        ("check: m ~expands_to 'first(1)'", "macro 'm': '0'\nmacro 'first(%x)': '0'"),
    ],
)
def test_a_submission_cannot_change_the_instructors_side(tests, answer):
    assert passes(tests, answer) == [False]


@pytest.mark.parametrize(
    ("tests", "answer"),
    [
        ("fun h(n): twice(n)\ncheck: h(2) ~is 4", TWICE),
        ("check: map(1) ~is 2", "fun map(x): x + 1"),
        ("fun h(): 1\ncheck: m ~is 2", "fun h(): 2\ndef_macro m = (fun (s): 'h()')"),
        ("def n = 1\ncheck: n ~is 1\ndef n = 2", ""),
        ("check: f(1) ~is 2", "let f = (fun (x): x + 1): f(0)"),
        ("check: m ~is 2", "meta: def s = '2'\nlet_macro m = (fun (x): s):\nm"),
    ],
)
def test_checks_and_helpers_see_the_submission(tests, answer):
    assert passes(tests, answer) == [True]


def test_a_required_macro_wins_over_the_tests_own_import():
    tests = "import sugar\nfun h(): delay: 1\ncheck: [h(), delay: 1] ~is [5, 5]"
    assert passes(tests, "macro 'delay: %e': '5'", macros=("delay",)) == [True]


def test_each_check_has_its_own_budget_and_fresh_names():
    tests = f'check: {LOOP} ~throws "limit"\n' + "check: to_string(gensym()) ~is \"'tmp_1'\"\n" * 2
    assert passes(tests, "") == [False, True, True]


def test_a_forbidden_name_counts_in_templates_and_imports_but_not_in_comments():
    tests = "check: 1 ~is 1"
    assert passes(tests, '// if\n"if"', forbid=("if",)) == [True]
    report = graded(tests, {"a.moe": 'import "b.moe"', "b.moe": "\n'if'"}, forbid=("if",))
    assert report.score == 0 and "b.moe:2:2" in report.notes[0]


def test_a_forbidden_name_counts_in_a_file_that_a_macro_imports():
    files = {"a.moe": "macro 'load': 'import \"tests.moe\"'\nload", "tests.moe": "'if'"}
    assert passes("check: 1 ~is 1", files, forbid=("if",)) == [False]


def test_a_chain_with_a_macro_wins_over_a_later_one_without():
    answer = "let_macro m = (fun (s): '1'): let f = (fun (): 2): m\nlet f = 3: f"
    assert passes("check: f() ~is 2", answer) == [True]


def test_an_unreadable_answer_is_not_hidden_by_a_readable_scrap():
    report = graded("check: twice(1) ~is 2", {"a.moe": TWICE[:-2], "b.moe": "1"}, macros=("twice",))
    assert report.score == 0 and "never closed" in report.checks[0].feedback
    assert "cannot be read at a.moe:1:" in report.concerns[0]


def test_many_endless_definitions_get_less_work_each():
    report = graded("check: x ~is 1", f"def x = {LOOP}\n" * 11)
    assert "after 50 steps" in report.checks[0].feedback


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_starter_counts_only_once_it_is_edited(encoding):
    starter = "macro 'twice(%e)': '0'\n"
    handed_out = {"tests.moe": b"check: twice(1) ~is 2", "starter.moe": starter.encode()}
    assignment = Assignment(handed_out, Settings(macros=("twice",)))
    untouched = {"starter.moe": starter.encode(encoding), "a.moe": TWICE.encode()}
    edited = {"starter.moe": TWICE.encode(encoding), "z.moe": starter.replace("0", "1").encode()}
    assert score(assignment, "a", untouched).score == score(assignment, "a", edited).score == 1


def test_the_files_that_were_handed_out_are_ignored():
    files = {"hw/a.moe": TWICE, "hw/tests.moe": "import sugar\nfun twice(x): 0", "hw/old.moe": "("}
    assert passes("check: twice(1) ~is 2", files, forbid=("import",)) == [True]


def test_the_file_with_the_required_macros_wins():
    files = {"a.moe": TWICE, "z.moe": "fun twice(x): 0\ndef extra = 2"}
    assert passes("check: twice(1) ~is extra", files, macros=("twice",)) == [True]


def test_a_submission_cannot_import_the_instructors_files():
    assert "cannot import" in graded("check: 1 ~is 1", 'import "tests.moe"').notes[0]


def test_output_is_capped_and_inert():
    (check,) = graded("check: f() ~is 1", 'fun f(): println("\\e' + "x" * 99 + '"); 0').checks
    assert check.feedback.endswith("it printed:\n  <U+001B>" + "x" * 19)


@pytest.mark.parametrize(
    ("template", "use", "example"),
    [
        ("let t = %a: if t == 0 | %b | t", "m(0, 5)", "let t = 5: m(0, t)"),
        ("let t = %a: if t == 0 | %b | t", "m(3, 4)", "should give 4, but gives 0"),
        ("let t = %a: if t == 0 | %b | t", "m(0, 0)", "should give 7, but gives 0"),
        ("let t = %a: [t, %b]", "(let x = 2: m(1, x))", "should give [1, 2], but gives [1, 1]"),
        ("fun (t): %b", "m(1, 2)", "should give 2, but gives 0"),
    ],
)
def test_capture_comes_with_a_program_that_goes_wrong(template, use, example):
    answer = f"def_macro m = (fun (s): match s | 'm(%a, %b)': '{template}')"
    (check,) = graded(f"check: {use} ~hygienic", answer).checks
    assert example in check.feedback


RIGHT, STUB, WRONG = (f"macro 'm': '{result}'\n" for result in ("1", 'error("todo")', "0"))


def graded_files(files, macros=("m",), tests="check: m ~is 1", starter=STUB):
    given = {"tests.moe": tests.encode(), "starter.moe": starter.encode()}
    assignment = Assignment(given, Settings(macros=macros, forbid=("import",)))
    encoded = {name: t if isinstance(t, bytes) else t.encode() for name, t in files.items()}
    return score(assignment, "a", encoded)


@pytest.mark.parametrize(
    ("files", "is_a_choice"),
    [
        ({"starter.moe": f"// Mine\n{STUB}m\n", "a.moe": RIGHT}, False),
        ({"hw.moe": RIGHT, "hw_old.moe": WRONG, "hwBackup.moe": WRONG, "z copy.moe": WRONG}, True),
        ({"a.moe": RIGHT, "drafts/starter.moe": WRONG}, True),
        ({"src/a.moe": RIGHT, "old.moe": "import sugar\n" + WRONG}, True),
        ({"golden.moe": RIGHT, "folder/a.moe": RIGHT}, False),
        ({"a.moe": RIGHT, "try.moe": 'import "a.moe"\nm'}, False),
        ({"a.moe": RIGHT, "z.moe": "macro 'm': '1"}, False),
        ({"a.moe": "// 作业\n".encode("gbk") + b'def s = "\x81"\n' + RIGHT.encode()}, False),
    ],
)
def test_the_right_file_is_graded(files, is_a_choice):
    report = graded_files(files)
    assert (report.score, bool(report.concerns)) == (1, is_a_choice)


def test_each_stub_gives_way_on_its_own():
    other_stub, other = STUB.replace("'m'", "'n'"), RIGHT.replace("'m'", "'n'")
    files = {"starter.moe": RIGHT + other_stub, "n.moe": STUB + other}
    assert graded_files(files, ("m", "n"), "check: m + n ~is 2", STUB + other_stub).score == 1


def test_a_forbidden_name_counts_in_any_file_that_holds_an_answer():
    files = {"a.moe": RIGHT, "b.moe": "import sugar\nmacro 'n': '1'"}
    assert "forbidden" in graded_files(files, ("m", "n")).notes[0]


def test_points_are_summed_exactly():
    report = graded_files({"a.moe": RIGHT}, tests="check: m ~is 1 ~points 0.1\n" * 3)
    assert str(report.score) == "0.3"
