"""Drives `moe lsp` over its pipes. What the answers say is tested in test_assist.py."""

from pathlib import Path
from threading import Timer

import pytest
from lsp_client import MODERN_EDITOR, Client

from moe.assist.problems import problems_in
from moe.cli import lsp
from moe.diagnostics.kinds import Kind
from moe.lsp import client
from moe.lsp.snapshot import Snapshot, StaleError

SQUARE = "macro 'sq(%e)': '%e * %e'\n"
RUNAWAY = "meta: fun spin(n): spin(n + 1)\nmacro 'm': spin(0)\n" + "m\n" * 3


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    client = Client(tmp_path_factory.mktemp("a földer"))
    yield client
    assert client.leave() == (0, b"")


def place(line, start, end):
    return {"start": {"line": line, "character": start}, "end": {"line": line, "character": end}}


def test_a_finding_has_its_code_example_and_related_places(editor):
    editor.type("lint.moe", SQUARE + "1 +\n")
    twice, split, error = editor.diagnostics("lint.moe")
    assert (twice["code"], twice["severity"], twice["range"]) == ("twice", 2, place(0, 17, 19))
    assert twice["relatedInformation"][0]["location"]["range"] == place(0, 22, 24)
    assert "sq(1 + 2)" in split["message"]
    assert "codeDescription" not in split  # this editor has not said that it takes one
    assert (error["severity"], error["range"]["start"]["line"]) == (1, 1)
    editor.close("lint.moe")
    assert editor.diagnostics("lint.moe") == []


DOCS = (Path(__file__).resolve().parent.parent / "docs").as_uri()
SITE = "https://example.edu/moe/manual"


@pytest.mark.parametrize(
    ("settings", "page"),
    [({"manual": SITE}, f"{SITE}/mistakes.html"), (None, f"{DOCS}/mistakes.md")],
)
def test_a_message_that_the_manual_explains_links_to_it(tmp_path, settings, page):
    editor = Client(tmp_path, None)
    takes_links = {"textDocument": {"publishDiagnostics": {"codeDescriptionSupport": True}}}
    editor.request("initialize", {"capabilities": takes_links, "initializationOptions": settings})
    editor.type("a.moe", "macro 'd(%e)': '%e * 2'\ndef x = '1'\n'$x'\n1 +\n")
    assert [(d.get("code"), d.get("codeDescription")) for d in editor.diagnostics("a.moe")] == [
        ("split", {"href": f"{page}#an-escape-without-parentheses"}),
        ("manual", {"href": f"{page}#a-dollar-sign-for-a-percent-sign"}),
        (None, None),
    ]
    assert editor.leave() == (0, b"")


@pytest.mark.parametrize(
    ("manual", "page"),
    [
        (f"{SITE}/", f"{SITE}/mistakes.html"),
        (f"{SITE}/index.html", f"{SITE}/mistakes.html"),
        ("", f"{DOCS}/mistakes.md"),
        (7, f"{DOCS}/mistakes.md"),
    ],
)
def test_other_settings_for_the_manual(manual, page):
    assert client.manual_link(Kind.SPLIT, manual) == f"{page}#an-escape-without-parentheses"


def test_there_is_no_link_without_a_manual_or_docs(tmp_path, monkeypatch):
    monkeypatch.setattr(client, "_DOCS", tmp_path)
    assert client.manual_link(Kind.SPLIT, None) is None


def test_positions_count_utf16_units_and_only_real_line_breaks(editor):
    editor.type("wide.moe", '// \f \u2028\r\ndef 𝑥 = 1\r\n["😀", 𝑥, nope]\r\n')
    assert [each["range"] for each in editor.diagnostics("wide.moe")] == [place(2, 11, 15)]
    assert editor.ask("definition", "wide.moe", 2, 7)[0]["range"] == place(1, 4, 6)
    assert editor.ask("hover", "wide.moe", 2, 999) is None
    assert editor.ask("hover", "wide.moe", 999, 0) is None


