"""What lint finds, as data."""

from __future__ import annotations

from dataclasses import dataclass, field

from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic
from moe.diagnostics.render import render
from moe.uses.code import Program, example_label, text_of

_CODED = """capture captured split twice order unreachable endless unbound escape uncalled shadowed
untried"""
CODES = {Kind[code.upper()]: code for code in _CODED.split()}


@dataclass(frozen=True)
class Finding:
    """`example` is Moe to run in the macro's scope. `str()` gives the whole report."""

    code: str  # one of the kinds of finding, or else "error" or "warning"
    severity: str
    macro: str | None
    file: str | None
    line: int | None
    column: int | None
    message: str
    example: str | None
    diagnostic: Diagnostic = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self.rendered()

    def rendered(self, colour: bool = False, width: int | None = None) -> str:
        code = f" [{self.code}]" if self.code in CODES.values() else ""
        return render(self.diagnostic._replace(message=self.message + code), colour, width)


def finding_of(
    diagnostic: Diagnostic, macro: str | None = None, example: str | None = None
) -> Finding:
    span, severity, message = diagnostic.span, diagnostic.severity, diagnostic.message
    code = severity if severity == "error" else CODES.get(diagnostic.kind, severity)
    file, line, column = (span.file, span.line, span.column) if span else (None, None, None)
    return Finding(code, severity, macro, file, line, column, message, example, diagnostic)


def shown_by(diagnostic: Diagnostic, macro: str, example: Program, remark: str) -> Finding:
    text, note = text_of(example), example_label(example, f"for example, {remark}")
    return finding_of(diagnostic._replace(labels=(*diagnostic.labels, note)), macro, text)
