"""Results go to standard output, and messages to standard error."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, TextIO

from moe.diagnostics.messages import Diagnostic

if TYPE_CHECKING:
    from moe.linter.findings import Finding


def prepare_streams() -> None:
    """Write the same bytes on every system: UTF-8, with each line end as it is given."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # it was closed
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def write_output(text: str) -> None:
    """For when the stream is not ours to set up. What its encoding lacks is spelled out."""
    try:
        sys.stdout.write(text)
    except UnicodeEncodeError:
        encoding = sys.stdout.encoding
        sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))


def write_now(text: str) -> None:
    print(text, end="", flush=True)


def is_terminal(stream: TextIO | None) -> bool:
    if stream is None or not stream.isatty():
        return False
    if sys.platform == "win32":
        from moe.host.console import is_console

        return is_console(stream.fileno())
    return True


def wants_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb" or not is_terminal(stream):
        return False
    if sys.platform == "win32":
        from moe.host.console import switch_on_ansi

        return switch_on_ansi(stream.fileno())
    return True


def is_interactive() -> bool:
    return is_terminal(sys.stdin) and is_terminal(sys.stdout) and os.environ.get("TERM") != "dumb"


def is_closed_pipe(failure: OSError) -> bool:
    """Windows calls it an invalid argument, as it does a bad name for a file."""
    is_invalid = failure.errno == errno.EINVAL and failure.filename is None
    return isinstance(failure, BrokenPipeError) or (sys.platform == "win32" and is_invalid)


def report(diagnostic: Diagnostic) -> None:
    from moe.diagnostics.render import render

    sys.stdout.flush()  # keep results and messages in order where they share a screen
    text = render(diagnostic, wants_colour(sys.stderr), _width_of(sys.stderr))
    print(text, file=sys.stderr, flush=True)


def show_findings(findings: Iterable[Finding]) -> None:
    for finding in findings:
        write_now(finding.rendered(wants_colour(sys.stdout), _width_of(sys.stdout)) + "\n\n")


def _width_of(stream: TextIO) -> int | None:
    return (os.get_terminal_size(stream.fileno()).columns or 80) if is_terminal(stream) else None
