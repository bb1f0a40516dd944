"""Writing an instance or a solution in a chosen format, whole or not at all."""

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
from ttcrp.formats.atomic import Holds, write_output
from ttcrp.formats.file_kinds import FileKind, kind_for
from ttcrp.formats.text import StrPath
from ttcrp.problem import Instance, Solution
from ttcrp.problem.errors import InputError
from ttcrp.problem.fingerprint import fingerprint
from ttcrp.problem.spelling import quoted, suggestion


class Format(StrEnum):
    JSON = "json"
    CSV = "csv"
    PUBLISHED = "published"


_FILE_KINDS = {
    Format.JSON: FileKind.JSON,
    Format.CSV: FileKind.CSV,
    Format.PUBLISHED: FileKind.JSON,
}


def format_for(path: StrPath, format: Format | str | None = None) -> Format:
    """`format`, or else the one that the name asks for. A name that contradicts it is refused."""
    if format is None:
        kind = kind_for(path, (FileKind.JSON, FileKind.CSV), default=FileKind.JSON)
        return Format.CSV if kind is FileKind.CSV else Format.JSON
    chosen = _chosen(format)
    kind_for(path, [_FILE_KINDS[chosen]])
    return chosen


def instance_bytes(instance: Instance) -> bytes:
    """The native file. The same instance always gives the same bytes."""
    return native_instance_writer.encode(instance)


def write_instance(
    instance: Instance,
    path: StrPath,
    *,
    format: Format | str | None = None,
    omit_labels: bool = False,
    force: bool = False,
) -> tuple[str, ...]:
    """Writes a file, gzipped if `path` ends in .gz, or for "csv" a folder of files.

    Without a `format` it is "csv" if `path` ends in .csv, and else "json". What the format cannot
    hold is refused by name. `omit_labels` lets it leave out what changes no verdict or figure, such
    as the names of sites; the result says what was left out. Only an instance is replaced, unless
    `force` is given.
    """
    chosen = format_for(path, format)
    if chosen is Format.CSV:
        csv_instance.write(instance, path, force=force)
    elif chosen is Format.PUBLISHED:
        data = published_instance_writer.encode(instance, omit_labels=omit_labels)
        write_output(path, data, FileKind.JSON, holds=Holds.INSTANCE, force=force)
        return published_instance_writer.lost_labels(instance)
    else:
        write_output(
            path, instance_bytes(instance), FileKind.JSON, holds=Holds.INSTANCE, force=force
        )
    return ()


def solution_bytes(
    solution: Solution, *, instance: Instance, format: Format | str = "json"
) -> bytes:
    """A solution's file. Nothing is judged here: `validate` first, and pass its `solution`."""
    chosen = _chosen(format)
    solution = solution.on_clock(instance.clock)
    if chosen is Format.CSV:
        return csv_solution.encode(solution, instance)
    if chosen is Format.PUBLISHED:
        return published_solution.encode(solution, instance)
    if solution.instance_fingerprint is None:
        digest = fingerprint(instance)
        solution = replace(solution, instance_name=instance.name, instance_fingerprint=digest)
    return native_solution.encode(solution)


def write_solution(
    solution: Solution,
    path: StrPath,
    *,
    instance: Instance,
    format: Format | str | None = None,
    force: bool = False,
) -> None:
    """Writes a solution as it is, valid or not, gzipped if `path` ends in .gz.

    Without a `format` it is "csv" if `path` ends in .csv, and else "json". Only a solution is
    replaced, unless `force` is given.
    """
    chosen = format_for(path, format)
    data = solution_bytes(solution, instance=instance, format=chosen)
    write_output(path, data, _FILE_KINDS[chosen], holds=Holds.SOLUTION, force=force)


def _chosen(format: str) -> Format:
    if format not in list(Format):
        raise InputError(f"{quoted(format)} is not a format", mend=suggestion(str(format), Format))
    return Format(format)
