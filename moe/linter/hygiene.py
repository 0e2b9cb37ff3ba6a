"""`capture` and `captured`: a use goes wrong once its own variable has a certain name."""

from __future__ import annotations

from collections.abc import Iterator

from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import warning
from moe.diagnostics.tokens import code_in
from moe.linter.allowing import allowable
from moe.linter.findings import Finding, shown_by
from moe.parse.meanings import Macro
from moe.syntax.origins import writer_of
from moe.uses.capturing import under_variable
from moe.uses.causes import capture_cause, captured_cause
from moe.uses.variations import Variations
from shrubbery import Identifier

# Anaphoric macros bind these for their users.
ANAPHORS = {"it", "that", "self", "this", "break", "continue", "return", "yield", "recur", "args"}


def captures(uses: Variations, macro: str) -> Iterator[Finding]:
    sample = uses.sample
    # A definition's binders may hide a name that it defines, with no argument inside them.
    others = sample.binders.values() if sample.defined or sample.own_variables else ()
    binders = {each.value: each for each in (*others, *(each.name for each in sample.captors))}
    macros = {each.name.value for each in sample.captors if isinstance(each.meaning, Macro)}
    for binder in binders.values():
        name, writer = binder.value, writer_of(binder)
        assert writer is not None and isinstance(binder, Identifier)
        if found := under_variable(uses, name, Kind.CAPTURE):
            message = f"`{writer.name}` captures any variable named `{name}`"
            diagnostic = warning(Kind.CAPTURE, message, *capture_cause(binder, uses.sample.env))
            if name in macros or _may_be_meant(binder):
                diagnostic = allowable(diagnostic)
            yield shown_by(diagnostic, macro, found.program, f"this {found.remark()}")
    for name, term in (uses.sample.helper_macros | uses.sample.mentions).items():
        writer = writer_of(term)
        if writer and name != macro and (found := under_variable(uses, name, Kind.CAPTURED)):
            message = f"`{writer.name}` goes wrong where its user has a variable named `{name}`"
            diagnostic = warning(Kind.CAPTURED, message, *captured_cause(term))
            yield shown_by(diagnostic, macro, found.program, f"this {found.remark()}")


def _may_be_meant(binder: Identifier) -> bool:
    """It has a name that users know, or nothing but the user's code could need it."""
    writer = writer_of(binder)
    lexemes = code_in(writer.template) if writer and writer.template else []
    return binder.value in ANAPHORS or [span.text for _, span in lexemes].count(binder.value) == 1
