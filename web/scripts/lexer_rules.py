"""The rules of `moe.highlight` for JavaScript, so that code has colours before Python has loaded.

The site is built without Pygments, so they are kept in a file. To bring it up to date:

    python web/scripts/lexer_rules.py > web/src/editor/lexer-rules.json
"""

from __future__ import annotations

import json
from collections.abc import Iterator

from moe.highlight import MoeLexer

_IN_JAVASCRIPT = {
    r"[^\W\d]": r"[\p{L}_]",
    r"\w": r"[\p{L}\p{N}_]",
    r"\A": "^",
    "[][": r"[\][",
}


def as_json() -> str:
    """One rule to a line: its state, its pattern, its kind of token, and the state to go to."""
    rules = [[state, *rule] for state in MoeLexer.tokens for rule in _rules_of(state)]
    return "[\n" + ",\n".join(json.dumps(rule, ensure_ascii=False) for rule in rules) + "\n]"


def _rules_of(state: str) -> Iterator[tuple[str, str, str]]:
    for rule in MoeLexer.tokens[state]:
        if isinstance(rule, str):  # it includes another state's rules
            yield from _rules_of(rule)
            continue
        pattern, kind, *move = rule
        for python, javascript in _IN_JAVASCRIPT.items():
            pattern = pattern.replace(python, javascript)
        yield pattern, ".".join(kind).removeprefix("Literal."), "".join(move)


if __name__ == "__main__":
    print(as_json())
