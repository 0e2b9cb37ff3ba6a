"""The lines of one Python function, and what is known of its values as they are written."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from moe.compile.namespace import Namespace
from moe.core.exp import Redex

INDENT = "    "
MAX_NESTING = 80  # Python allows 100 levels of indentation
TRY_NESTING = 5  # and only 20 of `try`
MAX_LINES = 20_000

PyType = type | None  # the class of a value, if that is known


class TooLargeError(Exception):
    """Python's compiler would refuse the code, or take longer than it is worth."""


class PyExp(NamedTuple):
    """The text of a Python expression, and the class of its value."""

    text: str
    kind: PyType = None

    def __str__(self) -> str:
        return self.text

    @property
    def is_literal(self) -> bool:
        return self.text.lstrip("-").isdigit()


class Writer:
    def __init__(self, namespace: Namespace, outer: Writer | None = None) -> None:
        self.namespace = namespace
        self.lines: list[str] = []
        self.indent = ""
        self.nesting: int = outer.nesting + 2 if outer else 0  # for a `def`, and its loop
        self.temporaries = 0
        self.kinds: dict[str, PyType] = dict(outer.kinds) if outer else {}
        self.assigned: set[str] = set()  # top-level variables
        self.allocates = False

    def line(self, text: str) -> None:
        if self.nesting > MAX_NESTING or len(self.lines) > MAX_LINES:
            raise TooLargeError
        self.lines.append(self.indent + text)

    def when(self, test: str, action: str) -> None:
        self.line(f"if {test}: {action}")

    @contextmanager
    def block(self, head: str, nesting: int = 1) -> Iterator[None]:
        """What is learned inside does not hold after it, and its temporaries are free again."""
        self.line(f"{head}:")
        before = self.indent, self.nesting, self.temporaries, self.kinds
        self.indent += INDENT
        self.nesting += nesting
        self.kinds = dict(self.kinds)
        yield
        self.indent, self.nesting, self.temporaries, self.kinds = before

    def declarations(self) -> list[str]:
        return [f"global {listed(*sorted(self.assigned))}"] if self.assigned else []

    def temporary(self) -> str:
        self.temporaries += 1
        self.kinds.pop(name := f"t{self.temporaries}", None)
        return name

    def store(self, value: PyExp, name: str = "") -> PyExp:
        name = name or self.temporary()
        self.line(f"{name} = {value}")
        self.kinds[name] = value.kind
        return PyExp(name, value.kind)

    def named(self, value: PyExp) -> PyExp:
        """Evaluate it now, unless it is a name or a number already."""
        return value if value.text.isidentifier() or value.is_literal else self.store(value)

    def kind_of(self, value: PyExp) -> PyType:
        return value.kind or self.kinds.get(value.text)

    def require(self, kind: type, values: list[PyExp], otherwise: str) -> None:
        """Check those that are not known to be of that kind.

        `otherwise` calls the core, which raises the error. Only for an `Array` does it return,
        and by then that has become a `ListV`.
        """
        unsure = dict.fromkeys(value.text for value in values if self.kind_of(value) is not kind)
        if unsure:
            tests = [f"type({text}) is not {kind.__name__}" for text in unsure]
            self.when(" or ".join(tests), otherwise)
        self.kinds.update(dict.fromkeys(unsure, kind))

    def name_at(self, exp: Redex, stem: str = "at", value: object = None) -> str:
        """A name for the expression, or for a `value` that belongs to it, by line and column."""
        span = exp.site.key.span
        return self.namespace.constant(f"{stem}_{span.line}_{span.column}", value or exp)


def indented(lines: list[str]) -> list[str]:
    return [INDENT + line for line in lines]


def listed(*items: object) -> str:
    return ", ".join(map(str, items))
