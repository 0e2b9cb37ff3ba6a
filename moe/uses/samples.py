"""A small program with a use of a macro in it, and all that one watched run has shown of its parts.

Where the parser meets some of the use's own terms inside the expansion, they have *landed* as an
expression, and they are an argument.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from moe.core.exp import AppE, CellsE, Exp, IdE, IfE, LetE, MatchE, TryE
from moe.core.machine import Machine
from moe.core.printing import brief
from moe.core.values import VOID, BaseValue, BuiltinV, Value
from moe.core.variables import Variable
from moe.core.walks import parts_of
from moe.parse.meanings import Binding
from moe.parse.parser import site_of
from moe.parse.phrases import Phrase, Terms
from moe.parse.scope import Scope
from moe.syntax.origins import Site
from moe.syntax.walks import each_of, nodes_in
from moe.uses.arguments import Argument, Copy, give_labels
from moe.uses.code import Program, as_users
from moe.uses.trials import SMALL, Budget, Trial, attempt
from moe.uses.watching import Run, Watched, run_of
from shrubbery import Block, Boolean, Compound, Group, Identifier, Integer, Node, Parens, String


class Event(NamedTuple):
    """The evaluation of an argument has begun, with its copy's binders holding those values."""

    argument: Argument
    copy: Copy
    values: Sequence[Value]

    @property
    def turn(self) -> tuple[str, ...]:
        """The values of the variables that the argument can see, wherever it lands."""
        held = zip(self.copy.binders, self.values, strict=True)
        return tuple(brief(v) for each, v in held if each.identifier.value in self.argument.binders)


