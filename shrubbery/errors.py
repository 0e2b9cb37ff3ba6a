"""What the reader raises, and the limits that it enforces."""

from shrubbery.source import Span

MAX_NESTING = 2_000
MAX_DIGITS = 100_000


class ReadError(Exception):
    """The text is not shrubbery notation."""

    def __init__(self, message: str, span: Span, hint: str = "") -> None:
        super().__init__(message, span, hint)
        self.message = message
        self.span = span
        self.hint = hint

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    def __str__(self) -> str:
        return f"{self.span}: {self.message}"


class IncompleteError(ReadError):
    """The text stops too soon: more lines could finish it."""


class TabWidthError(ReadError):
    """Two lines cannot be compared, unless a tab is given a width."""


class ReadLimitError(ReadError):
    """The text may be well formed, but it is more than the reader takes."""


def nested_too_deeply(span: Span) -> ReadLimitError:
    return ReadLimitError(f"nesting limit: more than {MAX_NESTING:,} levels deep", span)
