"""Writing an instance or a solution in a chosen format, whole or not at all."""

import gzip
import os
from dataclasses import replace
from enum import StrEnum

from ttcrp.formats import (
    csv_instance,
    csv_solution,
    native_instance_writer,
    native_solution,
    published_instance_writer,
    published_solution,
)
from ttcrp.formats.atomic import write_bytes, write_folder
from ttcrp.formats.text import StrPath
from ttcrp.problem import Instance, Solution
from ttcrp.problem.errors import InputError
from ttcrp.problem.fingerprint import fingerprint
from ttcrp.problem.spelling import quoted, suggestion


class Format(StrEnum):
    JSON = "json"
    CSV = "csv"
    PUBLISHED = "published"


def instance_bytes(instance: Instance) -> bytes:
    """The native file. The same instance always gives the same bytes."""
    return native_instance_writer.encode(instance)


def write_instance(
    instance: Instance, path: StrPath, *, format: Format | str = "json", omit_labels: bool = False
) -> tuple[str, ...]:
    """Writes a file, gzipped if `path` ends in .gz, or for "csv" a folder of files.

    What the format cannot hold is refused by name. `omit_labels` lets it leave out what changes no
    verdict or figure, such as the names of sites; the result says what was left out.
    """
    chosen = _chosen(format)
    if chosen is Format.CSV:
        write_folder(path, csv_instance.encode(instance))
    elif chosen is Format.PUBLISHED:
        _write(path, published_instance_writer.encode(instance, omit_labels=omit_labels))
        return published_instance_writer.lost_labels(instance)
    else:
        _write(path, instance_bytes(instance))
    return ()


def solution_bytes(
    solution: Solution, *, instance: Instance, format: Format | str = "json"
) -> bytes:
    """A solution's file. Nothing is judged here: `validate` first, and pass its `solution`."""
    chosen = _chosen(format)
    if chosen is Format.CSV:
        return csv_solution.encode(solution)
    if chosen is Format.PUBLISHED:
        return published_solution.encode(solution, instance)
    if solution.instance_fingerprint is None:
        digest = fingerprint(instance)
        solution = replace(solution, instance_name=instance.name, instance_fingerprint=digest)
    return native_solution.encode(solution)


def write_solution(
    solution: Solution, path: StrPath, *, instance: Instance, format: Format | str = "json"
) -> None:
    """Writes `solution_bytes`, gzipped if `path` ends in .gz."""
    _write(path, solution_bytes(solution, instance=instance, format=format))


def _chosen(format: str) -> Format:
    if format not in list(Format):
        raise InputError(f"{quoted(format)} is not a format", mend=suggestion(str(format), Format))
    return Format(format)


def _write(path: StrPath, data: bytes) -> None:
    write_bytes(path, gzip.compress(data, mtime=0) if os.fspath(path).endswith(".gz") else data)
