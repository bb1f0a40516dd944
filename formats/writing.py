"""Writing an instance or a solution in a chosen format, whole or not at all."""

from dataclasses import replace
from enum import StrEnum

from ttcrp.formats.csv import instance as csv_instance, solution as csv_solution
from ttcrp.formats.native import instance as native_instance, solution as native_solution
from ttcrp.formats.outputs import FileKind, Holds, kind_for, write_output
from ttcrp.formats.outputs.kinds import ending_of
from ttcrp.formats.plain import pdptw, sol, vrp_writer
from ttcrp.formats.published import (
    instance_writer as published_instance,
    solution as published_solution,
)
from ttcrp.formats.text import StrPath
from ttcrp.problem import Feature, Instance, Solution
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted, suggestion


class Format(StrEnum):
    JSON = "json"
    CSV = "csv"
    PUBLISHED = "published"
    VRP = "vrp"
    SOL = "sol"


_FILE_KINDS = {
    Format.JSON: FileKind.JSON,
    Format.CSV: FileKind.CSV,
    Format.PUBLISHED: FileKind.JSON,
    Format.VRP: FileKind.TEXT,
    Format.SOL: FileKind.TEXT,
}


def format_for(
    path: StrPath, format: Format | str | None = None, *, holds: Holds = Holds.SOLUTION
) -> Format:
    """`format`, or else the one that the name asks for. A name that contradicts it is refused."""
    if format is None:
        kind = kind_for(path, (FileKind.JSON, FileKind.CSV), default=FileKind.JSON)
        ending = ending_of(path).removeprefix(".")
        format = ending if ending in (Format.VRP, Format.SOL) else kind.name.lower()
    chosen = _chosen(format, holds)
    kind_for(path, [_FILE_KINDS[chosen]])
    return chosen


def instance_bytes(instance: Instance, *, format: Format | str = "json") -> bytes:
    """An instance's file, which always has the same bytes. In "csv" it is a folder instead."""
    match _chosen(format, Holds.INSTANCE):
        case Format.JSON:
            return native_instance.encode(instance)
        case Format.VRP:
            return vrp_writer.encode(instance)
        case Format.PUBLISHED:
            return published_instance.encode(instance, omit_labels=False)
    raise InputError("an instance in CSV is a folder, not a file", mend="Use write_instance.")


def write_instance(
    instance: Instance,
    path: StrPath,
    *,
    format: Format | str | None = None,
    omit_labels: bool = False,
    force: bool = False,
) -> tuple[str, ...]:
    """Writes a file, gzipped if `path` ends in .gz, or for "csv" a folder of files.

    Args:
        instance: What to write. What the format cannot hold is refused by name.
        path: Where. Only an instance is replaced there.
        format: By default "csv" or "vrp" if `path` ends so, and else "json".
        omit_labels: Lets "published" leave out what changes no verdict, such as names of sites.
        force: Replaces whatever is at `path`.

    Returns:
        What was left out, in words.
    """
    chosen = format_for(path, format, holds=Holds.INSTANCE)
    if chosen is Format.CSV:
        csv_instance.write(instance, path, force=force)
        return ()
    if chosen is Format.PUBLISHED:
        data = published_instance.encode(instance, omit_labels=omit_labels)
        left_out = published_instance.lost_labels(instance)
    else:
        data = instance_bytes(instance, format=chosen)
        left_out = ("labels",) * (chosen is Format.VRP and Feature.LABELS in instance.features)
    write_output(path, data, _FILE_KINDS[chosen], holds=Holds.INSTANCE, force=force)
    return left_out


def solution_bytes(
    solution: Solution, *, instance: Instance, format: Format | str = "json"
) -> bytes:
    """A solution's file. Nothing is judged here: `validate` first, and pass its `solution`."""
    chosen = _chosen(format, Holds.SOLUTION)
    solution = solution.on_clock(instance.clock)
    if chosen is Format.CSV:
        return csv_solution.encode(solution, instance)
    if chosen is Format.PUBLISHED:
        return published_solution.encode(solution, instance)
    if solution.instance_fingerprint is None:
        solution = replace(
            solution, instance_name=instance.name, instance_fingerprint=instance.fingerprint
        )
    if chosen is Format.SOL:
        return sol.encode(solution, instance)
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

    Without a `format` it is "csv" or "sol" if `path` ends so, and else "json". Only a solution is
    replaced, unless `force` is given.
    """
    if format is None and ending_of(path) == ".txt" and pdptw.is_pdptw(instance):
        format = Format.SOL  # the keepers of those records name their files so
    chosen = format_for(path, format)
    data = solution_bytes(solution, instance=instance, format=chosen)
    write_output(path, data, _FILE_KINDS[chosen], holds=Holds.SOLUTION, force=force)


def _chosen(format: str, holds: Holds) -> Format:
    if format not in list(Format):
        raise InputError(f"{quoted(format)} is not a format", mend=suggestion(str(format), Format))
    right, wrong = ("vrp", "sol") if holds is Holds.INSTANCE else ("sol", "vrp")
    if format == wrong:
        mend = f"Its text format is {right}."
        raise InputError(f"the format {wrong} does not hold {holds.value}", mend=mend)
    return Format(format)
