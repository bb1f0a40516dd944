"""Site lists: CSV, XLSX or GeoJSON."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

from ttcrp.formats.tables import Column, Row, TableFile, TableOptions, csv_bytes
from ttcrp.formats.tables.faults import Faults
from ttcrp.formats.tables.options import DETECT
from ttcrp.formats.text import StrPath, read_bytes
from ttcrp.geodata.paths import Point
from ttcrp.geodata.provenance import checksum
from ttcrp.geodata.site_features import feature_rows, is_json
from ttcrp.problem import Site, SiteKind
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_SITES, check_count
from ttcrp.problem.spelling import quoted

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


def listed_sites(
    sites: StrPath | Sequence[Site],
    options: TableOptions,
    *,
    geocode: Geocode | None = None,
    need_positions: bool,
) -> tuple[tuple[Site, ...], dict[str, Any]]:
    """The sites that a user gives, as a file or as objects, and their checksum."""
    if isinstance(sites, str | PathLike):
        file, data = sites, read_bytes(sites)
    else:  # through the reader all the same, for its checks
        file, data, options = "sites", sites_csv_bytes(sites), TableOptions()
    listed = read_sites(
        file, data=data, options=options, geocode=geocode, need_positions=need_positions
    )
    return listed, checksum(file, data)


def read_sites(
    path: StrPath,
    *,
    data: bytes | None = None,
    options: TableOptions = DETECT,
    geocode: Geocode | None = None,
    need_positions: bool = False,
) -> tuple[Site, ...]:
    """The sites of a file, whose bytes may be given as `data`. One error names all bad cells.

    `geocode` places the rows that have only an address, once all rows are known to be sound.
    """
    data = read_bytes(path) if data is None else data
    faults = Faults()
    if is_json(data):
        rows = feature_rows(data, path, _COLUMNS, options, faults)
    else:
        rows = TableFile(path, options=options, data=data).read(_COLUMNS).rows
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
