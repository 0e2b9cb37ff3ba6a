"""What is woven and what passes, the Moe blocks, and the command."""

import pytest

from moe.diagnostics.errors import MoeError
from moe.handouts.weave.document import weave
from moe.handouts.weave.prose import LITERAL
from shrubbery.source import Source

TWICE = "macro 'twice(%e)': '(%e) + (%e)'"


def woven(text):
    """Every test of a result is also a test that weaving it again changes nothing."""
    once = weave(Source(text, "a.md"), pytest.fail).text
    assert weave(Source(once, "another.md"), pytest.fail)[:2] == (once, [])
    return once


def fence(info, *lines):
    return "\n".join([f"```{info}", *lines, "```", ""])


def last_output(*blocks):
    return woven("\n".join(blocks)).rpartition("```output\n")[2].removesuffix("```\n")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "a@b.c \\\\@ \r\n\r\n\ttab  \rno final newline",
        "    @@ x; @@\n\n\t```moe\n\t1\n\t```\n",
        "- item\n\n      @@ x; @@\n",
        "-\n\n    @@ x; @@\n",
        "# Title\n    @@ x; @@\n",
        "Title\n=====\n    @@ x; @@\n",
        "````text\n```\n@@ x; @@\n```moe\n1\n```\n````\n",
        "~~~\n```\n@@ x; @@\n",
        "> 1. ```\n>    @@ x; @@\n>    ```\n",
        "`a\n@@ x; @@` and `` ` @@ ``",
        "<!--\n\n@@ x; @@\n\n```moe\n1\n```\n-->\n",
        "a <!-- @@ --> <code>@@</code> <https://example.org/@@view>",
        'a <CODE class="diff">@@ -1 +1 @@</CODE>',
        "---\nsign: '@@'\n\nmore: 1\n...\ntext",
        "+++\r\nsign = '@@'\r\n+++\r\n",
        "Dr.\\@ Who, \\@@ and \\@ref(fig:one)",
        "<pre>\n\n@@ -1 +1 @@\n</pre>\n",
        "```moelike\n1\n```\n\n```output\n2\n```\n",
    ],
)
def test_passes_untouched(text):
    assert woven(text) == text


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("a\n    @@ 1; @@", "a\n    $1$"),
        ("1.  a\n\n    @@ 1; @@", "1.  a\n\n    $1$"),
        ("a ` b\n\n@@ 1; @@ `", "a ` b\n\n$1$ `"),
        ("- a ` b\n- @@ 1; @@ `", "- a ` b\n- $1$ `"),
        ("\\` @@ 1; @@ ` \\\\@@2;@@", "\\` $1$ ` \\\\$2$"),
        ("> ```\n@@ 1; @@", "> ```\n$1$"),
        ("a @@@ 1; @@@ b", "a $$1$$ b"),
        ("@@@\n5\n\n    - 2\n* 2;\n@@@\n`@@`", "$$\n1\n$$\n`@@`"),
        ("> - @@@\r\n>   1;\r\n>   @@@\r\n", "> - $$\r\n>   1\r\n>   $$\r\n"),
        ("\\@ @@ 1; @@", "@ $1$"),
        ("\\@@ x; \\@\\@\nb\n\n@@ 1; @@", f"@@ x; @@\nb{LITERAL}\n\n$1$"),
        ("\\@@@ \\@@##@@ @@ 1; @@", f"@@@ @@##@@ $1${LITERAL}"),
        ("See \\@ref(one), @@ 1; @@", "See \\@ref(one), $1$"),
        ("\\@@\n\n```moe\n1\n```", "\\@@\n\n```moe\n1\n```\n\n```output\n1\n```"),
        ("---\n\n@@ 1; @@\n\n---", "---\n\n$1$\n\n---"),
        ("---\na: \\@\n---\n@@ 1; @@", "---\na: \\@\n---\n$1$"),
        ("```moe\r\n1\r\n```", "```moe\r\n1\r\n```\r\n\r\n```output\r\n1\r\n```"),
        ("> ~~~moe\n> 1\n> ~~~\n", "> ~~~moe\n> 1\n> ~~~\n>\n> ```output\n> 1\n> ```\n"),
        ("- ```moe\n  1\n  ```\n- b", "- ```moe\n  1\n  ```\n  ```output\n  1\n  ```\n- b"),
        ("- a\n  ```moe\n  1\n  ```", "- a\n  ```moe\n  1\n  ```\n  ```output\n  1\n  ```"),
        ("- a\n\n  ```moe\n  1\n  ```", "- a\n\n  ```moe\n  1\n  ```\n\n  ```output\n  1\n  ```"),
        ("```moe\n1\n```\n```output\n2\n```\nb", "```moe\n1\n```\n\n```output\n1\n```\nb"),
        ("```moe\ndef x = 1\n```\n\n```output\n1\n```\n\nb", "```moe\ndef x = 1\n```\n\nb"),
    ],
)
def test_is_woven(text, result):
    assert woven(text) == result


def test_output_cannot_close_its_fence_or_start_a_formula():
    text = woven(fence("moe", r'println("```\n@@ x\r")'))
    assert text.endswith("\n````output\n```\n@@ x<U+000D>\n````\n")


def test_output_after_prose_is_not_the_blocks_own():
    kept = "\nSee:\n\n" + fence("output", "2")
    assert woven(fence("moe", "1") + kept).endswith("\n" + fence("output", "1") + kept)


