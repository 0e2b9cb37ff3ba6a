"""Syntax that one use leaves in a variable, and another splices. Its names keep their meaning."""

from __future__ import annotations

from moe.parse.meanings import keys_of
from moe.parse.phrases import Terms
from moe.parse.scope import Scope
from moe.syntax.origins import Expansion, Mark, Origin, ideal_mark_of, mark_of
from moe.syntax.walks import nodes_in, replaced
from shrubbery import Group, Identifier, Node, Operator


def with_scopes_kept(
    result: tuple[Group, ...], use: Terms, expansion: Expansion, env: Scope
) -> tuple[Group, ...]:
    """A kept name that could be captured here gets a mark, which leads back to its own scope."""
    homes, own = env.expander.machine.store.homes, {id(node): node for node in nodes_in(use)}
    env.expander.count_work(sum(node.size for node in (*use, *result)) // 16)
    own_names = {node.value for node in own.values() if isinstance(node, Identifier)}
    origins: dict[object, Origin] = {}  # names that meant the same can still bind one another

    def marked(name: Node, home: Scope) -> Node | None:
        if not isinstance(name, (Identifier, Operator)):
            return None
        keys, mark = keys_of(name.value), mark_of(name)
        there, here = ([at.lookup(key, mark, env.phase) for key in keys] for at in (home, env))
        if there == here and not (any(there) and name.value in own_names):
            return name
        origin = Origin(expansion, name.origin, Mark(home, mark), Mark(home, ideal_mark_of(name)))
        return type(name)(name.value, name.span, origins.setdefault((mark, *there), origin))

    def restored(node: Node) -> Node | None:
        if id(node) in own or id(node) not in homes:
            return own.get(id(node))
        home = env.visit(homes[id(node)][1])
        return replaced(node, lambda part: marked(part, home))

    if expansion.may_keep_syntax:
        homes.update((number, (node, env)) for number, node in own.items())
    return tuple(replaced(group, restored) for group in result) if expansion.is_hygienic else result
