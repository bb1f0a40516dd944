"""Site lists: CSV, XLSX, GeoJSON or a frame. One set of rules reads the rows of all."""

import codecs
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from ttcrp.formats.documents import parse_json
from ttcrp.formats.tables import Column, Row, TableFile, TableOptions, csv_bytes
from ttcrp.formats.tables.cells import CellReader
from ttcrp.formats.tables.faults import Faults
from ttcrp.formats.tables.grid import Cell, Grid
from ttcrp.formats.text import StrPath, decode, read_bytes
from ttcrp.geodata.region.model import checksum
from ttcrp.geodata.region.paths import Point
from ttcrp.problem import Site, SiteKind
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_SITES, MIB, check_count
from ttcrp.problem.spelling import folded, quoted
from ttcrp.problem.tables import DETECT

if TYPE_CHECKING:
    from pandas import DataFrame

    SiteList: TypeAlias = StrPath | DataFrame | Sequence[Site]

MAX_SITES_BYTES = 32 * MIB

Geocode = Callable[[str], Point]

_COLUMNS = (
    Column("id", aliases=("site id", "site", "code")),
    Column("kind", aliases=("type",)),
    Column("name", required=False),
    Column("lat", required=False, aliases=("latitude", "y")),
    Column("lon", required=False, aliases=("longitude", "lng", "long", "x")),
    Column("address", required=False),
    Column("estimated", required=False),
)
_KINDS = {kind.value: kind for kind in SiteKind} | {"yard": SiteKind.DEPOT}


def sites_csv_bytes(sites: Sequence[Site]) -> bytes:
    header = ["id", "kind", "name", "lat", "lon"]
    if any(site.estimated for site in sites):
        header.append("estimated")
    rows = (
        (site.id, site.kind.value, site.name, site.lat, site.lon, "yes" if site.estimated else "no")
        for site in sites
    )
    return csv_bytes(header, (row[: len(header)] for row in rows))


def read_sites(
    sites: "SiteList",
    *,
    options: TableOptions = DETECT,
    geocode: Geocode | None = None,
    need_positions: bool = False,
) -> tuple[tuple[Site, ...], dict[str, Any]]:
    """The sites of a file, a frame or a sequence, and a checksum. One error names all bad cells.

    `geocode` places the rows that have only an address, once all rows are known to be sound.
    """
    file: StrPath = "sites"
    data, frame, faults = None, None, Faults()
    if hasattr(sites, "columns"):
        frame = _with_positions(sites)
    elif isinstance(sites, str | PathLike):
        file, data = sites, read_bytes(sites, limit_bytes=MAX_SITES_BYTES)
    else:  # through the reader all the same, for its checks
        data, options = sites_csv_bytes(sites), DETECT
    if data and _is_json(data):
        rows = _feature_rows(data, file, options, faults)
    else:
        table = TableFile(file, options=options, data=data, frame=frame)
        rows = table.read(_COLUMNS, most_rows=2 * MAX_SITES).rows
    found = _sites(rows, file, faults, geocode, need_positions)
    return found, checksum(file, data or sites_csv_bytes(found))


def _with_positions(frame: Any) -> "DataFrame":
    """A plain frame, in which a GeoDataFrame's points take the place of its `lat` and `lon`."""
    if (points := getattr(frame, "geometry", None)) is None or not hasattr(points, "crs"):
        return frame
    if len(others := points[points.notna() & (points.geom_type != "Point")]):
        raise InputError(
            f"the geometry of {quoted(others.index[0])} is not a point",
            file="sites",
            mend="Give each site's gate or centre.",
        )
    points = points.to_crs(4326) if points.crs else points
    names = {
        name for one in _COLUMNS if one.name in ("lat", "lon") for name in (one.name, *one.aliases)
    }
    stale = [
        title for title in frame.columns if folded(str(title)) in names or title == points.name
    ]
    return frame.drop(columns=stale).assign(lat=points.y.round(7), lon=points.x.round(7))


