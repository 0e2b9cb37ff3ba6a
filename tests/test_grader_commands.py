"""`moe assignment`, the formats of `moe grade`, Gradescope and pytest."""

import csv
import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

EXAMPLE = Path(__file__).parent.parent / "examples" / "grading"
SUBMISSIONS = EXAMPLE / "submissions"

SECRETIVE_TESTS = """\
// The header stays.

fun shared(): 1  // about shared
fun secret_helper(): 4242

// about the SECRET one
check: secret_helper() ~is 4242 ~name "SECRET name" ~visibility "hidden"  // SECRET remark
// more SECRET remarks

// SECRET paragraph

// about the visible one
check: either(shared(), 2) ~is 1 ~name "shown"

#// check: 1 ~is 4242 ~visibility "hidden"
check: either(0, 2) ~is 2
check: either(0, 4242) ~is 4242 ~visibility "after_due_date"
"""


@pytest.fixture
def hw(moe, folder, no_workers):
    assert moe("assignment", "new", "hw").code == 0
    return folder / "hw"


@pytest.fixture
def secretive(hw):
    (hw / "tests.moe").write_text(SECRETIVE_TESTS)
    (hw / "assignment.toml").write_text(
        '# SECRET\n[hints]\n"SECRET name" = "SECRET"\nshown = "a hint"'
    )
    (hw / "README.md").write_text("![](tree.svg) [answer](solution.moe)")
    for name in ("tree.svg", "notes.txt"):
        (hw / name).write_text("SECRET" * (name == "notes.txt"))
    return hw


def all_text(folder):
    return "".join(path.read_text() for path in folder.iterdir())


@pytest.mark.parametrize("folder_name", ["hw", EXAMPLE / "assignment"])
def test_a_new_assignment_and_the_example_verify(moe, hw, folder_name):
    code, out, err = moe("assignment", "verify", folder_name)
    assert (code, err) == (0, "") and "starter.moe scores 0/" in out


def test_an_untouched_copy_is_graded_as_its_starter(moe, hw):
    (hw / "solution.moe").unlink()
    assert "several files" not in moe("grade", "hw", "hw", "--single").out


def test_swapped_arguments_are_pointed_out(moe, hw):
    assert "the assignment comes first" in moe("grade", "hw/solution.moe", "hw").err


def test_verify_fails_if_the_starter_gets_full_marks(moe, hw):
    shutil.copy(hw / "solution.moe", hw / "starter.moe")
    code, _, err = moe("assignment", "verify", "hw")
    assert code == 1 and "the starter gets full marks" in err


def test_nothing_is_overwritten(moe, hw):
    (hw / "tests.moe").write_text("check: 1 ~is 1")
    assert moe("assignment", "new", "hw").code == 2
    assert moe("assignment", "release", "hw", "hw").code == 2
    assert (hw / "tests.moe").read_text() == "check: 1 ~is 1"


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("assignment.toml", "\n[limits]\nstep = 1", "assignment.toml:3:1"),
        ("assignment.toml", "[limits]\nsteps = 0", "positive whole number"),
        ("assignment.toml", "[limits]\ntitle = 'x'", "move `title` above"),
        ("assignment.toml", "title = oops", "assignment.toml:1:9"),
        ("assignment.toml", "macros = 'either'", "list of strings"),
        ("assignment.toml", "format = 2", "upgrade Moe"),
        ("assignment.toml", 'format = "1"', "whole number"),
        ("assignment.toml", "format = 0", "whole number"),
        ("assignment.toml", "[hints]\n'captures nothin' = 'x'", "did you mean `captures nothing`"),
        ("tests.moe", "", "has no checks"),
        ("tests.moe", "check: 1", "tests.moe:1:1"),
        ("tests.moe", "def x = 1 / 0\ncheck: x ~is 1", "division by zero"),
        ("tests.moe", 'import "solution.moe"\ncheck: 1 ~is 1', "every student the solution"),
        ("tests.moe", "macro 'c': 'check: 1 ~is 1'\nc", "cannot write a check"),
    ],
)
def test_a_faulty_assignment_exits_with_2(moe, hw, name, text, said):
    (hw / "assignment.toml").write_text("")
    (hw / name).write_text(text)
    code, out, err = moe("grade", "hw", "hw/solution.moe")
    assert (code, out) == (2, "") and said in err


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_the_students_copy_keeps_secrets_and_gives_the_same_results(
    moe, secretive, folder, line_end
):
    (secretive / "tests.moe").write_text(SECRETIVE_TESTS, newline=line_end)
    assert moe("assignment", "release", "hw", "out").code == 0
    names = sorted(path.name for path in (folder / "out").iterdir())
    assert names == ["README.md", "assignment.toml", "starter.moe", "tests.moe", "tree.svg"]
    text = all_text(folder / "out")
    assert "secret" not in text.lower() and "4242" not in text
    assert all(kept in text for kept in ("The header", "about shared", "the visible one", "a hint"))
    out = moe("grade", "out", "hw/solution.moe", "--format", "csv").out
    assert out == 'submission,score,max_score,shown,"either(0, 2)"\nsolution,2,2,1,1\n'


