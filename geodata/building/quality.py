"""Signs of how far a region's matrices can be trusted."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ttcrp.geodata.building.matrices import geodesic_m
from ttcrp.geodata.earth import Floats, Ints
from ttcrp.geodata.network.snapping import Entrance
from ttcrp.problem import Site

_FAR_SNAP_M = 1000
_SHORTEST_PAIR_M = 500  # Between neighbours, any drive round a block is a large ratio.
_OUTLIER_TIMES_MEDIAN = 2
_LEAST_RATIO = 0.99
_MOST_LISTED = 10
_MOST_SITES_FOR_SHORT_CUTS = 1200  # Counting them takes the cube of this.


def assess(
    sites: Sequence[Site], distance_m: Ints, entrances: Sequence[Entrance] = ()
) -> dict[str, Any]:
    """Plain data for region.yaml. `entrances` is empty for a user's own matrix."""
    warnings: list[str] = []
    quality: dict[str, Any] = {"warnings": warnings}
    if entrances:
        quality["snap_m"] = _spread(np.array([entrance.access_m for entrance in entrances]), 1)
        warnings += _snap_warnings(sites, entrances)
    ratio = _road_over_geodesic(sites, distance_m)
    if not np.isnan(ratio).all():
        quality["road_over_geodesic"] = _spread(ratio[~np.isnan(ratio)], 3)
        is_odd = (ratio > _OUTLIER_TIMES_MEDIAN * np.nanmedian(ratio)) | (ratio < _LEAST_RATIO)
        quality["outlier_count"] = int(is_odd.sum())
        quality["outliers"] = _worst(sites, distance_m, np.where(is_odd, ratio, np.nan))
        if too_short := int((ratio < _LEAST_RATIO).sum()):
            warnings.append(
                f"{too_short:,} distances are shorter than the straight line: "
                "check that they are metres, and the sites' positions"
            )
    if len(sites) <= _MOST_SITES_FOR_SHORT_CUTS:
        quality["pairs_shorter_through_a_third_site"] = _short_cuts(distance_m)
    if entrances:
        quality["snap_m_by_site"] = {
            site.id: round(entrance.access_m, 1)
            for site, entrance in zip(sites, entrances, strict=True)
        }
    return quality


def _spread(values: Floats, decimals: int) -> dict[str, float]:
    figures = np.percentile(values, [0, 50, 90, 100]).round(decimals).tolist()
    return dict(zip(("min", "median", "p90", "max"), figures, strict=True))


def _snap_warnings(sites: Sequence[Site], entrances: Sequence[Entrance]) -> list[str]:
    far, moved = [], []
    for site, entrance in zip(sites, entrances, strict=True):
        if entrance.access_m > _FAR_SNAP_M:
            far.append(f"{site.id} ({entrance.access_m:,.0f} m)")
        if entrance.passed_over_m is not None:
            moved.append(
                f"{site.id} ({entrance.access_m:,.0f} m for {entrance.passed_over_m:,.0f})"
            )
    lists = {
        f"more than {_FAR_SNAP_M:,} m from a road, and joined to it in a straight line": far,
        "joined to a farther road, because the nearest is cut off from the other sites": moved,
    }
    return [
        f"{len(names)} of the sites {'is' if len(names) == 1 else 'are'} {fault}: "
        + ", ".join(names[:_MOST_LISTED] + ["..."] * (len(names) > _MOST_LISTED))
        for fault, names in lists.items()
        if names
    ]


def _road_over_geodesic(sites: Sequence[Site], distance_m: Ints) -> Floats:
    """NaN for near pairs, and for sites without a position."""
    straight_m = geodesic_m(sites)
    return np.asarray(distance_m / np.where(straight_m >= _SHORTEST_PAIR_M, straight_m, np.nan))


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


def _short_cuts(distance_m: Ints) -> int:
    small = distance_m.astype(np.int32)  # two entries of at most 10^9 still fit
    return sum(int(((row[:, None] + small).min(axis=0) < row).sum()) for row in small)
