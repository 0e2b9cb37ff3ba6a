"""`moe run`"""

from __future__ import annotations

import sys

from moe.cli.arguments import Arguments
from moe.cli.programs import Reporter, load_program, new_session, print_value
from moe.host.services import evaluator
from moe.session.driver import Driver
from shrubbery.stack import with_deep_stack


@with_deep_stack  # to the very end, so that Python spends no time looking for garbage
def main(arguments: Arguments) -> int:
    reporter = Reporter(arguments)
    session = new_session(arguments, sys.stdout.write, reporter)
    driver = Driver(session, evaluate=evaluator(session, arguments.compile))
    driver.run(load_program(arguments), print_value)
    return reporter.exit_code
