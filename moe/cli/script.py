"""Starts a script that `moe expand --python` wrote."""

from __future__ import annotations

import sys
from typing import Any, NoReturn

from moe.cli.arguments import Arguments
from moe.cli.exits import guarded
from moe.cli.programs import Reporter, new_session, print_value
from moe.compile.listing import Script, source_of
from moe.host.memory import cap_memory
from moe.session.driver import Driver


def run_script(
    program: str, script: dict[str, Any], max_steps: int | None = None, max_depth: int | None = None
) -> NoReturn:
    """`script` holds a function for each form of the program. It ends as `moe run` would."""
    arguments = Arguments("run")
    arguments.max_steps, arguments.max_depth = max_steps, max_depth

    def main() -> int:
        reporter = Reporter(arguments)
        driver = Driver(new_session(arguments, sys.stdout.write, reporter), repairs=False)
        steps = driver.expand(source_of(program))
        driver.evaluate = Script(driver.session, steps, script).evaluate
        driver.perform(steps, print_value)
        return reporter.exit_code

    cap_memory()
    sys.exit(guarded(main))
