"""Opening an instance or a solution, in whichever format its content shows."""

import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ttcrp.formats import (
    csv_instance,
    csv_solution,
    logical_points,
    native_instance,
    native_solution,
    published_instance,
    published_solution,
)
from ttcrp.formats.documents import parse_json
from ttcrp.formats.tables import TableFile, TableOptions
from ttcrp.formats.tables.options import DETECT
from ttcrp.formats.tables.reading import ZIP_SIGNATURE
from ttcrp.formats.text import StrPath, decode, read_bytes
from ttcrp.problem import Instance, Solution
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_FILE_BYTES, MIB

_GZIP_SIGNATURE = b"\x1f\x8b"
# JSON under a comment or in a code fence is not JSON, but is best refused as such.
_JSON_START = re.compile(r"\s*(?:(?://|```)[^\n]*\n\s*)?(\{|\[\s*[\[\]{\"\d])")
_PUBLISHED_INSTANCE_KEYS = {"moocs", "depotMoocs", "exLadenRequests", "imLadenRequests", "params"}
_NATIVE_INSTANCE_KEYS = {"sites", "requests", "duration_s"}


def read_instance(path: StrPath, *, options: TableOptions = DETECT) -> Instance:
    """Reads native or published JSON, the published logical points, or a folder of CSV files.

    A file may be gzipped. One whose format holds no name is named after the file. `options` are
    for the CSV files.
    """
    with _naming(path):
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
            return csv_instance.read(path, options)
        text = decode(_content(path))
        name = _stem(path)
        if logical_points.recognises(text):
            return logical_points.parse(text, name)
        if text.strip() and not _JSON_START.match(text):
            raise InputError(
                "this is not an instance",
                mend="Give native or published JSON, or a folder of CSV files. "
                "The instance comes before any solution.",
            )
        document = _json_object(text)
        if _is_solution(document):
            raise InputError("this is a solution, not an instance", mend="Name the instance first.")
        if "format" not in document and document.keys() & _PUBLISHED_INSTANCE_KEYS:
            return published_instance.parse(document, name)
        return native_instance.parse(document)


def read_solution(
    path: StrPath, instance: Instance | None = None, *, options: TableOptions = DETECT
) -> Solution:
    """Reads native or published JSON, or a table of stops. The result is not yet validated.

    `instance` is needed to tell which requests a published solution lists as unserved, and to
    give an exported table the seconds that a spreadsheet cut off.
    `options` are for tables.
    """
    with _naming(path):
        solution = _solution(path, instance, options)
        return solution.on_clock(instance.clock) if instance else solution


def _solution(path: StrPath, instance: Instance | None, options: TableOptions) -> Solution:
    data = _content(path)
    text = None if data.startswith(ZIP_SIGNATURE) else decode(data, encoding=options.encoding)
    if text is None or (text.strip() and not _JSON_START.match(text)):
        return csv_solution.parse(TableFile(path, options=options, data=data), instance)
    document = _json_object(decode(data) if options.encoding else text)
    if "truckRoutes" in document:
        return published_solution.parse(document, instance)
    if not _is_solution(document) and document.keys() & (
        _PUBLISHED_INSTANCE_KEYS | _NATIVE_INSTANCE_KEYS
    ):
        raise InputError("this is an instance, not a solution", mend="Name a solution here.")
    return native_solution.parse(document, instance)


@contextmanager
def _naming(path: StrPath) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.in_file(path) from None


def _content(path: StrPath) -> bytes:
    data = read_bytes(path)
    if not data.startswith(_GZIP_SIGNATURE):
        return data
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged: {error}", mend="Copy it again.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"unpacked, the file is larger than the limit of {MAX_FILE_BYTES / MIB:g} MiB",
            mend="Check that it is the right file.",
        )
    return data


def _stem(path: StrPath) -> str:
    """A file's name may hold bytes that are not text, and an instance's name may not."""
    stem = Path(Path(path).name.removesuffix(".gz")).stem
    return stem.encode("utf-8", "replace").decode("utf-8")


def _json_object(text: str) -> dict[str, Any]:
    document = parse_json(text)
    if not isinstance(document, dict):
        problem = "the file holds a JSON list, not keys with values"
        raise InputError(problem, mend="`ttcrp schema` shows what is expected.")
    return document


def _is_solution(document: dict[str, Any]) -> bool:
    return document.get("format") == native_solution.FORMAT or bool(
        document.keys() & {"routes", "truckRoutes"}
    )
