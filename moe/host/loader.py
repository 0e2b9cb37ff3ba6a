"""Finds the file that an `import` names."""

from __future__ import annotations

import os

from moe.diagnostics.errors import LimitError, MoeError, UnreadableError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.sources import SourceFile
from moe.diagnostics.suggest import did_you_mean
from moe.host.files import load_file
from moe.syntax.blame import blame, error_at
from shrubbery import Identifier, String

LIBRARY_FOLDER = os.path.join(os.path.dirname(os.path.dirname(__file__)), "library")


def find_import(what: String | Identifier, base: str = "") -> SourceFile:
    """A string is a path from the file that holds it; a name is a library that comes with Moe.

    Paths are from `base`, which messages leave out.
    """
    if isinstance(what, Identifier):
        return _load_library(what)
    path = path_named_by(what)
    place = os.path.join(base, path)
    try:
        if os.path.exists(place) and not (os.path.isfile(place) or os.path.isdir(place)):
            raise UnreadableError(f"cannot read `{path}`: it is not an ordinary file")
        return load_file(place, path)
    except MoeError as error:
        stem = what.value.removesuffix(".moe")
        help = f"write `import {stem}`" if stem in _library_names() else error.advice
        raised = LimitError if isinstance(error, LimitError) else MoeError
        raise raised(error.message, [*blame(what), *error.labels], help, Kind.BAD_IMPORT) from None


def path_named_by(what: String) -> str:
    importer = what.span.source
    folder = os.path.dirname(importer.name) if isinstance(importer, SourceFile) else ""
    return os.path.normpath(os.path.join(folder, os.fsdecode(what.value.encode())))


def _library_names() -> list[str]:
    return [name[:-4] for name in os.listdir(LIBRARY_FOLDER) if name.endswith(".moe")]


def _load_library(name: Identifier) -> SourceFile:
    if name.value not in _library_names():
        help = did_you_mean(name.value, _library_names())
        help = help or f'a file of your own goes in quotes: `import "{name.value}.moe"`'
        raise error_at(Kind.BAD_IMPORT, name, f"there is no library named `{name.value}`", help)
    file = load_file(os.path.join(LIBRARY_FOLDER, f"{name.value}.moe"))
    return SourceFile(file.text, f"<{name.value}>", file.path, is_library=True)
