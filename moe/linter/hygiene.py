"""`capture` and `captured`: a use goes wrong once its own variable has a certain name."""

from __future__ import annotations

from collections.abc import Iterator

from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import warning
from moe.linter.findings import Finding, shown_by
from moe.syntax.origins import writer_of
from moe.uses.capturing import under_variable
from moe.uses.causes import capture_cause, captured_cause
from moe.uses.variations import Variations
from shrubbery import Identifier


def captures(uses: Variations, macro: str) -> Iterator[Finding]:
    for binder in (binding.name for binding in uses.sample.captors):
        name, writer = binder.value, writer_of(binder)
        assert writer is not None and isinstance(binder, Identifier)
        if found := under_variable(uses, name, Kind.CAPTURE):
            message = f"`{writer.name}` captures any variable named `{name}`"
            diagnostic = warning(Kind.CAPTURE, message, *capture_cause(binder, uses.sample.env))
            yield shown_by(diagnostic, macro, found.program, found.remark())
    for name, term in (uses.sample.helper_macros | uses.sample.mentions).items():
        writer = writer_of(term)
        if writer and name != macro and (found := under_variable(uses, name, Kind.CAPTURED)):
            message = f"`{writer.name}` goes wrong where its user has a variable named `{name}`"
            diagnostic = warning(Kind.CAPTURED, message, *captured_cause(term))
            yield shown_by(diagnostic, macro, found.program, found.remark())
