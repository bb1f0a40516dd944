"""A region's matrices, paths and records, measured on roads."""

from collections.abc import Sequence
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

import msgspec

from ttcrp.formats.atomic import check_output, write_output
from ttcrp.formats.file_kinds import FileKind
from ttcrp.formats.text import StrPath
from ttcrp.geodata.building.findings import findings
from ttcrp.geodata.building.matrices import as_matrix, durations_s
from ttcrp.geodata.building.quality import assess
from ttcrp.geodata.earth import MM_PER_M, Box
from ttcrp.geodata.network.edges import RoadNetwork, contract
from ttcrp.geodata.network.routing import Routes, route
from ttcrp.geodata.network.snapping import no_roads_error, position
from ttcrp.geodata.progress import Progress
from ttcrp.geodata.region.model import with_warnings
from ttcrp.geodata.region.provenance import OPENSTREETMAP_LICENCE, ROAD_RULES, checksum
from ttcrp.geodata.roads.model import Roads
from ttcrp.geodata.roads.profile import Profile
from ttcrp.geodata.roads.source import companions, read_roads
from ttcrp.geodata.settings import Settings
from ttcrp.problem import Site
from ttcrp.problem.errors import InputError


def measured(
    sites: Sequence[Site],
    roads: Any,
    profile: Profile,
    settings: Settings,
    *,
    avoid: StrPath | None,
    licence: str | None,
    with_paths: bool,
    graphml: StrPath | None = None,
    progress: Progress,
) -> dict[str, Any]:
    """The fields of a `Region` but its name and sites. The arguments are `build_region`'s."""
    if graphml:
        check_output(graphml, FileKind.GRAPHML)
    source = Path(roads) if isinstance(roads, str | PathLike) else roads
    network, routes = survey(
        source,
        sites,
        profile,
        settings,
        avoid=_zones(avoid),
        with_paths=with_paths,
        progress=progress,
    )
    progress("Checking the matrices")
    # Rounding up keeps the triangle inequality, which rounding to the nearest would break.
    distance_m = -(-routes.length_mm // MM_PER_M)
    licence = licence or (OPENSTREETMAP_LICENCE if network.roads.is_openstreetmap else None)
    files = [source, *companions(source)] if isinstance(source, Path) else []
    inputs = {"roads": [checksum(file) for file in files] or "a networkx graph"}
    counts = {"crossings_joined": 0, "gaps_bridged": 0} | dict(network.roads.counts)
    found, quality = findings(network, sites, routes), assess(sites, distance_m, routes.entrances)
    fields = {
        "distance_m": as_matrix(distance_m),
        "duration_s": as_matrix(durations_s(distance_m, settings.speed_kmh)),
        "licence": licence,
        "provenance": {
            "inputs": inputs | ({"avoid": checksum(avoid)} if avoid else {}),
            "settings": {key: one for key, one in asdict(settings).items() if one is not None},
            "counts": counts | routes.counts,
            "road_rules": _plain(ROAD_RULES),
            "profile": _plain(profile),
        },
        "quality": found | with_warnings(quality, found["warnings"]),
        "paths": routes.paths,
        "coastline": network.roads.coastline,
    }
    if graphml:
        from ttcrp.geodata.roads.export import graphml_bytes, to_graph

        progress("Exporting GraphML")
        write_output(graphml, graphml_bytes(to_graph(network, licence)), FileKind.GRAPHML)
    return fields


def _zones(path: StrPath | None) -> list[Any]:
    if not path:
        return []
    from ttcrp.geodata.roads.zones import read_zones

    return read_zones(path)


def _plain(value: Any) -> Any:
    return msgspec.json.decode(msgspec.json.encode(value))


def survey(
    source: Any,
    sites: Sequence[Site],
    profile: Profile,
    settings: Settings,
    *,
    avoid: Sequence[Any],
    with_paths: bool,
    progress: Progress,
) -> tuple[RoadNetwork, Routes]:
    """`source` is a `Path` or a networkx graph, and `avoid` holds polygons."""
    roads = _repaired(_read(source, sites, profile, settings, progress), settings, progress)
    progress("Finding the junctions")
    network = contract(roads)
    return network, route(
        network,
        sites,
        max_snap_m=settings.max_snap_m,
        near_m=profile.snapping.near_m,
        avoid=avoid,
        with_paths=with_paths,
        progress=progress,
    )


def _read(
    source: Any, sites: Sequence[Site], profile: Profile, settings: Settings, progress: Progress
) -> Roads:
    lon, lat = zip(*map(position, sites), strict=True)
    box = Box.around(lon, lat, max(settings.margin_m, settings.max_snap_m))
    try:
        roads = read_roads(source, box, profile, settings, progress)
        if not len(roads.lines.size):
            raise no_roads_error(sites, roads)
    except InputError as error:
        raise (error.in_file(source) if isinstance(source, Path) else error) from None
    return roads


def _repaired(roads: Roads, settings: Settings, progress: Progress) -> Roads:
    asked = settings.join_crossings
    if not roads.has_topology if asked is None else asked:
        from ttcrp.geodata.roads.repair import join_crossings

        progress("Joining lines that cross")
        roads = join_crossings(roads)
    if settings.bridge_gaps_m:
        from ttcrp.geodata.roads.repair import bridge_gaps

        progress("Bridging gaps")
        roads = bridge_gaps(roads, settings.bridge_gaps_m)
    return roads
