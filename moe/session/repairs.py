"""Proves that an edit mends a mistake, by trying the edited text. No edit is shown before that.

The edits come from the mistake's own advice, and from the slips that students are known to make.
The caller says how to try a text: a driver runs it, the grader grades it, and an editor lints it.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from moe.diagnostics.advice import Advice, Edit
from moe.diagnostics.context import document_of
from moe.diagnostics.edits import composed, edited
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Diagnostic, Label, shortened
from moe.diagnostics.sources import with_text
from moe.parse.mistakes.slips import SLIPS
from moe.session.failures import Failure, Stage
from shrubbery import Span
from shrubbery.source import Source

MAX_TRIALS = 60
MAX_CHARACTERS = 200_000  # of all the texts that are tried
MAX_STEPS = 4  # edits in a row, in one repair
MAX_LINES_SHOWN = 10
MAX_GAP = 4  # so many lines between two changes are shown with them

_LIMITS = (Kind.LIMIT, Kind.RUNAWAY, Kind.MEMORY)

Try = Callable[[Source], Failure | None]


class _Attempt(NamedTuple):
    steps: tuple[Advice, ...]
    edits: list[Edit]  # all of theirs, as edits of the first text
    source: Source


def repaired(failure: Failure, source: Source, try_text: Try) -> Diagnostic:
    """With the first repair that can be proved, if any: its cause, and its mended lines."""
    said = failure.said
    if said.kind in (*_LIMITS, Kind.BROKEN) or not _lines_of(said, source):
        return said
    repair = next(repairs(failure, source, try_text), None)
    if repair is None:
        return said
    if not repair.is_sure:  # then what is known must stay
        others = [each for each in said.advice if each.text not in repair.text.split("\n")]
        return said._replace(advice=(*others, repair))
    if failure.stage is Stage.READING:  # the reader only knows where it lost its way
        cause, _, rest = repair.text.partition("\n")
        label = Label(Span(source, *repair.edits[0][:2]))
        return said._replace(message=cause, labels=(label,), advice=(repair._replace(text=rest),))
    if failure.stage is Stage.EXPANDING and not any(each.edits for each in said.advice):
        said = said._replace(labels=(Label(said.span),))  # the others guessed at another cause
    return said._replace(advice=(repair,))


def repairs(
    failure: Failure, source: Source, try_text: Try, more: Sequence[Advice] = ()
) -> Iterator[Advice]:
    """Each that works, those of one step first. `more` are proposals to try before the usual."""
    trials_left = min(MAX_TRIALS, MAX_CHARACTERS // (len(source.text) + 1))
    pending, tried = [(_Attempt((), [], source), failure)], {source.text}
    for old, latest in pending:
        for step in (*(() if old.steps else more), *_proposals(latest.said, old.source)):
            if trials_left <= 0:
                return
            if (text := edited(old.source.text, step.edits)) in tried:
                continue
            tried.add(text)
            edits = composed(old.edits, step.edits, old.source.text)
            new = _Attempt((*old.steps, step), edits, with_text(source, text))
            after = try_text(new.source)
            trials_left -= 10 if after and after.said.kind in _LIMITS else 1
            if after is None or _is_unrelated(after, failure, source, new.source):
                yield _as_advice(new, source, failure.said)
            elif len(new.steps) < MAX_STEPS and _is_progress(after, latest):
                pending.append((new, after))


def _proposals(said: Diagnostic, source: Source) -> list[Advice]:
    """A slip is mended wherever it is spelled alike, or else throughout one top-level form."""
    starts = [group.span.start for group in document_of(source).items]
    suspects = {bisect_right(starts, span.start) for span in _spans_of(said, source)}
    proposals = []
    for slip in (slip for slip in SLIPS if slip.may_explain(said)):
        alike, in_form = defaultdict(list), defaultdict(list)
        for edit in slip.edits_in(source):
            alike[source.text[edit.start : edit.end]].append(edit)
            in_form[bisect_right(starts, edit.start)].append(edit)
        for edits in (*alike.values(), *in_form.values()):
            proposals.append(Advice(slip.cause, edits, source, slip.is_sure))
    proposals += [each for each in said.advice if each.source and _is_same(each.source, source)]
    # The cause may be anywhere, but is likeliest in a form that the error points to.
    return sorted(
        proposals,
        key=lambda each: suspects.isdisjoint(bisect_right(starts, e.start) for e in each.edits),
    )


def _is_progress(new: Failure, old: Failure) -> bool:
    if new.stage != old.stage:
        return new.stage > old.stage
    return _identity(new.said) != _identity(old.said)


def _identity(said: Diagnostic) -> object:
    places = [(span.line, span.column) for span, _ in said.labels if span]
    return said.kind, said.subject, places


def _is_unrelated(new: Failure, old: Failure, source: Source, mended: Source) -> bool:
    """Whether the program has got past its error, and stops at some other fault."""
    if new.stage is Stage.READING or new.stage < old.stage:
        return False
    if new.said.kind in _LIMITS:
        return new.stage > old.stage
    growth = len(mended.line_starts) - len(source.line_starts)
    touched = {line + shift for line in _lines_of(old.said, source) for shift in (0, growth)}
    touched.update(number for number, _ in _changed_lines(source.text, mended.text))
    lines = _lines_of(new.said, mended)
    is_later = new.stage > old.stage or min(lines, default=0) > max(touched)
    # An edit may well have taken away the meaning of a name that is used further down.
    is_free = new.said.kind in (Kind.UNBOUND, Kind.UNKNOWN_FORM, Kind.WRONG_PHASE)
    return is_later and touched.isdisjoint(lines) and not is_free


def _as_advice(attempt: _Attempt, source: Source, said: Diagnostic) -> Advice:
    is_sure = all(step.is_sure for step in attempt.steps)
    changed = _changed_lines(source.text, attempt.source.text, MAX_GAP)
    heading = "write this instead" if is_sure else "you may have meant this"
    if changed and said.span and changed[0][0] != said.span.line:
        heading += f", {'from' if changed[1:] else 'at'} line {changed[0][0]}"
    lines = [f"{heading}:", *(f"  {shortened(line, 120)}" for _, line in changed[:MAX_LINES_SHOWN])]
    if changed[MAX_LINES_SHOWN:]:
        lines.append("  and likewise further down")
    causes = "\n".join(dict.fromkeys(step.text for step in attempt.steps))
    return Advice(causes, attempt.edits, source, is_sure, "\n".join(lines))


def _is_same(one: Source, other: Source) -> bool:
    """The grader reads a file anew each time that it loads it."""
    return one is other or (one.name, one.text) == (other.name, other.text)


def _spans_of(said: Diagnostic, source: Source) -> list[Span]:
    return [span for span, _ in said.labels if span and _is_same(span.source, source)]


def _lines_of(said: Diagnostic, source: Source) -> set[int]:
    return {span.line for span in _spans_of(said, source)}


def _changed_lines(old: str, new: str, max_gap: int = 0) -> list[tuple[int, str]]:
    """Those of the new text, each with its number."""
    before, after = old.splitlines(), new.splitlines()
    changes = SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
    shown: set[int] = set()
    for number, (kind, _, _, first, stop) in enumerate(changes):
        if kind != "equal" or (0 < number < len(changes) - 1 and stop - first <= max_gap):
            around = kind == "insert" and max_gap > 0  # a new line replaces none, so needs a place
            shown.update(range(max(first - around, 0), min(stop + around, len(after))))
    return [(index + 1, after[index]) for index in sorted(shown)]
