"""Building a region from sites, and either roads or a user's own matrices."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeGuard

import numpy as np

from ttcrp.formats.tables import DecimalMark, TableOptions, read_matrix
from ttcrp.formats.text import StrPath
from ttcrp.geodata.building.matrices import as_matrix, durations_s
from ttcrp.geodata.building.measuring import measured
from ttcrp.geodata.building.quality import assess
from ttcrp.geodata.progress import Progress, silent
from ttcrp.geodata.region.model import Region
from ttcrp.geodata.region.provenance import checksum, printable_name
from ttcrp.geodata.roads.profile import read_profile
from ttcrp.geodata.settings import MARGIN_M, MAX_SNAP_M, SPEED_KMH, Settings
from ttcrp.geodata.sites.geocoding import Geocoder, credited
from ttcrp.geodata.sites.lists import listed_sites
from ttcrp.problem import Site
from ttcrp.problem.errors import InputError


def build_region(
    sites: StrPath | Sequence[Site],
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
    distances: StrPath | None = None,
    durations: StrPath | None = None,
    geocode: bool = False,
    geocoder_url: str | None = None,
    geocode_cache: StrPath | None = None,
    with_paths: bool = True,
    export_graphml: StrPath | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    progress: Progress = silent,
) -> Region:
    """The shortest legal truck drives between sites, and their times at one constant speed.

    `sites` is a CSV, XLSX or GeoJSON file, or `Site`s. `roads` is an OpenStreetMap file, a line
    layer, a GraphML file or a networkx graph; a matrix file of `distances`, in metres, and perhaps
    one of `durations`, in seconds, can stand in for it. The other options are those of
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
    )
    _check_sources(
        roads, distances, durations, profile or at or avoid or export_graphml or bridge_gaps_m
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
            progress=progress,
        )
    else:
        fields = _from_matrices(listed, distances, durations, settings, options)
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
    if (roads is None) == (distances is None) or (durations and distances is None):
        raise InputError(
            "a region is made from roads or from your own matrices",
            mend="Give either --roads, or --distances and perhaps --durations.",
        )
    if roads is None and road_option:
        raise InputError(
            "--profile, --at, --avoid, --bridge-gaps and --export-graphml need --roads",
            mend="Leave them out.",
        )


def _from_matrices(
    sites: Sequence[Site],
    distances: StrPath,
    durations: StrPath | None,
    settings: Settings,
    options: TableOptions,
) -> dict[str, Any]:
    ids = [site.id for site in sites]
    distance_m = read_matrix(distances, ids, options=options, rounding=math.ceil)
    inputs, recorded = {"distances": checksum(distances)}, {}
    if durations is None:
        duration_s = as_matrix(durations_s(np.array(distance_m), settings.speed_kmh))
        recorded["speed_kmh"] = settings.speed_kmh
    else:
        duration_s = read_matrix(durations, ids, options=options, rounding=math.ceil)
        inputs["durations"] = checksum(durations)
    return {
        "distance_m": distance_m,
        "duration_s": duration_s,
        "provenance": {"inputs": inputs, "settings": recorded},
        "quality": assess(sites, np.array(distance_m)),
    }
