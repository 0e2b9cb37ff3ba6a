"""The definitions that were typed during an exercise. The answer gets those that it needs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from moe.course import answers
from moe.course.progress import Exercise
from moe.syntax.walks import names_in
from shrubbery import Group
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack


class Draft(NamedTuple):
    group: Group
    names: set[str]


class Drafts:
    """A helper is often typed before the code that uses it, so what looks like scratch waits."""

    def __init__(self, exercise: Exercise, note: Callable[[str], object], has_prompt: bool) -> None:
        self.exercise = exercise
        self.note = note
        self.typed: list[Draft] = []  # the latest for each name
        self.needed: set[str] = set()  # when the answer was last saved
        self.explains_scratch = has_prompt  # once, that it is left out

    @with_deep_stack
    def add(self, groups: Sequence[Group], defined: set[str]) -> None:
        """`defined` stands for the names of an import or a macro use, which its text lacks."""
        answer: Source = self.exercise.answer()
        before, typed = answers.groups_of(answer.text), [draft.group for draft in self.typed]
        from_file = [Draft(g, answers.names_of(g)) for g in before if g not in typed]
        self._drop_replaced_by(from_file)  # the file may have been edited
        new = [Draft(g, answers.names_of(g) or defined) for g in groups if self._is_allowed(g)]
        imports_and_uses = [draft.group for draft in from_file if not draft.names]  # these stay
        new = [draft for draft in new if draft.names and draft.group not in imports_and_uses]
        earlier = [*from_file, *self.typed]
        for draft in new:
            self._drop_replaced_by([draft])
            self.typed.append(draft)
        needed = self._needed(from_file)
        for draft in self.typed:
            if not draft.names & needed:
                answer = answers.without_definition(answer, draft.group)
            elif draft in new or not draft.names & self.needed:
                answer = answers.with_definition(answer, draft.group)
        self.exercise.save(answer.text)
        self.needed = needed
        entry, after = [draft.group for draft in new], answers.groups_of(answer.text)
        for old, names in earlier:
            if old not in entry and (note := answers.replacement_note(old, entry, old in typed)):
                self.note(note)
            elif old in before and old not in after:
                self.note(f"`{min(names)}` is no longer used, so it leaves your answer")
        scratch = [min(draft.names) for draft in new if not draft.names & needed]
        if scratch and self.explains_scratch:
            self.explains_scratch = False
            self.note(f"`{scratch[0]}` stays out of your answer until your answer uses it")

    def _is_allowed(self, group: Group) -> bool:
        """A forbidden name would fail every check."""
        for name in names_in([group]):
            if name.value in self.exercise.assignment.settings.forbid:
                self.note(f"`{name.value}` is forbidden here, so this is not added to your answer")
                return False
        return True

    def _drop_replaced_by(self, others: Sequence[Draft]) -> None:
        for new in others:
            self.typed = [old for old in self.typed if not answers.replaces(new.group, old.group)]

    def _needed(self, from_file: Sequence[Draft]) -> set[str]:
        """The names that are asked for, or that were not typed here; and all that they use."""
        needed = self.exercise.required_names()
        for draft in from_file:
            needed |= draft.names | answers.outer_names(draft.group)
        waiting = self.typed
        while reached := [draft for draft in waiting if draft.names & needed]:
            waiting = [draft for draft in waiting if draft not in reached]
            needed = needed.union(*(answers.outer_names(draft.group) for draft in reached))
        return needed
