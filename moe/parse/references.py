"""Names in expressions: variables, and top-level names whose definition may come later."""

from __future__ import annotations

from collections.abc import Iterable

from moe.core.exp import Exp, GlobalE, IdE, PlaceE
from moe.core.variables import Global, Variable
from moe.diagnostics.errors import MoeError
from moe.diagnostics.kinds import Kind
from moe.parse.bodies import Body
from moe.parse.capture import check_later_capture
from moe.parse.meanings import Binding, Key
from moe.parse.mistakes.templates import check_unescaped
from moe.parse.scope import Scope
from moe.parse.table import OpenGlobal
from moe.syntax.blame import error_at
from moe.syntax.origins import Site, mark_of, site_over
from shrubbery import Identifier


def parse_variable(name: Identifier, meaning: Variable | Global | None, env: Scope) -> Exp:
    """A name that nothing binds is an error only if evaluation reaches it, as on the slides."""
    exp: Exp
    is_open = meaning is None  # to any definition further down
    if meaning and name.origin and name.span in env.expander.unescaped:
        check_unescaped(name, meaning, env)
    if isinstance(meaning, Variable):
        if name.origin and env.expander.machine.store.homes and not env.is_inside(meaning):
            problem = f"`{name.value}` is used outside the scope of its variable"
            help = "a macro kept this name, and has spliced it elsewhere"
            raise error_at(Kind.UNBOUND, name, problem, help)
        exp = reference_to(meaning, name, env)
    else:
        site = Site(name, name, name, env.expander.inside)
        exp = GlobalE(meaning or _undefined(name, site, env), site)
        if meaning and meaning.builtin and (builtin := env.table.builtins.get(name.value)):
            is_open = builtin.is_last_resort
        if is_open or env.functions:
            env.table.add_reference(name.value, exp, env)
    if env.body is not None and (is_open or (env.functions and name.origin is not None)):
        env.body.add_reference((exp, name, env))
    return exp


def reference_to(variable: Variable, name: Identifier, env: Scope) -> IdE | PlaceE:
    variable.is_used = True
    if variable.is_mutable or variable.stands_for:
        return PlaceE(variable, Site(name, name, name, env.expander.inside))
    return IdE(variable, name)


def claimed_by(body: Body, env: Scope) -> dict[Exp, Exp]:
    """Each reference that turns out to mean a later definition of the body, and what it becomes."""
    claimed: dict[Exp, Exp] = {}
    for exp, name, home in body.references_to_own_names():
        scope = env.visit(home)
        binding = scope.lookup(name.value, mark_of(name), scope.phase)
        check_later_capture(name, binding, scope)
        cell = binding.meaning if binding else None
        if isinstance(cell, Variable) and cell.stands_for in body.cells:
            site = exp.site if isinstance(exp, GlobalE) else site_over([name])
            claimed[exp] = PlaceE(cell, site)
            if isinstance(exp, GlobalE):
                exp.definition = Global(name)  # so that no view takes it for a free variable
    return claimed


def link(env: Scope, changed: Iterable[tuple[Key, Binding]]) -> None:
    """Look again at the references to the names of definitions that have come or gone."""
    for key in {key for key, _ in changed}:
        link_name(key, env.table.references.lists.get(key, ()), env)


def link_name(key: Key, references: Iterable[OpenGlobal], env: Scope) -> None:
    for exp, home, text in references:
        scope = env.visit(home)
        binding = scope.lookup(key, mark_of(exp.site.key), scope.phase)
        check_later_capture(exp.site.key, binding, scope)
        variable = binding.meaning if binding else None
        if not isinstance(variable, Global):
            continue
        if text == env.table.text:
            exp.definition = variable
        else:  # other forks may share an earlier text's code, so it stays as it is
            env.expander.machine.relink(exp, variable)


def _undefined(name: Identifier, site: Site, env: Scope) -> Global:
    def explain() -> MoeError:
        from moe.parse.mistakes.unbound import free_variable

        return free_variable(name, site, env)

    row = Global(name)
    row.explain = explain
    return row
