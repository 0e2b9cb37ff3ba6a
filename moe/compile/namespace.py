"""The globals of compiled code: its constants, and copies of Moe's top-level variables."""

from __future__ import annotations

import keyword
import re
import unicodedata
from typing import Any

from moe.compile.natives import Blueprint, Code, boxed
from moe.core.exp import FunE, GlobalE
from moe.core.variables import Global
from moe.session.session import Session
from moe.syntax.gensym import plain_name

RESERVED = {
    *keyword.kwlist,
    *("bool", "globals", "int", "locals", "tuple", "type"),
    *("call", "depth", "run_script", "PROGRAM"),
}


class Namespace:
    def __init__(self, session: Session, values: dict[str, Any]) -> None:
        self.session = session
        self.machine = session.machine
        self.counts_steps = session.options.max_steps is not None
        self.values = values
        self.locals: set[str] = set()  # of the form that is being translated
        self.counts: dict[str, int] = {}  # how many of those have each stem
        self.names: dict[Global, str] = {}  # of each variable's copy
        self.codes: dict[Global, str] = {}  # of each function's `def`; its copy is a `Closure`
        self.blueprints: dict[Global, Blueprint] = {}
        self.links: dict[GlobalE, Global] = {}  # what the code takes each name to mean
        self.unsaved: list[Global] = []  # mutable variables whose copy is newer than the store
        self.redefinitions = len(session.redefined)  # how many `is_stale` has looked at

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

    def function_of(self, variable: Global) -> FunE | None:
        """The `fun` that the variable is sure to hold, if any."""
        step = self.session.functions.get(variable)
        return step.exp if step and type(step.exp) is FunE else None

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

    def defined_by(self, definition: str) -> Code:
        defined: dict[str, Code] = {}
        exec(compile(definition, "<moe>", "exec"), self.values, defined)
        return defined.popitem()[1]

    def is_stale(self, is_new_text: bool) -> bool:
        """Whether a later text has changed what a name in the code holds, or means."""
        redefined = self.session.redefined[self.redefinitions :]
        self.redefinitions += len(redefined)
        if any(each in self.names and not each.is_mutable for each in redefined):
            return True
        meanings = self.links.items() if is_new_text else ()
        return any(self.machine.definition_of(exp) is not old for exp, old in meanings)

    def write_back(self) -> None:
        """Bring the store up to date, before anything but compiled code can see it."""
        while self.unsaved:
            variable = self.unsaved.pop()
            self.machine.define(variable, boxed(self.values[self.names[variable]]))
            self.values[self.names[variable]] = None
