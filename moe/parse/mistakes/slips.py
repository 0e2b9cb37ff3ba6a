"""Slips that students make, each as a rewriting of text that would mend it.

A pattern here only proposes. It is shown to the student if the program works once it is applied, so
it may be loose. The first that works is taken. See `moe.session.repairs`.

No rewriting may change what the student meant. Where there is more than one reading, it is a guess.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from textwrap import dedent
from typing import NamedTuple

from moe.core.values import StringV, SyntaxV
from moe.diagnostics.advice import Edit
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic
from moe.diagnostics.tokens import lexemes_in
from moe.parse.mistakes import habits
from moe.parse.mistakes.escapes import DOLLAR
from moe.parse.mistakes.splices import CALL_OF_FUN
from shrubbery import Span
from shrubbery.source import Source

MAX_LINE = 300  # a longer one was not typed, and would make the patterns slow

Errors = set[Kind | tuple[Kind, str]]  # a kind, perhaps with a subject


class Slip(NamedTuple):
    """`mended` is made from the pattern's groups. `errors` are those that it may explain."""

    cause: str
    errors: Errors
    pattern: str
    mended: str | Callable[..., str]
    is_sure: bool = True

    def may_explain(self, error: Diagnostic) -> bool:
        return not self.errors.isdisjoint((error.kind, (error.kind, error.subject)))

    def edits_in(self, source: Source) -> Iterator[Edit]:
        pattern = self.pattern.replace("NAME", r"(?:\b[^\W\d]\w*\b)")
        code, places = _code_only(source)
        newline = "\r\n" if "\r\n" in source.text else "\n"
        for found in re.finditer(pattern, code, re.MULTILINE):
            spans = [found.span(n + 1) for n in range(found.re.groups)]
            groups = [source.text[places[a] : places[b]].replace("\r\n", "\n") for a, b in spans]
            mend = self.mended.format if isinstance(self.mended, str) else self.mended
            start, end = places[found.start()], places[found.end()]
            yield Edit(start, end, mend(*groups).replace("\n", newline))


def _guess(cause: str, errors: Errors, pattern: str, mended: str | Callable[..., str]) -> Slip:
    return Slip(cause, errors, pattern, mended, is_sure=False)


@lru_cache(maxsize=1)  # every slip asks, for the same text
def _code_only(source: Source) -> tuple[str, list[int]]:
    """The text with no comments, and nothing to match in a string; and the place of each offset."""
    chars = list(re.sub(r"\r(?!\n)", "\n", source.text))
    for kind, (_, start, end) in lexemes_in(Span(source, 0, len(source.text))):
        if kind == "string":
            chars[start + 1 : end - 1] = "¤" * (end - start - 2)
        elif kind == "comment":
            chars[start:end] = [char if char == "\n" else "\r" for char in chars[start:end]]
    places = [place for place, char in enumerate(chars) if char != "\r"]
    code = "".join(chars).replace("\r", "")
    # A line ends before its comment, so that an edit which reaches the end leaves that alone.
    ends = {
        n: places[n - 1] + 1 for n, char in enumerate(code) if n and char == "\n" != code[n - 1]
    }
    places = [ends.get(n, place) for n, place in enumerate(places)]
    is_typed = all(len(line) <= MAX_LINE for line in code.split("\n"))
    return code if is_typed else "", [*places, places[-1] + 1 if places else 0]


def _in_guillemets(before: str, code: str) -> str:
    return f"{before}'«" + code.replace("\n", "\n ") + "»'"


def _as_template(rule: str, code: str) -> str:
    for name in re.findall(r"%\(?(\w+)", rule):
        code = re.sub(rf"(?<![%\w]){name}\b", f"%{name}", code)
    return f"{rule}'" + code.replace("'", "").replace("\n", "\n ") + "'"


def _as_pattern(name: str, parameters: str) -> str:
    return f"macro '{name}(" + re.sub(r"%?\b(\w+)", r"%\1", parameters) + ")':"


