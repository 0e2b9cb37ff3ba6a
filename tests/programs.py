"""Random programs that mostly run to a value, and a search for one that Moe gets wrong.

A tree is a tuple, `(form, *parts)`, and a part is a tree, a list of parts, a name or a number.
An expression is made to order: asked for a type, a maker asks in turn for its parts' types.

To add a form, give it a maker and a spelling here, and a branch in reference.py.
"""

import random
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import reference

import moe

NAMES = ["x", "y", "z", "f", "g"]  # few, so that shadowing is common
LATE_NAMES = ["p", "q", "r", "s"]  # never at top level, so a body can use one above its definition
WORDS = ["x", "to"]  # of symbols, templates and patterns
DEPTH = 3
LEAST_SIZE = 40  # in subtrees
MISTAKE_EVERY = 8  # seeds
REFUSAL_EVERY = 16
SHADOWED_FORMS = ["let", "try", "if", "block", "match"]
MAX_STEPS = 1_000_000  # far more than any program here needs

# Text

SPELLINGS = {
    "integer": "{}",
    "boolean": "#{}",
    "string": '"{}"',
    "symbol": "#'{}",
    "void": "#void",
    "variable": "{}",
    "list": "[{}]",
    "negate": "(- {})",
    "!": "(! {})",
    **{name: f"({{}} {name} {{}})" for name in [*reference.OPERATORS, "&&", "||"]},
    "fun": "(fun ({}): {})",
    "call": "{}({})",
    "if": "(if {} | {} | {})",
    "let": "(let {} = {}: {})",
    "block": "(block: {})",
    "def": "def {} = {}",
    "def mutable": "def mutable {} = {}",
    ":=": "({} := {})",
    "try": "(try: {} ~catch: {})",
    "together": "{}",
    "function": "fun {}({}):« {} »",
    "template": "'{}'",
    "word": "{}",
    "escape": "%{}",
    "repeat": "%{} ...",
    "match": "(match {} {})",
    "clause": "| '{}': {}",
    "else": "| ~else: {}",
    "either": "either({}, {})",
    "double": "double({})",
    "<+>": "({} <+> {})",
    "sum": "sum({})",
    "lets": "(lets ({}): {})",
    "binding": "{} = {}",
    "before": "(before({}, {}))",
    "twice": "twice({})",
    "swap": "swap({}, {})",
    "tally": "tally({}, {})",
    "for": "(for {} in {}: {})",
    "thunk": "thunk {} = {}",
    "chain": "({})",
    "local macros": "(block: macro 'm(%e)':« 'n(%e) * {}' »; macro 'n(%e)':« '1 + %e' »; m({}))",
    "shadow form": "fun {0}(x):« x »; {0}({1})",
    "shadow :=": "macro '%a := %b':« a »; {} := 0",
    "kept": "(block: keep({}); let {} = #void: recall)",
    "refuse": "refuse({})",
    "misuse": "refuse({}, 0)",
    "misshapen": "(if {})",
}
SEPARATORS = {
    "block": "; ",
    "together": "; ",
    **dict.fromkeys(["template", "match", "clause", "chain"], " "),
}

# Their own variables are spelled like the program's, so that a lapse of hygiene shows.
MACROS = {
    "either": "macro 'either(%a, %b)': 'let x = (%a): if x | x | (%b)'",
    "double": "fun f(x): 2 * x\nmacro 'double(%e)': 'f(%e)'",
    "<+>": "macro '%a <+> %b': 'let y = %a: 10 * y + %b'",
    "sum": """macro
| 'sum()': '0'
| 'sum(%e, %more, ...)': 'let z = (%e): z + sum(%more, ...)'""",
    "lets": """macro
| 'lets (): %body': body
| 'lets (%name = %e, %more, ...): %body':
    'let x = (%e): let %name = x: lets (%more, ...): %body'""",
    "before": """def_macro before:
  fun (use):
    match use
    | 'before(%a, %b)': let y = gensym('y'): 'let %y = (%a): (%b); %y'""",
    "twice": "macro 'twice(%e)': '(%e) + (%e)'",
    "swap": "macro 'swap(%a, %b)': 'block: def x = %a; %a := %b; %b := x'",
    "tally": "macro 'tally(%a, %b)': 'block: def mutable y = %a; y := y + (%b); y'",
    "for": "import loops",
    "thunk": "macro 'thunk %name = %e': 'fun %name():« f() »; fun f(): %e'",
    "kept": """meta: def mutable saved = '0'
macro 'keep(%e)': saved := e; '#void'
macro 'recall': saved""",
    **dict.fromkeys(["refuse", "misuse"], "macro 'refuse(%e)': error(\"refused\")"),
    "chain": """macro '%a ** %b':
  ~stronger_than: *
  ~associativity: ~right
  '3 * %a - %b'
macro '%a <> %b':
  ~same_as: +
  '3 * %a - %b'
macro '%a >> %b':
  ~weaker_than: <>
  '3 * %a - %b'
macro '%a << %b':
  ~weaker_than: >>
  ~associativity: ~right
  '3 * %a - %b'""",
}


