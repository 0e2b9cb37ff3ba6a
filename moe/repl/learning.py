"""The commands for exercises."""

from __future__ import annotations

from shutil import get_terminal_size
from textwrap import fill, indent

from moe.course.progress import Exercise, bundled
from moe.diagnostics.errors import UsageError
from moe.grader.bundles import SOLUTION
from moe.grader.feedback import feedback
from moe.grader.folders import load_assignment
from moe.repl.commands import command, typed_path
from moe.repl.screenful import screenful
from moe.repl.state import Repl


@command("exercise", "[NAME or FOLDER]", "start an exercise, or list them all")
def _exercise(repl: Repl, which: str) -> None:
    if which:
        start_exercise(repl, Exercise(typed_path(which), repl.storage))
    else:
        _list_exercises(repl)


def start_exercise(repl: Repl, exercise: Exercise) -> None:
    repl.say(f"\n{exercise.statement().strip()}")
    if forbidden := ", ".join(f"`{name}`" for name in exercise.assignment.settings.forbid):
        repl.say("\n" + fill(f"Forbidden in your answer: {forbidden}.", 78))
    repl.say(f"\nYour answer so far:\n\n{indent(exercise.answer().text, '    ')}")
    repl.say("\nType definitions here, or use :edit. Then :check. For a nudge, :hint.")
    repl.load_answer(exercise)


def _list_exercises(repl: Repl) -> None:
    solved = repl.progress.solved()
    for number, (name, folder) in enumerate(bundled().items(), 1):
        here = ">" if repl.exercise and repl.exercise.name == name else " "
        title = load_assignment(str(folder), with_uses=False).settings.title
        repl.say(f"{here} [{'x' if name in solved else ' '}] {number:>2} {name:<14} {title}")


def _current(repl: Repl) -> Exercise:
    if repl.exercise is None:
        help = "`:next` starts the first unsolved one"
        raise UsageError("no exercise has been started", help=help)
    return repl.exercise


@command("check", "[all]", "grade your answer; with `all`, show every failure")
def _check(repl: Repl, extent: str) -> None:
    exercise = _current(repl)
    if extent not in ("", "all"):
        raise UsageError("`:check` takes only `all` after it", help="it grades your whole answer")
    report = exercise.grade()
    if repl.has_screen and not extent:
        print(screenful(exercise.assignment, report, repl.colour, get_terminal_size()), end="")
    else:
        print(feedback(exercise.assignment, report, repl.colour), end="")
    if all(check.passed for check in report.checks):
        repl.progress.update(exercise.name, solved=True)
        repl.say("Solved! Go on with :next." if exercise.is_bundled else "Solved!")
    else:
        repl.has_failed = True


@command("hint", "", "show one more hint")
def _hint(repl: Repl, _: str) -> None:
    exercise = _current(repl)
    hints = exercise.assignment.settings.hints_for("")
    seen = max(repl.progress.record(exercise.name)["hints"], 0)
    for number, hint in enumerate(hints[: seen + 1], 1):
        text = f"Hint {number} of {len(hints)}: {hint}"
        repl.say(text if "\n" in text else fill(text, 78, subsequent_indent="  "))
    if seen < len(hints):
        repl.progress.update(exercise.name, hints=seen + 1)
    elif exercise.is_bundled:
        repl.say(f"There are no more hints. A solution is in {exercise.folder / SOLUTION}")
    else:
        repl.say("There are no more hints." if hints else "This exercise has no hints.")


@command("starter", "[restore]", "show the starter; with `restore`, start again from it")
def _starter(repl: Repl, mode: str) -> None:
    exercise = _current(repl)
    if mode not in ("", "restore"):
        raise UsageError("`:starter` takes only `restore` after it")
    repl.say(exercise.starter.rstrip() or "This exercise's starter is empty.")
    if mode and (old := exercise.answer().text) != exercise.starter:
        exercise.save(f"{exercise.starter}\n// Your earlier answer:\n{indent(old, '// ')}")
        repl.note("your answer is the starter again; `:edit` shows the old one, as comments")
        repl.load_answer(exercise)


@command("next", "", "go on to the next unsolved exercise")
def next_exercise(repl: Repl, _: str) -> None:
    names, solved = list(bundled()), repl.progress.solved()
    if repl.exercise is not None and repl.exercise.is_bundled:
        after = names.index(repl.exercise.name) + 1
        names = names[after:] + names[:after]
    unsolved = [name for name in names if name not in solved]
    if unsolved:
        start_exercise(repl, Exercise(unsolved[0], repl.storage))
    else:
        repl.say(f"All {len(names)} exercises are solved. :exercise lists them.")
