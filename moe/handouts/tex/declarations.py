"""The further definitions that `--inline` expands. Each is a macro or two, written another way."""

from __future__ import annotations

import re

from moe.diagnostics.errors import MoeError
from moe.handouts.tex import latex
from moe.handouts.tex.definitions import must_stay, read_name, remove_definition
from moe.handouts.tex.macros import Macro, Pattern, make_macro, read_argument, read_pattern
from moe.handouts.tex.state import Pass
from moe.handouts.tex.tokens import SPACE, Tokens, as_text, without_layout

_ENVIRONMENTS = ("\\newenvironment", "\\renewenvironment")
_DOCUMENT_COMMANDS = [f"\\{verb}DocumentCommand" for verb in ("New", "Renew", "Declare")]
DECLARERS = frozenset(
    ("\\DeclareMathOperator", "\\DeclareRobustCommand", *_DOCUMENT_COMMANDS, *_ENVIRONMENTS)
)

_SIMPLE_SIGNATURE = re.compile(r"(?:\+?O\{(?P<default>[^{}#]*)\})?(?P<mandatory>(?:\+?m){0,8})")
# These read on to the `\end`, or change how it is read, so they need the environment's own name.
_NEEDS_ITS_NAME = re.compile(
    r"\\(?:\w*[Vv]erbatim\w*|comment|alltt|align\w*|flalign|gather|multline|split|tabular[xy]"
    r"|@currenvir|collect@body|catcode|obey\w+|csname)"
)
# LaTeX accepts this as an environment. It does what any `\begin` and `\end` do, and no more.
_BARE_ENVIRONMENT = "{empty}"


def declare(declarer: str, run: Pass) -> bool:
    """Carry out the definition that starts with this token. Say no if it is to be copied."""
    read = _read_environment if declarer in _ENVIRONMENTS else _read_command
    try:
        with run.input.looking_ahead():
            names = list(read(declarer, run))
    except MoeError:
        return False  # it is not ours to judge
    if not names or any(must_stay(name, declarer, run) for name in names):
        for name in names:  # an environment's two ends stay together
            run.keep(name, None)
        return False
    for name, macro in read(declarer, run).items():
        remove_definition(declarer, name, macro, False, run)
    return True


def expand_environment(command: str, run: Pass) -> bool:
    """For a `\\begin` or an `\\end`. Say no if the environment is not the document's own."""
    name = run.input.peek_name()
    macro = run.meanings.get(f"\\{name}")
    if not (isinstance(macro, Macro) and macro.is_environment):
        return False
    read_argument(command, run.input)
    bare = [command, *_BARE_ENVIRONMENT]
    run.input.push([*bare, f"\\{name}"] if command == "\\begin" else [f"\\end{name}", *bare])
    return True


def _read_command(declarer: str, run: Pass) -> dict[str, Macro]:
    source = run.input
    star = ["*"] if source.peek_nonblank() == "*" else []
    name = read_name(declarer, source)
    if not name:
        return {}
    if declarer not in _DOCUMENT_COMMANDS:
        pattern = read_pattern(declarer, name, source)
    elif simple := _simple_pattern(without_layout(read_argument(name, source))):
        pattern = simple
    else:
        return _refuse(name, "only TeX can read arguments of this kind", run)
    body = read_argument(name, source)
    if declarer == "\\DeclareMathOperator":
        body = ["\\operatorname", *star, "{", *body, "}"]
    macro = make_macro(name, pattern, body, True, source)
    macro.is_protected = True
    return {name: macro}


def _read_environment(declarer: str, run: Pass) -> dict[str, Macro]:
    source = run.input
    source.accept("*")
    name = "".join(without_layout(read_argument(declarer, source))).replace(SPACE, "")
    if not re.fullmatch(r"[\w*-]+", name):
        return {}
    pattern = read_pattern(declarer, name, source)
    begin = make_macro(name, pattern, read_argument(name, source), True, source)
    end = make_macro(name, Pattern([], []), read_argument(name, source), True, source)
    if any(map(_NEEDS_ITS_NAME.fullmatch, begin.commands)):
        if any(latex.VERBATIM_ENVIRONMENT.match(each[1:]) for each in begin.commands):
            run.verbatim_environments.add(name)
        return _refuse(f"\\{name}", "it reads its body in a special way", run)
    begin.is_environment = end.is_environment = True
    return {f"\\{name}": begin, f"\\end{name}": end}


def _refuse(name: str, reason: str, run: Pass) -> dict[str, Macro]:
    run.keep(name, reason)
    run.keeps_definition_of(name)
    return {}


def _simple_pattern(tokens: Tokens) -> Pattern | None:
    """Of a signature that `\\newcommand` could have: `m`s, perhaps after one `O{default}`."""
    found = _SIMPLE_SIGNATURE.fullmatch(as_text(tokens).replace(" ", ""))
    if found is None:
        return None
    is_optional = found["default"] is not None
    default = tokens[tokens.index("{") + 1 : tokens.index("}")] if is_optional else None
    return Pattern([], [[] for _ in range(is_optional + found["mandatory"].count("m"))], default)
