"""`uses.json`: what the solution does on each generated use. It takes the solution's place."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from moe.diagnostics.errors import MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label
from moe.uses.code import program_of
from moe.uses.expectations import Expectations, Expected, Variety
from moe.uses.trials import Comparable
from shrubbery import ReadError, Span
from shrubbery.source import Source

FORMAT = 2
MAX_NESTING = 200  # of the lists in a value

_STORED_FIELDS = ("body", "is_stated", "has_probes_only", "variable", "open_names")
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, ReadError, RecursionError)
_AGAIN = "get a new copy of the assignment; its author makes one with `moe assignment release`"


def uses_as_json(by_check: Mapping[str, Expectations]) -> str:
    """One use to a line, so that a student can read them."""
    checks = []
    for name, each in by_check.items():
        head = {"name": name} | {field: getattr(each, field) for field in _STORED_FIELDS}
        rows = [json.dumps(_as_row(use)) for use in each.uses]
        checks.append(f'{json.dumps(head)[:-1]}, "uses": [\n ' + ",\n ".join(rows) + "]}")
    return f'{{"format": {FORMAT}, "checks": [\n' + ",\n".join(checks) + "]}\n"


def _as_row(use: Expected) -> dict[str, object]:
    usual = Expected._field_defaults.items()
    row = {key: value for key, value in use._asdict().items() if (key, value) not in usual}
    return row | {"variety": use.variety.value}


def read_uses(source: Source) -> dict[str, Expectations]:
    try:
        if "[" * MAX_NESTING in "".join(source.text.split()):
            raise ValueError
        stored = json.loads(source.text)
        if stored["format"] > FORMAT:
            problem = f"this Moe reads only a `{source.name}` of format {FORMAT} or earlier"
            raise MoeError(problem, [Label(Span(source, 0, 0))], "upgrade Moe", Kind.ASSIGNMENT)
        return {check["name"]: _expectations(check, stored["format"]) for check in stored["checks"]}
    except _DAMAGE as failure:
        start = failure.pos if isinstance(failure, json.JSONDecodeError) else 0
        place = Label(Span(source, start, start))
        raise MoeError(f"`{source.name}` is damaged", [place], _AGAIN, Kind.ASSIGNMENT) from None


def _expectations(check: dict[str, Any], version: int) -> Expectations:
    """Format 1 has only samples, and only what their probes print."""
    return Expectations(
        _code(check["body" if version > 1 else "sample"]),
        str(check["variable"]),
        list(map(str, check["open_names"])),
        list(map(_expected, check["uses"])),
        is_stated=version > 1 and bool(check["is_stated"]),
        has_probes_only=version == 1 or bool(check["has_probes_only"]),
    )


def _expected(row: dict[str, Any]) -> Expected:
    output, error = (str(row[key]) if key in row else None for key in ("output", "error"))
    return Expected(
        _code(row["code"]),
        Variety(row["variety"]),
        bool(row["fails"]),
        _value(row["value"]),
        list(map(str, row["evaluated"])),
        str(row.get("detail", "")),
        output,
        error,
        bool(row.get("is_spare")),
    )


def _code(text: object) -> str:
    if not isinstance(text, str) or not program_of(text):
        raise ValueError
    return text


def _value(value: object) -> Comparable:
    if isinstance(value, list):
        return [_value(item) for item in value]
    return None if value is None else str(value)
