"""Building a region from sites, and either roads or a user's own matrices."""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

from ttcrp.formats.outputs import FileKind, Holds, check_output, write_output
from ttcrp.formats.tables import DecimalMark, TableOptions
from ttcrp.formats.text import StrPath
from ttcrp.geodata.building.measuring import Survey
from ttcrp.geodata.building.own_matrices import from_own_matrices
from ttcrp.geodata.region.model import Region, printable_name
from ttcrp.geodata.rules.profile import read_profile
from ttcrp.geodata.settings import MARGIN_M, MAX_SNAP_M, SPEED_KMH, Progress, Settings, silent
from ttcrp.geodata.sites.geocoding import Geocoder, credited
from ttcrp.geodata.sites.lists import read_sites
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
    listed, sites_checksum = read_sites(
        sites, options=options, geocode=geocoder, need_positions=roads is not None
    )
    name = printable_name(name or _default_name(sites, roads))
    if distances is None:
        region, network = Survey(
            sites=tuple(replace(site, estimated=False) for site in listed),
            roads=roads,
            profile=read_profile(profile, at=at),
            settings=settings,
            avoid=avoid,
            with_paths=with_paths,
            progress=progress,
        ).run(name)
        licence = licence or region.licence
        if export_graphml:
            from ttcrp.geodata.roads.graphs import graphml_bytes, to_graph

            progress("Exporting GraphML")
            data = graphml_bytes(to_graph(network, licence))
            write_output(export_graphml, data, FileKind.GRAPHML, holds=Holds.ROADS, force=force)
    else:
        region = from_own_matrices(name, listed, distances, durations, settings.speed_kmh, options)
    checksums = {"sites": sites_checksum} | region.provenance["inputs"]
    provenance = {**region.provenance, "inputs": checksums}
    return credited(replace(region, licence=licence, provenance=provenance), geocoder)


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