def _with_escapes(rule: str) -> str:
    names = re.findall(r"\w+", rule[rule.index("(") : rule.index(")")])
    return re.sub(rf"(?<![%\w])({'|'.join(names)})\b", r"%\1", rule) if names else rule


def _with_bars(margin: str, chain: str) -> str:
    """Python's `if`, `elif` and `else`."""

    def branch(body: str) -> str:
        return "\n| " + dedent(body).strip().replace("\n", "\n  ")

    text = ""
    for clause in reversed(re.split(rf"\n{margin}(?=el)", chain)):
        head, _, body = clause.partition(":")
        test = re.sub(r"^(else if|elif|if|else) *", "", head)
        text = f"if {test}{branch(body)}{branch(text or '#void')}" if test else body
    return margin + text.replace("\n", f"\n{margin}")


def _with_many_groups(start: str, name: str, rest: str) -> str:
    rest = rest.replace(f"({name})", f"(block: {name})")
    return re.sub(rf"{name}\b", f"{name}; ...", start + rest)


def _with_commas(items: str) -> str:
    return ", ".join(items.split())


def _with_own_name(head: str, name: str, clauses: str) -> str:
    return head + re.sub(r"(\| *')\w+", rf"\g<1>{name}", clauses)


def _with_kind(name: str, racket_class: str) -> str:
    kind = _KINDS[racket_class]
    return f"%({name} :: {kind})" if kind else f"%{name}"


_KINDS = {"id": "Identifier", "identifier": "Identifier", "str": "String", "expr": ""}
_KINDS |= dict.fromkeys(("nat", "integer", "number"), "Int")

_UNREAD: Errors = {Kind.UNREADABLE}
_INVALID: Errors = {
    Kind.INVALID_INPUT,
    Kind.NOT_AN_OPERATOR,
    Kind.UNKNOWN_FORM,
    Kind.NOT_AT_TOP_LEVEL,
}
_NO_RULE: Errors = {Kind.NO_RULE}
_TEMPLATE: Errors = {Kind.BAD_TEMPLATE}
_SYNTAX_VALUE: Errors = {(Kind.WRONG_KIND, SyntaxV.kind)}
_OUTSIDE_QUOTES: Errors = {(Kind.NOT_AN_OPERATOR, "%")}
_REPETITION = _UNREAD | _INVALID | _NO_RULE | _TEMPLATE | {Kind.WRONG_COUNT, Kind.WRONG_KIND}
_ANY: Errors = {kind for kind in Kind if kind is not Kind.FAILED_CHECK}
_PARENS = r"\((?:[^()\n]|\([^()\n]*\))*\)"
_RULE = r"(?:macro|\|) +'[^'\n]*' *:\s+"
_OPERAND = r"""(?:[\w#"¤%]+(?:\([^()\n]*\))?|\([^()\n]*\)|\[[^][\n]*\])"""
# Not an operand: `0 + %e; ...` would run, but it is not what `0 + %e ...` was meant to be.
_REPEATED = rf"(?:^|[(\[,:;']|(?<![|<>=!])[|=]) *(?:%NAME|%?\w*{_PARENS}|\[[^][\n]*\])"
_TYPE = rf"(?:\?\w+|\w+(?:(?:\.of)?{_PARENS}|\[[^][\n]*\])?|\([^()\n]*\))"

_NO_PREFIX = "a call is written `f(x, y)`, and an operator stands between its operands"
_ONE_ESCAPE = "an escape is written with `%`"

