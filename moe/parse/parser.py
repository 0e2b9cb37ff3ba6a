"""`parse_in_env`: from a group to a core expression, expanding macros on the way."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from moe.core import faults
from moe.core.exp import (
    AppE,
    AssignE,
    Exp,
    GlobalE,
    IdE,
    ListE,
    LogicE,
    OpE,
    PlaceE,
    PrefixE,
    Primitive,
    QuoteE,
)
from moe.core.precedences import AND
from moe.core.values import FALSE, TRUE, VOID, StringV, SymbolV, integer
from moe.core.variables import Variable
from moe.diagnostics.errors import MoeError, assert_never
from moe.parse.bodies import Body, Link, Pending
from moe.parse.macros import apply_macro
from moe.parse.mistakes import invalid
from moe.parse.mistakes.splices import check_splices
from moe.parse.mistakes.templates import warn_of_discarded
from moe.parse.phrases import (
    CallP,
    FormP,
    InfixP,
    MacroP,
    Phrase,
    PrefixP,
    SymbolP,
    TermP,
    Terms,
    VariableP,
)
from moe.parse.precedence import extend_phrase, leading_phrase
from moe.parse.quotes import compile_template
from moe.parse.references import claimed_by, parse_variable
from moe.parse.scope import Scope
from moe.parse.shapes import (
    STATEMENT_FORMS,
    BaseShape,
    DefinitionShape,
    ExpressionShape,
    TopLevelShape,
    match_form,
)
from moe.syntax.origins import Expansion, Site
from shrubbery import (
    Boolean,
    Brackets,
    Group,
    Identifier,
    Integer,
    Node,
    Parens,
    Quotes,
    String,
    Void,
)

Result = TypeVar("Result")


def parse_in_env(group: Group, env: Scope, leading: Phrase | None = None) -> Exp:
    """`leading` is the group's first operand, if the caller has found it already."""
    terms, expander = group.items, env.expander
    expander.enter(terms)
    phrase = leading or leading_phrase(terms, env)
    if phrase.end < len(terms):
        phrase = extend_phrase(phrase, terms, 0, env)
        if phrase.end < len(terms):
            raise invalid.left_over(terms, phrase.end, env)
    exp = _parse_phrase(phrase, terms, env)
    expander.leave()
    return exp


def _parse_phrase(phrase: Phrase, terms: Terms, env: Scope, is_watched: bool = False) -> Exp:
    expander = env.expander
    if expander.watcher is not None and not is_watched:
        return _parse_watched(phrase, terms, env)
    term = terms[phrase.key]
    match phrase:
        case TermP():
            return _parse_term(term, env)
        case VariableP():
            assert type(term) is Identifier
            return parse_variable(term, phrase.variable, env)
        case InfixP() if type(phrase.operator) is Primitive:
            return _parse_infix(phrase, terms, env)
        case InfixP() | CallP() | PrefixP():
            exp = _parse_operation(phrase, _begin(phrase, terms, env), terms, env)
            expander.shorten_chain()
            return exp
        case FormP():
            shape, parts = match_form(phrase.form, terms[phrase.start :], env)
            site = site_of(phrase, terms, env)
            if type(shape) is ExpressionShape:
                return shape.parse(parts, site, env)
            if type(shape) is DefinitionShape:
                raise invalid.misplaced_definition(site)
            raise invalid.not_at_top_level(site)
        case MacroP():
            if phrase.key > phrase.start:
                check_splices(phrase, terms, env)
            groups, expansion = apply_macro(phrase, terms, env)
            expander.move_into(expansion)
            exp = parse_body(groups, expansion.use, env)  # in the same scope, so macros may recur
            expander.move_into(expansion.use.inside)
            return exp
        case SymbolP():
            return SymbolV(phrase.name)
        case _:
            assert_never(phrase)


def _parse_watched(phrase: Phrase, terms: Terms, env: Scope) -> Exp:
    watcher = env.expander.watcher
    assert watcher is not None
    return watcher.phrase(phrase, terms, env, lambda: _parse_phrase(phrase, terms, env, True))


