"""The expectations for stated uses: each use as it is, and each variant that changes nothing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from random import Random
from typing import NamedTuple, TypeVar

from moe.diagnostics.errors import LimitError, MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label
from moe.parse.shapes import FORMS
from moe.session.steps import Check
from moe.uses.arguments import Argument, give_labels
from moe.uses.code import (
    Program,
    as_users,
    becomes,
    edited,
    example_label,
    is_in_use,
    let,
    program_of,
    size_of,
    text_of,
    unused_name,
)
from moe.uses.expectations import (
    THROUGH_FUNCTION,
    Expectations,
    Expected,
    LeftOut,
    Variety,
    expected,
    with_text_compared,
)
from moe.uses.picks import Chooser
from moe.uses.stated import Generator, StatedUse, size_of_use
from moe.uses.trials import Budget, Trial, attempt
from moe.uses.variants import IDENTITY, loosened, passed_through, probes, respelled
from moe.uses.watching import Watched, run_of
from shrubbery import Boolean, Group, Integer

Item = TypeVar("Item")

SPARE_USES = 120
# How many of each variant are made, of the uses that are asked and again of the spare ones.
MOST = {Variety.OPERATORS: 48, Variety.VARIABLE: 16, Variety.NAME: 24}
BUILT_IN = "syntax_is_alts"  # stands for any name that has a meaning already
HEADROOM = 4  # a right answer may take this many times the work that the solution takes


class _Tried(NamedTuple):
    """A stated use, and what the solution did on it."""

    use: StatedUse
    arguments: list[Argument]
    watched: Watched
    evaluated: list[str]  # the labels that its probes printed

    @property
    def path(self) -> Hashable:
        """Equal for uses that take the same way through the solution."""
        return frozenset(self.watched.patterns), tuple(self.evaluated)


def stated_expectations(
    check: Check, solutions_words: Collection[str], never_rebound: Collection[str], budget: Budget
) -> Expectations:
    """Raises `MoeError` if the check states a use that the solution cannot expand."""
    maker = _Maker(check, Generator(check, {*solutions_words, *never_rebound}), budget)
    return maker.expectations(solutions_words)


class _Maker:
    def __init__(self, check: Check, generator: Generator, budget: Budget) -> None:
        self.written, self.env = check.written, check.env
        self.generator = generator
        self.budget = Budget(*(limit // HEADROOM + 1 for limit in budget))
        self.asked = {use.code: use for use in generator.uses()}
        small = {use.code: use for use in islice(generator.small_uses(), SPARE_USES)}
        self.spare = [use for code, use in small.items() if code not in self.asked]
        codes = "".join([*self.asked, *small])
        self.variable = unused_name("variable", codes.__contains__)
        self.found: dict[str, tuple[StatedUse, Expected]] = {}  # each after the use it comes of
        self.open_names: set[str] = set()
        self.left_out: list[LeftOut] = []

    def expectations(self, solutions_words: Collection[str]) -> Expectations:
        asked = list(filter(None, map(self._add, self.asked.values())))
        if not asked:
            problem = "the solution comes near a limit on every use that this check states"
            help = "state smaller uses, or raise the `[limits]` in assignment.toml"
            raise MoeError(problem, [Label(self.written.site.key.span)], help, Kind.ASSIGNMENT)
        # Small uses are much alike, so those that are asked take their variants by chance.
        self._add_variants(asked[:3] + _shuffled(asked[3:]))
        self._add_variants(list(filter(None, map(self._add, self.spare))))
        rows = sorted(self.found.values(), key=lambda row: size_of_use(row[0]))
        uses = [each._replace(is_spare=use.code not in self.asked) for use, each in rows]
        self.open_names |= {word for word in solutions_words if self._is_special(word, uses)}
        body, open_names = text_of(self.written.body), sorted(self.open_names)
        return Expectations(body, self.variable, open_names, uses, True, left_out=self.left_out)

    def _watch(self, program: Program) -> Watched:
        watched = Watched(program, self.env, self.budget)
        self.open_names.update(watched.open_names)
        return watched

    def _add(self, use: StatedUse) -> _Tried | None:
        watched = self._watch(use.program)
        trial = watched.trial
        if isinstance(trial.result, LimitError):
            limit = "parse_steps" if trial.exp is None else "steps"
            reason = f"the solution needs over 1/{HEADROOM} of the limit `{limit}`, or of another"
            self.left_out.append(LeftOut(reason, use.code))
            return None
        if trial.exp is None and self.written.throws is None:
            raise self._cannot_expand(use, trial)
        plain = expected(use.program, Variety.STATED, trial)
        self.found[use.code] = use, with_text_compared(plain, trial, self.written.compared)
        arguments = [Argument((a,), (), watched.variables.get(run_of([a]))) for a in use.args]
        give_labels(arguments)
        tried = _Tried(use, arguments, watched, [])
        if arguments:
            program = edited(use.program, probes(arguments))
            probed = self._add_variant(tried, Variety.PROBES, program)
            labels = {each.label for each in arguments}
            tried.evaluated.extend(line for line in probed or () if line in labels)
        return tried

    def _cannot_expand(self, use: StatedUse, trial: Trial) -> MoeError:
        assert isinstance(trial.result, MoeError)
        labels = [Label(self.written.subject_site.span), example_label(use.program, "it states")]
        labels += [Label(None, f"the solution says: {trial.result.message}")]
        labels += [label for label in trial.result.labels if label.span and not is_in_use(label)]
        help = "mend the `~uses` or the solution; if such uses must be refused, add `~throws`"
        problem = "the solution cannot expand a use that this check states"
        return MoeError(problem, labels[:4], help, Kind.ASSIGNMENT)

    def _add_variant(
        self, tried: _Tried, variety: Variety, program: Program, detail: str = ""
    ) -> list[str] | None:
        """If the solution does the same on it as on the plain use. Gives what its code printed."""
        if variety in (Variety.VARIABLE, Variety.NAME):
            trial = self._watch(tuple(map(as_users, program))).trial
        else:
            trial = attempt(program, self.env, budget=self.budget)
        labels = {each.label for each in tried.arguments if variety is Variety.PROBES}
        if not self.found[tried.use.code][1].is_met_by(trial, labels):
            return None
        variant = expected(program, variety, trial, detail)
        self.found.setdefault(variant.code, (tried.use, variant))
        return variant.evaluated

    def _add_variants(self, uses: Sequence[_Tried]) -> None:
        uses = [each for each in uses if each.watched.trial.has_value]
        for variety, variants, detail in (
            (Variety.OPERATORS, self._with_operators(uses), ""),
            (Variety.VARIABLE, self._through_function(uses), THROUGH_FUNCTION),
            (Variety.NAME, self._respelled(uses), ""),
        ):
            wanted = MOST[variety]
            for tried, program in islice(variants, 4 * wanted):
                wanted -= self._add_variant(tried, variety, program, detail) is not None
                if not wanted:
                    break

    def _with_operators(self, uses: Sequence[_Tried]) -> Iterator[tuple[_Tried, Program]]:
        """Only a literal, or an argument that is evaluated, shows which operators fit it."""
        ways = [
            (tried, argument, number, loose)
            for tried in uses
            for argument in tried.arguments
            if id(argument.terms[0]) in tried.watched.in_uses
            if isinstance(argument.terms[0], (Integer, Boolean))
            or argument.label in tried.evaluated
            for number, loose in enumerate(loosened(argument.terms))
        ]
        for tried, argument, _, loose in _in_turns(ways, lambda way: (way[1].label, way[2])):
            yield tried, edited(tried.use.program, [becomes(argument.terms, loose)])

    def _through_function(self, uses: Sequence[_Tried]) -> Iterator[tuple[_Tried, Program]]:
        for tried in _in_turns([each for each in uses if each.arguments], lambda each: each.path):
            program = tried.use.program
            passed = edited(program, passed_through(self.variable, tried.arguments, program))
            yield tried, (Group(let(self.variable, IDENTITY, passed)),)

    def _respelled(self, uses: Sequence[_Tried]) -> Iterator[tuple[_Tried, Program]]:
        ways = [(tried, name) for tried in uses for name in tried.use.names]
        for tried, name in _in_turns(ways, lambda way: way[1]):
            use = self.generator.use_for(Chooser(tried.use.picks), {name: self.variable})
            plain = self.found[tried.use.code][1]
            # Above a local definition, a name means the outer one, if there is any.
            if use.code != plain.code and self._is_alike(use.program, BUILT_IN, plain, True):
                yield tried, use.program

    def _is_special(self, word: str, uses: Sequence[Expected]) -> bool:
        """Whether the solution gives that name a meaning of its own, as it may `_`."""
        return word not in FORMS and not all(
            self._is_alike(program_of(use.code), word, use, use.variety is Variety.NAME)
            for use in uses
            if use.variety in (Variety.VARIABLE, Variety.NAME) and not use.is_spare
        )

    def _is_alike(self, program: Program, name: str, use: Expected, in_part: bool) -> bool:
        """Whether the solution does as on `use`, once the program's variable has that name."""
        named = respelled(program, self.variable, name, in_part)
        return named is None or use.is_met_by(attempt(named, self.env, budget=self.budget))


def _in_turns(items: Iterable[Item], kind_of: Callable[[Item], Hashable]) -> Iterator[Item]:
    """The first of each kind, then the second of each, and so on."""
    kinds: defaultdict[Hashable, list[Item]] = defaultdict(list)
    for item in items:
        kinds[kind_of(item)].append(item)
    return (item for turn in zip_longest(*kinds.values()) for item in turn if item is not None)


def _shuffled(uses: Sequence[_Tried]) -> list[_Tried]:
    """Large ones take long, so they tend to come late."""
    chance = Random(0).random
    return sorted(uses, key=lambda each: chance() * size_of(each.use.program))
