"""Finding submissions, and grading them in worker processes."""

import io
import os
import pickle
import subprocess
import zipfile
from threading import current_thread

import pytest

from moe.grader import contents, grade, worker, workers
from moe.grader.folders import load_assignment
from shrubbery.stack import with_deep_stack

GOOD = "macro 'twice(%e)': '(%e) + (%e)'\n"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def zipped(path, files, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", compression) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


@pytest.fixture
def scores(folder):
    write(folder, {"hw/assignment.toml": "", "hw/tests.moe": "check: twice(2) ~is 4"})
    return lambda *paths, **options: {r.submission: r.score for r in grade("hw", *paths, **options)}


EXPORTS = [
    (
        {
            "assignment_9_export/submission_1/a.moe": GOOD,
            "assignment_9_export/submission_2/a.pdf": "",
            "assignment_9_export/submission_metadata.yml": "",
        },
        {"submission_1": 1, "submission_2": 0},
    ),
    (
        {
            "one_LATE_11_501_hw-2.moe": 'import "lib.moe"',
            "one_LATE_11_502_lib-1.moe": GOOD,
            "two_12_503_hw_3_1_final.moe.txt": GOOD,
            "three_13_text.html": "",
        },
        {"one_11": 1, "three_13": 0, "two_12": 1},
    ),
    (
        {
            "Étudiant Un_7_assignsubmission_file/a b.MOE": GOOD,
            "Étudiant Un_7_assignsubmission_onlinetext/onlinetext.html": "",
            "Student Two_8_assignsubmission_file_a.moe": GOOD,
        },
        {"Student Two_8": 1, "Étudiant Un_7": 1},
    ),
    (
        {"a.moe": GOOD, "a.pdf": "", "b.moe": 'import "a.moe"', "c.docx": "", "README.md": ""},
        {"a": 1, "b": 0, "c": 0},
    ),
    (
        {"hw_9_12_a.moe": GOOD, "hw_9_12_b.moe": "", "hw_9_01_c.moe": "", "hw_9_text.moe": GOOD},
        {"hw_9_12_a": 1, "hw_9_12_b": 0, "hw_9_01_c": 0, "hw_9_text": 1},
    ),
    (
        {"a/a.txt": GOOD, "a/README.txt": "", "b.rhm": GOOD, "c/a.moe": GOOD, "c/old.zip": "PK"},
        {"a": 1, "b": 1, "c": 1},
    ),
    (
        {"a/a.txt": GOOD, "a/LICENSE.txt": "Don't copy.", "b/b": GOOD, "b/main": "\0", "b/x": ""},
        {"a": 1, "b": 1},
    ),
    (
        {"a_11_501_a.txt": GOOD, "a_11_502_README.txt": "See a.txt", "b_12_503_.moe": GOOD},
        {"a_11": 1, "b_12": 1},
    ),
    (
        {". Lee_7_assignsubmission_file/a.moe": GOOD, ".b.moe": GOOD, "._b.moe": ""}
        | {".idea/c.moe": GOOD, ".d_11_501_a.moe.swp": "", ".#b.moe": ""},
        {". Lee_7": 1, ".b": 1},
    ),
]


@pytest.mark.parametrize(("files", "expected"), EXPORTS)
@pytest.mark.usefixtures("no_workers")
def test_exports_as_folders_and_as_zips(scores, folder, files, expected):
    write(folder / "subs", files)
    assert scores("subs") == scores(zipped(folder / "subs.zip", files)) == expected


@pytest.mark.parametrize(("files", "expected"), EXPORTS[:3])
@pytest.mark.usefixtures("no_workers")
def test_an_export_that_lies_zipped_in_a_folder_is_a_class(scores, folder, files, expected):
    (folder / "subs").mkdir()
    zipped(folder / "subs/submissions.zip", files)
    assert scores("subs") == expected


def test_single_takes_a_folder_for_one_student(scores, folder):
    write(folder, {"mine/a.moe": 'import "b.moe"', "mine/b.moe": GOOD})
    assert scores("mine", single=True) == {"mine": 1}


def test_two_submissions_of_one_name_are_both_graded(scores, folder):
    write(folder, {"x/a.moe": GOOD, "y/a.moe": ""})
    assert scores("x/a.moe", "y/a.moe") == {"a": 1, "a (2)": 0}


@pytest.mark.parametrize(
    ("files", "score", "cause"),
    [
        ({"a/.hw.moe": GOOD}, 0, "`.hw.moe` is passed over, since its name starts with a dot"),
        ({"a/.hw.moe": GOOD, "a/b.moe": "1"}, 0, "`.hw.moe` is passed over"),
        ({"a/.src/hw.moe": GOOD}, 0, ".src (passed over, since its name starts with a dot)"),
        ({"a/hw.moe": GOOD, "a/.history/hw.moe": "", "a/._hw.moe": ""}, 1, ""),
        ({"a.tar.gz": ""}, 0, "`a.tar.gz`: it is an archive, but not a zip"),
        ({"a/hw.RAR": "", "a/b.moe": "1"}, 0, "`hw.RAR`: it is an archive, but not a zip"),
        ({"a/LICENSE": "Mine", "a/notes.txt": "Sorry"}, 0, "no definition in LICENSE, notes.txt"),
        ({"a/hw.txt": GOOD, "a/old.txt": "macro 'twice(%e)': '0'"}, 1, "not from old.txt"),
        ({"a/hw.txt": GOOD, "a/LICENSE": "All rights reserved."}, 1, ""),
        ({"a/answer.txt": GOOD, "a/b.moe": "1"}, 0, "`answer.txt` has definitions, but only"),
        ({"a.txt": GOOD, "a.moe": "1"}, 0, "`a.txt` has definitions, but only"),
        ({"a/hw.moe": GOOD, "a/copy.txt": GOOD, "a/notes.txt": "Don't.", "a/main": "\0"}, 1, ""),
    ],
)
@pytest.mark.usefixtures("no_workers")
def test_what_is_passed_over_is_listed_with_its_cause(scores, folder, files, score, cause):
    write(folder / "subs", files)
    (report,) = grade("hw", "subs")
    assert (report.submission, report.score, bool(report.concerns)) == ("a", score, bool(cause))
    assert cause in "".join(report.concerns)


def test_the_student_too_is_told_of_code_that_is_not_graded(scores, moe, folder):
    write(folder, {"a/answer.txt": GOOD, "a/b.moe": 'import "answer.txt"'})
    out = moe("grade", "hw", "a", "--single").out
    assert "warning: `answer.txt` has definitions" in out and "Score: 0/1" in out


@pytest.mark.usefixtures("no_workers")
def test_a_file_on_the_command_line_goes_by_its_own_name(scores, moe, folder):
    write(folder, {"class.tar.gz": "\0", "a.pdf": "%PDF-1.4\n\0", "a.md": GOOD})
    code, _, err = moe("grade", "hw", "class.tar.gz")
    assert code == 2 and "`class.tar.gz`: it is an archive, but not a zip" in err
    assert "cannot read `a.pdf`:" in moe("grade", "hw", "a.pdf")[2]
    assert scores("a.md") == {"a": 1}


def test_bad_zips_cost_only_themselves(scores, folder):
    write(folder, {"subs/damaged.zip": "PK"})
    zipped(folder / "subs/good.zip", {"../../escaped.moe": GOOD, "hw/a.moe": GOOD})
    zipped(folder / "subs/huge.zip", {"a.moe": GOOD + " " * 20_000_000})
    zipped(folder / "subs/bzip.zip", {"a.moe": GOOD}, zipfile.ZIP_BZIP2)
    nest = zipped(folder / "subs/nested.zip", {"a.moe": GOOD})
    for _ in range(12):
        zipped(nest, {"inner.zip": nest.read_bytes()})
    before = sorted(folder.parent.rglob("escaped.moe"))
    assert scores("subs") == {"bzip": 0, "damaged": 0, "good": 1, "huge": 0, "nested": 0}
    assert sorted(folder.parent.rglob("escaped.moe")) == before


def test_folders_with_no_moe_do_not_count_toward_the_limits(scores, folder):
    data = zipped(folder / "data.zip", {"a.dat": ""}).read_bytes()
    junk = {f"node_modules/p{i % 50}/{i}.js": "" for i in range(6_000)}
    zips = {f"data/{i}.zip": data for i in range(20)}
    (report,) = grade(
        "hw", zipped(folder / "a.zip", {**junk, **zips, "src/a.moe": GOOD}), single=True
    )
    assert (report.score, report.concerns) == (1, ())


def test_a_search_that_is_cut_short_keeps_what_it_found(scores, folder, monkeypatch):
    monkeypatch.setattr(contents, "MAX_SEARCH", 5)
    write(folder, {"a/z.moe": GOOD, **{f"a/junk/{i}/x.js": "" for i in range(9)}})
    (report,) = grade("hw", "a", single=True)
    assert report.score == 1 and "over the limit" in report.concerns[0]


@pytest.mark.skipif(os.name != "posix", reason="needs links and pipes")
def test_links_lead_nowhere_else(scores, folder):
    write(folder, {"hw/solution.moe": GOOD, "subs/b/a.moe": 'import "l.moe"', "subs/c/x": GOOD})
    (folder / "subs/a.moe").symlink_to(folder / "hw/solution.moe")
    (folder / "subs/b/l.moe").symlink_to(folder / "subs/c/x")
    (folder / "subs/c/own.moe").symlink_to("x")
    os.mkfifo(folder / "subs/d.moe")
    assert scores("subs") == {"a": 0, "b": 0, "c": 1, "d": 0}


@pytest.fixture
def mixed_class(scores, folder):
    write(folder / "subs", {f"s{i:02}.moe": GOOD if i % 3 else "" for i in range(12)})
    return {f"s{i:02}": int(bool(i % 3)) for i in range(12)}


def test_scores_do_not_depend_on_the_number_of_workers(scores, mixed_class):
    assert scores("subs", workers=1) == scores("subs", workers=5) == mixed_class


@pytest.mark.parametrize("deaths", [1, 2])
def test_a_worker_that_dies_costs_at_most_one_submission(scores, mixed_class, monkeypatch, deaths):
    start, started = subprocess.Popen, []

    def start_and_kill(*words, **options):
        started.append(start(*words, **options))
        if len(started) <= deaths:
            started[-1].kill()
        return started[-1]

    monkeypatch.setattr(workers.subprocess, "Popen", start_and_kill)
    lost = {"s01": 0} if deaths == 2 else {}
    del mixed_class["s00"]
    assert scores(*(f"subs/{name}.moe" for name in mixed_class), workers=1) == mixed_class | lost
    assert all(process.poll() is not None for process in started)


def test_a_worker_needs_only_one_deep_stack(scores, monkeypatch):
    threads = []
    monkeypatch.setattr(worker, "cap_memory", lambda size: None)
    monkeypatch.setattr(worker.gc, "freeze", lambda: None)
    monkeypatch.setattr(
        worker, "_report", with_deep_stack(lambda *_: threads.append(current_thread()))
    )
    sent = b"".join(map(pickle.dumps, [load_assignment("hw"), ("a", {}, {}), ("b", {}, {})]))
    worker._answer_all(io.BufferedReader(io.BytesIO(sent)), io.BytesIO())
    assert threads[0] is threads[1]


def test_a_bug_in_moe_is_not_blamed_on_the_submission(scores, monkeypatch):
    monkeypatch.setattr(worker, "score", lambda *_: {}["secret"])
    (note,) = worker._report(load_assignment("hw"), "a", {}, {}).notes
    assert "a bug in Moe" in note and "KeyError" in note and "secret" not in note


def test_the_time_cap_stands_behind_the_budget(scores, folder, monkeypatch):
    monkeypatch.setattr(workers, "LOADING_ALLOWANCE", 0)
    endless = {"hw/assignment.toml": "[limits]\nsteps = 1000000000000\nseconds = 1"}
    write(folder, {**endless, "a.moe": "fun twice(x): twice(x)"})
    (report,) = grade("hw", "a.moe")
    assert "time limit" in report.notes[0] and "time limit" in report.concerns[0]


@pytest.mark.skipif(not os.path.exists("/proc/self"), reason="only Linux enforces the cap")
def test_running_out_of_memory_fails_one_check(scores, folder):
    hog = """
fun big(s, n): if n == 0 | s | big(string_append(s, s), n - 1)
fun hoard(s, all): hoard(s, cons(string_append(s, "x"), all))
fun hog(): hoard(big("x", 23), [])
"""
    limits = "[limits]\nsteps = 1000000000\nmemory_mb = 50"
    tests = "check: hog() ~is 1\ncheck: twice(2) ~is 4"
    write(folder, {"hw/assignment.toml": limits, "hw/tests.moe": tests, "a.moe": GOOD + hog})
    (report,) = grade("hw", "a.moe")
    assert "memory limit" in report.checks[0].feedback and report.checks[1].passed
