"""Runs the examples in the README and in docs/, and checks their links."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import pytest

from moe.assist.manual_links import manual_page
from moe.diagnostics.kinds import Kind

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_moe_block_shows_its_real_output(page, moe):
    assert moe("weave", "--check", page) == (0, "", "")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_moe_block_runs_by_itself(page, moe, tmp_path):
    """The manual and the tour open one block at a time."""
    alone = re.sub(r"(?m)^```moe\b.*", r"\g<0> fresh", page.read_text(encoding="utf-8"))
    (tmp_path / page.name).write_text(alone, encoding="utf-8")
    assert moe("weave", "--check", tmp_path / page.name) == (0, "", "")


def test_each_lesson_has_an_example_and_the_lessons_name_every_exercise():
    tutorial = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    lessons = tutorial.split("\n## ")[1:]
    assert [each for each in lessons if "```moe" not in each or "`moe learn " not in each] == []
    exercises = {each.name[3:] for each in (ROOT / "moe/course/exercises").glob("[0-9]*")}
    assert set(re.findall(r"`moe learn ([\w-]+)`", tutorial)) == exercises


def console_blocks():
    for page in PAGES:
        for block in re.findall(r"(?ms)^```console\n(.*?)^```", page.read_text(encoding="utf-8")):
            command, _, shown = block.removeprefix("$ ").partition("\n")
            yield pytest.param(command, shown, id=command)


@pytest.mark.parametrize(("command", "shown"), list(console_blocks()))
def test_console_block_shows_its_real_output(command, shown, shell_env):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    done = subprocess.run(command, shell=True, cwd=ROOT, env=shell_env, encoding="utf-8", **pipes)
    assert done.stdout == shown


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```pycon" in p.read_text("utf-8")], ids=lambda page: page.name
)
def test_python_blocks(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"(?ms)^```pycon\n(.*?)^```", page.read_text(encoding="utf-8"))
    test = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page.name, str(page), 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert results.attempted and not results.failed


def test_links_lead_to_files():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\((?!http|#)([\w./-]+)[#)]", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []


@pytest.mark.parametrize("address", sorted(set(filter(None, map(manual_page, Kind)))))
def test_a_message_links_to_a_heading_of_the_manual(address):
    name, anchor = address.split(".html#")
    headings = re.findall(r"(?m)^#+ (.*)", (ROOT / f"docs/{name}.md").read_text(encoding="utf-8"))
    assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


CONTRIBUTED = {
    "unless 1 == 2 | last([1, 2, 3])": "[3]",
    "unless (1 == 2) | 4": "[4]",
    "unless 3 | 5": "not a boolean: the test of `if` is a number, `3`",
    "unless #true": "invalid input: this `unless` has the wrong shape",
    "last([])": "`last` of an empty list",
    "last(1)": "not a list: the argument of `last` is a number, `1`",
    "def a = (fun (): unless(1))\ndef unless = (fun (x): x)\na()": "[1]",
    "fun a(): [unless(2), last]\nfun unless(x): x\ndef last = 0\na()": "[[2, 0]]",
    "macro 'm': 'unless 1 | 2'\nmacro 'unless %a | %b': a\nm": "[1]",
    "four(1, 2, 3, 4)": "[[1, 2, 3, 4]]",
    "fun a(): four(1, 2, 3, 4)\ndef four = (fun (a, b, c, d): d)\na()": "[4]",
}


def test_the_contributors_examples_work_on_good_input_and_bad():
    page = (ROOT / "docs/contributing.md").read_text(encoding="utf-8")
    form, builtin = re.findall(r"(?ms)^```python\n(.*?)^```", page)
    script = f"""
import moe
from moe.core import exp, later_builtins, values
from moe.parse import forms
exec({form!r}, {{**vars(forms), **vars(values)}})
exec({builtin!r}, vars(later_builtins))
@forms.form(forms.ExpressionShape, "four(%a, %b, %c, %d)")
def four(a, b, c, d, site, env):
    return exp.ListE([forms.parse_in_env(each, env) for each in (a, b, c, d)], site)
for program in {list(CONTRIBUTED)!r}:
    try:
        print(moe.run(program))
    except moe.MoeError as error:
        print(error.message)
"""
    said = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True)
    assert said.splitlines() == list(CONTRIBUTED.values())
