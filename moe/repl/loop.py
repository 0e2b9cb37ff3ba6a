"""Reads entries and carries them out. No error ends it."""

from __future__ import annotations

import contextlib
import re
import sys
from collections.abc import Callable, Iterable
from functools import partial

import moe.repl.learning  # noqa: F401 (loading it adds to COMMANDS)
from moe.diagnostics.errors import MoeError, UsageError
from moe.diagnostics.suggest import did_you_mean
from moe.repl.commands import COMMANDS, OTHER_SPELLINGS
from moe.repl.entries import COMMAND, CONTINUATION, PROMPT, code_of, is_finished, split_entries
from moe.repl.state import Repl


def run_interactively(repl: Repl) -> None:
    """Until Ctrl-D or `:quit`, which both raise `EOFError`."""
    ask: Callable[[], str] = partial(_ask_plainly, repl)
    if repl.has_screen:
        from moe.repl.editor import Editor  # slow to load, and piped input has no use for it

        ask = Editor(repl).ask
    with contextlib.suppress(EOFError):
        while True:
            try:
                text = ask()
            except KeyboardInterrupt:
                continue
            with repl.interruptible():
                # A pasted program is one entry, so that it means what it does in a file.
                has_command = any(map(COMMAND.match, entries := list(split_entries(text))))
                _perform_all(repl, entries if has_command or not entries else [text])


def _ask_plainly(repl: Repl) -> str:
    """The prompts go to standard error, where they are seen even if the output is redirected."""
    lines: list[str] = []
    try:
        while not lines or not is_finished("\n".join(lines), repl.session.scope()):
            print(CONTINUATION if lines else PROMPT, end="", file=sys.stderr, flush=True)
            line = sys.stdin.buffer.readline().decode(sys.stdin.encoding, "replace")
            if not line:
                raise EOFError
            lines.append(line.rstrip("\r\n"))
    except (EOFError, KeyboardInterrupt):
        print(file=sys.stderr)
        raise
    return "\n".join(lines).rstrip()


def run_piped(repl: Repl, text: str) -> None:
    with contextlib.suppress(EOFError):
        _perform_all(repl, split_entries(text))


def _perform_all(repl: Repl, entries: Iterable[str]) -> None:
    for entry in entries:
        repl.attempt(partial(_perform, repl, entry))
        sys.stdout.flush()


def _perform(repl: Repl, entry: str) -> None:
    typed = COMMAND.match(entry)
    if typed is None:
        try:
            repl.evaluate(entry)
        except MoeError as error:
            error.help = _help_if_not_moe(repl, entry.strip()) or error.advice
            raise
        return
    name = OTHER_SPELLINGS.get(typed[1], typed[1])
    if name not in COMMANDS:
        help = did_you_mean(f":{name}", [f":{known}" for known in COMMANDS]) or "`:help` lists them"
        raise UsageError(f"there is no command `:{name}`", help=help)
    wanted, _, action = COMMANDS[name]
    argument = code_of(entry) or entry[typed.end() :].strip()
    if argument.strip() and not wanted:
        raise UsageError(f"`:{name}` takes nothing after it")
    if not argument.strip() and wanted and not wanted.startswith("["):
        raise UsageError(f"`:{name}` needs something after it", help=f"write `:{name} {wanted}`")
    action(repl, argument)


def _help_if_not_moe(repl: Repl, entry: str) -> str:
    """For an entry that has failed, and looks like a command or a copied prompt."""
    if entry.startswith(PROMPT):
        return f"leave out the prompts, `{PROMPT.strip()}` and `{CONTINUATION.strip()}`"
    words = re.fullmatch(r"(\w+)(?:\(\)| .*)?", entry)
    word = words[1] if words else ""
    if repl.session.scope().lookup(word, None, 0) is not None and entry != "check":
        return ""
    if word == "moe":
        return "type this in the shell, after `:quit`; `:help` lists the commands that work here"
    return f"commands start with a colon: `:{word}`" if word in (*COMMANDS, "exit") else ""
