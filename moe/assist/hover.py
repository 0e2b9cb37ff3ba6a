"""What to tell of the thing under the cursor."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from moe.assist.help import explanation, output_of
from moe.assist.manual import EXPLAINED_UNDER, TOPICS
from moe.assist.occurrences import Occurrence, Occurrences
from moe.assist.results import result_text, use_at
from moe.diagnostics.messages import shortened
from moe.names.analysis import Analysis
from moe.parse.meanings import Binding, Macro
from moe.syntax.origins import writer_of
from shrubbery import Identifier, Keyword, Operator, Span
from shrubbery.source import NOWHERE
from shrubbery.stack import with_deep_stack

MAX_BINDERS = 3  # a name in a template may have another at each use


class Paragraph(NamedTuple):
    prose: str  # with code in backquotes
    code: str = ""


class Hover(NamedTuple):
    span: Span
    paragraphs: list[Paragraph]


@with_deep_stack
def hover_at(names: Occurrences, offset: int) -> Hover | None:
    analysis = names.analysis
    occurrences = [each for each in names.at(offset) if offset < each.name.span.end]
    if occurrences:
        span = occurrences[0].name.span
        about = dict.fromkeys(p for each in occurrences for p in _about(each, analysis))
        paragraphs = [*_expansion(analysis, span), *list(about)[:MAX_BINDERS]]
    elif isinstance(term := analysis.atom_at(offset), (Identifier, Operator, Keyword)):
        span, paragraphs = term.span, list(_from_manual(term.span.text, analysis))
    else:
        return None
    return Hover(span, paragraphs) if paragraphs else None


def _expansion(analysis: Analysis, name: Span) -> Iterator[Paragraph]:
    use = use_at(analysis, name.start)
    if use and use.expansion.use.key.span == name:
        text = result_text(use, analysis)
        ending = ":" if text else " nothing." if text == "" else " more than can be shown."
        yield Paragraph(f"This use of `{name.text}` expands to{ending}", text or "")


def _about(occurrence: Occurrence, analysis: Analysis) -> Iterator[Paragraph]:
    found, meant = occurrence.resolution
    if found and meant and occurrence.resolution.is_capture:
        yield _binder(found, analysis, "is captured by the one")
        yield _binder(meant, analysis, "was meant to be the one")
    elif found and found.name.span is NOWHERE:
        yield from _from_manual(found.name.value, analysis)
    elif found:
        yield _binder(found, analysis, "is the macro" if isinstance(found.meaning, Macro) else "is")


def _binder(binding: Binding, analysis: Analysis, verb: str) -> Paragraph:
    name, span = binding.name, binding.name.span
    if span is NOWHERE:
        return Paragraph(f"`{name.value}` {verb} built in.")
    file = "" if span.source is analysis.source else f" of `{span.file}`"
    writer = None if binding.is_imported else writer_of(name)
    author = f", which the macro `{writer.name}` wrote" if writer else ""
    line = shortened(span.source.line_text(span.line).strip(), 100)
    return Paragraph(f"`{name.value}` {verb} bound on line {span.line}{file}{author}:", line)


def _from_manual(word: str, analysis: Analysis) -> Iterator[Paragraph]:
    is_punctuation = not word.isidentifier() and word != "="  # which `let` has too
    topic = EXPLAINED_UNDER.get(word, word) if is_punctuation else word
    if topic in TOPICS:
        example = TOPICS[topic].example
        output = [f"// {line}" for line in output_of(example, analysis.session.services)]
        yield Paragraph(explanation(topic), "\n".join([example, *output]))