def site_of(phrase: Phrase, terms: Terms, env: Scope) -> Site:
    return Site(terms[phrase.key], terms[phrase.start], terms[phrase.end - 1], env.expander.inside)


def _begin(operation: InfixP | CallP | PrefixP, terms: Terms, env: Scope) -> Site:
    key, first, last = terms[operation.key], terms[operation.start], terms[operation.end - 1]
    # Code that was spliced in can be split only at an end of the operation.
    if key.origin and (operation.start or last.origin is not key.origin) and len(terms) > 3:
        check_splices(operation, terms, env)
    env.expander.lengthen_chain(key)
    return Site(key, first, last, env.expander.inside)


def _parse_infix(phrase: Phrase, terms: Terms, env: Scope) -> Exp:
    """`a + b + c` nests to the left. Unless a watcher must see each part, a loop goes down it."""
    expander, waiting = env.expander, []
    while type(phrase) is InfixP and type(phrase.operator) is Primitive:
        waiting.append((phrase.operator, phrase.right, _begin(phrase, terms, env)))
        phrase = phrase.left
        if expander.watcher is not None:
            break
    exp = _parse_phrase(phrase, terms, env)
    for operator, right, site in reversed(waiting):
        kind = LogicE if operator.precedence <= AND else OpE
        exp = kind(operator, exp, _parse_phrase(right, terms, env), site)
        expander.shorten_chain()
    return exp


def _parse_operation(phrase: InfixP | CallP | PrefixP, site: Site, terms: Terms, env: Scope) -> Exp:
    match phrase:
        case InfixP():  # only `:=` is left
            target = _parse_target(phrase.left, terms, env)
            return AssignE(target, _parse_phrase(phrase.right, terms, env), site)
        case CallP():
            function = _parse_phrase(phrase.function, terms, env)
            assert isinstance(site.key, Parens)
            return AppE([function, *_parse_each(site.key.items, env)], site)
        case PrefixP():
            return PrefixE(phrase.operator, _parse_phrase(phrase.right, terms, env), site)
        case _:
            assert_never(phrase)


def _parse_target(phrase: Phrase, terms: Terms, env: Scope) -> PlaceE | GlobalE:
    """A name with no meaning yet may get a mutable one, so it is checked when it is assigned."""
    watcher, site = env.expander.watcher, site_of(phrase, terms, env)
    with env.expander.watched_by(None):
        target = _parse_phrase(phrase, terms, env)
    if isinstance(target, IdE):
        raise faults.not_mutable(target.variable.identifier, site)
    if not isinstance(target, (PlaceE, GlobalE)) or not isinstance(target.site.key, Identifier):
        raise invalid.not_a_target(site, is_assignment=isinstance(target, AssignE))
    if isinstance(target, GlobalE):
        variable = target.definition
        if not (variable.is_mutable or variable.explain or variable.builtin):
            raise faults.not_mutable(variable.identifier, site)
    if watcher is not None:
        watcher.assigned(target.site.key, env)
    return target


def _parse_each(groups: Sequence[Group], env: Scope) -> list[Exp]:
    return [parse_in_env(group, env) for group in groups]


def _parse_term(term: Node, env: Scope) -> Exp:
    if type(term) is Integer:
        return integer(term.value)
    if type(term) is Parens and len(term.items) == 1:
        return parse_in_env(term.items[0], env)
    if type(term) is Boolean:
        return TRUE if term.value else FALSE
    if type(term) is Void:
        return VOID
    if type(term) is String:
        return StringV(term.value)
    site = Site(term, term, term, env.expander.inside)
    if type(term) is Brackets:
        return ListE(_parse_each(term.items, env), site)
    if type(term) is Quotes:
        template, escapes = compile_template(term, env)
        return QuoteE(template, _parse_each([Group((escape,)) for escape in escapes], env), site)
    raise invalid.not_an_operand(term, site)


