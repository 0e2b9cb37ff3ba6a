"""`untried`: lint says what it could not look at, so that its silence means that it looked."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

from moe.core.exp import GlobalE, QuoteE
from moe.core.values import SyntaxV
from moe.diagnostics.context import holds
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, note
from moe.linter.failures import never_parsed
from moe.linter.findings import Finding, finding_of
from moe.linter.macros import MacroLint
from moe.names.analysis import Analysis
from moe.parse.meanings import Macro
from moe.syntax.patterns import Pattern
from moe.uses.code import example_label
from moe.uses.instances import without_afterwards
from moe.uses.macro_code import Usage, with_helpers
from shrubbery import Identifier, Span

_GIVE_A_USE = "put a use in the file, in a `check` if you like, and lint will start from that"
_OWN_CHECKS = "lint runs each use alone and briefly, so this needs checks of your own"


def untried(lints: Sequence[MacroLint], analysis: Analysis) -> Iterator[Finding]:
    """A helper's rule is tried by any use that leads to it."""
    reached = {pattern for lint in lints for pattern in lint.found.reached}
    for lint in lints:
        if any(each.code in ("error", "endless") for each in lint.findings):
            continue
        if not lint.is_finished:
            message = f"lint stopped short with `{lint.name}`, which is a lot of work to try"
            yield _note(lint.macro, message, [], _OWN_CHECKS)
        elif missed := [u for u in lint.found.code.usages if _is_missed(u, lint, reached)]:
            findings = [_of_usage(lint, usage, analysis) for usage in missed]
            errors = [each for each in findings if each.code == "error"]
            yield from findings if lint.found.seeds else errors or findings[:1]
        else:
            message = f"lint could make no use of `{lint.name}` that reaches this clause"
            for pattern in lint.found.code.inner - reached:
                if pattern.text.span.source is analysis.source and not _is_refusal(pattern, lint):
                    yield _note(lint.macro, message, [Label(pattern.text.span)], _GIVE_A_USE)


def _is_missed(usage: Usage, lint: MacroLint, reached: set[Pattern]) -> bool:
    """No use can reach a rule that is never chosen, and none need reach one that refuses."""
    if (pattern := usage.pattern) is None:
        return not lint.found.seeds
    beaten = {each.diagnostic.span for each in lint.findings if each.code == "unreachable"}
    return not (pattern in reached or pattern.text.span in beaten or _is_refusal(pattern, lint))


def at_parse_time(macro: Macro) -> Finding:
    message = f"lint did not try `{macro.name.value}`, which is for parse-time code"
    return _note(macro, message, [], "it needs checks of your own, on the macros that use it")


def _of_usage(lint: MacroLint, usage: Usage, analysis: Analysis) -> Finding:
    found, pattern = lint.found, usage.pattern
    templates = [use.expansion.template for use in analysis.log.uses if use.expansion.template]
    is_used = any(holds(_extent(lint, pattern), each) for each in templates)
    failures = found.failures.get(usage, [])
    if not is_used and (error := never_parsed(lint.macro, failures)):
        return error
    of_pattern = (each for each in found.expanded if pattern is None or pattern in each.patterns)
    sample = next(chain(of_pattern, failures), None)
    labels = [Label(pattern.text.span)] if pattern and found.seeds else []
    what = f"this rule of `{lint.name}`" if labels else f"`{lint.name}`"
    error_kinds = {getattr(each.trial.result, "kind", None) for each in failures}
    is_hopeless = is_used or not error_kinds.isdisjoint({Kind.NOT_AT_TOP_LEVEL, Kind.LIMIT})
    help = _OWN_CHECKS if is_hopeless else _GIVE_A_USE
    if pattern and sample and sample.trial.exp is None:
        use = without_afterwards(sample.program)
        labels.append(example_label(use, "it began with", f"which {sample.trial.outcome()}"))
    message = f"lint could not try {what}: it found no use that runs on its own"
    return _note(lint.macro, message, labels, help)


def _extent(lint: MacroLint, pattern: Pattern | None) -> Span:
    """From the pattern to the next one of the macro's usages."""
    whole = lint.macro.definition
    start = pattern.text.span.start if pattern else whole.start
    starts = [each.pattern.text.span.start for each in lint.found.code.usages if each.pattern]
    return Span(whole.source, start, min((s for s in starts if s > start), default=whole.end))


def _is_refusal(pattern: Pattern, lint: MacroLint) -> bool:
    """Its body calls `error` and writes no code, or writes only a name, such as `bad_match`."""
    body = lint.found.code.bodies[pattern]
    if isinstance(body, SyntaxV):
        return isinstance(body.only_term(), Identifier)
    code = list(with_helpers([body], lint.found.env))
    raises = any(isinstance(exp, GlobalE) and exp.site.key == Identifier("error") for exp in code)
    return raises and not any(isinstance(exp, (QuoteE, SyntaxV)) for exp in code)


def _note(macro: Macro, message: str, labels: list[Label], help: str) -> Finding:
    place = [] if labels and labels[0].span else [Label(macro.name.span)]
    return finding_of(note(Kind.UNTRIED, message, [*place, *labels], help), macro.name.value)
