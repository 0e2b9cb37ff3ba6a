"""The warning for a capture."""

from __future__ import annotations

from moe.diagnostics.advice import Advice
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label
from moe.parse.meanings import Binding
from moe.parse.mistakes.escapes import is_escaped
from moe.parse.scope import Scope
from moe.syntax.blame import own_text
from moe.syntax.origins import Expansion, site_over, writer_of
from shrubbery import Atom
from shrubbery.source import NOWHERE


def warn_of_capture(name: Atom[str], binding: Binding, meant: Binding, env: Scope) -> None:
    spelling, where = name.value, meant.name.span
    intended = f"the `{spelling}` bound at {where}"
    if where is NOWHERE:
        intended = f"the built-in `{spelling}`"
    binder_author = writer_of(binding.name) if binding.can_capture else None
    if binder_author is not None:
        whose = "your" if writer_of(name) is None else "another template's"
        message = f"`{binder_author.name}` captures {whose} variable `{spelling}`"
        labels = [
            Label(name.span, f"{'you' if whose == 'your' else 'it'} meant {intended}"),
            Label(binding.name.span, "but the template binds its own around it"),
        ]
        help, kind = fresh_name_advice(binding.name, env), Kind.CAPTURE
    else:
        author = writer_of(name)
        assert author is not None
        kind = Kind.CAPTURED
        message = f"your `{spelling}` captures a name in the template of `{author.name}`"
        labels = [
            Label(own_text(site_over([name])).span, f"in this use of `{author.name}`"),
            Label(name.span, f"the template meant {intended}"),
            Label(binding.name.span, "but this one is in scope at the use"),
        ]
        rename = f"rename your `{spelling}`"
        help = Advice(f"{rename}, or {hygiene_advice(author)}", otherwise=rename)
    env.expander.warn(kind, (name.span, binding.name.span), message, labels, help)


def warn_of_lost_helper(name: Atom[str], binding: Binding, meant: Binding, env: Scope) -> None:
    author, other = writer_of(name), writer_of(binding.name)
    assert author is not None
    whose = f"that of this use of `{other.name}`" if other else "this one"
    labels = [
        Label(own_text(author.use).span, f"this use defines a `{name.value}` of its own"),
        Label(own_text(other.use).span if other else binding.name.span, f"but it gets {whose}"),
        Label(meant.name.span, "the template defines it here"),
    ]
    if labels[1].span is NOWHERE:
        labels[1] = Label(None, "but it gets the built-in")
    message = f"another `{name.value}` captures the helper that `{author.name}` defines"
    place = name.span, binding.name.span
    env.expander.warn(Kind.CAPTURE, place, message, labels, fresh_name_advice(meant.name, env))


def hygiene_advice(writer: Expansion) -> str:
    return f"define `{writer.name}` with `macro`, which is hygienic"


def fresh_name_advice(binder: Atom[str], env: Scope) -> Advice:
    name, own = binder.value, env.expander.unescaped.get(binder.span)
    if own is not None and not is_escaped(own.identifier.span):  # so it is in no pattern
        return Advice(f"to use the fresh name that you made, write `%{name}` for `{name}`")
    advice = "make a fresh name before the template, with `{}`, and write `%{}` for `{}` in it"
    with_let, with_def = f"let {name} = gensym():", f"def {name} = gensym()"
    return Advice(
        advice.format(with_let, name, name), otherwise=advice.format(with_def, name, name)
    )
