"""What is said once the whole document has been seen."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label, counted, note
from moe.handouts.errors import warning_at
from moe.handouts.tex.latex import STANDARD_CLASSES
from moe.handouts.tex.state import Pass

MAX_NAMES, MAX_REASONS = 8, 12
_ADVICE = "`--verify` lets TeX decide; `--keep NAME` leaves a macro alone"


def messages_of(run: Pass) -> list[Diagnostic]:
    messages = list(run.warnings.values())
    if not run.options.verify:
        messages += _doubts(run)
    if run.options.inline:
        messages.append(_summary(run))
    return messages


def _doubts(run: Pass) -> Iterator[Diagnostic]:
    for reason, places in run.doubts.items():
        if names := [name for name in places if name in run.removed]:
            message = f"expanding {_listed(names)} may change the document"
            yield warning_at(Label(places[names[0]], reason), message, _ADVICE)
    unused = [name for name in run.removed if name not in run.used and run.kinds[name] == "macro"]
    if unused and run.packages - STANDARD_CLASSES:
        label = Label(run.removed[unused[0]], "the document never uses it, but a package might")
        yield warning_at(label, f"dropped as unused: {_listed(unused)}", _ADVICE)


def _summary(run: Pass) -> Diagnostic:
    by_reason: dict[str, list[str]] = {}
    for name, reason in run.kept.items():
        by_reason.setdefault(reason, []).append(name)
    lines = [f"{_listed(names)}: {reason}" for reason, names in by_reason.items()]
    if others := [name for names in list(by_reason.values())[MAX_REASONS:] for name in names]:
        lines[MAX_REASONS:] = [f"{_listed(others)}: for other reasons"]
    count = Counter(run.kinds[name] for name in run.removed)
    done = f"inlined {counted(count['file'], 'file')}, removed {counted(count['macro'], 'macro')}"
    kept = f"kept {len(run.kept) or 'none'}"
    return note(Kind.DOCUMENT, f"{done}, {kept}", [Label(None, line) for line in lines])


def bisection_order(run: Pass) -> list[str]:
    """What has gone, in the order that shortens a bisection.

    Files are early, since one that stays keeps many macros. Likely culprits are side by side.
    """
    doubted = {name for places in run.doubts.values() for name in places}

    def rank(name: str) -> tuple[bool, ...]:
        is_needed = name in run.used_to_find_files
        return not is_needed, run.kinds[name] != "file", name in doubted, name not in run.used

    return sorted(run.removed, key=rank)


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - MAX_NAMES:,} more" if len(names) > MAX_NAMES else ""
    return ", ".join(f"`{name}`" for name in names[:MAX_NAMES]) + more