@pytest.mark.parametrize("view", ["", "expand", "steps", "step"])
@pytest.mark.parametrize(("later", "shown"), [("", "6\n"), ("step", "→ twice(3)\n")])
def test_definitions_outlast_any_block(view, later, shown):
    defining = fence(f"moe {view}", TWICE, "def k = 3", "fun f(x): twice(x)", "twice(1)")
    assert shown in last_output(defining, fence(f"moe {later}", "f(k)"))


def test_session_goes_on_after_an_error():
    failing = fence("moe error", "def a = 1", "println(a)", "1 / 0", "def b = 2")
    assert "```output\n1\nerror: division by zero\n --> example.moe:3:" in woven(failing)
    assert last_output(failing, fence("moe", "a")) == "1\n"
    for view in ("", "step"):
        assert "free variable" in last_output(failing, fence(f"moe error {view}", "b"))


def test_expanded_block_is_not_run():
    shown = fence("moe expand", "def x = 1 / 0", "println(2)")
    assert last_output(fence("moe", "def x = 1"), shown, fence("moe", "x")) == "1\n"


def test_fresh_forgets():
    assert "free variable" in last_output(fence("moe", "def x = 1"), fence("moe error fresh", "x"))


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("a\n\n> ```moe\n> 1\n> 2 + nope\n> ```", (5, 7), "free variable"),
        (fence("moe", "fun f(): nope") + fence("moe", "f()"), (2, 10), "free variable"),
        ("\n" + fence("moe", "check: 1 ~is 2"), (3, 8), "check"),
        ("\n" + fence("moe error", "1"), (2, 1), "it has none"),
        (fence("moe step expand", "1"), (1, 1), "only one"),
        ("```moe\n1\n", (1, 1), "never closed"),
        (fence("moe", "1") + "```output\n1\n\nThe rest.", (4, 1), "never closed"),
        ("@@@\n1;\n\nSome text.\n\n@@@\n2;\n@@@", (4, 10), "no meaning"),
        ("@@##@@ ```moe\n1\n", (1, 1), "line of its own"),
        ("a @@ 1;\n\nb @@ 2; @@", (1, 3), "never closed"),
        (fence("moe", "fun f(): f()", "f()"), (2, 10), "step limit"),
        (fence("moe", "fun f():", "  println(1000000)", "  f()", "f()"), (3, 3), "output limit"),
    ],
)
def test_error_names_the_documents_line(text, place, message, monkeypatch):
    monkeypatch.setattr("moe.handouts.weave.session.MAX_RUN_STEPS", 200_000)
    with pytest.raises(MoeError) as caught:
        woven(text)
    assert message in caught.value.message
    assert (caught.value.line, caught.value.column) == place
    assert "example.moe" not in str(caught.value)


def test_imports_are_beside_the_document_and_keep_their_names(moe, folder):
    (folder / "week").mkdir()
    (folder / "week/lib.moe").write_text("fun f(): nope\n")
    (folder / "week/a.md").write_text(fence("moe error", 'import "lib.moe"', "f()"))
    (folder / "week/b.md").write_text(fence("moe", 'import "lib.moe"', "f()"))
    assert "--> lib.moe:1:10" in moe("weave", "week/a.md").out
    stopped = moe("weave", "week/b.md", "-o", "out.md")
    assert (stopped.code, (folder / "out.md").exists()) == (1, False)
    assert "week/lib.moe:1:10" in stopped.err
    assert "week/b.md:" in stopped.err


def test_check_names_each_stale_result(moe, folder):
    text = fence("moe", "1") + fence("moe", "2", "3") + fence("output", "2", "4")
    (folder / "a.md").write_text(text)
    code, out, err = moe("weave", "--check", "a.md")
    assert (code, out, (folder / "a.md").read_text()) == (1, "", text)
    assert "missing\n --> a.md:1:1" in err
    assert "stale\n  --> a.md:10:1" in err
    assert moe("weave", "a.md", "-o", "a.md") == (0, "", "")
    assert moe("weave", "--check", "a.md") == (0, "", "")


def test_check_advises_weaving_in_place_only_where_nothing_is_lost(moe, folder):
    (folder / "a.md").write_text(fence("moe", "1"))
    assert "FILE -o FILE" in moe("weave", "--check", "a.md").err
    (folder / "a.md").write_text(fence("moe", "1") + "@@ 6 * 7; @@\n")
    err = moe("weave", "--check", "a.md").err
    assert "FILE -o OUT" in err and "FILE -o FILE" not in err


def test_weaving_a_file_onto_itself_keeps_each_source(moe, folder):
    sources = {"a.source.md": b"@@ 6 * 7; @@\r\n", "a.source-2.md": "@@ 42; @@".encode("utf-16")}
    for name, source in [*sources.items()] * 2:
        (folder / "a.md").write_bytes(source)
        code, _, err = moe("weave", "a.md", "-o", folder / "a.md")
        assert code == 0 and f"{name}`" in err
    assert moe("weave", "a.source.md", "-o", "a.md") == (0, "", "")
    assert moe("weave", "a.md", "-o", "a.md") == (0, "", "")
    files = {path.name: path.read_bytes() for path in folder.glob("*.md")}
    assert files == {"a.md": b"$42$\r\n", **sources}


def test_unknown_word_leaves_the_block_with_a_warning(moe, folder):
    (folder / "a.md").write_text(fence("moe expnad", "1"))
    code, out, err = moe("weave", "a.md")
    assert (code, out) == (0, fence("moe expnad", "1"))
    assert "did you mean `expand`?" in err


def test_encoding_is_kept(moe, folder):
    (folder / "a.md").write_bytes("和 @@ 1+1; @@\r\n".encode("utf-16"))
    moe("weave", "a.md", "-o", "b.md")
    assert (folder / "b.md").read_bytes() == "和 $2$\r\n".encode("utf-16")
