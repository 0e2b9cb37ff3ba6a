"""Stepping on a terminal: forward, back, and to the end."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import nullcontext

from prompt_toolkit import Application
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.key_binding import KeyBindings
from prompt_toolkit.layout import FormattedTextControl, HSplit, Layout, Window
from prompt_toolkit.output import ColorDepth
from prompt_toolkit.patch_stdout import patch_stdout
from prompt_toolkit.styles import Style

from moe.diagnostics.errors import MoeError
from moe.diagnostics.render import printable_lines
from moe.explain.frames import SlideRow, rows_of_step
from moe.explain.stepper import State
from moe.explain.text import Piece
from moe.host.terminal import is_terminal
from shrubbery.stack import with_deep_stack

_STYLE = Style.from_dict(
    {"redex": "bold underline ansiyellow", "result": "bold ansigreen", "error": "ansired"}
)
_KEYS = "q quit   → forward   ← back   e end   s start"
_MARGIN = 8


class Viewer:
    def __init__(self, states: Iterator[State]) -> None:
        self.upcoming = states
        self.states: list[State] = []
        self.error: MoeError | None = None
        self.index = 0
        self.is_complete = False
        self.go_to(0)

    @with_deep_stack
    def go_to(self, index: int) -> None:
        """One more state is fetched, so that the last is known to be the last."""
        while not self.is_complete and len(self.states) <= index + 1:
            try:
                self.states.append(next(self.upcoming))
            except (StopIteration, MoeError) as end:
                self.is_complete = True
                self.error = end if isinstance(end, MoeError) else None
        self.index = max(0, min(index, len(self.states) - 1))

    def run(self, colour: bool) -> None:
        """Raises the program's error, if it was reached."""
        if self.states:
            screen = Window(
                FormattedTextControl(self.screen, show_cursor=False),
                wrap_lines=True,
                dont_extend_height=True,
            )
            status = Window(FormattedTextControl(self.status), height=1, style="reverse")
            application = Application[None](
                Layout(HSplit([screen, status])),
                key_bindings=self.keys(),
                style=_STYLE,
                color_depth=None if colour else ColorDepth.MONOCHROME,
            )
            # A use may give a warning as it is unfolded. That goes above the view, not through it.
            with patch_stdout(raw=True) if is_terminal(sys.stderr) else nullcontext():
                application.run()
        if self.error is not None:
            raise self.error

    def keys(self) -> KeyBindings:
        keys = KeyBindings()
        for names, target in (
            (("right", "down", "space", "enter", "n"), lambda: self.index + 1),
            (("left", "up", "backspace", "b", "p"), lambda: self.index - 1),
            (("end", "e"), lambda: sys.maxsize),
            (("home", "s"), lambda: 0),
        ):
            for name in names:
                keys.add(name)(lambda event, target=target: self.go_to(target()))
        for name in ("q", "c-c", "c-d"):
            keys.add(name)(lambda event: event.app.exit())
        return keys

    def screen(self) -> StyleAndTextTuples:
        """The step that led here, and then the state with its next redex."""
        state = self.states[self.index]
        rows = rows_of_step(self.states[self.index - 1], state) if state.before else []
        if state.after is not None or state.before is None:
            rows.append(SlideRow("next", state.with_redex_marked(), "redex"))
        if self.error is not None and state is self.states[-1]:
            rows.append(SlideRow("error", [Piece(self.error.message, is_marked=True)], "error"))
        return [fragment for row in rows for fragment in _fragments(row)]

    def status(self) -> str:
        """Steps have the same numbers as on the page."""
        steps = [state.before is not None for state in self.states]
        total = f" of {sum(steps)}" if self.is_complete else ""
        place = f"step {sum(steps[: self.index + 1])}{total}" if steps[self.index] else "start"
        return f" {place}   {_KEYS}"


def _fragments(row: SlideRow) -> Iterator[tuple[str, str]]:
    """Each is a style and a text."""
    yield "", row.label.ljust(_MARGIN)
    for piece in row.pieces:
        text = printable_lines(piece.text).replace("\n", "\n" + " " * _MARGIN)
        if piece.is_marked:
            yield "[SetCursorPosition]", ""  # a tall state scrolls to here
        yield f"class:{row.mark}" if piece.is_marked else "", text
    yield "", "\n"