def test_feedback_files_keep_secrets(moe, secretive, folder):
    (folder / "spy.moe").write_text("def_macro either = (fun (s): println(s); error(to_string(s)))")
    assert "4242" in moe("grade", "hw", "spy.moe", "--feedback", "notes").out
    text = all_text(folder / "notes")
    assert "secret" not in text.lower() and "4242" not in text
    assert "hint: a hint" in text and "Score: 0/2" in text


@pytest.mark.parametrize(
    "secret",
    [
        'import "answers.moe"\ncheck: answer() ~is 1 ~visibility "hidden"',
        "fun answer(n): 4242\nprintln(answer(1))\neither(answer(1), 0)",
        'def n = 4242\ncheck: 1 ~is n ~visibility "hidden"',
        "macro 'give(%x)': 'def %x = 4242'\ngive(answer)",
        'check: 4242 ~is 1 ~name "same" ~visibility "hidden"',
    ],
)
def test_only_what_the_visible_checks_need_is_released(moe, hw, folder, secret):
    visible = 'def n = 1\ncheck: either(0, 1) ~is n ~name "same"'
    (hw / "tests.moe").write_text(f"{secret}\n{visible}\n{secret}")
    (hw / "answers.moe").write_text("fun answer(): 4242")
    (hw / "assignment.toml").write_text('macros = ["either"]\n[hints]\nsame = "a hint"')
    assert moe("assignment", "release", "hw", "out").code == 0
    assert (folder / "out/tests.moe").read_text() == visible + "\n"
    assert "4242" not in all_text(folder / "out")
    assert "hint: a hint" in moe("grade", "out", "out/starter.moe").out


@pytest.mark.parametrize(
    "helpers",
    [
        'import "lib.moe"',
        "def n = 0\ndef n = n + 1",
        "fun f(): g()\nfun g(): 1\ndef n = f()",
        "def_macro setup = (fun (s): 'def n = 1')\nsetup",
        "meta: def one = '1'\nmacro 'n': one",
        "give(n)",
    ],
)
def test_all_that_the_visible_checks_need_is_released(moe, hw, folder, helpers):
    (hw / "tests.moe").write_text(f"{helpers}\ncheck: n ~is 1")
    (hw / "lib.moe").write_text("def n = 1")
    (hw / "assignment.toml").write_text('macros = ["give"]')
    (folder / "a.moe").write_text("macro 'give(%x)': 'def %x = 1'")
    assert moe("assignment", "release", "hw", "out").code == 0
    assert "Score: 1/1" in moe("grade", "out", "a.moe").out


def test_a_secret_check_in_an_imported_file_is_refused(moe, hw):
    (hw / "tests.moe").write_text('import "more.moe"\ncheck: 1 ~is 1')
    (hw / "more.moe").write_text('check: 1 ~is 1 ~visibility "hidden"')
    code, _, err = moe("assignment", "release", "hw", "out")
    assert code == 2 and "move it to `tests.moe`" in err


def test_verify_tries_the_students_copy_too(moe, hw):
    tests = 'import uses\ndef a_b = 1\ncheck: ~uses: join_names("a_", "b") ~is 1\n'
    (hw / "tests.moe").write_text(tests + "give\ncheck: n ~is 1")
    (hw / "assignment.toml").write_text('macros = ["give"]')
    (hw / "solution.moe").write_text("def_macro give = (fun (s): 'def n = 1')")
    code, _, err = moe("assignment", "verify", "hw")
    assert code == 1 and "the students' copy lacks a helper" in err


