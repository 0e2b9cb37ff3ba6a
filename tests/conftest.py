import inspect
import os
import sys
import textwrap
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from moe.cli import main
from moe.host.services import services
from moe.session.session import Options, Session

ROOT = Path(__file__).parent.parent

# Tests start hundreds of Pythons, and each would compile Moe anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


def new_session(**options):
    return Session(services(), Options(**options))


class Finished(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty folder, which is the current one."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / ".data"))
    return tmp_path


@pytest.fixture
def moe(folder, capsys):
    """Runs the `moe` command in this process."""

    def run(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as exit:
            code = exit.code
        return Finished(code, *capsys.readouterr())

    return run


@pytest.fixture
def run(moe, folder):
    """Runs a program, saved as `a.moe`."""

    def run(program, *flags):
        (folder / "a.moe").write_text(program, encoding="utf-8")
        return moe("run", "a.moe", *flags)

    return run


@pytest.fixture
def no_workers(monkeypatch):
    """Grades in this process, for tests that are not about the processes that usually do."""
    from moe.grader import worker, workers

    def grade(self, *request):
        return worker._report(self.assignment, *request)

    monkeypatch.setattr(workers._Worker, "grade", grade)
    monkeypatch.setattr(workers, "_usual_count", lambda: 1)


@pytest.fixture
def plant(monkeypatch):
    """Plants a fault in a function, by replacing some of its text."""

    def plant(function, right, wrong):
        source = textwrap.dedent(inspect.getsource(function))
        assert right in source
        scope = dict(function.__globals__)
        exec("from __future__ import annotations\n" + source.replace(right, wrong), scope)
        monkeypatch.setattr(function, "__code__", scope[function.__name__].__code__)

    return plant


@pytest.fixture(scope="session")
def shell_env(tmp_path_factory):
    """Environment variables for a shell in which `moe` and `python3` are the ones under test."""
    commands = tmp_path_factory.mktemp("bin")
    for name, flags in ("moe", "-m moe"), ("python3", ""), ("python", ""):
        (commands / name).write_text(f'#!/bin/sh\nexec "{sys.executable}" {flags} "$@"\n')
        (commands / name).chmod(0o755)
    variables = {
        **os.environ,
        "PATH": f"{commands}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": str(ROOT),
        "XDG_DATA_HOME": str(tmp_path_factory.mktemp("data")),
    }
    variables.pop("NO_COLOR", None)
    return variables
