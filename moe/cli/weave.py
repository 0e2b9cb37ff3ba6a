"""`moe weave`"""

from __future__ import annotations

from moe.cli.arguments import Arguments
from moe.cli.documents import load_document, save_document
from moe.diagnostics.advice import advice_of
from moe.handouts.weave.document import weave
from moe.host import terminal

_IN_PLACE = "`moe weave FILE -o FILE` brings the results up to date"
_ELSEWHERE = "weaving replaces this file's formulas, so use `moe weave FILE -o OUT`, and check OUT"


def main(arguments: Arguments) -> int:
    document, original = load_document(arguments)
    woven = weave(document, terminal.report)
    if not arguments.check:
        save_document(arguments, original, woven.text, loses_source=woven.has_formula)
        return 0
    for problem in woven.stale:
        advice = advice_of(_ELSEWHERE if woven.has_formula else _IN_PLACE)
        terminal.report(problem._replace(advice=advice))
    return 1 if woven.stale else 0
