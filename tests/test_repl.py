"""The REPL with piped input, and how it judges an entry."""

import io
import json
import os
import sys

import pytest
from conftest import new_session
from test_exercises import assignment_of

from moe.assist.manual import TOPICS
from moe.course import progress
from moe.course.progress import bundled
from moe.parse.prelude import new_table
from moe.repl.entries import is_finished, next_columns
from moe.session.driver import Driver
from shrubbery.source import Source

LECTURE = """\
let_macro delay = (fun (s): match s | 'delay: %e': 'fun (dummy): %e'):
  let force = (fun (d): d(0)):
    force(delay: 1 + 2)
"""


@pytest.fixture
def repl(moe, monkeypatch):
    monkeypatch.setattr(progress, "load_assignment", assignment_of)

    def repl(text, *words):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        return moe(*words)

    return repl


@pytest.fixture(scope="module")
def env():
    session = new_session()
    macros = "import sugar\ndef_macro case = (fun (s): match s | 'case %x | %a': a)"
    Driver(session).run(Source(macros + "\nmacro | 'opt': '1' | 'opt | %a': a", "setup"), None)
    return session.scope()


@pytest.mark.parametrize(
    "entry",
    [
        *("", "1 + 2", "fun f(x): x", "if a | 1 | 2", "match x | 'a': 1", "cond | a: 1", "opt"),
        *("f(1,\n  2)", "fun f():\n  1\n", "fun f():\n  1\nf()", "(1 +\n  ", "1 )", ":load (x"),
    ],
)
def test_finished(entry, env):
    assert is_finished(entry, env)


@pytest.mark.parametrize(
    "entry",
    [
        *(
            "f(1,",
            "'a",
            "fun f(x):",
            "fun f(x):\n  x",
            "/* a",
            "macro",
            "match x",
            "if a",
            "if a | 1",
        ),
        *("match x\n| 'a': 1", "def y = match x", "fun f(x): if x", "cond", "case 1", ":step if a"),
    ],
)
def test_unfinished(entry, env):
    assert not is_finished(entry, env)


@pytest.mark.parametrize(
    ("entry", "likeliest", "legal"),
    [
        ("fun f(x):", 2, [2]),
        ("fun f(x):\n  def y = 1", 2, [0, 2]),
        ("fun f(x):\n  match x", 2, [0, 2]),
        ("fun f(x): match x", 10, [0, 10]),
        ("match x\n| 'a': 1", 0, [0, 2, 7]),
        ("match x\n| 'a':", 4, [4]),
        ("match x\n| 'a':\n    1", 4, [0, 2, 4]),
        ("let_macro m = (fun (s):", 17, [17]),
        ("let m = (fun (s):\n           s):", 2, [2]),
        ("f(1,", 2, [2]),
        ("block:\n  foo(", 4, [4]),
        ("'«a:", 4, [4]),
        ("a\n   b c", 3, [3]),
    ],
)
def test_columns(entry, likeliest, legal, env):
    assert next_columns(entry, env)[:2] == (likeliest, legal)


def test_piped_input_has_no_prompts_and_goes_on_after_an_error(repl):
    code, out, err = repl("fun f(x):\n  def y = 1\n\n  x / 0\nf(1)\n(1 +\n\nif #true\n| 2\n| 3\n")
    assert (code, out) == (1, "2\n")
    assert "<input 1>:4:3" in err and "never closed" in err
    assert repl("1\n:quit\n2", "repl") == (0, "1\n", "")


def test_definitions_and_macros_can_be_redefined(repl):
    text = "macro 'm': '1'\nfun f(): m\nfun g(): f()\nmacro 'm': '2'\ng()\nfun f(): m\ng()"
    assert repl(text).out == "1\n2\n"


def test_a_definition_that_fails_leaves_the_old_meaning(repl):
    assert repl("def x = 1\ndef x = 1 / 0\ndef length = 1 / 0\n[x, length([])]").out == "[1, 0]\n"


