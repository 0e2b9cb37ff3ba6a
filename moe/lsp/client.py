"""What the editor says that it takes. If it says nothing, it gets the protocol's oldest forms."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from moe.assist.manual_links import manual_page
from moe.diagnostics.kinds import Kind

_DOCS = Path(__file__).resolve().parents[2] / "docs"  # only a clone has them
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Client:
    def __init__(self, connection: LanguageServer, settings: object) -> None:
        def get(path: str) -> Any:
            part: object = connection.client_capabilities.text_document
            for name in path.split("."):
                part = getattr(part, name, None)
            return part

        def kinds(all_kinds: Any, path: str) -> dict[str, Any]:
            known = get(f"{path}.value_set") or range(1, 19)  # the first version had 18 of each
            return {kind.name: kind for kind in all_kinds if kind in known}

        self.workspace = connection.workspace
        self.manual = settings.get("manual") if isinstance(settings, dict) else None
        self.hover_format = (get("hover.content_format") or [types.MarkupKind.PlainText])[0]
        self.completion_kinds = kinds(types.CompletionItemKind, "completion.completion_item_kind")
        self.symbol_kinds = kinds(types.SymbolKind, "document_symbol.symbol_kind")
        self.symbol_trees = get("document_symbol.hierarchical_document_symbol_support")
        self.token_types = get("semantic_tokens.token_types") or list(types.SemanticTokenTypes)
        self.code_actions = get("code_action.code_action_literal_support")
        self.related_places = get("publish_diagnostics.related_information")
        self.diagnostic_versions = get("publish_diagnostics.version_support")
        self.manual_links = get("publish_diagnostics.code_description_support")

    def length_of(self, text: str) -> int:
        """In the editor's code units, where Moe counts characters."""
        codec, bytes_per_unit = _CODECS[self.workspace.position_encoding or "utf-16"]
        return len(text.encode(codec, "surrogatepass")) // bytes_per_unit

    def open_folders(self) -> list[str]:
        uris = [self.workspace.root_uri, *(each.uri for each in self.workspace.folders.values())]
        return [path for uri in uris if uri and (path := to_fs_path(uri))]


def manual_link(kind: Kind, manual: object) -> str | None:
    """`manual` is the editor's setting, which may be the address of a published manual."""
    if (page := manual_page(kind)) is None:
        return None
    if isinstance(manual, str) and manual.startswith(("http:", "https:", "file:")):
        return f"{manual.removesuffix('index.html').rstrip('/')}/{page}"
    name, anchor = page.split(".html")
    markdown = _DOCS / f"{name}.md"
    return markdown.as_uri() + anchor if markdown.is_file() else None
