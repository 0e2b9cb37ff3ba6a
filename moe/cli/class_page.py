"""The class at a glance, as one HTML page that needs nothing else and runs no script."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from string import Template

from moe.cli.page import as_html
from moe.diagnostics.errors import MoeError, outcome_of
from moe.diagnostics.messages import counted
from moe.grader.bundles import Bundle
from moe.grader.contents import Submission
from moe.grader.overview import ADVICE, Doubt, Failing, Overview
from moe.grader.reports import points_text
from moe.host.files import as_utf8

BINS = 10
MAX_CODE = 4_000  # characters of one submission


def class_page(overview: Overview, submissions: Iterable[Submission]) -> str:
    groups = sorted(overview.faults.values(), key=lambda group: -len(group.names))
    shown, given = {name for group in groups for name in group.names}, overview.assignment.files
    code = {each.name: _code_of(each, given) for each in submissions if each.name in shown}
    spread, middle = _spread(overview), median(map(float, overview.scores))
    tallest = max(spread.values())
    template = Template(Path(__file__).with_name("class_page.html").read_text(encoding="utf-8"))
    return template.substitute(
        title=as_html(overview.assignment.settings.title or "Grades"),
        summary=f"{counted(len(overview.scores), 'submission')}. "
        f"Out of {points_text(overview.max_score)}, "
        f"the mean is {overview.mean():.1f} and the median is {middle:g}.",
        spread=_bars((score, number / tallest, f"{number:,}") for score, number in spread.items()),
        passes=_bars((name, rate, f"{rate:.0%}") for name, rate in overview.pass_rates().items()),
        doubts="".join(map(_doubt, overview.doubts())),
        concerns="".join(f"<li>{_prose(line)}</li>" for line in overview.concerns or ["None."]),
        groups="\n".join(_group(each, code) for each in groups) or "<p>There are none.</p>",
    )


def _spread(overview: Overview) -> dict[str, int]:
    """How many got each score; or if there are many scores, each tenth of the maximum."""
    scores = Counter(overview.scores)
    if len(scores) <= BINS + 1:
        return {points_text(score): scores[score] for score in sorted(scores, reverse=True)}
    tenths = Counter(int(score * BINS // overview.max_score) for score in overview.scores)
    names = {n: f"{10 * n}% to {10 * n + 9}%" for n in range(BINS)} | {BINS: "100%"}
    return {names[n]: tenths[n] for n in reversed(names)}


def _code_of(submission: Submission, given: Bundle) -> str:
    files = outcome_of(submission.files)
    if isinstance(files, MoeError):
        return ""
    own = {name: data for name, data in files.items() if data != given.get(name)} or files
    code = "\n\n".join(
        (f"// {name}\n" if len(own) > 1 else "") + as_utf8(data).decode().strip("\ufeff\r\n")
        for name, data in own.items()
    )
    return code if len(code) <= MAX_CODE else code[:MAX_CODE] + "\n..."


def _bars(rows: Iterable[tuple[str, float, str]]) -> str:
    return "".join(
        f'<tr><th scope="row">{as_html(label)}</th><td>{figure}</td>'
        f'<td class="bar"><div style="width: {share:.1%}"></div></td></tr>'
        for label, share, figure in rows
    )


def _doubt(doubt: Doubt) -> str:
    question, advice = (f"<p>{_prose(text)}</p>" for text in (doubt.question, ADVICE))
    return f"<h2>A use that needs a look</h2>{question}{_code(doubt.example)}{advice}"


def _group(group: Failing, code: dict[str, str]) -> str:
    authors: defaultdict[str, list[str]] = defaultdict(list)  # of each text
    for name in group.names:
        authors[code[name]].append(name)
    by_code = sorted(authors.items(), key=lambda row: -len(row[1]))
    members = "".join(_folded(", ".join(names), _code(text)) for text, names in by_code)
    return (
        f"<section><h3>{counted(len(group.names), 'student')}: {_prose(group.smallest.fault)}</h3>"
        + _code(group.smallest.example)
        + _folded("The feedback on it", _code(group.smallest.feedback))
        + _folded("Their code", members)
        + "</section>"
    )


def _folded(summary: str, html: str) -> str:
    return f"<details><summary>{as_html(summary)}</summary>{html}</details>"


def _code(text: str) -> str:
    return text and f"<pre>{as_html(text)}</pre>"


def _prose(text: str) -> str:
    return re.sub("`([^`]+)`", r"<code>\1</code>", as_html(text))