def test_looking_at_code_defines_nothing(repl):
    text = "macro 'neg(%a)': 'if %a | #false | #true'\nfun f(b): neg(b)\ndef x = 1\n"
    out = repl(text + ":step def x = 2\n:expand def x = neg(x)\n:step f(#true)\nx").out
    assert out == "def x = if x | #false | #true\n  f(#true)\n→ neg(#true)\n→ #false\n1\n"


def test_read_steps_and_env(repl):
    out = repl("macro 'm(%x)': '[%x]'\ndef n = 4\n:read a\n:steps m(1)\n:env\n:reset\n:env").out
    for line in ("└─ identifier a", "   result  [1]", "macro 'm(%x)'", "def n = 4", "Nothing is"):
        assert line in out


def test_every_form_operator_and_function_has_help_whose_example_runs(repl):
    assert {"".join(key) for key in new_table().builtins} <= TOPICS.keys()
    code, out, _ = repl("".join(f":help {name}\n" for name in TOPICS if name != "error"))
    assert code == 0 and "error:" not in out and out.count("moe> ") >= len(TOPICS) - 1


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        (":hlep", "did you mean `:help`"),
        (":help gensim", "did you mean `gensym`"),
        (":load", "`:load FILE`"),
        (":load missing.moe", "no such file"),
        ("quit", "`:quit`"),
        ("exit()", "`:exit`"),
        ("check", "`:check`"),
        ("hint", "`:hint`"),
        ("load a.moe", "`:load`"),
        ("moe run a.moe", "in the shell"),
        ("moe> 1 + 1", "leave out the prompts"),
        (":Help", "did you mean `:help`"),
        (":next 3", "takes nothing"),
        (":save .", "already exists"),
        (":exercise .", "is not an exercise"),
        (":check", "no exercise has been started"),
        (":starter", "no exercise has been started"),
        (":exercise 1\n:starter please", "takes only `restore`"),
        (":exercise dealy", "did you mean `delay`"),
    ],
)
def test_mistakes(repl, entry, said):
    code, _, err = repl(entry)
    assert code == 1 and said in err


def test_a_name_of_ones_own_is_not_taken_for_a_command(repl):
    assert "colon" not in repl("def next = 1\nnext / 0").err


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        (":help cond", "import sugar"),
        (":help ~else", "match:"),
        (":help ~throws", "check:"),
        (":help :exit", ":quit"),
        (":help « »", "Ctrl-G"),
        (":help :check", "grade"),
        ("fun step(n): n\n:help step", "fun step(n)"),
        (":read(1)", "parens"),
    ],
)
def test_other_ways_to_ask(repl, entry, said):
    assert said in repl(entry).out


def test_load_keeps_the_bindings_of_the_lectures_style(repl, folder):
    (folder / "a b.moe").write_text(LECTURE)
    assert repl("force(delay: 5)\n:reload", "repl", "a b.moe") == (0, "3\n5\n3\n", "")


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="needs a path for a pipe")
def test_the_file_of_the_command_line_is_read_once(repl):
    reading, writing = os.pipe()
    with open(reading), open(writing, "w") as pipe:
        pipe.write("def x = 7")
        pipe.close()
        assert repl("x", "repl", f"/dev/fd/{reading}") == (0, "7\n", "")


def test_save_writes_what_ran_and_replaces_no_other_file(repl, folder, moe):
    (folder / "mine.moe").write_text("1")
    repl("def x = 2\noops\n:save a.moe\nx * 2\n:save a.moe\n:save mine.moe")
    assert (folder / "a.moe").read_text() == "def x = 2\nx * 2\n"
    assert (folder / "mine.moe").read_text() == "1"


def test_edit_runs_what_was_edited(repl, monkeypatch):
    monkeypatch.setenv("VISUAL", """sh -c 'echo " + 5" >> "$0"'""")
    assert repl("1\n:edit").out == "1\n6\n"


def solving(name):
    return f":exercise {name}\n{(bundled()[name] / 'solution.moe').read_text('utf-8')}\n:check\n"


