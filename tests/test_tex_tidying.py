"""What `moe tex --inline` writes reads as if by hand, and TeX gives it the same pages."""

import pytest
from test_tex import dvi, expanded, needs_latex
from test_tex_projects import document, write

PREAMBLE = r"\usepackage{amsmath,xspace}\newtheorem{claim}{Claim}"
MACROS = (
    r"\def\tool{Spade\xspace}\def\R{\ensuremath{R_n}}\def\comma{,}\def\hide#1{}"
    r"\def\m#1{\ensuremath{#1}}\def\mass{M_0}\def\bold#1{\mathbf{#1}}\def\eg{e.g.\@\xspace}"
)
TIDIED = {
    r"\tool digs, \tool's \tool (a) \tool~b \tool.": "Spade digs, Spade's Spade (a) Spade~b Spade.",
    r"\eg soil": r"e.g.\@ soil",
    r"\tool\comma \tool \tool\emph{a}": r"Spade,Spade Spade \emph{a}",
    r"\textbf{\tool}s {\tool}s \tool\footnote{a}": r"\textbf{Spade}s {Spade}s Spade\footnote{a}",
    r"\iftrue\tool\fi, \MakeUppercase{\tool}s": (
        r"\iftrue Spade\xspace\fi, \MakeUppercase{Spade\xspace}s"
    ),
    r"\xspaceaddexceptions{+}\tool+": r"\xspaceaddexceptions{+}Spade\xspace+",
    r"a\xspace b \ensuremath{c}": r"a\xspace b \ensuremath{c}",
    r"\R, $\R \text{\R} \boxed{\R}$\m{}": r"$R_n$, $R_n\text{$R_n$} \boxed{R_n}$$ $",
    r"\[\begin{tabular}{l}\R\end{tabular}\]": r"\[\begin{tabular}{l}$R_n$\end{tabular}\]",
    r"$\makebox[1cm]{\R}$": r"$\makebox[1cm]{\ensuremath{R_n}}$",
    r"$\text{a}{x^\R}$": r"$\text{a}{x^\ensuremath{R_n}}$",
    r"\def\d#1{$$#1$$}\d\R $a$$$\R$$ \R.": r"$$R_n$$$a$$$R_n$$ $R_n$.",
    r"$\hbox to 1cm{\R}$": r"$\hbox to 1cm{\ensuremath{R_n}}$",
    r"\begin{align}a\\\m{[b]}\end{align}": r"\begin{align}a\\\relax[b]\end{align}",
    r"$\hat\mass \widehat\mass \sqrt\mass \widehat\bold{x}$": (
        r"$\hat{M_0}\widehat M_0\sqrt M_0\widehat\mathbf{x}$"
    ),
    r"\section{A}\label{a} \hide{} b\\ \hide{} c": r"\section{A}\label{a} b\\ c",
    r"\begin{claim}a\end{claim} \hide{} b": r"\begin{claim}a\end{claim} b",
    r"\begin{quote}a \hide{} \end{quote}": r"\begin{quote}a \end{quote}",
}
# How a file ends, what follows its `\input`, and whether TeX keeps the space between them.
SEAMS = [
    ("a", r"\section{B}", True),
    ("a", "\nb", True),
    ("a \\label{a}", "b", True),
    (r"a \begin{figure}b\end{figure}", "c", True),
    (r"\begin{equation}a\end{equation}", "b", True),
    ("a%", r"\section{B}", False),
    ("a", r"\begin{itemize}\item b\end{itemize}", False),
    (r"\begin{figure}a\end{figure}", "b", False),
    (r"\begin{claim}a\end{claim}", "b", False),
    (r"\section{A}\label{a}", "b", False),
]
SUBFILES = {
    "a/one.tex": "\\documentclass[../main]{subfiles}\n\\def\\veg{no}% \\begin{document}\n"
    "\\begin{document}\n\\itshape\\def\\own{\\veg}\\own\\subfile{two}\n\\end{document}\nnever\n",
    "a/two.tex": "\\documentclass[../main]{subfiles}\\begin{document} two\\end{document}",
}


def inlined(moe, folder, main, files, *flags):
    write(folder, {"main.tex": main, **files})
    return moe("tex", "--inline", "main.tex", *flags)


@pytest.mark.parametrize("body", TIDIED)
def test_tidied(body):
    text, _ = expanded(document(PREAMBLE + MACROS, body), inline=True)
    assert text == document(PREAMBLE, TIDIED[body])


@needs_latex
def test_tidying_keeps_the_pages(folder):
    before, after = "\n\n".join(TIDIED), "\n\n".join(TIDIED.values())
    assert dvi(document(PREAMBLE, after), folder) == dvi(
        document(PREAMBLE + MACROS, before), folder
    )


