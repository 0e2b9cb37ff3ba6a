"""What was stored with a release still opens. released/ has files that each commit wrote."""

import io
import json
import shutil
import sys
from pathlib import Path

import pytest

from moe.host.storage import Storage
from moe.repl.editor import load_history

FIRST, SECOND = (Path(__file__).parent / "released" / commit for commit in ("804fcba", "249d4e8"))


def test_assignments_keep_their_scores_and_fields(moe):
    stored = json.loads((FIRST / "scores.json").read_bytes())["submissions"]
    out = moe("grade", FIRST / "assignment", FIRST / "submissions", "--format", "json").out
    for old, new in zip(stored, json.loads(out)["submissions"], strict=True):
        assert old.keys() <= new.keys() and old["checks"][0].keys() <= new["checks"][0].keys()
        assert [c["score"] for c in old["checks"]] == [c["score"] for c in new["checks"]]


def test_a_students_copy_opens(moe):
    out = moe("grade", FIRST / "students", FIRST / "submissions/correct.moe").out
    assert "Score: 8/8" in out


def test_progress_answers_and_history_open(moe, folder, monkeypatch):
    shutil.copytree(FIRST / "data", folder / ".data")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b":exercise\n:check\n")))
    code, out, err = moe("learn", "once")
    assert (code, err) == (0, "") and "[x]  8 once" in out and "Solved!" in out
    assert ":hint" in load_history(Storage(print))


@pytest.mark.parametrize("copy", ["students", "assignment"])
def test_uses_of_format_1_and_a_released_sample_give_the_same_scores(moe, copy):
    assert json.loads((SECOND / "students/uses.json").read_bytes())["format"] == 1
    stored = json.loads((SECOND / "scores.json").read_bytes())["submissions"]
    out = moe("grade", SECOND / copy, FIRST / "submissions", "--format", "json").out
    for old, new in zip(stored, json.loads(out)["submissions"], strict=True):
        visible = [c["score"] for c in new["checks"] if c["visibility"] == "visible"]
        assert [c["score"] for c in old["checks"]] == visible
