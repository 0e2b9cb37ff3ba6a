"""The Moe files of an assignment or a submission, held in memory.

Graded code imports from its own bundle only, and so never reaches the disk.
"""

from __future__ import annotations

import posixpath
from collections.abc import Callable, Iterable

from moe.diagnostics.errors import MoeError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.reading import read_program
from moe.diagnostics.sources import SourceFile, check_size
from moe.host.files import decode
from moe.parse.outline import imported_files
from moe.syntax.blame import error_at
from shrubbery import String

Bundle = dict[str, bytes]  # by path, with `/` between folders

SETTINGS, TESTS, README = "assignment.toml", "tests.moe", "README.md"
STARTER, SOLUTION, USES = "starter.moe", "solution.moe", "uses.json"
RIGHT, WRONG = "right", "wrong"  # folders of more answers


class BundledFile(SourceFile):
    """Messages give only its path in the bundle, so that they read the same on every computer."""

    def __init__(self, bundle: Bundle, name: str) -> None:
        check_size(len(bundle[name]), name)
        super().__init__(decode(bundle[name], name), name, f"{id(bundle)}/{name}")
        self.bundle = bundle


def path_from(importer: str, path: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(importer), path.replace("\\", "/")))


def with_imports(names: Iterable[str], load: Callable[[str], bytes]) -> Bundle:
    """These files of the instructor's, and all that they import."""
    files = {name: load(name) for name in names}
    pending = list(files)
    while pending:
        source = BundledFile(files, pending.pop())
        for what in imported_files(read_program(source).items):
            name = path_from(source.name, what.value)
            if name in files:
                continue
            if name.lower() == SOLUTION or name.lower().startswith(f"{RIGHT}/"):
                problem = "this would give every student the solution"
                help = "the checks see each submission's definitions without any import"
                raise error_at(Kind.BAD_IMPORT, what, problem, help)
            try:
                files[name] = load(name)
            except MoeError as error:
                raise error_at(Kind.BAD_IMPORT, what, error.message, error.help) from None
            pending.append(name)
    return files


def starters_imports(load: Callable[[str], bytes]) -> Bundle:
    """The files that students get along with the starter. None, if that cannot be read."""
    files = outcome_of(lambda: with_imports([STARTER], load))
    return {} if isinstance(files, MoeError) else {n: files[n] for n in files if n != STARTER}


def find_bundled(what: String, own: Bundle, given: Bundle) -> BundledFile:
    """A path that a macro wrote is the student's own, wherever its text seems to come from.

    A file that was `given` with the starter need not be handed back.
    """
    importer = what.span.source
    bundle = importer.bundle if isinstance(importer, BundledFile) and not what.origin else own
    name, beside_starter = path_from(importer.name, what.value), path_from(STARTER, what.value)
    if name not in bundle and beside_starter in given:
        return BundledFile(given, beside_starter)
    if name not in bundle:
        help = "hand in a folder that holds both files, and grade it with `--single`"
        for other in bundle:
            if other.casefold() == name.casefold():  # which is enough on Windows and macOS
                help = f"the file is named `{other}`, and here capitals count"
        problem = f"cannot import `{what.value}`: it is not a `.moe` file of this submission"
        raise error_at(Kind.BAD_IMPORT, what, problem, help)
    return BundledFile(bundle, name)
