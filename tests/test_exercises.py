"""Each exercise can be solved, is not solved already, and explains a typical wrong answer."""

import re
from functools import cache
from pathlib import Path

import pytest

from moe.grader.folders import load_assignment
from moe.grader.scoring import score

TESTS = Path(__file__).parent
EXERCISES = sorted((TESTS.parent / "moe" / "course" / "exercises").glob("[0-9][0-9]-*"))
WRONG_ANSWERS = TESTS / "wrong_answers"
FEEDBACK = "// feedback: "

each_exercise = pytest.mark.parametrize("exercise", EXERCISES, ids=lambda path: path.name)


# Making the uses for `~like_solution` takes longer than grading with them.
assignment_of = cache(load_assignment)


def graded(exercise, answer):
    return score(assignment_of(str(exercise)), "answer", {"answer.moe": answer.read_bytes()})


def failures(report):
    return [check.feedback for check in report.checks if not check.passed]


def other_answers():
    """Each starts at `// right: STYLE`, or at `// wrong: TEXT` that the failed checks must show."""
    for path in sorted((TESTS / "other_answers").glob("*.moe")):
        parts = re.split(r"^// (right|wrong): (.+)\n", path.read_text("utf-8"), flags=re.MULTILINE)
        for kind, words, text in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
            yield pytest.param(path.stem, kind, words, text, id=f"{path.stem}: {words}")


def test_the_course_has_at_least_22_exercises_numbered_in_order():
    assert len(EXERCISES) >= 22
    assert [int(path.name[:2]) for path in EXERCISES] == list(range(1, len(EXERCISES) + 1))


def test_the_wrong_answers_are_those_of_the_exercises():
    names = sorted(path.stem for path in WRONG_ANSWERS.glob("*.moe"))
    assert names == [path.name for path in EXERCISES]


@each_exercise
def test_the_solution_passes_every_check(exercise):
    report = graded(exercise, exercise / "solution.moe")
    assert (failures(report), report.notes) == ([], ())


@each_exercise
def test_the_solution_runs_with_no_warning(exercise, moe):
    code, _, err = moe("run", exercise / "solution.moe")
    assert (code, err) == (0, "")


@each_exercise
def test_the_starter_fails_with_feedback(exercise):
    report = graded(exercise, exercise / "starter.moe")
    assert failures(report) and all(failures(report))
    assert not any("is forbidden" in note for note in report.notes)


@each_exercise
def test_the_starter_runs_silently(exercise, moe):
    assert moe("run", exercise / "starter.moe") == (0, "", "")


@each_exercise
def test_the_wrong_answer_fails_with_its_phrase(exercise):
    answer = WRONG_ANSWERS / f"{exercise.name}.moe"
    first_line = answer.read_text("utf-8").splitlines()[0]
    assert first_line.startswith(FEEDBACK)
    phrase = first_line.removeprefix(FEEDBACK).strip()
    assert phrase and phrase in "\n".join(failures(graded(exercise, answer)))


@pytest.mark.parametrize(("name", "kind", "words", "text"), list(other_answers()))
def test_other_answers_get_what_they_deserve(name, kind, words, text):
    assignment = assignment_of(str(EXERCISES[0].with_name(name)))
    report = score(assignment, "answer", {"answer.moe": text.encode()})
    said = [f"{check.name}\n{check.feedback}" for check in report.checks if not check.passed]
    assert said == [] if kind == "right" else words in "\n".join(said)


@each_exercise
def test_there_are_three_hints_and_a_few_visible_checks(exercise):
    assignment = assignment_of(str(exercise))
    assert len(assignment.settings.hints_for("")) >= 3
    assert 3 <= len(assignment.checks) <= 6
    assert {check.visibility for check in assignment.checks.values()} == {"visible"}


@each_exercise
def test_the_statement_fits_a_terminal(exercise):
    title, _, *lines = (exercise / "README.md").read_text("utf-8").splitlines()
    assert title == f"# {assignment_of(str(exercise)).settings.title}"
    assert len(lines) <= 14
    assert [line for line in lines if len(line) > 78 or "```" in line] == []
