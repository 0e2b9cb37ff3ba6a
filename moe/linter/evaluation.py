"""`split`, `twice` and `order`: an argument is not evaluated as its text suggests."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import combinations, pairwise, product

from moe.core.printing import brief
from moe.core.values import ListV
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label, how_often, note, warning
from moe.linter.findings import Finding, shown_by
from moe.parse.phrases import Terms
from moe.syntax.walks import nodes_in
from moe.uses.arguments import Argument
from moe.uses.capturing import Contrast
from moe.uses.causes import split_cause, too_soon_cause, twice_cause
from moe.uses.code import parenthesised
from moe.uses.macro_code import MacroCode
from moe.uses.samples import Sample
from moe.uses.trials import attempt
from moe.uses.variations import Choice, Variations, shrunk_choice
from shrubbery import Block, Group, Integer, Operator

CHOICES = 24


def splits(uses: Variations, macro_code: MacroCode) -> Iterator[Finding]:
    """The parser's warning shows that operators regroup, and a run shows that it matters."""
    macro = macro_code.macro.name.value
    for argument in uses.open:
        warned = {loose: _split_warning(uses, argument, loose) for loose in uses.loosened(argument)}
        ways = [(loose, each) for loose, each in warned.items() if each]
        # A wrong value makes a better example than an error.
        for needs_value, (loose, warned_of) in product((True, False), ways):
            differs = partial(_split_difference, uses, argument, loose, needs_value)
            choice = next(filter(differs, uses.choices(CHOICES)), None)
            if found := choice is not None and differs(shrunk_choice(choice, differs)):
                message = f"`{macro}` splits `{_escape(argument)}` if it has an operator of its own"
                diagnostic = warning(Kind.SPLIT, message, *split_cause(warned_of))
                yield shown_by(diagnostic, macro, found.program, found.remark())
                break


def _split_warning(uses: Variations, argument: Argument, loose: Terms) -> Diagnostic | None:
    for each in attempt(uses.plain({argument: loose}), uses.sample.env).warnings:
        if each.kind is Kind.SPLIT and each.span and each.span.source is loose[0].span.source:
            operator = each.labels[1].span
            # A template that puts the use's own operator back regroups nothing.
            return None if operator and operator.text in _operators_beside(argument) else each
    return None


def _operators_beside(argument: Argument) -> set[str]:
    groups = (node.items for node in nodes_in(argument.use) if isinstance(node, Group))
    return {
        term.value
        for left, right in (pair for terms in groups for pair in pairwise(terms))
        for term in [left] * (right is argument.terms[0]) + [right] * (left is argument.terms[-1])
        if isinstance(term, Operator)
    }


def _split_difference(
    uses: Variations, argument: Argument, loose: Terms, needs_value: bool, choice: Choice
) -> Contrast | None:
    program, env = uses.plain({**choice, argument: loose}), uses.sample.env
    right = attempt(uses.plain({**choice, argument: parenthesised(loose)}), env)
    wrong = attempt(program, env)
    is_shown = right.has_value and not right.agrees_with(wrong) and wrong.has_value == needs_value
    return Contrast(program, right, wrong) if is_shown else None


def repeats(uses: Variations, macro_code: MacroCode) -> Iterator[Finding]:
    macro, env = macro_code.macro.name.value, uses.sample.env
    suspects = [each for each in uses.open if len(each.copies) > 1]
    choices = list(uses.choices(CHOICES)) if suspects else []
    runs = [uses.sample if not choice else Sample(uses.plain(choice), env) for choice in choices]
    for argument in suspects:
        counts = [_most_evaluations(sample, argument.label) for sample in runs]
        if any(of_one_copy > 1 for _, of_one_copy in counts) or _is_unrolled(uses, argument):
            continue  # it is the body of a loop
        for choice, (copies, _) in zip(choices, counts, strict=True):
            times = partial(_times_printed, uses, argument)
            if copies > 1 and (count := times(choice)) > 1:
                message = f"`{macro}` evaluates `{_escape(argument)}` twice"
                labels, help = twice_cause(uses.sample, argument.terms[0])
                labels = labels or [Label(macro_code.macro.name.span)]
                choice = shrunk_choice(choice, lambda fewer: times(fewer) == count)  # noqa: B023
                remark = f'this prints "{argument.label}" {how_often(count)}'
                program = uses.probed(choice, [argument])
                yield shown_by(warning(Kind.TWICE, message, labels, help), macro, program, remark)
                break


def _is_unrolled(uses: Variations, argument: Argument) -> bool:
    """Whether it stands in a block, and has as many copies as a literal of the use says."""
    blocks = [node for node in nodes_in(argument.use) if isinstance(node, Block)]
    counts = [each.terms for each in uses.sample.arguments if not each.copies]
    is_body = any(node is argument.terms[0] for node in nodes_in(blocks))
    return is_body and (Integer(len(argument.copies)),) in counts


def _times_printed(uses: Variations, argument: Argument, choice: Choice) -> int:
    return attempt(uses.probed(choice, [argument]), uses.sample.env).printed.count(argument.label)


def _most_evaluations(sample: Sample, label: str) -> tuple[int, int]:
    """With the use's variables the same: how many copies gave a value, and how often one ran."""
    lists = [v for each in sample.arguments for v in each.values if isinstance(v, ListV)]
    if any(
        len({brief(item) for item in items}) < items.length for items in lists if items.length < 20
    ):
        return 0, 0  # equal items would make two turns of a loop look like one
    discarded = sample.discarded()
    events = Counter(
        (id(event.copy.exp), *event.copy.binders, *map(brief, event.values))
        for event in sample.events
        if event.argument.label == label
    )
    for_value = Counter(tuple(rest) for copy, *rest in events if copy not in discarded)
    copies = max(for_value.values(), default=0) if sample.trial.is_accepted else 0
    return copies, max(events.values(), default=0)


def wrong_orders(uses: Variations, macro_code: MacroCode) -> Iterator[Finding]:
    """Only of arguments that are always evaluated, and that no variable of the use is bound for."""
    macro, sample = macro_code.macro.name.value, uses.sample
    order = list(dict.fromkeys(event.argument for event in sample.events))
    plain = [a for a in uses.open if a in order and not any(copy.binders for copy in a.copies)]
    for left, right in combinations(plain, 2):
        if left.use is right.use and order.index(left) > order.index(right):
            if all({left.label, right.label} <= set(printed) for _, printed in uses.paths(CHOICES)):
                message = f"`{macro}` evaluates `{_escape(right)}` before `{_escape(left)}`"
                if left.variable is right.variable:
                    message = f"`{macro}` evaluates a later `{_escape(left)}` before an earlier one"
                labels, help = too_soon_cause(sample, right.terms[0], Kind.ORDER)
                labels = labels[:1] or [Label(macro_code.macro.name.span)]
                remark = f'this prints "{right.label}" before "{left.label}"'
                program = uses.probed({}, [left, right])
                yield shown_by(note(Kind.ORDER, message, labels, help), macro, program, remark)
                return


def _escape(argument: Argument) -> str:
    return f"%{argument.variable.value}" if argument.variable else "an argument"
