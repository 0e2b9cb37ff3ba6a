"""Finds the file that an `import` names."""

from __future__ import annotations

import os
from collections.abc import Callable

from moe.diagnostics.errors import LimitError, MoeError, UnreadableError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.sources import SourceFile
from moe.diagnostics.suggest import did_you_mean
from moe.host.files import load_file
from moe.syntax.blame import blame, error_at
from shrubbery import Identifier, String

LIBRARY_FOLDER = os.path.join(os.path.dirname(os.path.dirname(__file__)), "library")


def load_ordinary_file(path: str, name: str) -> SourceFile:
    """Opening a pipe or a device could wait for ever."""
    if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
        raise UnreadableError(f"cannot read `{name}`: it is not an ordinary file")
    return load_file(path, name)


def find_import(
    what: String | Identifier,
    base: str = "",
    load: Callable[[str, str], SourceFile] = load_ordinary_file,
) -> SourceFile:
    """A string is a path from the file that holds it; a name is a library that comes with Moe.

    Paths are from `base`, which messages leave out.
    """
    if isinstance(what, Identifier):
        return _load_library(what)
    importer = what.span.source
    folder = os.path.dirname(importer.name) if isinstance(importer, SourceFile) else ""
    name = os.path.normpath(os.path.join(folder, os.fsdecode(what.value.encode())))
    try:
        return load(os.path.join(base, name), name)
    except MoeError as error:
        stem = what.value.removesuffix(".moe")
        help = f"write `import {stem}`" if stem in _library_names() else error.advice
        raised = LimitError if isinstance(error, LimitError) else MoeError
        raise raised(error.message, [*blame(what), *error.labels], help, Kind.BAD_IMPORT) from None


def _library_names() -> list[str]:
    return [name[:-4] for name in os.listdir(LIBRARY_FOLDER) if name.endswith(".moe")]


def _load_library(name: Identifier) -> SourceFile:
    if name.value not in _library_names():
        help = did_you_mean(name.value, _library_names())
        help = help or f'a file of your own goes in quotes: `import "{name.value}.moe"`'
        raise error_at(Kind.BAD_IMPORT, name, f"there is no library named `{name.value}`", help)
    file = load_file(os.path.join(LIBRARY_FOLDER, f"{name.value}.moe"))
    return SourceFile(file.text, f"<{name.value}>", file.path, is_library=True)
