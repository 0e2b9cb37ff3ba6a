"""Listens to the editor. All analysis is on other threads, so that listening never stops.

Diagnostics and code actions may be slow, so each has its own, and a hover waits for neither.
"""

from __future__ import annotations

import asyncio
import logging
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified, JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from moe import __version__
from moe.assist.rename import CannotRenameError
from moe.lsp.capabilities import Capabilities
from moe.lsp.checker import Checker
from moe.lsp.protocol import StrictProtocol
from moe.lsp.responder import LEGEND, Responder
from moe.lsp.snapshot import Snapshot, StaleError

STACK_BYTES = 16 * 1024 * 1024  # some systems give a thread far less than the main one has

Question = Callable[[Responder, Any], object]

# Each request, what answers it, and the options that the editor is told of.
REQUESTS: list[tuple[str, Question, object]] = [
    (types.TEXT_DOCUMENT_HOVER, Responder.hover, None),
    (types.TEXT_DOCUMENT_COMPLETION, Responder.completion, types.CompletionOptions(["%"])),
    (types.TEXT_DOCUMENT_DEFINITION, Responder.definition, None),
    (types.TEXT_DOCUMENT_REFERENCES, Responder.references, None),
    (types.TEXT_DOCUMENT_PREPARE_RENAME, Responder.prepare_rename, None),
    (types.TEXT_DOCUMENT_RENAME, Responder.rename, None),
    (types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, Responder.outline, None),
    (types.TEXT_DOCUMENT_CODE_ACTION, Responder.actions, None),
    (types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, Responder.colours, LEGEND),
]


class Server:
    def __init__(self) -> None:
        sync = types.TextDocumentSyncKind.Full
        self.connection = LanguageServer("moe", __version__, sync, protocol_cls=StrictProtocol)
        self.snapshot = Snapshot({})
        self.checker = Checker(self.connection)
        self.quick_thread, self.slow_thread = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        on = self.connection.feature
        on(types.INITIALIZE)(lambda params: self.initialize(params.initialization_options))
        for event in ("didOpen", "didChange", "didSave", "didClose"):
            on(f"textDocument/{event}")(lambda params: self.changed(params.text_document.uri))
        on(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(lambda _: self.changed(None))
        on(types.SHUTDOWN)(lambda _: self.snapshot.expire())

    def serve(self) -> int:
        """Until the editor leaves. Gives the exit code that the protocol asks for."""
        logging.getLogger("pygls").addHandler(logging.NullHandler())  # it logs each refusal
        threading.stack_size(STACK_BYTES)
        with open(sys.stdout.fileno(), "wb", closefd=False) as output:  # pygls closes it
            self.connection.start_io(stdout=output)
        self.snapshot.expire()
        return 0 if self.connection.protocol._shutdown else 1

    def initialize(self, settings: object) -> None:
        self.client = Capabilities(self.connection)
        self.manual = settings.get("manual") if isinstance(settings, dict) else None
        for method, question, options in REQUESTS:
            if question is not Responder.actions or self.client.code_actions:
                self.connection.feature(method, options)(self._handler(question))

    def changed(self, uri: str | None) -> None:
        documents = self.connection.workspace.text_documents.values()
        self.snapshot.expire()
        self.snapshot = Snapshot({each.uri: each.source for each in documents})
        self.checker.changed(uri, {each.uri: self._responder(each.uri) for each in documents})

    def _handler(self, question: Question) -> Callable[[Any], object]:
        async def handle(params: Any) -> object:
            if params.text_document.uri not in self.snapshot.buffers:
                return None
            responder = self._responder(params.text_document.uri)
            thread = self.slow_thread if question is Responder.actions else self.quick_thread
            work = thread.submit(_answer, question, responder, params)
            try:
                return await asyncio.wrap_future(work)
            except StaleError:
                raise JsonRpcContentModified() from None
            except CannotRenameError as refusal:
                code = types.LSPErrorCodes.RequestFailed.value
                raise JsonRpcException(f"cannot rename: {refusal}", code) from None

        return handle

    def _responder(self, uri: str) -> Responder:
        workspace = self.connection.workspace
        folders = [workspace.root_uri, *(folder.uri for folder in workspace.folders.values())]
        roots = [path for folder in folders if folder and (path := to_fs_path(folder))]
        return Responder(self.snapshot.buffers[uri], self.client, roots, self.manual)


def _answer(question: Question, responder: Responder, params: Any) -> object:
    """Completions stay of use while the word grows. Any other answer is for one text only."""
    if question is Responder.completion:
        return question(responder, params)
    responder.file.snapshot.check_fresh()
    answer = question(responder, params)
    responder.file.snapshot.check_fresh()
    return answer
