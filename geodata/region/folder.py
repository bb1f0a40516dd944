"""The region folder: sites.csv, two matrices, region.yaml and perhaps geometry for maps."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Literal

import msgspec

from ttcrp.formats.documents import convert, read_yaml
from ttcrp.formats.outputs import OutputFolder
from ttcrp.formats.tables import matrix_csv_bytes, read_matrix
from ttcrp.formats.text import StrPath, read_bytes
from ttcrp.geodata.region.model import Coastline, Region
from ttcrp.geodata.region.paths import RoadPaths
from ttcrp.geodata.sites.lists import read_sites, sites_csv_bytes
from ttcrp.geodata.traffic.model import Traffic
from ttcrp.problem import NO_ROAD, Matrix
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import check_version
from ttcrp.problem.spelling import quoted

REGION_VERSION = 4
"""Version 2 added estimated sites and the coastline, 3 pairs with no road, and 4 traffic.

A region is written in the lowest version that holds it.
"""

DESCRIPTION = "region.yaml"
SITES = "sites.csv"
DISTANCES = "distance_m.csv"
DURATIONS = "duration_s.csv"
PATHS = "paths.json"
COASTLINE = "coastline.geojson"
FILES = (DESCRIPTION, SITES, DISTANCES, DURATIONS, PATHS, COASTLINE)

_LEAST_SITES_FOR_NUMPY = 200  # Fewer are read before it has loaded.


class _Description(msgspec.Struct, kw_only=True, forbid_unknown_fields=True):
    version: int
    name: str | int | None = None
    licence: str | None = None
    has_paths: bool = False
    has_coastline: bool | msgspec.UnsetType = msgspec.UNSET
    traffic: Traffic | msgspec.UnsetType = msgspec.UNSET
    provenance: dict[str, Any] = {}
    quality: dict[str, Any] = {}


class _Lines(msgspec.Struct):
    type: Literal["MultiLineString"]
    coordinates: Coastline


def read_region(folder: StrPath) -> Region:
    """Reads a folder that `write_region` or `ttcrp region build` wrote."""
    folder = Path(folder)
    description = _read_description(folder)
    sites, _ = read_sites(folder / SITES)
    ids = [site.id for site in sites]
    distance_m, duration_s = (_read_matrix(folder / name, ids) for name in (DISTANCES, DURATIONS))
    _check_same_roads(ids, distance_m, duration_s, folder)
    has_paths = description.has_paths and (folder / PATHS).exists()
    has_coastline = description.has_coastline is True and (folder / COASTLINE).exists()
    return Region(
        name=folder.resolve().name if description.name is None else str(description.name),
        sites=sites,
        distance_m=distance_m,
        duration_s=duration_s,
        licence=description.licence,
        provenance=description.provenance,
        quality=description.quality,
        paths=RoadPaths(read_bytes(folder / PATHS), folder / PATHS) if has_paths else None,
        coastline=_read_coastline(folder / COASTLINE) if has_coastline else (),
        traffic=description.traffic or Traffic(),
    )


def write_region(region: Region, folder: StrPath, *, force: bool = False) -> None:
    """Writes a region, whole or not at all.

    It replaces an earlier region in the same folder, unless that was edited. Only with `force` does
    it replace an edited one, or a file of your own that has the name of one of a region's.
    """
    region_output(folder, force=force).write(_files(region))


def region_output(
    folder: StrPath, *, inputs: Iterable[StrPath | None] = (), force: bool = False
) -> OutputFolder:
    @cache
    def as_written() -> dict[str, bytes]:
        """A region with no record is ours as far as it is what we would write of it."""
        try:
            region = read_region(folder)
        except InputError:
            return {}
        edited = () if _keeps_its_speed(region) else (DISTANCES, DURATIONS)
        return {name: data for name, data in _files(region).items() if name not in edited}

    def is_ours(name: str) -> bool:
        return as_written().get(name) == read_bytes(Path(folder, name))

    return OutputFolder(folder, "region", FILES, inputs=inputs, force=force, is_ours=is_ours)


def _keeps_its_speed(region: Region) -> bool:
    """An edit shows where all times were the distances at one speed, and one no longer is."""
    from ttcrp.geodata.region.matrices import as_array, durations_s

    settings = region.provenance.get("settings")
    speed_kmh = settings.get("speed_kmh") if isinstance(settings, dict) else None
    if (
        not (isinstance(speed_kmh, int | float) and 0.1 <= speed_kmh < 1e4)
        or "added" in region.provenance
    ):
        return True
    distance_m = as_array(region.distance_m)
    is_kept = durations_s(distance_m, speed_kmh) == as_array(region.duration_s)
    return bool(is_kept.all(where=distance_m != NO_ROAD))


def _files(region: Region) -> dict[str, bytes]:
    import yaml

    ids = [site.id for site in region.sites]
    description = _Description(
        version=_lowest_version(region),
        name=region.name,
        licence=region.licence,
        has_paths=region.paths is not None,
        has_coastline=bool(region.coastline) or msgspec.UNSET,
        traffic=region.traffic or msgspec.UNSET,
        provenance=dict(region.provenance),
        quality=dict(region.quality),
    )
    plain = msgspec.json.decode(msgspec.json.encode(description))  # no tuples and no YAML aliases
    text = yaml.safe_dump(plain, sort_keys=False, allow_unicode=True, width=100)
    return {
        SITES: sites_csv_bytes(region.sites),
        DISTANCES: matrix_csv_bytes(ids, region.distance_m),
        DURATIONS: matrix_csv_bytes(ids, region.duration_s),
        **({PATHS: region.paths.data} if region.paths else {}),
        **({COASTLINE: _coastline_bytes(region.coastline)} if region.coastline else {}),
        DESCRIPTION: text.encode("utf-8"),
    }


def _lowest_version(region: Region) -> int:
    if region.traffic:
        return 4
    if any(NO_ROAD in row for row in region.distance_m):
        return 3
    return 2 if region.coastline or any(site.estimated for site in region.sites) else 1


def _read_matrix(path: Path, ids: list[str]) -> Matrix:
    if len(ids) < _LEAST_SITES_FOR_NUMPY:
        return read_matrix(path, ids)
    from ttcrp.geodata.region.matrices import read_as_written

    return read_as_written(path, ids) or read_matrix(path, ids)


def _check_same_roads(ids: list[str], distance_m: Matrix, duration_s: Matrix, folder: Path) -> None:
    for origin, metres, seconds in zip(ids, distance_m, duration_s, strict=True):
        if NO_ROAD not in metres and NO_ROAD not in seconds:
            continue
        if odd := set(_gaps(metres)).symmetric_difference(_gaps(seconds)):
            raise InputError(
                f"the entry from {quoted(origin)} to {quoted(ids[min(odd)])} is missing",
                file=folder / (DISTANCES if metres[min(odd)] == NO_ROAD else DURATIONS),
                mend="Fill it in; or, if there is no road, write inf in both matrices.",
            )


def _gaps(row: Sequence[int]) -> list[int]:
    """Where a row has no road."""
    found = [-1]
    with suppress(ValueError):
        while True:
            found.append(row.index(NO_ROAD, found[-1] + 1))
    return found[1:]


def _read_description(folder: Path) -> _Description:
    path = folder / DESCRIPTION
    if not path.is_file():
        problem = f"there is no {DESCRIPTION} in it" if folder.is_dir() else "no such folder"
        raise InputError(problem, file=folder, mend="Name a folder made by `ttcrp region build`.")
    data = read_yaml(path)
    check_version(
        data.get("version") if isinstance(data, dict) else None, REGION_VERSION, file=path
    )
    return convert(data, _Description, file=path)


def _coastline_bytes(coastline: Coastline) -> bytes:
    return msgspec.json.encode(_Lines("MultiLineString", coastline)) + b"\n"


def _read_coastline(path: Path) -> Coastline:
    try:
        return msgspec.json.decode(read_bytes(path), type=_Lines).coordinates
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(
            f"the coastline is damaged: {error}",
            file=path,
            mend="Build the region again, or delete this file.",
        ) from None
