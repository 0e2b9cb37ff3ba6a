"""Forks, failed texts, and the driver's two tempers."""

import gc
import subprocess
import sys

import pytest
from conftest import ROOT, new_session

import moe
from moe.core.printing import show
from moe.core.variables import Location
from moe.explain.core_program import expanded_text
from moe.explain.expansions import write_steps
from moe.explain.stepper import Stepper
from moe.repl.commands import COMMANDS
from moe.repl.state import Repl
from moe.session.driver import Driver
from moe.session.recovering import Recovering
from shrubbery.source import Source


def run(session, text):
    values = []
    Driver(session).run(Source(text, "a.moe"), lambda value: values.append(show(value)))
    return values


def recover(text, **options):
    values, driver = [], Recovering(new_session(**options))
    driver.run(Source(text, "a.moe"), lambda value: values.append(show(value)))
    return values, [fault.error for fault in driver.faults]


EARLIER = """
def x = 1
fun f(): [x, first([2]), later]
meta: def k = '3'
meta: fun helper(): first([k])
macro 'm': '[%(helper()), x, length([])]'
"""
CHANGES = [
    "def x = 9",
    "fun first(l): 9",
    "fun length(l): 9",
    "macro 'length(%l)': '9'",
    "meta: def k = '9'",
    "meta: fun first(l): '9'",
    "macro 'm': '9'",
]
PROBE, AS_IT_WAS = "def later = 4\nf()\nm", ["[1, 2, 4]", "[3, 1, 0]"]


@pytest.fixture
def session():
    session = new_session()
    run(session, EARLIER)
    return session


@pytest.mark.parametrize("change", CHANGES)
def test_a_fork_and_its_session_do_not_see_each_others_changes(session, change):
    changed, untouched = session.fork(), session.fork()
    run(changed, change)
    assert run(session, PROBE) == AS_IT_WAS
    run(session, change)
    assert run(untouched, PROBE) == AS_IT_WAS


@pytest.mark.parametrize("change", [change for change in CHANGES if "length" not in change])
def test_a_change_means_the_same_in_a_fork(session, change):
    fork = session.fork()
    run(fork, change)
    in_fork = run(fork, PROBE)
    run(session, change)
    assert in_fork == run(session, PROBE) != AS_IT_WAS


@pytest.mark.parametrize("change", CHANGES)
def test_a_text_that_fails_to_expand_changes_nothing(session, change):
    with pytest.raises(moe.MoeError, match="invalid input"):
        run(session, change + "\nlet")
    assert run(session, PROBE) == AS_IT_WAS


@pytest.mark.parametrize("change", CHANGES[:3])
def test_a_definition_that_never_ran_changes_nothing(session, change):
    with pytest.raises(moe.MoeError, match="division by zero"):
        run(session, "1 / 0\n" + change)
    assert run(session, PROBE) == AS_IT_WAS


def test_what_ran_before_an_error_is_kept_without_what_did_not(session):
    with pytest.raises(moe.MoeError, match="division by zero"):
        run(session, "fun g(): rest([1])\nfun h(): new()\n1 / 0\nfun rest(l): 9\nfun new(): 9")
    assert run(session, "g()") == ["[]"]
    with pytest.raises(moe.MoeError, match="`new`: its definition has not run"):
        run(session, "h()")
    assert run(session, "fun new(): 5\nh()") == ["5"]


VIEWS = [
    expanded_text,
    lambda session, source: write_steps(session, source, [].append),
    lambda session, source: list(Stepper(session).states(source)),
]


@pytest.mark.parametrize("view", VIEWS)
def test_a_view_changes_nothing(session, view):
    view(session, Source("\n".join(CHANGES), "b.moe"))
    assert run(session, PROBE) == AS_IT_WAS


@pytest.mark.parametrize("view", VIEWS)
def test_a_view_runs_no_definition_again(session, view, monkeypatch):
    run(session, "def slow = 6 * 7")
    monkeypatch.setattr(Driver, "perform_step", pytest.fail)
    view(session, Source("slow + first(m)", "b.moe"))


def test_the_stepper_keeps_uses_folded_in_a_sessions_functions(session):
    run(session, "import sugar\nfun both(a): and(a, 1 < 2)\ndef also = (fun (a): or(a, a))")
    lines = [state.line for state in Stepper(session).states(Source("also(both(#true))", ""))]
    assert {"or(#true, #true)", "(fun (a): or(a, a))(and(#true, 1 < 2))"} <= set(lines)


