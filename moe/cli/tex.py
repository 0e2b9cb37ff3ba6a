"""`moe tex`"""

from __future__ import annotations

import sys

from moe.cli.arguments import Arguments
from moe.cli.documents import load_document, save_document
from moe.diagnostics.errors import UsageError
from moe.diagnostics.render import printable_lines
from moe.handouts.tex.project import Project
from moe.handouts.tex.state import Options
from moe.handouts.tex.translate import translate
from moe.host import terminal


def main(arguments: Arguments) -> int:
    if arguments.engine and not arguments.verify:
        raise UsageError("`--engine` has no effect without `--verify`")
    project = Project(*load_document(arguments, any_code_page=True))
    keep = frozenset("\\" + name.removeprefix("\\") for name in arguments.keep or ())
    options = Options(keep, arguments.inline, arguments.verify)
    if arguments.verify:
        from moe.handouts.tex.verify import verified  # only this needs a process

        options = verified(project, options, arguments.engine or "pdflatex", _say)
    if arguments.trace:  # but not the trials of `--verify`
        options = options._replace(trace=_say)
    translation = translate(project, options)
    for message in translation.messages:
        terminal.report(message)
    save_document(arguments, project.original, translation.text, loses_source=True)
    return 0


def _say(text: str) -> None:
    print(printable_lines(text), file=sys.stderr, flush=True)
