"""Makes the errors and warnings of a document. An error with no span gets one from a caller."""

from moe.diagnostics.errors import LimitError, MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label, warning
from shrubbery.source import Span


def error_at(span: Span | None, message: str, help: str = "") -> MoeError:
    return MoeError(message, [Label(span)] if span else [], help, Kind.DOCUMENT)


def limit_at(span: Span | None, message: str, help: str = "") -> LimitError:
    return LimitError(message, [Label(span)] if span else [], help)


def warning_at(label: Label, message: str, help: str = "") -> Diagnostic:
    return warning(Kind.DOCUMENT, message, [label], help)