def test_each_request_is_answered(editor):
    editor.type("all.moe", SQUARE + "def n = 3\nsq(n)\n")
    assert "```moe\nn * n\n```" in editor.ask("hover", "all.moe", 2, 0)["contents"]["value"]
    (choice,) = editor.ask("completion", "all.moe", 2, 2)["items"]
    assert choice["textEdit"] == {"range": place(2, 0, 2), "newText": "sq"}
    symbols = editor.ask("documentSymbol", "all.moe")
    assert [(each["name"], each["kind"]) for each in symbols] == [("sq", 25), ("n", 13)]
    assert (choice["kind"], symbols[0]["selectionRange"]) == (24, place(0, 7, 9))
    uses = editor.ask("references", "all.moe", 1, 4, context={"includeDeclaration": False})
    assert [each["range"] for each in uses] == [place(2, 3, 4)]
    name = editor.ask("prepareRename", "all.moe", 2, 3)
    assert name == {"range": place(2, 3, 4), "placeholder": "n"}

    kinds = editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"]
    data = editor.ask("semanticTokens/full", "all.moe")["data"]
    assert data[:5] == [0, 7, 2, kinds.index("macro"), 0]
    assert data[-10:] == [1, 0, 2, kinds.index("macro"), 0, 0, 3, 1, kinds.index("variable"), 0]

    context = {"diagnostics": editor.diagnostics("all.moe"), "only": ["quickfix"]}
    (fix,) = editor.ask("codeAction", "all.moe", range=place(0, 20, 20), context=context)
    assert [e["newText"] for e in fix["edit"]["changes"][editor.uri("all.moe")]] == ["(%e)"] * 2


def test_imports_see_unsaved_buffers(editor):
    (editor.folder / "lib.moe").write_text("def old = 1\n")
    editor.type("user.moe", 'import "lib.moe"\nnew\n')
    assert "free variable `new`" in editor.diagnostics("user.moe")[0]["message"]
    editor.type("lib.moe", "def new = 1\n")
    assert editor.diagnostics("user.moe") == []
    assert editor.ask("definition", "user.moe", 1, 0)[0]["uri"] == editor.uri("lib.moe")
    editor.type("lib.moe", "def new = (\n")
    (error,) = editor.diagnostics("user.moe")
    assert error["range"] == place(0, 7, 16)
    assert error["relatedInformation"][0]["location"]["uri"] == editor.uri("lib.moe")
    editor.close("user.moe")


def test_a_rename_reaches_importers_that_are_not_open(editor):
    (editor.folder / "shut.moe").write_text('import "shared.moe"\nlet y = 1: x + y\n')
    (editor.folder / "stranger.moe").write_text("def x = 1\n")
    editor.type("shared.moe", "def x = 1\n")
    assert editor.ask("rename", "shared.moe", 0, 4, newName="z")["changes"] == {
        editor.uri("shared.moe"): [{"range": place(0, 4, 5), "newText": "z"}],
        editor.uri("shut.moe"): [{"range": place(1, 11, 12), "newText": "z"}],
    }
    refusal = editor.ask("rename", "shared.moe", 0, 4, newName="y")
    assert refusal["code"] == -32803
    assert "would capture the `x` at shut.moe:2:12" in refusal["message"]


def test_a_rename_reaches_a_template_that_only_an_importer_uses(editor):
    (editor.folder / "sugar.moe").write_text("def_macro get: fun (s): 'size'\n")
    (editor.folder / "both.moe").write_text('import "size.moe"\nimport "sugar.moe"\nget\n')
    editor.type("size.moe", "def size = 1\n")
    assert editor.ask("rename", "size.moe", 0, 4, newName="n")["changes"] == {
        editor.uri("size.moe"): [{"range": place(0, 4, 8), "newText": "n"}],
        editor.uri("sugar.moe"): [{"range": place(0, 25, 29), "newText": "n"}],
    }


def test_a_runaway_macro_is_dropped_for_the_next_edit(editor):
    editor.type("spin.moe", RUNAWAY)
    assert [each["name"] for each in editor.ask("documentSymbol", "spin.moe")] == ["spin", "m"]
    editor.type("spin.moe", "nope\n")
    assert "free variable" in editor.diagnostics("spin.moe")[0]["message"]
    published = [message.get("params", {}) for message in editor.unclaimed]
    assert [each for each in published if each.get("uri") == editor.uri("spin.moe")] == []


def test_stale_work_ends_even_inside_a_macro():
    snapshot = Snapshot({"untitled:1": "meta: fun spin(n): spin(n + 1)\nmacro 'm': spin(0)\nm"})
    file = snapshot.buffers["untitled:1"]
    Timer(0.1, snapshot.expire).start()
    with pytest.raises(StaleError):
        problems_in(file.session(steps=10**15), file.source)


