"""What a file that is in an output's way holds, told from its first bytes and its neighbours."""

import gzip
import hashlib
import io
import re
import zipfile
import zlib
from contextlib import suppress
from enum import Enum
from pathlib import Path

from ttcrp.formats.tables.reading import is_workbook
from ttcrp.formats.text import read_bytes
from ttcrp.problem.errors import InputError


class Holds(Enum):
    """What an output is to its user, whichever format it has."""

    INSTANCE = "an instance"
    MODEL = "an integer program"
    ORDERS = "a template of orders"
    PUNCTUALITY = "a table of punctuality"
    REPORT = "a report"
    ROADS = "a road network"
    SITES = "a list of proposed sites"
    SOLUTION = "a solution"
    TRACE = "a search's trace"


_HEAD_BYTES = 1 << 16

# The first that matches decides. Anything else is a scrap, unless it is a table.
_MARKS: tuple[tuple[Holds | str, str], ...] = (
    (Holds.REPORT, r"(?i)\A(?:.PNG|\s*(?:<!doctype html|<html|<\?xml.{,400}<svg|<svg))"),
    (Holds.SOLUTION, r'\A\s*\{.*"format"\s*:\s*"ttcrp-solution"'),
    (Holds.INSTANCE, r'\A\s*\{.*"format"\s*:\s*"ttcrp-instance"'),
    ("another of ttcrp's files", r'(?:"format"\s*:\s*"|^format: )ttcrp-'),
    (Holds.REPORT, r'\A\s*\{"type": "FeatureCollection", "name": "[^"]*", "description"'),
    (Holds.ROADS, r'<graphml|<osm\b|OSMHeader|"FeatureCollection"'),
    (Holds.SOLUTION, r'\A\s*\{.*"(?:routes|truckRoutes)"\s*:|^\s*Route\s*#?\d+\s*:'),
    (Holds.INSTANCE, r'\A\s*\{.*"(?:sites|requests|duration_s|moocs|\w+Requests|distance)"\s*:'),
    (Holds.INSTANCE, r"^(?:DIMENSION|SIZE)\s*:|^\w+_SECTION|^#\s*nb|\A\s*(?:[-\d.]+\s+){30}"),
    (Holds.MODEL, r"\A[\\*] .*^(?:min|ROWS)"),
)
# A table is ours if its header has these columns. Any other may be somebody's orders.
_COLUMNS = (
    (Holds.PUNCTUALITY, {"truck", "stop", "median", "p95"}),
    (Holds.SOLUTION, {"truck", "action", "stop"}),
    (Holds.SOLUTION, {"truck", "action", "request", "site"}),
    (Holds.TRACE, {"elapsed_s", "iteration"}),
    (Holds.SITES, {"id", "kind", "lat", "lon", "source"}),
)
_SEPARATORS = re.compile(r"[,;\t|]")

_SET_TABLES = ("manifest.yaml", "best-known.yaml")
_REGION_DESCRIPTION = "region.yaml"
KEEPERS = (*_SET_TABLES, _REGION_DESCRIPTION)
"""The files that make others part of a set or a region."""
_REGION_FILES = ("sites.csv", "distance_m.csv", "duration_s.csv", "paths.json", "coastline.geojson")


def content_of(path: Path) -> Holds | str | None:
    """The kind of output that the file holds, or else what it holds in words; None for a scrap."""
    head = _head(path)
    return _in_workbook(path) if is_workbook(head) else _in_text(head)


def what_else(path: Path, wanted: Holds) -> str | None:
    """What the file holds, in words, unless that is of the `wanted` kind or a scrap."""
    found = content_of(path)
    if isinstance(found, Holds):
        return None if found is wanted else f"{found.value}, not {wanted.value}"
    return found


def keeper_of(path: Path) -> str | None:
    """The file's part in a set or a region, in words, if it has one."""
    path = path.resolve()
    if path.name in _REGION_FILES and path.with_name(_REGION_DESCRIPTION).is_file():
        return "a part of a region"
    for folder in path.parents[:3]:
        name = re.escape(path.relative_to(folder).as_posix())
        entry = re.compile(rf"""\b(?:file|witness): ["']?{name}["']?\s*(?:[,}}]|$)""", re.MULTILINE)
        for table in _SET_TABLES:
            with suppress(InputError):
                text = read_bytes(folder / table).decode("utf-8", "replace")
                if "format: ttcrp-" in text and entry.search(text):
                    return f"a part of a set, listed in its {table}"
    return None


def sealed(workbook: bytes, holds: Holds) -> bytes:
    """The workbook with a checksum as its archive's comment, which no edit leaves right."""
    stream = io.BytesIO(workbook)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.comment = _seal(archive, holds)
    return stream.getvalue()


def _seal(archive: zipfile.ZipFile, holds: Holds) -> bytes:
    members = repr([(part.filename, part.CRC, part.file_size) for part in archive.infolist()])
    return f"ttcrp {holds.name.lower()} {hashlib.sha256(members.encode()).hexdigest()}".encode()


def _in_workbook(path: Path) -> Holds | str:
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        for holds in Holds if archive.comment else ():
            if archive.comment == _seal(archive, holds):
                return holds
    return "a workbook that was edited, or that ttcrp did not write"


def _in_text(head: bytes) -> Holds | str | None:
    # The marks are ASCII, so this reads them in every encoding, UTF-16 too.
    text = head.replace(b"\0", b"").decode("latin-1").lstrip("\xef\xbb\xbf\xff\xfe")
    for found, mark in _MARKS:
        if re.search(mark, text, re.DOTALL | re.MULTILINE):
            return found
    rows = [line for line in text.splitlines() if _SEPARATORS.search(line)]
    if not rows or text.lstrip().startswith(("{", "[", "<")):
        return None
    header = {cell.strip('" ').lower() for cell in _SEPARATORS.split(rows[0])}
    ours = next((holds for holds, columns in _COLUMNS if columns <= header), None)
    return ours or ("a table that may hold your own data" if len(rows) > 1 else None)


def _head(path: Path) -> bytes:
    with suppress(OSError, EOFError, zlib.error), gzip.open(path) as unpacked:
        return unpacked.read(_HEAD_BYTES)
    with path.open("rb") as stream:
        return stream.read(_HEAD_BYTES)
