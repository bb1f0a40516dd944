"""Building a region from sites, and either roads or a user's own matrices."""

import math
import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeGuard

import msgspec
import numpy as np

from ttcrp.formats.atomic import check_writable, write_bytes
from ttcrp.formats.tables import DecimalMark, TableOptions, read_matrix
from ttcrp.formats.text import StrPath
from ttcrp.geodata.earth import MM_PER_M
from ttcrp.geodata.geocoding import Geocoder
from ttcrp.geodata.matrices import as_matrix, durations_s
from ttcrp.geodata.profile import read_profile
from ttcrp.geodata.progress import Progress, silent
from ttcrp.geodata.provenance import OPENSTREETMAP_LICENCE, checksum, printable_name
from ttcrp.geodata.quality import assess
from ttcrp.geodata.region import Region
from ttcrp.geodata.roads.source import companions
from ttcrp.geodata.settings import MARGIN_M, MAX_SNAP_M, SPEED_KMH, Settings
from ttcrp.geodata.sites import listed_sites
from ttcrp.geodata.survey import survey
from ttcrp.problem import Site
from ttcrp.problem.errors import InputError


def build_region(
    sites: StrPath | Sequence[Site],
    roads: Any = None,
    *,
    name: str | None = None,
    licence: str | None = None,
    profile: StrPath | None = None,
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
    _check_sources(roads, distances, durations, profile or export_graphml or bridge_gaps_m)
    options = TableOptions(encoding=encoding, decimal=decimal)
    geocoder = Geocoder(geocoder_url, geocode_cache, progress) if geocode else None
    listed, sites_checksum = listed_sites(
        sites, options, geocode=geocoder, need_positions=roads is not None
    )
    if distances is None:
        listed = tuple(replace(site, estimated=False) for site in listed)
        fields = _from_roads(
            listed, roads, profile, settings, licence, with_paths, export_graphml, progress
        )
    else:
        fields = _from_matrices(listed, distances, durations, settings, options)
        fields["licence"] = licence
    provenance = fields["provenance"]
    provenance["inputs"] = {"sites": sites_checksum} | provenance["inputs"]
    if geocoder:
        provenance["settings"]["geocoder"] = geocoder.host
    name = name or _default_name(sites, roads)
    return Region(name=printable_name(name), sites=listed, **fields)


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
            "--profile, --bridge-gaps and --export-graphml need --roads", mend="Leave them out."
        )


def _from_roads(
    sites: Sequence[Site],
    roads: Any,
    profile_file: StrPath | None,
    settings: Settings,
    licence: str | None,
    with_paths: bool,
    graphml: StrPath | None,
    progress: Progress,
) -> dict[str, Any]:
    if graphml:
        check_writable(graphml)
    profile = read_profile(profile_file)
    source = Path(roads) if _is_path(roads) else roads
    network, routes = survey(
        source, sites, profile, settings, with_paths=with_paths, progress=progress
    )
    progress("Checking the matrices")
    # Rounding up keeps the triangle inequality, which rounding to the nearest would break.
    distance_m = -(-routes.length_mm // MM_PER_M)
    files = [source, *companions(source)] if isinstance(source, Path) else []
    counts = {"crossings_joined": 0, "gaps_bridged": 0} | dict(network.roads.counts)
    fields = {
        "distance_m": as_matrix(distance_m),
        "duration_s": as_matrix(durations_s(distance_m, settings.speed_kmh)),
        "licence": licence or (OPENSTREETMAP_LICENCE if network.roads.is_openstreetmap else None),
        "provenance": {
            "inputs": {"roads": [checksum(file) for file in files] or "a networkx graph"},
            "settings": {
                key: value for key, value in asdict(settings).items() if value is not None
            },
            "counts": counts | routes.counts,
            "profile": msgspec.json.decode(msgspec.json.encode(profile)),
        },
        "quality": assess(sites, distance_m, routes.entrances),
        "paths": routes.paths,
    }
    if graphml:
        from ttcrp.geodata.roads.export import graphml_bytes, to_graph

        progress("Exporting GraphML")
        write_bytes(graphml, graphml_bytes(to_graph(network, fields["licence"])))  # type: ignore[arg-type]
    return fields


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
