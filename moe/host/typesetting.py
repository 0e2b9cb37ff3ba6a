"""Runs TeX, in a scratch copy of a document's folder and with no shell escape."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from moe.diagnostics.errors import UnreadableError, UsageError

MAX_FILES, MAX_BYTES = 20_000, 2 << 30
MAX_SECONDS = 600

_FLAGS = ("-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "-file-line-error")
_PAGES = (".pdf", ".dvi")
_LEFTOVERS = (".aux", ".toc", ".lof", ".lot", ".nav")  # of old runs, with the old macros in them
_LONG_AGO = 1_000_000_000  # the date of each copy, so that a later one shows a change
_ERROR = re.compile(r"(?m)^(?:(?P<file>.+?):(?P<line>\d+):|!) (?P<message>.+)")


class TeXFailure(NamedTuple):
    """TeX's first error."""

    message: str
    file: str = ""
    line: int = 0


def is_installed(name: str) -> bool:
    """Whether TeX itself comes with a file of this name."""
    program = shutil.which("kpsewhich")
    if program is None or not re.fullmatch(r"\w[\w.-]*", name):
        return False
    elsewhere = os.path.dirname(program)  # it also looks in the current folder
    return subprocess.run([program, name], cwd=elsewhere, capture_output=True).returncode == 0


class Typesetter:
    """Typesets one text after another as the document `main`."""

    def __init__(self, program: str, main: Path, originals: dict[Path, Path]) -> None:
        self.program = program
        self.main = main
        self.seconds_allowed: float = MAX_SECONDS
        self.originals = originals  # of each file in the copy
        self.environment = {
            **os.environ,
            "SOURCE_DATE_EPOCH": str(int(time.time())),  # or each run would have its own date
            "FORCE_SOURCE_DATE": "1",
            "max_print_line": "10000",
            "openout_any": "p",  # only inside the copy
            # LuaTeX cannot load its own fonts under that rule.
            "openin_any": "r" if "lua" in Path(program).name else "p",
        }

    def runs(self, document: bytes) -> Iterator[bytes | TeXFailure]:
        """A digest of the pages after each run. Like any run, it reads what the last one left."""
        self._refresh_copy()
        self.main.write_bytes(document)
        while True:
            yield self._run()

    def _refresh_copy(self) -> None:
        """What TeX has written goes, and what is missing is copied."""
        for path in list(self.main.parent.rglob("*")):
            if path.is_file() and (path not in self.originals or path.stat().st_mtime != _LONG_AGO):
                path.unlink()
        for copy, original in self.originals.items():
            if not copy.exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                try:
                    shutil.copyfile(original, copy)
                except OSError as failure:
                    raise UnreadableError(f"cannot copy `{original}`: {failure.strerror}") from None
                os.utime(copy, (_LONG_AGO, _LONG_AGO))

    def _run(self) -> bytes | TeXFailure:
        outputs = [self.main.with_suffix(suffix) for suffix in _PAGES]
        for output in outputs:
            output.unlink(missing_ok=True)
        started = time.monotonic()
        try:
            done = subprocess.run(
                [self.program, *_FLAGS, f"./{self.main.name}"],
                cwd=self.main.parent,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,  # an endless loop could print without end
                stderr=subprocess.DEVNULL,
                timeout=self.seconds_allowed,
            )
        except subprocess.TimeoutExpired:
            return TeXFailure(f"it does not end in {self.seconds_allowed:.0f} seconds")
        if done.returncode:
            return _first_error(self.main.with_suffix(".log"))
        self.seconds_allowed = min(30 + 10 * (time.monotonic() - started), MAX_SECONDS)
        pages = b"".join(output.read_bytes() for output in outputs if output.exists())
        return hashlib.sha256(pages).digest() if pages else TeXFailure("it has no pages")


def _first_error(log: Path) -> TeXFailure:
    found = _ERROR.search(log.read_text("utf-8", "replace")) if log.exists() else None
    if found is None:
        return TeXFailure("TeX stopped, and gave no reason")
    return TeXFailure(found["message"], found["file"] or "", int(found["line"] or 0))


@contextmanager
def typesetter(engine: str, folder: Path, name: str) -> Iterator[Typesetter]:
    program = shutil.which(engine)
    if program is None:
        raise UsageError(f"cannot find `{engine}`", help="install TeX, or pick another `--engine`")
    files = _files_in(folder)
    with tempfile.TemporaryDirectory(prefix="moe-", ignore_cleanup_errors=True) as scratch:
        originals = {scratch / path.relative_to(folder): path for path in files}
        yield Typesetter(os.path.abspath(program), Path(scratch, name), originals)


def _files_in(folder: Path) -> list[Path]:
    """Hidden folders are left out, and so are links that lead outside."""
    files, size, pending = [], 0, [folder]
    while pending:
        parent = pending.pop()
        for path in parent.glob("[!.]*"):
            target = Path(os.path.realpath(path))
            if not target.is_relative_to(folder) or path.suffix in _LEFTOVERS:
                continue
            if path.is_file():
                files.append(path)
                size += path.stat().st_size
            elif path.is_dir() and not parent.resolve().is_relative_to(target):
                pending.append(path)
        if len(files) + len(pending) > MAX_FILES or size > MAX_BYTES:
            raise UsageError(
                f"`{folder}` is too large to copy", help="give the document a folder of its own"
            )
    return files
