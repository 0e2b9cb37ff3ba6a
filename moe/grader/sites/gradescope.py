"""Gradescope: `submission_<id>/`, and the names in `submission_metadata.yml`."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Sequence

from moe.grader.archives import Entry
from moe.grader.contents import Submission
from moe.grader.reports import Submitter
from moe.grader.sites.rosters import common_keys

METADATA = "submission_metadata.yml"
MAX_METADATA_BYTES = 256 * 1024 * 1024  # it has the results of every attempt

_NAME = re.compile(r"(?P<name>submission_\d+)(?P<file>\.zip|)")
_FIELD = re.compile(r" +(?P<dash>- +)?:?(?P<key>\w+):(?P<value>.*)")


def parse_name(entry: Entry) -> re.Match[str] | None:
    return _NAME.fullmatch(entry.name)


def submissions(named: dict[Entry, re.Match[str]], export: Sequence[Entry]) -> list[Submission]:
    metadata = next((entry for entry in export if entry.name == METADATA), None)
    people = _people(metadata.text_or_empty(MAX_METADATA_BYTES)) if metadata else {}
    found: dict[str, Submission] = {}
    for entry, parts in named.items():
        submission = found.setdefault(parts["name"], Submission(parts["name"]))
        submission.entries.append((parts["file"], entry))
    for name, submission in found.items():
        submission.submitters = tuple(
            Submitter(person.get("name", ""), person.get("sid", ""), person.get("email", ""))
            for person in people.get(name, ())
        )
        submission.owners = [common_keys(each.id, each.email) for each in submission.submitters]
        if metadata and not submission.submitters:
            submission.concerns.append(f"{METADATA} does not say whose it is")
    return list(found.values())


def _people(yaml: str) -> dict[str, list[dict[str, str]]]:
    """Only each submission's own `:submitters:` is read. Those of its history lie deeper."""
    found: dict[str, list[dict[str, str]]] = {}
    people: list[dict[str, str]] = []
    section = ""
    for line in re.split(r"\r?\n", yaml):
        field = _FIELD.fullmatch(line)
        if re.match(r"[^\s#]", line):
            people, section = found.setdefault(_scalar(line.partition(":")[0]), []), ""
        elif field and not field["dash"] and line[2] != " ":
            section = field["key"]
        elif field and section == "submitters":
            if field["dash"] or not people:
                people.append({})
            people[-1][field["key"]] = _scalar(field["value"])
    return found


def _scalar(text: str) -> str:
    text = text.strip()
    if text.startswith("'"):
        return text[1:].removesuffix("'").replace("''", "'")
    if text.startswith('"'):
        text = text[1:].removesuffix('"')
        return re.sub(r'\\(x\w{2}|u\w{4}|U\w{8}|["\\])', _unescaped, text)
    return "" if text in ("~", "null") else text


def _unescaped(escape: re.Match[str]) -> str:
    with contextlib.suppress(ValueError, OverflowError):
        return chr(int(escape[1][1:], 16))
    return escape[1]
