"""A document and the files in its folder. Nothing outside that folder is ever read."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from moe.diagnostics.sources import SourceFile
from moe.host.files import decoded_like, load_bytes
from shrubbery.source import Source


class Project:
    def __init__(self, main: Source, original: bytes = b"") -> None:
        self.main = main
        self.original = original  # the bytes of `main`, which tell the encoding
        is_file = isinstance(main, SourceFile)
        self.shown_folder, self.name = os.path.split(main.name if is_file else "stdin.tex")
        self.folder = Path(self.shown_folder).resolve()
        self.loaded: dict[Path, Source] = {self._path(self.name): main}
        self.size = len(main.text)  # of all that is loaded

    def _path(self, name: str) -> Path:
        return Path(os.path.realpath(self.folder / name))

    def is_outside(self, name: str) -> bool:
        return not self._path(name).is_relative_to(self.folder)

    def has(self, name: str) -> bool:
        return not self.is_outside(name) and os.path.isfile(self._path(name))

    def find(
        self, name: str, folders: Iterable[str] = ("",), suffix: str = ".tex"
    ) -> Source | None:
        """As TeX does, this tries the name with the suffix first."""
        for folder in folders:
            for candidate in (os.path.join(folder, name + end) for end in (suffix, "")):
                if self.has(candidate):
                    return self._load(candidate)
        return None

    def _load(self, name: str) -> Source:
        path = self._path(name)
        if path not in self.loaded:
            shown = os.path.normpath(os.path.join(self.shown_folder, name))
            text = decoded_like(self.original, load_bytes(str(path), shown), shown)
            self.loaded[path] = Source(text, shown)
            self.size += len(text)
        return self.loaded[path]
