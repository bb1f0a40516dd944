"""Building a region from sites, and either roads or a user's own matrices."""

import re
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

from ttcrp.formats.outputs import FileKind, Holds, check_output, write_output
from ttcrp.formats.tables import DecimalMark, TableOptions
from ttcrp.formats.text import StrPath
from ttcrp.geodata.building.measuring import Survey
from ttcrp.geodata.building.own_matrices import OwnMatrix, from_own_matrices, with_own_times
from ttcrp.geodata.region.model import Region, printable_name, with_warnings
from ttcrp.geodata.rules.profile import read_profile
from ttcrp.geodata.settings import (
    BY_ROAD,
    MARGIN_M,
    MAX_SNAP_M,
    SPEED_KMH,
    Progress,
    Settings,
    Speed,
    silent,
)
from ttcrp.geodata.sites.geocoding import Geocoder, credited
from ttcrp.geodata.sites.lists import read_sites
from ttcrp.geodata.traffic.layout import lay_out_traffic
from ttcrp.geodata.traffic.model import Traffic, read_traffic
from ttcrp.problem.errors import InputError

if TYPE_CHECKING:
    from networkx import MultiDiGraph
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
    speed_kmh: Speed = SPEED_KMH,
    traffic: StrPath | Traffic | Sequence[StrPath | Traffic] = (),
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

    With `speed_kmh="road"` they are the fastest drives, at the speeds of the profile.
    `sites` is a CSV, XLSX or GeoJSON file, a frame, a GeoDataFrame of points, or `Site`s. `roads`
    is an OpenStreetMap file, a line layer, a GraphML file or a networkx graph. A file or a frame of
    `distances`, in metres, can stand in for it, and one of `durations`, in seconds, for the speed;
    there a blank or infinite entry says that there is no road. `traffic` is one or more of what
    `ttcrp.geodata.read_traffic` takes. The other options are those of `ttcrp region build`.
    Only `geocode=True` uses the network.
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
    road_options = (profile, at, avoid, export_graphml, bridge_gaps_m, speed_kmh == BY_ROAD)
    _check_sources(roads, distances, any(road_options))
    own_traffic = read_traffic(*traffic if isinstance(traffic, list | tuple) else [traffic])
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
        times = None if durations is None else OwnMatrix("durations", durations, listed, options)
        region, network = Survey(
            sites=tuple(replace(site, estimated=False) for site in listed),
            roads=roads,
            profile=read_profile(profile, at=at),
            settings=settings,
            avoid=avoid,
            traffic=own_traffic,
            with_paths=with_paths,
            with_names=bool(export_graphml),
            progress=progress,
        ).run(name)
        region = with_own_times(region, times) if times else region
        licence = licence or region.licence
        if export_graphml:
            from ttcrp.geodata.roads.graphs import graphml_bytes, to_graph

            progress("Exporting GraphML")
            data = graphml_bytes(to_graph(network.roads, licence))
            write_output(export_graphml, data, FileKind.GRAPHML, holds=Holds.ROADS, force=force)
    else:
        kmh = float(settings.speed_kmh)
        region = from_own_matrices(name, listed, distances, durations, kmh, options)
    region = _with_traffic(region, own_traffic)
    checksums = {"sites": sites_checksum} | region.provenance["inputs"]
    provenance = {**region.provenance, "inputs": checksums}
    return credited(replace(region, licence=licence, provenance=provenance), geocoder)


def road_graph(region: Region, roads: Any) -> "MultiDiGraph":
    """The truck's network round a region's sites, as `--export-graphml` saves it for osmnx.

    `roads` are those that the region was built on. They are read under its settings and profile.
    """
    from ttcrp.geodata.roads.graphs import to_graph

    options = {"avoid": None, "with_paths": False, "progress": silent, "with_names": True}
    measured = tuple(site for site in region.sites if not site.estimated)
    survey = Survey.like(region, roads, {}, sites=measured, **options)
    return to_graph(survey.run(region.name)[1].roads, region.licence)


def _with_traffic(region: Region, traffic: Traffic) -> Region:
    """Laying it out for a day shows what is wrong with it, before any instance is made."""
    if not traffic:
        return region
    notes = lay_out_traffic(region, region.sites, 0, 0, traffic=traffic).notes
    return replace(region, traffic=traffic, quality=with_warnings(region.quality, notes))


def _is_path(source: object) -> TypeGuard[StrPath]:
    return isinstance(source, str | PathLike)


def _default_name(*sources: Any) -> str:
    """The first file name that says more than what kind of file it is."""
    stems = [Path(path).name.partition(".")[0] for path in sources if _is_path(path)]
    names = (re.sub("[-_ ]?(sites|roads|latest)$", "", stem, flags=re.IGNORECASE) for stem in stems)
    return next(filter(None, names), "region")


def _check_sources(roads: Any, distances: Any, has_road_option: bool) -> None:
    if (roads is None) == (distances is None):
        raise InputError(
            "a region is made from roads or from your own matrices",
            mend="Give either --roads, or --distances. --durations may go with each.",
        )
    if roads is None and has_road_option:
        raise InputError(
            "--speed road, --profile, --at, --avoid, --bridge-gaps and --export-graphml "
            "need --roads",
            mend="Leave them out.",
        )