def _sites(
    rows: Sequence[Row],
    path: StrPath,
    faults: Faults,
    geocode: Geocode | None,
    need_positions: bool,
) -> tuple[Site, ...]:
    check_count(len(rows), MAX_SITES, "sites", file=path)
    if not rows:
        faults.check()
        raise InputError("there are no sites", file=path, mend="List one at least.")
    first_rows: dict[str, Row] = {}
    sites = []
    for row in rows:
        site_id = faults.attempt(_id, row, first_rows)
        is_needed = need_positions and not (geocode and row.has("address"))
        lat, lon = _position(row, faults, is_needed=is_needed)
        kind = faults.attempt(row.choice, "kind", _KINDS)
        name = faults.attempt(row.optional_text, "name")
        estimated = bool(faults.attempt(row.optional_boolean, "estimated"))
        if site_id and kind:
            sites.append(
                Site(id=site_id, kind=kind, name=name, lat=lat, lon=lon, estimated=estimated)
            )
    faults.check()
    return tuple(_placed(site, row, geocode) for site, row in zip(sites, rows, strict=True))


def _id(row: Row, first_rows: dict[str, Row]) -> str:
    site_id = row.text("id")
    if not site_id.isprintable():
        raise row.error(f"{quoted(site_id)} cannot be an id", mend="Use one line of plain text.")
    if (first := first_rows.setdefault(site_id, row)) is not row:
        problem = f"duplicate id {quoted(site_id)}, as in {first.place}"
        raise row.error(problem, mend="Give each site its own id.")
    return site_id


def _position(row: Row, faults: Faults, *, is_needed: bool) -> tuple[float | None, float | None]:
    lat, lon = (
        faults.attempt(row.optional_number, name, minimum=-180, maximum=180)
        for name in ("lat", "lon")
    )
    site = f"site {quoted(row.cells['id'])}" if row.has("id") else "the site"
    if row.has("lat") != row.has("lon"):
        faults.add(row.error(f"{site} has only one of lat and lon", mend="Give both."))
    elif is_needed and not row.has("lat"):
        mend = "Add --geocode to look up its address, or give" if row.has("address") else "Give"
        faults.add(row.error(f"{site} has no position", mend=f"{mend} lat and lon."))
    elif lat is not None and lon is not None and abs(lat) > 90:
        mend = "Its latitude and longitude look swapped." if abs(lon) <= 90 else "Correct it."
        faults.add(row.error(f"{site} has latitude {lat}, beyond 90", mend=mend))
    return lat, lon


def _placed(site: Site, row: Row, geocode: Geocode | None) -> Site:
    if site.lat is not None or geocode is None or not row.has("address"):
        return site
    try:
        lon, lat = geocode(row.text("address"))
    except InputError as error:
        if error.file:
            raise
        raise row.error(f"site {quoted(site.id)}: {error.problem}", mend=error.mend) from None
    return replace(site, lat=lat, lon=lon)


class _Features(Grid):
    def place(self, *, row: int | None = None, column: str | None = None) -> str:
        return f"feature {row}" + (f", property {column}" if column else "")


def _is_json(data: bytes) -> bool:
    start = data[:4096].replace(b"\0", b"").lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16)
    return bool(re.match(rb"\s*(\{|\[\s*[]{[])", start))


def _feature_rows(data: bytes, path: StrPath, options: TableOptions, faults: Faults) -> list[Row]:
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
            cells = _properties(feature) | _point(_member(feature, "geometry"), crs)
        except InputError as error:
            faults.add(grid.error(error.problem, row=number, mend=error.mend))
        else:
            rows.append(Row(number, cells, grid, reader))
    return rows


def _member(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _properties(feature: Any) -> dict[str, Cell]:
    stated = _member(feature, "properties")
    pairs = [("id", _member(feature, "id")), *(stated.items() if isinstance(stated, dict) else ())]
    values = {folded(key[:200]): str(value).strip() for key, value in pairs if value is not None}
    return {
        column.name: values[folded(name)]
        for column in _COLUMNS
        for name in reversed((column.name, *column.aliases))
        if folded(name) in values
    }


def _point(geometry: Any, crs: Any) -> dict[str, Cell]:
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

        from ttcrp.geodata.earth import to_degrees

        degrees = to_degrees(np.array(lon), np.array(lat), str(crs))
        lon, lat = (round(float(value), 7) for value in degrees)
    return {"lon": lon, "lat": lat}


def _is_coordinate(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e9
