"""Distances and path geometry between sites on a network."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ttcrp.geodata.arrays import components
from ttcrp.geodata.earth import Flags, Ints
from ttcrp.geodata.network.all_pairs import all_pairs
from ttcrp.geodata.network.edges import RoadNetwork, road_arcs
from ttcrp.geodata.network.restrictions import Restrictions, binding_restrictions
from ttcrp.geodata.network.router import (
    DOUBTFUL,
    FIRST_ZONE_BIT,
    TURNING_ROUND,
    TURNS_ROUND,
    UNREACHED,
)
from ttcrp.geodata.network.search_graph import SearchGraph
from ttcrp.geodata.network.snapping import NO_PART, Entrance, snap
from ttcrp.geodata.network.turns import Turns
from ttcrp.geodata.region.paths import RoadPaths
from ttcrp.geodata.rules.access import Access
from ttcrp.geodata.rules.profile import Profile
from ttcrp.geodata.settings import BY_ROAD, Progress, Settings
from ttcrp.problem import Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted


class Routes(NamedTuple):
    """The flags are for each pair of sites. One that `crosses_zone` has no road.

    A path crosses a zone if it enters one in which neither of its ends lies. Only the fastest
    paths have `ticks` of time.
    """

    length_mm: Ints
    ticks: Ints | None
    has_road: Flags
    turns_round: Flags
    is_doubtful: Flags
    crosses_zone: Flags
    zones_without_roads: int
    entrances: list[Entrance]
    paths: RoadPaths | None
    counts: dict[str, int]


def route(
    network: RoadNetwork,
    sites: Sequence[Site],
    settings: Settings,
    profile: Profile,
    *,
    avoid: Sequence[Any],
    with_paths: bool,
    progress: Progress,
) -> Routes:
    """The shortest or fastest legal drive between each two sites, with the legs to their roads.

    `avoid` holds the polygons that are closed to through traffic.
    """
    progress("Snapping the sites")
    restrictions = binding_restrictions(network)
    part = strong_parts(network, restrictions)
    entrances = snap(network, part, sites, settings, profile.snapping.near_m)
    progress("Laying out the turns")
    speeds = profile.speeds if settings.speed_kmh == BY_ROAD else None
    search = SearchGraph(network, restrictions, sites, entrances, avoid, speeds)
    progress("Routing")
    cost, length_mm, marks, is_arc_used = all_pairs(search, progress)
    if cost.max() == UNREACHED and not settings.allow_no_road:
        origin, lost = (quoted(sites[site].id) for site in divmod(int(cost.argmax()), len(sites)))
        raise InputError(
            f"no legal drive leads from site {origin} to site {lost}",
            mend="Move one of them off the junction or barrier that it stands on, or give "
            "--allow-no-road.",
        )
    is_served = np.array([entrance.has_road for entrance in entrances])
    has_road = (cost != UNREACHED) & is_served & is_served[:, None]
    is_same_place = search.graph.site_state[:, None] == search.graph.site_state
    cost[is_same_place] = length_mm[is_same_place] = marks[is_same_place] = 0
    cost %= TURNING_ROUND
    crosses_zone = (marks & ~(search.zone_mark | search.zone_mark[:, None])) >> FIRST_ZONE_BIT > 0
    crosses_zone &= has_road
    has_road = (has_road & ~crosses_zone) | is_same_place
    marks[~has_road] = 0
    return Routes(
        length_mm=length_mm,
        ticks=cost if speeds else None,
        has_road=has_road,
        turns_round=marks & TURNS_ROUND > 0,
        is_doubtful=marks & DOUBTFUL > 0,
        crosses_zone=crosses_zone,
        zones_without_roads=len(avoid) - search.avoided_zones_met,
        entrances=entrances,
        paths=search.paths(is_arc_used) if with_paths else None,
        counts={
            "turn_restrictions_applied": restrictions.applied,
            "turn_restrictions_ignored": restrictions.ignored,
            "barriers": len(network.nodes_where(lambda kind: kind.access is Access.CLOSED)),
            "junctions": len(network.junction_ids),
            "edges": len(network.edges.tail),
        },
    )


def strong_parts(network: RoadNetwork, restrictions: Restrictions) -> Ints:
    """For each edge, its strongly connected part of the network."""
    arcs = road_arcs(network)
    moves, count = Turns(network, arcs, network.node_count, restrictions).moves()
    label = components(count, moves.tail, moves.head, strong=True)
    inside = label[moves.tail] == label[moves.head]
    part = np.full(len(network.edges.tail), NO_PART)
    np.maximum.at(part, arcs.edge[moves.arc[inside]], label[moves.tail[inside]])
    return part
