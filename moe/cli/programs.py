"""What the commands that take a program share."""

from __future__ import annotations

import os
import sys

from moe.cli.arguments import Arguments
from moe.core.machine import MAX_DEPTH, Output
from moe.core.printing import show
from moe.core.values import Value
from moe.diagnostics.messages import Diagnostic, OnDiagnostic
from moe.host import terminal
from moe.host.files import decode, load_file, load_standard_input
from moe.host.services import services, slow_macro_notice
from moe.session.session import Options, Session, discard
from shrubbery.source import Source


def load_program(arguments: Arguments) -> Source:
    if arguments.file == "-":
        return Source(decode(load_standard_input(), "<stdin>"), "<stdin>")
    if arguments.text is None:
        return load_file(arguments.file)
    # Go back to the bytes: in an ASCII locale, Python has not decoded them.
    return Source(decode(os.fsencode(arguments.text), "<text>"), "<text>")


def new_session(
    arguments: Arguments, output: Output = discard, report: OnDiagnostic = discard
) -> Session:
    max_depth = arguments.max_depth or MAX_DEPTH
    options = Options(arguments.hygienic, arguments.strict, arguments.max_steps, max_depth)
    return Session(services(progress=slow_macro_notice()), options, output, report)


def print_value(value: Value) -> None:
    sys.stdout.write(show(value) + "\n")


class Reporter:
    """Shows warnings and failed checks, and remembers what the exit code should be."""

    def __init__(self, arguments: Arguments) -> None:
        self.shows_warnings = not arguments.no_warnings
        self.exit_code = 0
        self.shown: list[Diagnostic] = []

    def __call__(self, diagnostic: Diagnostic) -> None:
        if diagnostic.severity == "error":
            self.exit_code = 1
        if diagnostic.severity == "error" or self.shows_warnings:
            self.shown.append(diagnostic)
            terminal.report(diagnostic)
