"""The editor's buffers at one moment. Any edit makes a new snapshot, and this one stale."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import cached_property, partial

from pygls.uris import from_fs_path, to_fs_path

from moe.assist.actions import Actions
from moe.assist.occurrences import Occurrences
from moe.diagnostics.sources import SourceFile, path_of
from moe.host.loader import find_import, load_ordinary_file
from moe.host.services import services
from moe.names.analysis import Analysis
from moe.parse.expander import Expander, ShowProgress
from moe.parse.scope import Scope
from moe.session.session import Options, Session
from shrubbery.source import Source

# For each form, when someone waits for the answer. Diagnostics have the limits of `moe run`.
QUICK_STEPS = 50_000


class StaleError(Exception):
    """The text has changed, so nobody wants the work that was under way."""


class Snapshot:
    def __init__(self, texts: Mapping[str, str]) -> None:
        """By the URI of each buffer."""
        self.buffers = {uri: File(_source_of(uri, text), self) for uri, text in texts.items()}
        self.uris = {file.source.path: uri for uri, file in self.buffers.items()}
        self.is_stale = False
        self._running: list[Expander[Scope]] = []

    def load(self, path: str, name: str) -> SourceFile:
        """From the editor's buffer if there is one, since it may not have been saved."""
        if "\0" not in path and (uri := self.uris.get(os.path.realpath(path))):
            buffer = self.buffers[uri].source
            return SourceFile(buffer.text, name, buffer.path)
        return load_ordinary_file(path, name)

    def uri_of(self, source: Source) -> str:
        return self.uris.get(path_of(source)) or from_fs_path(path_of(source)) or ""

    def expire(self) -> None:
        """Another thread may be deep in a runaway macro. With no steps left, that ends at once."""
        self.is_stale = True
        for expander in self._running.copy():
            expander.machine.allow(0)

    def check_fresh(self) -> None:
        if self.is_stale:
            raise StaleError

    @contextmanager
    def progress(self, expander: Expander[Scope]) -> Iterator[None]:
        self._running.append(expander)
        try:
            self.check_fresh()
            yield
        finally:
            self._running.remove(expander)
            self.check_fresh()


class File:
    """A text of a snapshot. Each analysis of it is made when it is first asked for."""

    def __init__(self, source: SourceFile, snapshot: Snapshot) -> None:
        self.source = source
        self.snapshot = snapshot
        self.folder = os.path.dirname(source.path)

    def session(self, steps: int | None = QUICK_STEPS, expires: bool = True) -> Session:
        progress: ShowProgress = self.snapshot.progress if expires else nullcontext
        load = partial(find_import, base=self.folder, load=self.snapshot.load)
        own = services(progress=progress)._replace(load=load)
        return Session(own, Options(has_flags=False, parse_steps=steps))

    @cached_property
    def analysis(self) -> Analysis:
        return Analysis(self.session(), self.source)

    @cached_property
    def names(self) -> Occurrences:
        return Occurrences(self.analysis)

    @cached_property
    def actions(self) -> Actions:
        return Actions(Analysis(self.session(), self.source))  # its own, for another thread


def _source_of(uri: str, text: str) -> SourceFile:
    """Positions are by line, so line breaks can all be of one kind. A new buffer has no path."""
    path = os.path.realpath(to_fs_path(uri) or uri.replace("/", "_"))
    return SourceFile(re.sub(r"\r\n?", "\n", text), os.path.basename(path), path)