def test_typing_in_each_solution_solves_the_course(repl):
    code, out, err = repl("".join(map(solving, bundled())) + ":next")
    assert code == 0 and "exercises are solved" in out
    messages = [line for line in err.splitlines() if line[:1].strip()]
    assert all(line.startswith("note: this replaces the whole of") for line in messages)


def test_progress_hints_and_answers_are_kept(repl):
    first, second, *_ = bundled()
    assert "Hint 2" not in repl(solving(first) + ":next\nfun operands(s): 41\n:hint").out
    out = repl(":hint\noperands(0) + 1\n:exercise", "learn").out
    assert "Hint 2" in out and "\n42\n" in out
    assert f"[x]  1 {first}" in out and f"> [ ]  2 {second}" in out


def test_a_typed_definition_replaces_the_answers_own(repl, moe, folder):
    moe("assignment", "new", "hw")
    helper = "meta: fun code(a, b): 'let t = (%a): if t == 0 | %b | t'\n"
    out = repl(f"{helper}macro 'either(%a, %b)': code(a, b)\n:check", "learn", "hw").out
    (answer,) = (folder / ".data/moe/answers").iterdir()
    assert "not written yet" not in answer.read_text()
    assert "Score: 5/5" in out and "captures nothing" not in out


def answer_to(name, folder):
    return (folder / f".data/moe/answers/{name}.moe").read_text("utf-8")


@pytest.mark.parametrize("entry", ["import sugar", "macro 'scratch': '1'"])
def test_a_forbidden_name_stays_out_of_the_answer(repl, entry):
    code, out, err = repl(f"{solving('cond')}{entry}\n:check")
    assert code == 0 and out.count("Solved!") == 2
    assert "Forbidden in your answer: `import`, `macro`." in out and "not added" in err


def test_what_an_entry_defines_before_its_error_is_in_the_answer(repl, folder):
    entries = "def early = 1; 1 / 0; def late = 2\ndef broken = 1 / 0\n"
    repl(entries + "fun force(d): [early, late, broken]", "learn", "delay")
    answer = answer_to("delay", folder)
    assert "def early" in answer and "def late" not in answer and "def broken" not in answer


@pytest.mark.parametrize(
    "scratch",
    [
        "def other = 1",
        "def x = 1; def e = 2; def s = 3; def t = 4; def d = 5",
        "macro 'make %n': 'def %n = 1'\nmake one",
        "let_macro m = (fun (s): '1'): m",
        "fun unused(): 1\nmacro 'lazy: %e': 'unused()'",
    ],
)
def test_scratch_work_stays_out_of_the_answer(repl, folder, scratch):
    own = "macro 'lazy: %e': let t = e: 'fun (x): block: def d = %t; let s = d: [s, x]'\n"
    code, _, err = repl(f"{scratch}\n{own}", "learn", "promise")
    assert code == 0 and "warning:" not in err and "stays out" not in err
    assert answer_to("promise", folder).strip() == own.strip()


def test_quoted_data_needs_no_definition(repl, folder):
    repl("def x = 1; def y = '2'\ndef sum = ['x', '%y']", "learn")
    assert "def x" not in answer_to("shrubbery", folder) and "def y" in answer_to(
        "shrubbery", folder
    )


def test_a_helper_joins_the_answer_once_it_is_used(repl, folder):
    lines = ["fun inner(): 1", "fun e(n): inner()", "meta: def zero = '0'"]
    lines.append("macro 'lazy: %e': 'e(%e + %zero)'")
    repl("\n".join(lines), "learn", "promise")
    assert set(answer_to("promise", folder).splitlines()) - {""} == set(lines)


def starter_of(name):
    return (bundled()[name] / "starter.moe").read_text("utf-8")


ONE_RULE = "macro 'if_match [] = %e | %yes | %no': '1'\n"


