"""Source files, in whichever encoding an editor or a shell saved them."""

from __future__ import annotations

import codecs
import os
import re
import sys
from typing import BinaryIO

from moe.diagnostics.errors import UnreadableError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label, OnDiagnostic, warning
from moe.diagnostics.sources import MAX_SOURCE_BYTES, SourceFile, check_size
from shrubbery.source import Source, Span

_BYTE_ORDER_MARKS = (  # UTF-32 first, since its mark starts like UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def load_file(path: str, name: str = "") -> SourceFile:
    """Messages call it `name`, if one is given."""
    name = name or path
    return SourceFile(decode(load_bytes(path, name), name), name, os.path.realpath(path))


def load_bytes(path: str, name: str = "") -> bytes:
    name = name or path
    try:
        with open(path, "rb") as file:
            return _read(file, name)
    except (OSError, ValueError) as failure:
        reason = "it is a folder" if os.path.isdir(path) else getattr(failure, "strerror", failure)
        hint = f"did you mean `{name}.moe`?" if os.path.isfile(path + ".moe") else ""
        raise UnreadableError(f"cannot read `{name}`: {str(reason).lower()}", help=hint) from None


def load_standard_input() -> bytes:
    if sys.stdin is None:
        raise UnreadableError("cannot read standard input: it is closed")
    return _read(sys.stdin.buffer, "<stdin>")


def _read(file: BinaryIO, name: str) -> bytes:
    data = file.read(MAX_SOURCE_BYTES + 1)
    check_size(len(data), name)
    return data


def decode(data: bytes, name: str, any_code_page: bool = False) -> str:
    encoding = _lossless_encoding(data) if any_code_page else _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = _with_stray_bytes(data, encoding, name)
    if "\0" in text:
        raise UnreadableError(
            f"cannot read `{name}`: it is not plain text", help="save it as UTF-8"
        )
    return text.lstrip("\ufeff").removesuffix("\x1a")  # Ctrl-Z ends some files from Windows


def _with_stray_bytes(data: bytes, encoding: str, name: str) -> str:
    """A comment may be in any code page, since no run reads it."""
    from moe.diagnostics.tokens import lexemes_in

    source = Source(text := data.decode(encoding, "replace"), name)
    for kind, (_, start, end) in lexemes_in(Span(source, 0, len(text))):
        if kind != "comment" and (stray := text.find("\ufffd", start, end)) >= 0:
            problem = f"cannot read `{name}`: it is not valid {encoding.upper()} text"
            label = Label(Span(source, stray, stray + 1))
            raise UnreadableError(problem, [label], "save it as UTF-8")
    return text


def warn_if_guessed(data: bytes, name: str, warn: OnDiagnostic, comment: str = "") -> None:
    """No file says which code page it is in. A line that starts with `comment` does not matter."""
    if _lossless_encoding(data) not in ("cp1252", "latin-1"):
        return
    source = Source(decode(data, name), name)
    skipped = rf"(?![ \t]*{comment})" if comment else ""
    if found := re.search(rf"(?m)^{skipped}.*?([^\0-\x7f]+)", source.text):
        message = f"`{name}` is not UTF-8, so letters like these may be garbled"
        label = Label(Span(source, *found.span(1)), "Moe's guess at them")
        warn(warning(Kind.FILE, message, (label,), "save it as UTF-8"))


def as_utf8(data: bytes) -> bytes:
    """Whatever cannot be decoded becomes U+FFFD, and so spoils only the code that holds it."""
    return data.decode(_encoding(data), "replace").encode("utf-8", "replace")


def encoded_like(original: bytes, text: str) -> bytes:
    """The reverse of `decode`: the text, with the original's encoding and byte-order mark."""
    encoding = _lossless_encoding(original)
    whole = original.decode(encoding)
    mark = whole[: len(whole) - len(whole.lstrip("\ufeff"))]
    return (mark + text + "\x1a" * whole.endswith("\x1a")).encode(encoding, "surrogateescape")


def decoded_like(original: bytes, data: bytes, name: str) -> str:
    """A text to be joined to the original's. `encoded_like` will give its bytes back unchanged."""
    encoding = _lossless_encoding(original)
    text = decode(data, name, any_code_page=True)
    if any(each.startswith(("utf-16", "utf-32")) for each in (encoding, _encoding(data))):
        return text
    unmarked = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    return unmarked.decode(encoding, "surrogateescape")


def _lossless_encoding(data: bytes) -> str:
    try:
        data.decode(encoding := _encoding(data))
    except UnicodeDecodeError:
        return "latin-1"
    return encoding


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    zeros_first, zeros_second = start[0::2].count(0), start[1::2].count(0)
    if 4 * abs(zeros_first - zeros_second) > len(start):  # ASCII in UTF-16 is half zeros
        return "utf-16-be" if zeros_first > zeros_second else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Text in a code page is hardly ever good UTF-8 in part, but damaged UTF-8 is.
        return "cp1252" if data.decode("utf-8", "ignore").isascii() else "utf-8"
    return "utf-8"
