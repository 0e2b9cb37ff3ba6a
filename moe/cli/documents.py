"""What `moe tex` and `moe weave` share: a document in, and one out in the same encoding."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from moe.cli.arguments import Arguments
from moe.diagnostics.errors import UsageError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import note
from moe.diagnostics.sources import SourceFile
from moe.host import terminal
from moe.host.files import decode, encoded_like, load_bytes, load_standard_input
from moe.host.saving import save_file
from shrubbery.source import Source


def load_document(arguments: Arguments, any_code_page: bool = False) -> tuple[Source, bytes]:
    """With `any_code_page`, text in an unknown encoding is taken one byte to a character."""
    path = "" if arguments.file == "-" else arguments.file
    data = load_bytes(path) if path else load_standard_input()
    text = decode(data, path or "<stdin>", any_code_page)
    return SourceFile(text, path, os.path.realpath(path)) if path else Source(text, "<stdin>"), data


def save_document(arguments: Arguments, original: bytes, text: str, loses_source: bool) -> None:
    """With `loses_source`, a file that holds the original is copied before it is replaced."""
    try:
        data = encoded_like(original, text)
    except UnicodeEncodeError as failure:
        problem = f"the document's encoding has no `{failure.object[failure.start]}`"
        raise UsageError(problem, help="save it as UTF-8") from None
    if arguments.output in (None, "-"):
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        return
    output = Path(arguments.output)
    if loses_source and data != original and _holds(output, original):
        _keep_source(output, original)
    save_file(arguments.output, data)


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
    message = f"the result replaces `{page}`, so its source is kept in `{copy}`"
    terminal.report(note(Kind.NOTICE, message))