class Sample(Watched):
    def __init__(self, program: Program, env: Scope, budget: Budget = SMALL) -> None:
        self.bound: set[str] = set()  # the spellings of all variables around an argument
        self.recorded: dict[Exp, Exp] = {}  # what stands for each expression that has landed
        self._binders: set[int] = set()  # those that the use itself names
        self._copies: defaultdict[Run, list[Copy]] = defaultdict(list)
        self._values: defaultdict[Run, list[Value]] = defaultdict(list)
        self._events: list[tuple[Run, tuple[Copy, Sequence[Value]]]] = []
        super().__init__(tuple(map(as_users, program)), env, budget)
        self.names |= self._binders
        self.initial_values = list(self._initial_values())
        self.arguments = [*self._arguments(), *self.initial_values]
        give_labels(self.arguments)
        by_run = {run_of(argument.terms): argument for argument in self.arguments}
        self.events = [Event(by_run[run], *rest) for run, rest in self._events if run in by_run]

    def phrase(self, phrase: Phrase, terms: Terms, env: Scope, parse: Callable[[], Exp]) -> Exp:
        exp, own = super().phrase(phrase, terms, env, parse), terms[phrase.start : phrase.end]
        if env.phase or env.expander.inside is None or not self.in_uses.issuperset(map(id, own)):
            return exp
        binders = []
        for _, binding in env.local_bindings():
            self.bound.add(binding.name.value)
            if isinstance(binding.meaning, Variable) and id(binding.name) in self.in_uses:
                binders.append(binding.meaning)
        self._binders.update(id(variable.identifier) for variable in binders)
        return self._recording(exp, run_of(own), binders, site_of(phrase, terms, env))

    def _recording(self, exp: Exp, run: Run, binders: list[Variable], site: Site) -> Exp:
        """The same expression, which also says when it begins and what it gives."""

        def begin(machine: Machine, *values: Value) -> Value:
            self._events.append((run, (copy, values)))
            return VOID

        def end(machine: Machine, value: Value) -> Value:
            self._values[run].append(value)
            return value

        before = AppE([_builtin(begin), *(IdE(each, each.identifier) for each in binders)], site)
        copy = Copy(AppE([_builtin(end), LetE(None, before, exp, site)], site), binders)
        self._copies[run].append(copy)
        self.recorded[exp] = copy.exp
        return copy.exp

    def _arguments(self) -> Iterator[Argument]:
        """In the order of their uses, and then as they are written."""
        found: set[Run] = set()
        for use in self.uses:
            for terms in self._parts(use, is_whole_use=True):
                if (run := run_of(terms)) not in found:
                    found.add(run)
                    argument = Argument(terms, use, self.variables.get(run))
                    argument.copies, argument.values = self._copies[run], self._values[run]
                    inside = set(map(id, nodes_in(terms)))
                    others = (run_of(other) for other in self.uses if other is not use)
                    argument.holds_use = any(map(inside.issuperset, others))
                    yield argument

    def _parts(self, nodes: Sequence[Node], is_whole_use: bool = False) -> Iterator[Terms]:
        """The longest runs that have landed, and the literals outside those."""
        index = 0
        while index < len(nodes):
            node = nodes[index]
            last = len(nodes) - (is_whole_use and index == 0)
            ends = (e for e in range(last, index, -1) if self._copies.get(run_of(nodes[index:e])))
            end = next(ends, index + 1)
            run = tuple(nodes[index:end])
            if self._copies.get(run_of(run)) and len(run) < len(nodes) + (not is_whole_use):
                is_called = end < len(nodes) and isinstance(nodes[end], Parens)
                if len(run) > 1 or not (id(node) in self._binders or is_called):
                    yield run
            elif isinstance(node, (Integer, String, Boolean)):
                yield run
            elif isinstance(node, Compound):
                yield from self._parts(node.items)
            index = end

    def _initial_values(self) -> Iterator[Argument]:
        """A mutable variable that a use names is one of its inputs."""
        for group in each_of(Group, self.program):
            match group.items:
                case [_, Identifier(value="mutable"), Identifier() as name, _, *rhs] if rhs:
                    use = next((use for use in self.uses if name in nodes_in(use)), None)
                    if use and self.in_uses.isdisjoint(map(id, nodes_in(rhs))):
                        yield Argument(tuple(rhs), use, name)

    def attempt(self, program: Program) -> Trial:
        """Another program, in the sample's scope."""
        return attempt(program, self.env)

    @property
    def expressions(self) -> list[Argument]:
        return [argument for argument in self.arguments if argument.copies]

    @property
    def unevaluated(self) -> set[Argument]:
        return set(self.expressions) - {event.argument for event in self.events}

    @property
    def captors(self) -> list[Binding]:
        """The binders of a template that would capture a variable in an argument."""
        inside = {id(node) for each in self.arguments for node in nodes_in(each.terms)}
        inside.update(map(id, self.assigned_names))
        return [each for each, terms in self.exposures.items() if inside & set(map(id, terms))]

    def last_group_below_use(self) -> Group | None:
        """Of the body that the first use is a group of, if that goes on."""
        blocks = [block.items for block in each_of(Block, self.program)]
        for *above, last in filter(None, (self.program, *blocks)):
            if any(run_of(group.items) == run_of(use) for group in above for use in self.uses[:1]):
                return last
        return None

    def discarded(self) -> set[int]:
        """The ids of the expressions whose values are plainly thrown away."""
        found: set[int] = set()
        pending = [(self.trial.exp, False)] if self.trial.exp else []
        while pending:
            exp, is_discarded = pending.pop()
            if is_discarded:
                found.add(id(exp))
            for index, part in enumerate(parts_of(exp)):
                if isinstance(exp, LetE) and index == 0:
                    is_unused = exp.variable is None or not exp.body.free & exp.variable.binder
                    is_for_user = exp.variable and exp.variable.identifier.value in self.made_up
                    pending.append((part, is_unused and not (exp.cell or is_for_user)))
                else:
                    is_tail = isinstance(exp, (LetE, IfE, MatchE)) and index > 0
                    is_tail |= isinstance(exp, (CellsE, TryE))
                    pending.append((part, is_discarded and is_tail))
        return found


def _builtin(function: Callable[..., Value]) -> BuiltinV:
    return BuiltinV("probe", function, [BaseValue], 0, None)
