"""What a tree from programs.py means. It shares no code with Moe.

An environment gives each name a location, and the store has the value at each location.

A macro use is not expanded here: it has a branch of its own, which does what the macro is for.
"""

import operator
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

MAX_WORK = 5_000  # in expressions evaluated and characters computed

# A program with one of these anywhere does not expand, so none of it runs.
REFUSALS = {"refuse": "refused", "misuse": "no rule of `refuse`", "misshapen": "invalid input"}


class Outcome(NamedTuple):
    values: list[str]  # of the top-level expressions, as they print
    output: str  # of `println`
    error: str | None  # the words that the message starts with


class StuckError(Exception):
    """The program has reached an error."""


class TooMuchWorkError(Exception):
    """The program would end, but it is too slow to make a good test."""


@dataclass
class Symbol:
    name: str


@dataclass
class Syntax:
    terms: list[str]


class Function(NamedTuple):
    kinds: list[type]  # of its parameters
    apply: object


KIND_NAMES = {
    int: "a number",
    bool: "a boolean",
    str: "a string",
    list: "a list",
    Symbol: "a symbol",
    Syntax: "a syntax object",
    Function: "a function",
}


def expect(kind, value):
    if kind is not object and type(value) is not kind:
        raise StuckError(f"not {KIND_NAMES[kind]}")
    return value


def show(value):
    match value:
        case None:
            return "#void"
        case bool():
            return "#true" if value else "#false"
        case str():
            return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
        case list():
            return f"[{', '.join(map(show, value))}]"
        case Symbol(name):
            return f"#'{name}"
        case Syntax(terms):
            return f"'{' '.join(terms)}'"
        case Function():
            return "a function"  # never compared: only substitution can tell its text
    return str(value)


def display(value):
    return value if isinstance(value, str) else show(value)


def call(function, *arguments):
    kinds, apply = expect(Function, function)
    if len(arguments) != len(kinds):
        raise StuckError("wrong number of arguments")
    return apply(*map(expect, kinds, arguments))


def divisor(number):
    if number == 0:
        raise StuckError("division by zero")
    return number


def divide(left, right):
    quotient = abs(left) // abs(divisor(right))
    return quotient if left * right > 0 else -quotient


def not_empty(items, who):
    if not items:
        raise StuckError(f"`{who}` of an empty list")
    return items


OPERATORS = {
    "+": Function([int, int], operator.add),
    "-": Function([int, int], operator.sub),
    "*": Function([int, int], operator.mul),
    "/": Function([int, int], divide),
    "<": Function([int, int], operator.lt),
    "<=": Function([int, int], operator.le),
    ">": Function([int, int], operator.gt),
    ">=": Function([int, int], operator.ge),
    "==": Function([object, object], lambda a, b: a == expect(type(a), b)),
    "!=": Function([object, object], lambda a, b: a != expect(type(a), b)),
}
PRECEDENCES = {"<<": 1, ">>": 2, "+": 3, "-": 3, "<>": 3, "*": 4, "**": 5}
GROUP_RIGHT = ("<<", "**")
BUILTINS = {
    "to_string": Function([object], display),
    "string_append": Function([str, str], operator.add),
    "modulo": Function([int, int], lambda a, b: a % divisor(b)),
    "cons": Function([object, list], lambda item, items: [item, *items]),
    "first": Function([list], lambda items: not_empty(items, "first")[0]),
    "rest": Function([list], lambda items: not_empty(items, "rest")[1:]),
    "is_empty": Function([list], operator.not_),
    "length": Function([list], len),
    "append": Function([list, list], operator.add),
    "reverse": Function([list], lambda items: items[::-1]),
    "map": Function([Function, list], lambda f, items: [call(f, item) for item in items]),
    "filter": Function(
        [Function, list], lambda f, items: [item for item in items if expect(bool, call(f, item))]
    ),
    "foldl": Function(
        [Function, object, list],
        lambda f, init, items: reduce(lambda so_far, item: call(f, item, so_far), items, init),
    ),
    "integer_to_syntax": Function([int], lambda number: Syntax([str(number)])),
    "symbol_to_syntax": Function([Symbol], lambda symbol: Syntax([symbol.name])),
}


def match_terms(pattern, terms):
    """What the pattern's variables stand for, or None. Each takes as many terms as it can."""
    match pattern:
        case [("word", word), *rest] if terms[:1] == [word]:
            return match_terms(rest, terms[1:])
        case [("escape", ("variable", name)), *rest]:
            for taken in range(len(terms), 0, -1):
                if (bound := match_terms(rest, terms[taken:])) is not None:
                    return bound | {name: Syntax(terms[:taken])}
        case [("repeat", ("variable", name))]:
            return {name: [Syntax([term]) for term in terms]}
        case [] if not terms:
            return {}
    return None


def grouped(terms):
    """The tree for operands with operators between them. The loosest operator is its root."""
    if len(terms) == 1:
        return terms[0]
    loosest = min(PRECEDENCES[name] for name in terms[1::2])
    places = [i for i in range(1, len(terms), 2) if PRECEDENCES[terms[i]] == loosest]
    root = places[0] if terms[places[0]] in GROUP_RIGHT else places[-1]
    left, name, right = grouped(terms[:root]), terms[root], grouped(terms[root + 1 :])
    return (name, left, right) if name in OPERATORS else ("-", ("*", ("integer", 3), left), right)


