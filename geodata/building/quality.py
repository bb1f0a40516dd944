"""Signs of how far a region's matrices can be trusted."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ttcrp.geodata.building.matrices import straight_m
from ttcrp.geodata.earth import Flags, Floats, Ints
from ttcrp.problem import NO_ROAD, Site

MOST_LISTED = 10
LEAST_RATIO = 0.99

_SHORTEST_PAIR_M = 500  # Between neighbours, any drive round a block is a large ratio.
_OUTLIER_TIMES_MEDIAN = 2
_MOST_SITES_FOR_SHORT_CUTS = 1200  # Counting them takes the cube of this.


def assess(sites: Sequence[Site], distance_m: Ints, has_road: Flags) -> dict[str, Any]:
    """Plain data for region.yaml. Pairs with no road count in none of it."""
    quality: dict[str, Any] = {}
    ratio = straight_m(sites, sites)
    is_judged = has_road & (ratio >= _SHORTEST_PAIR_M)
    ratio[~is_judged] = np.nan
    np.divide(distance_m, ratio, out=ratio)
    if is_judged.any():
        quality["road_over_geodesic"] = figures = spread(ratio[is_judged], 3)
        is_odd = (ratio > _OUTLIER_TIMES_MEDIAN * figures["median"]) | (ratio < LEAST_RATIO)
        ratio[~is_odd] = np.nan
        quality["outlier_count"] = int(is_odd.sum())
        quality["outliers"] = _worst(sites, distance_m, ratio)
    if len(sites) <= _MOST_SITES_FOR_SHORT_CUTS:
        quality["pairs_shorter_through_a_third_site"] = _short_cuts(distance_m, has_road)
    return quality


def spread(values: Floats, decimals: int) -> dict[str, float]:
    figures = np.percentile(values, [0, 50, 90, 100], overwrite_input=True).round(decimals)
    return dict(zip(("min", "median", "p90", "max"), figures.tolist(), strict=True))


def first_pairs(sites: Sequence[Site], is_listed: Flags) -> list[str]:
    pairs = (divmod(int(one), len(sites)) for one in np.flatnonzero(is_listed)[:MOST_LISTED])
    return [f"{sites[origin].id} to {sites[destination].id}" for origin, destination in pairs]


def _worst(sites: Sequence[Site], distance_m: Ints, ratio: Floats) -> list[dict[str, Any]]:
    origins, destinations = np.nonzero(~np.isnan(ratio))
    ratios = ratio[origins, destinations].round(2)
    worst = np.argsort(-np.abs(np.log(np.maximum(ratios, 1e-9))), kind="stable")[:MOST_LISTED]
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
