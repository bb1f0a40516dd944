"""What the files of a set have in common: versioned YAML, and checksums of their content."""

import gzip
import hashlib
import io
import zlib
from datetime import datetime
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import TypeVar

import msgspec
import yaml

from ttcrp.formats.documents import convert, read_yaml
from ttcrp.formats.text import read_bytes
from ttcrp.problem import InputError
from ttcrp.problem.limits import MAX_FILE_BYTES, MIB
from ttcrp.problem.spelling import quoted

T = TypeVar("T")

_MAX_STORED_YAML_BYTES = 2 * MIB
_GZIP_MARK = b"\x1f\x8b"


def read_stored(path: Path, type: type[T], *, format: str, version: int) -> T:
    """A YAML file that says it has this `format`, in this `version` or an older one."""
    data = read_yaml(path, limit_bytes=_MAX_STORED_YAML_BYTES)
    if not isinstance(data, dict) or data.get("format") != format:
        raise InputError(f"this is not a {format} file", file=path, mend="Choose another folder.")
    if isinstance(data.get("version"), int) and data["version"] > version:
        problem = f"version {data['version']} is newer than this ttcrp reads ({version})"
        raise InputError(problem, file=path, mend="Upgrade ttcrp.")
    return convert(data, type, file=path)


def stored_bytes(record: msgspec.Struct) -> bytes:
    data = msgspec.to_builtins(record, builtin_types=[datetime])
    text = yaml.dump(
        data,
        Dumper=_Dumper,
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
        width=999,
    )
    return text.encode("utf-8")


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


def member(folder: Path, name: str) -> Path:
    """The path of a file that a set names, which must not lead out of the set."""
    for path in (PurePosixPath(name), PureWindowsPath(name)):
        if path.anchor or ".." in path.parts:
            raise InputError(f"the file {quoted(name)} lies outside the set", file=folder)
    return folder / name


def checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def unpacked(path: Path) -> bytes:
    """A file's uncompressed content. Checksums are of this, as zlib builds differ in output."""
    data = read_bytes(path)
    if data.startswith(_GZIP_MARK):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES)
        except (OSError, EOFError, zlib.error):
            raise InputError("the compressed data is damaged", file=path) from None
    return data
