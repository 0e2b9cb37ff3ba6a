"""`shadowed`: a name above its local definition means an outer one of that spelling."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from moe.core.exp import LetE
from moe.core.variables import Global, Variable
from moe.core.walks import expressions_in
from moe.diagnostics.context import around, groups_around, holds, neighbours
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, note, warning
from moe.linter.allowing import allowable
from moe.linter.findings import Finding, finding_of
from moe.names.binders import Reference
from moe.names.log import NameLog
from moe.parse.meanings import Binding
from moe.parse.outline import head_of
from moe.syntax.origins import writer_of
from moe.uses.samples import Sample
from moe.uses.trials import attempt
from shrubbery import Block, Group, Parens, Quotes


def shadowed(references: Sequence[Reference], macro: str | None = None) -> Iterator[Finding]:
    claims = [(each, found) for each in references if (found := _definition_below(each))]
    # `def l = rest(l)` says that the outer name is meant until there.
    rebound = {later for each, later in claims if _is_in_definition(each, later)}
    for reference, later in claims:
        if later not in rebound:
            name, outer = reference.name, reference.resolution().found
            assert outer is not None
            is_builtin = isinstance(outer.meaning, Global) and outer.meaning.builtin
            which = "the built-in function" if is_builtin else f"the one at {outer.name.span}"
            labels = [
                Label(name.span, f"this is {which}"),
                Label(later.name.span, "and not this one"),
            ]
            message = f"`{name.value}` means an outer name here, though it is defined below"
            help = "give one of the two another name"
            say = warning if _is_between_functions(reference, later) else note
            yield finding_of(allowable(say(Kind.SHADOWED, message, labels, help)), macro)


def shadowed_in_expansion(sample: Sample, macro: str) -> Iterator[Finding]:
    code = expressions_in(sample.trial.exp)
    if any(isinstance(exp, LetE) and exp.in_body and exp.variable for exp in code):
        attempt(sample.program, sample.env, log := NameLog())
        yield from shadowed([each for each in log.references if writer_of(each.name)], macro)


def _definition_below(reference: Reference) -> Binding | None:
    """One that the same template wrote, or the user."""
    name, env = reference.name, reference.env
    for body in env.body.outwards() if env.body else ():
        if definitions := body.definitions.get(reference.key):
            found = reference.resolution().found
            if not found or not isinstance(found.meaning, (Variable, Global)):
                return None
            first = definitions[0]
            is_outer = all(each.name is not found.name for each in definitions)
            is_same_hand = writer_of(first.name) is writer_of(name) and env.phase in first.phases
            is_hidden = is_outer and is_same_hand and not _is_in_same_body(found, first)
            return first if is_hidden else None
    return None


def _is_between_functions(reference: Reference, later: Binding) -> bool:
    """Local functions can use what is below them, so there the definition is most likely meant."""
    match around(later.name.span)[-2:]:
        case [Block() | Quotes() as body, Group() as definition]:
            holders = [each for each in body.items if holds(each.span, reference.name.span)]
            is_called = any(type(each) is Parens for each in neighbours(reference.name.span)[1][:1])
            return "fun" in map(head_of, [*holders, definition] if is_called else holders)
    return False


def _is_in_same_body(nearer: Binding, later: Binding) -> bool:
    """Such as a parameter of the function that the reference is in."""
    bodies = around(later.name.span)[:-1]
    return holds(bodies[-1].span, nearer.name.span) if bodies else True


def _is_in_definition(reference: Reference, later: Binding) -> bool:
    groups = groups_around(later.name.span)
    return bool(groups) and holds(groups[-1].span, reference.name.span)
