"""The playground's bridge. web/tests/ tries the page itself, in a browser."""

import json
import runpy
from pathlib import Path

import pytest

from moe.course.progress import bundled
from moe.grader.folders import load_assignment
from moe.grader.release import files_to_release
from moe.playground import console, views
from moe.playground.bridge import respond

ROOT = Path(__file__).parent.parent
CAPTURE = (ROOT / "examples/capture.moe").read_text(encoding="utf-8")


def ask(question, **given):
    parts = []
    reply = respond(json.dumps({"ask": question, **given}), lambda p: parts.append(json.loads(p)))
    return json.loads(reply), parts


def answer(question, **given):
    return ask(question, **given)[0]["answer"]


def view(name, text, /, **given):
    reply, parts = ask("view", view=name, text=text, **given)
    return parts + ([reply["error"]] if "error" in reply else [])


def text_at(place, text):
    return text.encode("utf-16-le")[2 * place["from"] : 2 * place["to"]].decode("utf-16-le")


def test_the_pages_lexer_rules_are_up_to_date():
    saved = (ROOT / "web/src/editor/lexer-rules.json").read_text(encoding="utf-8")
    script = runpy.run_path(str(ROOT / "web/scripts/lexer_rules.py"))
    assert saved == script["as_json"]() + "\n", script["__doc__"]


def test_hygiene_turns_1_into_9():
    assert [part["kind"] for part in view("output", CAPTURE)] == ["message", "value"]
    assert view("output", CAPTURE)[1]["text"] == "1"
    assert view("output", CAPTURE, hygienic=True) == [{"kind": "value", "text": "9"}]


@pytest.mark.parametrize("name", ["expansion-steps", "evaluation-steps"])
def test_a_captured_name_leads_to_the_templates_binder(name):
    frames = [part for part in view(name, CAPTURE) if part["kind"] == "frame"]
    names = [p["name"] for f in frames for row in f["rows"] for p in row["pieces"] if p["name"]]
    binders = {name["binderAt"]["from"] for name in names if name["isCaptured"]}
    assert binders == {CAPTURE.index("dummy): %expr")}


def test_the_steps_before_an_error_are_kept():
    *frames, error = view("evaluation-steps", "(1 + 2) / 0")
    assert [frame["step"] for frame in frames] == [0, 1]
    assert "division by zero" in error["text"]


def test_places_count_as_javascript_does():
    text = '["🙂🙂", missing, rev]'
    assert text_at(view("output", text)[0]["labels"][0]["excerpt"]["at"], text) == "missing"
    assert text_at(answer("problems", text=text)[0]["at"], text) == "missing"
    found = answer("completions", text=text, cursor=len(text) + 1)
    assert found["from"] == text.index("rev") + 2
    assert [choice["name"] for choice in found["choices"]] == ["reverse"]


def test_half_an_emoji_is_no_fault():
    assert view("output", '"\ud83d"') == [{"kind": "value", "text": '"\ufffd"'}]


def test_a_flood_of_output_is_cut_but_the_error_after_it_is_not():
    *printed, note, error = view("output", "fun f(n): println(1 / n); f(n - 1)\nf(3000)")
    assert len(printed) == console.MAX_LINES
    assert (note["severity"], error["severity"]) == ("note", "error")


def test_an_endless_evaluation_shows_its_start():
    *frames, note = view("evaluation-steps", "(fun (x): x(x))(fun (x): x(x))")
    assert note["severity"] == "note"
    assert frames[-1]["title"] == f"Step {views.MAX_FRAMES}"


def test_a_runaway_macros_first_steps_come_before_its_expansion_ends():
    def stop(part):
        raise InterruptedError(json.loads(part))

    text = "macro 'm(%e)': println(1); 'm(%e)'\nm(1)"  # the whole expansion would print first
    with pytest.raises(InterruptedError) as stopped:
        respond(json.dumps({"ask": "view", "view": "expansion-steps", "text": text}), stop)
    assert stopped.value.args[0]["kind"] == "frame"


def test_a_long_row_comes_in_narrower_layouts():
    code = "let first_number = 1000: let second_number = 2000: 3"
    (frame,) = view("expansion-steps", f"macro 'm': '{code}'\nm")
    assert frame["rows"][0]["layouts"] == []
    assert frame["rows"][-1]["layouts"][-1] == code.replace(": ", ":\n  ", 1)


def test_a_message_is_data_and_uses_the_programs_name():
    (error,) = view("output", "[2, 1 / 0]", name="My program")
    excerpt = error["labels"][0]["excerpt"]
    assert (excerpt["place"], excerpt["parts"]) == ("My program:1:5", ["[2, ", "1 / 0", "]"])


def test_an_example_gets_the_definitions_and_nothing_else_runs():
    text = "def n = 2\nmacro 'twice(%e)': 'n * (%e)'\nprintln(0)\n1 / 0"
    assert view("output", text, example="twice(4)") == [{"kind": "value", "text": "8"}]


def test_only_a_sure_fix_of_that_problem_is_offered():
    def fixes(text):
        problem = answer("problems", text=text)[0]
        places, topic = [problem["at"]["from"]], problem["message"]["topic"]
        return answer("fixes", text=text, places=places, topic=topic)

    (fix,) = fixes("macro 'm(%a, %b)': '[%a, %a, %b, %b]'")
    assert fix["title"] == "Bind `%a` once"
    assert fixes("frist([1])") == []


def test_hover_tells_of_a_form_and_not_of_a_number():
    text = '"🙂"; let x = 1: x'
    found = answer("hover", text=text, cursor=6)
    assert text_at(found["at"], text) == "let"
    assert found["paragraphs"][0][0].startswith("let: ")
    assert answer("hover", text=text, cursor=14) is None


def test_a_large_tree_is_cut():
    (tree,) = view("tree", "x\n" * views.MAX_TREE_NODES)
    assert tree["groups"][-1]["caption"] == "... more, not shown"


def test_a_macro_of_the_program_takes_bars():
    above = "import sugar\nfun f(x):\n  cond\n  | x == 1:\n      2\n"
    assert answer("columns", text=above, column=6)["bar"] == 2


def test_a_lessons_imports_are_followed():
    files = dict.fromkeys(answer("wanted", files={}))
    files["tests.moe"] = 'import "lib/a.moe"\ncheck: one ~is 1'
    assert answer("wanted", files=files) == ["lib/a.moe"]
    files["lib/a.moe"] = 'import "b.moe"'
    assert answer("wanted", files=files) == ["lib/b.moe"]
    files["lib/b.moe"] = "def one = 1"
    assert answer("wanted", files=files) == []
    assert view("output", 'import "lib/b.moe"\none', files=files)[0]["text"] == "1"


def test_a_lesson_has_no_file_outside_its_folder():
    reply, _ = ask("wanted", files={"tests.moe": 'import "../a.moe"'})
    assert "outside the assignment's folder" in reply["error"]["text"]


def test_checks_are_graded_from_the_released_files():
    folder = bundled()["delay"]
    released = files_to_release(load_assignment(str(folder)))
    files = {name: data.decode() for name, data in released.items()}
    (wrong,) = view("checks", files["starter.moe"], files=files)
    (right,) = view("checks", (folder / "solution.moe").read_text(encoding="utf-8"), files=files)
    assert (wrong["score"], right["score"]) == ("Score: 4/5", "Score: 5/5")
