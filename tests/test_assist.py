"""What an editor is told. In a program here, `‸` is the cursor."""

import pytest
from conftest import ROOT, new_session

from moe.assist.actions import Actions
from moe.assist.colours import colours_of
from moe.assist.completion import completions_at
from moe.assist.hover import hover_at
from moe.assist.occurrences import Occurrences
from moe.assist.outline import outline_of
from moe.assist.problems import problems_in
from moe.assist.rename import CannotRenameError, rename
from moe.diagnostics.edits import edited
from moe.names.analysis import Analysis
from shrubbery.source import Source

EITHER = "macro 'either(%a, %b)': 'let t = %a: if t == 0 | %b | t'\n"
DELAY = "def_macro delay: fun (s): match s | 'delay: %e': 'fun (dummy): %e'\n"
SQUARE = "macro 'sq(%e)': '%e * %e'\n"


def source_and_cursor(program):
    return Source(program.replace("‸", ""), "a.moe"), program.find("‸")


def names_and_cursor(program):
    source, cursor = source_and_cursor(program)
    return Occurrences(Analysis(new_session(), source)), cursor


def renamed(program, new):
    names, cursor = names_and_cursor(program)
    return edited(names.analysis.source.text, rename([names], cursor, new)["a.moe"])


# Problems


def test_every_error_is_found_and_nothing_is_printed(capsys):
    text = 'def a = println("no")\nfun f(x: \n1 +\nf(a)\nlet 1 = 2: 3\n'
    problems = problems_in(new_session(), Source(text, "a.moe"))
    assert [text.count("\n", 0, each.start) for each in problems] == [1, 2, 4]
    assert capsys.readouterr() == ("", "")


def test_a_repaired_error_keeps_its_place_among_windows_line_breaks():
    text = "1\r\n2\r\n3\r\nprintln(“a”)\r\n"
    (problem,) = problems_in(new_session(), Source(text, "a.moe"))
    assert text[problem.start] == "“"


# Renaming. In each program, just the names that are marked with `·` must change.


@pytest.mark.parametrize(
    "marked",
    [
        EITHER + "let ‸·t = 5: either(0, ·t)",
        "macro 'either(%a, %b)': 'let ·t = %a: if ‸·t == 0 | %b | ·t'\nlet t = 5: either(0, t)",
        "macro 'unused(%a)': 'let ‸·t = %a: ·t'\ndef t = 1",
        "macro 'sq(%‸·e)': '(%·e) * (%·e) + e'\ndef e = 1\nsq(e)",
        "macro 'm(%(‸·x :: Int), ...)': '[%·x, ..., %(first(·x))]'",
        "fun ‸·f(x): x\nmacro 'unused(%a)': '·f(%a)'\nlet f = 1: f",
        "macro\n| '·all()': '#true'\n| '·all(%a, %b, ...)': '%a && ·all(%b, ...)'\n‸·all()",
        "def_macro ·m: fun (s): match s | '·m(1)': '1' | '·m(2)': '·m(1)'\n‸·m(1)",
        "let_macro ‸·m = (fun (s): match s | '·m %e': e): ·m 1",
        "macro '·m(%a)': '%a'\ncheck: ‸·m() ~throws \"no rule\"",
        "macro '·m(%a)': '%a'\ncheck:\n  ‸·m(1)\n  ·m(2)\n  ~is 2\n  ~hygienic",
        "def ‸·x = 1\n·x\ndef x = ·x + 1\nx",
        "fun g(): ·f()\nfun ‸·f(): 1",
        "block:\n  fun g(): ·f()\n  fun ‸·f(): ·f()\n  g",
        "length([])\nfun ‸·length(x): 1\n·length([])",
        "def mutable ‸·n = 0\nfun up(): ·n := ·n + 1",
        "def ‸·x = 1\n[·x, #'x, 'x', \"x\"] // x",
        "meta: fun ‸·f(e): e\nfun f(): 1\nmacro 'm(%e)': ·f(e)",
        "import loops\nfor ‸·i in [1]: println(·i)",
        "import sugar\nmacro | '·and(%a)': '%a' | '·and(%a, %b)': '·and(%b)'\n‸·and(1)",
        "macro 'def_one %x': 'def %x = 1'\ndef_one ·y\n‸·y",
        "def_macro aif: fun (s): match s | 'aif %e': 'let ·it = 1: %e'\naif ‸·it",
        DELAY + "let ‸·dummy = 8: (delay: 1 + ·dummy)(0)",
        "fun f(‸·x): ·x\nfun g(x): x +",
    ],
)
def test_rename(marked):
    old = marked.split("‸·")[1]
    old = old[: next((i for i, char in enumerate(old) if not char.isalpha()), len(old))]
    expected = marked.replace("‸", "").replace(f"·{old}", "fresh")
    assert renamed(marked.replace("·", ""), "fresh") == expected


