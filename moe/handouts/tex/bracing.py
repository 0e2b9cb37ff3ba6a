"""A command may look at a use without expanding it. Then the expansion must not look different."""

from __future__ import annotations

import re

from moe.handouts.tex import latex
from moe.handouts.tex.macros import Macro
from moe.handouts.tex.state import Pass
from moe.handouts.tex.tokens import Tokens, is_command

_SIGNS_OF_PARTS = {"_", "^", "\\ensuremath"}  # without these, a command is taken for one symbol
_KEY = re.compile(r"[\[{,]\s*[A-Za-z][\w /.-]*=\s*\Z")


def braced_if_needed(name: str, macro: Macro, tokens: Tokens, run: Pass) -> Tokens:
    """The expansion, with what it needs to mean here what the use meant."""
    group, pending = run.groups[-1], run.pending
    if group.special_reader:
        run.doubt(name, f"`{group.special_reader}` may read it in a special way")
    if run.shorthands and any(character in macro.body for character in run.shorthands):
        run.doubt(name, "its punctuation is special in this language, but not in the preamble")
    if pending is not None:
        if pending.command == "\\dots" and group.is_math and macro.pattern.delimiters:
            run.doubt(name, "`\\dots` chooses its height by what follows it")
        first = tokens[0] if tokens else run.input.peek_nonblank()
        if first in ("[", "*") and latex.may_take_option(pending.command, group.is_math):
            can_be_grouped = not (group.is_math or "&" in tokens or any(map(is_command, tokens)))
            return ["{", *tokens, "}"] if can_be_grouped else ["\\relax", *tokens]
    if group.in_option and _shows("]", tokens):
        return ["{", *tokens, "}"]
    if not group.is_math and (group.in_option or group.opener == "{") and _shows(",=", tokens):
        if _KEY.search("".join(run.output.pieces[-6:])[-100:]):
            return ["{", *tokens, "}"]
    return tokens


def takes_first_symbol(name: str, macro: Macro, run: Pass) -> bool:
    """Whether the macro follows an accent that takes only its start, so braces would be wrong."""
    accent = run.pending.command if run.pending and run.pending.command not in run.kept else ""
    body = macro.body
    has_parts = len(body) > 1 and (str(body[0])[0] not in "\\{" or _SIGNS_OF_PARTS & {*body})
    if not (has_parts or macro.pattern.delimiters):
        return False
    if accent not in latex.ACCENTS or run.packages & latex.ACCENTS[accent]:
        return accent == "\\sqrt"
    if not run.has_class or run.has_unread_file or run.packages - latex.KNOWN_PACKAGES:
        reason = f"it is itself an argument of `{accent}`, which may take all of it or a part"
        (run.doubt if run.options.inline else run.keep)(name, reason)
    return True


def _shows(characters: str, tokens: Tokens) -> bool:
    """Whether one of them is there, and not hidden in braces."""
    depth = 0
    for token in tokens:
        depth += (token == "{") - (token == "}")
        if depth == 0 and token in characters:
            return True
    return False
