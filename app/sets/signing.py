"""A set's page and maps end in their own checksum, so that an edited one is never renewed."""

import re
from pathlib import Path

from ttcrp.datasets.stored import checksum
from ttcrp.formats.text import read_bytes

_SIGNATURE = re.compile(rb"<!-- ttcrp set (\w{64}) -->\n")
_UNSIGNED_FOOTER = re.compile(rb"<footer>Written by ttcrp 0\.2\.0\.</footer>")  # on stored pages


def signed(markup: str) -> bytes:
    data = markup.encode("utf-8")
    return data + f"<!-- ttcrp set {checksum(data)} -->\n".encode()


def was_ours(path: Path) -> bool:
    return bool(_SIGNATURE.search(_content(path)))


def is_intact(path: Path) -> bool:
    data = _content(path)
    if found := _SIGNATURE.search(data):
        return found.end() == len(data) and found[1].decode() == checksum(data[: found.start()])
    return bool(_UNSIGNED_FOOTER.search(data))


def _content(path: Path) -> bytes:
    """With the line ends that it was written with, whatever git made of them."""
    is_markup = path.suffix.lower() in (".html", ".htm", ".svg") and path.is_file()
    return read_bytes(path).replace(b"\r\n", b"\n") if is_markup else b""