def test_a_name_that_hygiene_keeps_apart_may_be_taken():
    assert renamed(EITHER + "let ‸u = 5: either(0, u)", "t").endswith("let t = 5: either(0, t)")


@pytest.mark.parametrize("new", ["f", "much_longer"])
def test_a_rename_moves_the_lines_that_hang_from_its_own(new):
    def program(name):
        gap = " " * len(name)
        uses = f"{name}(1,\n{gap} if #true\n{gap} | {name}(2,\n{gap}   {gap} 3)\n{gap} | 4)"
        return f"fun ‸{name}(a, b):\n  a\n{uses}"

    assert renamed(program("pair"), new) == program(new).replace("‸", "")


def test_an_operator_is_renamed():
    program = "macro '%a <+> %b': '[%a, %b]'\n1 ‸<+> 2"
    assert renamed(program, "<&>") == "macro '%a <&> %b': '[%a, %b]'\n1 <&> 2"


@pytest.mark.parametrize(
    ("program", "new", "reason"),
    [
        (
            "let ‸x = 1: let y = 2: x + y",
            "y",
            "the `y` on line 1 would capture the `x` at a.moe:1:",
        ),
        ("let y = 1: let ‸x = 2: x + y", "y", "would capture the `y`"),
        ("fun f(‸x): first(x)", "first", "would capture the `first`"),
        ("fun f(‸x): later", "later", "would capture the `later`"),
        ("fun f(‸x, y): 1", "y", "expand differently"),
        ("let ‸x = 1: if #true | x | 2", "if", "expand differently"),
        (DELAY + "let ‸x = 8: (delay: 1 + x)(0)", "dummy", "would capture the `x`"),
        ("def ‸x = 1\nmacro 'unused': 'let y = 2: x + y'", "y", "would capture the `x`"),
        ("macro | 'm(y)': '1' | 'm(%e)': e\nlet ‸x = 1: m(x)", "y", "expand differently"),
        ("def ‸x = 1\nfun f(): x +", "y", "cannot tell what `x` means at a.moe:2:10"),
        ("def ‸x = 1\nfun f(): (x", "y", "cannot tell"),
        ("def ‸x = 1\nmacro 'unused(%op)': '1 %op x'", "y", "cannot tell"),
        ("fun f(‸x): x +", "y", "has an error"),
        ("macro 'm': 'def %(symbol_to_syntax(#'v)) = 1; v'\nblock: ‸m", "1", "not a name"),
        ("def_macro m: fun (s): 'def %(symbol_to_syntax(#'v)) = 1'\nm\n‸v", "w", "makes `v`"),
        ("def ‸x = 1", "a b", "not a name"),
        ("def ‸x = 1", "", "not a name"),
        ("‸first([1])", "head", "comes with Moe"),
        ("import sugar\n‸delay: 1", "later", "comes with Moe"),
        ("‸nope", "y", "nothing defines"),
        ("‸1", "y", "no variable"),
    ],
)
def test_rename_is_refused(program, new, reason):
    with pytest.raises(CannotRenameError) as refusal:
        renamed(program, new)
    assert reason in str(refusal.value)


