"""What the files of a set have in common: versioned YAML, and checksums of their content."""

import hashlib
from datetime import datetime
from functools import lru_cache
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import TypeVar

import msgspec
import yaml

from ttcrp.formats.documents import convert, read_yaml
from ttcrp.formats.text import read_bytes, unpacked as unpacked_bytes
from ttcrp.problem import InputError
from ttcrp.problem.errors import naming
from ttcrp.problem.limits import MAX_YAML_VALUES, MIB, check_count, check_version
from ttcrp.problem.spelling import quoted

T = TypeVar("T")

_MAX_STORED_YAML_BYTES = 4 * MIB


def read_stored(path: Path, type: type[T], *, format: str, version: int) -> T:
    """A YAML file that says it has this `format`, in this `version` or an older one."""
    data = _parsed(path, checksum(read_bytes(path, limit_bytes=_MAX_STORED_YAML_BYTES)))
    if not isinstance(data, dict) or data.get("format") != format:
        raise InputError(f"this is not a {format} file", file=path, mend="Choose another folder.")
    check_version(data.get("version"), version, file=path)
    return convert(data, type, file=path)


@lru_cache(maxsize=4)
def _parsed(path: Path, sha256: str) -> object:
    """Parsing is slow, and one change of a set asks for its table several times."""
    return read_yaml(path, limit_bytes=_MAX_STORED_YAML_BYTES)


def stored_bytes(record: msgspec.Struct) -> bytes:
    """Refuses what `read_stored` would refuse, so that no set grows until it cannot be opened."""
    data = msgspec.to_builtins(record, builtin_types=[datetime])
    check_count(_values_in(data), MAX_YAML_VALUES, "values in a file of a set")
    text = yaml.dump(
        data,
        Dumper=_Dumper,
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
        width=999,
    )
    check_count(len(text.encode("utf-8")), _MAX_STORED_YAML_BYTES, "bytes in a file of a set")
    return text.encode("utf-8")


def _values_in(data: object) -> int:
    if isinstance(data, dict):
        return 1 + len(data) + sum(map(_values_in, data.values()))
    return 1 + sum(map(_values_in, data)) if isinstance(data, list | tuple) else 1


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
    if path.is_dir():  # an instance as tables
        return b"".join(f.name.encode() + read_bytes(f) for f in sorted(path.glob("*.csv")))
    with naming(path):
        return unpacked_bytes(read_bytes(path))
