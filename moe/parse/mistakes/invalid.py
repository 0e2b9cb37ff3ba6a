"""Code that no form fits. Every message says "invalid input", and then guesses at the cause."""

from __future__ import annotations

from itertools import pairwise

from moe.diagnostics.advice import Advice, Help, advice_of, replacing
from moe.diagnostics.errors import MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, shortened
from moe.diagnostics.reading import CURLY_QUOTES, curly_quote_advice
from moe.parse.meanings import Form, Macro, infix
from moe.parse.mistakes import habits
from moe.parse.mistakes.escapes import pasting_advice
from moe.parse.phrases import Terms
from moe.parse.scope import Scope
from moe.syntax.blame import blame
from moe.syntax.origins import Expansion, Site, site_over, writer_of
from moe.syntax.parts import is_operator, text_in
from moe.syntax.patterns import Pattern
from moe.syntax.walks import names_in
from shrubbery import (
    Alts,
    Block,
    Braces,
    Brackets,
    Document,
    Float,
    Group,
    Identifier,
    Integer,
    Keyword,
    Node,
    Operator,
    Parens,
    Quotes,
    Ratio,
    Span,
    String,
    write,
)

_KEYWORD_ADVICE = {
    "catch": "`~catch:` goes inside the block of a `try:`, lined up with its body",
    **dict.fromkeys(
        ("stronger_than", "weaker_than", "same_as", "associativity"),
        "options go first in the body of an infix operator's rule, each on a line of its own",
    ),
}


def invalid(
    place: Site | Node, problem: str, help: Help = "", kind: Kind = Kind.INVALID_INPUT
) -> MoeError:
    first = place.first if isinstance(place, Site) else place
    if isinstance(first, Operator) and (curly := set(first.value).intersection(CURLY_QUOTES)):
        place, (problem, help) = first, curly_quote_advice(min(curly))
    subject = first.value if isinstance(first, (Identifier, Operator)) else ""
    return MoeError(f"invalid input: {problem}", blame(place), help, kind, subject)


def _at(term: Node, env: Scope) -> Site:
    return Site(term, term, term, env.expander.inside)


def _text(*terms: Node) -> str:
    return shortened(write(Group(terms)), 40)


def left_over(terms: Terms, index: int, env: Scope) -> MoeError:
    """An expression has ended before `terms[index]`, and no operator joins the two."""
    before, term = terms[index - 1], terms[index]
    site = _at(term, env)
    if isinstance(term, Operator) and not is_operator(term, "#'"):
        return misplaced_operator(terms, index, env)
    if isinstance(term, (Integer, Float, Ratio)) and term.span.text[:1] in ("-", "+"):
        sign, digits = term.span.text[0], term.span.text[1:]
        help = f"put a space after the sign: `{_text(before)} {sign} {digits}`"
        problem = f"`{sign}{digits}` is read as one number, so no operator is left"
        return invalid(site, problem, help)
    if isinstance(before, Quotes) and any(isinstance(later, Quotes) for later in terms[index:]):
        return invalid(site, "the quotes have ended before this", habits.NESTED_QUOTES)
    if unknown := _unknown_head(terms, index, env):
        return unknown
    if isinstance(term, Identifier) and term.value in ("and", "or"):
        return invalid(site, f"`{term.value}` is not an operator", "write `&&` or `||`")
    if isinstance(term, Keyword):
        help = "`~else` belongs to `match`; `~is` and the like belong to `check:`"
        return invalid(site, f"unexpected `{_text(term)}`", _KEYWORD_ADVICE.get(term.value, help))
    if isinstance(before, Keyword) and before.value in _KEYWORD_ADVICE:
        return not_an_operand(before, _at(before, env))
    if isinstance(term, (Block, Alts)):
        what = "a `:` block" if isinstance(term, Block) else "`|` alternatives"
        help = "if this belongs to a form further left, put parentheses around the part between"
        error = invalid(site, f"`{_text(*terms[:index])}` cannot be followed by {what}", help)
    elif isinstance(term, Brackets):
        error = invalid(site, "a list cannot be indexed", "use `first` and `rest`")
    else:
        problem = f"expected an operator between `{_text(before)}` and `{_text(term)}`"
        help = pasting_advice(terms) or _side_by_side_advice(terms, index, env)
        error = invalid(site, problem, help)
    if isinstance(terms[0], Identifier) and isinstance(macro := env.meaning(terms[0]), Macro):
        error.labels.append(Label(macro.name.span, "no rule of this macro matches that far"))
        error.help = ""
    return error


