"""Text that TeX will run, but that is not changed, still needs the macros that it mentions."""

from __future__ import annotations

import os
import re

from moe.handouts.tex.state import Pass
from shrubbery.source import Source

# Each of these reads files that are never inlined, and has a usual suffix for them.
LOADERS = {
    **dict.fromkeys(("\\usepackage", "\\RequirePackage"), ".sty"),
    **dict.fromkeys(("\\documentclass", "\\LoadClass"), ".cls"),
    **dict.fromkeys(("\\bibliography", "\\addbibresource"), ".bib"),
    **dict.fromkeys(("\\InputIfFileExists", "\\subfile", "\\includestandalone"), ".tex"),
}

_NAME = re.compile(r"\\begin\s*\{([^{}]*)\}|\\(([A-Za-z]+)[A-Za-z@]*|@[A-Za-z@]*|.)")
_COMMENT = re.compile(r"(\\.)|%.*")
_LOAD = re.compile(
    r"(\\[A-Za-z]+)\s*(?:\[[^\[\]]*\]\s*)?\{([^{}]*)\}|(\\input)[ \t]+([\w./-]+)",
)
_OPENS_FORMULA = re.compile(r"\{\s*(?:\$+|\\[(\[]|\\begin\{(?:eq|align|displaymath)[\w*]*\})\s*\}")
_ARITY = re.compile(r"command\*?\s*\{?(\\[A-Za-z]+)\}?\s*\[(\d)\](\[)?")


def keep_names_in(text: str, reason: str, run: Pass, at_is_letter: bool = False) -> None:
    """Unless an `@` is known to be a letter there, both readings of a name count."""
    for environment, whole, before_at in set(_NAME.findall(text)):
        for name in filter(None, (environment, whole, "" if at_is_letter else before_at)):
            run.keep(f"\\{name}", reason)


def note_loaded(command: str, names: str, run: Pass) -> None:
    for name in names.split(","):
        suffix = LOADERS.get(command, ".tex")
        if suffix in (".sty", ".cls"):
            run.packages.add(name.strip())
        if file := run.project.find(name.strip(), run.folders, suffix):
            note_unchanged(file, run)


def note_unchanged(file: Source, run: Pass) -> None:
    if file in run.files_seen or file is run.project.main:
        return
    run.files_seen.add(file)
    text = _COMMENT.sub(r"\1", file.text)
    reason = f"`{os.path.basename(file.name)}` uses it, and is not changed"
    keep_names_in(text, reason, run, at_is_letter=file.name.endswith((".sty", ".cls")))
    run.formula_may_be_open |= _OPENS_FORMULA.search(text) is not None
    for name, count, optional in _ARITY.findall(text):
        run.arities.setdefault(name, int(count) - bool(optional))
    for found in _LOAD.finditer(text):
        command, names = found[1] or found[3], found[2] or found[4] or ""
        if command in (*LOADERS, "\\input", "\\include"):
            note_loaded(command, names, run)
