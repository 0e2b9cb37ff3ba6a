"""Folders and zips, seen alike. A zip is never unpacked to disk."""

from __future__ import annotations

import contextlib
import io
import os
import re
import zipfile
from abc import ABC, abstractmethod
from collections.abc import Container, Mapping

from moe.diagnostics.errors import UnreadableError
from moe.host.files import decode

MAX_INNER_ZIP_BYTES = 32 * 1024 * 1024
ARCHIVE_ENDING = r"\.(?:zip|7z|rar|tar|tgz|tbz2?|txz|(?:tar\.)?(?:gz|bz2|xz|zst))"

_JUNK = re.compile(r"\.[_#].*|\.DS_Store|\.git\w*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini")


class Entry(ABC):
    name: str
    is_folder: bool
    real_path = ""  # with links resolved, if it is on disk

    @abstractmethod
    def _children(self) -> list[Entry]: ...

    @abstractmethod
    def _read(self, most: int) -> bytes: ...

    def children(self) -> list[Entry]:
        """Without what editors and operating systems leave behind."""
        try:
            own = [child for child in self._children() if not _JUNK.fullmatch(child.name)]
        except OSError as failure:
            raise self.unreadable(failure) from None
        return sorted(own, key=lambda child: child.name)

    def read(self, most: int) -> bytes:
        try:
            data = self._read(most + 1)
        except Exception as failure:  # a damaged zip raises errors of many kinds
            raise self.unreadable(failure) from None
        if len(data) > most:
            raise self.unreadable("it is over the size limit for a submission")
        return data

    def listing(self) -> list[Entry]:
        """What a folder or zip holds that is not hidden. A fault is left for grading to report."""
        with contextlib.suppress(UnreadableError):
            if self.is_folder or self.is_zip:
                children = (self.unzipped() if self.is_zip else self).children()
                return [child for child in children if not child.is_hidden]
        return []

    def text_or_empty(self, most: int = 1024 * 1024) -> str:
        """The text of a file, as far as it can be made out."""
        try:
            return decode(self.read(most), self.name, any_code_page=True)
        except UnreadableError:
            return ""

    @property
    def is_repository(self) -> bool:
        return bool(self.real_path) and os.path.exists(os.path.join(self.real_path, ".git"))

    @property
    def is_zip(self) -> bool:
        return not self.is_folder and self.name.lower().endswith(".zip")

    @property
    def is_archive(self) -> bool:
        return not self.is_folder and bool(re.search(f"(?i){ARCHIVE_ENDING}$", self.name))

    @property
    def is_hidden(self) -> bool:
        return self.name.startswith(".")

    def unzipped(self) -> Entry:
        if not self.is_zip:
            raise self.unreadable("it is an archive, but not a zip, so unpack it first")
        is_on_disk = os.path.isfile(self.real_path)
        file = self.real_path if is_on_disk else io.BytesIO(self.read(MAX_INNER_ZIP_BYTES))
        try:
            archive = zipfile.ZipFile(file)
        except Exception as failure:
            raise self.unreadable(failure) from None
        root = _ZipEntry(self.name, archive)
        for member in archive.infolist():
            root.add(member)
        return root

    def unreadable(self, reason: object) -> UnreadableError:
        text = str(getattr(reason, "strerror", None) or reason)
        return UnreadableError(f"cannot read `{self.name}`: {text[:1].lower()}{text[1:]}")


class DiskEntry(Entry):
    def __init__(self, path: str) -> None:
        self.path = path
        self.name = os.path.basename(os.path.abspath(path))
        self.is_folder = os.path.isdir(path)
        self.real_path = os.path.realpath(path)

    def _children(self) -> list[Entry]:
        return [DiskEntry(os.path.join(self.path, name)) for name in os.listdir(self.path)]

    def _read(self, most: int) -> bytes:
        if not os.path.isfile(self.path):  # reading a pipe would never end
            raise ValueError("it is not an ordinary file")
        with open(self.path, "rb") as file:
            return file.read(min(most, os.path.getsize(self.path) + 1))


class _ZipEntry(Entry):
    member: zipfile.ZipInfo  # of a file

    def __init__(self, name: str, archive: zipfile.ZipFile) -> None:
        self.name = name
        self.archive = archive
        self.is_folder = True
        self.inside: dict[str, _ZipEntry] = {}

    def add(self, member: zipfile.ZipInfo) -> None:
        entry = self
        for name in filter(None, re.split(r"[/\\]", _decoded_name(member))):
            if name != ".":
                entry = entry.inside.setdefault(name, _ZipEntry(name, self.archive))
        if entry is not self and not member.filename.endswith(("/", "\\")):
            entry.is_folder, entry.member = False, member

    def _children(self) -> list[Entry]:
        return list(self.inside.values())

    def _read(self, most: int) -> bytes:
        # Python unpacks only these two kinds a bounded piece at a time.
        if self.member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("its zip is compressed in an unusual way")
        if self.member.flag_bits & 1:
            raise ValueError("its zip has a password")
        with self.archive.open(self.member) as file:
            return file.read(most)


def _decoded_name(member: zipfile.ZipInfo) -> str:
    """Many programs write names in UTF-8 without saying so."""
    try:
        is_marked = member.flag_bits & 0x800
        return member.filename if is_marked else member.filename.encode("cp437").decode("utf-8")
    except UnicodeError:
        return member.filename


def zip_of(files: Mapping[str, bytes], executable: Container[str] = ()) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            member = zipfile.ZipInfo(name)
            member.create_system = 3  # Unix, so that the permissions count
            member.external_attr = (0o100755 if name in executable else 0o100644) << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
