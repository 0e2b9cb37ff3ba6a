"""The globals of compiled code: its constants, and copies of Moe's top-level variables."""

from __future__ import annotations

import keyword
import re
import unicodedata
from collections.abc import Callable
from typing import Any

from moe.compile.natives import Blueprint, Native, boxed
from moe.core.exp import FunE, GlobalE
from moe.core.machine import Machine
from moe.core.variables import Global
from moe.syntax.gensym import plain_name

RESERVED = {
    *keyword.kwlist,
    *("bool", "globals", "int", "locals", "tuple", "type"),
    *("call", "depth", "run_script", "PROGRAM"),
}


class Namespace:
    def __init__(
        self,
        machine: Machine,
        counts_steps: bool,
        function_of: Callable[[Global], FunE | None],
        values: dict[str, Any],
    ) -> None:
        self.machine = machine
        self.counts_steps = counts_steps  # whether there is a limit on them
        self.function_of = function_of  # the `fun` that a variable is sure to hold, if any
        self.values = values
        self.locals: set[str] = set()  # of the form that is being translated
        self.counts: dict[str, int] = {}  # how many of those have each stem
        self.names: dict[Global, str] = {}  # of each variable's copy
        self.codes: dict[Global, str] = {}  # of each function's `def`; its copy is a `Closure`
        self.blueprints: dict[Global, Blueprint] = {}
        self.links: dict[GlobalE, Global] = {}  # what the code takes each name to mean
        self.unsaved: list[Global] = []  # mutable variables whose copy is newer than the store

    def start_form(self) -> None:
        self.locals, self.counts = set(), {}

    def fresh(self, spelling: str) -> str:
        """A new Python name, like that one. Nothing else that a user wrote is ever put in code."""
        letters = unicodedata.normalize("NFKC", plain_name(spelling))
        stem = re.sub(r"\W", "_", letters).lstrip("_")
        if not stem.isidentifier() or re.fullmatch(r"t\d+", stem):  # those are temporaries
            stem = "v" + re.sub(r"\W", "", stem, flags=re.ASCII)
        name = stem
        while name in self.locals or name in self.values or name in RESERVED:
            self.counts[stem] = self.counts.get(stem, 1) + 1
            name = f"{stem}_{self.counts[stem]}"
        self.locals.add(name)
        return name

    def constant(self, spelling: str, value: object) -> str:
        if spelling in self.values:  # spare `fresh` a search through all the earlier forms' names
            spelling = f"{spelling}_{len(self.values)}"
        name = self.fresh(spelling)
        self.values[name] = value
        return name

    def definition_of(self, exp: GlobalE) -> Global:
        self.links[exp] = self.machine.definition_of(exp)
        return self.links[exp]

    def name_of(self, variable: Global) -> str:
        """Its copy is None until it is first needed."""
        if variable not in self.names:
            spelling = variable.identifier.value + ("_value" if self.function_of(variable) else "")
            self.names[variable] = self.constant(spelling, variable.builtin)
        return self.names[variable]

    def code_of(self, function: Global) -> str:
        if function not in self.codes:
            self.codes[function] = self.constant(function.identifier.value, None)
        return self.codes[function]

    def emptied(self) -> Namespace:
        """Another for the same session, with no names yet."""
        return Namespace(self.machine, self.counts_steps, self.function_of, {})

    def relies_on(self, variable: Global) -> bool:
        return variable in self.names and not variable.is_mutable

    def is_relinked(self) -> bool:
        """Whether a later text has given some name in the code another meaning."""
        return any(self.machine.definition_of(exp) is not old for exp, old in self.links.items())

    def set_copy(self, variable: Global, value: Native) -> None:
        self.values[self.names[variable]] = value
        if variable.is_mutable:
            self.unsaved.append(variable)

    def write_back(self) -> None:
        """Bring the store up to date, before anything but compiled code can see it."""
        while self.unsaved:
            variable = self.unsaved.pop()
            self.machine.define(variable, boxed(self.values[self.names[variable]]))
            self.values[self.names[variable]] = None
