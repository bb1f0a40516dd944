"""Signs of how far a region's matrices can be trusted, and what the build met on the roads."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ttcrp.geodata.earth import Flags, Floats, Ints
from ttcrp.geodata.network.edges import RoadNetwork
from ttcrp.geodata.network.routing import Routes
from ttcrp.geodata.network.snapping import Entrance
from ttcrp.geodata.region.matrices import straight_m
from ttcrp.problem import NO_ROAD, Site
from ttcrp.problem.spelling import listed

_MOST_LISTED = 10
LEAST_RATIO = 0.99

_SHORTEST_PAIR_M = 500  # Between neighbours, any drive round a block is a large ratio.
_OUTLIER_TIMES_MEDIAN = 2
_MOST_SITES_FOR_SHORT_CUTS = 1200  # Counting them takes the cube of this.
_FAR_SNAP_M = 1000
_LONGEST_TAG = 100


def matrix_quality(
    sites: Sequence[Site], distance_m: Ints, has_road: Flags, least: Ints | None = None
) -> dict[str, Any]:
    """Plain data for region.yaml. Pairs with no road count in none of it.

    `least` is the matrix that the paths keep least, if not `distance_m`.
    """
    quality: dict[str, Any] = {}
    ratio = straight_m(sites, sites)
    is_judged = has_road & (ratio >= _SHORTEST_PAIR_M)
    ratio[~is_judged] = np.nan
    np.divide(distance_m, ratio, out=ratio)
    if is_judged.any():
        quality["road_over_geodesic"] = figures = _spread(ratio[is_judged], 3)
        is_odd = (ratio > _OUTLIER_TIMES_MEDIAN * figures["median"]) | (ratio < LEAST_RATIO)
        ratio[~is_odd] = np.nan
        quality["outlier_count"] = int(is_odd.sum())
        quality["outliers"] = _worst(sites, distance_m, ratio)
    if len(sites) <= _MOST_SITES_FOR_SHORT_CUTS:
        least = distance_m if least is None else least
        quality["pairs_shorter_through_a_third_site"] = _short_cuts(least, has_road)
    return quality


def _spread(values: Floats, decimals: int) -> dict[str, float]:
    figures = np.percentile(values, [0, 50, 90, 100], overwrite_input=True).round(decimals)
    return dict(zip(("min", "median", "p90", "max"), figures.tolist(), strict=True))


def _first_pairs(sites: Sequence[Site], is_listed: Flags) -> list[str]:
    pairs = (divmod(int(one), len(sites)) for one in np.flatnonzero(is_listed)[:_MOST_LISTED])
    return [f"{sites[origin].id} to {sites[destination].id}" for origin, destination in pairs]


def _worst(sites: Sequence[Site], distance_m: Ints, ratio: Floats) -> list[dict[str, Any]]:
    origins, destinations = np.nonzero(~np.isnan(ratio))
    ratios = ratio[origins, destinations].round(2)
    worst = np.argsort(-np.abs(np.log(np.maximum(ratios, 1e-9))), kind="stable")[:_MOST_LISTED]
    return [
        {
            "from": sites[origins[pair]].id,
            "to": sites[destinations[pair]].id,
            "distance_m": int(distance_m[origins[pair], destinations[pair]]),
            "road_over_geodesic": float(ratios[pair]),
        }
        for pair in worst
    ]


def _short_cuts(distance_m: Ints, has_road: Flags) -> int:
    small = np.where(has_road, distance_m, NO_ROAD).astype(np.int32)  # The sum of two still fits.
    shortest = np.array([(row[:, None] + small).min(axis=0) for row in small])
    return int(((shortest < small) & has_road).sum())


def road_quality(network: RoadNetwork, sites: Sequence[Site], routes: Routes) -> dict[str, Any]:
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
        "first_paths_turning_round": _first_pairs(sites, routes.turns_round),
        "paths_under_timed_rules": int(routes.is_doubtful.sum()),
        "roads_closed_by": dict(closed_by.most_common()),
        "unread_tag_count": unread.total(),
        "unread_tags": {tag[:_LONGEST_TAG]: n for tag, n in unread.most_common(_MOST_LISTED)},
        "snap_m": _spread(np.array([*snap_m.values()] or [0.0]), 1),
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
            yield f"{subject} {fault}: {listed(names, _MOST_LISTED, separator='; ')}"


def _zone_warnings(sites: Sequence[Site], routes: Routes) -> Iterator[str]:
    if count := routes.crosses_zone.sum():
        yield (
            f"{count:,} pairs have no road, because none leads round a closed zone: "
            f"{', '.join(_first_pairs(sites, routes.crosses_zone)[:3])}"
        )
    if routes.zones_without_roads:
        yield f"{routes.zones_without_roads:,} of the zones to avoid hold no road near the sites"
