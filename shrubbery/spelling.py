"""How atoms are written, and where a space goes between two terms."""

from __future__ import annotations

import re

from shrubbery.characters import first_surrogate, stand_ins
from shrubbery.literals import CONTROL_ESCAPES, SPECIAL_FLOATS, integer_text
from shrubbery.tokens import NAME, NOT_OPERATORS, OPERATOR, PLAIN_NAME
from shrubbery.tree import (
    Atom,
    Boolean,
    Brackets,
    Bytes,
    Float,
    Identifier,
    Integer,
    Keyword,
    Node,
    Opaque,
    Operator,
    Parens,
    Ratio,
    String,
)

_ESCAPES = {char: "\\" + letter for letter, char in CONTROL_ESCAPES.items() if letter != "'"}
_SPECIAL_FLOATS = {value: text for text, value in SPECIAL_FLOATS.items()}

# Layout only, never meaning: people put a space after these words, and none after these operators.
_SPACED_WORDS = frozenset({"fun", "lambda", "if", "match", "let", "def"})
_ESCAPE_OPERATORS = ("%", "$", "#'")
_PREFIX_OPERATORS = ("-", "!")


def is_name(text: str) -> bool:
    return re.fullmatch(NAME, stand_ins(text)) is not None


def is_operator(text: str) -> bool:
    found = re.match(OPERATOR, stand_ins(text))
    return found is not None and found.end() == len(text) and text not in NOT_OPERATORS


def atom_text(atom: Node) -> str:
    if isinstance(atom, Identifier):
        return atom.value if is_name(atom.value) else _racket_name(atom.value)
    if isinstance(atom, Operator):
        if not is_operator(atom.value):
            raise ValueError(f"{atom.value!r} cannot be written as an operator")
        return atom.value
    if isinstance(atom, Integer):
        return integer_text(atom.value)
    if isinstance(atom, Keyword):
        is_plain = re.fullmatch(PLAIN_NAME, stand_ins(atom.value))
        return "~" + (atom.value if is_plain else _racket_name(atom.value))
    if isinstance(atom, String):
        return string_text(_checked_characters(atom.value))
    if isinstance(atom, Bytes):
        escaped = (_ESCAPES.get(chr(byte)) or _byte_text(byte) for byte in atom.value)
        return f'#"{"".join(escaped)}"'
    if isinstance(atom, Boolean):
        return "#true" if atom.value else "#false"
    if isinstance(atom, Float):
        return _SPECIAL_FLOATS.get(repr(atom.value), repr(atom.value))
    if isinstance(atom, Ratio):
        return f"{integer_text(atom.value.numerator)}/{integer_text(atom.value.denominator)}"
    return f"#{{{atom.value}}}" if isinstance(atom, Opaque) else "#void"


def string_text(value: str) -> str:
    if value.isprintable():
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    return '"' + value.translate({ord(char): _char_text(char) for char in set(value)}) + '"'


def _char_text(char: str) -> str:
    if char in _ESCAPES or char.isprintable():
        return _ESCAPES.get(char, char)
    return f"\\u{ord(char):04x}" if ord(char) <= 0xFFFF else f"\\U{ord(char):06x}"


def _byte_text(byte: int) -> str:
    return chr(byte) if 32 <= byte < 127 else f"\\{byte:03o}"


def _racket_name(name: str) -> str:
    from shrubbery.racket import symbol_text

    return f"#{{{symbol_text(_checked_characters(name))}}}"


def _checked_characters(text: str) -> str:
    if first_surrogate(text) is not None:
        raise ValueError(f"{text!r} holds a surrogate, which cannot be written")
    return text


class Word(str):
    """The spelling of an identifier that is a word of some form, so a pair after it is no call."""


def space_before(terms: tuple[Node, ...], index: int) -> str:
    """What separates `terms[index]` from the term before it: a space, or nothing."""
    if index == 0:
        return ""
    before, term = terms[index - 1], terms[index]
    earlier = terms[index - 2] if index > 1 else None
    later = terms[index + 1] if index + 1 < len(terms) else None
    if isinstance(before, Operator) and isinstance(term, (Identifier, Parens)):
        is_prefix = earlier is None or isinstance(earlier, Operator) or _is_spaced_word(earlier)
        is_tight = before.value in _ESCAPE_OPERATORS or (
            before.value in _PREFIX_OPERATORS and is_prefix
        )
        is_tight = is_tight or _is_member_dot(earlier, before, term)
    elif isinstance(term, (Parens, Brackets)):
        is_word = _is_spaced_word(before) or isinstance(getattr(before, "value", ""), Word)
        is_callee = isinstance(before, (Identifier, Parens, Brackets)) and not is_word
        # In `while (x) y`, the parentheses are no call.
        is_tight = is_callee and not (
            isinstance(later, Atom) and not isinstance(later, (Operator, Keyword))
        )
    else:
        is_tight = _is_member_dot(before, term, later)
    return "" if is_tight else " "


def _is_spaced_word(term: Node) -> bool:
    return isinstance(term, Identifier) and term.value in _SPACED_WORDS


def _is_member_dot(left: Node | None, dot: Node, right: Node | None) -> bool:
    return (
        isinstance(dot, Operator)
        and dot.value == "."
        and isinstance(left, (Identifier, Parens, Brackets))
        and isinstance(right, Identifier)
    )