def spell(part, separator=", "):
    match part:
        case list():
            return separator.join(map(spell, part))
        case ("escape" | "repeat" as form, exp) if exp[0] != "variable":
            return SPELLINGS[form].format(f"({spell(exp)})")
        case (form, *parts):
            separator = SEPARATORS.get(form, ", ")
            return SPELLINGS[form].format(*(spell(part, separator) for part in parts))
    return str(part)


def subtrees(part):
    if isinstance(part, tuple):
        yield part
    if isinstance(part, tuple | list):
        for inner in part:
            yield from subtrees(inner)


def entries(tree):
    """The program's text, in the pieces that would be typed into the REPL."""
    forms = {form for form, *_ in subtrees(tree)}
    return [*(MACROS[name] for name in MACROS if name in forms), *map(spell, tree)]


# Types

INT, BOOL, STRING, SYMBOL, SYNTAX, VOID = "Int", "Bool", "String", "Symbol", "Syntax", "Void"


@dataclass(frozen=True)
class ListOf:
    item: object


@dataclass(frozen=True)
class Fun:
    params: tuple
    result: object


@dataclass(frozen=True)
class Mutable:
    """A variable that can be assigned. None holds a function, which could then call itself."""

    content: object


@dataclass(frozen=True)
class Recursion:
    """A function, seen from its own body. There it must get `counter - 1`, so that it ends."""

    counter: str
    params: tuple  # those after the counter
    result: object


@dataclass(frozen=True)
class Place:
    """Where an expression is wanted: the types of the variables there, and how deep it may be."""

    dice: random.Random
    scope: dict
    depth: int
    mistake: int | None  # which one to make, in a program that is to end in an error
    refusal: str | None  # likewise, in one that is not to expand

    def make(self, wanted):
        makers = MAKERS if self.depth > 0 else LEAF_MAKERS
        inside = replace(self, depth=self.depth - 1)
        while True:
            (maker,) = self.dice.choices(list(makers), list(makers.values()))
            if tree := maker(inside, wanted):
                return tree

    def make_each(self, types):
        return [self.make(wanted) for wanted in types]

    def binding(self, variables):
        scope = {
            name: None if isinstance(known, Recursion) and known.counter in variables else known
            for name, known in self.scope.items()
        }
        return replace(self, scope=scope | variables)

    def mutables(self):
        return [name for name, known in self.scope.items() if isinstance(known, Mutable)]

    def two_unused(self, names):
        """A name means a definition below it only if it has no other meaning."""
        unused = [name for name in names if name not in self.scope]
        return self.dice.sample(unused, 2) if len(unused) > 1 else []

    def pick(self, *options):
        return self.dice.choice(options)

    def up_to(self, most, least=0):
        return range(self.dice.randint(least, most))

    def printable_type(self):
        simple = self.pick(INT, INT, INT, INT, BOOL, BOOL, STRING, SYMBOL, SYNTAX)
        return self.pick(simple, simple, simple, ListOf(simple))

    def any_type(self, *likely):
        """Types that are `likely` to be wanted make variables that are likely to be used."""
        if self.dice.random() < 0.2:
            params = tuple(self.any_type(INT) for _ in self.up_to(3))
            return Fun(params, self.any_type(*likely))
        return self.pick(*likely, self.printable_type())


# Makers. Each gives an expression of the wanted type, or None if its form cannot have that type.

MAKERS = {}


def maker(weight):
    def register(function):
        MAKERS[function] = weight
        return function

    return register


def builtin(name, *arguments):
    return ("call", ("variable", name), list(arguments))


@maker(weight=2)
def variable(at, wanted):
    names = [name for name, known in at.scope.items() if known in (wanted, Mutable(wanted))]
    return names and ("variable", at.pick(*names))


