"""`~uses`, `import uses`, `right/`, and the review that `verify` prints."""

import json
import re
import subprocess
import sys
import zipfile
from itertools import islice

import pytest
from conftest import ROOT

from moe import MoeError, Session
from moe.grader import grade
from moe.grader.folders import load_assignment
from moe.grader.scoring import score
from moe.uses.picks import ByChance, Chooser, shrunk, smallest_first

pytestmark = pytest.mark.usefixtures("no_workers")

TOTAL = "macro 'm(%e, ...)': 'foldl(fun (x, sum): x + sum, 0, [%e, ...])'"
ONE_OR_MORE = "macro | 'm(%e)': '(%e)' | 'm(%e, %more, ...)': '(%e) + m(%more, ...)'"
ANY_NUMBER = "~uses:\n    def e = pick_many(0, 6, fun (): int_arg(1, 9))\n    'm(%e, ...)'"
A_FEW = ANY_NUMBER.replace("0, 6", "0, 2").replace("1, 9", "1, 2")


def law(body, clause="~is #true", above=""):
    return f"import uses\n{above}\ncheck:\n  ~uses:\n    {body}\n  {clause}\n"


def failing_use(run, *arguments, **options):
    code, _, err = run(law(*arguments, **options))
    assert code == 1
    return re.search(r"for this use:\n +(.*)", err)[1]


@pytest.fixture
def hw(folder):
    def make(solution, body, words="", settings="", **right):
        files = {
            "assignment.toml": f'macros = ["m"]\n{settings}',
            "solution.moe": solution,
            "starter.moe": "",
            "tests.moe": f'import uses\ncheck:\n  {body}\n  ~like_solution {words}\n  ~name "c"\n',
            **{f"right/{name}.moe": text for name, text in right.items()},
        }
        for name, text in files.items():
            (folder / "hw" / name).parent.mkdir(exist_ok=True, parents=True)
            (folder / "hw" / name).write_text(text)
        assignment = load_assignment("hw")
        return lambda answer: score(assignment, "a", {"a.moe": answer.encode()}).checks[0]

    return make


# Picks


def test_small_picks_come_first_and_each_comes_once():
    made = []
    for chooser in smallest_first():
        made.append((chooser.pick(5, 7), chooser.pick(0, 1)))
    assert made == [(5, 0), (5, 1), (6, 0), (7, 0), (6, 1), (7, 1)]


def test_picks_by_chance_are_the_same_on_every_machine():
    chooser = ByChance(1)
    assert [chooser.pick(0, 99) for _ in range(6)] == [0, 99, 65, 2, 76, 0]


def test_a_pick_by_chance_stays_in_its_range_whatever_came_before():
    chooser = ByChance(2)
    for low, high in [(100, 999), (0, 3), (-5, -5)] * 100:
        assert low <= chooser.pick(low, high) <= high


def test_a_wide_range_is_not_gone_through():
    picks = [chooser.pick(0, 10**30) for chooser in islice(smallest_first(), 50)]
    assert len(picks) == 5 and picks[0] == 0 and picks[-1] == 10**30


def test_shrinking_drops_items_and_lowers_the_rest():
    def failing(picks):
        chooser = Chooser(picks)
        items = [chooser.pick(0, 1000) for _ in range(chooser.pick(0, 9))]
        return tuple(chooser.picks) if any(item >= 617 for item in items) else None

    assert shrunk((5, 3, 40, 900, 7, 11), failing) == (1, 617)


# Laws


@pytest.mark.parametrize(
    ("body", "smallest"),
    [
        ("'%(literal(pick(-1000, 1000))) < 1000'", "1000 < 1000"),
        ("'%(literal(pick(0, 1000))) < 321'", "321 < 321"),
        ("'%(literal(pick(0, 99))) + %(literal(pick(0, 99))) < 198'", "99 + 99 < 198"),
        ("pick_one('#true', pick_one('#true', '%(literal(pick(0, 500))) < 500'))", "500 < 500"),
        ("'%(literal(pick_from([#'a, #'b]))) == #'a'", "#'b == #'a"),
        ("'[%(any_arg())] != [#false]'", "[#false] != [#false]"),
        ("'[%(any_arg())] != [[]]'", "[[]] != [[]]"),
        ("'%(arg('1 + 1')) * 2 == 3'", "(1 + 1) * 2 == 3"),
        ("let x = fresh_name(): 'let x = 1: let %x = 2: x == %x'", "let x = 1: let y = 2: x == y"),
        ("join_names('is', \"_\", fresh_name())", "is_x"),
    ],
)
def test_a_law_fails_on_its_smallest_use(run, body, smallest):
    assert failing_use(run, body) == smallest


