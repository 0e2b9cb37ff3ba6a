"""The students' copy of an assignment, which holds no secret."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from functools import cache

from moe.core.variables import Global, Variable
from moe.diagnostics.errors import MoeError, UsageError, outcome_of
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
from moe.grader.stored_uses import uses_as_json
from moe.grader.student import LoadedSubmission
from moe.host.files import decode, load_bytes
from moe.names.analysis import Analysis, TopLevel
from moe.parse.outline import head_of
from moe.session.clauses import WrittenCheck
from moe.uses.code import spellings_in
from shrubbery import Group


def students_tests(assignment: Assignment, solution: Bundle) -> str:
    """The solution, if any, shows what the required macros bind and define."""
    loaded = outcome_of(lambda: LoadedSubmission(assignment, solution))
    loaded = LoadedSubmission(assignment, {}) if isinstance(loaded, MoeError) else loaded
    for (key, _), binding in loaded.definitions.items():
        loaded.session.table.include(key, binding)
    analysis = Analysis(loaded.session, assignment.document.span.source)
    return _text_with_only(_visible_groups(assignment, analysis), assignment)


def students_copy(assignment: Assignment, text: str) -> Assignment:
    tests = {assignment.tests: text.encode()}
    files = with_imports([assignment.tests], (assignment.files | tests).__getitem__)
    if STARTER in assignment.files:
        files[STARTER] = assignment.files[STARTER]
    visible = {"", *(name for name, c in assignment.checks.items() if c.visibility == "visible")}
    hints = {name: own for name, own in assignment.settings.hints.items() if name in visible}
    copy = Assignment(files, assignment.settings._replace(hints=hints), assignment.tests)
    copy.given = assignment.given
    copy.uses = {name: uses for name, uses in assignment.uses.items() if name in visible}
    return copy


def files_to_release(assignment: Assignment) -> Bundle:
    """Only files that are known to be meant for students are taken."""

    def load(name: str) -> bytes:
        return copy.files.get(name) or load_bytes(os.path.join(assignment.folder, name))

    copy = assignment.students_copy or assignment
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


def _visible_groups(assignment: Assignment, analysis: Analysis) -> list[Group]:
    """The visible checks, and what defines the names they use. Anything else may hold an answer."""
    parts = analysis.parts
    checks = {n: item for n, item in enumerate(assignment.items) if isinstance(item, WrittenCheck)}
    pending = {n for n, check in checks.items() if check.visibility == "visible"}
    definers = {binding: n for n, part in enumerate(parts) for binding in part.definitions}
    # With no solution, nothing tells what a use of a student's macro defines.
    unknown = [n for n, p in enumerate(parts) if n not in checks and analysis.has_failed(p)]
    words = {n: spellings_in([parts[n].group]) for n in unknown if not parts[n].definitions}
    has_secrets = len(pending) < len(checks)

    @cache
    def needed_by(user: int) -> set[int]:
        needed = set()
        for reference in analysis.references_in(parts[user]):
            meanings = reference.resolution()
            needed |= {definers[each] for each in meanings if each in definers}
            if meanings.found is None and reference.key == reference.name.value:
                needed |= {n for n in words if reference.key in words[n] or not has_secrets}
        return needed

    def with_needs(index: int) -> set[int]:
        found = {index}
        while more := set().union(*map(needed_by, found)) - found:
            found |= more
        return found

    kept: set[int] = set()
    while pending:
        kept = kept.union(*map(with_needs, pending))
        pending = _changing_state_of(kept, parts, with_needs) - kept
    return [assignment.document.items[index] for index in sorted(kept)]


def _changing_state_of(
    kept: set[int], parts: Sequence[TopLevel], with_needs: Callable[[int], set[int]]
) -> set[int]:
    """Loading runs each `def`, and one such as `def id = next_id()` leaves a trace in another."""
    mutable = {
        index
        for index, part in enumerate(parts)
        for binding in (*part.definitions, *part.log.bindings)
        if isinstance(binding.meaning, (Variable, Global)) and binding.meaning.is_mutable
    }
    assigning = {index for index, part in enumerate(parts) if part.log.assignments}
    needs = {n: with_needs(n) for n, part in enumerate(parts) if head_of(part.group) == "def"}
    holders = {index for index in needs.keys() & kept if needs[index] & mutable}
    return {index for index, needed in needs.items() if needed & holders and needed & assigning}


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
