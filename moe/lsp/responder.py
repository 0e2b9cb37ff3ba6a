"""The answer to each request about one file, in the protocol's own types."""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate
from textwrap import indent

from lsprotocol import types
from lsprotocol.types import CodeActionKind

from moe.assist.colours import colours_of
from moe.assist.completion import completions_at
from moe.assist.hover import hover_at
from moe.assist.occurrences import is_written, same_name
from moe.assist.outline import outline_of
from moe.assist.problems import Problem
from moe.assist.rename import renamable_at, rename
from moe.assist.roles import Role
from moe.diagnostics.advice import Edit
from moe.diagnostics.sources import path_of
from moe.lsp.client import Client, manual_link
from moe.lsp.related_files import with_related_files
from moe.lsp.snapshot import File
from shrubbery import Span
from shrubbery.source import Source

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
    def __init__(self, file: File, client: Client) -> None:
        self.file = file
        self.source = file.source
        self.client = client

    def hover(self, params: types.HoverParams) -> types.Hover | None:
        hover = hover_at(self.file.names, self._offset(params.position))
        if hover is None:
            return None
        parts = (prose + self._code_block(code) for prose, code in hover.paragraphs)
        content = types.MarkupContent(self.client.hover_format, "\n\n".join(parts))
        return types.Hover(content, self._range(hover.span))

    def completion(self, params: types.CompletionParams) -> types.CompletionList:
        offset = self._offset(params.position)
        start, choices = completions_at(self.file.session(expires=False), self.source, offset)
        word = self._range(Span(self.source, start, offset))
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

    def definition(
        self, params: types.DefinitionParams | types.ReferenceParams
    ) -> list[types.Location]:
        spans = self.file.names.definitions_at(self._offset(params.position))
        return [self._location(span) for span in spans]

    def references(self, params: types.ReferenceParams) -> list[types.Location]:
        occurrences = self.file.names.at(self._offset(params.position))
        if not occurrences:
            return []
        files = with_related_files(self.file, self.client.open_folders())
        names = filter(is_written, same_name(occurrences[0].name, files))
        binders = [] if params.context.include_declaration else self.definition(params)
        return [place for name in names if (place := self._location(name.span)) not in binders]

    def prepare_rename(self, params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder:
        name = renamable_at(self.file.names, self._offset(params.position))
        return types.PrepareRenamePlaceholder(self._range(name.span), name.span.text)

    def rename(self, params: types.RenameParams) -> types.WorkspaceEdit:
        files = with_related_files(self.file, self.client.open_folders())
        changes = rename(files, self._offset(params.position), params.new_name)
        sources = {path_of(source): source for names in files for source in names.sources}
        return self._edit({sources[path]: edits for path, edits in changes.items()})

    def outline(self, params: types.DocumentSymbolParams) -> list[object]:
        return [self._symbol(*definition) for definition in outline_of(self.file.analysis)]

    def colours(self, params: types.SemanticTokensParams) -> types.SemanticTokens:
        """Five numbers for each token, of which the first two are from the token before."""
        data: list[int] = []
        last, roles = types.Position(0, 0), list(_TOKEN_TYPES)
        for span, role in colours_of(self.file.names):
            if _TOKEN_TYPES.get(role) in self.client.token_types:
                here = self._position(self.source, span.start)
                lines = here.line - last.line
                columns = here.character - (0 if lines else last.character)
                data += (lines, columns, self.client.length_of(span.text), roles.index(role), 0)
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
        link = self.client.manual_links and manual_link(problem.said.kind, self.client.manual)
        return types.Diagnostic(
            self._range(Span(self.source, problem.start, problem.end)),
            message,
            _SEVERITIES[problem.said.severity],
            code=problem.code or ("manual" if link else None),  # editors put the link on the code
            code_description=types.CodeDescription(link) if link else None,
            source="moe",
            related_information=related or None,
        )

    def _code_block(self, code: str) -> str:
        is_markdown = self.client.hover_format == types.MarkupKind.Markdown
        return code and (f"\n```moe\n{code}\n```" if is_markdown else "\n" + indent(code, "    "))

    def _symbol(self, name: str, role: Role, name_span: Span, span: Span) -> object:
        kind = self.client.symbol_kinds.get(_KINDS[role], types.SymbolKind.Function)
        if not self.client.symbol_trees:
            return types.SymbolInformation(self._location(span), name, kind)
        whole, selected = self._range(span), self._range(name_span)
        return types.DocumentSymbol(name, kind, whole, selected, role.value)

    def _edit(self, changes: dict[Source, list[Edit]]) -> types.WorkspaceEdit:
        return types.WorkspaceEdit(
            {
                self.file.snapshot.uri_of(source): [
                    types.TextEdit(self._range(Span(source, start, end)), text)
                    for start, end, text in edits
                ]
                for source, edits in changes.items()
            }
        )

    # Between Moe's offsets, which count characters, and the protocol's lines and code units

    def _offset(self, position: types.Position) -> int:
        """A position past the end of its line, or of the text, means that end."""
        if position.line >= len(self.source.line_starts):
            return len(self.source.text)
        line = self.source.line_text(position.line + 1)
        ends = list(accumulate(map(self.client.length_of, line)))
        return self.source.line_starts[position.line] + bisect_right(ends, position.character)

    def _position(self, source: Source, offset: int) -> types.Position:
        line = Span(source, offset, offset).line - 1
        before = source.text[source.line_starts[line] : offset]
        return types.Position(line, self.client.length_of(before))

    def _range(self, span: Span) -> types.Range:
        source, start, end = span
        return types.Range(self._position(source, start), self._position(source, end))

    def _location(self, span: Span) -> types.Location:
        return types.Location(self.file.snapshot.uri_of(span.source), self._range(span))
