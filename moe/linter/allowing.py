"""What a `// lint: allow` comment allows."""

from __future__ import annotations

import re

from moe.diagnostics.advice import Advice
from moe.diagnostics.messages import Diagnostic
from moe.linter.findings import CODES
from shrubbery import Span

_ALLOW = re.compile(r"//\s*lint:\s*allow\b(.*)")


def allowed_at(span: Span) -> set[str]:
    """The codes in a `// lint: allow` on the span's line, or in the comments just above it."""
    line, lines = span.line, [span.source.line_text(span.line)]
    while line > 1 and (above := span.source.line_text(line - 1)).lstrip().startswith("//"):
        line, lines = line - 1, [*lines, above]
    found = filter(None, map(_ALLOW.search, lines))
    return {code for comment in found for code in re.findall(r"\w+", comment[1])}


def allowable(said: Diagnostic) -> Diagnostic:
    """For a finding on something that may be meant."""
    how = f"if it is meant, put `// lint: allow {CODES[said.kind]}` on the line above"
    return said._replace(advice=(*said.advice, Advice(how)))
