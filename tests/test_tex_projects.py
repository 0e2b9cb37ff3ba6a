"""`moe tex --inline` and `--verify`, and the warnings that stand in for `--verify`."""

import os

import pytest
from test_tex import dvi, expanded, needs_latex

from moe.handouts.tex.verify import removable


def document(preamble, body):
    return (
        f"\\documentclass{{article}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())


@pytest.fixture
def inline(moe, folder):
    def run(main, files=(), *flags):
        write(folder, {"main.tex": main, **dict(files)})
        return moe("tex", "--inline", "main.tex", *flags)

    return run


@needs_latex
def test_one_file_gives_the_same_dvi(inline, folder):
    files = {
        "defs.tex": r"""\makeatletter\def\dir{parts}\def\in@ner{i}\newcommand\tool{spade\in@ner}
            \makeatother\DeclareMathOperator*{\best}{arg\,max}\renewcommand{\vec}[1]{\mathbf{#1}}
            \NewDocumentCommand{\pair}{O{a b} m}{(#1, #2)}
            \newenvironment{steps}[1][Do]{#1:\begin{itemize}}{\end{itemize}}""",
        "parts/a.tex": "A \\tool\\endinput, still\nnever\n",
        "parts/b.tex": "\n\\begin{steps}\\item \\pair{c}\\end{steps}\nnot indented%",
        "parts/c.tex": "$\\best_x \\vec y$ \\input{empty} last",
        "empty.tex": "",
    }
    body = "x\\input{\\dir/a}\ny \\input parts/b z\\mbox{\\input{parts/a}}\\include{parts/c} end"
    main = document("\\usepackage{amsmath}\\input{defs}", body)
    code, out, err = inline(main, files)
    assert (code, err) == (0, "note: inlined 5 files, removed 8 macros, kept none\n")
    before = dvi(main, folder)
    for name in files:
        (folder / name).unlink()
    assert dvi(out, folder) == before


def test_an_imported_file_finds_its_neighbours(inline):
    files = {
        "a/one.tex": r"\input{two}\subimport{b/}{three}",
        "a/two.tex": r"\includegraphics[trim={1 2}]{pic}\includegraphics{elsewhere}",
        "a/b/three.tex": "3",
        "a/pic.png": "",
    }
    assert inline(r"\import{a/}{one}", files).out == (
        "\\includegraphics[trim={1 2}]{a/pic}\\includegraphics{elsewhere}\n3\n"
    )


@pytest.mark.parametrize(
    ("main", "part", "reason"),
    [
        (r"\fbox{\input{part}}", r"\verb|x|", "inside an argument"),
        (r"\AtEndDocument{\input{part}}", "", "read later"),
        (r"\input{part}", r"\ifx\b\c\endinput\fi", "`\\endinput`"),
        (r"\ifodd1\input{part}\fi", r"\newif\ifb", "`\\newif`"),
        (r"\documentclass{a}\input{part}", r"\documentclass{b}", "a document of its own"),
        (r"\renewcommand\input{}\input{part}", "", "redefines"),
        (r"\includeonly{other}\include{part}", "", "leaves it out"),
    ],
)
def test_a_file_that_stays_keeps_its_macros(inline, main, part, reason):
    code, out, err = inline(r"\def\a{x}" + main, {"part.tex": part + r"\a"})
    assert (code, out) == (0, r"\def\a{x}" + main)
    assert reason in err and "`part.tex` uses it" in err


def test_the_authors_other_files_keep_their_macros(inline):
    files = {
        "own.sty": "\\RequirePackage{more}% \\d",
        "more.sty": r"\a",
        "main.bbl": r"\b",
        "refs.bib": r"\c",
    }
    main = document(
        r"\def\a{}\def\b{}\def\c{}\def\d{}\usepackage[x]{url,own}", r"\bibliography{refs}"
    )
    assert inline(main, files).out == main.replace(r"\def\d{}", "")


@pytest.mark.parametrize(
    ("part", "message", "place"),
    [
        ("\n \\input{main}", "`main.tex` reads itself", "part.tex:2:2"),
        (r"\input{nowhere-at-all}", "cannot find `nowhere-at-all`", "part.tex:1:1"),
        ("a {", "never closed", "part.tex:1:3"),
    ],
)
def test_an_error_names_the_file_that_has_it(inline, part, message, place):
    code, out, err = inline(r"\input{part}", {"part.tex": part})
    assert (code, out) == (1, "") and message in err and place in err


def test_a_missing_file_may_be_optional_or_kept(inline):
    assert inline(r"\IfFileExists{gone}{\input{gone}}{}").code == 0
    assert inline(r"\input{gone}", {}, "--keep", "input{gone}").out == r"\input{gone}"


@needs_latex
def test_a_file_of_texs_own_stays(inline):
    assert inline(r"\input{glyphtounicode}")[:2] == (0, r"\input{glyphtounicode}")


@pytest.mark.parametrize("name", ["../secret", "link"])
def test_nothing_outside_the_folder_is_read(moe, folder, name):
    write(folder, {"secret.tex": "hidden", "paper/main.tex": f"\\input{{{name}}}"})
    if name == "link":
        if os.name == "nt":
            pytest.skip("making a link needs a privilege")
        (folder / "paper/link.tex").symlink_to(folder / "secret.tex")
    code, out, err = moe("tex", "--inline", "paper/main.tex")
    assert (code, out) == (0, f"\\input{{{name}}}") and "outside the document's folder" in err


def test_each_files_bytes_stay(inline, folder):
    files = {"a.tex": b"caf\xe9\r\n", "b.tex": "né\n".encode("utf-8-sig")}
    assert inline(r"\input{a}\input{b}", files, "-o", "out.tex").code == 0
    assert (folder / "out.tex").read_bytes() == b"caf\xe9\r\nn\xc3\xa9\n"


@pytest.mark.parametrize(
    "text",
    [
        r"\NewDocumentCommand{\a}{s m}{#2}\a*{x}",
        r"\newenvironment{code}{\verbatim}{\endverbatim}\begin{code}{\end{code}",
        r"\newenvironment{e}{a}{b}\AtBeginEnvironment{e}{c}\begin{e}\end{e}",
        r"\renewenvironment{abstract}{}{}\renewcommand{\emph}{}",
        r"\def\x{1}\foreach \y/\x in {1/2} {\x}",
        r"\def\x{1}\begin{tikzpicture}\draw plot (\x,0);\end{tikzpicture}",
        r"\def\a{1}\begin{alltt}5% \a\end{alltt}",
        r"\def\a{1}\begin{lstlisting}[caption=\a]\end{lstlisting}",
        r"\def\a{1}\lstset{escapechar=!}\begin{lstlisting}!\a!\end{lstlisting}",
        r"\def\a{1}\ExplSyntaxOn\def\b{\int_eval:n {\a}}\ExplSyntaxOff\b",
        r"\AtEndDocument{\begin{e}\end{e}}\newenvironment{e}{a}{b}",
        r"\def\wide{\renewcommand{\arraystretch}{2}}\wide\wide",
        r"\def\a{1}\lowercase{\let~}\a",
    ],
)
def test_stays_as_it_is(text):
    assert expanded(text, inline=True)[0] == text


@pytest.mark.parametrize(
    ("body", "use", "result"),
    [
        ("[5]", r"\item\a", r"\item{[5]}"),
        ("[5] & b", r"\\\a", r"\\\relax[5] & b"),
        ("[0,1]", r"$x\in\a$", r"$x\in[0,1]$"),
        ("[0,1]", r"\begin{thm}[On $\a$] \a\end{thm}", r"\begin{thm}[On ${[0,1]}$] [0,1]\end{thm}"),
        ("b, c", r"\setup{k=\a}", r"\setup{k={b, c}}"),
        ("b=c", r"\draw[j, k=\a]", r"\draw[j, k={b=c}]"),
        ("b,c", r"\usepackage[\a]{p}", r"\usepackage[b,c]{p}"),
    ],
)
def test_an_expansion_is_not_taken_for_part_of_an_option(body, use, result):
    assert expanded(f"\\def\\a{{{body}}}{use}") == (result, [])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (r"\usepackage{p}\def\a{x}", "a package might"),
        (r"\documentclass{article}\providecommand\a{x}\a", "may define it too"),
        (r"\def\a{x}\title{\textbf{\a}}", "`\\title` may read it"),
        (r"\def\a{x}\begin{tikzcd}\a\end{tikzcd}", "`tikzcd` may read it"),
        (r"\def\a#1{+}$\dots\a1$", "`\\dots`"),
        (r"\usepackage[french]{babel}\def\a{x:}\a", "punctuation"),
    ],
)
def test_a_doubt_is_a_warning_unless_tex_will_judge(text, reason):
    (warning,) = expanded(text)[1]
    assert reason in warning.labels[0].text
    assert expanded(text, verify=True)[1] == []