# Hover


@pytest.mark.parametrize(
    ("program", "told"),
    [
        (EITHER + "‸either(0, 1)", "expands to:\nlet t = 0: if t == 0 | 1 | t"),
        (EITHER + "let t = 5: ‸either(0, t)", "let t2 = 0: if t2 == 0 | t | t2"),
        ("‸map", "map: Calls a function on each item of a list."),
        ("‸map", "// [1, 4, 9]"),
        ("‸let x = 1: x", "Write `let name = expression: body`"),
        ("check: 1 ‸~is 1", "check: A test"),
        ("fun f(n):\n  ‸n", "`n` is bound on line 1:\nfun f(n):"),
        (DELAY + "delay: ‸dummy", "bound on line 1, which the macro `delay` wrote"),
        (DELAY + "let dummy = 8: delay: ‸dummy", "is captured by the one bound on line 1"),
        (SQUARE + "‸sq(1, 2)", "`sq` is the macro bound on line 1"),
    ],
)
def test_hover(program, told):
    assert told in "\n".join(map("\n".join, hover_at(*names_and_cursor(program)).paragraphs))


# Completion


@pytest.mark.parametrize(
    ("program", "offered"),
    [
        ("fun f(zeta): ze‸\nfun g(zebra): 1", "zeta"),
        ("fun f(zeta):\n  def zed = 1\n  [first(z‸\nfun zoo(): 1", "zed zeta zoo"),
        ("fun g(zebra): 1\nfun f(zeta):\n  if z‸", "zeta"),
        ("fun f(zeta):\n  let a = (let zed = 1: 2) + z‸\n  3", "zeta"),
        ("def zoo = 1\nmacro 'm(%zeta)': '[%z‸", "zeta"),
        ("def zoo = 1\nmacro 'm(%zeta)': 'let zed = 1: z‸'", "zed zoo"),
        ("macro 'm(%e)': 'let zed = 1: %e'\nlet zoo = 1: m(z‸)", "zoo"),
        ("meta: def zeta = 1\ndef zoo = 1\nz‸", "zoo"),
        ("import loops\nfor zed in [1]: z‸", "zed"),
        ("import sugar\nlet‸", "let let_macro letrec lets"),
        ("1 // fir‸", ""),
        ('"fir‸', ""),
        ("/*\nfir‸\n*/", ""),
        ("/* a /* b */ fir‸ */", ""),
        ('"//" + fir‸', "first"),
    ],
)
def test_completion(program, offered):
    choices = completions_at(new_session(), *source_and_cursor(program)).choices
    assert [choice.name for choice in choices] == offered.split()


def test_a_completion_shows_only_text_that_was_typed():
    (choice,) = completions_at(new_session(), *source_and_cursor("fun f(zeta): [ze‸")).choices
    assert choice.detail == "fun f(zeta): ["


# Outline and colours


def test_the_outline_has_what_macros_define_and_what_is_half_typed():
    text = "import sugar\nmacro 'two %x': 'def t = 1; def %x = t'\ntwo y\nfun f(a:\nmeta: def k = 1"
    entries = outline_of(names_and_cursor(text)[0].analysis)
    assert [(each.name, each.role.value, each.span.line) for each in entries] == [
        ("two", "macro", 2),
        ("y", "variable", 3),
        ("f", "function", 4),
        ("k", "variable", 5),
    ]


def test_colours_follow_scope():
    colours = colours_of(names_and_cursor("macro 'm %e': '%e'\nm 1\nlet m = 1: m")[0])
    roles = "macro escape escape escape escape macro variable variable"
    assert [role.value for _, role in colours] == roles.split()


# Actions


def offered(program):
    source, cursor = source_and_cursor(program)
    actions = Actions(Analysis(new_session(), source))
    found = [*actions.fixes_at(cursor, cursor), *actions.rewrites_at(cursor, cursor)]
    return {action.title: edited(source.text, action.edits) for action in found}


