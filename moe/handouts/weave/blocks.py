"""Runs a fenced block of Moe, in the way that its info string asks."""

from __future__ import annotations

import os

from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Diagnostic, Label, TextWithPlaces, shortened
from moe.diagnostics.sources import SourceFile, is_library
from moe.diagnostics.suggest import did_you_mean
from moe.handouts.errors import error_at, warning_at
from moe.handouts.weave.markdown import Fence
from moe.handouts.weave.session import VIEWS, BlockSession
from shrubbery.source import Source, Span

BLOCK_NAME = "example.moe"

_WORDS = [*VIEWS, "error", "fresh"]


class BlockSource(Source):
    """A block's code alone, so that no edit of the prose changes a message that is woven."""

    def __init__(self, fence: Fence) -> None:
        super().__init__(fence.text, BLOCK_NAME)
        self.fence = fence

    def in_document(self, line: int, column: int, length: int = 0) -> Span:
        if not 0 < line <= len(self.fence.content):
            return self.fence.span
        document, line_start, _ = self.fence.content[line - 1]
        start = line_start + column - 1
        return Span(document, start, start + length)


def unknown_word(fence: Fence) -> Diagnostic | None:
    """A warning, if the info string has a word that makes this some other tool's block."""
    for word in fence.words[1:]:
        if word not in _WORDS:
            message = f"this block is not run, because of the word `{shortened(word)}`"
            help = did_you_mean(word, _WORDS) or f"the words are {', '.join(_WORDS)}"
            return warning_at(Label(fence.span), message, help)
    return None


class BlockRunner:
    def __init__(self, document: Source) -> None:
        self.folder = os.path.dirname(document.name) if isinstance(document, SourceFile) else ""
        self.session = BlockSession(self.folder)

    def output_of(self, fence: Fence) -> str:
        views = [word for word in fence.words if word in VIEWS]
        if len(views) > 1:
            raise error_at(fence.span, "a block takes only one of `expand`, `steps` and `step`")
        if "fresh" in fence.words:
            self.session = BlockSession(self.folder)
        source = BlockSource(fence)
        self.session.run(source, views[0] if views else None)
        if "error" in fence.words and not self.session.failures:
            help = "remove the word `error`, or put the mistake back"
            raise error_at(fence.span, "this block is marked `error`, but it has none", help)
        if self.session.failures and "error" not in fence.words:
            raise self._stopped_by(self.session.failures[0], source)
        return self.session.transcript

    def _stopped_by(self, error: Diagnostic, block: BlockSource) -> MoeError:
        """The error, told with the document's own lines."""
        labels = [self._relocated(label) for label in error.labels]
        if not any(span and span.source is block for span, _ in error.labels):
            labels.append(Label(block.fence.span, "in this block"))
        labels.append(Label(None, "to show this error in the document, mark the block `moe error`"))
        return MoeError.of(error._replace(labels=tuple(labels)))

    def _relocated(self, label: Label) -> Label:
        span, text = label
        for place in text.places if isinstance(text, TextWithPlaces) else ():
            text = text.replace(str(place), str(self._in_document(place)), 1)
        return Label(span and self._in_document(span), text)

    def _in_document(self, span: Span) -> Span:
        if isinstance(span.source, BlockSource):
            return span.source.in_document(span.line, span.column, span.end - span.start)
        if isinstance(span.source, SourceFile) and not is_library(span):
            imported = Source(span.source.text, os.path.join(self.folder, span.file))
            return span._replace(source=imported)
        return span
