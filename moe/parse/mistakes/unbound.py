"""Why a name has no meaning here, and what the student may have meant."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from moe.diagnostics.advice import Advice, Help, replacing
from moe.diagnostics.context import around, groups_around, holds, neighbours
from moe.diagnostics.errors import MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label
from moe.diagnostics.suggest import nearest
from moe.parse.meanings import Binding, Form, Macro
from moe.parse.mistakes.escapes import PASTING, is_escaped, pasting_advice
from moe.parse.mistakes.habits import NAME_ADVICE, NO_RETURN, PERHAPS_SPELLED, SPELLED
from moe.parse.outline import binders_of, defined_by, head_of
from moe.parse.scope import Scope
from moe.syntax.blame import blame
from moe.syntax.gensym import Gensym
from moe.syntax.origins import Site, mark_of, writer_of
from moe.syntax.walks import each_of
from shrubbery import Block, Group, Identifier, Keyword, Operator, Quotes, Span
from shrubbery.source import NOWHERE

LIBRARY_OF = {
    name: library
    for library, names in {
        "sugar": "cond delay force and or not letrec lets",
        "loops": "when unless while for range",
        "uses": "pick pick_from pick_one pick_many literal fresh_name join_names "
        "arg int_arg bool_arg any_arg",
    }.items()
    for name in names.split()
}

_DEFINING_MACROS = Advice(
    "a macro is defined with `macro`, `def_macro` or `let_macro`",
    otherwise="a macro is defined with `def_macro` or `let_macro`",
)


class Reason(NamedTuple):
    text: str = ""  # it goes on the headline
    labels: Sequence[Label] = ()
    help: Help = ""
    kind: Kind = Kind.UNBOUND


def free_variable(name: Identifier, site: Site, env: Scope) -> MoeError:
    reason, labels, help, kind = why_unbound(name, env)
    message = f"free variable `{name.value}`" + (f": {reason}" if reason else "")
    return MoeError(message, [*blame(site), *labels], help, kind, name.value)


def why_unbound(name: Identifier, env: Scope, is_head: bool = False) -> Reason:
    """With `is_head`, the name stands where only a form or a macro could."""
    spelling = name.value
    for phase in sorted({0, 1, max(env.phase - 1, 0)} - {env.phase}):
        binding = env.lookup(spelling, mark_of(name), phase)
        if binding is not None and env.phase not in binding.phases:
            return _wrong_phase(binding, is_needed_earlier=phase < env.phase)
    if writer_of(name) and (variable := env.expander.unescaped.get(name.span)):
        labels = [Label(variable.identifier.span, "the macro's own code binds it here")]
        help = f"in a template, `{spelling}` is just text: write `%{spelling}`"
        return Reason("", labels, replacing(name.span, f"%{spelling}", help))
    if neighbours(name.span)[1][:1] == [Operator(":=")]:
        make = f"`:=` only changes a variable: make it first, with `def mutable {spelling} = ...`"
        return Reason(help=[make, f"for one that never changes, write `def {spelling} = ...` here"])
    for key, binding in env.all_bindings():
        if key == spelling and binding.mark is not mark_of(name):
            return _hidden_by_hygiene(name, binding)
    if reason := _bound_elsewhere(name, env):
        return reason
    return Reason(help=_guess(name, env, is_head) or _unescaped_binder_advice(name, env))


def _unescaped_binder_advice(name: Identifier, env: Scope) -> Help:
    """The use names a variable, but the template binds the pattern variable's own spelling."""
    for _, binding in env.local_bindings() if name.origin is None else ():
        variable, own = env.expander.unescaped.get(binding.name.span), binding.name.value
        if variable and not variable.is_used and is_escaped(variable.identifier.span):
            help = f"the template binds `{own}`, and never uses `%{own}`: write `%{own}` there"
            return replacing(binding.name.span, f"%{own}", help, is_sure=False)
    return ""


def _bound_elsewhere(name: Identifier, env: Scope) -> Reason | None:
    """Parsing may not have got that far, or its scope has ended, so this asks the outline."""
    binders = sorted(binders_of(name), key=lambda binder: binder[1].start)
    later = [s for g, s in binders if s.start > name.span.start and defined_by(g)]
    binding = env.lookup(name.value, mark_of(name), env.phase)
    if binding is not None and isinstance(binding.meaning, Macro):
        later = [binding.name.span]
    if later:
        help = "move the definition up, or into the same body; a macro must stand above its uses"
        labels = [Label(later[0], "it is defined here")]
        return Reason("it is used above its definition", labels, help)
    earlier = [binder for binder in binders if binder[1].start < name.span.start]
    return _out_of_scope(name, *earlier[-1]) if earlier else None


def _out_of_scope(name: Identifier, group: Group, binder: Span) -> Reason:
    form, labels = head_of(group), [Label(binder, "it is bound here")]
    if is_escaped(name.span) and any(isinstance(node, Quotes) for node in around(binder)):
        help = f"in quotes, that `{form}` is only text: put it before the opening `'`"
        return Reason("", labels, help)
    if holds(group.span, name.span):
        help = f"a function that calls itself is defined with `fun {name.value}(...): ...`"
        if not any(isinstance(g, Group) and head_of(g) == "fun" for g in around(name.span)[2:]):
            help = ""
        return Reason("it has no meaning yet inside its own definition", labels, help)
    stated = [each for each in groups_around(binder) if each.items[0] == Keyword("uses")]
    if stated and not holds(stated[0].span, name.span):
        help = "put the comparison in the use, as in `'m(%a) == %a * 2'`, and write `~is #true`"
        return Reason("the other clauses cannot see the variables of `~uses`", labels, help)
    if form.startswith("let"):
        help = f"indent this into that body; or for the rest of the file, use `def{form[3:]}`"
        return Reason(f"it is outside the body of its `{form}`", labels, help)
    help = "a definition lasts to the end of its own body: move it out, or move this in"
    return Reason("it is defined only inside another body", labels, help)