@pytest.mark.parametrize(
    "prying",
    [
        "def_macro either = (fun (s): 'secret_helpe')",
        "macro 'either(%a, %b)': 'secret_helper'",
        "def_macro either = (fun (s): 'let_macro m = (fun (s): secret_helper): m')",
        "def_macro either:\n"
        "  fun (s): 'let_macro m = (fun (s): symbol_to_syntax(#'secret_helper)): m()'",
    ],
)
def test_feedback_is_what_the_students_copy_gives(moe, secretive, folder, prying):
    (folder / "spy.moe").write_text(prying)
    moe("assignment", "release", "hw", "out")
    moe("grade", "hw", "spy.moe", "--feedback", "notes")
    *lines, last = all_text(folder / "notes").splitlines(keepends=True)
    assert "".join(lines) == moe("grade", "out", "spy.moe").out
    assert last.startswith("This total counts only")


def test_names_stay_text_in_every_format(moe, hw, folder):
    tests = (hw / "tests.moe").read_text()
    (hw / "tests.moe").write_text(tests.replace("int_arg(-2, 9)", "int_arg(1, 1)"))
    name = '=<b>&"\x1b,'
    (folder / f"{name}.moe").write_text('def_macro either = (fun (s): error("]]>\\0"))')

    def printed(format):
        return moe("grade", "hw", f"{name}.moe", "hw/solution.moe", "--format", format).out

    shown = name.replace("\x1b", "<U+001B>")
    assert shown in printed("text") and "\x1b" not in printed("text")
    assert list(csv.reader(printed("csv").splitlines()))[1][:3] == [f"'{shown}", "0", "7"]
    assert [row["submission"] for row in json.loads(printed("json"))["submissions"]] == [
        name,
        "solution",
    ]
    suites = ElementTree.fromstring(printed("junit"))
    assert [(s.get("name"), s.get("failures")) for s in suites] == [(shown, "4"), ("solution", "0")]


def test_junit_has_what_ants_schema_requires_and_never_varies(moe):
    words = "grade", EXAMPLE / "assignment", SUBMISSIONS, "--format", "junit"
    out = moe(*words).out
    assert out == moe(*words, "--workers", 1).out
    suites = ElementTree.fromstring(out)
    assert [suite.get("id") for suite in suites] == list("012345")
    for suite in suites:
        assert {"package", "hostname", "timestamp", "time"} < set(suite.attrib)
        parts = ["properties", *["testcase"] * 6, "system-out", "system-err"]
        assert [part.tag for part in suite] == parts
    assert {case.get("time") for case in suites.iter("testcase")} == {"0"}
    assert {failure.get("type") for failure in suites.iter("failure")} == {"check"}


@pytest.fixture
def with_library(hw):
    """Its starter and its solution both import a file."""
    (hw / "assignment.toml").write_text('macros = ["m"]')
    (hw / "tests.moe").write_text("check: m(3) ~is 6")
    (hw / "lib.moe").write_text("fun two(): 2")
    (hw / "starter.moe").write_text("import \"lib.moe\"\nmacro 'm(%e)': '0'")
    (hw / "solution.moe").write_text("import \"lib.moe\"\nmacro 'm(%e)': 'two() * (%e)'")
    return hw


def test_what_the_starter_imports_need_not_be_handed_back(with_library, moe, folder):
    assert "Score: 1/1" in moe("grade", "hw", "hw/solution.moe").out
    moe("assignment", "release", "hw", "copy")
    shutil.copy("hw/solution.moe", "copy/starter.moe")
    assert "Score: 1/1" in moe("grade", "copy", "copy", "--single").out
    (folder / "own").mkdir()
    shutil.copy("hw/solution.moe", "own/a.moe")
    (folder / "own/lib.moe").write_text("fun two(): 3")
    assert "expected 6, but got 9" in moe("grade", "hw", "own", "--single").out


def test_what_the_starter_imports_is_on_gradescope_too(with_library, moe, folder, shell_env):
    moe("assignment", "gradescope", "hw", "a.zip")
    shutil.unpack_archive("a.zip", "source")
    (folder / "submission").mkdir()
    shutil.copy("hw/solution.moe", "submission/a.moe")
    subprocess.run(["bash", "source/run_autograder"], env=shell_env, check=True)
    assert json.loads((folder / "results/results.json").read_text())["score"] == 1