class Evaluator:
    def __init__(self):
        self.store = []
        self.output = ""
        self.work = 0

    def extended(self, env, values):
        start = len(self.store)
        self.store += values.values()
        return env | {name: location for location, name in enumerate(values, start)}

    def println(self, value):
        self.output += display(value) + "\n"

    def evaluate(self, exp, env):
        value = self.value_of(exp, env)
        self.work += 1 + len(show(value)) // 10
        if self.work > MAX_WORK:
            raise TooMuchWorkError
        return value

    def value_of(self, exp, env):
        def the(kind, part):
            return expect(kind, self.evaluate(part, env))

        def each(parts):
            return [self.evaluate(part, env) for part in parts]

        match exp:
            case ("integer" | "string", value):
                return value
            case ("boolean", word):
                return word == "true"
            case ("symbol", name):
                return Symbol(name)
            case ("variable", name):
                if name not in env:
                    raise StuckError("free variable")
                return self.store[env[name]]
            case ("void",):
                return None
            case (":=", name, rhs):
                self.store[env[name]] = self.evaluate(rhs, env)
                return None
            case ("try", body, handler):
                try:
                    return self.evaluate(body, env)
                except StuckError:
                    return self.evaluate(handler, env)
            case ("list", items):
                return each(items)
            case ("negate", operand):
                return -the(int, operand)
            case ("!", operand):
                return not the(bool, operand)
            case ("&&", left, right):
                return the(bool, left) and the(bool, right)
            case ("||", left, right):
                return the(bool, left) or the(bool, right)
            case (name, left, right) if name in OPERATORS:
                return call(OPERATORS[name], *each([left, right]))
            case ("fun", params, body):
                return self.closure(params, body, env)
            case ("call", function, arguments):
                return call(*each([function, *arguments]))
            case ("if", test, then, otherwise):
                return self.evaluate(then if the(bool, test) else otherwise, env)
            case ("let", name, rhs, body):
                return self.evaluate(body, self.extended(env, {name: self.evaluate(rhs, env)}))
            case ("block", groups):
                return list(self.values_of_groups(groups, env))[-1]
            case ("template", pieces):
                return Syntax([term for piece in pieces for term in self.terms_of(piece, env)])
            case ("match", subject, clauses):
                return self.choose_clause(the(Syntax, subject), clauses, env)

            # The macros.
            case ("either", left, right):
                return the(bool, left) or self.evaluate(right, env)
            case ("double", operand):
                return 2 * the(int, operand)
            case ("<+>", left, right):
                return 10 * the(int, left) + the(int, right)
            case ("sum", operands):
                return sum(each(operands))
            case ("lets", bindings, body):
                for _, name, rhs in bindings:
                    env = self.extended(env, {name: self.evaluate(rhs, env)})
                return self.evaluate(body, env)
            case ("before", result, afterwards):
                return each([result, afterwards])[0]
            case ("twice", operand):
                return sum(each([operand, operand]))
            case ("tally", first, second):
                return sum(each([first, second]))
            case ("swap", a, b):
                self.store[env[a]], self.store[env[b]] = self.store[env[b]], self.store[env[a]]
                return None
            case ("for", name, items, body):
                for item in the(list, items):
                    self.evaluate(body, self.extended(env, {name: item}))
                return None
            case ("shadow form", _, operand) | ("shadow :=", operand) | ("kept", operand, _):
                return self.evaluate(operand, env)
            case ("chain", terms):
                return self.evaluate(grouped(terms), env)
            case ("local macros", factor, operand):
                return (1 + the(int, operand)) * the(int, factor)
        raise NotImplementedError(exp)

    def closure(self, params, body, env):
        def apply(*arguments):
            return self.evaluate(
                body, self.extended(env, dict(zip(params, arguments, strict=True)))
            )

        return Function([object] * len(params), apply)

    def values_of_groups(self, groups, env):
        """Run a body or a whole program, and yield the value of each expression in it."""
        for group in groups:
            match group:
                case ("def" | "def mutable" | "thunk", name, _):
                    env = self.extended(env, {name: self.defined_by(group, env)})
                case ("together", definitions):
                    env = self.extended(env, {name: None for _, name, *_ in definitions})
                    for definition in definitions:
                        self.store[env[definition[1]]] = self.defined_by(definition, env)
                case _:
                    yield self.evaluate(group, env)

    def defined_by(self, definition, env):
        match definition:
            case ("function", _, params, body):
                return self.closure(params, body, env)
            case ("thunk", _, body):
                return self.closure([], body, env)
            case (_, _, rhs):
                return self.evaluate(rhs, env)

    def terms_of(self, piece, env):
        match piece:
            case ("word", word):
                return [word]
            case ("escape", exp):
                return expect(Syntax, self.evaluate(exp, env)).terms
            case ("repeat", exp):
                return [term for item in self.evaluate(exp, env) for term in item.terms]

    def choose_clause(self, subject, clauses, env):
        for clause in clauses:
            match clause:
                case ("else", body):
                    return self.evaluate(body, env)
                case ("clause", pattern, body):
                    if (bound := match_terms(pattern, subject.terms)) is not None:
                        return self.evaluate(body, self.extended(env, bound))
        raise StuckError("no matching clause")


def run(tree):
    """The outcome of a program. After an error, it has the values and output up to there."""
    evaluator, values = Evaluator(), []
    env = evaluator.extended({}, BUILTINS | {"println": Function([object], evaluator.println)})
    try:
        for value in evaluator.values_of_groups(tree, env):
            values.append(show(value))
    except StuckError as stuck:
        return Outcome(values, evaluator.output, str(stuck))
    return Outcome(values, evaluator.output, None)
