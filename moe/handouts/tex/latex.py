"""What this package knows of TeX's and LaTeX's own commands. It never expands any of them."""

from __future__ import annotations

import re


def commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


def _taking(count: int, names: str) -> dict[str, int]:
    return dict.fromkeys(commands(names), count)


SILENT = commands(  # these start no paragraph
    "makeatletter makeatother relax begingroup endgroup bgroup egroup begin end label vspace "
    "setcounter smallskip medskip bigskip centering"
)
SECTIONS = commands("part chapter section subsection subsubsection paragraph subparagraph")
OWN_PARAGRAPH = SECTIONS | commands("caption bibliography")
ENDS_LINE = commands(r"par newpage clearpage item newline \ [")
SKIPS_SPACES = ENDS_LINE | commands("maketitle tableofcontents appendix hline midrule bottomrule")
SPACES = commands("space quad qquad hfil hfill") | {"\\ "}

# These take no argument, and do not look at the next token.
SYMBOLS = commands(
    "TeX LaTeX LaTeXe dots ldots S P dag ddag copyright pounds ss ae oe AE OE aa AA o O l L i j "
    "today relax space quad qquad fi else endgroup bf it em rm sf tt sc bfseries itshape"
)

# Each of these takes only the first symbol of a macro, unless one of its packages is loaded.
_AMS_CLASSES = {"amsart", "amsbook", "amsproc", "beamer"}
_NARROW_ACCENTS = commands("hat tilde bar overline vec dot ddot check breve acute grave mathring")
ACCENTS = dict.fromkeys(_NARROW_ACCENTS, _AMS_CLASSES | {"amsmath", "mathtools"})
ACCENTS |= dict.fromkeys(commands("widehat widetilde"), _AMS_CLASSES | {"amsfonts", "amssymb"})
STANDARD_CLASSES = {"article", "report", "book"}
KNOWN_PACKAGES = STANDARD_CLASSES.union(*ACCENTS.values())

# So many arguments, where a macro that stands for one needs braces around its expansion.
ARGUMENTS = {
    **dict.fromkeys((*OWN_PARAGRAPH, *ACCENTS), 1),
    **_taking(1, "textbf textit textrm textsf texttt textsc textsl textup textmd textnormal text"),
    **_taking(1, "emph mbox fbox underline textsuperscript textsubscript footnote title author"),
    **_taking(1, "mathbf mathit mathrm mathsf mathtt mathcal mathbb mathfrak mathscr bm pmb"),
    **_taking(1, "overbrace underbrace overrightarrow operatorname ensuremath boxed pmod sqrt"),
    **_taking(1, "phantom hphantom vphantom label ref eqref cite hspace vspace MakeUppercase"),
    **_taking(1, "MakeLowercase boldsymbol date @gobble @firstofone ' ` ^ \" ~ = . u v H c d b r"),
    **_taking(2, "frac dfrac tfrac cfrac binom dbinom tbinom overset underset stackrel textcolor"),
    **_taking(2, "setlength addtolength setcounter addtocounter @ifstar @firstoftwo @secondoftwo"),
    "\\mathpalette": 2,
    "\\@ifnextchar": 3,
}

_OPTION_IN_A_FORMULA = commands(r"\ begin sqrt xrightarrow xleftarrow smash ar arrow")


def may_take_option(name: str, is_math: bool) -> bool:
    """Whether it might look for a `[`. In a formula, that is nearly always only a bracket."""
    if is_math:
        return name in _OPTION_IN_A_FORMULA
    return name not in SYMBOLS and name not in ARGUMENTS


SHORTHANDS = {"fren|franc": ";:!?", "german|dutch|portug|brazil|spanish|russian": '"'}  # of babel
# These may change the case of their text, or take it apart, without expanding it first.
SPECIAL_READERS = commands("title author ul hl so st caps ce si SI num qty unit xymatrix tikz")
TIKZ_VARIABLES = commands("x y p n t")  # of its `let` and `plot`
SPECIAL_ENVIRONMENT = re.compile(r"tikzpicture|tikzcd|circuitikz|forest|pspicture|xy|CD|tabbing")