def _side_by_side_advice(terms: Terms, index: int, env: Scope) -> str:
    from moe.diagnostics.context import neighbours
    from moe.diagnostics.tokens import code_in

    before, term, inside = terms[index - 1], terms[index], env.expander.inside
    word = term.value if isinstance(term, Identifier) else ""
    if word in habits.INFIX_WORD_ADVICE:
        return habits.INFIX_WORD_ADVICE[word]
    if inside and term.origin is None and _is_word_of_rule(term, inside, env):
        return _rule_order_advice(term, inside)
    is_as_written = term.span in [each.span for each in neighbours(before.span)[1][:1]]
    if inside and inside.template and not is_as_written:
        if any(span.text == "..." for _, span in code_in(inside.template)):
            return (
                "`...` repeats only what is just before it, and puts nothing between the copies: "
                "write `, ...` for items, or `; ...` for groups\n"
                "to join them with an operator, take one at a time, and let the macro use itself"
            )
        return "the template puts these side by side: it needs an operator, a `,` or a `;` there"
    if isinstance(before, Identifier):
        return "a call needs parentheses, as in `f(x, y)`"
    return "put an operator between them; or a `,`, if they are arguments or items; or a new line"


def _is_word_of_rule(term: Node, use: Expansion, env: Scope) -> bool:
    macro = env.visit(use.home).meaning(Identifier(use.name))
    later = macro.rules[1:] if isinstance(macro, Macro) else ()
    return isinstance(term, Identifier) and any(term in text_in(r.pattern.text) for r in later)


def _rule_order_advice(term: Node, use: Expansion) -> str:
    return (
        f"`{use.name}` took it for part of an argument; if it has a rule for `{_text(term)}`, "
        "put that rule above those that match anything there"
    )


def _unknown_head(terms: Terms, index: int, env: Scope) -> MoeError | None:
    """Code that is shaped like a macro use, but whose first word means nothing here."""
    from moe.parse.mistakes.unbound import why_unbound

    starts = [i for i in range(index) if i == 0 or isinstance(terms[i - 1], Operator)]
    head = terms[starts[-1]]
    if not isinstance(head, Identifier) or env.meaning(head) is not None:
        return None
    reason, labels, help, _ = why_unbound(head, env, is_head=True)
    if not help and isinstance(terms[index], String) and head.value == "f":
        help = "Moe has no f-strings: use `string_append` and `to_string`"
    problem = f"`{head.value}` is a free variable, not a macro or a form"
    problem += f": {reason}" if reason else ""
    error = invalid(_at(head, env), problem, help, Kind.UNKNOWN_FORM)
    error.labels += labels
    return error


def misplaced_operator(terms: Terms, index: int, env: Scope) -> MoeError:
    term = terms[index]
    assert isinstance(term, Operator)
    name, site = term.value, _at(term, env)
    if env.meaning(term, infix(name)) is not None:
        return invalid(site, f"`{name}` needs an operand on its left")
    if env.meaning(term) is not None:
        return invalid(site, f"`{name}` goes before an operand, not between two")
    help = habits.OPERATOR_ADVICE.get(name, "")
    if name == "%" and writer_of(term) is not None:
        help = "`%` is only for escapes, directly before a name; a remainder is `modulo(a, b)`"
    if name in ("–", "—", "−"):
        help = "this is a typographic dash; type a plain `-`"
    for cut in range(1, min(len(name), 10)):
        left, right = name[:cut], name[cut:]
        is_known = left in ("=", ":", "|", "!") or env.meaning(term, infix(left)) is not None
        if not help and is_known and right in ("-", "!", "%"):
            help = f"these ran together and are read as one operator; add a space: `{left} {right}`"
    advice = _equals_advice(terms, index, env, help) if name == "=" else help
    return invalid(site, f"`{name}` is not an operator", advice, Kind.NOT_AN_OPERATOR)


def _equals_advice(terms: Terms, index: int, env: Scope, text: str) -> Advice:
    """In `x = 1`, a variable that is in scope is assigned, and any other is defined."""
    name = terms[0]
    if index != 1 or not isinstance(name, Identifier):
        return Advice(text)
    if env.meaning(name) is not None:
        return replacing(terms[1].span, ":=", text, is_sure=False)
    if name in names_in(terms[1:]) or name.origin is not terms[1].origin:
        return Advice(text)
    return replacing(name.span, f"def {name.value}", text, is_sure=False)


def missing_operand(terms: Terms, env: Scope) -> MoeError:
    help = "to go on to another line, indent that line and start it with the operator"
    return invalid(_at(terms[-1], env), f"`{_text(terms[-1])}` needs an operand after it", help)


def not_an_operand(term: Node, site: Site) -> MoeError:
    if isinstance(term, Ratio):
        help = f"to divide, put spaces around the slash: `{term.span.text.replace('/', ' / ')}`"
        return invalid(site, f"`{term.span.text}` is read as a fraction, and Moe has none", help)
    if isinstance(term, Float):
        return invalid(site, f"`{_text(term)}` is not a whole number, and Moe has only those")
    if isinstance(term, Parens):
        problem = f"parentheses must hold one expression, but these hold {len(term.items)}"
        return invalid(site, problem, "a list is written with `[ ]`")
    if isinstance(term, Braces):
        return invalid(site, "`{ }` is not an expression", "a block is `:` and indented lines")
    if isinstance(term, (Block, Alts)):
        mark = ":" if isinstance(term, Block) else "|"
        return invalid(site, f"expected an expression before this `{mark}`")
    help = _KEYWORD_ADVICE.get(term.value, "") if isinstance(term, Keyword) else ""
    if isinstance(term, Keyword) and site.inside and term.origin is None and not help:
        help = _rule_order_advice(term, site.inside)
    return invalid(site, f"`{_text(term)}` is not an expression", help)


