"""`moe macrofy`"""

from __future__ import annotations

import os
import re
import sys
from textwrap import indent

from moe.cli.arguments import Arguments
from moe.cli.programs import load_program, new_session
from moe.diagnostics.advice import Edit
from moe.diagnostics.edits import edited, patch
from moe.diagnostics.errors import UsageError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, counted, warning
from moe.diagnostics.render import printable, printable_lines
from moe.diagnostics.sources import SourceFile
from moe.explain.macrofy import macrofy
from moe.host import terminal
from moe.host.files import decode, encoded_like, load_bytes
from moe.host.saving import save_file
from shrubbery import Span
from shrubbery.source import Source


def main(arguments: Arguments) -> int:
    source = load_program(arguments)
    if arguments.write and not isinstance(source, SourceFile):
        raise UsageError("`--write` needs a file")
    edits, dropping_comments = macrofy(source, new_session(arguments))
    if arguments.diff:
        sys.stdout.write(_patch(source, edits))
    else:
        sys.stdout.write("\n".join(_proposal(source, e) for e in sorted(edits + dropping_comments)))
    if arguments.diff or arguments.write:
        for edit in dropping_comments:
            where = Label(Span(source, edit.start, edit.end))
            problem = "this is not rewritten, since that would drop a comment"
            terminal.report(warning(Kind.NOTICE, problem, [where]))
    if arguments.write and edits:
        _rewrite(source, edited(source.text, edits))
        places = counted(len(edits), "place")
        print(f"rewrote {places} in {printable(source.name)}", file=sys.stderr)
    if not edits and not dropping_comments:
        print("no macro in scope could have written any of this code", file=sys.stderr)
    return 0


def _proposal(source: Source, edit: Edit) -> str:
    span = Span(source, edit.start, edit.end)

    def shown(sign: str, code: str) -> str:
        lines = re.sub(rf"(?:\r\n?|\n)[ \t]{{0,{span.column - 1}}}", "\n", code)
        return indent(printable_lines(lines), f"  {sign} ")

    return f"{printable(str(span))}\n{shown('-', span.text)}\n{shown('+', edit.text)}\n"


def _patch(source: Source, edits: list[Edit]) -> str:
    text = patch(source.name.replace(os.sep, "/"), source.text, edits)
    return printable_lines(text.replace("\r\n", "\n")) if terminal.is_terminal(sys.stdout) else text


def _rewrite(source: Source, text: str) -> None:
    original = load_bytes(source.name)
    if decode(original, source.name) != source.text:
        raise UsageError(f"`{source.name}` has changed since it was read, so it is left as it is")
    try:
        save_file(source.name, encoded_like(original, text))
    except UnicodeEncodeError:
        problem = f"the encoding of `{source.name}` lacks a character of the new code"
        raise UsageError(problem, help="save it as UTF-8") from None
