"""The class at a glance, as one HTML page that needs nothing else and runs no script."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from string import Template

from moe.cli.page import as_html
from moe.diagnostics.messages import counted
from moe.grader.doubts import ADVICE, Doubt
from moe.grader.feedback import concern_lines
from moe.grader.overview import Failing, Overview
from moe.grader.reports import points_text


def class_page(overview: Overview, doubts: Iterable[Doubt]) -> str:
    reports, count = overview.reports, len(overview.reports)
    scores = [float(report.score) for report in reports]
    concerns = [line for report in reports for line in concern_lines(report)]
    spread = overview.spread()
    tallest = max(number for _, number in spread)
    template = Template(Path(__file__).with_name("class_page.html").read_text(encoding="utf-8"))
    return template.substitute(
        title=as_html(overview.title or "Grades"),
        summary=f"{counted(count, 'submission')}. Out of {points_text(reports[0].max_score)}, "
        f"the mean is {sum(scores) / count:.1f} and the median is {median(scores):g}.",
        spread=_bars((score, number / tallest, f"{number:,}") for score, number in spread),
        passes=_bars((name, n / count, f"{n / count:.0%}") for name, n in overview.passes.items()),
        doubts="".join(map(_doubt, doubts)),
        concerns="".join(f"<li>{_prose(line)}</li>" for line in concerns) or "<li>None.</li>",
        groups="\n".join(map(_group, overview.groups)) or "<p>There are none.</p>",
    )


def _bars(rows: Iterable[tuple[str, float, str]]) -> str:
    return "".join(
        f'<tr><th scope="row">{as_html(label)}</th><td>{figure}</td>'
        f'<td class="bar"><div style="width: {share:.1%}"></div></td></tr>'
        for label, share, figure in rows
    )


def _doubt(doubt: Doubt) -> str:
    question, advice = (f"<p>{_prose(text)}</p>" for text in (doubt.question, ADVICE))
    return f"<h2>A use that needs a look</h2>{question}{_code(doubt.example)}{advice}"


def _group(group: Failing) -> str:
    by_code = sorted(group.by_code.items(), key=lambda row: -len(row[1]))
    members = "".join(_folded(", ".join(names), _code(code)) for code, names in by_code)
    return (
        f"<section><h3>{counted(group.size, 'student')}: {_prose(group.fault)}</h3>"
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
