"""The autograder zip for Gradescope, and what runs there."""

from __future__ import annotations

import json
import os
from pathlib import Path

import moe
from moe.diagnostics.errors import MoeError
from moe.grader.archives import zip_of
from moe.grader.assignment import Assignment
from moe.grader.bundles import USES
from moe.grader.formats import as_gradescope
from moe.grader.release import check_all_inside, students_copy
from moe.grader.settings import Settings, read_settings
from moe.grader.stored_uses import read_uses, uses_as_json
from moe.grader.submissions import find_submissions
from moe.grader.workers import grade_all
from moe.host.files import decode, load_file
from moe.host.saving import make_folder, save_file
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

_SETUP = """\
#!/usr/bin/env bash
# Moe is in this zip, so there is nothing to download.
if ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 10))'; then
  echo "Moe needs Python 3.10 or later: choose Ubuntu 22.04 or later as the base image." >&2
  exit 1
fi
python3 -m compileall -q "$(dirname "$0")/packages"
"""
_NOT_GRADED = {
    "score": 0,
    "output": "The autograder failed, so this is not your score. Please tell your instructor.",
    "stdout_visibility": "hidden",  # the cause is printed there, and may quote a secret check
}
_RUN = f"""\
#!/usr/bin/env bash
[ -d source/packages ] || cd "$(dirname "$0")"
# These results stand if grading does not finish, for whatever reason.
mkdir -p results
echo '{json.dumps(_NOT_GRADED)}' > results/results.json
python3 -I -c '
import sys
sys.path.insert(0, "source/packages")
from moe.grader.gradescope import run_autograder
run_autograder()' || echo "The submission was not graded." >&2
"""
# What grading needs. The exercises' solutions, for one, must not go along.
_PARTS = (
    "core",
    "diagnostics",
    "grader",
    "host",
    "library",
    "names",
    "parse",
    "session",
    "syntax",
    "uses",
)


def autograder_zip(assignment: Assignment) -> bytes:
    """The settings go as JSON, since Python 3.10 cannot read TOML by itself."""
    check_all_inside(assignment.files)
    files = {f"assignment/{name}": data for name, data in assignment.files.items()}
    visible = (assignment.students_copy or assignment).document.span.text
    table = assignment.settings.as_table()
    given = {name: decode(data, name) for name, data in assignment.given.items()}
    settings = {"tests": assignment.tests, "visible": visible, "given": given, "settings": table}
    files["settings.json"] = json.dumps(settings, indent=2).encode()
    files[USES] = uses_as_json(assignment.uses).encode()
    package = Path(moe.__file__).resolve().parent
    folders = [*(package / part for part in _PARTS), package.with_name("shrubbery")]
    for path in [package / "__init__.py", *(path for each in folders for path in each.rglob("*"))]:
        if path.suffix in (".py", ".moe") and path.parent.name != "template":
            files[f"packages/{path.relative_to(package.parent).as_posix()}"] = path.read_bytes()
    scripts = {"setup.sh": _SETUP.encode(), "run_autograder": _RUN.encode()}
    return zip_of(dict(sorted((files | scripts).items())), executable=scripts)


def run_autograder() -> None:
    """In Gradescope's /autograder folder: grade `submission`, and write the results."""
    try:
        assignment = _stored_assignment()
    except (MoeError, OSError, ValueError, KeyError) as failure:
        raise SystemExit(f"The assignment cannot be loaded:\n{failure}") from None
    for name in ("submission", "results"):
        make_folder(name)
    reports = grade_all(assignment, find_submissions(["submission"], True, assignment.folder))
    save_file("results/results.json", "".join(as_gradescope(assignment, reports)))


@with_deep_stack  # one for all of it, since memory is short there
def _stored_assignment() -> Assignment:
    folder = Path("source/assignment")
    paths = [path for path in folder.rglob("*") if path.is_file()]
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    stored = json.loads(Path("source/settings.json").read_bytes())
    assignment = Assignment(files, Settings(), stored["tests"], os.fspath(folder))
    assignment.settings = read_settings(stored["settings"], Source("", ""), assignment.checks)
    assignment.given = {name: text.encode() for name, text in stored["given"].items()}
    assignment.uses = read_uses(load_file(f"source/{USES}"))
    assignment.students_copy = students_copy(assignment, stored["visible"])
    return assignment