def test_recovering_goes_on_after_each_kind_of_error():
    values, errors = recover("1\ndef a = let\n2\n1 / 0\n3\ndef b = (4\ndef c = 5\nc\na\nb")
    assert values == ["1", "2", "3", "5"]
    assert sorted(error.line for error in errors) == [2, 2, 4, 6, 6]
    assert "this needs `b`" in errors[-1].message


@pytest.mark.parametrize(("endless", "values"), [(0, ["0"]), (9, ["0"]), (10, [])])
def test_recovering_allows_fewer_steps_only_after_ten_endless_forms(endless, values):
    text = "fun down(n): if n == 0 | 0 | down(n - 1)\n" + "down(-1)\n" * endless + "down(50)"
    assert recover(text, max_steps=1000)[0] == values


AROUND = "macro 'one': '1'\n{}\nmacro\n| 'two': '2'\nfun f(x):\n  x\n[one, f(two)]\n"


@pytest.mark.parametrize(
    "broken",
    [
        "macro 'm(%e)': '%e",
        "macro 'm(%e): '%e'",
        "# Student A",
        'def s = "open',
        "def p = (1 +",
        "def p = 1)",
        "fun g(x):",
        "fun g(x):\n    def y = x\n  y",
        "/* never closed",
        " one",
        "macro ‘m’: «",
    ],
)
def test_a_read_error_costs_only_its_own_group(broken):
    values, errors = recover(AROUND.format(broken))
    assert values[-1] == "[1, 2]"
    assert len(errors) == 1 and 2 <= errors[0].line <= 2 + broken.count("\n")


def test_groups_that_reach_the_margin_are_still_read_whole():
    text = "# x\n/* a\ndef b = 1\n*/\ndef l = [\n1,\n2]\nl\n#//\n9\nlet x = 1:\nlet y = 2:\nx + y"
    values, errors = recover(text)
    assert (values, [error.line for error in errors]) == (["[1, 2]", "3"], [1])


NO_THREADS = """
import sys, threading
import moe

def attempt():
    try:
        moe.run(sys.stdin.buffer.read().decode())
    except moe.MoeError as error:
        print(error.message)

threading.stack_size(1 << 20)  # less than any system gives its main thread
thread = threading.Thread(target=attempt)
start, threading.Thread.start = thread.start, None
start()
thread.join()
"""


@pytest.mark.skipif(sys.version_info < (3, 11), reason="Python 3.10 needs a thread")
@pytest.mark.parametrize(
    "program",
    [
        "macro 'm': '1 + m'\nm",
        "macro 'm': 'let x = 1: m'\nm",
        "macro 'm': 'if #true | 1 | [fun (): m]'\nm",
        "macro 'm': 'block: fun f(): (m); 1'\nm",
        "macro 'm': '«match 1 | 'a': '%('%')(m)'»'\nm",
        "macro 'm': '1 + m'\ncheck: m ~hygienic",
        "fun f(s): f('(%s)')\nf('1')",
        "fun f(l): f([l])\nf([])",
        "fun f(n): 1 + f(n)\nf(0)",
        "(" * 3000,
        "- " * 20_000 + "1",
        "1 + " * 110_000 + "1",
    ],
    ids=lambda program: program[:40],
)
def test_each_limit_ends_in_a_message_with_no_thread_and_a_small_stack(program):
    command = [sys.executable, "-c", NO_THREADS]
    done = subprocess.run(command, input=program, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "")
    assert "limit" in done.stdout


def test_a_view_knows_that_a_later_text_has_made_a_name_mutable():
    session = new_session()
    run(session, "macro 'twice(%e)': '(%e) + (%e)'\ndef get = [fun (): n]")
    run(session, "def mutable n = 1\nfun bump(): n := n + 1; 0")
    *_, last = Stepper(session).states(Source("twice(first(get)() + bump())", "a.moe"))
    assert last.line == "3" and run(session, "n") == ["1"]


def test_cycles_through_variables_are_freed_while_a_loop_runs():
    counts = []
    session = moe.Session(
        output=lambda _: counts.append(sum(type(each) is Location for each in gc.get_objects()))
    )
    session.run("""
fun loop(n):
  def mutable f = 0
  f := fun (): f
  if n == 0 | println(n) | loop(n - 1)
loop(20000)""")
    assert counts[0] < 10_000


