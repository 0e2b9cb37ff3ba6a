"""From a use that goes wrong to the place in the macro that makes it so, and the advice."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from moe.diagnostics.advice import Advice, Help
from moe.diagnostics.errors import MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label
from moe.diagnostics.sources import is_library
from moe.parse.meanings import Macro, keys_of
from moe.parse.mistakes.captures import fresh_name_advice, hygiene_advice
from moe.parse.scope import Scope
from moe.parse.watcher import Expanded
from moe.syntax.origins import writer_of
from moe.syntax.walks import names_in, nodes_in
from moe.uses.code import as_users, example_label, is_in_use
from moe.uses.comparison import Difference
from moe.uses.macro_code import MacroCode, macro_of
from moe.uses.trials import Budget
from moe.uses.variants import probes_in
from moe.uses.watching import Watched, nodes_of
from shrubbery import Alts, Block, Group, Identifier, Node, Parens, Span

MAX_PLACES = 4


class Cause(NamedTuple):
    labels: list[Label]
    help: Help = ""


class Splice(NamedTuple):
    """Where one expansion put a pattern variable that holds some argument."""

    variable: str | None  # None if it holds more than the argument
    places: list[Span]
    is_hygienic: bool


def explained(difference: Difference, env: Scope, budget: Budget) -> Diagnostic:
    """All that it says comes from a run of the very example that it shows."""
    if difference.error and difference.is_broken:
        return difference.error.diagnostic
    watched = Watched(tuple(map(as_users, difference.example)), env, budget)
    labels, help = _cause_of(difference, watched)
    own = [label for label in labels if label.span and not is_in_use(label)]
    example = example_label(difference.example, "for example", difference.remark)
    name = next((f"`{macro}`" for macro in _macros_in(watched)), "it")
    kind = difference.error.kind if difference.error else difference.bug
    labels, subject = [example, *own[:MAX_PLACES]], difference.error and difference.error.subject
    return MoeError(f"{name} {difference.how}", labels, help, kind, subject or "").diagnostic


def _macros_in(watched: Watched) -> Iterator[str]:
    for name in names_in(watched.program):
        meanings = [watched.env.meaning(name, key) for key in keys_of(name.value)]
        if any(isinstance(each, Macro) and not is_library(each.name.span) for each in meanings):
            yield name.value


def _cause_of(difference: Difference, watched: Watched) -> Cause:
    bug, term = difference.bug, difference.term
    probe = probes_in(watched.program).get(difference.label)
    if difference.error is not None:
        return Cause(difference.error.labels, difference.error.advice)
    if term is not None:
        return capture_cause(term, watched.env) if bug is Kind.CAPTURE else captured_cause(term)
    if bug is Kind.TWICE and probe:
        return twice_cause(watched, probe)
    if bug in (Kind.ORDER, Kind.EARLY) and probe:
        return too_soon_cause(watched, probe, bug)
    splits = (each for each in watched.trial.warnings if each.kind is bug is Kind.SPLIT)
    return next(map(split_cause, splits), Cause([]))


def split_cause(warning: Diagnostic) -> Cause:
    """The parser has warned of it, at the argument and then at the operator."""
    span, text = warning.labels[1]
    return Cause([Label(span, text.removeprefix("so "))], warning.advice)


def capture_cause(binder: Identifier, env: Scope) -> Cause:
    if writer_of(binder) is None:
        help = f"unless the user is meant to see `{binder.value}`, make it with `gensym`"
        return Cause([], help)
    label = Label(binder.span, "the template binds this around code from the use")
    return Cause([label], fresh_name_advice(binder, env))


def captured_cause(mention: Identifier) -> Cause:
    writer = writer_of(mention)
    assert writer is not None
    label = Label(mention.span, "this means whatever it means at the use")
    return Cause([label], hygiene_advice(writer))


def twice_cause(watched: Watched, argument: Node) -> Cause:
    """The first expansion that made copies of it is at fault. If none did, a loop is."""
    copying = [each for each in watched.expansions if _copies(each.result, argument) > 1]
    splices = list(_splices(copying[:1] or watched.expansions, argument, watched.env))
    if not splices:
        return Cause([Label(each.expansion.template) for each in copying[:1]])
    variable, places, is_hygienic = max(splices, key=lambda splice: len(splice.places) > 1)
    fresh = "" if is_hygienic else "; make `v` with `gensym`"
    with_let, with_fun = f"let v = (%{variable}): ...", f"(fun (v): ...)(%{variable})"
    advice = "bind it once, with `{}`, and use `v` in its place" + fresh
    help = Advice(advice.format(with_let), otherwise=advice.format(with_fun))
    return Cause([Label(place) for place in places[:MAX_PLACES]], help if variable else "")


def too_soon_cause(watched: Watched, argument: Node, bug: Kind) -> Cause:
    """The expansion that wrote the code around it is the last that had it."""
    splice = next(_splices(watched.expansions[::-1], argument, watched.env), None)
    labels = [Label(place) for place in splice.places[:MAX_PLACES]] if splice else []
    help = "if the order matters, bind them with `let`, from left to right"
    return Cause(labels, help if bug is Kind.ORDER else "")


def _splices(expansions: Iterable[Expanded], argument: Node, env: Scope) -> Iterator[Splice]:
    for each in expansions:
        macro = macro_of(each.expansion, env) if _copies(each.terms, argument) else None
        if macro is None:
            continue
        code = MacroCode(macro, env)
        for pattern, bound in each.matches[::-1]:
            for variable, syntax in zip(pattern.variables, bound, strict=True):
                holders = [node for node in nodes_of(syntax) if _copies([node], argument)]
                if holders and (places := code.escapes_of(variable)):
                    name = variable.value if _is_just(holders[0], argument) else None
                    yield Splice(name, places, macro.is_hygienic)


def _is_just(holder: Node, argument: Node) -> bool:
    """An operator's operand arrives in parentheses, and a clause has a block after its test."""
    while holder is not argument and isinstance(holder, (Group, Parens)):
        has_several = type(holder) is Parens and len(holder.items) > 1
        if has_several or isinstance(holder.items[-1], (Block, Alts)):
            return False
        holder = holder.items[0]
    return holder is argument


def _copies(nodes: Iterable[Node], argument: Node) -> int:
    return sum(node is argument for node in nodes_in(nodes))
