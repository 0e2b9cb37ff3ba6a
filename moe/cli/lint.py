"""`moe lint`"""

from __future__ import annotations

import json
import sys
from dataclasses import fields

from moe.cli.arguments import Arguments
from moe.cli.programs import load_program, new_session
from moe.diagnostics.errors import MoeError, UsageError
from moe.diagnostics.messages import counted
from moe.host import terminal
from moe.linter.files import report
from moe.linter.findings import Finding, finding_of
from moe.linter.reports import LintReport, summary


def main(arguments: Arguments) -> int:
    if bool(arguments.paths) == (arguments.text is not None):
        raise UsageError("give some files, or `-e TEXT`", help="see `moe lint --help`")
    reports: list[LintReport] = []
    is_unreadable = False
    for path in arguments.paths or [""]:
        arguments.file = path
        try:
            reports.append(report(new_session(arguments), load_program(arguments)))
        except UsageError as error:
            terminal.report(error.diagnostic)
            is_unreadable = True
        except MoeError as error:  # the file is over a limit
            reports.append(LintReport([finding_of(error.diagnostic)]))
    findings = [finding for each in reports for finding in each.findings]
    if arguments.format == "json":
        names = [field.name for field in fields(Finding) if field.repr]
        print(json.dumps([{name: getattr(f, name) for name in names} for f in findings], indent=1))
    else:
        terminal.show_findings(findings)
        if not is_unreadable and terminal.is_terminal(sys.stderr):
            total = counted(len(findings), "finding") if findings else summary(reports)
            print(total, file=sys.stderr)
    return 2 if is_unreadable else int(any(finding.severity != "note" for finding in findings))
