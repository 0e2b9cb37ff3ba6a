"""`\\xspace` and `\\ensuremath` let a macro suit any place. In one place, plain text will do.

Each function says no if only TeX can tell, and the command is then copied.
"""

from __future__ import annotations

import re

from moe.handouts.tex import latex
from moe.handouts.tex.expansion import expand_macro
from moe.handouts.tex.macros import Macro, Pattern
from moe.handouts.tex.state import Pass
from moe.handouts.tex.tokens import SPACE

_NO_SPACE_BEFORE = {*",.'/?;:!~-){} ", "\\ ", "\\/", "\\space", "\\footnote", "\\footnotemark"}
_KNOWN = {*latex.COMMON, *latex.ENDS_LINE, *_NO_SPACE_BEFORE, "\\begin", "\\end"}
_KNOWN -= {"\\fi", "\\else"}  # it looks past these
_KEEPS_BRACES = re.compile(r"\\(?:text|math|frac|emph|[mf]box|underline|footnote|(?:sub)*section)")


def _expand_xspace(run: Pass) -> bool:
    token, group = _next_after_expanding(run), run.groups[-1]
    if group.is_math and group.is_mode_known:
        return True
    if token == "}":  # a command may put its argument anywhere
        command = group.argument_of.command if group.argument_of else ""
        is_known = bool(_KEEPS_BRACES.match(command)) if command else group.is_mode_known
    else:
        is_known = token in _KNOWN or not (token[1:].isalpha() or token in "#]")
    if not is_known or any(map(run.to_keep.has, latex.XSPACE_SETTINGS)):
        return False
    run.input.push([] if token in _NO_SPACE_BEFORE else [SPACE])
    return True


def _next_after_expanding(run: Pass) -> str:
    """What `\\xspace` sees. A file's end, or a macro that it cannot open, is like `\\relax`."""
    while isinstance(macro := run.meanings.get(token := run.input.peek() or "\\relax"), Macro):
        if macro.is_protected or macro.pattern.default is not None:
            return "\\relax"
        run.input.next()
        if not expand_macro(token, macro, run, is_in_place=True):
            run.input.push([token])
            break
    return token


def _expand_ensuremath(run: Pass) -> bool:
    group = run.groups[-1]
    if not group.is_mode_known or (run.formula_may_be_open and not group.is_math):
        return False
    if run.pending is not None and run.pending.command == "\\dots" and group.is_math:
        return False  # it chooses its height by what follows it
    with run.input.looking_ahead():
        is_empty = run.input.accept("{") and run.input.peek() == "}"
    body: list[str | int] = [0] if group.is_math else ["$", SPACE if is_empty else 0, "$"]
    macro = Macro(Pattern([], [[]]), body, is_long=True)
    has_argument = run.input.peek_nonblank() not in (None, "}")
    return has_argument and expand_macro("\\ensuremath", macro, run, is_in_place=True)


TIDIERS = {"\\xspace": _expand_xspace, "\\ensuremath": _expand_ensuremath}
