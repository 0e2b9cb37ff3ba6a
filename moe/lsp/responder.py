"""The answer to each request about one file, in the protocol's own types."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from textwrap import indent

from lsprotocol import types
from lsprotocol.types import CodeActionKind

from moe.assist.colours import colours_of
from moe.assist.completion import completions_at
from moe.assist.hover import hover_at
from moe.assist.manual_links import manual_page
from moe.assist.occurrences import is_written, same_name
from moe.assist.outline import outline_of
from moe.assist.problems import Problem
from moe.assist.rename import renamable_at, rename
from moe.assist.roles import Role
from moe.diagnostics.advice import Edit
from moe.diagnostics.kinds import Kind
from moe.diagnostics.sources import path_of
from moe.lsp.capabilities import Capabilities
from moe.lsp.positions import Positions
from moe.lsp.related_files import with_related_files
from moe.lsp.snapshot import File
from shrubbery import Span
from shrubbery.source import Source

_DOCS = Path(__file__).resolve().parents[2] / "docs"  # only a clone has them
_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Information,
}
_KINDS = {  # of completions and of symbols
    Role.FORM: "Keyword",
    Role.MACRO: "Operator",  # the protocol has no kind for a macro
    Role.FUNCTION: "Function",
    Role.VARIABLE: "Variable",
}
# Only standard types, so that every theme has a colour for each.
_TOKEN_TYPES = {
    Role.MACRO: "macro",
    Role.ESCAPE: "parameter",
    Role.FUNCTION: "function",
    Role.VARIABLE: "variable",
}
LEGEND = types.SemanticTokensLegend(list(_TOKEN_TYPES.values()), [])


class Responder:
    def __init__(
        self, file: File, client: Capabilities, roots: Sequence[str], manual: object
    ) -> None:
        self.file = file
        self.source = file.source
        self.client = client
        self.positions = Positions(client.encoding)
        self.roots = roots
        self.manual = manual  # its address, if the editor has a setting for that

    def hover(self, params: types.HoverParams) -> types.Hover | None:
        hover = hover_at(self.file.names, self._offset(params.position))
        if hover is None:
            return None
        parts = (prose + self._code_block(code) for prose, code in hover.paragraphs)
        content = types.MarkupContent(self.client.hover_format, "\n\n".join(parts))
        return types.Hover(content, self.positions.range(hover.span))

    def completion(self, params: types.CompletionParams) -> types.CompletionList:
        offset = self._offset(params.position)
        start, choices = completions_at(self.file.session(expires=False), self.source, offset)
        word = self._range(start, offset)
        items = [
            types.CompletionItem(
                name,
                kind=self.client.completion_kinds.get(_KINDS[role]),
                detail=detail or None,
                text_edit=types.TextEdit(word, name),
            )
            for name, role, detail in choices
        ]
        return types.CompletionList(is_incomplete=False, items=items)

    def definition(self, params: types.DefinitionParams) -> list[types.Location]:
        spans = self.file.names.definitions_at(self._offset(params.position))
        return [self._location(span) for span in spans]

    def references(self, params: types.ReferenceParams) -> list[types.Location]:
        occurrences = self.file.names.at(self._offset(params.position))
        if not occurrences:
            return []
        same = same_name(occurrences[0].name, with_related_files(self.file, self.roots))
        places = [self._location(name.span) for name in same if is_written(name)]
        if params.context.include_declaration:
            return places
        binders = self.definition(types.DefinitionParams(params.text_document, params.position))
        return [place for place in places if place not in binders]

    def prepare_rename(self, params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder:
        name = renamable_at(self.file.names, self._offset(params.position))
        return types.PrepareRenamePlaceholder(self.positions.range(name.span), name.span.text)

    def rename(self, params: types.RenameParams) -> types.WorkspaceEdit:
        files = with_related_files(self.file, self.roots)
        changes = rename(files, self._offset(params.position), params.new_name)
        sources = (names.analysis.source for names in files)
        return self._edit(
            {each: changes[path] for each in sources if (path := path_of(each)) in changes}
        )

    def outline(self, params: types.DocumentSymbolParams) -> list[object]:
        return [self._symbol(*definition) for definition in outline_of(self.file.analysis)]

    def colours(self, params: types.SemanticTokensParams) -> types.SemanticTokens:
        """Five numbers for each token, of which the first two are from the token before."""
        data: list[int] = []
        last, roles = types.Position(0, 0), list(_TOKEN_TYPES)
        for span, role in colours_of(self.file.names):
            if _TOKEN_TYPES.get(role) in self.client.token_types:
                here = self.positions.position(self.source, span.start)
                lines = here.line - last.line
                columns = here.character - (0 if lines else last.character)
                data += (lines, columns, self.positions.units(span.text), roles.index(role), 0)
                last = here
        return types.SemanticTokens(data)

    def actions(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        start, end = self._offset(params.range.start), self._offset(params.range.end)
        # Editors ask at each move of the cursor, so fixes are sought only where a problem shows.
        fixes = self.file.actions.fixes_at(start, end) if params.context.diagnostics else []
        actions = []
        for title, edits, problem, _ in (*fixes, *self.file.actions.rewrites_at(start, end)):
            kind = CodeActionKind.QuickFix if problem else CodeActionKind.RefactorRewrite
            fixed = [self.diagnostic(problem)] if problem else None
            if kind.value.startswith(tuple(params.context.only or [""])):
                edit = self._edit({self.source: edits})
                actions.append(types.CodeAction(title, kind, fixed, edit=edit))
        return actions

    def diagnostic(self, problem: Problem) -> types.Diagnostic:
        message, related = problem.text, []
        for span, label in problem.related:
            text = label or "and here"
            if span and self.client.related_places:
                related.append(types.DiagnosticRelatedInformation(self._location(span), text))
            elif span:
                message += f"\n{span}: {text}"
        link = self.client.manual_links and self._manual_link(problem.said.kind)
        return types.Diagnostic(
            self._range(problem.start, problem.end),
            message,
            _SEVERITIES[problem.said.severity],
            code=problem.code or ("manual" if link else None),  # editors put the link on the code
            code_description=types.CodeDescription(link) if link else None,
            source="moe",
            related_information=related or None,
        )

    def _manual_link(self, kind: Kind) -> str | None:
        if (page := manual_page(kind)) is None:
            return None
        if isinstance(self.manual, str) and self.manual.startswith(("http:", "https:", "file:")):
            return f"{self.manual.removesuffix('index.html').rstrip('/')}/{page}"
        name, anchor = page.split(".html")
        markdown = _DOCS / f"{name}.md"
        return markdown.as_uri() + anchor if markdown.is_file() else None

    def _code_block(self, code: str) -> str:
        is_markdown = self.client.hover_format == types.MarkupKind.Markdown
        return code and (f"\n```moe\n{code}\n```" if is_markdown else "\n" + indent(code, "    "))

    def _symbol(self, name: str, role: Role, name_span: Span, span: Span) -> object:
        kind = self.client.symbol_kinds.get(_KINDS[role], types.SymbolKind.Function)
        if not self.client.symbol_trees:
            return types.SymbolInformation(self._location(span), name, kind)
        whole, selected = self.positions.range(span), self.positions.range(name_span)
        return types.DocumentSymbol(name, kind, whole, selected, role.value)

    def _edit(self, changes: dict[Source, list[Edit]]) -> types.WorkspaceEdit:
        return types.WorkspaceEdit(
            {
                self.file.snapshot.uri_of(source): [
                    types.TextEdit(self.positions.range(Span(source, start, end)), text)
                    for start, end, text in edits
                ]
                for source, edits in changes.items()
            }
        )

    def _offset(self, position: types.Position) -> int:
        return self.positions.offset(self.source, position)

    def _range(self, start: int, end: int) -> types.Range:
        return self.positions.range(Span(self.source, start, end))

    def _location(self, span: Span) -> types.Location:
        return types.Location(self.file.snapshot.uri_of(span.source), self.positions.range(span))