def _guess(name: Identifier, env: Scope, is_head: bool) -> Help:
    """The program has no name of this spelling anywhere."""
    spelling, writer = name.value, writer_of(name)
    if isinstance(spelling, Gensym):
        return "each `gensym()` is a new name: call it once, and splice that in wherever needed"
    if is_escaped(name.span):
        return _escape_advice(name, env)
    if spelling == "return":
        return _return_advice(name)
    if (library := LIBRARY_OF.get(spelling)) and (library != "uses" or (env.phase and not writer)):
        advice = f"`{spelling}` is not built in: define it"
        return Advice(f"{advice}, or add `import {library}`", otherwise=advice)
    if spelling in ("defmacro", "define_syntax"):
        return _DEFINING_MACROS
    if new := SPELLED.get(spelling):
        return replacing(name.span, new, f"write `{new}`")
    scopes = [env, *([env.visit(writer.home)] if writer else [])]
    own, built_in = _near_names(name, scopes, is_head)
    usual = _did_you_mean(name, PERHAPS_SPELLED.get(spelling, "")) or NAME_ADVICE.get(spelling)
    return own or usual or built_in or pasting_advice([name])


def _near_names(name: Identifier, scopes: list[Scope], is_head: bool) -> tuple[Help, Help]:
    """A question about the user's nearest name, and one about the nearest built-in."""
    known = {
        key: binding.name.span is NOWHERE
        for scope in scopes
        for key, binding in scope.all_bindings()
        if type(key) is str and scopes[0].phase in binding.phases and key[:1].isidentifier()
        if not is_head or isinstance(binding.meaning, (Form, Macro)) or binding.is_function
    }
    own = nearest(name.value, [key for key, is_built_in in known.items() if not is_built_in])
    built_in = nearest(name.value, known)
    if len(built_in) == len(name.value) < 7 and sorted(built_in) != sorted(name.value.lower()):
        built_in = ""  # with another letter, a short word is another word, as `max` and `map` are
    return _did_you_mean(name, own), _did_you_mean(name, built_in)


def _did_you_mean(name: Identifier, other: str) -> Help:
    return other and replacing(name.span, other, f"did you mean `{other}`?", is_sure=False)


def _escape_advice(name: Identifier, env: Scope) -> Help:
    spelling = name.value
    quotes = [node for node in around(name.span) if isinstance(node, Quotes)]
    if env.phase and {"macro", "def_macro"} & set(map(head_of, each_of(Group, quotes[:1]))):
        return f"to leave this escape to the macro that is being written, use `%('%'){spelling}`"
    starts_with_variable = "_" in spelling and env.meaning(Identifier(spelling.split("_")[0]))
    if pasting_advice([name]) or starts_with_variable:
        return PASTING
    return _near_names(name, [env], False)[0] or (
        f"`%{spelling}` splices in a variable, and the pattern has no `%{spelling}`; "
        "for the name itself, leave out the `%`"
    )


def _return_advice(name: Identifier) -> Help:
    """It can just go, if nothing of its function comes after it."""
    before, after = neighbours(name.span)
    path = around(name.span)[::-1]
    for group, block, outer in zip(path, path[1:], path[2:], strict=False):
        if isinstance(group, Group) and (type(block) is not Block or block.items[-1] is not group):
            break
        if isinstance(group, Group) and isinstance(outer, Group) and head_of(outer) == "fun":
            if after and not before:
                return replacing(name.span._replace(end=after[0].span.start), "", NO_RETURN)
    early = "to leave early, put the rest of the function in the other branch of an `if`"
    return [NO_RETURN, early]


def _wrong_phase(binding: Binding, is_needed_earlier: bool) -> Reason:
    labels, name = [Label(binding.name.span, "it is defined here")], binding.name.value
    if not is_needed_earlier:
        ways = [
            "`meta` definitions serve macros; define it outside `meta:` to use it here",
            "or, for a template to use it while the macro expands, put it in an escape: `%(...)`",
        ]
        return Reason("it exists only at parse time", labels, "\n".join(ways), Kind.WRONG_PHASE)
    help = f"define its helpers under `meta:`, or put `{name}` inside the template, "
    help += "to be used at run time"
    if getattr(binding.meaning, "is_mutable", False):
        help = f"put the code that uses `{name}` inside the template"
    help = f"a macro's own code runs at parse time, before the program: {help}"
    reason = "it is a run-time variable, but this is parse-time code"
    return Reason(reason, labels, help, Kind.WRONG_PHASE)


def _hidden_by_hygiene(name: Identifier, binding: Binding) -> Reason:
    author = writer_of(binding.name) if binding.mark else None
    if author is not None:
        reason = f"`{author.name}` is hygienic, so only its own template can see the name it binds"
        if binding.name.span.text != name.value:  # the macro's code has made it
            help = "where the macro makes that name, wrap it in `replace_scopes(..., e)`, "
            help += "where `e` is any part of the use"
            return Reason(reason, [Label(author.use.span, "this use binds it")], help)
        ways = [
            "let the macro's user choose the name, and pass it in as part of the pattern",
            f"or bind `%(replace_scopes('{name.value}', e))`, where `e` is any part of the use",
        ]
        return Reason(reason, [Label(binding.name.span, "the template binds it here")], ways)
    return Reason(
        "a hygienic template sees the names around its definition, not those around its use",
        [Label(binding.name.span, "the template cannot see this one")],
        f"pass `{name.value}` to the macro as part of the pattern",
    )
