"""Warns when a template's operator splits an expression that was spliced in beside it.

`'%e * 2'` with `1 + 2` is `1 + 2 * 2`, since splicing adds no parentheses.
"""

from __future__ import annotations

from itertools import pairwise

from moe.core.precedences import CALL, PREFIX, PRODUCT
from moe.diagnostics.advice import Advice, replacing
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, shortened
from moe.parse.meanings import Form, Macro
from moe.parse.mistakes.escapes import escapes_around
from moe.parse.phrases import CallP, InfixP, MacroP, PrefixP, Terms
from moe.parse.precedence import infix_meaning
from moe.parse.scope import Scope
from moe.syntax.origins import Expansion, site_over, writer_of
from moe.syntax.parts import Escape, is_operator
from shrubbery import Group, Identifier, Node, Operator, Parens, Span, write

# After the operator on the left, those on the right can regroup without changing the result.
_HARMLESS = {"+": ("+", "-"), "*": ("*",), "&&": ("&&",), "||": ("||",)}

CALL_OF_FUN = "to call the `fun`, put parentheses around all of it: a `:` takes all that follows"


def check_splices(phrase: PrefixP | InfixP | CallP | MacroP, terms: Terms, env: Scope) -> None:
    """`phrase` is an operation or a call whose operator a macro may have written."""
    author = writer_of(terms[phrase.key])
    if author is None:
        return
    match phrase:
        case PrefixP():
            precedence, sides = phrase.operator.precedence, [1]
        case InfixP():
            precedence, sides = phrase.operator.precedence, [-1, 1]
        case MacroP():
            precedence, sides = phrase.macro.precedence, [-1, 1]
        case CallP():
            precedence, sides = CALL, [-1]
    for step in sides:
        # If the operand is only part of what was spliced in, the rest is just outside the phrase.
        outside = phrase.start - 1 if step < 0 else phrase.end
        if not 0 <= outside < len(terms) or writer_of(terms[outside]) is author:
            continue
        spliced = _spliced_beside(terms, phrase.key, step, author)
        env.expander.count_terms(len(spliced))
        if len(spliced) > 1 and _is_split(spliced, terms[phrase.key], precedence, step, env):
            _warn(spliced, terms[phrase.key], step, author, env)


def check_reach(use: MacroP, terms: Terms, env: Scope) -> None:
    """A use of the user's own was spliced in, and may take in an operator of the template."""
    own = terms[use.start : use.end]
    count = next((n for n, term in enumerate(own) if term.origin is not None), 0)
    if count > use.key - use.start + 1 and not isinstance(own[count - 1], Operator):
        author, neighbour = writer_of(own[count]), own[count]
        if author and isinstance(neighbour, Operator) and infix_meaning(neighbour, env):
            _warn(own[:count], neighbour, -1, author, env)


def _spliced_beside(terms: Terms, key: int, step: int, author: Expansion) -> Terms:
    """The run of terms, to the left or right of `key`, that `author` did not write."""
    index = key + step
    while 0 <= index < len(terms) and writer_of(terms[index]) is not author:
        index += step
    return terms[index + 1 : key] if step < 0 else terms[key + 1 : index]


def _is_split(spliced: Terms, neighbour: Node, precedence: float, step: int, env: Scope) -> bool:
    first = spliced[0]
    if isinstance(spliced[-1], Operator) or (
        isinstance(first, Identifier) and isinstance(env.meaning(first), (Form, Macro))
    ):
        return False  # not an expression made of operators
    if isinstance(first, Operator) and env.meaning(first) is None and first.value != "#'":
        return False
    harmless = _HARMLESS.get(neighbour.value, ()) if isinstance(neighbour, Operator) else ()
    for before, term in pairwise(spliced):
        inner = None if isinstance(before, Operator) else infix_meaning(term, env)
        if inner is None:
            continue
        if precedence == PREFIX and is_operator(neighbour, "-") and inner.precedence == PRODUCT:
            continue  # it makes no difference which factor is negated
        if inner.precedence < precedence:
            return True
        groups_right = isinstance(inner, Macro) and inner.groups_right
        if (step > 0) != groups_right and inner.precedence == precedence:
            if getattr(term, "value", "") not in harmless:
                return True
    return False


def _warn(spliced: Terms, neighbour: Node, step: int, author: Expansion, env: Scope) -> None:
    what = f"`{neighbour.value}`" if isinstance(neighbour, Operator) else "call"
    span = site_over(spliced).span
    if (span, author.name) in env.expander.warned:
        return
    beside = _written_beside(neighbour.span, step)
    if any(is_operator(term, "...") for term in (beside[:1] if step < 0 else beside[2:3])):
        return  # it is spliced term by term, on purpose
    if isinstance(neighbour, Operator) and _written_beside(span, -step)[:1] == [neighbour]:
        return  # the use had the same operator there, so the template only puts it back
    escape = next((e for e in escapes_around(neighbour.span) if _is_among(e, beside[:1])), None)
    text = escape.text if escape else "%e"
    advice = Advice(f"write `({text})` for `{text}` in the template")
    if escape is not None:
        advice = replacing(escape.site.span, f"({escape.site.span.text})", advice.text)
    if what == "call" and _is_body_of_fun(neighbour.span):
        advice = Advice(CALL_OF_FUN)
    code = shortened(write(Group(spliced)))
    part = f"{what} takes only its {'last' if step < 0 else 'first'} part"
    labels = [
        Label(span, "this is spliced in with no parentheses"),
        Label(neighbour.span, f"so this {part}"),
    ]
    message = f"the template of `{author.name}` splits the expression `{code}`"
    env.expander.warn(Kind.SPLIT, (span, author.name), message, labels, advice)


def _written_beside(span: Span, step: int) -> list[Node]:
    """The terms on that side of it in its own text, the nearest first."""
    from moe.diagnostics.context import neighbours

    before, after = neighbours(span)
    return before[::-1] if step < 0 else after


def _is_among(escape: Escape, terms: list[Node]) -> bool:
    return any(term is escape.percent or term is escape.node for term in terms)


def _is_body_of_fun(call: Span) -> bool:
    """As in `fun (x): %body(1)`."""
    from moe.diagnostics.context import groups_around

    match [group.items for group in groups_around(call)][-2:]:
        case [[*_, Identifier(value="fun"), Parens(), _], [_, _, third, *_]]:
            return third.span == call
    return False
