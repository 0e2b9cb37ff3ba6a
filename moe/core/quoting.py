"""The steps for `match` and for templates, where values meet syntax."""

from __future__ import annotations

import sys

from moe.core import faults
from moe.core.exp import Clause, Exp, MatchE, QuoteE
from moe.core.machine import Machine
from moe.core.printing import brief
from moe.core.values import BoolV, IntV, ListV, StringV, SymbolV, SyntaxV, Value, matched_values
from moe.diagnostics.advice import Advice
from moe.diagnostics.errors import MoeError, RefusalError
from moe.diagnostics.kinds import Kind
from moe.syntax.blame import blame, error_at
from moe.syntax.match import Attempt, Matcher
from moe.syntax.templates import NotSyntaxError, group_subst

WORK_PER_STEP = 4  # matching and filling are counted in smaller units than calls
BYTES_PER_WORK = 32  # a unit of filling copies up to four references
SMALL_WORK = 50  # below this, what a template makes is too small for the meter to note

_TO_SYNTAX: dict[type, str] = {
    IntV: "integer_to_syntax",
    BoolV: "boolean_to_syntax",
    StringV: "string_to_syntax",
    SymbolV: "symbol_to_syntax",
}


def choose_clause(exp: MatchE, subject: Value, machine: Machine) -> Exp:
    """The body of the first clause that matches, with its pattern variables substituted."""
    clause, values = matching_clause(exp, subject, machine)
    return clause.body.subst(clause.binder, values) if values else clause.body


def matching_clause(exp: MatchE, subject: Value, machine: Machine) -> tuple[Clause, list[Value]]:
    if not isinstance(subject, SyntaxV):
        error = faults.wrong_kind(subject, SyntaxV, "the value to `match`")
        error.advice = (Advice(faults.ONLY_SYNTAX_MATCHES), *error.advice)
        raise error
    for clause in exp.clauses:
        if clause.pattern is None:
            if machine.expansion is not None:
                machine.note_misses(_attempts(exp, subject))
            return clause, []
        matcher = Matcher(clause.pattern)
        end = matcher.sequence(clause.pattern.parts, subject.groups)
        if matcher.work >= WORK_PER_STEP:
            machine.spend(matcher.work // WORK_PER_STEP)
        if end is not None:
            for terms in matcher.slices:
                machine.meter.note(terms, sys.getsizeof(terms))
            machine.note_match((clause.pattern, matcher.bound))
            return clause, matched_values(matcher.bound)
    raise _no_matching_clause(exp, subject)


def fill_template(exp: QuoteE, escapes: list[Value], machine: Machine) -> SyntaxV:
    try:
        groups, work = group_subst(exp.template, escapes, machine.expansion)
    except NotSyntaxError as failure:
        raise _not_syntax(failure) from None
    machine.spend(1 + work // WORK_PER_STEP)
    if groups and work > SMALL_WORK:
        machine.meter.note(groups[0], work * BYTES_PER_WORK)
    return SyntaxV(groups)


def _attempts(exp: MatchE, subject: SyntaxV) -> list[Attempt]:
    return [(clause.pattern, subject.groups) for clause in exp.clauses if clause.pattern]


def _no_matching_clause(exp: MatchE, subject: SyntaxV) -> MoeError:
    from moe.syntax.mismatch import nearest_mismatch

    nearest = nearest_mismatch(_attempts(exp, subject))
    return RefusalError(
        f"no matching clause for `{brief(subject)}`",
        [*blame(exp.site.key), *(nearest.labels("clause") if nearest else ())],
        kind=Kind.NO_RULE,
    )


def _not_syntax(failure: NotSyntaxError) -> MoeError:
    value = failure.filling
    assert isinstance(value, Value)
    text = failure.escape.text
    help = ""
    if isinstance(value, ListV):
        help = _list_advice(failure)
    elif type(value) in _TO_SYNTAX:
        inner = text[2:-1] if text.startswith("%(") else text[1:]
        help = f"turn it into syntax: `%({_TO_SYNTAX[type(value)]}({inner}))`"
    message = f"not a syntax object: the escape `{text}` holds {faults.described(value)}"
    return error_at(Kind.BAD_TEMPLATE, failure.escape.site, message, help)


def _list_advice(failure: NotSyntaxError) -> str:
    from moe.diagnostics.tokens import code_in

    text, span = failure.escape.text, failure.escape.node.span
    line = span._replace(start=span.end, end=min(span.end + 40, len(span.source.text)))
    in_turn = (
        "take one item at a time, with a pattern such as `(%next, %more, ...)`, and let the "
        "macro use itself on `%more, ...`; it then needs a rule for the last item too"
    )
    match [(kind, each.text) for kind, each in code_in(line) if each.text != ")"]:
        case [("operator", operator), (_, "..."), *_]:
            return f"`...` repeats only what is just before it, here `{operator}`\n{in_turn}"
    if failure.is_item:
        return f"it is a list of lists, so it needs a second `...`, as in `[[{text}, ...], ...]`"
    return f"a list needs a `...` after it, as in `[{text}, ...]` or `{text}; ...`\nor {in_turn}"
