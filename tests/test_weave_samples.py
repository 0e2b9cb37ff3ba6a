"""The acceptance cases, the example and the page: run, and compiled with LaTeX."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from moe.handouts.weave.document import weave
from moe.handouts.weave.rtex.arithmetic import FUNCTIONS
from shrubbery.source import Source

ROOT = Path(__file__).parent.parent
PAGE = (ROOT / "docs/weave.md").read_text(encoding="utf-8")
EXAMPLE = (ROOT / "examples/handout.md").read_text(encoding="utf-8")
CASES = (ROOT / "tests/acceptance/weave.cases").read_text(encoding="utf-8")
NOTES = re.findall(r"(?ms)^--- notes\.md\n(.*?)^--- (stdout|stderr)", CASES)
GOOD_NOTES = [text for text, stream in NOTES if stream == "stdout"]
AWKWARD_FORMULAS = r"""
@@ let Matrix W_{2,12}; W = W^T^T; W; let Real Omega; Omega = 1e-9^2 + 7 % 2 - \pi; 1e30; @@
@@@ Omega = (1, if 1 != 2 # \sum_{k=1}^2 -k, else)^2; W = [(2,1) 1, -2] * [(1,2) 1, 2] * W; @@@
""" + "".join(f"@@ Omega = {function}(1); @@\n" for function in FUNCTIONS)


def woven(text):
    return weave(Source(text, "a.md"), lambda warning: None).text


def test_example():
    text = woven(EXAMPLE)
    assert "the eighth Fibonacci number is $21$" in text
    assert "```output\nworking\nworking\n9\n```" in text
    assert "→ square(9)" in text
    assert woven(text) == text


def test_page_shows_real_results():
    samples = re.findall(r"(?ms)^(`{3,})markdown\n(.*?)^\1\n", PAGE)
    block_with_output, formulas, typeset = (text for _, text in samples)
    assert woven(block_with_output.partition("\n```output")[0]) == block_with_output
    assert woven(formulas) == typeset


def test_page_tables_hold():
    statements, expressions = re.findall(r"(?s)\| (?:Statement|Expression) \|.*?\n\n", PAGE)
    woven("@@" + " ".join(re.findall(r"`([^`]*;)`", statements)) + "@@")
    rows = re.findall(r"(?m)^\| `(.*?)` \| `(.*?)` \|", expressions)
    assert rows
    assert [woven(f"@@ {code}; @@") for code, _ in rows] == [f"${value}$" for _, value in rows]
    assert [function for function in FUNCTIONS if f"`{function}`" not in PAGE] == []


@pytest.mark.skipif(
    not (shutil.which("latex") or os.environ.get("MOE_SKIP_NOTHING")), reason="it needs latex"
)
def test_formulas_compile(tmp_path):
    texts = [woven(text) for text in (*GOOD_NOTES, EXAMPLE, AWKWARD_FORMULAS)]
    formulas = [found[0] for text in texts for found in re.finditer(r"(\$\$?)[^$]+\1", text)]
    assert len(formulas) > len(texts)
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "a.tex").write_text("\n\n".join([preamble, *formulas, r"\end{document}"]))
    command = ["latex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
