"""What a build met on the roads that its user should know."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ttcrp.geodata.building.quality import MOST_LISTED, first_pairs, spread
from ttcrp.geodata.network.edges import RoadNetwork
from ttcrp.geodata.network.routing import Routes
from ttcrp.geodata.network.snapping import Entrance
from ttcrp.problem import Site
from ttcrp.problem.spelling import listed

_FAR_SNAP_M = 1000
_LONGEST_TAG = 100


def findings(network: RoadNetwork, sites: Sequence[Site], routes: Routes) -> dict[str, Any]:
    """Plain data for a region's `quality`."""
    roads = network.roads
    closed_by = Counter(
        roads.kinds[kind].closed_by.partition("=")[0] or "rough track"
        for kind in roads.closed.kind.tolist()
    )
    unread = Counter(roads.unread)
    for node in network.junction_ids[network.nodes_where(lambda kind: bool(kind.unread))].tolist():
        unread.update(roads.node_kinds[node].unread)
    entrances = dict(zip((site.id for site in sites), routes.entrances, strict=True))
    snap_m = {site: round(one.access_m, 1) for site, one in entrances.items() if one.has_road}
    return {
        "warnings": [*_entrance_warnings(entrances), *_zone_warnings(sites, routes)],
        "paths_turning_round": int(routes.turns_round.sum()),
        "first_paths_turning_round": first_pairs(sites, routes.turns_round),
        "paths_under_timed_rules": int(routes.is_doubtful.sum()),
        "roads_closed_by": dict(closed_by.most_common()),
        "unread_tag_count": unread.total(),
        "unread_tags": {tag[:_LONGEST_TAG]: n for tag, n in unread.most_common(MOST_LISTED)},
        "snap_m": spread(np.array([*snap_m.values()] or [0.0]), 1),
        "snap_m_by_site": snap_m,
    }


def _entrance_warnings(entrances: Mapping[str, Entrance]) -> Iterator[str]:
    far, moved, short, lost = [], [], [], []
    for site, (*_, access_m, passed_over_m, closure, has_road) in entrances.items():
        if not has_road:
            lost.append(f"{site} behind {closure.name}" if closure else site)
            continue
        if access_m > _FAR_SNAP_M:
            far.append(f"{site} ({access_m:,.0f} m)")
        if passed_over_m is not None:
            moved.append(f"{site} ({access_m:,.0f} m for {passed_over_m:,.0f})")
        if closure:
            short.append(f"{site}, {access_m:,.0f} m past {closure.name}")
    for fault, names in {
        f"more than {_FAR_SNAP_M:,} m from a road, and joined to it in a straight line": far,
        "joined to a farther road, because the nearest is cut off from the other sites": moved,
        "joined to an open road by a straight line, because a nearer one is closed": short,
        "on no road that the truck can reach": lost,
    }.items():
        if names:
            subject = f"{len(names):,} of the sites {'is' if len(names) == 1 else 'are'}"
            yield f"{subject} {fault}: {listed(names, MOST_LISTED, separator='; ')}"


def _zone_warnings(sites: Sequence[Site], routes: Routes) -> Iterator[str]:
    if count := routes.crosses_zone.sum():
        yield (
            f"{count:,} pairs have no road, because none leads round a zone of --avoid: "
            f"{', '.join(first_pairs(sites, routes.crosses_zone)[:3])}"
        )
    if routes.zones_without_roads:
        yield f"{routes.zones_without_roads:,} of the zones of --avoid hold no road near the sites"
