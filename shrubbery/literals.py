"""The values of constants, numbers and strings."""

from __future__ import annotations

import re

from shrubbery.errors import MAX_DIGITS, ReadError, ReadLimitError
from shrubbery.source import Span
from shrubbery.tree import Boolean, Bytes, Float, Integer, Node, Ratio, String, Void

CONTROL_ESCAPES = dict(zip("abtnvfre\"'\\", "\a\b\t\n\v\f\r\x1b\"'\\", strict=True))
SPECIAL_FLOATS = {"#inf": "inf", "#neginf": "-inf", "#nan": "nan"}
_ESCAPE = (
    r"\\(?:(?P<octal>[0-7]{1,3})|x(?P<byte>[0-9a-fA-F]{1,2})"
    r"|u(?P<high>[dD][89abAB][0-9a-fA-F]{2})\\u(?P<low>[dD][c-fC-F][0-9a-fA-F]{2})"
    r"|u(?P<short>[0-9a-fA-F]{1,4})|U(?P<long>[0-9a-fA-F]{1,6})|(?P<other>[\s\S]))"
)
_SAFE_DIGITS = 600  # Python may be set to refuse longer conversions; its `decimal` never does


def parse_integer(digits: str, span: Span, base: int = 10) -> int:
    if len(digits) > MAX_DIGITS:
        raise ReadLimitError(f"number limit: more than {MAX_DIGITS:,} digits", span)
    if base != 10 or len(digits) < _SAFE_DIGITS:
        return int(digits, base)
    from decimal import Decimal

    return int(Decimal(digits))


def integer_text(value: int) -> str:
    if value.bit_length() < 3 * _SAFE_DIGITS:
        return str(value)
    from decimal import Decimal

    return str(Decimal(value))


def number(text: str, span: Span) -> Node:
    """The atom for a number that the lexer has found to be well formed."""
    base = {"0x": 16, "0o": 8, "0b": 2}.get(text.lstrip("+-")[:2], 10)
    if "/" in text:
        from fractions import Fraction

        above, below = text.split("/")
        ratio = Fraction(parse_integer(above, span), parse_integer(below, span))
        return Integer(ratio.numerator, span) if ratio.denominator == 1 else Ratio(ratio, span)
    if base == 10 and ("." in text or "e" in text.lower()):
        return Float(float(text), span)
    return Integer(parse_integer(text, span, base), span)


def constant(text: str, span: Span) -> Node:
    if text in ("#true", "#false"):
        return Boolean(text == "#true", span)
    if text in SPECIAL_FLOATS:
        return Float(float(SPECIAL_FLOATS[text]), span)
    if text != "#void":
        raise ReadError(f"unknown name `{text}`", span, "the booleans are `#true` and `#false`")
    return Void(None, span)


def string(text: str, span: Span) -> Node:
    """The atom for `"..."` or `#"..."`."""
    if text[0] == '"':
        return String(_unescape(text[1:-1], span), span)
    if re.search(r"\\[uU]|[^\x00-\xff]", text.replace("\\\\", "")):
        raise ReadError("a byte string cannot hold Unicode characters", span)
    return Bytes(_unescape(text[2:-1], span).encode("latin-1"), span)


def _unescape(text: str, span: Span) -> str:
    def meaning(escape: re.Match[str]) -> str:
        kind = escape.lastgroup or ""
        if kind == "other":
            if escape[kind] not in CONTROL_ESCAPES:
                hint = "write `\\\\` for a backslash"
                raise ReadError(f"unknown escape `{escape[0]}` in a string", span, hint)
            return CONTROL_ESCAPES[escape[kind]]
        code = int(escape[kind], 8 if kind == "octal" else 16)
        if kind == "low":
            code = 0x10000 + (int(escape["high"], 16) - 0xD800 << 10) + code - 0xDC00
        if code > (255 if kind == "octal" else 0x10FFFF) or 0xD800 <= code <= 0xDFFF:
            raise ReadError(f"the escape `{escape[0]}` names no character", span)
        return chr(code)

    return re.sub(_ESCAPE, meaning, text) if "\\" in text else text
