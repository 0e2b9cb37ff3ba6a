"""Chooses the names under which variables are written out.

After expansion, two different variables may share a spelling. Each keeps its own unless it would
hide, or be hidden by, another where that one is needed. The program is walked twice: the first
walk finds those clashes, and the second gets the final names.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from moe.core.variables import Global, Location, Variable
from moe.syntax.gensym import plain_name
from moe.syntax.origins import writer_of

Named = Variable | Global | Location


class Names:
    def __init__(self) -> None:
        self.in_scope: defaultdict[str, list[Named]] = defaultdict(list)  # the innermost is last
        self.clashing: dict[Named, None] = {}
        self.renamed: dict[Named, str] = {}
        self.same: dict[Named, Named] = {}  # a function's name inside itself, and outside
        self.needed_early: defaultdict[str, set[Named]] = defaultdict(set)
        self.ahead: dict[str, Named] = {}  # local definitions that the code above them refers to

    def bind(self, variables: Iterable[Named]) -> list[str]:
        """Bring the variables of one binder into scope."""
        names, spellings = [], set()
        for variable in variables:
            spelling = _spelling(variable)
            if spelling in spellings:
                self.clashing[variable] = None
            if self.ahead.get(spelling) is variable:
                del self.ahead[spelling]
            elif spelling in self.ahead and _is_from_macro(variable):
                self.clashing[variable] = None
            spellings.add(spelling)
            self.in_scope[spelling].append(variable)
            names.append(self.name(variable))
        return names

    def bind_one(self, variable: Named) -> str:
        return self.bind([variable])[0]

    def unbind(self, variables: Iterable[Named]) -> None:
        for variable in variables:
            self.in_scope[_spelling(variable)].pop()

    def define(self, variable: Global) -> str:
        """A top-level definition may also be what the code above it means by its name."""
        needed = self.needed_early[_spelling(variable)]
        needed.discard(variable)
        if needed:
            self.clashing[variable] = None
        return self.bind_one(variable)

    def refer(self, variable: Named) -> str:
        variable = self.same.get(variable, variable)
        spelling = _spelling(variable)
        for inner in reversed(self.in_scope[spelling]):
            if inner is variable:
                break
            if inner not in self.clashing and variable not in self.clashing:
                # Of the two, the user's own keeps its name.
                is_macros = _is_from_macro(variable) and not _is_from_macro(inner)
                self.clashing[variable if is_macros else inner] = None
        else:
            self.needed_early[spelling].add(variable)
        return self.name(variable)

    def refer_ahead(self, variable: Variable) -> str:
        """A name means a definition further down only if it has no other meaning."""
        spelling = _spelling(variable)
        if variable in self.in_scope[spelling]:
            return self.refer(variable)
        self.ahead[spelling] = variable
        if self.in_scope[spelling] or _is_from_macro(variable):
            self.clashing[variable] = None
        return self.name(variable)

    def refer_to_form(self, spelling: str) -> str:
        self.clashing.update(dict.fromkeys(self.in_scope[spelling]))
        return spelling

    def name(self, variable: Named) -> str:
        return self.renamed.get(variable) or _spelling(variable)

    def settle(self) -> bool:
        """End the first walk, and tell whether a second is needed."""
        taken = set(self.in_scope)
        counts: defaultdict[str, int] = defaultdict(int)
        for variable in self.clashing:
            name = spelling = _spelling(variable)
            while name in taken:
                counts[spelling] += 1
                name = f"{spelling}_{counts[spelling]}"
            taken.add(name)
            self.renamed[variable] = name
        self.in_scope.clear()
        return bool(self.renamed)


class PositionalNames(Names):
    """Names that depend only on the order of the binders, for comparing two programs."""

    def __init__(self) -> None:
        super().__init__()
        self.numbers: dict[Named, int] = {}

    def name(self, variable: Named) -> str:
        if isinstance(variable, Global) and (variable.explain or variable.builtin):
            return _spelling(variable)
        if variable in self.in_scope[_spelling(variable)] or variable in self.ahead.values():
            return f"bound {self.numbers.setdefault(variable, len(self.numbers))}"
        return f"free {id(variable)}"


def _spelling(variable: Named) -> str:
    return plain_name(variable.identifier.value)


def _is_from_macro(variable: Named) -> bool:
    is_free = isinstance(variable, Global) and variable.explain is not None
    return not is_free and writer_of(variable.identifier) is not None
