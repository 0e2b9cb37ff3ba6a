"""`apply_macro`: parse calls interp."""

from __future__ import annotations

from functools import partial

from moe.core import faults
from moe.core.exp import AppE
from moe.core.interp import interp
from moe.core.machine import Machine
from moe.core.values import FUNCTIONS, BuiltinV, ClosV, SyntaxV, Value, matched_values
from moe.diagnostics.advice import Help, advice_of
from moe.diagnostics.errors import LimitError, MoeError, RefusalError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label
from moe.diagnostics.sources import is_library
from moe.parse.meanings import Macro
from moe.parse.mistakes.splices import check_reach
from moe.parse.phrases import MacroP, Terms
from moe.parse.rules import base_case_advice, while_expanding
from moe.parse.scope import Scope
from moe.parse.watcher import Expanded
from moe.syntax.blame import blame, own_text
from moe.syntax.match import Attempt, Match
from moe.syntax.origins import Expansion, Site, writer_of
from moe.syntax.walks import nodes_in
from shrubbery import Group, Operator, Parens
from shrubbery.source import NOWHERE
from shrubbery.tree import new_compound

PARSE_TIME = (
    "a macro's own code runs at parse time, when an argument is only syntax; "
    "what needs its value goes inside the template"
)
_GIVE_CODE = (
    "a macro must give code: put it in single quotes, as in `'5'`, or use `integer_to_syntax`"
)
_IS_A_FUNCTION = (
    "a macro is a function from the syntax of its whole use to new syntax: `fun (s): '...'`"
)


def apply_macro(phrase: MacroP, terms: Terms, env: Scope) -> tuple[tuple[Group, ...], Expansion]:
    """Call the macro's function on its use. Gives the result, not yet parsed, and its record."""
    macro, expander, machine = phrase.macro, env.expander, env.expander.machine
    use = Site(terms[phrase.key], terms[phrase.start], terms[phrase.end - 1], expander.inside)
    expansion = Expansion(macro.name.value, use, macro.home, macro.is_hygienic)
    expander.count_expansion(expansion)
    if use.inside is not None and use.key.origin is None:
        check_reach(phrase, terms, env)
    if phrase.match is not None:
        rule, bound = phrase.match
        function: Value = rule.body
        arguments = matched_values(bound)
    else:
        function = _transformer(macro, use)
        whole = new_compound(Group, terms[phrase.start : phrase.end], NOWHERE, use.key.origin)
        arguments = [SyntaxV((whole,))]
    result = _call(macro, function, arguments, expansion, machine)
    if not isinstance(result, SyntaxV):
        problem = f"macro result is not syntax: `{macro.name.value}` gave "
        raise _bad_macro(macro, use, problem + faults.described(result), _GIVE_CODE)
    groups = expansion.claim(result.groups)
    expander.count_terms(expansion.work // 2)
    if expansion.may_keep_syntax or machine.store.homes:
        from moe.parse.kept import with_scopes_kept

        groups = with_scopes_kept(groups, terms[phrase.start : phrase.end], expansion, env)
    if groups and result.groups[0].span is not NOWHERE and writer_of(groups[0]) is expansion:
        expansion.template = groups[0].span
    if misses := machine.misses:
        if all(writer_of(node) is expansion for node in nodes_in(groups)):  # so no real result
            expansion.refusal = partial(_near_miss, macro, misses)
    if expander.watcher is not None:
        matches: list[Match] = [(rule.pattern, bound)] if phrase.match else []
        own = terms[phrase.start : phrase.end]
        expander.watcher.expanded(Expanded(expansion, own, matches + machine.matches, groups))
    return groups, expansion


def _transformer(macro: Macro, use: Site) -> Value:
    if macro.explain is not None:
        raise macro.explain()
    function = macro.transformer
    assert function is not None
    if not isinstance(function, FUNCTIONS):
        problem = f"let_macro bound a non-function: `{macro.name.value}` is "
        problem += faults.described(function)
    elif isinstance(function, BuiltinV) or len(function.fun.params) == 1:
        return function
    else:
        problem = f"the function of the macro `{macro.name.value}` must take exactly one argument"
    help = f"take the use apart with `match s | '{macro.name.value}(%a, %b)': ...`"
    raise _bad_macro(macro, use, problem, [_IS_A_FUNCTION, help])


def _bad_macro(macro: Macro, use: Site, problem: str, help: Help) -> MoeError:
    labels = [*blame(use), Label(macro.name.span, "the macro is defined here")]
    return MoeError(problem, labels, help, Kind.BAD_MACRO)


def _call(
    macro: Macro, function: Value, arguments: list[Value], expansion: Expansion, machine: Machine
) -> Value:
    use = expansion.use
    machine.start_expansion(expansion)
    try:
        if isinstance(function, ClosV):
            machine.spend(function.fun.cost)
            body = function.fun.body.subst(function.fun.binder, [function, *arguments])
            return interp(body, machine)
        return interp(AppE([function, *arguments], use), machine)
    except LimitError as error:
        raise while_expanding(error, macro, use) from None
    except MoeError as error:
        doing = f"while expanding this use of `{macro.name.value}`"
        if isinstance(error, RefusalError):  # the macro's code is fine: it turned the use down
            its_code = [label for label in error.labels if not is_library(label.span)]
            error.labels = [*blame(use, "" if use.key.origin else doing), *its_code]
            error.labels += _near_miss(macro, machine.misses)
            help = _whole_group_advice(macro, arguments) or base_case_advice(macro, use, "clause")
            error.advice = error.advice or advice_of(help)
        else:
            if isinstance(error, faults.WrongKindError) and isinstance(error.value, SyntaxV):
                error.advice += advice_of(PARSE_TIME)
            error.labels.append(Label(own_text(use).span, doing))
        raise
    finally:
        machine.end_expansion()


def _near_miss(macro: Macro, misses: list[Attempt]) -> list[Label]:
    """The macro's code has turned the use down in an `~else`. Some clause came nearest."""
    from moe.syntax.mismatch import nearest_mismatch

    nearest = nearest_mismatch(misses)
    note = Label(None, f"no clause of `{macro.name.value}` matched, so its `~else` was taken")
    is_shown = nearest and not is_library(nearest.wanted)
    return [note, *nearest.labels("clause")] if nearest and is_shown else []


def _whole_group_advice(macro: Macro, arguments: list[Value]) -> str:
    """For a use such as `double(3) + 1`, where the `+ 1` was not meant for the macro."""
    match arguments:
        case [SyntaxV(groups=[Group(items=[_, Parens(), Operator(), *_])])] if not macro.rules:
            advice = "`{0}` gets all the rest of its group: write `({0}(...))` to end it sooner"
            return advice.format(macro.name.value)
    return ""