# These look at so many tokens themselves, without expanding them.
INSPECTORS = _taking(1, "ifdefined string meaning show noexpand aftergroup afterassignment newif")
INSPECTORS["\\ifx"] = 2
QUOTERS = commands("uppercase lowercase detokenize unexpanded index")  # the same, for a group
BY_NAME = commands(
    "@ifundefined @nameuse @namedef csuse csdef ifcsdef ifcsundef AtBeginEnvironment "
    "AtEndEnvironment BeforeBeginEnvironment AfterEndEnvironment tcolorboxenvironment "
    "surroundwithmdframed"
)
XSPACE_SETTINGS = commands("xspaceaddexceptions xspaceremoveexception")
RECODERS = commands("catcode MakeShortVerb DefineShortVerb lstMakeShortInline")

DEFINERS = commands("def gdef edef xdef let futurelet newcommand renewcommand providecommand")
PREFIXES = commands("global long outer protected")
# These also give a name a meaning, or change it, and then take so many groups to use later.
OTHER_DEFINERS = {
    **_taking(0, "newlength newsavebox newcount newdimen newskip newtoks newbox chardef font"),
    **_taking(0, "mathchardef DeclareMathSymbol DeclareMathAlphabet ifdef ifundef ifdefempty"),
    **_taking(0, "patchcmd pgfmathsetmacro pgfmathtruncatemacro pgfmathsetlengthmacro"),
    **_taking(1, "DeclareRobustCommand DeclareMathOperator g@addto@macro appto preto"),
    **_taking(2, "NewDocumentCommand RenewDocumentCommand ProvideDocumentCommand"),
    **_taking(2, "DeclareDocumentCommand DeclarePairedDelimiter DeclarePairedDelimiterX"),
}
# These take so many groups to use later, or more than once.
DEFERRERS = {
    **_taking(1, "title author date everypar everymath AtEndDocument markright"),
    **_taking(1, "@for @tfor whiledo @whilenum"),
    **_taking(2, "markboth newcolumntype foreach"),
    **_taking(3, "newenvironment renewenvironment"),
    **_taking(4, "NewDocumentEnvironment RenewDocumentEnvironment"),
}

CONDITIONALS = commands(
    "if ifx ifcat ifnum ifdim ifodd ifcase iftrue iffalse ifmmode ifhmode ifvmode ifinner ifvoid "
    "ifhbox ifvbox ifeof ifdefined ifcsname"
)
_LIKE_CONDITIONAL = re.compile(r"\\(?:@?if(?!f$)|If)")


def may_be_conditional(name: str) -> bool:
    return _LIKE_CONDITIONAL.match(name) is not None or name == "\\loop"


# A macro that is made of these is a program, and would be out of place in the text.
INTERNAL = re.compile(
    r"\\(?:.+@.*|@.+|(?:oo|i|h)align|math(?:palette|choice)|setbox|if(?:x|num|dim|case|[mhv]mode))"
)

