"""From one sample, other uses that are like it. They never vary from run to run.

Each is only a proposal. Whoever asks for it runs it, and drops it if the macro does not accept it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import product
from math import prod
from random import Random

from moe.core.values import BoolV, IntV, ListV, StringV, SymbolV, Value
from moe.diagnostics.errors import MoeError
from moe.parse.phrases import Terms
from moe.syntax.walks import each_of
from moe.uses.arguments import Argument
from moe.uses.code import Change, Program, becomes, call, edited, let, parenthesised, terms_of
from moe.uses.picks import fewest
from moe.uses.samples import Sample
from moe.uses.trials import Trial
from moe.uses.variants import IDENTITY, loosened, passed_through, printing, probes, renamed
from moe.uses.watching import run_of
from shrubbery import Brackets, Group, Identifier, Node, String

MAX_RENAMED = 4
CHOICES = 24  # of values, that lint tries

Choice = dict[Argument, Terms]  # new text for some of a sample's arguments
Path = tuple[Choice, list[str]]  # with the labels that its probes print
ArgumentKind = type[Value] | None

# In each, the first is the one that macros most often single out.
OTHERS: dict[ArgumentKind, list[str]] = {
    IntV: ["0", "1", "2", "-1", "-4", "7"],
    BoolV: ["#false", "#true"],
    StringV: ['""', '"text"'],
    SymbolV: ["#'one", "#'two"],
}
LISTS = ["[]", "[5]", "[3, 1, 2]", "[0, -1, 4, 2]", "[2, 2]", "[1, 2, 3, 4, 5, 6, 7]"]
FOREIGN = ["#false", "0", "[]", '"text"']  # for an argument whose value is only passed along
LOOSENED: dict[ArgumentKind, list[str]] = {IntV: ["3", "2", "0"], BoolV: ["#true", "#false"]}


class Variations:
    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.kinds = {argument: self._kind_of(argument) for argument in sample.arguments}
        self._tried: dict[int, list[tuple[Choice, Trial]]] = {}

    def _kind_of(self, argument: Argument) -> ArgumentKind:
        """An argument that the sample never evaluates is evaluated on its own."""
        if not argument.values:
            result = self.sample.attempt((Group(argument.terms),)).result
            argument.values = [] if isinstance(result, MoeError) else [result]
        return type(argument.values[0]) if argument.values else None

    @cached_property
    def open(self) -> list[Argument]:
        """The arguments that may be any expression. The others must stay a literal or a name."""
        expressions = self.sample.expressions
        if not expressions or self.sample.attempt(self.probed({}, expressions)).exp:
            return expressions
        return [each for each in expressions if self.sample.attempt(self.probed({}, [each])).exp]

    def open_in(self, macro: str) -> list[Argument]:
        """Those of that macro's uses. The sample may use others as well."""
        uses = {run_of(e.terms) for e in self.sample.expansions if e.expansion.name == macro}
        return [each for each in self.open if run_of(each.use) in uses]

    @cached_property
    def fixed_lengths(self) -> list[Argument]:
        """The lists that the macro cannot take any shorter. It may take longer ones by accident."""

        def is_fixed(argument: Argument) -> bool:
            if not (isinstance(argument.value, ListV) and argument.value.length):
                return False
            shorter = call(terms_of("rest"), argument.terms)
            return not self.sample.attempt(self.plain({argument: shorter})).has_value

        return list(filter(is_fixed, self.open)) if self.sample.trial.has_value else []

    def plain(self, choice: Choice, more: Iterable[Change] = ()) -> Program:
        return edited(self.sample.program, [*changes_of(choice), *more])

    def probed(self, choice: Choice, arguments: Sequence[Argument] | None = None) -> Program:
        """Each of those arguments, or each open one, prints its label when it is evaluated."""
        arguments = self.open if arguments is None else arguments
        return self.plain(choice, probes(arguments))

    def tracers(self, arguments: Sequence[Argument]) -> list[Change]:
        """Probes that print a variable of the use, such as a loop's, where one is in scope."""
        shown: dict[Argument, Node] = {each: String(each.label) for each in arguments}
        for argument, copy, values in self.sample.events:
            for variable, value in zip(copy.binders[::-1], values[::-1], strict=True):
                name = variable.identifier.value
                if argument in shown and name in argument.binders and type(value) in OTHERS:
                    shown[argument] = Identifier(name)
        return [(each.terms, partial(printing, term)) for each, term in shown.items()]

    # Other values

    def others(self, argument: Argument) -> list[Terms]:
        """Other values of the same kind, and the use's own variables that hold one."""
        kind, first = self.kinds[argument], argument.value
        texts = OTHERS.get(kind, [])
        if argument.holds_use:
            return []
        if argument in self.fixed_lengths and isinstance(first, ListV):
            return [counting(first.length)] if all(isinstance(item, IntV) for item in first) else []
        if isinstance(first, ListV):
            if not all(isinstance(item, IntV) for item in first):
                return _sublists(argument.terms)
            texts = LISTS if first.length or self._has_numbers() else []
        if not argument.copies:  # data, such as the labels of cases, had better stay distinct
            taken = [each.terms for each in self.sample.arguments if not each.copies]
            return [terms_of(text) for text in texts if terms_of(text) not in taken]
        if any(name is argument.terms[0] for name in self.sample.assigned_names):
            return []  # another variable in its place might be there already
        variables = {
            variable.identifier.value
            for event in self.sample.events
            if event.argument is argument
            for variable, value in zip(event.copy.binders, event.values, strict=True)
            if type(value) is kind
        }
        return [terms_of(text) for text in (*texts, *sorted(variables)[-2:])]

    def _has_numbers(self) -> bool:
        lists = [v for each in self.kinds for v in each.values if isinstance(v, ListV)]
        return all(isinstance(item, IntV) for items in lists for item in items)

    def choices(self, most: int) -> Iterator[Choice]:
        """The sample's own values first, and then about `most` other choices."""
        others = {each: found for each in self.kinds if (found := self.others(each))}
        yield {}
        if prod(len(found) + 1 for found in others.values()) <= most:
            for chosen in list(product(*([None, *found] for found in others.values())))[1:]:
                yield {each: terms for each, terms in zip(others, chosen, strict=True) if terms}
            return
        chance, systematic = Random(0).random, list(self._systematic(others))[: most * 3 // 4]
        yield from systematic
        for _ in range(most - len(systematic)):
            picked = {a: [None, *ts][int(chance() * (len(ts) + 1))] for a, ts in others.items()}
            yield {each: terms for each, terms in picked.items() if terms}

    def _systematic(self, others: dict[Argument, list[Terms]]) -> Iterator[Choice]:
        """Those of one kind all alike; then alike up to some argument; then one at a time."""
        kinds = sorted(dict.fromkeys(map(self.kinds.get, others)), key=lambda k: k is not BoolV)
        alike = [[a for a in others if self.kinds[a] is kind and a.copies] for kind in kinds]
        alike = [members for members in alike if members]
        for members, index in product(alike, (0, 1)):
            yield {each: others[each][index % len(others[each])] for each in members}
        for members, (before, after) in product(alike, ((0, 1), (1, 0))):
            for turn in sorted({len(members) - 1, len(members) // 2, 1} - {0}, reverse=True):
                choice = {each: others[each][before % len(others[each])] for each in members[:turn]}
                if self.kinds[members[0]] is BoolV or after == 0:
                    choice |= {a: others[a][after % len(others[a])] for a in members[turn:]}
                yield choice
        for index in range(max(map(len, others.values()))):
            yield from ({each: found[index]} for each, found in others.items() if found[index:])

    def tried(self, most: int) -> list[tuple[Choice, Trial]]:
        """The choices that the macro accepts, each run with its probes."""
        if most not in self._tried:
            trials = [(c, self.sample.attempt(self.probed(c))) for c in self.choices(most)]
            self._tried[most] = [(choice, trial) for choice, trial in trials if trial.is_accepted]
        return self._tried[most]

    def reaching(self, argument: Argument, most: int) -> list[Choice]:
        """The choices under which it is evaluated."""
        return [choice for choice, trial in self.tried(most) if argument.label in trial.printed]

    def paths(self, most: int, to_errors: bool = False) -> list[Path]:
        """One for each different way through the macro."""
        found: dict[tuple[str, ...], Choice] = {}
        for choice, trial in self.tried(most):
            if trial.has_value or to_errors:
                found.setdefault(tuple(trial.printed), choice)
        return [(choice, list(printed)) for printed, choice in found.items()]

    # Other text

    def loosened(self, argument: Argument) -> list[Terms]:
        """Expressions of its kind, with operators and with no parentheses of their own."""
        is_open = argument in self.open and not argument.holds_use
        values = LOOSENED.get(self.kinds[argument], []) if is_open else []
        return [loose for text in values for loose in loosened(terms_of(text))]

    def nested(self, argument: Argument) -> list[Terms]:
        """The whole use, as an argument of itself."""
        is_alone = self.sample.program[-1].items == argument.use and not argument.holds_use
        is_same_kind = type(self.sample.trial.result) is self.kinds[argument]
        fits = is_alone and is_same_kind and argument in self.open
        return [parenthesised(argument.use)] if fits else []

    def under(self, name: str, value: Terms, use: Terms, edits: Iterable[Change]) -> Program:
        """The edited sample, with `let name = value:` as close around the use as it can stand."""
        program = self.sample.program
        if len(program) > 1 or program[0].items == use:  # the use may be a definition
            return (Group(let(name, value, edited(program, edits))),)
        fills_its_group = run_of(use) in [run_of(each.items) for each in each_of(Group, program)]

        def bind(terms: Terms) -> Terms:
            bound = let(name, value, [Group(terms)])
            return bound if fills_its_group else parenthesised(bound)

        return edited(program, [*edits, (use, bind)])

    def with_variable(self, name: str, choice: Choice, argument: Argument) -> Program:
        """The argument's value comes from a variable of the user's own."""
        edits = changes_of({**choice, argument: (Identifier(name),)})
        return self.under(name, choice.get(argument, argument.terms), argument.use, edits)

    def through_variable(self, name: str, choice: Choice) -> Program:
        """Each open argument goes through a function of the user's own, so any capture shows."""
        use = self.sample.uses[0]
        inside = [each for each in self.open if each.use is use]
        edits = [*changes_of(choice), *passed_through(name, inside, self.sample.program)]
        return self.under(name, IDENTITY, use, edits)

    def with_variables(self, name: str, paths: Sequence[Path]) -> Iterator[Program]:
        """The plainest come first."""
        for argument in self.open:
            reaching = [choice for choice, printed in paths if argument.label in printed]
            # One of these is likely to differ from what a captured variable would hold.
            values = [argument.terms, *map(terms_of, OTHERS.get(self.kinds[argument], [])[-1:])]
            for choice, value in product(reaching[:2], values):
                yield self.with_variable(name, {**choice, argument: value}, argument)
        # One of the sample's own variables gets that name, unless the macro reads its spelling.
        for own, (choice, _) in product(list(self.sample.own_variables)[:MAX_RENAMED], paths[:2]):
            program = renamed(plain := self.plain(choice), own, name)
            if self.sample.attempt(program).agrees_with(self.sample.attempt(plain)):
                yield program


def changes_of(choice: Choice) -> list[Change]:
    return [becomes(argument.terms, terms) for argument, terms in choice.items()]


def shrunk_choice(choice: Choice, shows_fault: Callable[[Choice], object]) -> Choice:
    """Without the changes that the fault does not need."""
    return dict(fewest(list(choice.items()), lambda kept: shows_fault(dict(kept))))


def counting(length: int) -> Terms:
    """A list of different numbers, in no order."""
    return terms_of(str([(n * 7 + 3) % 23 for n in range(length)]))


def _sublists(terms: Terms) -> list[Terms]:
    match terms:
        case [Brackets(items=items)]:
            return [(Brackets(some),) for some in ((), items[:1], items[::-1], items * 2)]
    return [terms_of("[]")]
