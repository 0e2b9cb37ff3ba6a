"""What a macro's use expands to, as text that could stand in its place."""

from __future__ import annotations

from moe.explain.text import MAX_NODES, WIDTH
from moe.names.analysis import Analysis
from moe.parse.watcher import Expanded
from moe.syntax.origins import mark_of, writer_of
from moe.syntax.walks import names_in, replaced, with_words_spaced
from moe.uses.code import unused_name
from shrubbery import Document, Identifier, Node, write


def use_at(analysis: Analysis, offset: int) -> Expanded | None:
    """The one whose macro's name is there."""
    for use in analysis.log.uses:
        source, start, end = use.expansion.use.key.span
        if source is analysis.source and start <= offset <= end:
            return use
    return None


def result_text(use: Expanded, analysis: Analysis) -> str | None:
    """Text has no marks, so a variable that hygiene keeps from a namesake gets a new spelling."""
    result = Document(use.result)
    if result.size > MAX_NODES:
        return None
    names = names_in(use.result)
    taken = {name.value for name in names}
    spellings: dict[object, str] = {}
    for name in names:
        own = name.value, mark_of(name)
        if writer_of(name) is use.expansion and analysis.log.binder_of(name) is name:
            if any(other == name and mark_of(other) is not mark_of(name) for other in names):
                spellings.setdefault(own, unused_name(name.value, taken.__contains__))
                taken.add(spellings[own])

    def respelled(node: Node) -> Node | None:
        new = isinstance(node, Identifier) and spellings.get((node.value, mark_of(node)))
        return Identifier(new, node.span) if new else None

    return write(with_words_spaced(replaced(result, respelled)), WIDTH)
