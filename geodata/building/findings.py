"""What a build met on the roads that its user should know."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from ttcrp.geodata.earth import Flags
from ttcrp.geodata.network.closures import Closures
from ttcrp.geodata.network.edges import RoadNetwork
from ttcrp.geodata.network.routing import Routes
from ttcrp.geodata.network.snapping import position
from ttcrp.problem import Site

_MOST_LISTED = 10
_NEARER_M = 50  # A closed road must be this much nearer than the open one to be worth a warning.
_LONGEST_TAG = 100


def findings(network: RoadNetwork, sites: Sequence[Site], routes: Routes) -> dict[str, Any]:
    """Plain data for a region's `quality`."""
    roads = network.roads
    closed_by = Counter(
        roads.kinds[kind].closed_by.partition("=")[0] for kind in roads.closed.kind.tolist()
    )
    unread = Counter(roads.unread)
    for node in network.junction_ids[network.nodes_where(lambda kind: bool(kind.unread))].tolist():
        unread.update(roads.node_kinds[node].unread)
    warnings = [*roads.warnings, *_closed_road_warnings(network, sites, routes)]
    if routes.crosses_zone.any():
        warnings.append(
            f"{routes.crosses_zone.sum():,} paths cross a zone of --avoid, because no open "
            f"road leads round it: {', '.join(_pairs(sites, routes.crosses_zone)[:3])}"
        )
    if routes.zones_without_roads:
        warnings.append(
            f"{routes.zones_without_roads:,} of the zones of --avoid hold no road near the sites: "
            "check that their longitudes come before their latitudes"
        )
    return {
        "warnings": warnings,
        "paths_turning_round": int(routes.turns_round.sum()),
        "first_paths_turning_round": _pairs(sites, routes.turns_round),
        "paths_under_timed_rules": int(routes.is_timed.sum()),
        "roads_closed_by": dict(closed_by.most_common()),
        "unread_tag_count": unread.total(),
        "unread_tags": {tag[:_LONGEST_TAG]: n for tag, n in unread.most_common(_MOST_LISTED)},
    }


def _pairs(sites: Sequence[Site], is_listed: Flags) -> list[str]:
    pairs = np.argwhere(is_listed)[:_MOST_LISTED].tolist()
    return [f"{sites[origin].id} to {sites[destination].id}" for origin, destination in pairs]


def _closed_road_warnings(network: RoadNetwork, sites: Sequence[Site], routes: Routes) -> list[str]:
    """A straight access leg must not stand in for a weak bridge unnoticed."""
    closures, found = Closures(network.roads), []
    for site, entrance in zip(sites, routes.entrances, strict=True):
        is_cut_off = entrance.passed_over_m is not None
        within_m = entrance.access_m + (1 if is_cut_off else -_NEARER_M)
        if within_m > 0 and (closure := closures.nearest(*position(site), within_m=within_m)):
            found.append(
                f"site {site.id} is joined to an open road by a straight line of "
                f"{entrance.access_m:,.0f} m, because the nearer {closure} is closed to the truck"
            )
    more = len(found) - _MOST_LISTED
    return found[:_MOST_LISTED] + [f"{more:,} more sites lie by closed roads"] * (more > 0)