@maker(weight=3)
def plain(at, wanted):
    """The most direct way to write a value. It uses variables of other types, if it can."""
    match wanted:
        case ListOf(item):
            return ("list", [at.make(item) for _ in at.up_to(3, least=at.pick(0, 1, 2))])
        case Fun(params, result):
            names = at.dice.sample(NAMES, len(params))
            return ("fun", names, at.binding(dict(zip(names, params, strict=True))).make(result))
    number = variable(at, INT)
    if number and at.pick(True, False):
        return {
            INT: ("+", number, ("integer", 1)),
            BOOL: (at.pick("<", ">="), number, ("integer", 3)),
            STRING: builtin("to_string", number),
            SYNTAX: builtin("integer_to_syntax", number),
        }.get(wanted)
    return {
        INT: ("integer", at.pick(-7, -1, 0, 1, 2, 3, 5, 6, 11, 300)),
        BOOL: ("boolean", at.pick("true", "false")),
        STRING: ("string", at.pick("", "a", "x y")),
        VOID: ("void",),
        SYMBOL: ("symbol", at.pick(*WORDS)),
        SYNTAX: ("template", [("word", at.pick(*WORDS)) for _ in at.up_to(4, least=1)]),
    }[wanted]


@maker(weight=8)
def operation(at, wanted):
    if wanted == INT:
        name = at.pick("+", "-", "*", "/", "modulo", "negate")
        if name == "negate":
            return (name, at.make(INT))
        left, right = at.make_each([INT, INT])
        if name in ("/", "modulo"):
            right = ("+", ("*", ("integer", 2), right), ("integer", 1))  # odd, so never zero
        return builtin(name, left, right) if name == "modulo" else (name, left, right)
    if wanted == BOOL:
        name, operands = at.pick(
            (at.pick("<", "<=", ">", ">="), [INT, INT]),
            (at.pick("==", "!="), [at.printable_type()] * 2),
            ("!", [BOOL]),
        )
        return (name, *at.make_each(operands))
    return None


@maker(weight=12)
def logic(at, wanted):
    if wanted != BOOL:
        return None
    return (at.pick("&&", "||"), *(at.pick(printing, Place.make)(at, BOOL) for _ in range(2)))


@maker(weight=5)
def call_of_builtin(at, wanted):
    other = at.printable_type()
    signatures = {
        INT: [("length", ListOf(other))],
        BOOL: [("is_empty", ListOf(other))],
        STRING: [("to_string", other), ("string_append", STRING, STRING)],
        SYNTAX: [("integer_to_syntax", INT), ("symbol_to_syntax", SYMBOL)],
    }.get(wanted, [])
    if isinstance(wanted, ListOf):
        signatures = [
            ("cons", wanted.item, wanted),
            ("append", wanted, wanted),
            ("reverse", wanted),
            ("map", Fun((other,), wanted.item), ListOf(other)),
            ("filter", Fun((wanted.item,), BOOL), wanted),
        ]
    fold = ("foldl", Fun((other, wanted), wanted), wanted, ListOf(other))
    name, *params = at.pick(*signatures, fold)
    return builtin(name, *at.make_each(params))


@maker(weight=1)
def part_of_list(at, wanted):
    name, item = ("rest", wanted.item) if isinstance(wanted, ListOf) else ("first", wanted)
    return builtin(name, builtin("append", at.make(ListOf(item)), ("list", [at.make(item)])))


@maker(weight=3)
def call(at, wanted):
    params = tuple(at.any_type(wanted, INT) for _ in at.up_to(3))
    return ("call", at.make(Fun(params, wanted)), at.make_each(params))


@maker(weight=8)
def call_of_variable(at, wanted):
    if at.depth < -1:  # its arguments could be calls too, without end
        return None
    names = [
        name
        for name, known in at.scope.items()
        if isinstance(known, Fun | Recursion) and known.result == wanted
    ]
    return names and call_by_name(at, at.pick(*names))


def call_by_name(at, name):
    known = at.scope[name]
    arguments = at.make_each(known.params)
    if isinstance(known, Recursion):
        arguments.insert(0, ("-", ("variable", known.counter), ("integer", 1)))
    return ("call", ("variable", name), arguments)


@maker(weight=4)
def conditional(at, wanted):
    return ("if", *at.make_each([BOOL, wanted, wanted]))


