"""What one REPL holds."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from moe.core.printing import show
from moe.course.answers import definitions_in
from moe.course.drafts import Drafts
from moe.course.progress import Exercise, Progress
from moe.diagnostics.errors import MoeError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, note
from moe.diagnostics.render import printable_lines
from moe.diagnostics.sources import SourceFile, path_of
from moe.grader.messages import without_forbidden
from moe.host.services import evaluator
from moe.host.storage import Storage
from moe.session.driver import Driver
from moe.session.session import Session
from shrubbery.source import Source


class Repl:
    def __init__(
        self,
        session: Session,
        has_prompt: bool,
        has_screen: bool,
        colour: bool,
        compiles: bool = False,
    ) -> None:
        self.show_message = session.report
        self.has_prompt = has_prompt  # a person is typing
        self.has_screen = has_screen  # the output is a terminal that can be redrawn
        self.colour = colour
        self.compiles = compiles
        self.empty_session = session.fork(report=self.report)
        self.storage = Storage(self.note)
        self.progress = Progress(self.storage)
        self.exercise: Exercise | None = None
        self.reset()
        self.file: str | None = None  # the one that was loaded last
        self.last_code = ""
        self.count = 0
        self.has_failed = False  # an exercise's checks

    def reset(self) -> None:
        self.session = self.empty_session.fork()
        self.evaluator = evaluator(self.session, self.compiles)
        self.inputs: dict[str, Source] = {}  # by path, those that ran to their end
        self.loaded: set[str] = set()  # the paths of all inputs, even those that failed
        self.drafts = self.exercise and Drafts(self.exercise, self.note, self.has_prompt)

    def run(self, source: Source) -> None:
        """Of a file, the bindings in the lecture's style are kept too."""
        path, is_file = path_of(source), isinstance(source, SourceFile)
        if path in self.loaded:
            self.session.files.clear()  # so that it starts afresh, as it does under `moe run`
        self.loaded.add(path)
        driver = Driver(self.session, evaluate=self.evaluator)
        driver.run(source, lambda value: print(show(value)), keeps_chains=is_file)
        self.inputs[path] = source
        if is_file:
            self.session.files[path] = (source.text, self.session.table.since(driver.first_new))

    def load(self, source: SourceFile) -> None:
        self.file = source.name
        if self.exercise is not None:
            self.note(f"`:check` grades your answer, not this file: {self.exercise.answer().path}")
        self.run(source)

    def load_answer(self, exercise: Exercise) -> None:
        """Start afresh, with only the answer that is saved for it."""
        self.exercise, self.file = exercise, None
        self.reset()
        self.run(exercise.answer())

    def say(self, text: str) -> None:
        print(printable_lines(text.replace("\r\n", "\n").rstrip("\n")))

    def fitted(self, message: Diagnostic) -> Diagnostic:
        forbid = self.exercise.assignment.settings.forbid if self.exercise else ()
        return without_forbidden(message, forbid)

    def report(self, message: Diagnostic) -> None:
        self.show_message(self.fitted(message))

    def note(self, text: str) -> None:
        self.report(note(Kind.NOTICE, text))

    def source(self, code: str) -> Source:
        """Each input has a name of its own, so that a later message can quote it."""
        self.count += 1
        return Source(code, f"<input {self.count}>")

    def evaluate(self, code: str) -> None:
        self.last_code = code
        source, table = self.source(code), self.session.table
        first_new = len(table.definitions)
        try:
            self.run(source)
        finally:
            names = [binding.name for _, binding in table.definitions[first_new:]]
            has_run = source.name in self.inputs
            if self.drafts and (groups := definitions_in(source, [n.span for n in names], has_run)):
                self.drafts.add(groups, {name.value for name in names})

    def attempt(self, action: Callable[[], object]) -> None:
        if isinstance(error := outcome_of(action), MoeError):
            self.report(error.diagnostic)

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Ctrl-C goes back to the prompt, if there is one."""
        try:
            yield
        except KeyboardInterrupt:
            if not self.has_prompt:
                raise
            print("\ninterrupted", file=sys.stderr)