class Statement:
    """A group of a body or a file, once it is no longer just the use of a macro."""

    __slots__ = ("group", "leading", "parts", "shape", "site")

    def __init__(self, group: Group, leading: Phrase, env: Scope) -> None:
        terms = group.items
        self.group = group
        self.leading = leading
        self.site = Site(terms[0], terms[0], terms[-1], env.expander.inside)
        self.shape: DefinitionShape | TopLevelShape | None = None  # None for an expression
        if type(leading) is FormP and leading.form in STATEMENT_FORMS:
            shape, self.parts = match_form(leading.form, terms, env)
            self.shape = None if isinstance(shape, ExpressionShape) else shape

    def as_expression(self, env: Scope) -> Exp:
        return parse_in_env(self.group, env, self.leading)

    def parse(self, shape: BaseShape[Result], env: Scope) -> Result:
        env.expander.enter(self.group.items)
        result = shape.parse(self.parts, self.site, env)
        env.expander.leave()
        return result


def pending_groups(groups: Sequence[Group], inside: Expansion | None) -> Pending:
    if len(groups) == 1:
        return [(groups[0], inside)]
    return [(group, inside) for group in reversed(groups)]


def next_statement(pending: Pending, env: Scope, leading: Phrase | None = None) -> Statement | None:
    """A group that is one macro use gives way to the macro's result, so macros can define."""
    while pending:
        group, inside = pending.pop()
        env.expander.move_into(inside)
        leading = leading or leading_phrase(group.items, env)
        if type(leading) is not MacroP or leading.end < len(group.items):
            return Statement(group, leading, env)
        watcher = env.expander.watcher
        if watcher and watcher.is_expression(leading, group.items, env, not pending):
            return Statement(group, leading, env)
        pending += pending_groups(*apply_macro(leading, group.items, env))
        leading = None
    return None


def parse_body(groups: Sequence[Group], owner: Site, env: Scope) -> Exp:
    """Definitions and expressions, of which the last gives the value."""
    leading = None
    if len(groups) == 1:
        leading = leading_phrase(groups[0].items, env)
        if not _may_define(leading):
            return parse_in_env(groups[0], env, leading)
    position = env.expander.position()
    env = env if env.parent else env.nested()
    pending = pending_groups(groups, env.expander.inside)
    links: list[Link] = []
    body = last = None
    while statement := next_statement(pending, env, leading):
        last, leading = statement, None
        env.expander.lengthen_chain(statement.site.key)
        if pending and body is None:
            env, body = env.enter_body(pending)
        match statement.shape:
            case None:
                links.append((None, statement.as_expression(env), statement.site))
                if env.phase and pending and type(links[-1][1]) is QuoteE:
                    warn_of_discarded(statement.group, pending[-1][0], env)
            case DefinitionShape():
                before = env
                env, defined = statement.parse(statement.shape, env)
                if body is not None:
                    body.add_definitions(env.bindings_since(before))
                if defined is not None:
                    assert isinstance(defined[0], Variable)
                    links.append((defined[0], defined[1], statement.site))
            case TopLevelShape():
                raise invalid.not_at_top_level(statement.site)
            case _:
                assert_never(statement.shape)
    env.expander.return_to(position)
    if last is None or last.shape is not None:
        raise invalid.no_value(owner, last.site if last else None)
    return _chained(links, body, env) if body else links[0][1]


def _chained(links: list[Link], body: Body, env: Scope) -> Exp:
    claimed, watcher = claimed_by(body, env), env.expander.watcher
    if watcher and watcher.is_lazy and not env.phase:
        body.make_all_cells()  # code that is yet to be parsed may need any of them
    exp = body.finish(links)
    if not claimed:
        return exp
    from moe.core.walks import replaced

    return replaced(exp, claimed)


def _may_define(leading: Phrase) -> bool:
    return leading.form in STATEMENT_FORMS if type(leading) is FormP else type(leading) is MacroP


def try_parse(groups: Sequence[Group], site: Site, env: Scope) -> Exp | MoeError:
    """Like `parse_body`, but it gives any error, and parsing can go on."""
    position = env.expander.position()
    try:
        return parse_body(groups, site, env)
    except MoeError as error:
        env.expander.return_to(position)
        return error.with_traceback(None)
