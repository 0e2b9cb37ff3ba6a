"""All that Moe says of each program in transcripts/, word for word.

Other tests say what is right. These notice any change, so that none is made by accident. After a
change that is meant, renew them with `python tests/test_transcripts.py`, and read the diff.
"""

import re
import zlib
from collections import Counter
from pathlib import Path

import pytest
from conftest import new_session

from moe.core.printing import show
from moe.diagnostics.errors import outcome_of
from moe.diagnostics.render import render
from moe.grader.assignment import Assignment
from moe.grader.generating import generated_uses
from moe.grader.scoring import score
from moe.grader.settings import Settings
from moe.linter.files import report
from moe.linter.reports import summary
from moe.session.driver import Driver
from shrubbery.source import Source

FOLDER = Path(__file__).with_name("transcripts")
SAYS = "--- says\n"


def run(program):
    session, said = new_session(max_steps=10_000, parse_steps=10_000), []
    session.report = lambda diagnostic: said.append(render(diagnostic))
    source = Source(program, "a.moe")
    error = outcome_of(lambda: Driver(session).run(source, lambda value: said.append(show(value))))
    return [*said, str(error)] if error else said


def lint(program):
    found = report(new_session(), Source(program, "a.moe"))
    return [*map(str, found.findings), summary([found]).removeprefix("Nothing found. ")]


def grade(files):
    """The tests, the solution and some answers. A change in the uses may change a score."""
    tests, *answers = ({"a.moe": text.encode()} for text in files.split("--- answer\n"))
    assignment = Assignment({"tests.moe": tests["a.moe"]}, Settings())
    assignment.uses = generated_uses(assignment, answers[0], {})
    for expected in assignment.uses.values():
        varieties = Counter(use.variety.value for use in expected.uses)
        checksum = zlib.crc32("".join(use.code for use in expected.uses).encode())
        yield f"uses: {dict(varieties)}, checksum {checksum}"
    for answer in answers[1:]:
        yield from (check.feedback or "pass" for check in score(assignment, "a", answer).checks)


def cases_of(command):
    text = (FOLDER / f"{command.__name__}.txt").read_text(encoding="utf-8")
    return [case.partition(SAYS)[::2] for case in re.split(r"(?m)^===\n", text)[1:]]


def transcript(command, program):
    return "".join(f"{line.rstrip()}\n" for said in command(program) for line in said.split("\n"))


COMMANDS = run, lint, grade


@pytest.mark.parametrize(
    ("command", "program", "says"),
    [
        pytest.param(command, *case, id=f"{command.__name__} {number}")
        for command in COMMANDS
        for number, case in enumerate(cases_of(command), 1)
    ],
)
def test_moe_says_the_same(command, program, says):
    assert transcript(command, program) == says


if __name__ == "__main__":
    for command in COMMANDS:
        cases = [f"===\n{text}{SAYS}{transcript(command, text)}" for text, _ in cases_of(command)]
        (FOLDER / f"{command.__name__}.txt").write_text("".join(cases), "utf-8", newline="\n")
