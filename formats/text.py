"""Reading a file's bytes and text, however it was saved."""

import codecs
import os
import re
import unicodedata
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_FILE_BYTES, MIB
from ttcrp.problem.spelling import quoted

StrPath = str | PathLike[str]

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ENCODING_MEND = "Save the file as UTF-8. A table may keep its encoding, as in --encoding cp1252."

_TONES = ("", "\u0300", "\u0301", "\u0303", "\u0309", "\u0323")
_VIETNAMESE_LETTERS = "đ" + "".join(
    unicodedata.normalize("NFC", vowel + tone) for vowel in "aăâeêioôơuưy" for tone in _TONES
)
_PUNCTUATION = "\xa0°€\u2013\u2014\u2018\u2019\u201c\u201d\u2026"
# What other code pages turn into when read as cp1258: foreign letters, long runs of accented
# ones (Cyrillic, Chinese), or pairs that Vietnamese lacks (from Portuguese "ão" and "õe").
_NOT_VIETNAMESE = re.compile(
    rf"[^\x00-\x7f{_VIETNAMESE_LETTERS}{_PUNCTUATION}]|[^\x00-\x7f\W]{{4}}|ă(?![cmnpt])|ơe",
    re.IGNORECASE,
)


def read_bytes(path: StrPath, *, limit_bytes: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file or pipe, which must not be longer than `limit_bytes`."""
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise InputError("this is a folder, not a file", file=path, mend="Name a file in it.")
    try:
        with Path(path).open("rb") as stream:
            stated_bytes = os.fstat(stream.fileno()).st_size
            data = b"" if stated_bytes > limit_bytes else _read_to_limit(stream, limit_bytes)
    except FileNotFoundError:
        raise InputError("no such file", file=path, mend="Check the path.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read: {reason}", file=path) from None
    if max(stated_bytes, len(data)) > limit_bytes:
        raise InputError(
            f"the file is larger than the limit of {limit_bytes / MIB:g} MiB",
            file=path,
            mend="Check that it is the right file, or split it.",
        )
    return data


def read_text(
    path: StrPath, *, encoding: str | None = None, limit_bytes: int = MAX_FILE_BYTES
) -> str:
    """A file's text, decoded as `decode` does."""
    return decode(read_bytes(path, limit_bytes=limit_bytes), encoding=encoding, file=path)


def decode(data: bytes, *, encoding: str | None = None, file: StrPath | None = None) -> str:
    """Text in Unicode form NFC, with "\\n" for every line end.

    A byte-order mark decides the encoding; then `encoding`; then the content, which may be UTF-8,
    UTF-16, or Vietnamese in cp1258. Other code pages cannot be told apart and must be named.
    """
    known = _marked_encoding(data) or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        if known or (vietnamese := _as_vietnamese(data)) is None:
            raise _undecodable(data, error.start, known or "UTF-8", file) from None
        text = vietnamese
    except (LookupError, ValueError):
        raise InputError(
            f"{quoted(known)} is not a text encoding",
            mend="Give --encoding a name such as utf-8, cp1258 or cp1252.",
        ) from None
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            "a NUL character shows that this is not text, or is damaged",
            file=file,
            place=f"line {line}",
            mend="Check that it is the right file, and save it again as UTF-8.",
        )
    return unicodedata.normalize("NFC", text)


def _read_to_limit(stream: BinaryIO, limit_bytes: int) -> bytes:
    """In pieces, since a pipe states no size and one large read would reserve the whole limit."""
    pieces = iter(lambda: stream.read(MIB), b"")
    return b"".join(islice(pieces, limit_bytes // MIB + 1))


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, mostly Latin text has a zero in every other byte."""
    start = data[:400]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4 and start.count(0) < len(start) * 0.6:
            return name
    return None


def _as_vietnamese(data: bytes) -> str | None:
    text = unicodedata.normalize("NFC", data.decode("cp1258", errors="replace"))
    return None if _NOT_VIETNAMESE.search(text) else text


def _undecodable(data: bytes, offset: int, encoding: str, file: StrPath | None) -> InputError:
    line = data.count(b"\n", 0, offset) + 1
    return InputError(
        f"byte 0x{data[min(offset, len(data) - 1)]:02X} is not {encoding} text",
        file=file,
        place=f"line {line}",
        mend=_ENCODING_MEND,
    )
