"""`order`: arguments are not evaluated as they are written, from left to right."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from moe.core.exp import Exp, LogicE
from moe.core.values import FUNCTIONS
from moe.core.walks import expressions_in
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, note
from moe.linter.allowing import allowable
from moe.linter.findings import Finding, shown_by
from moe.linter.flow import in_functions
from moe.parse.meanings import Macro
from moe.uses.arguments import Argument
from moe.uses.causes import too_soon_cause
from moe.uses.variations import CHOICES, Choice, Variations


def wrong_orders(
    uses: Variations, arguments: Sequence[Argument], macro: Macro
) -> Iterator[Finding]:
    """Not of a function, a loop's parts, or code that needs a variable which the other gives."""
    sample, looped = uses.sample, in_functions(uses.sample.trial.exp, only_loops=True)
    first_seen = list(dict.fromkeys(event.argument for event in sample.events))
    plain = [
        each
        for each in arguments
        if uses.kinds[each] not in FUNCTIONS
        if not any(copy.exp in looped for copy in each.copies)
    ]
    for left, right in combinations(plain, 2):
        is_first = right in first_seen and left not in first_seen[: first_seen.index(right)]
        is_scoped = left.binders != right.binders and left.variable is not right.variable
        if left.use is right.use and is_first and not is_scoped:
            paths = uses.paths(CHOICES)
            both = [(c, labels) for c, labels in paths if {left.label, right.label} <= set(labels)]
            # Where one decides if the other is needed, as a test does, it has to come first.
            if both and (len(both) == len(paths) or _are_joined(right, left, sample.trial.exp)):
                choice, labels = both[0]
                if labels.index(right.label) < labels.index(left.label):
                    yield _finding(uses, choice, left, right, macro)
                    return


def _are_joined(first: Argument, second: Argument, whole: Exp | None) -> bool:
    """Whether they are on the two sides of a `&&` or a `||`."""

    def holds(exp: Exp, argument: Argument) -> bool:
        return any(copy.exp in expressions_in(exp) for copy in argument.copies)

    joints = [exp for exp in expressions_in(whole) if isinstance(exp, LogicE)]
    return any(holds(exp.operands[0], first) and holds(exp.right, second) for exp in joints)


def _finding(
    uses: Variations, choice: Choice, left: Argument, right: Argument, macro: Macro
) -> Finding:
    name = macro.name.value
    message = f"`{name}` evaluates `{right.escape}` before `{left.escape}`"
    if left.variable is right.variable:
        message = f"`{name}` evaluates a later `{left.escape}` before an earlier one"
    labels, help = too_soon_cause(uses.sample, right.terms[0], Kind.ORDER)
    labels = [label for label in labels if label.span and label.span.text == right.escape]
    if _are_joined(right, left, uses.sample.trial.exp):
        help = "if the order matters, put them in the template as they are in the use"
    said = allowable(note(Kind.ORDER, message, labels[:1] or [Label(macro.name.span)], help))
    remark = f'this prints "{right.label}" before "{left.label}"'
    return shown_by(said, name, uses.probed(choice, [left, right]), remark)
