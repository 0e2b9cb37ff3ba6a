"""Makes the errors and warnings of a document. An error with no span is `placed` by a caller."""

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


def placed(error: MoeError, span: Span) -> MoeError:
    """The error, at this place unless it has a nearer one."""
    error.labels = error.labels or [Label(span)]
    return error
