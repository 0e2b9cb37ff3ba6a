"""The text of `:help NAME`, `:help keys` and `:env`."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

from moe.assist.help import explanation, output_of
from moe.assist.manual import EXPLAINED_UNDER, TOPICS
from moe.core.printing import brief
from moe.core.values import ClosV
from moe.core.variables import Global
from moe.diagnostics.errors import UsageError
from moe.diagnostics.messages import shortened
from moe.diagnostics.suggest import did_you_mean
from moe.parse.meanings import Binding, Macro
from moe.repl.entries import CONTINUATION, PROMPT
from moe.session.session import Session
from shrubbery import write

KEYS = """\
  Enter           run the entry if it is finished, or else start a new line
  Alt-Enter       run the entry as it is; so does Enter on a blank line
  Tab             complete a name, command or path; at a line's start, indent
  Backspace       at a line's start, go to the legal column on the left
  |               at a line's start, move left to the form that takes it
  Ctrl-G          type «, or » if one is open; press it again for the other
  Up, Down        recall the entries that start with what you have typed
  Ctrl-R          search for an entry by any part of it
  Ctrl-C          drop the entry, or stop the program
  Ctrl-D          leave"""


def help_on(name: str, session: Session) -> str:
    """A definition of the user's own hides a built-in here too."""
    own = [b for b in session.table.exports(with_imports=True).values() if b.name.value == name]
    if own:
        return "\n".join(
            f"{_summary(each, session)}\n  defined at {each.name.span}" for each in own
        )
    name = EXPLAINED_UNDER.get(name.replace(" ", ""), name)
    if name not in TOPICS:
        known = ["keys", *TOPICS, *(binding.name.value for _, binding in session.table.definitions)]
        help = did_you_mean(name, known) or "Tab after `:help ` lists the names"
        raise UsageError(f"there is no help on `{name}`", help=help)
    example = TOPICS[name].example
    lines = [(CONTINUATION if line[0] == " " else PROMPT) + line for line in example.split("\n")]
    shown = textwrap.indent("\n".join(lines + output_of(example, session.services)), "  ")
    return f"{textwrap.fill(explanation(name), 78)}\n\n{shown}"


def environment(session: Session) -> Iterator[str]:
    for binding in session.table.exports(with_imports=True).values():
        source = binding.name.span.file
        yield _summary(binding, session) + (f"  // from {source}" if binding.is_imported else "")


def _summary(binding: Binding, session: Session) -> str:
    name, meaning = binding.name.value, binding.meaning
    phase = "meta: " if binding.phases.start else ""
    if isinstance(meaning, Macro):
        patterns = [f"'{shortened(write(rule.pattern.text, 200), 70)}'" for rule in meaning.rules]
        return phase + (f"macro {' | '.join(patterns)}" if patterns else f"def_macro {name}")
    value = session.machine.store.values.get(meaning) if isinstance(meaning, Global) else None
    if isinstance(meaning, Global) and meaning.is_mutable:
        name = f"mutable {name}"
    if isinstance(value, ClosV) and value.fun.itself and value.fun.itself.identifier.value == name:
        return f"{phase}fun {name}({', '.join(p.identifier.value for p in value.fun.params)})"
    return f"{phase}def {name}" + (f" = {brief(value)}" if value else "")
