"""Answers the requests that pygls would leave waiting: those out of turn, and those malformed."""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidRequest, JsonRpcServerNotInitialized
from pygls.protocol import LanguageServerProtocol


class StrictProtocol(LanguageServerProtocol):
    def structure_message(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)
        except JsonRpcException as malformed:
            if "id" in data and "method" in data:
                error = self._out_of_turn(data["method"]) or malformed
                self._send_response(data["id"], error=error.to_response_error())
            raise

    def handle_message(self, message: Any) -> None:
        error = self._out_of_turn(getattr(message, "method", None))
        if error is None:
            super().handle_message(message)
        elif hasattr(message, "id"):  # a notification is just dropped
            self._send_response(message.id, error=error.to_response_error())

    def _out_of_turn(self, method: str | None) -> JsonRpcException | None:
        if method in (None, types.EXIT):
            return None
        if self._workspace is None:
            return None if method == types.INITIALIZE else JsonRpcServerNotInitialized()
        if self._shutdown or method == types.INITIALIZE:
            return JsonRpcInvalidRequest(f"it is too late for `{method}`")
        return None
