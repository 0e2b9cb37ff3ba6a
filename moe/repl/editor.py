"""The line editor: keys, highlighting, completion and history."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from prompt_toolkit import PromptSession
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.enums import DEFAULT_BUFFER
from prompt_toolkit.filters import Condition, has_focus, has_selection, is_searching
from prompt_toolkit.history import InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.layout.processors import HighlightMatchingBracketProcessor
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import ColorDepth
from prompt_toolkit.search import accept_search
from prompt_toolkit.styles import Style

from moe.assist.completion import completions_after
from moe.course.progress import bundled
from moe.highlight import MoeLexer
from moe.host.storage import Storage
from moe.repl.commands import COMMANDS
from moe.repl.entries import COMMAND, CONTINUATION, PROMPT, Columns, is_finished, next_columns
from moe.repl.state import Repl

HISTORY_FILE, MAX_HISTORY = "history.json", 1_000

# The terminal's own colours suit both light and dark backgrounds.
_STYLE = Style.from_dict(
    {
        "prompt": "ansigreen",
        "prompt-continuation": "ansigreen",
        "matching-bracket.cursor": "noinherit bold underline",
        "matching-bracket.other": "noinherit bold reverse",
        "pygments.keyword": "bold ansiblue",
        "pygments.keyword.constant": "nobold ansicyan",
        "pygments.name.builtin": "ansiblue",
        "pygments.name.label": "ansimagenta",
        "pygments.literal.number": "ansicyan",
        "pygments.literal.string": "ansigreen",
        "pygments.literal.string.delimiter": "bold ansiyellow",
        "pygments.literal.string.interpol": "bold ansimagenta",
        "pygments.comment": "italic ansibrightblack",
    }
)


class Editor:
    def __init__(self, repl: Repl) -> None:
        self.repl = repl
        self.is_pasted_line = False
        self.session: PromptSession[str] = PromptSession(
            PROMPT,
            multiline=True,
            prompt_continuation=CONTINUATION,
            lexer=PygmentsLexer(MoeLexer),
            completer=_Completer(repl),
            complete_while_typing=False,
            history=InMemoryHistory(load_history(repl.storage)),
            enable_history_search=True,
            key_bindings=self._keys(),
            input_processors=[HighlightMatchingBracketProcessor("()[]{}")],
            style=_STYLE,
            include_default_pygments_style=False,
            color_depth=None if repl.colour else ColorDepth.MONOCHROME,
            reserve_space_for_menu=4,
            enable_suspend=True,
        )

    def ask(self) -> str:
        entry = self.session.prompt()
        _add_to_history(entry, self.repl.storage)
        return entry

    def _keys(self) -> KeyBindings:
        keys = KeyBindings()
        editing = has_focus(DEFAULT_BUFFER) & ~has_selection
        indenting = editing & Condition(self._is_in_indentation)
        keys.add("enter", filter=editing)(self._enter)
        keys.add("enter", filter=is_searching)(self._end_search)
        keys.add("tab", filter=indenting)(lambda event: self._cycle(event.current_buffer, 1))
        keys.add("s-tab", filter=indenting)(lambda event: self._cycle(event.current_buffer, -1))
        keys.add("backspace", filter=indenting)(self._backspace)
        keys.add("|", filter=indenting)(self._bar)
        keys.add("c-g", filter=editing)(_guillemet)
        return keys

    def _is_in_indentation(self) -> bool:
        document = self.session.default_buffer.document
        return document.cursor_position_row > 0 and not document.current_line_before_cursor.strip()

    def _enter(self, event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        document, env = buffer.document, self.repl.session.scope()
        is_at_end = document.line_count == 1 or not document.text_after_cursor.strip()
        self.is_pasted_line = _is_pasting(event)
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif self.is_pasted_line:
            buffer.insert_text("\n")
        elif self._ends_in_command(document):
            _indent_to(buffer, 0)
            buffer.validate_and_handle()
        elif is_at_end and is_finished(buffer.text, env):
            buffer.text = buffer.text.rstrip()
            buffer.validate_and_handle()
        else:
            column = next_columns(document.text_before_cursor, env).likeliest
            buffer.insert_text("\n")
            _indent_to(buffer, column)

    def _ends_in_command(self, document: Document) -> bool:
        """`:check` is often typed without the blank line that ends a definition."""
        command = COMMAND.match(document.current_line)
        is_later_line = document.cursor_position_row > 0 and document.on_last_line
        return is_later_line and command is not None and command[1] in COMMANDS

    def _end_search(self, event: KeyPressEvent) -> None:
        """The cursor leaves the match, where another Enter would break the entry in two."""
        accept_search()
        event.current_buffer.cursor_position = len(event.current_buffer.text)

    def _columns(self, buffer: Buffer) -> tuple[int, Columns]:
        """The line's own column, and those that it may have."""
        document = buffer.document
        above = document.text_before_cursor.rpartition("\n")[0]
        columns = next_columns(above, self.repl.session.scope())
        return len(document.leading_whitespace_in_current_line), columns

    def _cycle(self, buffer: Buffer, direction: int) -> None:
        column, columns = self._columns(buffer)
        _indent_to(buffer, columns.after(column, direction))

    def _backspace(self, event: KeyPressEvent) -> None:
        column, columns = self._columns(event.current_buffer)
        to_the_left = [legal for legal in columns.legal if legal < column]
        if to_the_left and event.current_buffer.document.cursor_position_col == column:
            _indent_to(event.current_buffer, to_the_left[-1])
        else:
            event.current_buffer.delete_before_cursor()

    def _bar(self, event: KeyPressEvent) -> None:
        column, columns = self._columns(event.current_buffer)
        if not self.is_pasted_line:
            _indent_to(event.current_buffer, columns.of_bar(column))
        event.current_buffer.insert_text("|")


