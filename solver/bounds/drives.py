"""The least time from one site to another, also on a non-metric matrix."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem import NO_ROAD, Instance
from ttcrp.problem.parts import Matrix
from ttcrp.solver.bounds.depots import Sites, rows
from ttcrp.solver.bounds.relaxing import at_top_speed, by_way_of_parks

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

NEVER_S = 2**50
"""Stands for an open bound. Far beyond any moment, yet sums of a few cannot overflow."""

NO_ROAD_S = 4 * NEVER_S
"""A drive with no road, which misses even an open window."""

_LONGEST_S = 2**29
_MAX_SITES_FOR_PATHS = 700


def or_open(moment_s: int | None, open_s: int) -> int:
    """A bound of a window, or `open_s` if it has none."""
    return open_s if moment_s is None else moment_s


def direct_drives_s(instance: Instance) -> Ints:
    """The least time from one stop to the next, parks aside, at whatever hour."""
    count = len(instance.sites)
    stated_s = np.array(instance.duration_s, dtype=np.int64).reshape(count, count)
    fastest_s = np.where(stated_s == NO_ROAD, NO_ROAD_S, at_top_speed(instance, stated_s))
    return by_way_of_parks(instance, fastest_s)


def direct_lengths(instance: Instance, matrix: Matrix) -> Ints:
    """The least of a matrix from one stop to the next, parks aside. NO_ROAD if there is no way."""
    count = len(instance.sites)
    return by_way_of_parks(instance, np.array(matrix, dtype=np.int64).reshape(count, count))


class DriveTimes(NamedTuple):
    """From leaving one site to reaching another: all the time, and that spent at the wheel."""

    elapsed_s: Ints
    driving_s: Ints
    are_direct: bool

    @classmethod
    def direct(cls, instance: Instance) -> "DriveTimes":
        drives_s = direct_drives_s(instance)
        return cls(drives_s, drives_s, True)

    @classmethod
    def quickest(cls, instance: Instance, ends: list[tuple[Sites, Sites]]) -> "DriveTimes":
        """Floors that hold whatever stops lie between. Only driving limits need the second."""
        drives_s, halt_s = direct_drives_s(instance), shortest_halts_s(instance, ends)
        driving_s = np.zeros_like(drives_s)
        if instance.driving_limits:
            driving_s = shortest_paths(drives_s, np.where(halt_s < NEVER_S, 0, NEVER_S))
        return cls(shortest_paths(drives_s, halt_s), driving_s, False)


def shortest_paths(drives_s: Ints, halt_s: Ints) -> Ints:
    """A truck passes through a site only by acting there, which costs that site's halt."""
    halts = np.flatnonzero(halt_s < NEVER_S)
    if len(halts) * len(drives_s) ** 2 > _MAX_SITES_FOR_PATHS**3:
        return _first_and_last_legs_s(drives_s, halt_s)
    # 32 bits halve the time, and a floor stays a floor when a halt is clipped.
    quickest = drives_s.astype(np.int32 if drives_s.max() <= _LONGEST_S else np.int64)
    for site in halts:
        onward = quickest[site] + np.int32(min(halt_s[site], _LONGEST_S))
        np.minimum(quickest, quickest[:, site, None] + onward, out=quickest)
    return quickest.astype(np.int64)


def shortest_halts_s(instance: Instance, ends: list[tuple[Sites, Sites]]) -> Ints:
    """By site, the shortest service of any action there: `NEVER_S` if there is none."""
    halts = {
        (sites, visit.service_s)
        for request, (origins, destinations) in zip(instance.requests, ends, strict=True)
        for sites, visit in ((origins, request.pickup), (destinations, request.delivery))
    }
    returns = (site for trailer in instance.trailers for site in trailer.return_sites)
    halts.add((rows(instance, returns), instance.trailer_return_s))
    halts.add((rows(instance, (t.depot for t in instance.trailers)), instance.trailer_pickup_s))
    halt_s = np.full(len(instance.sites), NEVER_S)
    for sites, service_s in sorted(halts, key=lambda halt: -halt[1]):
        halt_s[list(sites)] = service_s
    return halt_s


def _first_and_last_legs_s(drives_s: Ints, halt_s: Ints) -> Ints:
    """A weaker floor in quadratic time: any way round has a first leg, a halt and a last leg."""
    legs_s = drives_s + np.diag(np.full(len(drives_s), NO_ROAD_S))
    way_round_s = (legs_s + halt_s).min(axis=1)[:, None] + legs_s.min(axis=0)
    floor_s: Ints = np.minimum(drives_s, way_round_s)
    return floor_s
