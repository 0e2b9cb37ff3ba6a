"""A block of Moe is a text of its own. An error that stops the weave needs the document's lines."""

from __future__ import annotations

import os

from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Diagnostic, Label, TextWithPlaces
from moe.diagnostics.sources import SourceFile, is_library
from moe.handouts.weave.markdown import Fence
from shrubbery.source import Source, Span


class BlockSource(Source):
    """A block's code alone, so that no edit of the prose changes a message that is woven."""

    def __init__(self, fence: Fence) -> None:
        super().__init__("".join(line.text + "\n" for line in fence.content), "example.moe")
        self.fence = fence


def stopping_error(error: Diagnostic, block: BlockSource, folder: str) -> MoeError:
    """`folder` is the document's, where its imports are."""
    labels = []
    for span, text in error.labels:
        for place in text.places if isinstance(text, TextWithPlaces) else ():
            text = text.replace(str(place), str(_relocated(place, folder)), 1)
        labels.append(Label(span and _relocated(span, folder), text))
    if not any(span and span.source is block for span, _ in error.labels):
        labels.append(Label(block.fence.span, "in this block"))
    labels.append(Label(None, "to show this error in the document, mark the block `moe error`"))
    return MoeError.of(error._replace(labels=tuple(labels)))


def _relocated(span: Span, folder: str) -> Span:
    if isinstance(span.source, BlockSource):
        fence = span.source.fence
        if span.line > len(fence.content):
            return fence.span
        start = fence.content[span.line - 1].start + span.column - 1
        return Span(fence.span.source, start, start + span.end - span.start)
    if isinstance(span.source, SourceFile) and not is_library(span):
        return span._replace(source=Source(span.source.text, os.path.join(folder, span.file)))
    return span
