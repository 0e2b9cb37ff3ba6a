"""Capture: where a name means one thing, and would mean another if every macro were hygienic."""

from __future__ import annotations

from moe.core.variables import Global
from moe.parse.meanings import Binding, Key, Macro
from moe.parse.scope import Scope
from moe.syntax.origins import ideal_mark_of, mark_of, writer_of
from shrubbery import Atom, Identifier, Node


def resolve(name: Atom[str], key: Key, env: Scope) -> Binding | None:
    """Look a name up, and warn if an unhygienic macro has changed what it means."""
    if key not in env.expander.defined_keys:  # so it is built in, or nothing
        return env.table.builtins.get(key)
    origin = name.origin
    mark = ideal = None
    if origin is not None:
        mark, ideal = origin.mark, origin.ideal
    binding = env.lookup(key, mark, env.phase)
    if env.body and env.functions and mark and binding and isinstance(binding.meaning, Macro):
        if env.body.has_function_below(name, env.functions):
            return None  # it means that function, which will claim it
    if binding is not None and (mark is not ideal or binding.mark is not binding.ideal):
        meant = env.lookup(key, ideal, env.phase, ideally=True)
        if env.expander.choose_binding is not None and mark is not ideal:
            binding = env.expander.choose_binding(binding, meant)
        # A name with no other meaning is captured on purpose, like the `it` of an anaphoric macro.
        if binding and meant and meant is not binding and not is_redefinition(binding, meant, env):
            from moe.parse.mistakes.captures import warn_of_capture

            warn_of_capture(name, binding, meant, env)
    return binding


def check_later_capture(name: Node, binding: Binding | None, env: Scope) -> None:
    """An unhygienic template may mean a helper of its own that is further down, and get another."""
    if binding and isinstance(name, Identifier) and mark_of(name) is not ideal_mark_of(name):
        meant = env.lookup(name.value, ideal_mark_of(name), env.phase, ideally=True)
        if meant and writer_of(meant.name) is writer_of(name) is not writer_of(binding.name):
            from moe.parse.mistakes.captures import warn_of_lost_helper

            warn_of_lost_helper(name, binding, meant, env)


def is_redefinition(binding: Binding, meant: Binding, env: Scope) -> bool:
    return all(
        isinstance(each.meaning, (Global, Macro))
        and each.name.origin is None
        and each.name.span.source is binding.name.span.source
        for each in (binding, meant)
    ) and not (isinstance(binding.meaning, Macro) and env.visit(binding.meaning.home).parent)
