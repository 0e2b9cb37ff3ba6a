"""Keeps the diagnostics of each buffer up to date, and drops the work that an edit makes stale."""

from __future__ import annotations

import asyncio
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from moe.assist.problems import Problem, carried_over, first_problems_in, problems_in
from moe.lsp.client import Client
from moe.lsp.responder import Responder
from moe.lsp.snapshot import File, StaleError

DEBOUNCE_SECONDS = 0.05  # keys that come faster than this get one round of diagnostics
LONG_FILE_LINES = 100  # so many may hold enough macros for lint to take a second


class Checker:
    def __init__(self, connection: LanguageServer, client: Client) -> None:
        self.connection = connection
        self.client = client
        self.thread = ThreadPoolExecutor(1)
        self.task: asyncio.Task[None] | None = None
        self.unchecked: list[str] = []
        self.latest: dict[str, tuple[list[Problem], str]] = {}  # each with the text that had them

    def changed(self, uri: str | None, buffers: Mapping[str, File]) -> None:
        """Any buffer with an import may depend on the one that has changed."""
        if uri is not None and uri not in buffers:
            self.latest.pop(uri, None)
            self._publish(uri, [])
        importers = [each for each in buffers if "import" in buffers[each].source.text]
        waiting = dict.fromkeys([uri or "", *self.unchecked, *importers])
        self.unchecked = [each for each in waiting if each in buffers]
        if self.task is not None:
            self.task.cancel()
        self.task = asyncio.ensure_future(self._check_all(buffers))

    async def _check_all(self, buffers: Mapping[str, File]) -> None:
        await asyncio.sleep(DEBOUNCE_SECONDS)
        while self.unchecked:
            uri = self.unchecked[0]
            try:
                await self._check(uri, buffers[uri])
            except StaleError:
                return
            except Exception as bug:  # of Moe's own, which must not leave old diagnostics up
                self._publish(uri, [])
                note = types.LogMessageParams(types.MessageType.Error, f"{uri}: {bug!r}")
                self.connection.window_log_message(note)
            self.unchecked.pop(0)

    async def _check(self, uri: str, file: File) -> None:
        """A long text gets its errors at once. Its old findings stay, so that none flickers."""
        run, responder = asyncio.get_running_loop().run_in_executor, Responder(file, self.client)
        session, source = file.session(steps=None), file.source
        if len(source.line_starts) > LONG_FILE_LINES:
            first = await run(self.thread, first_problems_in, session, source)
            kept = carried_over(*self.latest.get(uri, ([], "")), source.text)
            self._publish(uri, [responder.diagnostic(each) for each in (*first, *kept)])
        problems = await run(self.thread, problems_in, session, source)
        self.latest[uri] = problems, source.text
        self._publish(uri, [responder.diagnostic(each) for each in problems])

    def _publish(self, uri: str, diagnostics: list[types.Diagnostic]) -> None:
        version = self.connection.workspace.get_text_document(uri).version
        is_wanted = self.client.diagnostic_versions
        params = types.PublishDiagnosticsParams(uri, diagnostics, version if is_wanted else None)
        self.connection.text_document_publish_diagnostics(params)