# In a formula, the argument of one of these is text.
TEXT_COMMAND = re.compile(r".*(?:text(?!color|style)|box(?!ed)|tag|note|emph)")
MATH_ENVIRONMENT = re.compile(
    r"(?:equation|displaymath|math|eqnarray|align|alignat|flalign|gather|multline)\*?"
)
LIST_ENVIRONMENT = re.compile(r"center|flush.+|quote|quotation|verse|itemize|enumerate|description")
# After the start or the end of one of these, a space has no effect.
DISPLAY_ENVIRONMENT = re.compile(
    rf"document|abstract|thebibliography|verbatim|lstlisting|{LIST_ENVIRONMENT.pattern}"
    rf"|(?!math$){MATH_ENVIRONMENT.pattern}"
)
FLOAT_ENVIRONMENT = re.compile(r"(?:figure|table|algorithm)\*?")
TABLE_ENVIRONMENT = re.compile(r"tabular[x*]?|longtable")
# Inside these, it is known whether a place is text or a formula.
FAMILIAR_ENVIRONMENT = re.compile(
    r"empty|proof|frame|minipage|subequations|math|array|cases|split|aligned|[pbBvV]?matrix"
    rf"|{DISPLAY_ENVIRONMENT.pattern}|{FLOAT_ENVIRONMENT.pattern}|{TABLE_ENVIRONMENT.pattern}"
)
VERBATIM_ENVIRONMENT = re.compile(
    r"(?:(?:[BL]|semi)?[Vv]erbatim|lstlisting"
    r"|minted|comment|filecontents|alltt|tcblisting)\*?"
)
VERBATIM_MAKERS = commands(
    "lstnewenvironment DefineVerbatimEnvironment excludecomment newtcblisting NewTCBListing"
)

# What follows each of these is read character by character.
_DELIMITED = r"(?P<bar>[^\sA-Za-z*]).*?(?P=bar)"
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_OPTIONS = r"(?:\[[^\]]*\])?"
VERBATIM = {
    "\\verb": rf"\*?{_DELIMITED}",
    "\\Verb": rf"\*?{_OPTIONS}{_DELIMITED}",
    "\\lstinline": rf"{_OPTIONS}(?:{_BRACED}|{_DELIMITED})",
    "\\mintinline": rf"{_OPTIONS}{_BRACED}(?:{_BRACED}|{_DELIMITED})",
    "\\url": rf"[ \t]*{_BRACED}|(?=[|!+]){_DELIMITED}",
    "\\nolinkurl": _BRACED,
    "\\path": _BRACED,
    "\\href": rf"{_OPTIONS}{_BRACED}",
}
ADDRESSES = commands("url nolinkurl path href")

# Authors redefine these, and LaTeX writes none of them by itself.
NOTATION = commands(
    "P S L O H a b d k l o r t u v Re Im Pr vec hat tilde bar div dim deg det ker hom arg exp log "
    "min max sup inf gcd mod le ge leq geq subset supset setminus emptyset implies iff "
    "land lor top bot wp ell star alpha beta gamma delta epsilon varepsilon theta kappa lambda "
    "rho sigma tau phi varphi chi psi omega Gamma Delta Lambda Sigma Phi Psi Omega"
)

# LaTeX uses these names itself, so a `\def` of one matters even if the document never uses it.
SETTING = re.compile(
    r"\\(?:the(?:part|chapter|(?:sub)*(?:section|paragraph)|page|equation|figure|table"
    r"|(?:mp)?footnote|enum[iv]+|bibliography)"
    r"|(?:abstract|appendix|bib|chapter|contents|figure|index|list\w+|part|proof|ref|table)name"
    r"|label(?:item|enum)[iv]+|(?:rm|sf|tt|bf|it|family|series|shape|encoding)default"
    r"|(?:dbl)?(?:top|bottom|text|floatpage)fraction|(?:baseline|array)stretch|\w+rulewidth"
    r"|(?:sub)*sectionmark|chaptermark|normalsize|footnoterule|today|maketitle|qedsymbol|UrlFont"
    r"|newblock|(?:ps|l|fps|fnum|p|c)@\w+|input@path"
    r"|@(?:make\w+|biblabel|cite|seccntformat|(?:odd|even)(?:head|foot)|title|author|date"
    r"|currentlabel|dotsep|pnumwidth|listi+|fnsymbol|thanks|eqnnum))"
)
# `\providecommand` does nothing to a name that LaTeX or a usual package may have defined.
COMMON = SYMBOLS.union(
    ARGUMENTS,
    commands("url href eqref citep citet phantomsection texorpdfstring tabularnewline"),
)