def _guillemet(event: KeyPressEvent) -> None:
    """It closes the `«` that is open, or else opens one. A second press takes the other."""
    buffer = event.current_buffer
    before = buffer.document.text_before_cursor
    if event.is_repeat:
        closes = buffer.delete_before_cursor() == "«"
    else:
        closes = before.count("«") > before.count("»")
    buffer.insert_text("»" if closes else "«")


def _is_pasting(event: KeyPressEvent) -> bool:
    """Not every terminal marks a paste, but no typist is a key ahead of the editor."""
    waiting = [
        press.key for press in event.key_processor.input_queue if press.key != Keys.CPRResponse
    ]
    return bool(waiting) and (len(waiting[0]) == 1 or waiting[0] in (Keys.Enter, Keys.ControlJ))


def _indent_to(buffer: Buffer, column: int) -> None:
    document = buffer.document
    start = document.cursor_position - document.cursor_position_col
    rest = document.text[start + len(document.leading_whitespace_in_current_line) :]
    buffer.document = Document(document.text[:start] + " " * column + rest, start + column)


class _Completer(Completer):
    def __init__(self, repl: Repl) -> None:
        self.repl = repl

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        text = document.text_before_cursor
        command = COMMAND.match(text)
        argument = text[command.end() :] if command else ""
        if name := re.fullmatch(r"\s*(?::help +)?:(\w*)", text):
            yield from _starting(name[1], COMMANDS)
        elif path := re.search(r'\bimport +"([^"]*)$', text):
            yield from PathCompleter().get_completions(Document(path[1]), event)
        elif command and command[1] in ("load", "edit", "save", "exercise"):
            yield from _starting(argument, bundled() if command[1] == "exercise" else ())
            yield from PathCompleter(expanduser=True).get_completions(Document(argument), event)
        else:
            start, choices = completions_after(text, self.repl.session.scope())
            yield from (Completion(choice.name, start - len(text)) for choice in choices)


def _starting(start: str, words: Iterable[str]) -> list[Completion]:
    return [Completion(word, -len(start)) for word in sorted(words) if word.startswith(start)]


def load_history(storage: Storage) -> list[str]:
    record = storage.load_record(
        HISTORY_FILE, lambda found: all(type(entry) is str for entry in found["entries"])
    )
    return list(record.get("entries", ()))


def _add_to_history(entry: str, storage: Storage) -> None:
    """The file is read again for each entry, so that two REPLs at once lose none."""
    entries = load_history(storage)
    if entry and entries[-1:] != [entry]:
        storage.save_record(HISTORY_FILE, {"entries": [*entries, entry][-MAX_HISTORY:]})