def test_a_long_file_gets_its_errors_first_and_keeps_its_findings_meanwhile(editor):
    def codes():
        return [
            (d.get("code"), d["range"]["start"]["line"]) for d in editor.diagnostics("long.moe")
        ]

    editor.type("long.moe", "\n" * 200 + SQUARE)
    assert [codes(), codes()] == [[], [("twice", 200), ("split", 200)]]
    editor.type("long.moe", "1 +" + "\n" * 201 + SQUARE)
    assert codes() == codes() == [(None, 0), ("twice", 201), ("split", 201)]


def test_bad_messages_do_not_stop_it(editor):
    editor.send_bytes(b"{not json")
    editor.send("textDocument/didChange", {"textDocument": 7})
    assert editor.request("no/such/method", {})["error"]["code"] == -32601
    assert editor.request("textDocument/hover", {"position": 7})["error"]["code"] == -32602
    assert editor.ask("hover", "never-opened.moe") is None
    editor.type("odd.moe", 'import "a\\u0000"\n"\ud800" + (\n')
    assert [each["severity"] for each in editor.diagnostics("odd.moe")] == [1, 1]
    editor.close("odd.moe")


def test_a_request_out_of_turn_gets_an_error_and_a_notification_is_dropped(tmp_path):
    editor = Client(tmp_path, None)
    editor.type("early.moe", "nope\n")
    assert editor.ask("hover", "early.moe")["code"] == -32002
    for method in ("shutdown", "no/such/method", "textDocument/hover"):
        assert editor.request(method, None)["error"]["code"] == -32002
    assert editor.request("initialize", {})["error"]["code"] == -32602
    editor.initialize({})
    assert editor.ask("documentSymbol", "early.moe") is None
    assert editor.request("initialize", {"capabilities": {}})["error"]["code"] == -32600
    assert editor.request("shutdown", None)["result"] is None
    editor.type("late.moe", "nope\n")
    assert editor.ask("hover", "late.moe")["code"] == -32600
    assert editor.request("shutdown", None)["error"]["code"] == -32600
    assert editor.exit() == (0, b"")
    assert not [each for each in editor.unclaimed if "diagnostics" in each["params"]]


@pytest.mark.parametrize("capabilities", [None, {}])
def test_exit_without_shutdown_gives_1(tmp_path, capabilities):
    assert Client(tmp_path, capabilities).exit() == (1, b"")


def test_an_editor_that_declares_nothing_gets_the_oldest_forms(tmp_path):
    editor = Client(tmp_path, {})
    assert "codeActionProvider" not in editor.capabilities
    editor.type("a.moe", SQUARE + "sq(3)\n")
    published = editor.receive(lambda message: "params" in message)["params"]
    twice = published["diagnostics"][0]
    assert "version" not in published and "relatedInformation" not in twice
    assert "\na.moe:1:23: " in twice["message"]
    text = editor.ask("hover", "a.moe", 1, 0)["contents"]
    assert text["kind"] == "plaintext" and "expands to:\n    3 * 3\n" in text["value"]
    assert "kind" not in editor.ask("completion", "a.moe", 1, 2)["items"][0]
    whole = {"uri": editor.uri("a.moe"), "range": place(0, 0, 25)}
    assert editor.ask("documentSymbol", "a.moe") == [{"name": "sq", "kind": 12, "location": whole}]
    assert editor.leave() == (0, b"")


def test_an_editor_gets_its_first_choice_of_format_and_only_its_own_colours(tmp_path):
    colours = {**MODERN_EDITOR["textDocument"]["semanticTokens"], "tokenTypes": ["variable"]}
    hover = {"contentFormat": ["plaintext", "markdown"]}
    editor = Client(tmp_path, {"textDocument": {"hover": hover, "semanticTokens": colours}})
    editor.type("a.moe", "macro 'm': '1'\ndef n = m\n")
    assert editor.ask("hover", "a.moe", 1, 8)["contents"]["kind"] == "plaintext"
    kinds = editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"]
    assert editor.ask("semanticTokens/full", "a.moe")["data"] == [
        1,
        4,
        1,
        kinds.index("variable"),
        0,
    ]
    assert editor.leave() == (0, b"")


def test_without_the_extra_it_says_how_to_install_it(moe, monkeypatch):
    monkeypatch.setattr(lsp, "find_spec", lambda name: None)
    code, _, err = moe("lsp")
    assert code == 2
    assert 'pip install -e ".[editor]"' in err
