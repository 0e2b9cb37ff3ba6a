"""What one student handed in, and the Moe files in it."""

from __future__ import annotations

import contextlib
import os
import re
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from moe.diagnostics.errors import MoeError, UnreadableError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.sources import MAX_SOURCE_BYTES
from moe.grader.archives import Entry
from moe.grader.bundles import Bundle
from moe.grader.reports import Submitter

MAX_FILES = 5_000  # of Moe, in one submission
MAX_LEVELS = 20  # of folders; a zip counts as two
MAX_SEARCH = 200_000  # files and folders of any kind that are looked at
ZIP_COST = 1_000  # how many of those a zip counts as
MAX_SPARE_FILES, MAX_SPARE_BYTES = 20, 50_000  # that are looked into, and of each

MOE_FILE = re.compile(r"(?is)(.*\.moe)(?:\.txt)?")  # Notepad adds the `.txt`
_MISNAMED = re.compile(r"(?is)[^.]*|.*\.(txt|rhm|rkt)")  # as Notepad or DrRacket saves code
_METADATA = re.compile(r"(?i)readme(\.\w+)?|index\.html?|.*\.(csv|json|ya?ml|xlsx?|xml)")
_HIDDEN = "passed over, since its name starts with a dot"


class StudentKey(NamedTuple):
    """What a submission and a row of a gradebook may share, such as an email address."""

    kind: str  # in the plural, as a message gives it
    value: str
    is_of_group: bool = False  # if so, several rows may have it


@dataclass
class Submission:
    """One student's entries, each under its path in the submission. Nothing is read until asked."""

    name: str
    entries: list[tuple[str, Entry]] = field(default_factory=list)
    concerns: list[str] = field(default_factory=list)
    owners: list[set[StudentKey]] = field(default_factory=list)  # of each student who made it
    submitters: tuple[Submitter, ...] = ()
    moodle_folder: str = ""  # where Moodle's importer looks for this student's feedback
    found_in: str = ""  # a folder on disk, which no link may lead out of
    is_code: bool = False  # a file that the user named is graded, whatever it ends in
    spare: dict[str, Entry] = field(default_factory=dict)  # not graded, though they might be code

    def files(self) -> Bundle:
        """What it passes over joins `concerns`. Raises `MoeError` if there is nothing to grade."""
        collector = _Collector()
        for path, entry in self.entries:
            if self.found_in and not _is_within(entry, self.found_in):
                raise entry.unreadable("it is a link that leads out of the folder of submissions")
            collector.add(path, entry, entry.real_path, 0)
        if collector.files:
            self.spare.update(collector.misnamed)
        else:  # all are taken, since only the parser can tell code from prose
            for path, entry in self.entries if self.is_code else collector.misnamed:
                collector.take(path, entry)
        if not collector.files:
            others = ", ".join(collector.others[:5]) or "nothing"
            problem = f"there is no `.moe` file in this submission; it holds {others}"
            raise collector.error or MoeError(problem, kind=Kind.SUBMISSION)
        if collector.error and collector.error.message not in self.concerns:
            self.concerns.append(collector.error.message)
        return collector.files

    def spare_files(self) -> Bundle:
        """Those that `files` has passed over for their names. They never affect the score."""
        found: Bundle = {}
        for path, entry in islice(self.spare.items(), MAX_SPARE_FILES):
            with contextlib.suppress(UnreadableError):
                if _is_within(entry, self.found_in):
                    found[path] = entry.read(MAX_SPARE_BYTES)
        return found


class _Collector:
    def __init__(self) -> None:
        self.files: Bundle = {}
        self.others: list[str] = []
        self.misnamed: list[tuple[str, Entry]] = []
        self.error: MoeError | None = None  # the first thing that may have hidden the answer
        self.bytes_left, self.search_left = MAX_SOURCE_BYTES, MAX_SEARCH

    def add(self, path: str, entry: Entry, boundary: str, level: int) -> None:
        self.search_left -= ZIP_COST if entry.is_zip else 1
        try:
            if not _is_within(entry, boundary):
                self.others.append(f"{path} (a link that leads outside it)")
            elif entry.is_hidden and level > 0:
                if MOE_FILE.fullmatch(entry.name):
                    raise UnreadableError(f"`{path}` is {_HIDDEN}")
                self.others.append(f"{path} ({_HIDDEN})")
            elif entry.is_folder or entry.is_archive:
                self._search(path, entry, boundary, level)
            elif moe_file := MOE_FILE.fullmatch(path):
                self.take(moe_file[1], entry)
            else:
                self.others.append(path)
                if may_be_code(path, entry):
                    self.misnamed.append((path, entry))
        except UnreadableError as error:
            self.error = self.error or error

    def _search(self, path: str, entry: Entry, boundary: str, level: int) -> None:
        """Files come before folders, so that a huge folder cannot hide the answer beside it."""
        if self.search_left < 0 or level >= MAX_LEVELS:
            raise entry.unreadable("this submission is over the limit on folders or zips")
        if entry.is_archive:
            path, entry, level = os.path.dirname(path), entry.unzipped(), level + 1
        for child in sorted(entry.children(), key=lambda child: (child.is_folder, child.is_zip)):
            self.add(f"{path}/{child.name}".lstrip("/"), child, boundary, level + 1)

    def take(self, name: str, entry: Entry) -> None:
        if len(self.files) >= MAX_FILES:
            raise MoeError("this submission is over the limit on files", kind=Kind.SUBMISSION)
        data = entry.read(self.bytes_left)
        if self.files.get(name, data) != data:
            problem = f"of two files named `{name}`, one was graded"
            self.error = self.error or MoeError(problem, kind=Kind.SUBMISSION)
        self.files[name] = data
        self.bytes_left -= len(data)


def _is_within(entry: Entry, folder: str) -> bool:
    return not entry.real_path or (entry.real_path + os.sep).startswith(os.path.join(folder, ""))


def may_be_code(path: str, entry: Entry) -> bool:
    return _MISNAMED.fullmatch(os.path.basename(path)) is not None and not is_metadata(entry)


def is_metadata(entry: Entry) -> bool:
    return not entry.is_folder and _METADATA.fullmatch(entry.name) is not None