def test_a_package_that_another_file_loads_may_use_a_macro(moe, folder):
    write(folder, {"main.tex": r"\input{setup}\def\a{x}", "setup.tex": r"\usepackage{p}"})
    assert "dropped as unused: `\\a`" in moe("tex", "main.tex").err


def test_bisection_finds_each_culprit_in_few_trials():
    names, trials = [str(number) for number in range(256)], set()

    def accepts(gone):
        trials.add(frozenset(gone))
        return not {"7", "200"} & set(gone) and ("3" not in gone or "100" in gone)

    assert set(names) - set(removable(names, accepts)) == {"7", "200"}
    assert len(trials) < 50


@needs_latex
def test_verify_keeps_only_what_changes_the_pages(inline, folder):
    rewrite = r"\InputIfFileExists{main.out}{}{}\newwrite\w\openout\w=main.out "
    main = document(
        r"\def\a{x}\def\labelsep{9pt}", rewrite + r"\a\begin{itemize}\item b\end{itemize}"
    )
    code, out, err = inline(main, {"main.out": "stale"}, "--verify", "--engine", "latex")
    assert (code, out) == (0, main.replace(r"\def\a{x}", "").replace(r"\a", "x"))
    assert "`\\labelsep`: without it, the pages differ" in err and "trial 2" in err
    assert sorted(os.listdir(folder)) == ["main.out", "main.tex"]
    assert (folder / "main.out").read_text() == "stale"


@needs_latex
def test_verify_writes_nothing_for_a_document_that_does_not_typeset(inline, folder):
    files = {"part.tex": "a\n\\ifnum\\pdfshellescape=0 \\undefined\\fi"}
    code, _, err = inline(document("", r"\input{part}"), files, "--verify", "-o", "out.tex")
    assert code == 1 and "Undefined control sequence" in err and "part.tex:2:1" in err
    assert not (folder / "out.tex").exists()


def test_verify_needs_its_engine(inline, monkeypatch):
    assert inline("a", {}, "--engine", "latex").code == 2
    monkeypatch.setenv("PATH", "")
    code, _, err = inline("a", {}, "--verify")
    assert code == 2 and "cannot find `pdflatex`" in err
