"""`moe tex`. TeX itself judges whether the output typesets as the input does."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from test_acceptance import cases

from moe.handouts.tex.project import Project
from moe.handouts.tex.state import Options
from moe.handouts.tex.translate import translate
from shrubbery.source import Source

needs_latex = pytest.mark.skipif(
    not shutil.which("latex") and not os.environ.get("MOE_SKIP_NOTHING"), reason="needs LaTeX"
)

CASES = {
    case.id: next(text for name, text in case.values[1].items() if name.endswith(".tex"))
    for case in cases()
    if case.id.startswith("tex: ") and "exit 1" not in case.values[1]
}
CASES["example"] = (Path(__file__).parent.parent / "examples" / "paper.tex").read_text()

REWRITTEN = {
    r"\newcommand\p[1][d]{(#1)}\def\m#1{#1 b}\m\p": "(d)b",
    r"\def\m#1{#1 b}a\m{\textit\dag}": r"a\textit\dag\space b",
    r"\def\a{x}\newcommand{\p}{\a}\IfFileExists{none}{\end{document}}{}\p": (
        r"\IfFileExists{none}{\end{document}}{}x"
    ),
    r"\def\v{xy}$\mathbf\v \frac\v\v$": r"$\mathbf{xy}\frac{xy}{xy}$",
    r"\def\v{xy}\DeclareRobustCommand*\r{r}\textbf\v": r"\DeclareRobustCommand*\r{r}\textbf{xy}",
    r"of\def\a{fice}\a": r"of\relax fice",
    r"\def\with#1{#1 {b}}a \with\textbf": r"a \expandafter\textbf\space{b}",
    r"\def\m#1{#1}$\m\alpha{} \m{\beta} x\mbox{\m{\S} y}$": r"$\alpha{} \beta x\mbox{\S\space y}$",
    "a\n\\def\\x{}\nb": "a\n\\space b",
    "\\def\\w#1{[#1]}\\w{a% note\n  b}": "[a% note\n  b]",
    r"\def\a#1#{[#1]}\a x{y}": "[x]{y}",
    r"\let\define\def\define\a{x}\a": "x",
    r"\let\ob={\def\x{1}\ob\def\x{2}\x\egroup\x": r"\bgroup2\egroup1",
    r"\def\x{1}\begin{tabular}{ll}\def\x{2}\x&\x\end{tabular}": (
        r"\begin{tabular}{ll}2&1\end{tabular}"
    ),
    r"\def\a{x}\iffalse\a}\fi\a": r"\iffalse\a}\fi x",
    r"\def\a{x}\csname relax\endcsname\ifmmode\a\else\a\fi": (
        r"\csname relax\endcsname\ifmmode x\else x\fi"
    ),
    r"\def\d#1{$$#1$$}a\d{x}b": "a$$x$$b",
    r"\def\d{$$}\def\e{}a\d x$$ $\e$b": "a$$x$$ $ $b",
    r"\protected\def\p{1}\edef\e{\p}\def\p{2}\e": "2",
}
KEPT = {
    r"\def\v{xy}$\hat\v$": "itself an argument",
    r"\def\r#1{\ifx#1\relax\else(#1)\expandafter\r\fi}\r ab\relax": "recurs",
    r"\newif\ifdraft\ifdraft\def\x{a}\else\def\x{b}\fi\x": "depends on a conditional",
    r"\IfFileExists{none}{\def\x{a}}{\def\x{b}}\x": "depends on a conditional",
    r"\def\a{x}\def\b{x}\ifx\a\b y\else n\fi": "looks at the name",
    r"\def\n{a}\newenvironment{e}{\n}{}\def\n{b}\begin{e}\end{e}": "changes later",
    r"\newenvironment{e}{\n}{}\def\n{b}\begin{e}\end{e}": "changes later",
    r"\def\w#1{[#1]}\newenvironment{e}[1]{\w#1}{}\begin{e}{ab}\end{e}": "parameter of another",
    r"\edef\p{\thepage}\newpage a\newpage\p": "only TeX can expand",
    r"\def\arraystretch{3}\begin{tabular}{l}a\\b\end{tabular}": "LaTeX itself",
    r"\let\old\emph\renewcommand{\emph}[1]{[\old{#1}]}\emph{a}": "saves the meaning",
    r"\def\e{[}\def\ende{]}\begin{e}a\end{e}": "environment",
    r"\def\a{x}\uppercase{\a y}": "not expanded here",
    r"\def\c{\ifx\next xy\else n\fi}\def\p{\futurelet\next\c}\p x": "name",
    r"\expandafter\def\csname n1\endcsname{a}\csname n\thepage\endcsname": "may build its name",
    r"\let\div\relax\DeclareRobustCommand{\div}{d}\div": "needs the name",
}
TEXTS = [*CASES.values(), *REWRITTEN, *KEPT]
# These are whole documents, or else would outlast a group.
ALONE = [text for text in TEXTS if re.search(r"\\(documentclass|global|[gx]def)", text)]


def expanded(text, **options):
    return translate(Project(Source(text, "in.tex")), Options(**options))[:2]


def dvi(text, folder):
    if r"\documentclass" not in text:
        text = f"\\documentclass{{article}}\\begin{{document}}\n{text}\n\\end{{document}}\n"
    (folder / "job.tex").write_text(text, encoding="utf-8")
    command = ["latex", "-halt-on-error", "-interaction=nonstopmode", "-output-comment=", "job.tex"]
    for name in ("job.aux", "job.dvi"):
        (folder / name).unlink(missing_ok=True)
    done = subprocess.run(command, cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stdout[-600:]
    return (folder / "job.dvi").read_bytes()


def on_pages(fragments):
    """Each is in a group, and starts at page 1, as in a document of its own."""
    start, end = r"\setcounter{page}{1}\begingroup", r"\clearpage\endgroup"
    return "\n".join(f"{start}\n{fragment}\n{end}" for fragment in fragments)


@needs_latex
@pytest.mark.parametrize("text", ALONE, ids=lambda t: t[:30])
def test_the_output_gives_the_same_dvi(text, folder):
    assert dvi(expanded(text)[0], folder) == dvi(text, folder)


@needs_latex
def test_the_fragments_give_the_same_dvi(folder):
    """Starting TeX takes far longer than a page does, so they share a run."""
    outputs = {text: expanded(text)[0] for text in TEXTS if text not in ALONE}
    assert dvi(on_pages(outputs.values()), folder) == dvi(on_pages(outputs), folder), [
        text for text, output in outputs.items() if dvi(output, folder) != dvi(text, folder)
    ]


@pytest.mark.parametrize("text", REWRITTEN)
def test_rewritten(text):
    assert expanded(text) == (REWRITTEN[text], [])


@pytest.mark.parametrize("text", KEPT)
def test_kept_with_a_warning(text):
    _, warnings = expanded(text)
    assert any(KEPT[text] in warning.labels[0].text for warning in warnings)


def test_keep_leaves_one_macro_alone(moe, folder):
    (folder / "in.tex").write_text("\\def\\a{x}\n\\def\\b#1{\\a #1}\n\\b{\\a}\n")
    assert moe("tex", "in.tex", "--keep", "b") == (0, "\\def\\b#1{x#1}\n\\b{x}\n", "")


def test_another_file_keeps_the_macros_that_it_uses(moe, folder):
    (folder / "in.tex").write_text(r"\def\a{x}\def\b{y}\input{part}\b\input{missing}")
    (folder / "part.tex").write_text(r"\a")
    code, out, err = moe("tex", "in.tex")
    assert (code, out) == (0, r"\def\a{x}\input{part}y\input{missing}")
    assert "`part.tex` uses it" in err and "cannot find `missing`" in err


def test_a_file_that_is_expanded_onto_itself_is_copied_first(moe, folder):
    (folder / "in.tex").write_text(r"\def\a{x}\a")
    code, _, err = moe("tex", "in.tex", "-o", "in.tex")
    assert code == 0 and "`in.source.tex`" in err
    assert moe("tex", "in.tex", "-o", "in.tex") == (0, "", "")  # this one loses nothing
    files = {path.name: path.read_text() for path in folder.glob("*.tex")}
    assert files == {"in.tex": "x", "in.source.tex": r"\def\a{x}\a"}


def test_an_unclosed_name_of_an_environment_does_not_swallow_the_text(moe, folder):
    (folder / "in.tex").write_text("\n\\begin{quote " + "Some words. " * 50)
    code, out, err = moe("tex", "in.tex")
    assert (code, out) == (1, "") and "never closed" in err and "in.tex:2:1" in err


def test_a_trace_shows_the_start_of_the_last_pass(moe, folder):
    (folder / "in.tex").write_text(r"\def\k{}\ifx\k\k\fi\def\a{}" + r"\a" * 10_001)
    *steps, last = moe("tex", "--trace", "--inline", "in.tex").err.split("\n    queue:\n")
    assert len(steps) == 10_000 and steps[0].endswith(r"\def defines \a")
    assert last.startswith("... only the first 10,000 steps are shown\nnote:")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "gbk", "koi8-r"])
def test_the_encoding_and_line_ends_stay(moe, folder, encoding):
    word = {"gbk": "宏展开", "koi8-r": "макрос"}.get(encoding, "café")
    (folder / "in.tex").write_bytes(f"\\def\\a{{{word}}}\r\n{word} \\a\r\nb\r\n".encode(encoding))
    assert moe("tex", "in.tex", "-o", "in.tex").code == 0
    assert (folder / "in.tex").read_bytes() == f"{word} {word}%\r\nb\r\n".encode(encoding)


@pytest.mark.parametrize(
    "text",
    [r"\def\a{\a\a}\a", r"\def\a{\csname\a}\a", r"\def\a{{\a}}\a", r"\def\a{x\a}\edef\b{\a}"],
)
def test_endless_recursion_meets_a_limit(moe, folder, text, monkeypatch):
    monkeypatch.setattr("moe.handouts.tex.state.MAX_WORK_PER_USE", 50_000)
    (folder / "in.tex").write_text("\n" + text)
    code, out, err = moe("tex", "in.tex", "-o", "out.tex")
    assert code == 1 and "limit" in err and "in.tex:2" in err
    assert not out and not (folder / "out.tex").exists()
