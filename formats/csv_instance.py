"""An instance as a folder of CSV files: settings, sites, two matrices and the order tables."""

from collections.abc import Callable
from itertools import zip_longest
from pathlib import Path
from typing import Any

from ttcrp.formats.native import VERSION, check_version
from ttcrp.formats.orders import (
    EMPTIES,
    REQUESTS,
    RETURN_DEPOTS,
    TRAILERS,
    TRUCKS,
    OrderContext,
    OrderTable,
)
from ttcrp.formats.tables import (
    Column,
    Row,
    TableFile,
    TableOptions,
    csv_bytes,
    matrix_csv_bytes,
    read_matrix,
)
from ttcrp.formats.text import StrPath
from ttcrp.problem import Instance, Site, SiteKind, TravelMeasure
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_SITES, check_count
from ttcrp.problem.spelling import quoted

_SETTINGS_FILE = "instance.csv"
_SETTINGS = ("name", "comment", "travel_measure", "trailer_pickup_s", "trailer_return_s")
_SITE_COLUMNS = ("id", "kind", "name", "lat", "lon")
_MATRICES = ("distance_m", "duration_s")
_ORDER_TABLES: dict[str, OrderTable[Any]] = {
    "trucks": TRUCKS,
    "trailers": TRAILERS,
    "containers": EMPTIES,
    "return_depots": RETURN_DEPOTS,
    "requests": REQUESTS,
}


def read(folder: StrPath, options: TableOptions) -> Instance:
    if not Path(folder, _SETTINGS_FILE).is_file():
        raise InputError(
            f"this is a folder, and has no {_SETTINGS_FILE}",
            mend="Name an instance file, or a folder written by `ttcrp convert --format csv`.",
        )
    fields = _fields(lambda name: TableFile(Path(folder, name), options=options))
    site_ids = list(dict.fromkeys(site.id for site in fields["sites"]))
    for name in _MATRICES:
        fields[name] = read_matrix(Path(folder, f"{name}.csv"), site_ids, options=options)
    return Instance(**fields)


def _fields(open_table: Callable[[str], TableFile]) -> dict[str, Any]:
    """All of an Instance's fields but the matrices."""
    fields = _settings(open_table(_SETTINGS_FILE))
    site_columns = [Column(name, required=name in ("id", "kind")) for name in _SITE_COLUMNS]
    site_rows = open_table("sites.csv").read(site_columns)
    check_count(len(site_rows), MAX_SITES, "sites")
    fields["sites"] = tuple(map(_site, site_rows))
    context = OrderContext(fields["sites"])
    for field, table in _ORDER_TABLES.items():
        fields[field] = table.read(open_table(f"{table.name}.csv").read(table.columns), context)
    return fields


def _settings(file: TableFile) -> dict[str, Any]:
    versions = file.read(["version"])
    if len(versions) != 1:
        raise InputError("there must be one row of settings", file=file.path)
    check_version({"version": versions[0].integer("version", minimum=1)})
    row = file.read(Column(name, required=name != "comment") for name in _SETTINGS)[0]
    return {
        "name": row.optional_text("name") or "",
        "comment": row.optional_text("comment"),
        "travel_measure": row.choice("travel_measure", {m.value: m for m in TravelMeasure}),
        "trailer_pickup_s": row.integer("trailer_pickup_s"),
        "trailer_return_s": row.integer("trailer_return_s"),
    }


def _site(row: Row) -> Site:
    return Site(
        id=row.text("id"),
        kind=row.choice("kind", {kind.value: kind for kind in SiteKind}),
        name=row.optional_text("name"),
        lat=row.optional_number("lat", minimum=-90, maximum=90),
        lon=row.optional_number("lon", minimum=-180, maximum=180),
    )


def encode(instance: Instance) -> dict[str, bytes]:
    settings = [VERSION, *(getattr(instance, name) for name in _SETTINGS)]
    sites = ([getattr(site, name) for name in _SITE_COLUMNS] for site in instance.sites)
    files = {
        _SETTINGS_FILE: csv_bytes(("version", *_SETTINGS), [settings]),
        "sites.csv": csv_bytes(_SITE_COLUMNS, sites),
    }
    for table in _ORDER_TABLES.values():
        files[f"{table.name}.csv"] = csv_bytes(table.header, table.rows(instance))
    _check_reads_back(files, instance)
    for name in _MATRICES:
        files[f"{name}.csv"] = matrix_csv_bytes(list(instance.site_index), getattr(instance, name))
    return files


def _check_reads_back(files: dict[str, bytes], instance: Instance) -> None:
    """Cells are trimmed and lists are split at bars, which a few odd names do not survive."""
    mend = "Rename it, or write the instance as JSON."
    try:
        fields = _fields(lambda name: TableFile(name, data=files[name]))
    except InputError as error:
        where = f"{error.file}, {error.place}"
        raise InputError(f"CSV cannot hold {where}: {error.problem}", mend=mend) from None
    for name, read_back in fields.items():
        original = getattr(instance, name)
        if original == read_back:
            continue
        if isinstance(original, tuple):
            lost = next(one for one, other in zip_longest(original, read_back) if one != other)
            name += f" entry {quoted(getattr(lost, 'id', None) or lost.site)}"
        raise InputError(f"CSV cannot hold the {name} exactly", mend=mend)