@maker(weight=1)
def function_that_compares(at, wanted):
    """`interp` has a short cut for a body that starts like this."""
    a, b = at.dice.sample(NAMES, 2)
    test = (at.pick("<", "<=", ">", ">="), ("variable", a), ("variable", b))
    body = ("if", test, *at.binding({a: INT, b: INT}).make_each([wanted, wanted]))
    return ("call", ("fun", [a, b], body), at.make_each([INT, INT]))


@maker(weight=3)
def let(at, wanted):
    name, bound = at.pick(*NAMES), at.any_type(wanted, INT)
    return ("let", name, at.make(bound), at.binding({name: bound}).make(wanted))


@maker(weight=3)
def printing(at, wanted):
    """Output shows the order of evaluation, and values that the result does not depend on."""
    return ("block", [builtin("println", at.make(at.printable_type())), at.make(wanted)])


@maker(weight=8)
def assigning(at, wanted):
    if not at.mutables():
        return None
    name = at.pick(*at.mutables())
    alike = [other for other in at.mutables() if at.scope[other] == at.scope[name]]
    change = (":=", name, at.make(at.scope[name].content))
    change = at.pick(change, change, ("swap", name, at.pick(*alike)))
    shown = at.pick(change, builtin("println", change))
    return change if wanted == VOID else ("block", [shown, at.make(wanted)])


@maker(weight=2)
def catching(at, wanted):
    failing = mistake(replace(at, depth=0, mistake=at.dice.randrange(100)), wanted)
    body = at.pick(at.make(wanted), ("block", [at.make(VOID), ("list", [failing])]))
    return ("try", body, at.make(wanted))


@maker(weight=4)
def block(at, wanted):
    groups = []
    for _ in at.up_to(2, least=1):
        group, at = at.pick(*GROUP_MAKERS, statement, local_functions, used_ahead)(at, wanted)
        groups.append(group)
    return ("block", [*groups, at.make(wanted)])


@maker(weight=10)
def template(at, wanted):
    if wanted != SYNTAX:
        return None
    pieces = [("escape", at.make(SYNTAX)) for _ in at.up_to(2, least=1)]
    pieces += [("word", at.pick(*WORDS)) for _ in at.up_to(2)]
    if at.pick(True, False, False):
        pieces.append(("repeat", at.make(ListOf(SYNTAX))))
    return ("template", at.dice.sample(pieces, len(pieces)))


@maker(weight=3)
def matching(at, wanted):
    clauses = [clause(at, wanted) for _ in at.up_to(2, least=1)]
    return ("match", at.make(SYNTAX), [*clauses, ("else", at.make(wanted))])


def clause(at, wanted):
    a, b = at.dice.sample(NAMES, 2)
    escape_a, escape_b = ("escape", ("variable", a)), ("escape", ("variable", b))
    word = ("word", at.pick(*WORDS))
    pattern, variables = at.pick(
        ([word], {}),
        ([word, escape_a], {a: SYNTAX}),
        ([escape_a, escape_b], {a: SYNTAX, b: SYNTAX}),
        ([escape_a, word, escape_b], {a: SYNTAX, b: SYNTAX}),
        ([word, ("repeat", ("variable", a))], {a: ListOf(SYNTAX)}),
    )
    body = at.binding(variables).make(wanted)
    if variables and at.pick(True, False):  # few bodies have a use for syntax, so print it
        shown = ("list", [("variable", name) for name in variables])
        body = ("block", [builtin("println", shown), body])
    return ("clause", pattern, body)


@maker(weight=4)
def macro_use(at, wanted):
    uses = [("before", [wanted, at.any_type()])]
    if wanted == INT:
        uses += [("double", [INT]), ("<+>", [INT, INT]), ("sum", [INT for _ in at.up_to(3)])]
        uses += [("twice", [INT]), ("tally", [INT, INT])]
    if wanted == BOOL:
        uses += [("either", [BOOL, BOOL])]
    name, types = at.pick(*uses)
    operands = at.make_each(types)
    return (name, operands) if name == "sum" else (name, *operands)


@maker(weight=2)
def local_macros(at, wanted):
    factor = wanted == INT and variable(at, INT)
    return factor and ("local macros", factor, at.make(INT))


@maker(weight=1)
def shadowed_form(at, wanted):
    """A definition of a form's name, below a macro use that may have that form in it."""
    use = (
        "lets",
        [],
        at.pick(catching, conditional, let, assigning)(at, wanted) or at.make(wanted),
    )
    return ("block", [("def", "above", use), shadowing(at, ("variable", "above"))])


def shadowing(at, value):
    return at.pick(*(("shadow form", name, value) for name in SHADOWED_FORMS), ("shadow :=", value))


