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
from moe.lsp.positions import Positions
from moe.lsp.protocol import StrictProtocol
from moe.lsp.responder import TOKEN_TYPES, Responder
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
    (
        types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL,
        Responder.colours,
        types.SemanticTokensLegend(list(TOKEN_TYPES.values()), []),
    ),
]


class Server:
    def __init__(self) -> None:
        whole_texts = types.TextDocumentSyncKind.Full
        self.connection = LanguageServer(
            "moe", __version__, whole_texts, protocol_cls=StrictProtocol
        )
        self.snapshot = Snapshot({})
        self.checker = Checker(self.connection)
        self.quick_thread, self.slow_thread = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        self.was_shut_down = False
        self.connection.feature(types.INITIALIZE)(lambda params: self.initialize(params))
        for method in (
            types.TEXT_DOCUMENT_DID_OPEN,
            types.TEXT_DOCUMENT_DID_CHANGE,
            types.TEXT_DOCUMENT_DID_SAVE,
            types.TEXT_DOCUMENT_DID_CLOSE,
        ):
            self.connection.feature(method)(lambda params: self.changed(params.text_document.uri))
        self.connection.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(
            lambda _: self.changed(None)
        )
        self.connection.feature(types.SHUTDOWN)(lambda _: self.shut_down())

    def serve(self) -> int:
        """Until the editor leaves. Gives the exit code that the protocol asks for."""
        logging.getLogger("pygls").addHandler(logging.NullHandler())  # it logs each refusal
        threading.stack_size(STACK_BYTES)
        with open(sys.stdout.fileno(), "wb", closefd=False) as output:  # pygls closes it
            self.connection.start_io(stdout=output)
        self.snapshot.expire()
        return 0 if self.was_shut_down else 1

    def initialize(self, params: types.InitializeParams) -> None:
        self.client = Capabilities(params.capabilities)
        for method, question, options in REQUESTS:
            if question is not Responder.actions or self.client.code_actions:
                self.connection.feature(method, options)(self._handler(question))

    def shut_down(self) -> None:
        self.was_shut_down = True
        self.snapshot.expire()

    def changed(self, uri: str | None) -> None:
        texts = {
            each.uri: each.source for each in self.connection.workspace.text_documents.values()
        }
        self.snapshot.expire()
        self.snapshot = Snapshot(texts)
        self.checker.changed(uri, {each: self._responder(each) for each in texts})

    def _handler(self, question: Question) -> Callable[[Any], object]:
        async def handle(params: Any) -> object:
            if params.text_document.uri not in self.snapshot.buffers:
                return None
            responder = self._responder(params.text_document.uri)
            thread = self.slow_thread if question is Responder.actions else self.quick_thread
            try:
                return await asyncio.wrap_future(
                    thread.submit(_answer, question, responder, params)
                )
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
        positions = Positions(workspace.position_encoding or "utf-16")
        return Responder(self.snapshot.buffers[uri], positions, self.client, roots)


def _answer(question: Question, responder: Responder, params: Any) -> object:
    """Completions stay of use while the word grows. Any other answer is for one text only."""
    if question is Responder.completion:
        return question(responder, params)
    responder.file.snapshot.check_fresh()
    answer = question(responder, params)
    responder.file.snapshot.check_fresh()
    return answer
