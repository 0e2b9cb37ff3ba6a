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

from moe import __version__
from moe.assist.rename import CannotRenameError
from moe.lsp.checker import Checker
from moe.lsp.client import Client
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


class Server(LanguageServer):
    protocol: StrictProtocol

    def __init__(self) -> None:
        sync = types.TextDocumentSyncKind.Full
        super().__init__("moe", __version__, sync, protocol_cls=StrictProtocol)
        self.snapshot = Snapshot({})
        self.quick_thread, self.slow_thread = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        on = self.feature
        on(types.INITIALIZE)(lambda params: self.initialize(params.initialization_options))
        for event in ("didOpen", "didChange", "didSave", "didClose"):
            on(f"textDocument/{event}")(lambda params: self.changed(params.text_document.uri))
        on(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(lambda _: self.changed(None))
        on(types.SHUTDOWN)(lambda _: self.stop_work())

    def serve(self) -> int:
        """Until the editor leaves. Gives the exit code that the protocol asks for."""
        logging.getLogger("pygls").addHandler(logging.NullHandler())  # it logs each refusal
        threading.stack_size(STACK_BYTES)
        with open(sys.stdout.fileno(), "wb", closefd=False) as output:  # pygls closes it
            self.start_io(stdout=output)
        self.snapshot.expire()
        return 0 if self.protocol.is_shut_down else 1

    def initialize(self, settings: object) -> None:
        self.protocol.is_initialized = True
        self.client = Client(self, settings)
        self.checker = Checker(self, self.client)
        for method, question, options in REQUESTS:
            if question is not Responder.actions or self.client.code_actions:
                self.feature(method, options)(self._handler(question))

    def stop_work(self) -> None:
        self.protocol.is_shut_down = True
        self.snapshot.expire()

    def changed(self, uri: str | None) -> None:
        documents = self.workspace.text_documents.values()
        self.snapshot.expire()
        self.snapshot = Snapshot({each.uri: each.source for each in documents})
        self.checker.changed(uri, self.snapshot.buffers)

    def _handler(self, question: Question) -> Callable[[Any], object]:
        thread = self.slow_thread if question is Responder.actions else self.quick_thread

        async def handle(params: Any) -> object:
            if (file := self.snapshot.buffers.get(params.text_document.uri)) is None:
                return None
            work = thread.submit(_answer, question, Responder(file, self.client), params)
            try:
                return await asyncio.wrap_future(work)
            except StaleError:
                raise JsonRpcContentModified() from None
            except CannotRenameError as refusal:
                code = types.LSPErrorCodes.RequestFailed.value
                raise JsonRpcException(f"cannot rename: {refusal}", code) from None

        return handle


def _answer(question: Question, responder: Responder, params: Any) -> object:
    """Completions stay of use while the word grows. Any other answer is for one text only."""
    if question is Responder.completion:
        return question(responder, params)
    responder.file.snapshot.check_fresh()
    answer = question(responder, params)
    responder.file.snapshot.check_fresh()
    return answer
