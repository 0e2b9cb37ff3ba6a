"""The other files that references and a rename must look in."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from moe.assist.occurrences import Occurrences
from moe.diagnostics.errors import outcome_of
from moe.diagnostics.sources import SourceFile
from moe.lsp.snapshot import File

MAX_FOLDERS = 2_000  # an editor may have been started in the home folder


def with_related_files(file: File, roots: Sequence[str]) -> list[Occurrences]:
    """First the file, then those that it imports, and those that may import any of these."""
    imported = [each.path for each in file.analysis.driver.imported_files if not each.is_library]
    endings = [f'{os.path.basename(path)}"' for path in (file.source.path, *imported)]
    nearby = [path for folder in dict.fromkeys([file.folder, *roots]) for path in _programs(folder)]
    related = [file.names]
    for path in dict.fromkeys([*imported, *file.snapshot.uris, *nearby]):
        source = outcome_of(partial(file.snapshot.load, path, os.path.basename(path)))
        if isinstance(source, SourceFile) and path != file.source.path:
            if path in imported or any(ending in source.text for ending in endings):
                related.append(File(source, file.snapshot).names)
    return related


def _programs(root: str) -> Iterator[str]:
    for folder, inner, files in islice(os.walk(root), MAX_FOLDERS):
        inner[:] = sorted(name for name in inner if not name.startswith("."))
        paths = (os.path.join(folder, name) for name in sorted(files) if name.endswith(".moe"))
        yield from map(os.path.realpath, paths)
