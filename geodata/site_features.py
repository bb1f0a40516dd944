"""GeoJSON points as the rows of a table, so that one set of rules reads all site lists."""

import codecs
import re
from collections.abc import Sequence
from typing import Any

from ttcrp.formats.documents import parse_json
from ttcrp.formats.tables import Column, Row, TableOptions
from ttcrp.formats.tables.cells import CellReader
from ttcrp.formats.tables.faults import Faults
from ttcrp.formats.tables.grid import Cell, Grid
from ttcrp.formats.text import StrPath, decode
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import folded


class _Features(Grid):
    def place(self, *, row: int | None = None, column: str | None = None) -> str:
        return f"feature {row}" + (f", property {column}" if column else "")


def is_json(data: bytes) -> bool:
    start = data[:4096].replace(b"\0", b"").lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16)
    return bool(re.match(rb"\s*(\{|\[\s*[]{[])", start))


def feature_rows(
    data: bytes, path: StrPath, columns: Sequence[Column], options: TableOptions, faults: Faults
) -> list[Row]:
    """A row for each sound feature: its properties, with `lon` and `lat` from its point."""
    document = parse_json(decode(data, encoding=options.encoding, file=path), file=path)
    features = _member(document, "features")
    if not isinstance(features, list):
        raise InputError(
            "this JSON is not a GeoJSON FeatureCollection",
            file=path,
            mend="Give points with the properties id and kind, or a CSV or XLSX table.",
        )
    grid = _Features(file=path, read=lambda: iter(()))
    reader = CellReader(options, ",", lambda: ())
    crs = _member(document, "crs", "properties", "name")
    rows = []
    for number, feature in enumerate(features, start=1):
        try:
            cells = _properties(feature, columns) | _position(_member(feature, "geometry"), crs)
        except InputError as error:
            faults.add(grid.error(error.problem, row=number, mend=error.mend))
        else:
            rows.append(Row(number, cells, grid, reader))
    return rows


def _member(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _properties(feature: Any, columns: Sequence[Column]) -> dict[str, Cell]:
    stated = _member(feature, "properties")
    pairs = [("id", _member(feature, "id")), *(stated.items() if isinstance(stated, dict) else ())]
    values = {folded(key[:200]): str(value).strip() for key, value in pairs if value is not None}
    return {
        column.name: values[folded(name)]
        for column in columns
        for name in reversed((column.name, *column.aliases))
        if folded(name) in values
    }


def _position(geometry: Any, crs: Any) -> dict[str, Cell]:
    if geometry is None:
        return {}
    kind, point = _member(geometry, "type"), _member(geometry, "coordinates")
    if kind == "MultiPoint" and isinstance(point, list) and len(point) == 1:
        kind, point = "Point", point[0]
    is_pair = isinstance(point, list) and len(point) >= 2
    if kind != "Point" or not is_pair or not all(_is_coordinate(number) for number in point[:2]):
        raise InputError("its geometry is not a point", mend="Give the site's gate or centre.")
    lon, lat = map(float, point[:2])
    if crs and not str(crs).endswith(("CRS84", ":4326")):
        import numpy as np

        from ttcrp.geodata.roads.crs import to_degrees

        degrees = to_degrees(np.array(lon), np.array(lat), str(crs))
        lon, lat = (round(float(value), 7) for value in degrees)
    return {"lon": lon, "lat": lat}


def _is_coordinate(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e9