def test_a_generator_with_no_depth_comes_to_an_end(run):
    above = "meta: fun tree(): pick_one('1', '(%(tree()) + %(tree()))')"
    assert failing_use(run, "'%(tree()) < 3'", above=above) == "(1 + (1 + 1)) < 3"


@pytest.mark.parametrize(
    ("body", "holds", "fails"),
    [
        ("'%(int_arg(0, 3)) / 0'", '~throws "division"', '~throws "other"'),
        ("'println(%(int_arg(2, 2)))'", '~prints "2\\n"', '~prints ""'),
        ("'m(%(int_arg(1, 1)))'", "~expands_to 'let t = 0: 1'", "~hygienic"),
    ],
)
def test_each_clause_holds_of_each_use(run, body, holds, fails):
    above = "def_macro m: fun (s): match s | 'm(%e)': 'let t = 0: %e'"
    assert run(law(body, holds, above)) == (0, "", "")
    assert failing_use(run, body, fails, above)


@pytest.mark.parametrize("flags", [(), ("--compile",)])
def test_a_use_leaves_no_trace(run, flags):
    body = "'n := n + 1; println(n); n + %(int_arg(0, 9)) * 0'"
    assert run(law(body, "~is 6", "def mutable n = 0\nn := 5") + "n", *flags) == (0, "5\n", "")


@pytest.mark.parametrize(
    ("program", "words"),
    [
        (law("literal(pick(3, 1))"), "nothing to pick from 3 to 1"),
        (law("pick_from([])"), "the list is empty"),
        (law("literal(first)"), "expected an integer"),
        (law("join_names('a', 1)"), "takes names and strings"),
        (law("join_names(\"1\", 'a')"), "cannot spell `1a`"),
        (law("arg('')"), "needs an expression"),
        (law("''"), "must give syntax"),
        ("import uses\nmeta: def n = pick(1, 2)", "only while a `~uses` body runs"),
        ("check:\n  1\n  ~uses: '1'\n  ~is 1", "stands in place of"),
        ("check:\n  ~uses: literal(1)\n  ~is 1", "import uses"),
    ],
)
def test_a_faulty_generator_is_a_located_error(run, program, words):
    code, _, err = run(program)
    assert code == 1 and words in err and "a.moe:" in err


def test_the_primitives_are_only_in_the_library_and_the_words_only_in_place(run):
    program = """check: pick(1, 2) ~throws "free variable"
macro 'm ~uses %a ~raises %b': '%a + %b'
check: m ~uses 1 ~raises 2 ~is 3
check: let x = 0: 1 / x ~raises "division"
"""
    assert run(program) == (0, "", "")


def test_a_law_works_in_a_session_and_is_left_out_of_an_expansion():
    session = Session()
    session.run("import uses")
    with pytest.raises(MoeError, match="expected 0, but got 1"):
        session.run("check: ~uses: int_arg(0, 3) ~is 0")
    assert session.expand("check: ~uses: int_arg(0, 3) ~is 0\n7") == "7\n"


def test_pytest_runs_a_law(folder):
    (folder / "test_a.moe").write_text(law("'%(int_arg(0, 9)) < 4'"))
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:hypothesispytest", "test_a.moe"]
    assert "4 < 4" in subprocess.run(command, capture_output=True, text=True).stdout


# Like the solution


def test_the_example_is_the_smallest_and_the_same_in_the_students_copy(hw, moe, folder):
    result_of = hw(TOTAL, ANY_NUMBER.replace("0, 6", "0, 2"), secret=TOTAL + " // secret")
    wrong = "macro 'm(%e, ...)': 'foldl(fun (x, sum): modulo(x, 6) + sum, 0, [%e, ...])'"
    assert result_of(wrong).example == "m(6)"
    moe("assignment", "release", "hw", "copy")
    moe("assignment", "gradescope", "hw", "a.zip")
    (folder / "a.moe").write_text(wrong)
    (report,) = grade("copy", "a.moe")
    assert report.checks[0] == result_of(wrong)
    with zipfile.ZipFile("a.zip") as archive:
        handed_out = [archive.read(name) for name in archive.namelist() if name[:9] != "packages/"]
    handed_out += [path.read_bytes() for path in (folder / "copy").iterdir()]
    assert not any(b"secret" in data or b"sum" in data for data in handed_out)


