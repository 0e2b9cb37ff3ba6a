"""`moe weave`"""

from __future__ import annotations

import os
from pathlib import Path

from moe.cli.arguments import Arguments
from moe.cli.documents import load_document, save_document
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import note
from moe.handouts.weave.document import weave
from moe.host import terminal
from moe.host.files import load_bytes
from moe.host.saving import save_file

_IN_PLACE = "`moe weave FILE -o FILE` brings the results up to date"
_ELSEWHERE = "weaving replaces this file's formulas, so use `moe weave FILE -o OUT`, and check OUT"


def main(arguments: Arguments) -> int:
    document, original = load_document(arguments)
    woven = weave(document, terminal.report)
    if not arguments.check:
        if woven.has_formula and arguments.output and _holds(Path(arguments.output), original):
            _keep_source(Path(arguments.output), original)
        save_document(arguments, original, woven.text)
        return 0
    for problem in woven.stale:
        terminal.report(problem._replace(help=_ELSEWHERE if woven.has_formula else _IN_PLACE))
    return 1 if woven.stale else 0


def _holds(path: Path, data: bytes) -> bool:
    is_same_size = os.path.isfile(path) and os.path.getsize(path) == len(data)
    return is_same_size and load_bytes(str(path)) == data


def _keep_source(page: Path, source: bytes) -> None:
    """The copy never takes the place of an earlier one."""
    copy, number = page.with_stem(f"{page.stem}.source"), 1
    while os.path.lexists(copy) and not _holds(copy, source):
        number += 1
        copy = page.with_stem(f"{page.stem}.source-{number}")
    save_file(copy, source)
    message = f"weaving replaces the formulas of `{page}`, so its source is kept in `{copy}`"
    terminal.report(note(Kind.NOTICE, message))
