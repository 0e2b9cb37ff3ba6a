"""What the editor says that it takes. If it says nothing, it gets the protocol's oldest forms."""

from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer


class Capabilities:
    def __init__(self, connection: LanguageServer) -> None:
        def get(path: str) -> Any:
            part: object = connection.client_capabilities.text_document
            for name in path.split("."):
                part = getattr(part, name, None)
            return part

        def kinds(all_kinds: Any, path: str) -> dict[str, Any]:
            known = get(f"{path}.value_set") or range(1, 19)  # the first version had 18 of each
            return {kind.name: kind for kind in all_kinds if kind in known}

        self.encoding = connection.workspace.position_encoding or "utf-16"
        self.hover_format = (get("hover.content_format") or [types.MarkupKind.PlainText])[0]
        self.completion_kinds = kinds(types.CompletionItemKind, "completion.completion_item_kind")
        self.symbol_kinds = kinds(types.SymbolKind, "document_symbol.symbol_kind")
        self.symbol_trees = get("document_symbol.hierarchical_document_symbol_support")
        self.token_types = get("semantic_tokens.token_types") or list(types.SemanticTokenTypes)
        self.code_actions = get("code_action.code_action_literal_support")
        self.related_places = get("publish_diagnostics.related_information")
        self.diagnostic_versions = get("publish_diagnostics.version_support")
        self.manual_links = get("publish_diagnostics.code_description_support")
