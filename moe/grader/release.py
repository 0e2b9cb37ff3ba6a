"""The students' copy of an assignment, which holds no secret."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache

from moe.diagnostics.errors import UsageError
from moe.grader.assignment import Assignment
from moe.grader.bundles import (
    README,
    RIGHT,
    SETTINGS,
    SOLUTION,
    STARTER,
    USES,
    Bundle,
    path_from,
    with_imports,
)
from moe.grader.scoring import helper_names
from moe.grader.stored_uses import uses_as_json
from moe.host.files import decode, load_bytes
from moe.parse.outline import defined_by, head_of
from moe.parse.prelude import new_table
from moe.session.clauses import WrittenCheck
from moe.syntax.walks import names_in
from shrubbery import Group


def students_copy(assignment: Assignment) -> Assignment:
    """Raises `MoeError` if a helper is faulty."""
    tests = {assignment.tests: _text_with_only(_visible_groups(assignment), assignment).encode()}
    files = with_imports([assignment.tests], (assignment.files | tests).__getitem__)
    if STARTER in assignment.files:
        files[STARTER] = assignment.files[STARTER]
    visible = {"", *(name for name, c in assignment.checks.items() if c.visibility == "visible")}
    hints = tuple(hint for hint in assignment.settings.hints if hint[0] in visible)
    copy = Assignment(files, assignment.settings._replace(hints=hints), assignment.tests)
    copy.uses = {name: uses for name, uses in assignment.uses.items() if name in visible}
    return copy


def files_to_release(assignment: Assignment) -> Bundle:
    """Only files that are known to be meant for students are taken."""

    def load(name: str) -> bytes:
        return copy.files.get(name) or load_bytes(os.path.join(assignment.folder, name))

    copy = students_copy(assignment)
    files = with_imports(copy.files, load)
    if os.path.isfile(os.path.join(assignment.folder, README)):
        linked = _linked_files(decode(load(README), README), assignment.folder)
        files.update({name: load(name) for name in (README, *linked)})
    check_all_inside(files)
    if copy.uses:
        files[USES] = uses_as_json(copy.uses).encode()
    return files | {SETTINGS: copy.settings.as_toml().encode()}


def check_all_inside(files: Bundle) -> None:
    for name in files:
        if _is_outside(name):
            raise UsageError(f"`{name}` is outside the assignment's folder", help="move it inside")


def _is_outside(name: str) -> bool:
    drive, path = os.path.splitdrive(name)
    return bool(drive) or path.startswith(("../", "/"))


def _linked_files(readme: str, folder: str) -> list[str]:
    """Pictures and the like. Moe files are left out, since any of them may be an answer."""
    names = [path_from(README, link) for link in re.findall(r"\]\(([^)\s]+)", readme)]
    return [
        name
        for name in names
        if not _is_outside(name)
        and not name.lower().startswith(f"{RIGHT}/")
        and not name.lower().endswith((".moe", SOLUTION, SETTINGS))
        and os.path.isfile(os.path.join(folder, name))
    ]


def _visible_groups(assignment: Assignment) -> list[Group]:
    """The visible checks, and what defines the names they use. Anything else may hold an answer."""
    groups, defined = assignment.document.items, helper_names(assignment)
    required = set(assignment.settings.macros)
    known = required.union(new_table().builtins, *defined)
    pending, definers = [], defaultdict(list)
    for index, (item, names) in enumerate(zip(assignment.items, defined, strict=True)):
        if isinstance(item, WrittenCheck):
            pending += [index] if item.visibility == "visible" else []
        elif not names and head_of(item) not in known - required:
            # A student's macro may define any of the new names that it is given.
            names = {name.value for name in names_in([item])} - known
        for name in names:
            definers[name].append(index)

    @cache
    def with_needs(index: int) -> set[int]:
        found, pending = {index}, [index]
        while pending:
            needed = _needed_by(pending.pop(), groups, definers) - found
            found |= needed
            pending += needed
        return found

    kept: set[int] = set()
    while pending:
        kept = kept.union(*map(with_needs, pending))
        pending = list(_changing_state_of(kept, groups, with_needs) - kept)
    return [groups[index] for index in sorted(kept)]


def _changing_state_of(
    kept: set[int], groups: Sequence[Group], with_needs: Callable[[int], set[int]]
) -> set[int]:
    """Loading runs each `def`, and one such as `def id = next_id()` leaves a trace in another."""
    words = [{name.value for name in names_in([group])} for group in groups]

    def may_use(index: int, word: str) -> bool:
        return any(word in words[needed] for needed in with_needs(index))

    variables = {index for index, group in enumerate(groups) if head_of(group) == "def"}
    holders = {index for index in variables & kept if may_use(index, "mutable")}
    return {index for index in variables if with_needs(index) & holders and may_use(index, ":=")}


def _needed_by(user: int, groups: Sequence[Group], definers: dict[str, list[int]]) -> set[int]:
    """A name such as `expected` may be defined anew for each check, so not every one is needed."""
    head, needed = head_of(groups[user]), set[int]()
    own = [each.name for each in defined_by(groups[user]) if head in ("def", "fun")]
    for name in names_in([groups[user]]):
        if any(name is each for each in own):
            continue
        found = definers.get(name.value, [])
        heads = {head_of(groups[index]) for index in found}
        if head in ("check", "def", "fun") and heads <= {"def", "fun"}:
            above = [index for index in found if index < user + (head == "fun")]
            found = above[-1:] or found[:1]
        needed.update(found)
    return needed


def _text_with_only(kept: list[Group], assignment: Assignment) -> str:
    """The kept groups as they were written, with the comments that cannot be about the others."""
    text, groups = assignment.document.span.text, assignment.document.items
    kept_ids = set(map(id, kept))
    pieces, end, was_kept = [], 0, True
    for group in (*groups, None):
        is_kept = group is None or id(group) in kept_ids
        gap = text[end : group.span.start if group else None]
        if not (was_kept and is_kept) or "~visibility" in gap:
            gap = _safe_part(gap, was_kept, is_kept and group is not None, is_first=end == 0)
        pieces += [gap, group.span.text if group and is_kept else ""]
        end, was_kept = group.span.end if group else end, is_kept
    return "".join(pieces).strip() + "\n"


def _safe_part(gap: str, after_kept: bool, before_kept: bool, is_first: bool) -> str:
    """Of the text between two groups, the paragraphs that touch a kept group and no other."""
    first, *others = re.split(r"\n\s*\n", re.sub(r"\r\n?", "\n", gap))
    if "/*" in gap or "#//" in gap or "~visibility" in gap:
        first, others = "", []
    elif not others:
        first = "" if is_first else first.partition("\n")[0]
    above = others[-1] if others and before_kept else ""
    return (first if after_kept else "") + ("\n\n" + above if before_kept else "")
