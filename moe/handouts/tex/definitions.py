"""`\\def`, `\\let`, `\\newcommand` and their kin. A definition goes, unless its name is kept."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import chain

from moe.diagnostics.errors import MoeError
from moe.handouts.tex import latex
from moe.handouts.tex.expansion import EXPANDERS, expand_once, trace, true_name
from moe.handouts.tex.macros import Meaning, make_macro, read_argument, read_group, read_pattern
from moe.handouts.tex.state import Context, Pass, PendingCommand
from moe.handouts.tex.tokens import SPACE, Input, Tokens, is_command, without_layout

_LETS = ("\\let", "\\futurelet")
_RENEWERS = ("\\renewcommand", "\\renewenvironment", "\\RenewDocumentCommand")
_END = "\0"  # marks the end of an `\edef`'s body in the queue
_IMPLICIT = {"{": "\\bgroup", "}": "\\egroup", SPACE: "\\space"}
# What these give depends on when they are expanded.
_CHANGING = re.compile(
    r"\\(?:the(?!ta$)\w*|number|romannumeral|string|meaning|detokenize|value|[aA]lph|arabic|[rR]oman|.*@.*)"
)


def define(first: str, run: Pass) -> bool:
    """Carry out the definition that starts with this token. Say no if it is to be copied."""
    source = run.input
    with source.looking_ahead():
        words = _read_prefixes_and_definer(first, run)
        definer = words[-1]
        if definer not in latex.DEFINERS:
            return False
        name = read_name(definer, source)
    if not name or name == "\\csname" or must_stay(name, definer, run):
        if first == definer:
            prepare_to_copy(first, run)
        return False
    _read_prefixes_and_definer(first, run)
    run.defining = name
    is_starred = source.peek_nonblank() == "*"
    read_name(definer, source)
    meaning = _read_meaning(name, words, is_starred, run)
    run.defining = ""
    if run.to_keep.has(name):  # reading it has shown that it must stay
        run.must_start_again = True
    elif definer != "\\providecommand" or name not in run.meanings:
        is_global = "\\global" in words or definer in ("\\gdef", "\\xdef")
        remove_definition(definer, name, meaning, is_global, run)
        is_standard = name in latex.COMMON and name not in latex.NOTATION
        if run.in_preamble and (is_standard or definer == "\\providecommand"):
            run.doubt(name, "the class or a package may define it too")
    return True


def remove_definition(
    definer: str, name: str, meaning: Meaning, is_global: bool, run: Pass
) -> None:
    run.define(name, meaning, is_global)
    run.remove(name, "macro")
    run.output.note_removed_assignment()
    trace(f"{definer} defines {name}", run)


def _read_prefixes_and_definer(first: str, run: Pass) -> list[str]:
    """As in `\\global\\long\\def`."""
    words = [first]
    while words[-1] in latex.PREFIXES:
        words.append(true_name(run.input.next_nonblank() or SPACE, run))
    return words


def read_name(definer: str, source: Input) -> str:
    """The command that is defined, if any. LaTeX's definers allow a star, and braces."""
    is_primitive = definer in latex.DEFINERS and not definer.endswith("command")
    if not is_primitive:
        source.accept("*")
    name = source.next_nonblank() or ""
    if name == "{" and not is_primitive:
        inside = [token for token in without_layout(read_group(definer, source)) if token != SPACE]
        name = inside[0] if len(inside) == 1 else ""
    return name if name.startswith("\\") else ""


def must_stay(name: str, definer: str, run: Pass) -> bool:
    if definer in _RENEWERS and name not in run.meanings and not _may_renew(name, run):
        run.keep(name, None if name not in run.removed else "here, LaTeX's own is redefined")
    elif definer == "\\providecommand" and name in latex.COMMON and name not in run.meanings:
        run.keep(name, "LaTeX or a package may have defined it already")
    elif latex.SETTING.fullmatch(name):
        run.keep(name, "LaTeX itself uses this name")
    elif _depends_on_conditional(name, run):
        run.keep(name, "this definition depends on a conditional, which only TeX can decide")
    elif run.context >= Context.DEFERRED:
        run.keep(name, "this definition is carried out later")
    elif name in run.stored_uses:
        run.keep(name, "this use is stored, and its meaning changes later", run.stored_uses[name])
    return run.keeps_definition_of(name)


def _may_renew(name: str, run: Pass) -> bool:
    """Whether it may be only the author, and never LaTeX, who uses this standard name."""
    if run.options.inline and run.options.verify and name not in latex.NOTATION:
        run.settings_unless_used.add(name)
        return True
    return run.options.inline and name in latex.NOTATION


def _depends_on_conditional(name: str, run: Pass) -> bool:
    """If TeX will judge, a name's only definition is worth a try, as if its branch were taken."""
    if run.context is not Context.CONDITIONAL:
        return False
    is_in_braces = run.groups[-1].context is Context.CONDITIONAL
    return is_in_braces or name in run.removed or not run.options.verify


