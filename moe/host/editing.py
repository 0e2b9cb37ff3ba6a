"""Hands a file, or a text, to the user's own editor."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
import tempfile

from moe.diagnostics.errors import UsageError
from moe.host.files import load_file
from moe.host.saving import save_file


def edit_text(text: str) -> str:
    # On Windows, a file cannot be deleted while an editor still has it open.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = os.path.join(folder, "entry.moe")
        save_file(path, text)
        edit_file(path)
        return load_file(path).text


def edit_file(path: str) -> None:
    editor = os.environ.get("VISUAL") or os.environ.get("EDITOR")
    editor = editor or ("notepad" if sys.platform == "win32" else shutil.which("nano") or "vi")
    sys.stdout.flush()
    try:
        subprocess.run([*_command(editor), os.path.abspath(path)])
    except (OSError, ValueError):
        help = "name yours in the environment variable EDITOR"
        raise UsageError(f"cannot start the editor `{editor}`", help=help) from None


def _command(editor: str) -> list[str]:
    """`editor` is a path, which may hold spaces, or else a command line."""
    if program := shutil.which(editor):
        return [program]
    if sys.platform == "win32":
        program, *flags = [word.strip('"') for word in shlex.split(editor, posix=False)]
    else:
        program, *flags = shlex.split(editor)
    return [shutil.which(program) or program, *flags]  # by itself, Windows finds no `code.cmd`