SLIPS = [
    # Quotes
    Slip(
        "a symbol starts with `#'`; a `'` alone opens quotes",
        _UNREAD | _INVALID,
        r"(?<![#\w')])'(NAME)(?= *(?:$|[,)\]]|[=!]=))",
        "#'{}",
    ),
    Slip(
        "a list is written with `[ ]` and commas; a `'` opens quotes",
        _UNREAD | _INVALID,
        r"'\(([^()'\n]*)\)(?![^\n]*')",
        lambda items: f"[{_with_commas(items)}]",
    ),
    Slip(
        habits.NESTED_QUOTES,
        _UNREAD | _INVALID,
        r"([:=] +|^ *)'(?!«)(.*'.*'.*)'(?=[ ):]*$)",
        _in_guillemets,
    ),
    Slip(
        habits.NESTED_QUOTES,
        _UNREAD | _INVALID,
        r"(:\n +)'(?!«)((?:.|\n )*'(?:.|\n )*)'(?=[ ):]*$)",
        _in_guillemets,
    ),
    _guess(
        "a string is written in double quotes; single quotes make syntax",
        _UNREAD | _SYNTAX_VALUE | {Kind.MIXED_KINDS},
        r"([(\[,=] *)'([^'%\"\n]*)'(?! *:)",
        '{}"{}"',
    ),
    Slip(
        "a pattern or a template is written in single quotes; double quotes make a string",
        {Kind.BAD_MACRO, Kind.INVALID_INPUT, (Kind.WRONG_KIND, StringV.kind)},
        r'"(¤*)"',
        "'{}'",
    ),
    Slip(habits.BACKQUOTE, _ANY, r"`([^`\n]*)`", "'{}'"),
    _guess(
        "the pattern's closing `'` is missing",
        _UNREAD | _INVALID,
        r"((?:macro|\|) +'[^'\n]*?)(?=:\s+')",
        "{}'",
    ),
    _guess(
        "the template's closing `'` is missing",
        _UNREAD | _INVALID,
        r"(:\s+'(?:[^'\n]|\n )*[^'\s]) *$",
        "{}'",
    ),
    _guess(
        "code outside quotes runs at parse time, when an argument is only syntax; "
        "the code that the macro gives goes in quotes",
        _OUTSIDE_QUOTES | _SYNTAX_VALUE | {Kind.BAD_MACRO},
        rf"({_RULE})(?!')(\S.*(?:\n +\|.*)*)",
        _as_template,
    ),
    Slip(
        "the lines of a template line up with its first term, just after the `'`",
        _UNREAD,
        r"^( +)('[^'\n]*(?:\n\1[^'\n]*)+')",
        lambda margin, code: margin + code.replace("\n", "\n "),
    ),
    _guess(
        "a `)` is missing",
        _UNREAD,
        r"(:\s*'[^'\n]*\([^'\n]*)' *$",
        "{})'",
    ),
    # The head of a macro
    Slip(
        "a macro's pattern goes in quotes, with a `%` before each variable",
        _INVALID,
        r"\bmacro +(NAME) *\(([^()\n]*)\) *:",
        _as_pattern,
    ),
    Slip("a `:` goes between a pattern and its template", _INVALID, r"' *(?:=|->|=>)(?=\s)", "':"),
    Slip(
        "a pattern in quotes goes after `macro`; `def_macro` takes a name and a function",
        _INVALID,
        r"\b(?:def_macro|let_macro|defmacro|def)(?= +')",
        "macro",
    ),
    Slip(
        "`def_macro` takes a name and a function",
        _INVALID,
        r"\b(def_macro +NAME) *(\(NAME\) *:)",
        "{} = fun {}",
    ),
    Slip(
        "with several rules, each goes after a `|`, the first too",
        _INVALID,
        r"^( *)macro +(?='.*(?:\n .*)*\n\1\|)",
        "{0}macro\n{0}| ",
    ),
    Slip(
        "each rule goes after a `|`, lined up with `macro`",
        _INVALID,
        r"^macro *:?((?:\n *'.*':.*)+)",
        lambda rules: "macro" + re.sub(r"\n *", "\n| ", rules),
    ),
    Slip(
        "a pattern has a `%` before each variable, and so has the template",
        _NO_RULE,
        r"((?:macro|\|) +'NAME *\([\w, ]+\)' *:\s+'[^']*')",
        _with_escapes,
    ),
    Slip(
        "an expander gets its whole use, so a pattern starts with the macro's name",
        _NO_RULE,
        r"(_macro +(NAME)(?:.|\n )*?\| *')(?=[(\[:])",
        "{}{}",
    ),
    Slip(
        "a pattern starts with the macro's name",
        _NO_RULE,
        r"(_macro +(NAME)(?:.|\n )*?\| *')(?=%)",
        "{}{} ",
    ),
    _guess(
        "a new operator binds more tightly than any other, unless it says otherwise",
        {Kind.WRONG_KIND, Kind.MIXED_KINDS, Kind.FAILED_CHECK},
        r"^(macro '%NAME +\S+ +%NAME' *:)\s+(?=')",
        "{}\n  ~weaker_than: ||\n  ",
    ),
    _guess(
        "a pattern starts with the name of its own macro",
        _NO_RULE | {Kind.RAISED, Kind.UNBOUND},
        r"(_macro +(NAME))((?:.|\n )*?\| *'(?!\2\b)NAME(?:.|\n )*)",
        _with_own_name,
    ),
    # Escapes
    Slip(
        "the kind of term that an escape takes is written as in `%(x :: Identifier)`",
        _ANY,
        rf"%(NAME):({'|'.join(_KINDS)})\b",
        _with_kind,
    ),
    _guess(
        "a variable has a `%` in the pattern too",
        _NO_RULE | _TEMPLATE,
        r"(?<=[(\[, ])(NAME)(?=[^'\n]*' *:(?:.|\n )*%\1\b)",
        "%{}",
    ),
    Slip(_ONE_ESCAPE + ", not with braces", _ANY, r"[%$]?\{ *%?(NAME) *\}", "%{}"),
    Slip(_ONE_ESCAPE + ", not with a comma", _UNREAD, r"(?<=[ ('\[]),(NAME)", "%{}"),
    Slip(
        "an escape takes only one name, so a call needs parentheses around it",
        _TEMPLATE,
        rf"%(NAME{_PARENS})",
        lambda call: f"%({call.replace('%', '')})",
    ),
    Slip(
        "`gensym` is a function, so it must be called",
        _TEMPLATE,
        r"\bgensym\b(?!\()",
        "gensym()",
    ),
    Slip("an escape with a kind needs parentheses", _ANY, r"%(NAME *:: *NAME)", "%({})"),
    Slip(DOLLAR, _ANY, r"\$(?=[\w(])", "%"),
    Slip(
        habits.BARE_VARIABLE,
        _OUTSIDE_QUOTES,
        r"(NAME(?:\(| = | )|, )%(NAME)",
        "{}{}",
    ),
    _guess(
        "a template calls a `meta` function only in an escape",
        {Kind.WRONG_PHASE},
        rf"(?<![%\w])(?<!%\()(?<!fun )(NAME{_PARENS})",
        lambda call: f"%({call.replace('%', '')})",
    ),
    Slip(
        CALL_OF_FUN,
        _ANY,
        rf"(fun *{_PARENS}: *%NAME)(?={_PARENS})",
        "({})",
    ),
    # Repetition
    Slip(
        "repetition is written with `...`, not with `*`",
        _REPETITION,
        r"([(\[,] *)(?:\*%?(NAME)|%(NAME)\*)(?= *[,)\]])",
        "{}%{}{}, ...",
    ),
    Slip(
        "repetition is written with exactly three dots",
        _REPETITION,
        r"(?<!\.)(?:\.\.|\.{4,}|…)(?!\.)",
        "...",
    ),
    Slip(
        "to repeat arguments or items, a `,` goes before the `...`; with none, it repeats terms",
        _REPETITION,
        rf"({_REPEATED}) *;? *\.\.\.(?= *[,)\]])",
        "{}, ...",
    ),
    Slip(
        "to repeat the groups of a body, a `;` goes before the `...`",
        _REPETITION,
        rf"({_REPEATED}) *,? *\.\.\.(?= *(?:$|[';|)]))",
        "{}; ...",
    ),
    _guess(
        "the pattern needs a `...` too, to match any number",
        _REPETITION,
        r"(%NAME)(?=[)\]][^'\n]*' *:(?:.|\n )*\1\)?, \.\.\.)",
        "{}, ...",
    ),
    _guess(
        "a variable that repeats in the pattern needs a `...` in the template too",
        _TEMPLATE,
        r"([(\[,] *%NAME)(?=[)\]])",
        "{}, ...",
    ),
    _guess(
        "a `,` goes between two arguments",
        _NO_RULE,
        r"([(\[,] *%NAME) +(?=%NAME *[,)\]])",
        "{}, ",
    ),
    _guess(
        "a `...` repeats all of the term before it; to repeat what is inside, it goes inside",
        _ANY,
        r"([(\[]%NAME)([)\]]) *\.\.\.",
        "{}, ...{}",
    ),
    _guess(
        "an escape matches one group, and each line of a block is one; `; ...` takes them all",
        _NO_RULE,
        r"(: *(%NAME))(' *:(?:.|\n )*)",
        _with_many_groups,
    ),
    # Names
    Slip(
        "a name cannot have a hyphen, which subtracts; use `_`",
        _ANY,
        r"(NAME(?:->?NAME)+)",
        lambda name: name.replace("->", "_to_").replace("-", "_"),
    ),
    Slip("a name cannot have a `?`; tests are named `is_...`", _ANY, r"(NAME)\?", "is_{}"),
    Slip("a name cannot have a `!`", _INVALID, r"(NAME)!(?!=)", "{}"),
    # Shplait
    Slip(habits.NO_TYPES, _INVALID, rf"(?<![ ]) *:: *{_TYPE}(?: *-> *{_TYPE})?(?![^'\n]*' *:)", ""),
    Slip(
        "the last clause is written `~else`",
        _INVALID | _NO_RULE | {(Kind.UNBOUND, "else"), (Kind.UNBOUND, "_")},
        r"\| *(?:else|_)(?= *:)",
        "| ~else",
    ),
    # Python
    Slip(
        habits.NO_TYPES,
        _INVALID,
        rf"((?:[(,]|\bdef) *NAME) *: *{_TYPE}(?= *[,)=])|(?<=\)) *-> *{_TYPE}(?= *:)",
        "{}",
    ),
    Slip(
        habits.NAMED_FUNCTION,
        _UNREAD | _INVALID,
        r"\b(?:def|function|func|fn)(?= +NAME *\()",
        "fun",
    ),
    Slip(
        habits.FUNCTION,
        _UNREAD | _INVALID,
        r"\b(?:lambda|fun) +(NAME(?: *, *NAME)*) *:|(?:\(([\w, ]*)\)|(NAME)) *=>",
        "fun ({}{}{}):",
    ),
    Slip(
        "a function's body goes after a `:`",
        _INVALID,
        r"(\bfun\b *\w* *\([^()\n]*\)) *(?:(?:=>|->|=)|\{([^{}]*?)\s*\})",
        "{}:{}",
    ),
    _guess(
        "comparisons cannot be chained; join them with `&&`",
        {Kind.WRONG_KIND, Kind.MIXED_KINDS},
        rf"({_OPERAND} *[<>=]=? *)({_OPERAND})( *[<>=]=? *{_OPERAND})",
        "{0}{1} && {1}{2}",
    ),
    Slip(
        habits.BARS,
        _INVALID,
        r"^( *)(if .*:.*(?:\n\1(?: |elif |else if |else *:).*)+)",
        _with_bars,
    ),
    Slip(habits.BARS, _INVALID, r"\b(if .*?)(?: then|:) (.*?):? else:?", "{} | {} |"),
    Slip(
        habits.BARS + ", and the test goes first",
        _INVALID,
        r"(^ *|[:=(] *)([^:=(\n]+?) if (.+?) else ",
        "{0}if {2} | {1} | ",
    ),
    Slip(
        "`not` is written `!`",
        {(Kind.UNKNOWN_FORM, "not"), (Kind.UNBOUND, "not")},
        rf"\bnot +({_OPERAND})(?= *(?:$|[|&,)]))",
        "!{}",
    ),
    _guess(
        "`==` compares", {(Kind.NOT_AN_OPERATOR, "=")}, r"(\bif [^|=\n]*[^|=<>!:\n])=(?!=)", "{}=="
    ),
    Slip(
        habits.NO_SHORT_FORMS,
        {Kind.NOT_AN_OPERATOR},
        r"(%?NAME) *([-+*])= *([^;|'\n]*[^;|'\s])",
        "{0} := {0} {1} ({2})",
    ),
    Slip(habits.IMPORT, _INVALID, r"^from +(NAME) +import\b.*", 'import "{}.moe"'),
    # Racket
    Slip(
        habits.NAMED_FUNCTION,
        _INVALID,
        r"^\(define +\((NAME)([\w ]*)\)((?:.|\n )*)\) *$",
        lambda name, params, body: f"fun {name}({_with_commas(params)}):{body}",
    ),
    Slip(
        "a definition is written `def x = ...`",
        _INVALID,
        r"^\(define +(NAME) +(.*)\) *$",
        "def {} = {}",
    ),
    Slip(
        _NO_PREFIX, _INVALID, rf"\(([-+*/<>]|[<>=]=) +({_OPERAND}) +({_OPERAND})\)", "({1} {0} {2})"
    ),
    Slip(
        _NO_PREFIX,
        _INVALID,
        rf"(?<![\w)])\((NAME)((?: +{_OPERAND})+)\)",
        lambda name, arguments: f"{name}({_with_commas(arguments)})",
    ),
    Slip(
        "the items of a list have commas between them",
        _INVALID,
        r"""\[([\w#"¤]+(?: +[\w#"¤]+)+)\]""",
        lambda items: f"[{_with_commas(items)}]",
    ),
    Slip("a comment starts with `//`", _UNREAD | _INVALID, r"^( *)(?:;+|--)(?= )", "{}//"),
    Slip("the body of `let` goes after a `:`", _INVALID, r"(\blet +NAME *=.*?) +in\b", "{}:"),
    Slip(
        "each `let` binds one name", _UNREAD, r"(\blet +NAME *=[^,:\n]*), *(?=NAME *=)", "{}: let "
    ),
    # Punctuation
    Slip(
        "a line cannot end with an operator, but the next may start with it",
        _UNREAD,
        r" +([-+*/<>]|[<>=!]=|&&|\|\|) *(\n +)",
        "{1}{0} ",
    ),
    Slip(
        "two operators with no space between them are read as one",
        _INVALID,
        r"(?<=\w) ?=([-!])",
        " = {}",
    ),
    _guess(
        "a block is a `:` and indented lines, with no braces",
        _UNREAD | _INVALID | _NO_RULE,
        r"^( *)(\S.*?) *\{ *((?:\n\1 .*)+)\n\1\}$",
        "{}{}:{}",
    ),
    Slip(
        "the `:` before the block is missing",
        _UNREAD,
        r"^( *(?:(?:fun|(?:def_|let_)?macro|def|let|block|check|meta|try)\b|\| ).*?)"
        r"(?<![: ]) *$(?=\n +\S)",
        "{}:",
    ),
    Slip("`check` needs a `:`", _INVALID, r"^check +(?=[^:\s])", "check: "),
    _guess(
        "a check gives the value that it expects after `~is`",
        {(Kind.INVALID_INPUT, "check")},
        r"^(check:.*?) == ",
        "{} ~is ",
    ),
]