def test_tests_cannot_import_a_right_answer(hw, moe, folder):
    hw(TOTAL, A_FEW, other=TOTAL)
    (folder / "hw/tests.moe").write_text('import "right/other.moe"\ncheck: 1 ~is 1')
    code, _, err = moe("assignment", "release", "hw", "copy")
    assert code == 2 and "would give every student" in err


def test_a_macros_own_printing_counts_only_with_the_word(hw):
    body, chatty = "~uses: 'm(println(1))'", "def_macro m: fun (s): match s | 'm(%e)': "
    chatty += "'block: println(1); %e'"
    assert hw("macro 'm(%e)': e", body)(chatty).passed
    assert "wrong text" in hw("macro 'm(%e)': e", body, "[counts, prints]")(chatty).fault


def test_the_printing_of_a_helper_is_the_uses_own(hw, folder):
    hw("macro 'm(%e)': e", "m(1)")
    tests = "fun noisy(): println(1)\ncheck: ~uses: 'm(noisy())' ~like_solution\n"
    (folder / "hw/tests.moe").write_text(tests + "check: m(println(1)) ~expands_to 'println(1)'")
    for answer, scores in ("e", [1, 1]), ("'block: %e; %e'", [0, 0]):
        (folder / "a.moe").write_text(f"macro 'm(%e)': {answer}")
        assert [check.score for check in next(grade("hw", "a.moe")).checks] == scores


def test_a_name_that_the_solution_treats_specially_is_not_asked(hw):
    solution = "macro | 'm(it, %e)': '0' | 'm(%x, %e)': 'let %x = %e: [%x]'"
    answer = "def_macro m: fun (s): match s | 'm(%x, %e)': 'let {0} = %e: let %x = {0}: [%x, {0}]'"
    answer = answer.replace("[%x, {0}]", "(let it = 0: [%x])")
    result_of = hw(solution, "~uses: 'm(%(fresh_name()), 1)'")
    assert result_of(answer.format("it")).passed
    assert "m(t, 1)" in result_of(answer.replace("let it", "let t").format("t")).example


def test_only_the_names_that_are_promised_are_safe(hw):
    answer = "fun head(l): first(l)\ndef_macro m: fun (s): match s | 'm(%e)': '{}(%e)'"
    solution, body = "macro 'm(%e)': 'first(%e)'", "~uses: 'm(%(arg('[1]')))'"
    passed = {}
    for names in ("", '"built-ins"', '"head"'):
        result_of = hw(solution, body, settings=f"never_rebound = [{names}]")
        passed[names] = [result_of(answer.format(name)).passed for name in ("first", "head")]
    assert list(passed.values()) == [[False, False], [True, False], [False, True]]


def test_a_misspelt_promise_is_refused(hw):
    with pytest.raises(MoeError, match="did you mean `built-ins`"):
        hw(TOTAL, ANY_NUMBER, settings='never_rebound = ["builtins"]')


def test_where_the_solution_fails_an_answer_must_fail(hw, moe):
    result_of = hw("macro 'm(%e)': '6 / (%e)'", "~uses: 'm(%(int_arg(0, 3)))'")
    assert "should fail" in result_of("macro 'm(%e)': 'try: 6 / (%e) ~catch: 0'").feedback
    assert "the solution fails on 1 of them" in moe("assignment", "verify", "hw").out


def test_with_throws_the_solution_may_refuse_a_use(hw):
    result_of = hw("macro 'm(%a)': a", "~uses: 'm(1, %(any_arg()))'\n  ~throws \"no rule\"")
    assert result_of("macro 'm(%e)': e").passed and not result_of(TOTAL).passed


def test_the_carets_are_at_what_the_example_shows(hw):
    result_of = hw("macro 'm %a to %b': '[%a, %b]'", "~uses: 'm %(any_arg()) to %(int_arg(0, 1))'")
    rules = "macro\n| 'm %a to [%b]': '[%b, %b]'\n| 'm %a to %b': '[%a, (block: %b; %b)]'"
    result = result_of(rules)
    assert 'to (block: println("b"); 0)' in result.example
    assert "a.moe:3:31" in result.feedback and "a.moe:2" not in result.feedback


def test_a_loops_body_is_not_advised_to_be_bound_once(hw):
    loop = "macro 'm(%n, %e)': 'block: fun go(i):« if i > 0 | %e; go(i - 1) | 0 »; go({})'"
    result_of = hw(loop.format("%n"), "~uses: 'm(%(literal(pick(1, 3))), %(any_arg()))'")
    feedback = result_of(loop.format("%n + 1")).feedback
    assert "evaluates `e` twice" in feedback and "bind it" not in feedback