def prepare_to_copy(definer: str, run: Pass) -> None:
    """The name is copied as it is. In the body, other macros are expanded where that is safe."""
    source, reason = run.input, "a definition that stays refers to it here"
    with source.looking_ahead():
        source.accept("*")
        name_groups = 1 if source.accept("{") else 0
    with source.looking_ahead():
        name = read_name(definer, source)
        operands = [name] if name else []
        with suppress(MoeError):  # it is not ours to judge
            if definer in latex.OTHER_DEFINERS:
                reason = f"`{definer}` needs the name itself"
                run.arities.setdefault(name, 1 if definer == "\\DeclarePairedDelimiter" else 0)
            elif definer in _LETS:
                operands += _let_operands(definer, source)[:1]
                if operands[-1] == "}" and run.context is Context.QUOTED:
                    run.keep(source.next() or "", reason)
            elif name == "\\csname":
                operands = []
            else:
                prefix, delimiters, default = read_pattern(definer, name, source)
                ends = [*prefix, *chain(*delimiters)]
                operands += filter(is_command, ends)
                run.arities[name] = 0 if ends else len(delimiters) - (default is not None)
    note_redefinition(name, run)
    copy_as_operands(operands, reason, run)
    context = Context.ARGUMENT if definer in ("\\edef", "\\xdef") else Context.DEFERRED
    groups = name_groups + latex.OTHER_DEFINERS.get(definer, 1)
    run.pending = None if definer in _LETS else PendingCommand(definer, context, groups=groups)


def copy_as_operands(tokens: Tokens, reason: str, run: Pass) -> None:
    for token in filter(is_command, tokens):
        run.keep(token, reason)
    inert = "$&" if run.context >= Context.DEFERRED else "$&{}"  # stored text has matching braces
    run.operands = [token for token in tokens if is_command(token) or token in inert]


def note_redefinition(name: str, run: Pass) -> None:
    """The output gives this name a new meaning, so it can no longer stand for its old one."""
    for alias in run.aliases.pop(name, ()):
        run.keep(alias, f"it saves the meaning of `{name}`, which may change here")


def _read_meaning(name: str, words: list[str], is_starred: bool, run: Pass) -> Meaning:
    source, definer = run.input, words[-1]
    if definer in _LETS:
        operands = _let_operands(definer, source)
        if definer == "\\futurelet":
            source.push(operands)
        return _meaning_of(operands[-1], name, run)
    pattern = read_pattern(definer, name, source)
    if not definer.endswith("def"):
        return make_macro(name, pattern, read_argument(name, source), not is_starred, source)
    text = source.rest_of_group()
    if text is None:
        raise source.error(f"the definition of `{name}` is never closed", "a `}` is missing")
    if definer in ("\\edef", "\\xdef"):
        text = _fully_expanded(name, text, run)
    macro = make_macro(name, pattern, text, "\\long" in words, source)
    macro.is_protected = "\\protected" in words
    return macro


def _let_operands(definer: str, source: Input) -> Tokens:
    if definer == "\\futurelet":
        tokens = [source.next(), source.next()]
    elif (token := source.next_nonblank()) == "=":
        token = source.next()
        tokens = [source.next() if token == SPACE else token]
    else:
        tokens = [token]
    if None in tokens:
        raise source.error(f"the text ends inside this `{definer}`")
    return [token for token in tokens if token]


def _meaning_of(token: str, name: str, run: Pass) -> Meaning:
    run.used.add(token)
    meaning = run.meanings.get(token) or _IMPLICIT.get(token, str(token))
    if isinstance(meaning, str) and is_command(meaning):
        run.aliases.setdefault(meaning, set()).add(name)
    return meaning


def _fully_expanded(name: str, text: Tokens, run: Pass) -> Tokens:
    source, tokens = run.input, []
    source.push([*text, _END])
    while (token := source.next()) != _END:
        if token is None:
            raise source.error(f"the body of `{name}` ends in the middle of a use")
        meaning, own_name = run.meanings.get(token), true_name(token, run)
        if own_name == "\\noexpand" and source.queue[-1:] != [_END]:
            tokens.append(source.next() or "")
        elif own_name == "\\unexpanded" and source.peek_nonblank() == "{":
            for each in read_argument(own_name, source):
                tokens += ["#", "#"] if each == "#" else [each]
        elif getattr(meaning, "is_protected", False) or not expand_once(token, run, True):
            tokens.append(token)
            if is_command(own_name) and _only_tex_can_expand(own_name, run):
                run.keep(name, f"only TeX can expand the `{own_name}` in its definition")
    return tokens


def _only_tex_can_expand(name: str, run: Pass) -> bool:
    is_expandable = name in EXPANDERS or name in run.arities
    return is_expandable or latex.may_be_conditional(name) or bool(_CHANGING.fullmatch(name))