@maker(weight=0.5)
def kept_syntax(at, wanted):
    """One use keeps an expression, and another splices it under a binder that must not capture."""
    return ("kept", at.make(wanted), at.pick(*NAMES))


@maker(weight=2)
def refusal(at, wanted):
    """No `try` catches it, and it need not be reached."""
    if at.refusal is None:
        return None
    refused, other = (at.refusal, ("integer", 1)), at.make(wanted)
    return at.pick(("try", refused, other), ("if", ("boolean", "false"), refused, other))


@maker(weight=2)
def chain(at, wanted):
    """Operators with no parentheses, so that precedence decides."""
    if wanted != INT:
        return None
    terms = [at.make(INT)]
    for _ in at.up_to(4, least=2):
        terms += [at.pick(*reference.PRECEDENCES), replace(at, depth=0).make(INT)]
    return ("chain", terms)


@maker(weight=4)
def loop(at, wanted):
    if wanted != VOID:
        return None
    name = at.pick(*NAMES)
    return ("for", name, at.make(ListOf(INT)), at.binding({name: INT}).make(VOID))


@maker(weight=1)
def binding_macro_use(at, wanted):
    bindings = []
    for _ in at.up_to(2, least=1):
        (_, name, rhs), at = definition(at, wanted)
        bindings.append(("binding", name, rhs))
    return ("lets", bindings, at.make(wanted))


@maker(weight=2)
def mistake(at, wanted):
    """It fails on the spot, so no value of the wrong type gets any further."""
    if at.mistake is None:
        return None
    number, truth, syntax, function = at.make_each([INT, BOOL, SYNTAX, Fun((INT,), INT)])
    mistakes = [
        ("/", number, ("integer", 0)),
        ("+", number, truth),
        ("call", function, []),
        ("call", function, [number, truth]),
        ("call", truth, [number]),
        ("variable", "missing"),
        ("if", number, truth, truth),
        ("||", number, truth),
        ("&&", ("boolean", "true"), number),
        ("match", number, [("else", truth)]),
        ("match", syntax, [("clause", [("word", "never")], number)]),
        ("template", [("escape", number)]),
        ("call", ("fun", [], ("if", number, truth, truth)), []),
        ("<", syntax, number),
        ("negate", truth),
        ("!", number),
        builtin("length", number),
        builtin("modulo", number),
        builtin("first", ("list", [])),
        ("block", [("def", "late", ("variable", "later")), ("def", "later", number), truth]),
    ]
    return mistakes[at.mistake % len(mistakes)]


LEAF_MAKERS = {variable: 20, call_of_variable: 6, plain: 1}  # variables are what tests `subst`


# The groups of a body or a program. Each comes with the place that follows it.


def statement(at, wanted):
    return at.make(at.any_type(wanted, VOID)), at


def definition(at, wanted):
    name, bound = at.pick(*NAMES), at.any_type(wanted, INT)
    return ("def", name, at.make(bound)), at.binding({name: bound})


def mutable_definition(at, wanted):
    name, content = at.pick(*NAMES), at.pick(INT, INT, at.printable_type())
    return ("def mutable", name, at.make(content)), at.binding({name: Mutable(content)})


def definition_by_macro(at, wanted):
    name = at.pick(*NAMES)
    body = at.binding({name: None}).make(wanted)
    return ("thunk", name, body), at.binding({name: Fun((), wanted)})


def used_ahead(at, wanted):
    """A function, and below it a variable that it uses."""
    if not (names := at.two_unused(LATE_NAMES)):
        return definition(at, wanted)
    function, name = names
    form, known = at.pick(("def", INT), ("def mutable", Mutable(INT)))
    body = at.binding({function: None, name: known}).make(wanted)
    body = ("block", [builtin("println", ("variable", name)), body])
    rhs = at.binding(dict.fromkeys(names)).make(INT)
    group = ("together", [("function", function, [], body), (form, name, rhs)])
    return group, at.binding({function: Fun((), wanted), name: known})


