"""Runs inside Pyodide as the site is built, so its bytecode is what the browser's Python wants."""

from __future__ import annotations

import ast
import marshal
import re
import sys
from collections.abc import Iterable, Iterator
from importlib import import_module
from importlib.util import MAGIC_NUMBER, find_spec
from pathlib import Path
from types import CodeType
from zipfile import ZipFile, ZipInfo

from moe.course.progress import bundled
from moe.grader.folders import load_assignment
from moe.grader.release import files_to_release
from moe.parse.meanings import Form
from moe.parse.prelude import new_table
from moe.playground.lessons import lesson_of
from moe.playground.wire import Json

# The parts of Moe that the bridge has no use for.
LEFT_OUT = (
    *("moe/cli/", "moe/course/exercises/", "moe/handouts/", "moe/lsp/"),
    *("moe/__main__.py", "moe/highlight.py", "moe/pytest_plugin.py"),
)
# Python looks these up by name, so no `import` shows that they are needed.
CODECS = (
    *("ascii", "cp437", "cp1252", "latin_1", "utf_8_sig"),
    *("utf_16", "utf_16_be", "utf_16_le", "utf_32", "utf_32_be", "utf_32_le"),
)
# A `.pyc` file starts so, if it is never to be compared with its source.
PYC_HEADER = MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)


def catalogue(project: str) -> Json:
    builtins = {key: row for key, row in new_table().builtins.items() if type(key) is str}
    forms = {name for name, binding in builtins.items() if isinstance(binding.meaning, Form)}
    return {
        "examples": [_example(path) for path in sorted(Path(project, "examples").glob("*.moe"))],
        "exercises": [_exercise(name, folder) for name, folder in bundled().items()],
        "forms": sorted(forms),
        "functions": sorted(builtins.keys() - forms),
    }


def _example(path: Path) -> Json:
    """Its summary is the first sentence of its opening comment."""
    text = path.read_text(encoding="utf-8")
    comment = " ".join(re.findall(r"(?m)^// (.*)", text.partition("\n\n")[0]))
    summary = re.split(r"(?<=\w\.)\s|(?<=`\.)\s", comment)[0].replace("`", "")
    return {"name": path.stem, "summary": summary, "text": text}


def _exercise(name: str, folder: Path) -> Json:
    released = files_to_release(load_assignment(str(folder)))
    lesson = lesson_of({path: data.decode() for path, data in released.items()})
    return {"name": name, "lesson": lesson}


def pack_moe(project: str, target: str) -> None:
    _pack(_package_files(Path(project)), target, optimize=0)


def pack_stdlib(project: str, target: str) -> None:
    """Only the modules that are loaded once Pyodide has started, and all Moe's imports have run."""
    for name in (*_imports_of(Path(project)), *(f"encodings.{codec}" for codec in CODECS)):
        if name.partition(".")[0] in sys.stdlib_module_names and find_spec(name):
            import_module(name)
    archive = next(path for path in sys.path if path.endswith(".zip"))
    loaded = {getattr(module, "__file__", None) for module in sys.modules.values()}
    with ZipFile(archive) as stdlib:
        names = [name for name in stdlib.namelist() if f"{archive}/{name}" in loaded]
        _pack(((name, stdlib.read(name)) for name in names), target, optimize=2)


def _imports_of(project: Path) -> Iterator[str]:
    """Those inside functions too."""
    for name, data in _package_files(project):
        for node in ast.walk(ast.parse(data)) if name.endswith(".py") else ():
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module:
                yield node.module


def _package_files(project: Path) -> Iterator[tuple[str, bytes]]:
    for pattern in ("moe/**/*.py", "moe/library/*", "shrubbery/*.py"):
        for path in sorted(project.glob(pattern)):
            if not (name := path.relative_to(project).as_posix()).startswith(LEFT_OUT):
                yield name, path.read_bytes()


def _pack(files: Iterable[tuple[str, bytes]], target: str, optimize: int) -> None:
    """As bytecode: compiling is slow, and needs more stack than the worker leaves Python."""
    with ZipFile(target, "w") as archive:
        for name, data in files:
            if name.endswith(".py"):
                code = compile(data, name, "exec", dont_inherit=True, optimize=optimize)
                name, data = name + "c", PYC_HEADER + marshal.dumps(_without_places(code))
            archive.writestr(ZipInfo(name), data)


def _without_places(code: CodeType) -> CodeType:
    """Lines and columns are much of the download, and only a traceback would show them."""
    constants = [_without_places(c) if isinstance(c, CodeType) else c for c in code.co_consts]
    on_first_line = b"\xef\x00" * (len(code.co_code) // 16 + 1)  # each entry is for 16 bytes
    return code.replace(co_consts=tuple(constants), co_linetable=on_first_line)
