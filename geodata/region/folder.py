"""The region folder: sites.csv, two matrices, region.yaml and perhaps geometry for maps."""

from pathlib import Path
from typing import Any, Literal

import msgspec

from ttcrp.formats.atomic import check_writable, write_folder
from ttcrp.formats.documents import convert, read_yaml
from ttcrp.formats.tables import matrix_csv_bytes, read_matrix
from ttcrp.formats.text import StrPath, read_bytes
from ttcrp.geodata.region.model import Coastline, Region
from ttcrp.geodata.region.paths import RoadPaths
from ttcrp.geodata.sites.lists import read_sites, sites_csv_bytes
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import check_version

REGION_VERSION = 2
"""Version 2 added estimated sites and the coastline. A region with neither is written as 1."""

DESCRIPTION = "region.yaml"
SITES = "sites.csv"
DISTANCES = "distance_m.csv"
DURATIONS = "duration_s.csv"
PATHS = "paths.json"
COASTLINE = "coastline.geojson"
FILES = (DESCRIPTION, SITES, DISTANCES, DURATIONS, PATHS, COASTLINE)


class _Description(msgspec.Struct, kw_only=True, forbid_unknown_fields=True):
    version: int
    name: str | int | None = None
    licence: str | None = None
    has_paths: bool = False
    has_coastline: bool | msgspec.UnsetType = msgspec.UNSET
    provenance: dict[str, Any] = {}
    quality: dict[str, Any] = {}


class _Lines(msgspec.Struct):
    type: Literal["MultiLineString"]
    coordinates: Coastline


def read_region(folder: StrPath) -> Region:
    """Reads a folder that `write_region` or `ttcrp region build` wrote."""
    folder = Path(folder)
    description = _read_description(folder)
    sites = read_sites(folder / SITES)
    ids = [site.id for site in sites]
    has_paths = description.has_paths and (folder / PATHS).exists()
    has_coastline = description.has_coastline is True and (folder / COASTLINE).exists()
    return Region(
        name=folder.resolve().name if description.name is None else str(description.name),
        sites=sites,
        distance_m=read_matrix(folder / DISTANCES, ids),
        duration_s=read_matrix(folder / DURATIONS, ids),
        licence=description.licence,
        provenance=description.provenance,
        quality=description.quality,
        paths=RoadPaths(read_bytes(folder / PATHS), folder / PATHS) if has_paths else None,
        coastline=_read_coastline(folder / COASTLINE) if has_coastline else (),
    )


def write_region(region: Region, folder: StrPath) -> None:
    """Writes a region, whole or not at all. It may replace an earlier one in the same folder."""
    import yaml

    check_region_folder(folder)
    ids = [site.id for site in region.sites]
    description = _Description(
        version=2 if region.coastline or any(site.estimated for site in region.sites) else 1,
        name=region.name,
        licence=region.licence,
        has_paths=region.paths is not None,
        has_coastline=bool(region.coastline) or msgspec.UNSET,
        provenance=dict(region.provenance),
        quality=dict(region.quality),
    )
    plain = msgspec.json.decode(msgspec.json.encode(description))  # no tuples and no YAML aliases
    text = yaml.safe_dump(plain, sort_keys=False, allow_unicode=True, width=100)
    files = {
        SITES: sites_csv_bytes(region.sites),
        DISTANCES: matrix_csv_bytes(ids, region.distance_m),
        DURATIONS: matrix_csv_bytes(ids, region.duration_s),
        **({PATHS: region.paths.data} if region.paths else {}),
        **({COASTLINE: _coastline_bytes(region.coastline)} if region.coastline else {}),
        DESCRIPTION: text.encode("utf-8"),
    }
    write_folder(folder, files)


def check_region_folder(folder: StrPath) -> None:
    """Refuses a folder that cannot be written, or where a user's own sites.csv would be lost."""
    check_writable(folder, folder=True)
    taken = [name for name in FILES if Path(folder, name).exists()]
    if taken and DESCRIPTION not in taken:
        raise InputError(
            f"it holds a {taken[0]} that is no part of a region, and would be replaced",
            file=folder,
            mend="Choose another folder.",
        )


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