def not_at_top_level(site: Site) -> MoeError:
    problem = f"`{_text(site.key)}` is allowed only at the top level of a file"
    return invalid(site, problem, kind=Kind.NOT_AT_TOP_LEVEL)


def misplaced_definition(site: Site) -> MoeError:
    name = _text(site.key)
    help = "give it a line of its own in a body, or use `let x = ...: body`"
    return invalid(site, f"this `{name}` is a definition, but an expression is needed here", help)


def other_name_advice(name: str, macro: str) -> str:
    return f"write `{macro}` here; or if `{name}` is another macro, give it a `macro` of its own"


def not_a_target(site: Site, is_assignment: bool) -> MoeError:
    help = "assign each in a group of its own" if is_assignment else "write `name := value`"
    return invalid(site, "the left side of `:=` must be the name of a variable", help)


def no_value(owner: Site, last: Site | None) -> MoeError:
    if last is None:
        return invalid(owner, "this needs an expression, but there is none")
    return invalid(last, "a body cannot end with a definition", _no_value_advice(owner, last))


def _no_value_advice(owner: Site, last: Site) -> Help:
    from moe.diagnostics.context import around

    writer = writer_of(last.key)
    if writer and writer.use.key is owner.key:
        return (
            f"`{writer.name}` gives a definition, so its use needs a line of its own; "
            "if it should give a value, end its template with an expression"
        )
    if writer and writer is writer_of(owner.key) and owner.key == Identifier("block"):
        return [
            "a `block:` keeps its definitions to itself; for the macro's user to get them, "
            "make them the template's own groups, with no `block:` around them",
            "if the block should give a value, end it with an expression",
        ]
    inner = last.last.items if isinstance(last.last, Block) else ()
    if len(inner) > 1 and inner[-1].span.line == inner[-2].span.line:
        return "what follows the `;` is part of this definition: start a new line for it"
    for outer, inside in pairwise(around(owner.key.span)):
        if type(outer) in (Block, Document) and inside is not outer.items[-1]:
            return (
                "a body ends with the expression that gives its value; "
                "if that is the line below, indent it as far as this definition"
            )
    return "add an expression after it, indented to the same column, to give the value"


def misshapen(form: Form, patterns: list[Pattern], terms: Terms, env: Scope) -> MoeError:
    """A built-in form, written in none of its shapes."""
    from moe.syntax.mismatch import nearest_mismatch

    site = site_over(terms, env.expander.inside)
    error = invalid(site, f"this `{form.name}` has the wrong shape", f"write {form.usage}")
    nearest = nearest_mismatch([(pattern, terms) for pattern in patterns])
    if nearest is not None and nearest.found is not None:
        detail = Label(nearest.found.span, nearest.problem)
        if writer_of(terms[0]) is None and nearest.found.origin is None:
            error.labels[0] = Label(site.span, nearest.problem) if len(terms) == 1 else detail
        else:
            error.labels.append(detail)
    error.advice += advice_of(pasting_advice(terms) or _shape_advice(form.name, terms))
    return error


def _shape_advice(name: str, terms: Terms) -> str:
    from moe.diagnostics.tokens import code_in

    last, (source, _, end) = terms[-1], terms[-1].span
    after = [span for _, span in code_in(Span(source, end, min(end + 40, len(source.text))))]
    mark = after[0].text if after and "\n" not in source.text[end : after[0].start] else ""
    if name in ("if", "match") and mark == "|":
        return f"these bars went to the outer form of this line: put this `{name}` in parentheses"
    if name == "if" and isinstance(last, Alts) and len(last.items) > 2:
        return "bars on one line all belong to the first `if`: put parentheses around an inner one"
    if name == "if" and isinstance(last, Alts):
        return "both branches are needed; if one has nothing to do, write `#void` there"
    if name == "if":
        return "there is no `:`, `then` or `else`; for more branches, put an `if` in the second"
    if name in ("let", "let_macro") and not isinstance(last, Block):
        other = "def" if name == "let" else "def_macro"
        return f"to define a name for the rest of the file or block, write `{other} name = ...`"
    if name in ("fun", "if", "match", "let") and writer_of(terms[0]) is None and mark == ":":
        return "the next `:` went to an outer form: put parentheses around this whole one"
    if name == "let" and terms[1:2] == (Identifier("mutable"),):
        return "a variable that can be assigned is made by `def mutable name = ...`"
    if name == "def" and (terms[1:2] == (Identifier("mutable"),) or Operator(":=") in terms[2:3]):
        return "`def mutable name = expression` makes a variable, and `name := value` assigns it"
    if name == "def" and len(terms) > 2 and isinstance(terms[2], Parens):
        return f"{habits.NAMED_FUNCTION}, as in `fun name(x): body`"
    return ""