def test_what_only_the_tests_import_stays_out_of_reach(with_library, moe):
    (with_library / "starter.moe").write_text("")
    (with_library / "tests.moe").write_text('import "lib.moe"\ncheck: m(3) ~is 6')
    assert "cannot import `lib.moe`" in moe("grade", "hw", "hw/solution.moe").out


def test_a_clause_outside_its_check_stops_a_release_but_not_grading(with_library, moe, folder):
    (with_library / "tests.moe").write_text('check: m(3) ~is 6\n~visibility "hidden"')
    code, _, err = moe("assignment", "release", "hw", "copy")
    assert code == 2 and "tests.moe:2:1" in err and not (folder / "copy").exists()
    code, out, err = moe("grade", "hw", "hw/solution.moe")
    assert code == 0 and "Score: 1/1" in out and "outside any check" in err


def test_verify_points_at_a_misspelt_check(with_library, moe):
    assert moe("assignment", "verify", "hw").err == ""
    (with_library / "tests.moe").write_text("check: m(3) ~is 6\nchek: m(1) ~is 2")
    assert "there is no macro `chek`" in moe("assignment", "verify", "hw").err


@pytest.mark.parametrize(
    ("source", "target", "said"),
    [("solution", "starter", "starter gets full"), ("starter", "solution", "does not pass")],
)
def test_a_release_warns_of_what_verify_would_refuse(with_library, moe, source, target, said):
    assert moe("assignment", "release", "hw", "sound").err == ""
    shutil.copy(f"hw/{source}.moe", f"hw/{target}.moe")
    code, _, err = moe("assignment", "release", "hw", "copy")
    assert code == 0 and said in err


def test_a_zip_in_the_place_of_the_assignment_is_told_the_order(hw, moe):
    shutil.make_archive("class", "zip", "hw")
    code, _, err = moe("grade", "class.zip", "hw")
    assert code == 2 and "the assignment comes first" in err


def test_the_gradescope_zip_runs_by_itself(moe, folder):
    assert moe("assignment", "gradescope", EXAMPLE / "assignment", "a.zip").code == 0
    with zipfile.ZipFile("a.zip") as archive:
        assert not any(name.endswith("solution.moe") for name in archive.namelist())
        archive.extractall("source")
    shutil.copy("source/run_autograder", "run_autograder")
    (folder / "submission").mkdir()
    (folder / "bin").mkdir()
    (folder / "bin/python3").write_text(f'#!/bin/sh\nexec "{sys.executable}" -S "$@"\n')
    (folder / "bin/python3").chmod(0o755)
    env = {"PATH": f"{folder}/bin:/usr/bin:/bin"}
    subprocess.run(["bash", "source/setup.sh"], env=env, check=True)
    for answer, total in (None, 0), ("correct.moe", 10), ("twice.moe", 8):
        if answer:
            shutil.copy(SUBMISSIONS / answer, "submission/a.moe")
        script = "ulimit -v 786432 && bash run_autograder"
        subprocess.run(["bash", "-c", script], env=env, check=True)
        results = json.loads((folder / "results/results.json").read_text())
        assert results["score"] == sum(test["score"] for test in results["tests"]) == total
        if answer:
            local = moe("grade", EXAMPLE / "assignment", "submission", "--format", "gradescope")
            assert json.loads(local.out) == results


@pytest.mark.parametrize(
    "damaged", ["assignment/tests.moe", "settings.json", "packages/moe/__init__.py"]
)
def test_a_broken_autograder_still_writes_results(moe, hw, folder, shell_env, damaged):
    moe("assignment", "gradescope", "hw", "a.zip")
    shutil.unpack_archive("a.zip", "source")
    (folder / "source" / damaged).write_text("check: (SECRET")
    command = ["bash", "source/run_autograder"]
    done = subprocess.run(command, env=shell_env, capture_output=True, text=True, check=True)
    results = (folder / "results/results.json").read_text()
    assert json.loads(results)["score"] == 0 and "not your score" in results
    assert "SECRET" not in results and "not graded" in done.stderr


