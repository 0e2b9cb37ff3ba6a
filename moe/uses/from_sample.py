"""The expectations for a sample: the uses that Moe guesses to be like it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product, zip_longest

from moe.core.values import IntV, StringV
from moe.uses.arguments import Argument
from moe.uses.code import (
    Program,
    becomes,
    let,
    parenthesised,
    program_of,
    size_of,
    spellings_in,
    terms_of,
    text_of,
    unused_name,
)
from moe.uses.expectations import (
    THROUGH_FUNCTION,
    Expectations,
    Expected,
    Variety,
    expected,
    with_text_compared,
)
from moe.uses.samples import Sample
from moe.uses.sizes import Resized, resized
from moe.uses.trials import SMALL, Budget, Trial, attempt
from moe.uses.variants import probes_in, without_probes
from moe.uses.variations import FOREIGN, Choice, Path, Variations
from shrubbery import Group, write

CHOICES, PLAIN_CHOICES, CHOICES_PER_SIZE, CHOICES_PER_OPERATOR = 80, 12, 10, 4
FOR_THE_SAMPLE = Budget(100_000, 100_000)

Proposal = tuple[Variety, Program, str]  # with its detail


def sample_expectations(sample: Sample, compared: Sequence[str]) -> Expectations:
    """The sample is one that the solution accepts."""
    uses = Variations(sample)
    variable = unused_name("variable", spellings_in(sample.program).__contains__)
    others = [(each, Variations(each.sample)) for each in resized(uses)]
    found: dict[str, Expected | None] = {}
    for variety, program, detail in _proposals(uses, others, variable):
        if (code := text_of(program)) not in found:
            trial = attempt(program, sample.env, budget=SMALL if found else FOR_THE_SAMPLE)
            use = expected(program, variety, trial, detail)
            if variety is Variety.VALUES and not probes_in(program):
                use = with_text_compared(use, trial, compared)
            found[code] = use if _is_fair(variety, trial) else None
    kept = sorted(filter(None, found.values()), key=lambda use: _size(program_of(use.code)))
    samples = [sample, *(each.sample for each, _ in others)]
    open_names = sorted({name for each in samples for name in each.open_names})
    body, values = text_of(sample.program), _other_values(uses)
    return Expectations(body, variable, open_names, kept, other_values=values)


def _is_fair(variety: Variety, trial: Trial) -> bool:
    return trial.has_value or (trial.is_accepted and variety in (Variety.VALUES, Variety.SIZE))


def _size(program: Program) -> tuple[int, int]:
    return size_of(without_probes(program)), size_of(program)


def _other_values(uses: Variations) -> dict[str, list[str]]:
    """For each part, by its pattern variable or else its text, those that the solution accepts."""
    values: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for choice, _ in uses.tried(CHOICES):
        for argument, terms in choice.items():
            name = argument.variable.value if argument.variable else write(Group(argument.terms))
            values[name][write(Group(terms))] = None
    return {name: list(texts) for name, texts in values.items()}


def _proposals(
    uses: Variations, others: list[tuple[Resized, Variations]], variable: str
) -> Iterator[Proposal]:
    yield from ((Variety.VALUES, uses.plain(each), "") for each in uses.choices(PLAIN_CHOICES))
    yield from ((Variety.VALUES, uses.probed(each), "") for each in uses.choices(CHOICES))
    for (_, _, change), other in others:
        for choice in other.choices(CHOICES_PER_SIZE):
            yield Variety.SIZE, other.probed(choice), change
    paths = uses.paths(CHOICES)
    for argument in uses.open:
        reaching = uses.reaching(argument, CHOICES)
        for program in _with_operators(uses, argument, reaching):
            yield Variety.OPERATORS, program, ""
        for choice, terms in product(reaching[:1], uses.nested(argument)):
            yield Variety.NESTED, uses.probed({**choice, argument: terms}), ""
    for each in (uses, *(other for resize, other in others if resize.size == 3)):
        yield from ((Variety.SCOPE, program, "") for program in _under_binders(each))
    yield from ((Variety.KIND, uses.probed(each), "") for each in _foreign_choices(uses, paths))
    for program in (*uses.with_variables(variable, paths[:6]), *_read_afterwards(uses, variable)):
        yield Variety.VARIABLE, program, ""
    ways = [(uses, choice) for choice, _ in paths[:6] if uses.sample.uses]
    for resize, other in others:
        if resize.size <= 3:
            ways += [(other, choice) for choice, _ in other.paths(CHOICES_PER_SIZE)[:3]]
    for each, choice in ways:
        yield Variety.VARIABLE, each.through_variable(variable, choice), THROUGH_FUNCTION


def _with_operators(
    uses: Variations, argument: Argument, reaching: list[Choice]
) -> Iterator[Program]:
    """Only where the solution takes the operation as one argument. Different results come first."""
    env = uses.sample.env
    for loose in uses.loosened(argument):
        by_result: dict[str, list[Program]] = {}
        for choice in reaching[:: 1 + len(reaching) // 24]:
            program = uses.plain({**choice, argument: loose})
            right = attempt(uses.plain({**choice, argument: parenthesised(loose)}), env)
            if right.has_value and attempt(program, env).agrees_with(right):
                if not by_result and all(a.terms != loose for a in Sample(program, env).arguments):
                    break  # it falls partly outside the use, and agrees only by chance
                by_result.setdefault(right.outcome(), []).append(program)
        rounds = [each for row in zip_longest(*by_result.values()) for each in row if each]
        yield from rounds[:CHOICES_PER_OPERATOR]


def _under_binders(uses: Variations) -> Iterator[Program]:
    """An argument comes from a variable, named like one that the use binds for the others."""

    def binders(each: Argument) -> set[str]:
        return {variable.identifier.value for copy in each.copies for variable in copy.binders}

    for argument in uses.open:
        if names := sorted(set().union(*map(binders, uses.open)) - binders(argument))[:3]:
            reaching = uses.reaching(argument, CHOICES)
            telling = next(filter(partial(_depends_on, uses, argument), reaching), None)
            for name, choice in product(names, [telling] if telling else reaching[:1]):
                yield uses.with_variable(name, choice, argument)


def _depends_on(uses: Variations, argument: Argument, choice: Choice) -> bool:
    choices = [choice, *({**choice, argument: other} for other in uses.others(argument)[:2])]
    return len({uses.sample.attempt(uses.plain(each)).outcome() for each in choices}) > 1


def _read_afterwards(uses: Variations, variable: str) -> Iterator[Program]:
    """A definition must not hide a variable from the groups below it."""
    if last := uses.sample.last_group_below_use():
        read = becomes([last], [Group(terms_of(variable))])
        yield (Group(let(variable, terms_of("7"), uses.plain({}, [read]))),)


def _foreign_choices(uses: Variations, paths: list[Path]) -> Iterator[Choice]:
    """If the solution looks at no number, or at no string, any value could stand for one."""
    starts: dict[Argument, list[Choice]] = {each: [{}] for each in uses.sample.initial_values}
    for each in uses.open:
        if not each.holds_use:
            starts[each] = [choice for choice, printed in paths if each.label in printed]
    for kind in (IntV, StringV):
        choices = [
            [{**choice, each: terms_of(text)} for choice, text in product(own, FOREIGN)]
            for each, own in starts.items()
            if uses.kinds[each] is kind
        ]
        if all(uses.sample.attempt(uses.plain(c)).has_value for own in choices for c in own):
            yield from (choice for own in choices for choice in own[: len(FOREIGN)])