def test_the_carets_are_at_the_escape_that_a_loop_repeats(hw):
    result_of = hw("macro 'm(%e)': '[%e, 0]'", "~uses: 'm(%(int_arg(0, 0)))'")
    answer = "macro 'm(%e)': 'map(fun (i): %e, [1, 2])'"
    assert f"a.moe:1:{answer.rindex('%e') + 1}" in result_of(answer).feedback


def test_a_variant_that_the_solution_refuses_is_not_asked(hw):
    result_of = hw("macro 'm(%(n :: Int))': '%n * 2'", "~uses: 'm(%(int_arg(1, 3)))'")
    assert result_of("macro 'm(%e)': '(%e) * 2'").passed


def test_a_slow_answer_is_not_failed_but_is_listed(hw, folder, monkeypatch):
    monkeypatch.setattr("moe.uses.comparison.MAX_WORK", 0)
    hw(TOTAL, ANY_NUMBER.replace("0, 6", "0, 2"), settings="[limits]\nsteps = 2000")
    report = score(load_assignment("hw"), "a", {"a.moe": TOTAL.encode()})
    assert report.score == 1 and "not asked" in report.concerns[0]


# Samples, and other right answers


def test_a_limit_on_an_enlarged_use_fails_nobody(hw):
    result_of = hw(TOTAL, "m(1, 2)", "[values]", "[limits]\nsteps = 2000")
    slow = "fun wait(n): if n == 0 | 0 | wait(n - 1) + wait(n - 1)\n"
    slow += TOTAL.replace("'foldl", "'wait({} * length([%e, ...])) + foldl")
    assert result_of(slow.format(2)).passed and not result_of(slow.format(9)).passed


def test_a_limit_on_a_use_no_larger_than_the_sample_fails(hw):
    larger = "macro 'm(%a, %b)': 'let x = (%a): let y = (%b): if x < y | y | {}'"
    result_of = hw(larger.format("x"), "m(3, 4)", "[values]", "[limits]\nsteps = 2000")
    result = result_of("fun spin(): spin()\n" + larger.format("spin()"))
    assert "does not finish" in result.fault and result.example == "m(0, 0)"


def test_what_a_sample_prints_is_compared_with_the_word(hw):
    saying = "macro 'm(%e)': 'block: println(\"{}\"); %e'"
    result_of = hw(saying.format("now"), "m(1)", "[values, prints]")
    assert result_of(saying.format("now")).passed
    result = result_of(saying.format("later"))
    assert "wrong text" in result.fault and "println" not in result.example


def test_a_right_answer_that_wants_a_literal_leaves_the_other_probes(hw, moe):
    solution = "macro 'm(%e, %key)': '(%e) + (%key)'"
    literal = "macro 'm(%e, %(key :: Int))': '{}(%e) + %key'"
    assert not hw(solution, "m(1, 2)")(literal.format("")).passed
    result_of = hw(solution, "m(1, 2)", literal=literal.format(""))
    assert result_of(literal.format("")).passed
    assert "`e` twice" in result_of(literal.format("0 * (%e) + ")).fault
    code, out, _ = moe("assignment", "verify", "hw")
    assert code == 0 and "not asked, since right/literal refuses" in out
    assert "`e` may be any" in out and "`key` may be any" not in out


def test_a_right_answer_that_is_not_right_fails_verify_and_rules_nothing_out(hw, moe):
    assert not hw(TOTAL, A_FEW, bad="macro 'm(%e, ...)': '-1'")(ONE_OR_MORE).passed
    code, _, err = moe("assignment", "verify", "hw")
    assert code == 1 and "a right answer loses a point: bad" in err


def test_verify_says_what_a_sample_assumes(hw, moe):
    hw(TOTAL, "m(1, 2)")
    out = moe("assignment", "verify", "hw").out
    assert "`e` may be any expression, and how often it is evaluated is graded" in out
    assert "`m()` is asked" in out and "state the uses with `~uses`" in out


def test_verify_shows_ten_stated_uses_and_the_rules_that_none_reaches(hw, moe):
    hw(ONE_OR_MORE.replace("macro", "macro | 'm(~none)': '0'"), ANY_NUMBER.replace("(0,", "(1,"))
    out = moe("assignment", "verify", "hw").out
    shown = re.findall(r"(?m)^  - m\((.*)\)$", out.partition("variants")[0])
    assert len(shown) == 10 and shown[0] == "1" and shown[-1].count(",") == 5
    assert re.findall(r"solution.moe:1: (.*)", out) == ["m(~none)"]