def test_an_entry_shows_what_it_replaces_in_the_file(repl):
    err = repl(ONE_RULE, "learn", "matcher").err
    assert "replaces the whole of `if_match`" in err and "`:starter`" in err
    assert all(line in err for line in starter_of("matcher").splitlines())
    assert ONE_RULE in repl(ONE_RULE.replace("[]", "[%p]"), "learn", "matcher").err


def test_replacing_what_was_typed_takes_one_line_and_repeating_it_none(repl):
    repl(ONE_RULE, "learn", "matcher")
    err = repl(ONE_RULE * 2 + ONE_RULE.replace("[]", "[%p]"), "learn", "matcher").err
    assert err == "note: this replaces the whole of `if_match`, as you typed it before\n"


def test_a_replaced_definition_is_shown_without_windows_line_ends(repl, folder):
    (folder / ".data/moe/answers").mkdir(parents=True)
    (folder / ".data/moe/answers/delay.moe").write_bytes(b"fun force(d):\r\n  d\r\n")
    assert "fun force(d):\n        d\n" in repl("fun force(d): 1", "learn", "delay").err


def test_a_helper_that_leaves_the_answer_is_named(repl, folder):
    err = repl("fun aid(): 1\nfun force(d): aid()\nfun force(d): 2", "learn", "delay").err
    assert "`aid` is no longer used" in err and "aid" not in answer_to("delay", folder)


def test_an_import_in_the_file_stays_when_it_is_typed_again(repl, folder, moe):
    moe("assignment", "new", "hw")
    (folder / "hw/starter.moe").write_text("import sugar\n")
    out = repl("import sugar\n:exercise hw", "learn", "hw").out
    assert out.count("so far:\n\n    import sugar") == 2


@pytest.mark.parametrize(
    ("entries", "count"),
    [
        ("fun getter_name(name, field): name", 1),
        ("def getter_name = 1\ndef getter_name = 2", 2),
        ("meta: fun unused(): 1\nfun unused(): 2", 1),
        ("meta: fun getter_name(name, field): name", 0),
        ("meta: fun item_at(items, n): 1", 0),
    ],
)
def test_a_helper_retyped_without_meta_gets_a_note(repl, entries, count):
    assert repl(entries, "learn", "struct").err.count("again with `meta:` before it") == count


def test_showing_the_starter_leaves_the_answer(repl, folder):
    out = repl(ONE_RULE + ":starter", "learn", "matcher").out
    assert out.endswith(starter_of("matcher")) and answer_to("matcher", folder) == ONE_RULE


def test_restoring_the_starter_keeps_the_answer_as_comments(repl, folder):
    done = repl(ONE_RULE + ":starter restore\nif_match x = 7 | x | 0", "learn", "matcher")
    assert done.code == 0 and done.out.endswith("\n7\n")
    assert answer_to("matcher", folder).startswith(starter_of("matcher"))
    assert "Solved!" in repl(solving("matcher")).out
    assert f"// {ONE_RULE}" in answer_to("matcher", folder)


@pytest.mark.parametrize("command", ["delay: 1", ":lint", "let error = 1: always(2)", ":check"])
def test_no_advice_is_forbidden(repl, command):
    own = "def_macro always: fun (s): 'fun (x): if #true | delay | error(1)'"
    done = repl(f"{own}\n{command}\nforce(1)", "learn", "capture")
    advice = [line for line in (done.out + done.err).splitlines() if "help: " in line]
    assert advice[-1].endswith("is not built in: define it")
    assert not [line for line in advice if "`import" in line or "`macro`" in line]


def test_feedback_shows_the_use_and_no_scaffolding(repl):
    assert "verdict" not in repl("def sum = ['1']\n:check", "learn").out
    assert "after:\n            def mutable x = 1" in repl(":check", "learn", "swap").out


def test_a_faulty_helper_is_the_one_that_is_graded(repl):
    faulty = "meta: fun getter_name(name, field): string_append(name, field)"
    assert "not a string" in repl(f"struct point(x, y)\n{faulty}\n:check", "learn", "struct").out


