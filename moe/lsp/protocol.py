"""Answers the requests that pygls would leave waiting: those out of turn, and those malformed."""

import json
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidRequest, JsonRpcServerNotInitialized
from pygls.protocol import LanguageServerProtocol


class StrictProtocol(LanguageServerProtocol):
    is_initialized = is_shut_down = False  # the server sets these

    def structure_message(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)
        except JsonRpcException as malformed:
            if "id" in data and "method" in data:
                self._refuse(data["id"], self._out_of_turn(data["method"]) or malformed)
            raise

    def handle_message(self, message: Any) -> None:
        error = self._out_of_turn(getattr(message, "method", None))
        if error is None:
            super().handle_message(message)
        elif hasattr(message, "id"):  # a notification is just dropped
            self._refuse(message.id, error)

    def _out_of_turn(self, method: str | None) -> JsonRpcException | None:
        if method in (None, types.EXIT):
            return None
        if not self.is_initialized:
            return None if method == types.INITIALIZE else JsonRpcServerNotInitialized()
        if self.is_shut_down or method == types.INITIALIZE:
            return JsonRpcInvalidRequest(f"it is too late for `{method}`")
        return None

    def _refuse(self, request: object, error: JsonRpcException) -> None:
        """pygls has no public way to respond from outside a handler."""
        reason = {"code": error.code, "message": error.message}
        body = json.dumps({"error": reason, "id": request, "jsonrpc": self.VERSION})
        assert self.writer is not None
        self.writer.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