@pytest.mark.parametrize(
    ("program", "title", "result"),
    [
        ("macro 'sq(%e)': '%e ‸* %e'", "Put `%e` in parentheses", "'(%e) * (%e)'"),
        ("macro 'sq(%e)': '(‸%e) * (%e)'", "Bind `%e` once", "'let v = (%e): v * v'"),
        (
            "macro 'm(%c, %e)':\n  'if %c\n   | [‸%e,\n      %e]\n   | []'",
            "Bind `%e` once",
            "\n   | let v = (%e):\n       [v,\n        v]\n   | []'",
        ),
        (
            "def_macro m:\n fun (s):\n  match s\n  | 'm(%e, %f)':\n     '[‸%e,\n       %e, %f]'",
            "Bind `%e` once",
            "let v = gensym():\n       'let %v = (%e):\n          [%v,\n           %v, %f]'",
        ),
        (
            "def t = 1\ndef_macro m: fun (s): match s | 'm(%e)': 'let ‸t = t: t + (%e)'",
            "Make `t` fresh, with `gensym`",
            "'let %t = t: %t + (%e)'",
        ),
        ("macro 'inc(%n)': '‸n + 1'\ninc(1)", "Write `%n` for `n`", "'%n + 1'"),
        (
            DELAY.replace("(dummy", "(‸dummy"),
            "Make `dummy` fresh, with `gensym`",
            "let dummy = gensym(): 'fun (%dummy): %e'",
        ),
        ("def color = ‸'red", "Write `def color = #'red`", "def color = #'red"),
        ("def count = 1\n‸cuont", "Perhaps write `count`", "\ncount"),
        ("if ‸true | 1 | 2", "Write `if #true | 1 | 2`", "if #true | 1 | 2"),
        (SQUARE + "12 / ‸sq(2)", "Expand this use of `sq`", "12 / (2 * 2)"),
        (EITHER + "fun f(t): ‸either(0, t)", "Expand this use of `either`", "t2 == 0 | t | t2"),
        (EITHER + "‸let n = 1: if n == 0 | 2 | n", "Rewrite as `either(1, 2)`", "\neither(1, 2)"),
    ],
)
def test_action(program, title, result):
    assert result in offered(program)[title]


@pytest.mark.parametrize(
    "program",
    [
        "fun f(): 1\nmacro 'm': 'f()'\nlet f = 2: ‸m",  # as text, `f` would be the user's
        "macro 'm(%e)': '[%e]'\n‸m(1 /* one */)",
        "macro 'm(%e)': '[%e]'\n‸m(\"http://a\" // the address\n)",
        "macro 'm(%e, ...)': '[[‸%e, %e], ...]'",  # one variable cannot hold them all
        "macro 'm(%e, %a, %b)': 'if %a | [‸%e, %e] | (if %b | %e | 0)'",  # it may not be needed
        "macro 'm(%e)': '[to_string (‸%e), %e]'",  # `to_string v` is no call
    ],
)
def test_no_action_changes_what_a_program_means(program):
    assert offered(program) == {}


def test_parentheses_are_not_offered_where_the_advice_knows_better():
    program = "macro 'with %x = %e: %b': 'fun (%x): %b(%e)'\nwith y = 1: ‸y + 1"
    assert "Put `%b` in parentheses" not in offered(program)


def test_a_program_is_served_at_each_stage_of_being_typed():
    text, session = (ROOT / "examples/delay.moe").read_text(encoding="utf-8"), new_session()
    for end in range(0, len(text), 23):
        source = Source(text[:end], "a.moe")
        names = Occurrences(Analysis(session, source))
        spans = [span for span, _ in colours_of(names)] + [
            e.span for e in outline_of(names.analysis)
        ]
        assert all(span.end <= end for span in spans)
        assert completions_at(session, source, end).start <= end