def test_a_comment_goes_with_its_definition(repl, folder):
    repl("macro '%a ==> %b': b // a start", "learn", "infix")
    assert answer_to("infix", folder) == "macro '%a ==> %b': b // a start\n"


def test_edit_opens_the_answer_even_after_a_load(repl, folder, monkeypatch):
    monkeypatch.setenv("VISUAL", """sh -c 'echo "def mine = 1" >> "$0"'""")
    (folder / "other.moe").write_text("2")
    err = repl(":load other.moe\n:edit\n:reset", "learn", "delay").err
    assert "not this file" in err and "your answer is kept" in err
    assert "def mine" in answer_to("delay", folder) and (folder / "other.moe").read_text() == "2"


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ("def sum = [1]", "single quotes: '1'"),
        ('def sum = ["1"]', "single quotes: '1'"),
        ("def function = ['fun', '(x)', ':']", "with all that follows it"),
    ],
)
def test_the_first_exercise_explains_first_mistakes(repl, entry, said):
    assert said in repl(f"{entry}\n:check", "learn").out


def test_stored_data_of_format_1_opens(repl, folder):
    data = folder / ".data/moe"
    (data / "answers").mkdir(parents=True)
    (data / "answers/delay.moe").write_text("def mine = 7")
    record = '{"format": 1, "exercises": {"delay": {"solved": true, "hints": 1}}}'
    (data / "progress.json").write_text(record)
    out = repl("mine\n:hint\n:exercise", "learn", "delay").out
    assert "\n7\n" in out and "Hint 2" in out and "[x]" in out


@pytest.mark.parametrize(
    "damage", [b"{", b"[]", b'{"format": 1, "exercises": {"a": 1}}', b"\0\0\1"]
)
def test_a_damaged_file_is_kept(repl, folder, damage):
    data = folder / ".data/moe"
    data.mkdir(parents=True)
    (data / "progress.json").write_bytes(damage)
    code, _, err = repl(":hint", "learn")
    assert code == 0 and err.count("note:") == 1
    assert (data / "progress.json.damaged-1").read_bytes() == damage
    assert json.loads((data / "progress.json").read_text())["format"] == 1


def test_a_newer_format_is_left_alone(repl, folder):
    (folder / ".data/moe").mkdir(parents=True)
    (folder / ".data/moe/progress.json").write_text('{"format": 2}')
    assert "newer Moe" in repl(":hint", "learn").err
    assert (folder / ".data/moe/progress.json").read_text() == '{"format": 2}'


def test_a_home_that_cannot_be_written_gives_one_note(repl, folder):
    (folder / ".data").write_text("not a folder")
    code, out, err = repl(solving("delay"))
    assert code == 0 and "Solved!" in out and err.count("kept only until you quit") == 1


def test_a_saved_session_keeps_the_bindings_of_a_loaded_chain(repl, folder, moe):
    (folder / "a.moe").write_text(LECTURE)
    repl(":load a.moe\nforce(delay: 4)\n:save b.moe")
    assert moe("run", "b.moe") == (0, "3\n4\n", "")


def test_save_never_replaces_work_that_the_session_has_forgotten(repl, folder):
    said = repl("fun precious(): 1\n:save a.moe\n:reset\n1 + 1\n:save a.moe")
    assert "already exists" in said.err and "precious" in (folder / "a.moe").read_text()


@pytest.mark.parametrize(("between", "differs"), [("fun g(): f()", True), ("f()", False)])
def test_save_says_where_the_file_will_differ_from_the_session(repl, between, differs):
    said = repl(f"fun f(): 1\n{between}\nfun f(): 2\n:save a.moe")
    assert ("above the last `f`" in said.out + said.err) == differs


def test_lint_leaves_alone_a_macro_that_a_later_entry_has_replaced(repl):
    said = repl("macro 'm(%e)': '(%e) + (%e)'\nmacro 'm[%e]': '(%e)'\n:lint")
    assert "Tried 1 macro" in said.out + said.err
