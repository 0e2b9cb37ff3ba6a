"""`assignment.toml`"""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from moe.diagnostics.errors import UsageError
from moe.diagnostics.messages import Label
from moe.diagnostics.suggest import did_you_mean
from shrubbery import Span
from shrubbery.source import Source
from shrubbery.spelling import is_name, is_operator

FORMAT = 1
BUILT_INS = "built-ins"  # in `never_rebound`, it stands for all built-in functions


class Limits(NamedTuple):
    """The first three count work, and decide scores. The others protect the computer."""

    steps: int = 300_000  # for each check, and each definition
    parse_steps: int = 100_000
    depth: int = 200_000
    output: int = 2_000  # characters that a check may print; the rest is dropped
    memory_mb: int = 400
    seconds: int = 10  # for each check


class Settings(NamedTuple):
    title: str = ""
    macros: tuple[str, ...] = ()
    forbid: tuple[str, ...] = ()
    never_rebound: tuple[str, ...] = ()
    hints: Mapping[str, tuple[str, ...]] = {}  # by the name of their check, or "" if general
    limits: Limits = Limits()

    def hints_for(self, check_name: str) -> list[str]:
        return list(self.hints.get(check_name, ()))

    def as_table(self) -> dict[str, Any]:
        """What `read_settings` would make these settings from."""
        hints, limits = self.hints.get("", self.hints), self.limits._asdict()
        return {"format": FORMAT, **self._asdict(), "hints": hints, "limits": limits}

    def as_toml(self) -> str:
        def line(key: str, value: object) -> str:
            key = key if re.fullmatch(r"[a-z_]+", key) else json.dumps(key, ensure_ascii=False)
            return f"{key} = {json.dumps(value, ensure_ascii=False)}\n".replace("\x7f", "\\u007f")

        rows = [(key, value) for key, value in self.as_table().items() if value]
        text = "".join(line(*row) for row in rows if not isinstance(row[1], dict))
        for title, table in (row for row in rows if isinstance(row[1], dict)):
            text += f"\n[{title}]\n" + "".join(line(*row) for row in table.items())
        return text


KEYS = ("format", *Settings._fields)


def parse_toml(source: Source) -> dict[str, Any]:
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib
    try:
        return tomllib.loads(source.text)
    except (ValueError, RecursionError) as failure:
        problem, _, where = str(failure).partition(" (at ")
        line, column = map(int, re.findall(r"\d+", where) or (len(source.line_starts), 1))
        start = min(source.line_starts[line - 1] + column - 1, len(source.text))
        message = f"this is not valid TOML: {problem[:1].lower()}{problem[1:]}"
        raise UsageError(message, [Label(Span(source, start, start + 1))]) from None


def read_settings(table: dict[str, Any], source: Source, check_names: Collection[str]) -> Settings:
    reader = _Reader(source)
    reader.check_format(table.get("format", FORMAT))
    reader.check_keys(table, KEYS, "key")
    title = table.get("title", "")
    if not isinstance(title, str):
        raise reader.error("title", "`title` must be a string")
    macros, forbid = reader.names(table, "macros"), reader.names(table, "forbid")
    for name in set(macros) & set(forbid):
        raise reader.error("forbid", f"`{name}` is in `macros`, so it cannot be forbidden")
    hints = reader.hints(table.get("hints", []), check_names)
    limits = reader.limits(table.get("limits", {}))
    return Settings(title, macros, forbid, reader.names(table, "never_rebound"), hints, limits)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source

    def error(self, key: str, message: str, help: str = "") -> UsageError:
        """TOML's own parser keeps no positions, so the key is looked for in the text."""
        pattern = rf"""(?m)(?:^|[{{,.])[ \t\["']*({re.escape(key)})["' \t]*[=\].]"""
        found = re.search(pattern, self.source.text)
        span = Span(self.source, *(found.span(1) if found else (0, 0)))
        return UsageError(message, [Label(span)], help)

    def check_format(self, value: object) -> None:
        if isinstance(value, int) and value > FORMAT:
            help = "a newer Moe may have written it: upgrade Moe"
            raise self.error("format", f"this Moe reads only assignments of format {FORMAT}", help)
        if value != FORMAT:
            help = f"write `format = {FORMAT}`, with no quotes"
            raise self.error("format", "`format` must be a positive whole number", help)

    def check_keys(self, table: dict[str, Any], known: Collection[str], noun: str) -> None:
        for key in table:
            if key not in known:
                help = did_you_mean(key, known) or f"the {noun}s are: {', '.join(known)}"
                if key in KEYS:
                    help = f"move `{key}` above the first line in `[ ]`"
                raise self.error(key, f"there is no {noun} named `{key}`", help)

    def strings(self, key: str, value: object) -> tuple[str, ...]:
        if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
            raise self.error(key, f"`{key}` must be a list of strings", 'write `["one", "two"]`')
        return tuple(value)

    def names(self, table: dict[str, Any], key: str) -> tuple[str, ...]:
        names = self.strings(key, table.get(key, []))
        for name in names:
            if key == "never_rebound" and name == BUILT_INS:
                continue
            if key == "never_rebound" and (help := did_you_mean(name, [BUILT_INS])):
                raise self.error(key, f"`{name}`, in `{key}`, looks misspelt", help)
            if not (is_name(name) or is_operator(name)):
                raise self.error(key, f"`{name}`, in `{key}`, is not a name or an operator")
        return names

    def hints(self, value: object, check_names: Collection[str]) -> dict[str, tuple[str, ...]]:
        if isinstance(value, dict):
            self.check_keys(value, check_names, "check")
        by_check = value if isinstance(value, dict) else {"": value}
        return {
            name: self.strings(name or "hints", [hints] if isinstance(hints, str) else hints)
            for name, hints in by_check.items()
            if hints != []
        }

    def limits(self, table: object) -> Limits:
        if not isinstance(table, dict):
            raise self.error("limits", "`limits` must be a table", "write `[limits]` on a line")
        self.check_keys(table, Limits._fields, "limit")
        for key, value in table.items():
            if type(value) is not int or not 0 < value <= 10**12:
                raise self.error(key, f"the limit `{key}` must be a positive whole number")
        return Limits(**table)
