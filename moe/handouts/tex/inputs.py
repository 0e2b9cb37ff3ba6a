"""`\\input` and its kin. The file takes the command's place, or stays and keeps what it needs."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable
from typing import NamedTuple

from moe.diagnostics.messages import Label
from moe.handouts.errors import limit_at
from moe.handouts.tex.copying import copy_command, rejoin_text
from moe.handouts.tex.latex import commands
from moe.handouts.tex.macros import Macro, read_argument
from moe.handouts.tex.mentions import note_unchanged
from moe.handouts.tex.state import Context, OpenFile, Pass
from moe.handouts.tex.tokens import LAYOUT, LINE_END, SPACE, Input, Tokens, is_command
from shrubbery.source import Source

MAX_OPEN_FILES = 15  # as in TeX

_IMPORTS = commands("import inputfrom includefrom subimport subinputfrom subincludefrom")
_SUBFILES = commands("subfile subfileinclude")
INPUTS = frozenset(("\\input", "\\include", *_IMPORTS, *_SUBFILES))

_REST_OF_LINE = re.compile(rf"[^\r\n]*{LINE_END}?")
_PICTURE_SUFFIXES = ("", ".pdf", ".png", ".jpg", ".jpeg", ".eps")
# An argument is cut into tokens before any of it runs, which is too early for these.
_NOT_FOR_AN_ARGUMENT = re.compile(
    r"#|\\(?:verb|lstinline|makeatletter|catcode|ExplSyntaxOn|matrix)|[Vv]erbatim|listing|tikzcd"
)
_EMPTY_LINE = re.compile(r"(?m)^[ \t]*\r?\n")


class Request(NamedTuple):
    command: str
    folder: str  # that `\import` gives
    name: str

    @property
    def path(self) -> str:
        return posixpath.join(self.folder, self.name)

    @property
    def key(self) -> str:
        """What stands for the file among the names that are kept or removed."""
        return f"\\input{{{self.path}}}"


def inline_file(command: str, run: Pass, copy_input: Callable[[Pass], None]) -> bool:
    """Put the file in the place of this command and its arguments. Say no if it is to stay."""
    with run.input.looking_ahead():
        request = _read_request(command, run)
    if request is None:
        _warn_of_unread("cannot tell which file this reads", run)
        return False
    file = run.project.find(request.path, run.folders)
    if file is None:
        _note_missing(request, run)
        return False
    if run.options.inline and (obstacle := _obstacle(request, file, run)):
        run.keep(request.key, obstacle)
    if not run.options.inline or run.keeps_definition_of(request.key):
        if request.folder:
            run.folders.append(request.folder)
        note_unchanged(file, run)
        return False
    _read_request(command, run)
    _copy_file(request, file, run, copy_input)
    return True


def _copy_file(request: Request, file: Source, run: Pass, copy: Callable[[Pass], None]) -> None:
    outer, folders = run.input, run.folders
    if len(run.open_files) > MAX_OPEN_FILES:
        raise limit_at(outer.span, f"file limit: more than {MAX_OPEN_FILES} are open")
    run.spend(100 + len(file.text) // 10)
    run.remove(request.key, "file")
    run.used_to_find_files.add(run.use_name)
    if is_subfile := request.command in _SUBFILES:  # it is read inside a group
        run.output.invisible("{")
        run.open_group("{", run.groups[-1].is_math)
        outer.push(["}"])
    if "include" in request.command:
        copy_command("\\clearpage", run)
        outer.push(["\\clearpage"])
    folder = request.folder or run.open_files[-1].folder
    run.open_files.append(OpenFile(file, request.key, folder, run.depth, is_subfile))
    run.input, run.pending = Input(file), None
    run.input.at_is_letter = outer.at_is_letter
    if not file.text.endswith(("\r", "\n")):  # TeX ends the last line too
        run.input.text += run.output.line_end
    if request.folder:
        run.folders = [request.folder, *folders]
    rejoin_text(run)
    copy(run)
    outer.at_is_letter = run.input.at_is_letter
    run.input, run.pending = outer, None
    run.open_files.pop()
    run.output.after_file = not run.groups[-1].is_table  # where `{}` would start a row
    if request.folder:
        run.folders = folders


def end_input(run: Pass) -> None:
    """`\\endinput` ends its file with this line. Left in, it would end the whole document."""
    file, source = run.open_files[-1], run.input
    if run.depth != file.depth:
        run.keep(file.key, "only TeX can tell whether this `\\endinput` ends it")
    elif rest := _REST_OF_LINE.match(source.text, source.position):
        source.text = source.text[: rest.end()]


def skip_subfile_wrapper(command: str, run: Pass) -> bool:
    """Of a subfile, only what is inside its `document` environment is read."""
    source = run.input
    if not run.open_files[-1].is_subfile:
        return False
    if command == "\\documentclass":
        while (token := source.next()) != "\\begin" or source.peek_name() != "document":
            if token is None:
                raise source.error("this subfile has no `\\begin{document}`")
    elif command == "\\end" and source.peek_name() == "document":
        end_input(run)
    else:
        return False
    read_argument(command, source)
    source.skip_spaces()
    return True


def relocate_picture(run: Pass) -> None:
    """`\\import` lets a file name its pictures from its own folder. Inlined, it no longer can."""
    source, folder = run.input, run.open_files[-1].folder
    if not folder:
        return
    before: Tokens = []
    while (token := source.next()) and (token != "{" or before.count("[") > before.count("]")):
        before.append(token)  # a star, or the options
    argument = source.rest_of_group() if token else None
    if argument is None:
        raise source.error("this picture has no file name")
    path = posixpath.join(folder, _spelled_out(argument, run) or "")
    if any(run.project.has(path + suffix) for suffix in _PICTURE_SUFFIXES):
        argument = list(path)
    source.push([*before, "{", *argument, "}"])


def _read_request(command: str, run: Pass) -> Request | None:
    folder: str | None = ""
    if command in _IMPORTS:
        run.input.accept("*")
        folder = _read_file_name(run)
        if folder is not None and command.startswith("\\sub"):
            folder = posixpath.join(run.open_files[-1].folder, folder)
    name = _read_file_name(run)
    if name and command in _SUBFILES:
        folder, name = posixpath.split(posixpath.join(run.open_files[-1].folder, name))
    return Request(command, folder, name) if name and folder is not None else None


def _read_file_name(run: Pass) -> str | None:
    """It is in braces, or else runs up to a space or a command."""
    source, tokens = run.input, []
    if source.accept("{"):
        return _spelled_out(source.rest_of_group() or [], run)
    while (token := source.peek()) and token != "}":
        if (is_command(token) and token not in run.meanings) or source.next() == SPACE:
            break
        tokens.append(token)
    return _spelled_out(tokens, run)


def _spelled_out(tokens: Tokens, run: Pass) -> str | None:
    """The characters that a name comes to, unless only TeX can tell."""
    pending, name = tokens[::-1], ""
    while pending:
        token = pending.pop()
        macro = run.meanings.get(token)
        if isinstance(macro, Macro) and not macro.pattern.delimiters:
            run.used.add(token)
            run.used_to_find_files.add(token)
            run.spend(10 + len(macro.body))
            pending += macro.substitute([])[::-1]
        elif is_command(token) or token == "#":
            return None
        elif token not in (LAYOUT, '"'):
            name += token
    return name.strip()


def _obstacle(request: Request, file: Source, run: Pass) -> str | None:
    """Why the file's text would not mean here what it means in a file of its own."""
    if any(file is each.source for each in run.open_files):
        if run.context < Context.CONDITIONAL:
            raise run.input.error(f"`{file.name}` reads itself, so this never ends")
        return "it may read itself"
    if request.command in run.kept:
        return f"the document redefines `{request.command}`"
    if run.context >= Context.DEFERRED:
        return "it is read later"
    if "include" in request.command and run.included_only is not None:
        if request.name not in run.included_only:
            return "`\\includeonly` leaves it out"
    if request.folder and "\\subfix" in file.text:
        return "its `\\subfix` needs the file's own folder"
    if run.conditionals and "\\newif" in file.text:
        return "its `\\newif` cannot be inside a conditional"
    if run.groups[-1].context is not Context.PLAIN:
        has_paragraphs = not run.options.verify and _EMPTY_LINE.search(file.text)
        if has_paragraphs or _NOT_FOR_AN_ARGUMENT.search(file.text):
            return "its text cannot be inside an argument"
    return None


def _note_missing(request: Request, run: Pass) -> None:
    from moe.host.typesetting import is_installed  # most documents never need a process

    path = request.path
    if run.project.is_outside(path) or run.project.is_outside(path + ".tex"):
        _warn_of_unread(f"`{path}` is outside the document's folder, so it is not read", run)
    elif run.to_keep.has(request.key) or {path, path + ".tex"} & run.files_written:
        run.keep(request.key, "the document itself writes it")
        run.keeps_definition_of(request.key)
    elif is_installed(path):
        run.packages.add(path)
    elif run.options.inline and run.context < Context.CONDITIONAL:
        help = f'if TeX will find it, leave it with `--keep "{request.key[1:]}"`'
        raise run.input.error(f"cannot find `{path}`", help)
    else:
        _warn_of_unread(f"cannot find `{path}`", run)


def _warn_of_unread(problem: str, run: Pass) -> None:
    run.has_unread_file = True
    if run.removed or run.options.inline:
        help = "" if run.options.verify else "use `--keep` for any macro that it needs"
        run.warn(problem, Label(run.input.span), help)