@pytest.mark.parametrize(
    ("failing", "others", "asks"), [(3, 2, True), (3, 3, False), (2, 0, False)]
)
def test_a_use_that_most_of_a_class_fails_is_questioned(hw, moe, folder, failing, others, asks):
    hw(TOTAL, "m(1, 2)")
    (folder / "subs").mkdir()
    for number, answer in enumerate([ONE_OR_MORE] * failing + [TOTAL] * others + [""]):
        (folder / f"subs/s{number}.moe").write_text(answer)
    _, out, err = moe("grade", "hw", "subs", "--html", "a.html", "--format", "json")
    assert "kinds_of_use" not in out and json.loads(out)
    for text in (err, (folder / "a.html").read_text()):
        assert ("Does the task allow this use?" in text and "m()" in text) == asks


# For each recipe of the docs: a solution, and a change to it that makes it wrong.
RECIPES = {
    "either": ("macro 'either(%a, %b)': 'let t = %a: if t == 0 | %b | t'", "| t'", "| %a'"),
    "choose": (
        "macro\n| 'choose | ~else: %e': e\n"
        "| 'choose | %t: %e | %more | ...': 'if !(%t) | (choose | %more | ...) | %e'",
        "!(%t)",
        "! %t",
    ),
    "while": (
        "macro 'while %t: %b; ...': 'block: fun go():« if %t | %b; ...; go() | #void »; go()'",
        "if %t |",
        "if !(! %t) |",
    ),
    "rotate": (
        "macro\n| 'shift(%a, %v)': '%a := %v'\n"
        "| 'shift(%a, %b, %c, ...)': '%a := %b; shift(%b, %c, ...)'"
        "\nmacro 'rotate(%a, %b, ...)': 'let t = %a: shift(%a, %b, ..., t)'",
        "macro 'rotate",
        "def_macro rotate: fun (s): match s | 'rotate",
    ),
    "with": (
        "macro 'with (%x = %e, ...): %body': '(fun (%x, ...): %body)(%e, ...)'",
        "(fun (%x, ...): %body)(%e, ...)",
        "block: def %x = %e; ...; %body",
    ),
    "struct": (
        """macro 'struct %name(%field, ...)':
  fun named(f): string_to_symbol(string_append(syntax_to_text(name), "_", syntax_to_text(f)))
  def getter = map(fun (f): replace_scopes(symbol_to_syntax(named(f)), name), field)
  def each = map(fun (f): field, field)
  def helper = gensym()
  'fun %helper(f, r): r(f)
   fun %name(%field, ...): fun (f): f(%field, ...)
   fun %getter(r): %helper(fun (%each, ...): %field, r)
   ...'""",
        "gensym()",
        "replace_scopes('get', name)",
    ),
    "holds": (
        "macro\n| 'holds([not %f])': '!holds(%f)'\n"
        "| 'holds([%a and %b])': 'holds(%a) && holds(%b)'\n| 'holds(%e)': '(%e)'",
        "holds(%a) && holds(%b)",
        "holds(%b) && holds(%a)",
    ),
}


@pytest.mark.parametrize("name", RECIPES)
def test_each_recipe_of_the_docs_tells_right_from_wrong(name, folder):
    recipes = re.findall(r"(?ms)^```text\n(.*?)^```", (ROOT / "docs/uses.md").read_text("utf-8"))
    assert len(recipes) == len(RECIPES)
    solution, old, new = RECIPES[name]
    (folder / "tests.moe").write_text("import uses\n" + recipes[list(RECIPES).index(name)])
    (folder / "solution.moe").write_text(solution)
    assignment = load_assignment("tests.moe")
    assert not any(use.fails for uses in assignment.uses.values() for use in uses.uses)
    answers = [{"a.moe": text.encode()} for text in (solution, solution.replace(old, new))]
    assert [score(assignment, "a", answer).score for answer in answers] == [1, 0]


def test_a_law_is_graded_though_it_compares_nothing_with_the_solution(folder):
    (folder / "tests.moe").write_text(law("'m(%(int_arg(0, 2))) >= 0'"))
    answers = [{"a.moe": f"macro 'm(%e)': '{body}'".encode()} for body in ("(%e)", "1 - (%e)")]
    assert [score(load_assignment("tests.moe"), "a", each).score for each in answers] == [1, 0]
