"""Tokens, and the patterns that recognise them in a text of stand-ins."""

from __future__ import annotations

import re
from typing import Any

from shrubbery.characters import DIGIT, EMOJI, LETTER, SYMBOL
from shrubbery.columns import Column


class Token:
    """`kind` is the punctuation itself (`:`, `|`, `;`, `,`, `«`, `#//`), or one of these:

    atom             `value` is the term, which may be an operator
    open, close      a pair; `value` is the opener's text
    splice           an `@` form; `value` is its terms
    end              the end of the text

    The `value` of a `|` is true if a `#//` comments its alternative out.
    """

    __slots__ = ("column", "end", "kind", "start", "starts_line", "value")

    kind: str
    value: Any
    start: int
    end: int
    column: Column
    starts_line: bool


def marker(kind: str, value: str | None, start: int, end: int) -> Token:
    """A token whose column does not count. For speed, the lexer fills in the others itself."""
    token = Token()
    token.kind, token.value, token.column = kind, value, 0
    token.start, token.end, token.starts_line = start, end, False
    return token


ALPHANUMERIC = f"[A-Za-z0-9_{LETTER}{DIGIT}]"
PLAIN_NAME = f"[A-Za-z_{LETTER}{EMOJI}][A-Za-z0-9_{LETTER}{DIGIT}{EMOJI}]*"
NAME = f"(?:{PLAIN_NAME}|#%{PLAIN_NAME})"

# An operator holds no `//` or `/*`. It ends in `:` only if it is all colons, and in `/` only if
# what comes before is an operator too.
_SLASH = r"/(?![/*])"
_TAIL = f"[-+*<=>!$%&.?^`~|{SYMBOL}]"
_GOES_ON = f":*(?:{_SLASH}:*)*{_TAIL}+"
# Within a run of `:` and `/`, an earlier token has already looked for a tail and found none.
_TAILED = f"(?<![:/]{{3}})(?:{_GOES_ON})+"
OPERATOR = rf"[|~](?!{_GOES_ON})|(?:{_TAILED}|::+|\#[',;:|])(?:{_SLASH})?|{_SLASH}"
NOT_OPERATORS = ("|", "~", "*/")  # though the pattern matches them
_COMMON_OPERATOR = r"[-+*=<>!%$&.]+(?=[ A-Za-z(])"  # `OPERATOR` finds the same, more slowly

_DIGITS = "[0-9]+(?:_[0-9]+)*"
_EXPONENT = f"(?:[eE][+-]?{_DIGITS})"
LONE_DOT = rf"\.(?!{_GOES_ON}|{_SLASH})"
STRAY_DOT = rf"\.(?!{_GOES_ON})"  # after a number that is not in base ten
# `TOKEN` finds only where a number starts. Most texts never need the rest to be compiled.
UNSIGNED_NUMBER = rf"""(?x:
      0x[0-9a-fA-F]+(?:_[0-9a-fA-F]+)* | 0o[0-7]+(?:_[0-7]+)* | 0b[01]+(?:_[01]+)*
    | {_DIGITS}/(?=[0_]*[1-9]){_DIGITS}(?![0-9]|_[0-9]|{LONE_DOT})
    | {_DIGITS}(?:{LONE_DOT}(?:{_DIGITS})?)?{_EXPONENT}?
    | \.{_DIGITS}{_EXPONENT}?)"""

# Directly after an operand, as in `n-1`, a sign or a dot is an operator.
_AFTER_OPERAND = rf"[A-Za-z0-9_.)\]}}{LETTER}{DIGIT}]"

_KINDS = {  # the first that matches wins
    "name": NAME,
    "bracket": r"[][(){}'«»]",
    "separator": r"[,;]|[:|](?=[ \r\n])",
    "newline": r"\n|(?://[^\r\n]*|)(?:\r\n?|\n)",
    "integer": r"[0-9]{1,18}(?=[]) ,;:'\r\n]|\Z)",
    "number": rf"(?<!{_AFTER_OPERAND})[+-]?(?=\.?[0-9])|(?=[0-9])",
    "keyword": f"~{PLAIN_NAME}",
    "racket": r"~?#\{",
    "operator": rf"{_COMMON_OPERATOR}|[+-](?=\.[0-9])|{OPERATOR}",
    "string": r'#?"[^"\\\r\n]*(?:\\[^\r\n][^"\\\r\n]*)*"',
    "constant": f"#[A-Za-z]{ALPHANUMERIC}*",
    "comment": r"//[^\r\n]*|/\*|#![ /][^\r\n]*(?:(?<=\\)\r?\n[^\r\n]*)*",
    "other": r"#//|(?s:.)",
    "end": "",
}
TOKEN = re.compile(
    r"[ \t\f\v]*(?:" + "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()) + ")"
)


def end_of_comment(text: str, start: int) -> int | None:
    """Of the `/*` at `start`, which may have others inside it. None if it is never closed."""
    depth = 0
    for mark in re.compile(r"/\*|\*/").finditer(text, start):
        depth += 1 if mark[0] == "/*" else -1
        if depth == 0:
            return mark.end()
    return None
