"""The built-in forms. Each way to write one is a pattern, and a function of what that matched."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Generic, ParamSpec, TypeVar, final

from moe.core.exp import Exp
from moe.core.variables import Global, Variable
from moe.parse.meanings import Form
from moe.parse.mistakes.invalid import misshapen
from moe.parse.phrases import Terms
from moe.parse.scope import Scope
from moe.syntax.match import Bound, group_match
from moe.syntax.origins import Site
from moe.syntax.patterns import Pattern
from shrubbery import Group, Identifier, String, read

Result = TypeVar("Result")
Parts = ParamSpec("Parts")

FORMS = {
    name: Form(name, usage)
    for name, usage in {
        "fun": "`fun (x, y): body`, or `fun name(x, y): body` to define one",
        "let": "`let name = expression: body`",
        "block": "`block: body`",
        "if": "`if test | then | otherwise`",
        "match": "`match syntax | 'pattern': body | ~else: body`",
        "let_macro": "`let_macro name = (fun (s): ...): body`",
        "def": "`def name = expression`, or `def name: body`",
        "def_macro": "`def_macro name = (fun (s): ...)`, or `def_macro name: body`",
        "macro": "`macro 'pattern': 'template'`, or several rules, each after a `|`",
        "meta": "`meta: definitions`",
        "import": '`import "file.moe"`, or `import sugar`',
        "check": "`check: expression ~is expected`",
    }.items()
}
FIRST_FORMS = frozenset(FORMS)  # any other gives way to a program's own definition of its name

# What a definition gives: the scope after it, and any variable with its expression.
Definition = tuple[Scope, tuple[Variable | Global, Exp] | None]


class Meta:
    def __init__(self, definitions: Sequence[Group]) -> None:
        self.definitions = definitions


class Import:
    def __init__(self, what: String | Identifier) -> None:
        self.what = what


class CheckBlock:
    def __init__(self, groups: Sequence[Group]) -> None:
        self.groups = groups


Directive = Meta | Import | CheckBlock  # what only the driver can carry out


class BaseShape(Generic[Result]):
    def __init__(self, text: str, function: Callable[..., Result]) -> None:
        self.text = text
        self.function = function

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern(read(self.text).items[0])

    def parse(self, parts: Sequence[Bound], site: Site, env: Scope) -> Result:
        """Forms nest deeply, and on Python 3.11 `function(*parts)` would use up the C stack."""
        if len(parts) == 3:
            return self.function(parts[0], parts[1], parts[2], site, env)
        if len(parts) == 2:
            return self.function(parts[0], parts[1], site, env)
        if len(parts) == 1:
            return self.function(parts[0], site, env)
        return self.function(*parts, site, env)


@final
class ExpressionShape(BaseShape[Exp]):
    pass


@final
class DefinitionShape(BaseShape[Definition]):
    pass


@final
class TopLevelShape(BaseShape[Directive]):
    pass


Shape = ExpressionShape | DefinitionShape | TopLevelShape

SHAPES: dict[Form, list[Shape]] = {}
STATEMENT_FORMS: set[Form] = set()  # those that have a shape which is not an expression


def form(
    kind: Callable[[str, Callable[..., Result]], Shape], text: str, usage: str = ""
) -> Callable[[Callable[Parts, Result]], Callable[Parts, Result]]:
    """Add a shape to a form. The function gets what the pattern matched, its site and its scope.

    A new form's `usage` shows a student how it is written.
    """

    def register(parse: Callable[Parts, Result]) -> Callable[Parts, Result]:
        name = text.replace(":", " ").replace("(", " ").split()[0]
        owner, shape = FORMS.setdefault(name, Form(name, usage or f"`{text}`")), kind(text, parse)
        SHAPES.setdefault(owner, []).append(shape)
        if not isinstance(shape, ExpressionShape):
            STATEMENT_FORMS.add(owner)
        return parse

    return register


def fits(form: Form, terms: Terms) -> bool:
    return any(group_match(shape.pattern, terms, 1) is not None for shape in SHAPES[form])


def match_form(form: Form, terms: Terms, env: Scope) -> tuple[Shape, list[Bound]]:
    for shape in SHAPES[form]:
        parts = group_match(shape.pattern, terms, 1)  # the first is the form's name
        if parts is not None:
            return shape, parts
    raise misshapen(form, [shape.pattern for shape in SHAPES[form]], terms, env)
