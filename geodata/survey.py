"""From a source of roads to the routes between sites."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ttcrp.geodata.earth import Box
from ttcrp.geodata.network.edges import RoadNetwork, contract
from ttcrp.geodata.network.routing import Routes, route
from ttcrp.geodata.network.snapping import no_roads_error, position
from ttcrp.geodata.profile import Profile
from ttcrp.geodata.progress import Progress
from ttcrp.geodata.roads.model import Roads
from ttcrp.geodata.roads.source import read_roads
from ttcrp.geodata.settings import Settings
from ttcrp.problem import Site
from ttcrp.problem.errors import InputError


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
