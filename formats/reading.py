"""Opening an instance or a solution, in whichever format its content shows."""

import os
from typing import Any

from ttcrp.formats.documents import parse_json
from ttcrp.formats.native import instance as native_instance, solution as native_solution
from ttcrp.formats.plain import pdptw, sol, vrp
from ttcrp.formats.plain.native import SOLUTION_FORMAT
from ttcrp.formats.plain.reading import check_json_stops, is_json, name_of, text_instance
from ttcrp.formats.plain.solutions import on_instance
from ttcrp.formats.published import (
    instance as published_instance,
    logical_points,
    solution as published_solution,
)
from ttcrp.formats.tables import TableFile
from ttcrp.formats.tables.reading import is_workbook
from ttcrp.formats.text import StrPath, as_utf8, read_bytes, unpacked
from ttcrp.problem import InputError, Instance, Solution
from ttcrp.problem.errors import naming
from ttcrp.problem.tables import DETECT, TableOptions

_PUBLISHED_INSTANCE_KEYS = {"moocs", "depotMoocs", "exLadenRequests", "imLadenRequests", "params"}
_NATIVE_INSTANCE_KEYS = {"sites", "requests", "duration_s"}


def read_instance(path: StrPath, *, options: TableOptions = DETECT) -> Instance:
    """Reads a file of any format, gzipped or not, or a folder of CSV files.

    An instance whose format holds no name is named after its file. `options` are for CSV files.
    """
    with naming(path):
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
            from ttcrp.formats.csv import instance as csv_instance  # JSON need not wait for it

            return csv_instance.read(path, options)
        text = as_utf8(unpacked(read_bytes(path)))
        if logical_points.recognises(text):
            return logical_points.parse(text, name_of(path))
        if instance := text_instance(text, path):
            return instance
        if _is_other_text(text):
            raise InputError(
                "this is not an instance",
                mend="Give JSON, a .vrp file, or a folder of CSV files. "
                "The instance comes before any solution.",
            )
        bulk = {**native_instance.bulk(), "distance": published_instance.large_legs}
        document = _keyed(parse_json(text, bulk=bulk))
        del text
        if _is_solution(document):
            raise InputError("this is a solution, not an instance", mend="Name the instance first.")
        if "format" not in document and document.keys() & _PUBLISHED_INSTANCE_KEYS:
            return published_instance.parse(document, name_of(path))
        return native_instance.parse(document)


def read_solution(
    path: StrPath, instance: Instance | None = None, *, options: TableOptions = DETECT
) -> Solution:
    """Reads JSON, a .sol file or a table of stops. The result is not yet validated.

    Give the `instance` if you have it. Only it gives meaning to numbers that stand for things or
    times, to a cost, and to the unserved requests of a published file. `options` are for tables.
    """
    with naming(path):
        return on_instance(_solution(path, instance, options), instance)


def _solution(path: StrPath, instance: Instance | None, options: TableOptions) -> Solution:
    data = unpacked(read_bytes(path))
    text = data if is_workbook(data) else as_utf8(data, encoding=options.encoding)
    if _is_other_text(text):
        if vrp.recognises(text) or pdptw.recognises(text):
            raise _not_a_solution()
        if sol.recognises(text):
            return sol.parse(text, instance)
        from ttcrp.formats.csv import solution as csv_solution

        del text
        return csv_solution.parse(TableFile(path, options=options, data=data), instance)
    check_json_stops(text, instance)
    text = as_utf8(data) if options.encoding else text
    del data
    document = _keyed(parse_json(text))
    del text
    if "truckRoutes" in document:
        return published_solution.parse(document, instance)
    if not _is_solution(document) and document.keys() & (
        _PUBLISHED_INSTANCE_KEYS | _NATIVE_INSTANCE_KEYS
    ):
        raise _not_a_solution()
    return native_solution.parse(document, instance)


def _not_a_solution() -> InputError:
    return InputError("this is an instance, not a solution", mend="Name a solution here.")


def _is_other_text(text: bytes) -> bool:
    return bool(text) and not text.isspace() and not is_json(text)


def _keyed(document: object) -> dict[str, Any]:
    if not isinstance(document, dict):
        problem = "the file holds a JSON list, not keys with values"
        raise InputError(problem, mend="`ttcrp schema` shows what is expected.")
    return document


def _is_solution(document: dict[str, Any]) -> bool:
    return document.get("format") == SOLUTION_FORMAT or bool(
        document.keys() & {"routes", "truckRoutes"}
    )
