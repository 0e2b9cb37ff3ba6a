"""A macro is a pattern and a body. This reads their definitions, and matches their uses."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from moe.handouts.tex.tokens import PAR, Input, Tokens, as_text, is_command, without_layout

_PLAIN_GROUP = re.compile(r"\{[^\\{}%#\s]*\}")  # each of its characters is a token


class Pattern(NamedTuple):
    prefix: Tokens  # what must come before the first parameter
    delimiters: list[Tokens]  # what ends each parameter; if nothing, it is one token or group
    default: Tokens | None = None  # of the first parameter, if that is optional


class Macro:
    """In the body, a number stands for that argument, counting from 0."""

    def __init__(self, pattern: Pattern, body: list[str | int], is_long: bool) -> None:
        self.pattern = pattern
        self.body = body
        self.is_long = is_long  # whether an argument may hold a paragraph break
        self.is_protected = False  # if so, `\edef` does not expand it
        self.is_environment = False  # or rather, one of its two ends
        self.commands = {token for token in body if isinstance(token, str) and is_command(token)}

    def substitute(self, arguments: Sequence[Tokens]) -> Tokens:
        tokens: Tokens = []
        for part in self.body:
            if isinstance(part, str):
                tokens.append(part)
            else:
                tokens += arguments[part]
        return tokens


# What `\let` makes of a character, or of a command that is not the document's own, is that token.
Meaning = Macro | str


def read_pattern(definer: str, name: str, source: Input) -> Pattern:
    """What follows the name in a definition. After a `\\def`, this takes the body's `{` too."""
    read = _read_parameter_text if definer.endswith("def") else _read_latex_parameters
    return read(name, source)


def _read_parameter_text(name: str, source: Input) -> Pattern:
    """The `#1 and #2{` of a `\\def`."""
    pieces: list[Tokens] = [[]]
    while (token := source.next()) != "{":
        if token is None or token == "}":
            raise source.error(f"the definition of `{name}` has no body", "write it in `{ }`")
        if token != "#":
            pieces[-1].append(str(token))
        elif (number := source.next()) == "{":  # the last argument runs up to a brace
            pieces[-1].append("{")
            break
        elif number == str(len(pieces)):
            pieces.append([])
        else:
            raise source.error(f"the parameters of `{name}` must be #1 to #9, in order")
    return Pattern(pieces[0], pieces[1:])


def _read_latex_parameters(name: str, source: Input) -> Pattern:
    """The `[2][default]` of a `\\newcommand`."""
    count = as_text(bracketed(name, source) or "0").strip()
    if count not in tuple("0123456789"):
        raise source.error(f"`{name}` must have from 0 to 9 parameters")
    default = bracketed(name, source) if count != "0" else None
    return Pattern([], [[] for _ in range(int(count))], default and without_layout(default))


def make_macro(name: str, pattern: Pattern, text: Tokens, is_long: bool, source: Input) -> Macro:
    body: list[str | int] = []
    tokens = iter(without_layout(text))
    for token in tokens:
        after = next(tokens, "") if token == "#" else "#"
        if after == "#":
            body.append(token)
        elif after in tuple("123456789"[: len(pattern.delimiters)]):
            body.append(int(after) - 1)
        else:
            raise source.error(f"`{name}` has no parameter `#{after}`", "a `#` itself is `##` here")
    if (pattern.delimiters or [pattern.prefix])[-1][-1:] == ["{"]:
        body.append("{")
    return Macro(pattern, body, is_long)


def match(name: str, macro: Macro, source: Input) -> list[Tokens]:
    """Take the arguments of a use."""
    prefix, delimiters, default = macro.pattern
    for expected in prefix:
        if source.next() != expected:
            raise source.error(
                f"this use of `{name}` does not match its definition",
                f"it must be followed by `{as_text(prefix)}`",
            )
    arguments: list[Tokens] = []
    for delimiter in delimiters:
        if default is not None and not arguments:
            if (argument := bracketed(name, source)) is None:
                argument = default
                source.skip_spaces()  # LaTeX has looked past these
        elif delimiter:
            argument = _delimited(name, delimiter, source)
        else:
            argument = read_argument(name, source)
        if not macro.is_long and PAR in argument:
            help = "a `}` may be missing; or define it with `\\long\\def`, or with no `*`"
            raise source.error(f"a paragraph ends inside an argument of `{name}`", help)
        arguments.append(argument)
    return arguments


def read_argument(name: str, source: Input) -> Tokens:
    """One token, or what is inside one group."""
    if plain := source.take_text(_PLAIN_GROUP):
        return list(plain[1:-1])
    token = source.next_nonblank()
    if token is None or token == "}":
        raise source.error(f"`{name}` is missing an argument")
    return read_group(name, source) if token == "{" else [token]


def read_group(name: str, source: Input) -> Tokens:
    tokens = source.rest_of_group()
    if tokens is None:
        raise source.error(f"a `{{` after `{name}` is never closed")
    return tokens


def bracketed(name: str, source: Input) -> Tokens | None:
    return _delimited(name, ["]"], source) if source.accept("[") else None


def _delimited(name: str, delimiter: Tokens, source: Input) -> Tokens:
    """Braces hide a delimiter. They are dropped if they are around the whole argument."""
    tokens: Tokens = []
    items = 0
    while tokens[-len(delimiter) :] != delimiter:
        token = source.next()
        if token is None or token == "}":
            wanted = as_text(delimiter).rstrip() or " "
            raise source.error(f"`{name}` needs `{wanted}` to end its argument")
        tokens.append(token)
        items += 1
        if token == "{" and tokens[-len(delimiter) :] != delimiter:
            tokens += (*read_group(name, source), "}")
    del tokens[-len(delimiter) :]
    return tokens[1:-1] if items == len(delimiter) + 1 and tokens[0] == "{" else tokens