def functions(at, wanted, names=()):
    """Functions that call each other, counting their first argument down to a multiple of 4."""
    names = names or [at.pick(*NAMES)]
    others = tuple(at.any_type(wanted, INT) for _ in at.up_to(2))
    trees = []
    for name, callee in zip(names, reversed(names), strict=True):
        counter, *params = at.dice.sample([n for n in NAMES if n not in names], 1 + len(others))
        inside = at.binding({counter: INT, **dict(zip(params, others, strict=True))})
        done = inside.binding(dict.fromkeys(names))  # with no type, they are never called
        going = inside.binding(dict.fromkeys(names, Recursion(counter, others, wanted)))
        is_done = ("==", builtin("modulo", ("variable", counter), ("integer", 4)), ("integer", 0))
        body = ("if", is_done, done.make(wanted), recursive_step(going, callee, wanted))
        trees.append(("function", name, [counter, *params], body))
    return ("together", trees), at.binding(dict.fromkeys(names, Fun((INT, *others), wanted)))


def recursive_step(at, callee, wanted):
    recursive_call = call_by_name(replace(at, depth=0), callee)
    name = at.pick(*NAMES)
    waiting = ("let", name, recursive_call, at.binding({name: wanted}).make(wanted))
    return at.pick(recursive_call, waiting, waiting)


def top_level_functions(at, wanted):
    return functions(at, wanted, at.two_unused(n for n in NAMES if n != "f"))  # `double` has an `f`


def local_functions(at, wanted):
    return functions(at, wanted, at.two_unused(LATE_NAMES))


GROUP_MAKERS = [definition, mutable_definition, mutable_definition, definition_by_macro, functions]


# Whole programs


class Program(NamedTuple):
    seed: int
    tree: list
    text: str
    expected: reference.Outcome


def program_tree(dice, mistake, refusal):
    at = Place(dice, {}, DEPTH - 1, mistake, refusal)
    wanted = at.printable_type()
    groups = []
    for _ in at.up_to(2):
        group, at = at.pick(*GROUP_MAKERS, top_level_functions)(at, wanted)
        groups.append(group)
        match group:
            case ("together", [("function", name, *_), *_]):
                groups.append(call_by_name(replace(at, depth=0), name))
    # Only local variables are substituted, so the last expression starts with some.
    types = (wanted, INT, at.any_type(BOOL))
    function = plain(replace(at, depth=DEPTH), Fun(types, wanted))
    groups.append(("call", function, replace(at, depth=0).make_each(types)))
    return [*groups, *(shadowing(at, ("integer", 1)) for _ in at.up_to(1))]


@cache
def generate(seed):
    """The program for that seed. The mistakes take turns, so that a few seeds reach them all."""
    dice = random.Random(seed)
    turn, remainder = divmod(seed, MISTAKE_EVERY)
    is_to_fail = remainder == MISTAKE_EVERY - 1
    refusals = list(reference.REFUSALS)
    refusal = refusals[turn % len(refusals)] if seed % REFUSAL_EVERY == 3 else None
    while True:
        tree = program_tree(dice, turn if is_to_fail else None, refusal)
        parts = list(subtrees(tree))
        if len(parts) < LEAST_SIZE:
            continue
        if any(form == refusal for form, *_ in parts):
            expected = reference.Outcome([], "", reference.REFUSALS[refusal])
            return Program(seed, tree, "\n".join(entries(tree)), expected)
        try:
            expected = reference.run(tree)
        except (reference.TooMuchWorkError, ValueError):  # or a number too long for `str`
            continue
        if refusal is None and (expected.error or not is_to_fail):
            return Program(seed, tree, "\n".join(entries(tree)), expected)


class Disagreement(NamedTuple):
    program: Program
    actual: reference.Outcome

    def __str__(self):
        seed, _, text, expected = self.program
        return f"seed {seed}:\n{text}\nexpected {expected}\nbut got  {self.actual}"


def running(text, write):
    return map(reference.show, moe.Session(max_steps=MAX_STEPS, output=write).run(text))


def outcome_of(run, text):
    """`run` gives the values as they print, and writes the output."""
    output = []
    try:
        values = list(run(text, output.append))
    except moe.MoeError as error:
        return reference.Outcome([], "".join(output), error.message)
    except Exception as crash:
        return reference.Outcome([], "".join(output), f"Python raised {crash!r}")
    return reference.Outcome(values, "".join(output), None)


def agree(expected, actual):
    if expected.error is None or actual.error is None:
        return actual == expected
    # A run that raises gives no values, so only its output can be compared.
    return actual.output == expected.output and actual.error.startswith(expected.error)


def first_disagreement(seeds, run=running):
    """The first program on which `run` and the reference differ, or None."""
    for program in map(generate, seeds):
        actual = outcome_of(run, program.text)
        if not agree(program.expected, actual):
            return Disagreement(program, actual)
    return None