def run_pytest(shell_env, *words):
    unneeded = ["-pno:cacheprovider", "-pno:hypothesispytest", "-pno:xdist"]
    command = [sys.executable, "-m", "pytest", "-q", *unneeded, *words]
    return subprocess.run(command, env=shell_env, capture_output=True, text=True).stdout


def test_pytest_collects_one_item_for_each_check(folder, shell_env):
    (folder / "test_a.moe").write_text('def x = 1\ncheck: x ~is 1\ncheck: x ~is 2 ~name "wrong"')
    out = run_pytest(shell_env)
    assert "test_a.moe::wrong" in out and "expected 2, but got 1" in out
    assert "1 failed, 1 passed" in out and "Traceback" not in out


@pytest.mark.parametrize("tests", ["e/assignment/tests.moe", "e/assignment"])
def test_pytest_grades_a_submission(folder, shell_env, tests):
    shutil.copytree(EXAMPLE, folder / "e")
    out = run_pytest(shell_env, tests, "--moe-submission=e/submissions/twice.moe")
    assert "1 failed, 5 passed" in out and "evaluates `e` twice" in out


def test_one_fault_is_explained_once(moe, hw, folder):
    (folder / "a.moe").write_text("macro 'either(%a, %b)': '!%a'")
    out = moe("grade", "hw", "a.moe").out
    assert out.count("is not an operator") == 4 and out.count("in this use of") == 1


def test_an_empty_file_of_checks_is_not_blamed_on_the_hints(moe, hw, folder):
    (folder / "hw/tests.moe").write_text("")
    code, _, err = moe("grade", "hw", "hw/solution.moe")
    assert code == 2 and "has no checks" in err


def test_pytest_selects_a_check_whose_name_has_two_colons(folder, shell_env):
    (folder / "test_a.moe").write_text('check: 1 ~is 1 ~name "x :: Int"\ncheck: 1 ~is 2')
    assert run_pytest(shell_env, "test_a.moe::x : Int").splitlines()[-1].startswith("1 passed")


WITH = "macro 'with %x = %e: %body': 'let %x = %e: %body'\nmacro 'give %n': 'def %n = 1'"


@pytest.mark.parametrize(
    ("visible", "is_needed", "solution"),
    [
        ("check: (let secret = 3: with x = 1: secret) ~is 3", False, ""),
        ("check: (fun (secret): with x = 1: secret)(3) ~is 3", False, ""),
        ("check: (with secret = 3: secret) ~is 3", False, WITH),
        ("check: ['secret', #'secret] ~is [] // secret", False, WITH),
        ("fun f(secret): secret\ncheck: f(1) ~is 1", False, WITH),
        ("macro 'm': 'let secret = 1: secret'\ncheck: m ~is 1", False, WITH),
        ("check: ~uses: 'let secret = 1: secret' ~is 1", False, WITH),
        ("check: (with x = 1: secret) ~is 1", True, ""),
        ("check: [(let secret = 1: with x = 1: 1), secret] ~is 1", True, ""),
        ("macro 'm': 'secret'\ncheck: with x = 1: m ~is 1", True, ""),
        ("meta: fun f(): 'secret + 1'\ncheck: ~uses: f() ~is 1", True, WITH),
        ('check: (with 1: secret) ~throws "no rule"', True, WITH),
    ],
)
def test_a_helper_is_handed_out_only_if_a_name_means_it(
    moe, hw, folder, visible, is_needed, solution
):
    hidden = 'def secret = 1522756\ncheck: secret ~is 1 ~visibility "hidden"\n'
    (hw / "tests.moe").write_text(hidden + visible)
    (hw / "assignment.toml").write_text('macros = ["with", "give"]')
    (hw / "solution.moe").write_text(solution)
    assert moe("assignment", "release", "hw", "copy").code == 0
    assert ("1522756" in (folder / "copy/tests.moe").read_text()) == is_needed


def test_an_operator_that_only_an_option_names_is_handed_out(moe, hw, folder):
    tests = "macro '%a <+> %b': a\nmacro '%a <*> %b':\n  ~same_as: <+>\n  b\ncheck: 1 <*> 2 ~is 2"
    (hw / "tests.moe").write_text(tests)
    (hw / "assignment.toml").write_text("")
    moe("assignment", "release", "hw", "copy")
    assert "macro '%a <+> %b'" in (folder / "copy/tests.moe").read_text()
