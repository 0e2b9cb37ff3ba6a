"""The forms that are not expressions: definitions, and what stands only at the top level."""

from __future__ import annotations

from moe.core.interp import interp
from moe.core.values import ClosV
from moe.core.variables import Variable
from moe.parse.forms import make_function, parameter_names
from moe.parse.meanings import Key, Macro, Rule, infix
from moe.parse.mistakes.invalid import invalid, other_name_advice
from moe.parse.mistakes.templates import check_repeated_groups
from moe.parse.operator_options import OperatorOptions
from moe.parse.parser import parse_body
from moe.parse.quotes import compile_pattern
from moe.parse.scope import Scope
from moe.parse.shapes import (
    FORMS,
    CheckBlock,
    Definition,
    DefinitionShape,
    Directive,
    Import,
    Meta,
    TopLevelShape,
    form,
)
from moe.syntax.origins import Site, site_over
from moe.syntax.parts import Escape, Literal
from moe.syntax.patterns import Pattern
from shrubbery import Atom, Block, Group, Identifier, Keyword, Node, Operator, Quotes, String


@form(DefinitionShape, "def %(name :: Identifier): %body; ...")
def define_block(name: Identifier, body: list[Group], site: Site, env: Scope) -> Definition:
    exp = parse_body(body, site, env)
    after, variable = env.define_variable(name)
    return after, (variable, exp)


@form(DefinitionShape, "def %(name :: Identifier) = %rhs")
def define_value(name: Identifier, rhs: Group, site: Site, env: Scope) -> Definition:
    return define_block(name, [rhs], site, env)


@form(DefinitionShape, "def mutable %(name :: Identifier): %body; ...")
def define_mutable_block(name: Identifier, body: list[Group], site: Site, env: Scope) -> Definition:
    exp = parse_body(body, site, env)
    after, variable = env.define_variable(name, is_mutable=True)
    return after, (variable, exp)


@form(DefinitionShape, "def mutable %(name :: Identifier) = %rhs")
def define_mutable(name: Identifier, rhs: Group, site: Site, env: Scope) -> Definition:
    return define_mutable_block(name, [rhs], site, env)


@form(DefinitionShape, "fun %(name :: Identifier)(%param, ...): %body; ...")
def define_function(
    name: Identifier, params: list[Group], body: list[Group], site: Site, env: Scope
) -> Definition:
    after, variable = env.define_variable(name, is_function=True)
    if env.parent is None:  # it finds itself in the table, like any other top-level function
        function = make_function(None, parameter_names(params, env), body, site, after)
        function.itself = Variable(name, function.binder, 0)
    else:
        function = make_function(name, parameter_names(params, env), body, site, env)
    return after, (variable, function)


@form(DefinitionShape, "def_macro %(name :: Identifier): %body; ...")
def define_macro_block(name: Identifier, body: list[Group], site: Site, env: Scope) -> Definition:
    transformer = interp(parse_body(body, site, env.at_parse_time()), env.expander.machine)
    macro = Macro(name, env.expander.all_hygienic, transformer)
    return env.define_macro(name.value, macro, site.span), None


@form(DefinitionShape, "def_macro %(name :: Identifier) = %rhs")
def define_macro_value(name: Identifier, rhs: Group, site: Site, env: Scope) -> Definition:
    return define_macro_block(name, [rhs], site, env)


@form(DefinitionShape, "macro | %rule | ...")
def define_rules(clauses: list[Group], site: Site, env: Scope) -> Definition:
    """One `macro` may have both prefix and infix rules, which are found under different keys."""
    rules: dict[Key, list[Rule]] = {}
    name, options = None, OperatorOptions()
    for clause in clauses:
        pattern, body = _split_rule(clause, site, env)
        own_name, key = _name_in(pattern)
        name = name or own_name
        if own_name.value != name.value:
            problem = f"every rule of this macro must be about `{name.value}`"
            raise invalid(own_name, problem, other_name_advice(own_name.value, name.value))
        groups = options.take_from(body.items, env) if key != name.value else body.items
        function = make_function(None, pattern.variables, groups, site, env.at_parse_time())
        is_operator = key != name.value or isinstance(name, Operator)
        operands = pattern.parts[1 if key == name.value else 2 :]
        takes_operand = is_operator and [type(part) for part in operands] == [Escape]
        rules.setdefault(key, []).append(Rule(pattern, ClosV(function), takes_operand))
    assert name is not None
    macros = []
    for key, its_rules in rules.items():
        own = options if key != name.value else OperatorOptions()
        precedence, groups_right = own.settled(env.meaning(name, key))
        macros.append(Macro(name, True, None, tuple(its_rules), precedence, groups_right))
        env = env.define_macro(key, macros[-1], site.span)
    for macro in macros:
        macro.home = env
    return env, None


@form(DefinitionShape, "macro %rule")
def define_rule(clause: Group, site: Site, env: Scope) -> Definition:
    return define_rules([clause], site, env)


def _split_rule(clause: Group, site: Site, env: Scope) -> tuple[Pattern, Block]:
    match clause.items:
        case [Quotes(items=[group]), Block() as body]:
            pattern = compile_pattern(group, env)
            check_repeated_groups(pattern, body.items, env)
            return pattern, body
    help = f"write {FORMS['macro'].usage}"
    if isinstance(clause.items[0], Keyword):
        help = "`~else` belongs to `match`; "
        help += "here, end with a pattern that takes anything: `'name(%e)'`"
    problem = "a rule of a `macro` is one group in quotes, and then a block"
    raise invalid(site_over(clause.items, site.inside), problem, help)


def _name_in(pattern: Pattern) -> tuple[Atom[str], Key]:
    """The name that a rule's pattern defines: its first term, or its second after an escape."""
    match pattern.parts:
        case [Literal(node=Identifier() | Operator() as name), *_]:
            return name, name.value
        case [Escape() as left, Literal(node=Identifier() | Operator() as name), *_]:
            left.kind, left.takes_one = left.kind or Node, True  # it always arrives as one term
            return name, infix(name.value)
    raise invalid(
        pattern.text.items[0],
        "a macro's pattern must start with its name, or with one escape and then its name",
        "write `macro 'name(%x)': ...`, or `macro '%a <+> %b': ...` for an operator",
    )


@form(TopLevelShape, "check: %group; ...")
def parse_check(groups: list[Group], site: Site, env: Scope) -> Directive:
    return CheckBlock(groups)


@form(TopLevelShape, "meta: %definition; ...")
def parse_meta(groups: list[Group], site: Site, env: Scope) -> Directive:
    return Meta(groups)


@form(TopLevelShape, "import %(library :: Identifier)")
@form(TopLevelShape, "import %(path :: String)")
def parse_import(what: String | Identifier, site: Site, env: Scope) -> Directive:
    return Import(what)
