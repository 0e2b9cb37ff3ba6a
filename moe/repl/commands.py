"""The REPL's commands. Each is a function of the REPL, and of the text after its name."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from moe.course.answers import groups_of
from moe.diagnostics.errors import UsageError
from moe.diagnostics.reading import read_program
from moe.diagnostics.sources import SourceFile
from moe.explain.core_program import expanded_text
from moe.explain.drawing import draw
from moe.explain.expansions import write_steps
from moe.explain.stepper import Stepper, write_states
from moe.host.editing import edit_file, edit_text
from moe.host.files import load_file
from moe.host.saving import save_file
from moe.host.terminal import show_findings, write_now
from moe.parse.outline import defined_by, with_chains_kept
from moe.repl.describe import KEYS, environment, help_on
from moe.repl.state import Repl
from moe.uses.code import spellings_in
from shrubbery import Group, write
from shrubbery.source import Source

CommandAction = Callable[[Repl, str], None]


class Command(NamedTuple):
    argument: str  # in `[ ]` if it may be left out
    summary: str
    action: CommandAction


COMMANDS: dict[str, Command] = {}
OTHER_SPELLINGS = {"q": "quit", "exit": "quit", "h": "help", "?": "help"}


def command(name: str, argument: str, summary: str) -> Callable[[CommandAction], CommandAction]:
    def register(action: CommandAction) -> CommandAction:
        COMMANDS[name] = Command(argument, summary, action)
        return action

    return register


@command("help", "[NAME]", "explain a form, a function or a command")
def _help(repl: Repl, name: str) -> None:
    bare = name.removeprefix(":")
    is_bound = repl.session.scope().lookup(name, None, 0) is not None
    if not name:
        repl.say("\n".join(map(_usage, COMMANDS)))
        repl.say("\nA blank line ends an entry of several lines. `:help keys` lists the keys.")
    elif name == "keys" and not is_bound:
        repl.say(KEYS)
    elif (chosen := OTHER_SPELLINGS.get(bare, bare)) in COMMANDS and not is_bound:
        repl.say(_usage(chosen))
    else:
        repl.say(help_on(name, repl.session))


def _usage(name: str) -> str:
    return f"  {f':{name} {COMMANDS[name].argument}':<28}{COMMANDS[name].summary}"


@command("read", "CODE", "draw the tree of groups and terms")
def _read(repl: Repl, code: str) -> None:
    for line in draw(read_program(repl.source(code), repl.report)):
        print(line)


@command("expand", "CODE", "show the code with its macros expanded")
def _expand(repl: Repl, code: str) -> None:
    repl.say(expanded_text(repl.session, repl.source(code)))


@command("steps", "CODE", "show each expansion")
def _steps(repl: Repl, code: str) -> None:
    write_steps(repl.session, repl.source(code), sys.stdout.write, repl.colour)


@command("step", "CODE", "evaluate one reduction at a time")
def _step(repl: Repl, code: str) -> None:
    states = Stepper(repl.session).states(repl.source(code))
    if repl.has_screen:
        from moe.repl.viewer import Viewer

        Viewer(states).run(repl.colour)
    else:
        write_states(states, write_now, sys.stderr.write)


@command("lint", "[CODE]", "find the bugs in its macros, or in yours so far")
def _lint(repl: Repl, code: str) -> None:
    from moe.linter.files import report
    from moe.linter.reports import summary

    found = report(repl.session, repl.source(code), macros_too=not code)
    show_findings(replace(f, diagnostic=repl.fitted(f.diagnostic)) for f in found.findings)
    if not found.findings:
        repl.say(summary([found]))


@command("env", "", "list what is defined")
def _env(repl: Repl, _: str) -> None:
    repl.say("\n".join(environment(repl.session)) or "Nothing is defined yet.")


@command("load", "FILE", "run a file, and keep its definitions")
def _load(repl: Repl, path: str) -> None:
    repl.load(load_file(typed_path(path)))


@command("reload", "", "load that file again, or the exercise's answer")
def _reload(repl: Repl, _: str) -> None:
    if repl.file is not None:
        repl.load(load_file(repl.file))
    elif repl.exercise is not None:
        repl.load_answer(repl.exercise)
    else:
        raise UsageError("no file has been loaded", help="write `:load FILE`")


@command("edit", "[FILE]", "edit a file, the answer or the last entry, then run it")
def _edit(repl: Repl, path: str) -> None:
    exercise = repl.exercise
    if exercise is not None and not path:
        if repl.storage.save(exercise.answer_file, exercise.answer().text):
            edit_file(exercise.answer().path)
        else:
            repl.storage.save(exercise.answer_file, edit_text(exercise.answer().text))
        repl.load_answer(exercise)
    elif file := typed_path(path) or repl.file:
        edit_file(file)
        repl.load(load_file(file))
    else:
        repl.evaluate(edit_text(repl.last_code))


@command("save", "FILE", "write the entries that have run to a new file")
def _save(repl: Repl, path: str) -> None:
    path, text = typed_path(path), "".join(map(_as_saved, repl.inputs.values()))
    loses_nothing = os.path.isfile(path) and text.startswith(load_file(path).text)
    if os.path.exists(path) and not loses_nothing:
        raise UsageError(f"`{path}` already exists", help="choose another name")
    save_file(path, text)
    repl.say(f"Saved {path}.")
    for name in _replaced_below_a_use(groups_of(text)):
        repl.note(f"in the file, code above the last `{name}` uses an earlier one, unlike here")


def _replaced_below_a_use(groups: Sequence[Group]) -> Iterator[str]:
    defined, used = set[str](), set[str]()
    for group in groups:
        own = {each.name.value for each in defined_by(group) if not each.is_macro}
        yield from own & used
        if own:
            used |= (defined - own) & spellings_in([group])
        defined |= own


def _as_saved(source: Source) -> str:
    """After a file come the bindings that `:load` has kept, as definitions."""
    lines = [source.text.strip("\r\n").rstrip()]
    if isinstance(source, SourceFile):
        groups = read_program(source).items
        own = set(map(id, groups))
        lines += [write(group) for group in with_chains_kept(groups) if id(group) not in own]
    return "\n".join(lines) + "\n"


@command("reset", "", "forget all definitions")
def _reset(repl: Repl, _: str) -> None:
    repl.reset()
    if repl.exercise is not None:
        repl.note("your answer is kept; `:starter restore` starts it afresh")


@command("quit", "", "leave; so does Ctrl-D")
def _quit(repl: Repl, _: str) -> None:
    raise EOFError


def typed_path(text: str) -> str:
    """A path may be in quotes, as it is after `import`."""
    is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return os.path.expanduser(text[1:-1] if is_quoted else text)
