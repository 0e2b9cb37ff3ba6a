"""The built-in expression forms. Each is a pattern, and a function of what the pattern matched."""

from __future__ import annotations

from collections.abc import Sequence

from moe.core import faults
from moe.core.exp import Clause, Exp, FunE, IfE, LetE, MatchE, TryE
from moe.core.interp import interp
from moe.parse.meanings import Macro
from moe.parse.mistakes.habits import NO_TYPES
from moe.parse.mistakes.invalid import invalid
from moe.parse.mistakes.templates import check_repeated_groups
from moe.parse.parser import parse_body, parse_in_env
from moe.parse.phrases import MacroP
from moe.parse.precedence import leading_phrase
from moe.parse.quotes import compile_pattern
from moe.parse.scope import Scope
from moe.parse.shapes import FORMS, ExpressionShape, form
from moe.syntax.origins import Site, mark_of, site_over, writer_of
from moe.syntax.parts import is_operator
from moe.syntax.walks import last_block, with_last_block
from shrubbery import Alts, Block, Group, Identifier, Integer, Keyword, Parens, Quotes

TERMS_PER_STEP = 10

_ONLY_NAMES = "write `fun (x, y): body`; a parameter has no default value, and none takes the rest"


@form(ExpressionShape, "fun (%param, ...): %body; ...")
def parse_fun(params: list[Group], body: list[Group], site: Site, env: Scope) -> FunE:
    return make_function(None, parameter_names(params, env), body, site, env)


@form(ExpressionShape, "let %(name :: Identifier) = %rhs: %body; ...")
def parse_let(name: Identifier, rhs: Group, body: list[Group], site: Site, env: Scope) -> Exp:
    value = parse_in_env(rhs, env)
    inner, _, (variable,) = env.bind([name])
    return LetE(variable, value, parse_body(body, site, inner), site)


@form(ExpressionShape, "block: %body; ...")
def parse_block(body: list[Group], site: Site, env: Scope) -> Exp:
    return parse_body(body, site, env)


@form(ExpressionShape, "if %test | %then; ... | %otherwise; ...")
def parse_if(test: Group, then: list[Group], otherwise: list[Group], site: Site, env: Scope) -> Exp:
    site.test = test
    condition = _parse_test(test, env)
    return IfE(condition, parse_body(then, site, env), parse_body(otherwise, site, env), site)


@form(ExpressionShape, "match %subject | %clause | ...")
def parse_match(subject: Group, clauses: list[Group], site: Site, env: Scope) -> Exp:
    value = parse_in_env(subject, env)
    return MatchE(value, [_parse_clause(c, c is clauses[-1], site, env) for c in clauses], site)


@form(ExpressionShape, "try: %group; ...", "`try: body ~catch: body`")
def parse_try(groups: list[Group], site: Site, env: Scope) -> Exp:
    body, handler = _split_at_catch(groups)
    if handler is None:
        help = f"write {FORMS['try'].usage}; on a line of its own, `~catch` lines up with the body"
        raise invalid(site.key, "this `try` has no `~catch:` at its end", help)
    return TryE(parse_body(body, site, env), parse_body(handler.items, site, env), site)


def _split_at_catch(groups: Sequence[Group], tries: int = 0) -> tuple[list[Group], Block | None]:
    """On one line, the clause is read as part of the innermost block, so it is lifted out.

    `tries` counts the inner ones on the way there, each of which takes a clause first.
    """
    if not groups or (block := last_block(groups[-1])) is None:
        return [], None
    *above, last = groups
    front, word = last.items[:-2], last.items[-2:-1]
    tries += (word == (Identifier("try"),)) - (word == (Keyword("catch"),))
    if tries < 0:
        return [*above, Group(front, last.span, last.origin)] if front else above, block
    inner, handler = _split_at_catch(block.items, tries)
    return [*above, with_last_block(last, inner)], handler


@form(ExpressionShape, "let_macro %(name :: Identifier) = %rhs: %body; ...")
def parse_let_macro(name: Identifier, rhs: Group, body: list[Group], site: Site, env: Scope) -> Exp:
    """Parse calls interp: the right-hand side runs now, and sees no run-time variable."""
    transformer = interp(parse_in_env(rhs, env.at_parse_time()), env.expander.machine)
    macro = Macro(name, env.expander.all_hygienic, transformer)
    head = Site(site.key, site.first, rhs.items[-1]).span
    return parse_body(body, site, env.nested().define_macro(name.value, macro, head))


def make_function(
    name: Identifier | None, params: list[Identifier], body: Sequence[Group], site: Site, env: Scope
) -> FunE:
    """With a `name`, the body can call the function by it."""
    inner, binder, variables = env.bind([name, *params] if name else params, 0 if name else 1)
    inner.functions += 1
    terms_before = env.expander.terms
    exp = parse_body(body, site, inner)
    cost = 1 + (env.expander.terms - terms_before) // TERMS_PER_STEP
    return FunE(binder, variables.pop(0) if name else None, variables, exp, cost, site)


def parameter_names(params: list[Group], env: Scope) -> list[Identifier]:
    names: dict[object, Identifier] = {}
    for name, *rest in (param.items for param in params):
        if rest or not isinstance(name, Identifier):
            is_typed = rest and is_operator(rest[0], "::")
            help = NO_TYPES if is_typed else _ONLY_NAMES
            if writer_of(name) is not env.expander.inside and not is_typed:
                help = "the macro makes a variable of this, so the use must have a name here"
            raise invalid(site_over([name, *rest]), "a parameter must be one name", help)
        if (name.value, mark_of(name)) in names:
            raise invalid(name, f"the parameter `{name.value}` appears twice")
        names[name.value, mark_of(name)] = name
    return list(names.values())


def _parse_test(test: Group, env: Scope) -> Exp:
    """On the slides `== 0` is part of `if`, so a macro that starts the test does not get it."""
    terms = test.items
    leading = leading_phrase(terms, env)
    if type(leading) is MacroP and leading.match is None:
        if len(terms) > 2 and is_operator(terms[-2], "==") and terms[-1] == Integer(0):
            head = terms[0]
            operand = Parens((Group(terms[:-2], head.span),), head.span, head.origin)
            return parse_in_env(Group((operand, *terms[-2:])), env)
    return parse_in_env(test, env, leading)


def _parse_clause(clause: Group, is_last: bool, site: Site, env: Scope) -> Clause:
    match clause.items:
        case [Quotes() as text, Block() as body]:
            pattern = compile_pattern(text, env)
            check_repeated_groups(pattern, body.items, env)
            inner, binder, variables = env.bind(pattern.variables)
            return Clause(pattern, binder, variables, parse_body(body.items, site, inner))
        case [Keyword(value="else") as keyword, Block() as body]:
            if not is_last:
                help = "if the bars after it are meant for an inner form, put that in parentheses"
                raise invalid(keyword, "`~else` must be the last clause of a `match`", help)
            return Clause(None, 0, (), parse_body(body.items, site, env))
    head, help = clause.items[0], f"write {FORMS['match'].usage}"
    if not isinstance(head, (Quotes, Keyword)):
        help = f"{faults.ONLY_SYNTAX_MATCHES}\nfor syntax, {help}"
    elif isinstance(bars := clause.items[-1], Alts) and bars.span.line > head.span.line:
        help = f"the `|` on line {bars.span.line} is further right, and so is part of this clause"
        help += ": line the bars up"
    problem = "a clause of `match` is a pattern in quotes, or `~else`, and then a block"
    raise invalid(site_over(clause.items, site.inside), problem, help)
