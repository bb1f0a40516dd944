"""Building a region from sites, and either roads or a user's own matrices."""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

from ttcrp.formats.outputs import FileKind, Holds, check_output
from ttcrp.formats.tables import DecimalMark, TableOptions
from ttcrp.formats.text import StrPath
from ttcrp.geodata.building.measuring import measured
from ttcrp.geodata.building.own_matrices import from_own_matrices
from ttcrp.geodata.progress import Progress, silent
from ttcrp.geodata.region.model import Region
from ttcrp.geodata.region.provenance import printable_name
from ttcrp.geodata.roads.profile import read_profile
from ttcrp.geodata.settings import MARGIN_M, MAX_SNAP_M, SPEED_KMH, Settings
from ttcrp.geodata.sites.geocoding import Geocoder, credited
from ttcrp.geodata.sites.lists import listed_sites
from ttcrp.problem.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

    from ttcrp.geodata.sites.lists import SiteList


def build_region(
    sites: "SiteList",
    roads: Any = None,
    *,
    name: str | None = None,
    licence: str | None = None,
    profile: StrPath | None = None,
    at: str | None = None,
    avoid: StrPath | None = None,
    speed_kmh: float = SPEED_KMH,
    max_snap_m: float = MAX_SNAP_M,
    margin_m: float = MARGIN_M,
    bridge_gaps_m: float = 0,
    join_crossings: bool | None = None,
    layer: str | None = None,
    oneway_field: str | None = None,
    crs: str | None = None,
    allow_no_road: bool = False,
    allow_untagged: bool = False,
    distances: "StrPath | DataFrame | None" = None,
    durations: "StrPath | DataFrame | None" = None,
    geocode: bool = False,
    geocoder_url: str | None = None,
    geocode_cache: StrPath | None = None,
    with_paths: bool = True,
    export_graphml: StrPath | None = None,
    force: bool = False,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    progress: Progress = silent,
) -> Region:
    """The shortest legal truck drives between sites, and their times at one constant speed.

    `sites` is a CSV, XLSX or GeoJSON file, a frame, a GeoDataFrame of points, or `Site`s. `roads`
    is an OpenStreetMap file, a line layer, a GraphML file or a networkx graph. A file or a frame of
    `distances`, in metres, and perhaps one of `durations`, in seconds, can stand in for it; there a
    blank or infinite entry says that there is no road. The other options are those of
    `ttcrp region build`. Only `geocode=True` uses the network.
    """
    settings = Settings(
        speed_kmh=speed_kmh,
        max_snap_m=max_snap_m,
        margin_m=margin_m,
        bridge_gaps_m=bridge_gaps_m,
        join_crossings=join_crossings,
        layer=layer,
        oneway_field=oneway_field,
        crs=crs,
        allow_no_road=allow_no_road,
        allow_untagged=allow_untagged,
    )
    _check_sources(
        roads, distances, durations, profile or at or avoid or export_graphml or bridge_gaps_m
    )
    if export_graphml:
        inputs = filter(_is_path, (sites, roads, profile, avoid))
        check_output(
            export_graphml, FileKind.GRAPHML, holds=Holds.ROADS, inputs=inputs, force=force
        )
    options = TableOptions(encoding=encoding, decimal=decimal)
    geocoder = Geocoder(geocoder_url, geocode_cache, progress) if geocode else None
    listed, sites_checksum = listed_sites(
        sites, options, geocode=geocoder, need_positions=roads is not None
    )
    if distances is None:
        listed = tuple(replace(site, estimated=False) for site in listed)
        fields = measured(
            listed,
            roads,
            read_profile(profile, at=at),
            settings,
            avoid=avoid,
            licence=licence,
            with_paths=with_paths,
            graphml=export_graphml,
            force=force,
            progress=progress,
        )
    else:
        fields = from_own_matrices(listed, distances, durations, settings.speed_kmh, options)
        fields["licence"] = licence
    provenance = fields["provenance"]
    provenance["inputs"] = {"sites": sites_checksum} | provenance["inputs"]
    name = printable_name(name or _default_name(sites, roads))
    return credited(Region(name=name, sites=listed, **fields), geocoder)


def _is_path(source: object) -> TypeGuard[StrPath]:
    return isinstance(source, str | PathLike)


def _default_name(*sources: Any) -> str:
    """The first file name that says more than what kind of file it is."""
    stems = [Path(path).name.partition(".")[0] for path in sources if _is_path(path)]
    names = (re.sub("[-_ ]?(sites|roads|latest)$", "", stem, flags=re.IGNORECASE) for stem in stems)
    return next(filter(None, names), "region")


def _check_sources(roads: Any, distances: Any, durations: Any, road_option: Any) -> None:
    if (roads is None) == (distances is None) or (durations is not None and distances is None):
        raise InputError(
            "a region is made from roads or from your own matrices",
            mend="Give either --roads, or --distances and perhaps --durations.",
        )
    if roads is None and road_option:
        raise InputError(
            "--profile, --at, --avoid, --bridge-gaps and --export-graphml need --roads",
            mend="Leave them out.",
        )