@pytest.mark.parametrize(
    ("start", "files"),
    [
        (r"\begin{tabular}{>{$}l<{$}}", {}),
        (r"\begin{IEEEeqnarray}{l}", {}),
        (r"\usepackage{own}\be", {"own.sty": r"\def\be{\begin{equation}}"}),
    ],
)
def test_ensuremath_stays_where_a_formula_may_be_open(moe, folder, start, files):
    out = inlined(moe, folder, r"\def\R{\ensuremath{R}}" + start + r"\R", files).out
    assert out == start + r"\ensuremath{R}"


@pytest.mark.parametrize(("end", "after", "is_kept"), SEAMS)
def test_the_space_after_a_file_is_written_if_it_counts(moe, folder, end, after, is_kept):
    main = document(PREAMBLE, "\\input{part}\n" + after)
    out = inlined(moe, folder, main, {"part.tex": end + "\n"}).out
    assert out == document(PREAMBLE, end + "\n" + "{}\n" * is_kept + after)


@needs_latex
def test_the_seams_between_files_keep_the_pages(moe, folder):
    files = {f"{number}.tex": end + "\n" for number, (end, _, _) in enumerate(SEAMS)}
    body = "\n\n".join(f"\\input{{{n}}}\n{after}" for n, (_, after, _) in enumerate(SEAMS))
    main = document(PREAMBLE, "\\raggedleft\n" + body)  # so that a last space shows
    assert dvi(inlined(moe, folder, main, files).out, folder) == dvi(main, folder)


@needs_latex
def test_verify_writes_only_the_last_spaces_that_show(moe, folder):
    main = document("", "\\input{a}\n\n\\raggedleft\\input{b}\n\nc")
    files = {"a.tex": "a\n", "b.tex": "b\n"}
    _, out, err = inlined(moe, folder, main, files, "--verify", "--engine", "latex")
    assert out == document("", "a\n\n\\raggedleft\nb\n{}\n\nc")
    assert "inlined 2 files, removed 0 macros, kept 1" in err


def test_an_accent_is_doubted_if_some_package_may_change_it():
    text = document(r"\usepackage{other}\def\mass{M_0}", r"$\hat\mass$")
    _, (warning, _) = expanded(text, inline=True)
    assert "an argument of `\\hat`" in warning.labels[0].text


@needs_latex
def test_an_accent_is_not_doubted_if_no_package_can_change_it(folder):
    text = document(r"\def\mass{M_0}", r"$\hat\mass$")
    out, warnings = expanded(text)
    assert r"$\hat M_0$" in out and not warnings
    assert dvi(out, folder) == dvi(text, folder)


def test_a_file_that_is_not_read_may_change_an_accent():
    text = document(r"\input{../preamble}\def\mass{M_0}", r"$\hat\mass$")
    assert expanded(text)[0] == text


@pytest.mark.parametrize("body", [r"$\m@th#1$", r"\ooalign{#1\cr/}", r"\ifx#1a\fi"])
def test_only_the_macro_that_has_internals_stays(body):
    inner = rf"\makeatletter\def\inner#1{{{body}}}\makeatother"
    assert expanded(inner + r"\def\a{\inner b}\a", inline=True)[0] == inner + r"\inner b"


def test_a_name_with_an_at_sign_is_one_name_in_a_package(moe, folder):
    main = r"\def\p{x}\usepackage{own}\p"
    out = inlined(moe, folder, main, {"own.sty": r"\def\p@enumii{}"}).out
    assert out == r"\usepackage{own}x"


def test_a_subfile_gives_its_body_in_a_group(moe, folder):
    main = document(r"\usepackage{subfiles}\def\veg{leek}", r"A \subfile{a/one} end")
    _, out, err = inlined(moe, folder, main, SUBFILES)
    assert out == document(r"\usepackage{subfiles}", "A {%\n\\itshape leek{%\ntwo\n}\n} end")
    assert "inlined 2 files" in err


def test_a_subfiles_group_is_not_taken_for_an_argument(moe, folder):
    main = r"\def\R{\ensuremath{R}}\subfile{a}\subfile{a}"
    assert inlined(moe, folder, main, {"a.tex": r"\R."}).out.count("$R$.") == 2


def test_a_subfile_without_a_body_is_an_error(moe, folder):
    code, _, err = inlined(moe, folder, r"\subfile{a}", {"a.tex": r"\documentclass{subfiles}"})
    assert code == 1 and "no `\\begin{document}`" in err and "a.tex:1:1" in err
