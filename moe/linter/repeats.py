"""`twice`: an argument is evaluated more often than its text suggests."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from moe.core.printing import brief
from moe.core.values import IntV, ListV
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, how_often, note, warning
from moe.linter.allowing import allowable
from moe.linter.findings import Finding, shown_by
from moe.linter.flow import in_functions
from moe.parse.meanings import Macro
from moe.syntax.walks import each_of, nodes_in
from moe.uses.arguments import Argument
from moe.uses.causes import twice_cause
from moe.uses.samples import Sample
from moe.uses.variations import CHOICES, Choice, Variations, shrunk_choice
from shrubbery import Block, Identifier, Integer


def repeats(uses: Variations, arguments: Sequence[Argument], macro: Macro) -> Iterator[Finding]:
    waiting = in_functions(uses.sample.trial.exp)
    suspects = [each for each in arguments if each.copies[1:] or each.copies[0].exp in waiting]
    choices = list(uses.choices(CHOICES)) if any(each.copies[1:] for each in suspects) else []
    runs = [Sample(uses.plain(each), uses.sample.env) if each else uses.sample for each in choices]
    for argument in suspects:
        counts = [_most_evaluations(sample, argument.label) for sample in runs]
        if not argument.copies[1:] or any(of_one_copy > 1 for _, of_one_copy in counts):
            yield from _bound_at_each_turn(uses, argument, macro)
        elif not _is_unrolled(uses, argument):
            doubled = [choice for choice, (n, _) in zip(choices, counts, strict=True) if n > 1]
            for choice in doubled:
                if _times_printed(uses, argument, choice) > 1:
                    yield _finding(uses, argument, choice, macro, "twice")
                    break


def _bound_at_each_turn(uses: Variations, argument: Argument, macro: Macro) -> Iterator[Finding]:
    """A loop's body or test is there to be evaluated again. Its bound, or its list, is not.

    Only a bound's own value, held the same all through, can choose among several numbers of turns.
    """
    if uses.kinds[argument] in (IntV, ListV):
        constants = [t for t in uses.others(argument) if not isinstance(t[0], Identifier)]
        choices = [{argument: terms} for terms in (argument.terms, *constants)]
        by_count = {_times_printed(uses, argument, choice): choice for choice in choices}
        counts = sorted(count for count in by_count if count)
        if len(counts) > 2:
            choice = by_count[counts[1]]
            is_bound = not argument.copies[1:]
            how = "at every turn of its loop" if is_bound else "before its loop, and again inside"
            yield _finding(uses, argument, choice, macro, how)


def _finding(
    uses: Variations, argument: Argument, choice: Choice, macro: Macro, how: str
) -> Finding:
    may_be_meant = not argument.copies[1:]  # only a loop repeats it
    times, name = partial(_times_printed, uses, argument), macro.name.value
    count = times(choice)
    labels, help = twice_cause(uses.sample, argument.terms[0])
    message = f"`{name}` evaluates `{argument.escape}` {how}"
    say = note if may_be_meant else warning
    said = say(Kind.TWICE, message, labels or [Label(macro.name.span)], help)
    program = uses.probed(shrunk_choice(choice, lambda fewer: times(fewer) == count), [argument])
    # Another argument may be there to change its value, or to say how often it is wanted.
    is_alone = len(uses.sample.arguments) == 1 and not _is_body(argument)
    said = said if is_alone and not may_be_meant else allowable(said)
    return shown_by(said, name, program, f'this prints "{argument.label}" {how_often(count)}')


def _is_body(argument: Argument) -> bool:
    return any(node is argument.terms[0] for node in nodes_in(each_of(Block, argument.use)))


def _is_unrolled(uses: Variations, argument: Argument) -> bool:
    """Whether it stands in a block, and has as many copies as a literal of the use says."""
    counts = [each.terms for each in uses.sample.arguments if not each.copies]
    return _is_body(argument) and (Integer(len(argument.copies)),) in counts


def _times_printed(uses: Variations, argument: Argument, choice: Choice) -> int:
    """None count in a run that goes wrong."""
    trial = uses.sample.attempt(uses.probed(choice, [argument]))
    return trial.printed.count(argument.label) if trial.is_accepted else 0


def _most_evaluations(sample: Sample, label: str) -> tuple[int, int]:
    """With the use's variables the same: how many copies gave a value, and how often one ran."""
    lists = [v for each in sample.arguments for v in each.values if isinstance(v, ListV)]
    if any(items.length < 20 and len(set(map(brief, items))) < items.length for items in lists):
        return 0, 0  # equal items would make two turns of a loop look like one
    discarded = sample.discarded()
    events = Counter((id(e.copy.exp), e.turn) for e in sample.events if e.argument.label == label)
    for_value = Counter(turn for copy, turn in events if copy not in discarded)
    copies = max(for_value.values(), default=0) if sample.trial.is_accepted else 0
    return copies, max(events.values(), default=0)
