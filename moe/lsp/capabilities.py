"""What the editor says that it takes. If it says nothing, it gets the protocol's oldest forms."""

from typing import Any

from lsprotocol import types

_OLDEST_KINDS = range(1, 19)  # of symbols and of completions


class Capabilities:
    def __init__(self, declared: types.ClientCapabilities) -> None:
        def get(path: str) -> Any:
            part: object = declared.text_document
            for name in path.split("."):
                part = getattr(part, name, None)
            return part

        self.hover_format = (get("hover.content_format") or [types.MarkupKind.PlainText])[0]
        self.completion_kinds = get("completion.completion_item_kind.value_set") or _OLDEST_KINDS
        self.symbol_kinds = get("document_symbol.symbol_kind.value_set") or _OLDEST_KINDS
        self.symbol_trees = get("document_symbol.hierarchical_document_symbol_support")
        self.token_types = get("semantic_tokens.token_types") or list(types.SemanticTokenTypes)
        self.code_actions = get("code_action.code_action_literal_support")
        self.related_places = get("publish_diagnostics.related_information")
        self.diagnostic_versions = get("publish_diagnostics.version_support")