KEEPING = """
meta: def mutable saved = []
macro 'keep(%e)': saved := cons(e, saved); '#void'
macro 'kept': first(saved)
macro 'fun_of(%x)': 'fun (%x): %(first(saved))'
def x = 10
"""


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("keep(x)\nlet x = 0: [x, kept]", "[0, 10]"),
        ("keep(x)\ndef x = 0\nkept", "10"),
        ("keep(x)\nfun_of(x)(0)", "10"),
        ("keep(y + 1)\nfun_of(y)(1)", "2"),
        ("keep(y)\nfun f(y): kept\ndef y = 3\nf(0)", "3"),
        ("let x = 1: keep(x); let x = 2: kept", "1"),
        ("block: fun f():« keep(y); let y = 0: kept »; def y = 4; f()", "4"),
        ("keep((let x = 1: x) + x)\nlet x = 0: kept", "11"),
        ("keep((let y = 1: y + 2))\nblock: macro '%a + %b':« a »; let let = 0: kept", "3"),
        ("macro 'under(%e)': 'let %(first(saved)) = 0: %e'\nkeep(x)\nlet x = 1: under(x)", "1"),
        ("macro 'both': 'fun (%(first(saved))): %(last(saved))'\nmeta: fun last(l): first(rest(l))"
         "\nkeep(x + 1)\nkeep(x)\nlet x = 0: (both)(1)", "2"),
        ("macro 'define': 'def %(first(saved)) = 5'\nkeep(x)\ndefine\nx", "5"),
        ("macro 'later(%e)': saved := [fun (): e]; '#void'\nmacro 'now': first(saved)()"
         "\nlater(x)\nlet x = 0: now", "10"),
        ("def_macro bare = (fun (s): first(saved))\nkeep(x)\nlet x = 0: bare", "0"),
    ],
)  # fmt: skip
def test_kept_syntax_keeps_its_scope(program, expected):
    assert run(new_session(), KEEPING + program) == [expected]


@pytest.mark.parametrize(
    "keeper",
    ["fun g(y): keep(y)", "fun g(y):\n  macro 'm': saved := ['y']; '0'\n  m"],
)
def test_a_kept_variable_cannot_leave_its_scope(keeper):
    with pytest.raises(moe.MoeError, match="`y` is used outside the scope"):
        run(new_session(), f"{KEEPING}{keeper}\nfun f(y): kept")


@pytest.fixture
def repl(folder, capsys):
    """Takes entries and commands, and gives what they print."""
    (folder / "s.moe").write_text("def mutable n = 0")
    (folder / "l.moe").write_text('import "s.moe"\nfun left(): n := n + 1; n')
    (folder / "r.moe").write_text('import "s.moe"\nfun right(): n')
    repl = Repl(new_session(), has_prompt=False, has_screen=False, colour=False)

    def enter(*entries):
        for entry in entries:
            name, _, rest = entry.partition(" ")
            if name.startswith(":"):
                COMMANDS[name[1:]].action(repl, rest)
            else:
                repl.evaluate(entry)
        return capsys.readouterr().out.split()

    return enter


LEFT, RIGHT = 'import "l.moe"; left()', 'import "r.moe"; right()'


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        ([LEFT, LEFT, RIGHT], "1 2 2"),
        ([":load l.moe", "left()", ":load r.moe", "right()"], "1 1"),
        ([":load s.moe", LEFT, "n"], "1 1"),
        ([":load s.moe", "def mutable n = 7", LEFT, "n"], "1 7"),
        ([":load l.moe", "left()", ":reload", "left()", RIGHT], "1 1 1"),
        ([LEFT, ":reset", RIGHT], "1 0"),
    ],
)
def test_a_file_is_loaded_once_in_a_session(repl, entries, expected):
    assert repl(*entries) == expected.split()


def test_a_file_is_loaded_again_when_it_or_its_import_changes(repl, folder):
    repl(LEFT, RIGHT)
    (folder / "l.moe").write_text('import "s.moe"\nfun left(): n := n + 10; n')
    assert repl(LEFT, RIGHT) == ["11", "11"]
    (folder / "s.moe").write_text("def mutable n = 100")
    assert repl(LEFT, RIGHT) == ["110", "110"]
    (folder / "s.moe").write_text('import "l.moe"')
    with pytest.raises(moe.MoeError, match=r"l\.moe imports s\.moe imports l\.moe"):
        repl(LEFT)


@pytest.mark.parametrize("entry", ['import "l.moe"; let', '1 / 0; import "l.moe"'])
def test_a_file_whose_definitions_never_ran_is_not_taken_for_loaded(repl, entry):
    with pytest.raises(moe.MoeError):
        repl(entry)
    assert repl(LEFT, RIGHT) == ["1", "1"]


def test_a_view_sees_the_sessions_files_and_loads_none_into_it(repl):
    assert repl(LEFT, f":step {RIGHT}")[-1] == "1"
    assert repl("left()", RIGHT) == ["2", "2"]
