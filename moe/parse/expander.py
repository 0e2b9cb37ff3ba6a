"""What one session's parsing shares: its options, its warnings, and its count against limits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, Generic

from moe.core.machine import Machine
from moe.core.variables import Variable
from moe.diagnostics.advice import Help
from moe.diagnostics.errors import LimitError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, OnDiagnostic, warning
from moe.diagnostics.sources import is_library
from moe.parse.meanings import Binding, Key
from moe.parse.watcher import Env, Watcher
from moe.syntax.blame import blame
from moe.syntax.origins import Expansion, Site, writer_of
from moe.syntax.parts import is_operator
from moe.syntax.walks import nodes_in
from shrubbery import Node, Span

# Each is for one top-level form.
MAX_EXPANSIONS = 100_000
MAX_EXPANDED_TERMS = 1_000_000
MAX_NESTING = 10_000  # expressions and expansions inside one another; also, variables in scope
MAX_CHAIN = 100_000  # operators, calls, or the groups of a body, one after another

_RUNAWAY = "a macro that uses itself needs a rule that does not, and each use must get nearer to it"
_PASS_ON_LESS = ": pass on only what is left, as in `m(%more, ...)`"
_NOT_BY_IF = (
    "; an `if` in the template cannot stop it, since both branches are expanded\n"
    "for a loop at run time, put a `fun` that calls itself in the template"
)
_NOT_WORKED_OUT = "; an argument is code, so `3 - 1` never becomes `2`"
_COUNT_DOWN = (
    "\nto count down at parse time, test and subtract outside the quotes, with `syntax_to_integer` "
    "and `integer_to_syntax`"
)


# Where an unhygienic name finds one binding and meant another, this may choose for it.
ChooseBinding = Callable[[Binding, Binding | None], Binding | None]
Position = tuple[Expansion | None, int, int]
# Surrounds the work on one form, so that a front can tell its user what is taking so long.
ShowProgress = Callable[["Expander[Any]"], AbstractContextManager[object]]


class Expander(Generic[Env]):
    def __init__(
        self,
        machine: Machine,
        on_warning: OnDiagnostic,
        all_hygienic: bool,
        max_steps: int,
        progress: ShowProgress,
    ) -> None:
        self.machine = machine
        self.on_warning = on_warning
        self.all_hygienic = all_hygienic
        self.max_steps = max_steps
        self.max_expansions = min(MAX_EXPANSIONS, max_steps // 10)
        self.max_growth = min(MAX_EXPANDED_TERMS, max_steps)
        self.watcher: Watcher[Env] | None = None
        self.choose_binding: ChooseBinding | None = None
        self.progress = progress
        self.latest: Expansion | None = None  # of those begun in the current form
        self.warned: set[object] = set()
        # Every name bound so far, and those bound locally. Any other needs less looking for.
        self.defined_keys: set[Key] = set()
        self.local_keys: set[Key] = set()
        # Each name in a template that is spelled like a variable of the code around it.
        self.unescaped: dict[Span, Variable] = {}
        self.start_form(0)

    def fork(
        self,
        machine: Machine,
        on_warning: OnDiagnostic,
        watcher: Watcher[Env] | None = None,
        choose_binding: ChooseBinding | None = None,
        max_steps: int | None = None,
        progress: ShowProgress | None = None,
    ) -> Expander[Env]:
        max_steps, progress = max_steps or self.max_steps, progress or self.progress
        fork: Expander[Env] = Expander(machine, on_warning, self.all_hygienic, max_steps, progress)
        fork.watcher, fork.choose_binding = watcher, choose_binding or self.choose_binding
        # A name too many in these costs only a little time, so forks can share them.
        fork.defined_keys, fork.local_keys = self.defined_keys, self.local_keys
        fork.unescaped = self.unescaped
        return fork

    @contextmanager
    def watched_by(self, watcher: Watcher[Env] | None) -> Iterator[None]:
        usual, self.watcher = self.watcher, watcher
        try:
            yield
        finally:
            self.watcher = usual

    def showing_progress(self) -> AbstractContextManager[object]:
        self.latest = None
        return self.progress(self)

    def start_form(self, size: int) -> None:
        """Give the next top-level form, of that many nodes, a fresh budget."""
        self.machine.allow(self.max_steps, size)
        self.inside: Expansion | None = None  # whose result is being parsed
        self.expansions = self.nesting = self.chain = self.terms = 0
        self.max_terms = self.max_growth + size

    def warn(
        self, kind: Kind, place: object, message: str, labels: list[Label], help: Help
    ) -> None:
        """Report a likely mistake, unless that `place` has had its warning."""
        said = warning(kind, message, labels, help)
        if place not in self.warned and not is_library(said.span):
            self.warned.add(place)
            self.on_warning(said)

    def count_expansion(self, expansion: Expansion) -> None:
        self.latest = expansion
        self.expansions += 1
        if self.expansions > self.max_expansions:
            problem = f"more than {self.max_expansions:,} expansions in one form"
            raise self.over_limit(problem, expansion.use.key)

    def move_into(self, expansion: Expansion | None) -> None:
        """What is parsed next came out of that expansion."""
        self.inside = expansion

    def enter(self, terms: tuple[Node, ...]) -> None:
        """Count a group that is about to be parsed."""
        self.nesting += 1
        self.terms += len(terms)
        if self.nesting > MAX_NESTING:
            raise self.over_limit(f"code is nested more than {MAX_NESTING:,} deep", terms[0])
        if self.terms > self.max_terms:
            raise self.over_limit(f"one form grew past {self.max_growth:,} terms", terms[0])

    def leave(self) -> None:
        self.nesting -= 1

    def lengthen_chain(self, term: Node) -> None:
        self.chain += 1
        if self.chain > MAX_CHAIN:
            raise self.over_limit(f"more than {MAX_CHAIN:,} operations in a row", term)

    def shorten_chain(self) -> None:
        self.chain -= 1

    def position(self) -> Position:
        return self.inside, self.nesting, self.chain

    def return_to(self, position: Position) -> None:
        self.inside, self.nesting, self.chain = position

    def count_terms(self, count: int) -> None:
        """For terms that are handled, though not parsed."""
        self.terms += count

    def count_work(self, count: int) -> None:
        """For work that leaves the form no larger."""
        self.max_terms -= count

    def over_limit(self, problem: str, term: Node) -> LimitError:
        if self.inside is None:
            return LimitError(f"size limit: {problem}", blame(term), "split it into functions")
        culprit = most_repeated(self.inside)
        message = f"expansion limit: the macro `{culprit.name}` does not stop: {problem}"
        labels = blame(self.inside.use)
        return LimitError(message, labels, runaway_advice(culprit), Kind.RUNAWAY, culprit.name)


def runaway_advice(expansion: Expansion) -> str:
    if has_if(expansion):
        return _RUNAWAY + _NOT_BY_IF + _COUNT_DOWN
    if has_arithmetic(expansion.use):
        return _RUNAWAY + _NOT_WORKED_OUT + _COUNT_DOWN
    return _RUNAWAY + _PASS_ON_LESS


def has_arithmetic(use: Site) -> bool:
    """Whether a template wrote some in its arguments."""
    written = (node for node in nodes_in([use.last]) if node.origin)
    return any(is_operator(node, sign) for node in written for sign in "+-/")


def has_if(expansion: Expansion) -> bool:
    from moe.diagnostics.tokens import code_in

    lexemes = code_in(expansion.template) if expansion.template else ()
    return any(span.text == "if" for _, span in lexemes)


def most_repeated(innermost: Expansion) -> Expansion:
    """Of the expansions that led to this one, the latest of the macro that has the most."""
    chain = [innermost]
    while outer := writer_of(chain[-1].use.key) or chain[-1].use.inside:
        chain.append(outer)
    counts = Counter(expansion.name for expansion in chain)
    return max(chain, key=lambda expansion: counts[expansion.name])
