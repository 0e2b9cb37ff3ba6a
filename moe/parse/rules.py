"""Choosing the rule of a `macro` that fits a use."""

from __future__ import annotations

from collections.abc import Callable

from moe.core.quoting import WORK_PER_STEP
from moe.diagnostics.errors import LimitError, MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, shortened
from moe.diagnostics.sources import is_library
from moe.parse.expander import has_arithmetic, has_if, runaway_advice
from moe.parse.meanings import Macro
from moe.parse.phrases import MacroP, Terms
from moe.parse.scope import Scope
from moe.syntax.blame import blame
from moe.syntax.match import Matcher
from moe.syntax.origins import Site, site_over, writer_of
from moe.syntax.patterns import Pattern
from moe.syntax.walks import with_words_spaced
from shrubbery import Group, Node, Parens, write

MAX_MUTUAL = 4  # other macros that a runaway is followed through


def best_rule(
    macro: Macro, terms: Terms, start: int, key: int, operand_end: Callable[[], int], env: Scope
) -> MacroP:
    """The rule that matches the most terms; the first, on a tie.

    The macro's name is `terms[key]`. If it is infix, `terms[start:key]` is its left operand.
    """
    left = (_as_one_term(terms[start:key]),) if start < key else ()
    best: MacroP | None = None
    attempts: list[tuple[Pattern, Terms]] = []
    right_end = None
    for rule in macro.rules:
        matcher = Matcher(rule.pattern)
        if rule.takes_operand and key + 1 < len(terms):
            right_end = right_end or operand_end()
            use = (*left, terms[key], _as_one_term(terms[key + 1 : right_end]))
            end = matcher.sequence(rule.pattern.parts, use) and right_end
        else:
            use = (*left, *terms[key : rule.pattern.most_items and key + rule.pattern.most_items])
            end = matcher.sequence(rule.pattern.parts, use, whole=False)
            end = end and end + key - len(left)
        attempts.append((rule.pattern, use))
        try:
            env.expander.machine.spend(matcher.work // WORK_PER_STEP)
        except LimitError as error:
            raise while_expanding(error, macro, Site(terms[key], terms[start], terms[-1])) from None
        if end and (best is None or end > best.end):
            best = MacroP(start, key, end, macro, (rule, matcher.bound))
            if end == len(terms):
                break
    if best is None:
        if macro.explain is not None:
            raise macro.explain()
        raise _no_rule(macro, terms[start:], key - start, attempts, env)
    return best


def while_expanding(error: LimitError, macro: Macro, use: Site) -> LimitError:
    """Say which macro ran into the limit."""
    error.message = f"the macro `{macro.name.value}` hit the {error.message}"
    error.labels = [*blame(use), *error.labels]
    writer = writer_of(use.key)
    for _ in range(MAX_MUTUAL):
        if writer is not None and writer.name != macro.name.value:
            writer = writer_of(writer.use.key)
    if writer is not None and writer.name == macro.name.value:
        error.kind, error.labels, error.help = Kind.RUNAWAY, blame(use), runaway_advice(writer)
        error.subject = writer.name
    return error


def _as_one_term(terms: Terms) -> Node:
    if len(terms) == 1:
        return terms[0]
    span = site_over(terms).span
    return Parens((Group(terms, span, terms[0].origin),), span, terms[0].origin)


def _no_rule(
    macro: Macro, terms: Terms, key: int, attempts: list[tuple[Pattern, Terms]], env: Scope
) -> MoeError:
    from moe.syntax.mismatch import nearest_mismatch

    nearest = nearest_mismatch(attempts)
    use = Site(terms[key], terms[0], terms[-1], env.expander.inside)
    shapes = [f"`{shortened(_text(rule.pattern.text), 100)}`" for rule in macro.rules]
    labels = [*blame(use), *(nearest.labels("rule") if nearest else ())]
    help = [base_case_advice(macro, use, "rule") or "it can be used as " + "\nor ".join(shapes[:8])]
    if len(terms) == 1 and terms[0].origin is None:
        help += ["a macro is not a value; to pass it on, put a use of it in a `fun`"]
    if hidden := _hidden_by(macro, env):
        labels.append(Label(hidden.name.span, "the later definition hides this one"))
        help = ["to keep both, write one `macro`, with each rule after a `|`"]
    text = shortened(_text(Group(terms)))
    return MoeError(f"no rule of `{macro.name.value}` matches `{text}`", labels, help, Kind.NO_RULE)


def base_case_advice(macro: Macro, use: Site, noun: str) -> str:
    writer = writer_of(use.key)
    if writer is None or writer.name != macro.name.value or is_library(macro.name.span):
        return ""
    if has_if(writer) and has_arithmetic(use):
        return f"the argument is code, which is not worked out\n{runaway_advice(writer)}"
    return (
        f"the macro wrote this use itself: add a {noun} that ends the recursion, "
        "for this case or for the last item, above the others; or change the use in the template"
    )


def _hidden_by(macro: Macro, env: Scope) -> Macro | None:
    """An earlier macro of that name, in the same text."""
    source, start, _ = macro.name.span
    for _, binding in env.all_bindings():
        other = binding.meaning
        if isinstance(other, Macro) and other.rules and other.name == macro.name:
            if other.name.span.source is source and other.name.span.start < start:
                return other
    return None


def _text(node: Node) -> str:
    return write(with_words_spaced(node), 100)
