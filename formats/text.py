"""Reading a file's bytes and text, however it was saved."""

import gzip
import io
import os
import re
import unicodedata
import zlib
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path

from ttcrp.problem.errors import InputError, naming
from ttcrp.problem.limits import MAX_FILE_BYTES, MIB
from ttcrp.problem.spelling import quoted

StrPath = str | PathLike[str]

_GZIP_SIGNATURE = b"\x1f\x8b"
_MARKED_ENCODINGS = ("utf-8-sig", "utf-16", "utf-32")
_ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "cp1258", *_MARKED_ENCODINGS)
_ENCODING_MEND = "Save the file as UTF-8. A table may keep its encoding, as in --encoding cp1252."

_TONES = ("", "\u0300", "\u0301", "\u0303", "\u0309", "\u0323")
_VIETNAMESE_LETTERS = "đ" + "".join(
    unicodedata.normalize("NFC", vowel + tone) for vowel in "aăâeêioôơuưy" for tone in _TONES
)
_PUNCTUATION = "\xa0°€\u2013\u2014\u2018\u2019\u201c\u201d\u2026"
# No detector tells other code pages from cp1258 by a few names. Read as that, they give foreign
# letters, long runs of accented ones (Cyrillic, Chinese), pairs that Vietnamese lacks (from
# Portuguese "ão"), or quotation marks inside a word.
_NOT_VIETNAMESE = (
    rf"(?i)[^\x00-\x7f{_VIETNAMESE_LETTERS}{_PUNCTUATION}]|[^\x00-\x7f\W]{{4}}|ă(?![cmnpt])|ơe"
    r"|[a-z][\u201c\u201d][a-z]"
)
_DAMAGE = {
    "\0": "a NUL character shows that this is not text, or is damaged",
    "[\ud800-\udfff]": "byte 0x{byte:02X} is not {encoding} text",
}


def read_bytes(path: StrPath, *, limit_bytes: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file or pipe, which must not be longer than `limit_bytes`."""
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise InputError("this is a folder, not a file", file=path, mend="Name a file in it.")
    try:
        with Path(path).open("rb") as stream:
            check_size(os.fstat(stream.fileno()).st_size, limit_bytes)
            return _read_to_limit(stream, limit_bytes)
    except InputError as error:
        raise error.in_file(path) from None
    except FileNotFoundError:
        raise InputError("no such file", file=path, mend="Check the path.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read: {reason}", file=path) from None


def unpacked(data: bytes) -> bytes:
    """The content of gzipped data. Any other stays as it is."""
    if not data.startswith(_GZIP_SIGNATURE):
        return data
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            return _read_to_limit(stream, MAX_FILE_BYTES, "unpacked, the file")
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged: {error}", mend="Copy it again.") from None


def check_size(size_bytes: int, limit_bytes: int, what: str = "the file") -> None:
    if size_bytes > limit_bytes:
        raise InputError(
            f"{what} is larger than the limit of {limit_bytes / MIB:g} MiB",
            mend="Check that it is the right file, or split it.",
        )


def read_text(path: StrPath, *, limit_bytes: int = MAX_FILE_BYTES) -> str:
    return decode(read_bytes(path, limit_bytes=limit_bytes), file=path)


def decode(data: bytes, *, encoding: str | None = None, file: StrPath | None = None) -> str:
    return as_utf8(data, encoding=encoding, file=file).decode()


def as_utf8(data: bytes, *, encoding: str | None = None, file: StrPath | None = None) -> bytes:
    """The text of any encoding, as `recoded` gives it. A byte-order mark wins over `encoding`."""
    import chardet  # here, so that the checker needs nothing but the standard library

    found = chardet.detect(
        data,
        include_encodings=_ENCODINGS,
        max_bytes=4 * MIB,
        no_match_encoding=None,
        compat_names=False,
    )["encoding"]
    name = found if found in _MARKED_ENCODINGS else encoding or found or "utf-8"
    faults = dict(_DAMAGE)
    if name == "cp1258" and not encoding:
        faults[_NOT_VIETNAMESE] = "this is neither UTF-8 nor Vietnamese in cp1258"
    with naming(file):
        return recoded(data, name, faults)


def recoded(data: bytes, encoding: str, faults: Mapping[str, str] = _DAMAGE) -> bytes:
    """Text as UTF-8 in Unicode form NFC, with "\\n" for every line end.

    It stays bytes, since one rare character would make a `str` four times as large. `faults` has
    the patterns to refuse, each with its message.
    """
    result, line = io.BytesIO(), 1
    for text in _pieces(data, encoding):
        for pattern, problem in faults.items():
            if (not text.isascii() or "\0" in text) and (fault := re.search(pattern, text)):
                line += text.count("\n", 0, fault.start())
                problem = problem.format(byte=ord(fault[0][0]) & 0xFF, encoding=encoding)
                raise InputError(problem, place=f"line {line}", mend=_ENCODING_MEND)
        line += text.count("\n")
        result.write((text if result.tell() else text.lstrip("\ufeff")).encode())
    return result.getvalue()


def _pieces(data: bytes, encoding: str) -> Iterator[str]:
    try:
        stream = io.TextIOWrapper(io.BytesIO(data), encoding, errors="surrogateescape")
        while text := stream.read(MIB):
            yield unicodedata.normalize("NFC", text + stream.readline(MIB))
    except UnicodeError:
        raise InputError(f"this is not {encoding} text", mend=_ENCODING_MEND) from None
    except (LookupError, ValueError):
        raise InputError(
            f"{quoted(encoding)} is not a text encoding",
            mend="Give --encoding a name such as utf-8, cp1258 or cp1252.",
        ) from None


def _read_to_limit(stream: io.BufferedIOBase, limit_bytes: int, what: str = "the file") -> bytes:
    """In pieces, since a pipe states no size and one large read would reserve the whole limit."""
    content = io.BytesIO()
    while content.write(stream.read(MIB)):
        check_size(content.tell(), limit_bytes, what)
    return content.getvalue()
