"""Floors under the time and travel between two stops, whatever is left out between them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ttcrp.problem import Instance
from ttcrp.solver.bounds.depots import Sites, rows
from ttcrp.solver.bounds.drives import (
    NEVER_S,
    DriveTimes,
    Ints,
    direct_lengths,
    shortest_halts_s,
    shortest_paths,
)
from ttcrp.solver.bounds.reach import trailer_sources
from ttcrp.solver.bounds.resting import least_elapsed_s


class Legs(NamedTuple):
    """`time_s` and `travel` hold two matrices each: with a trailer, and fetching one on the way.

    `outward` and `homeward` are the travel to a site from a truck's start, and from it to an end.
    """

    time_s: Ints
    travel: Ints
    outward: Ints
    homeward: Ints

    @classmethod
    def of(cls, instance: Instance, ends: list[tuple[Sites, Sites]], drives: DriveTimes) -> "Legs":
        passable = np.where(shortest_halts_s(instance, ends) < NEVER_S, 0, NEVER_S)
        travel = shortest_paths(direct_lengths(instance, instance.travel), passable)
        paused_s = least_elapsed_s(drives.driving_s, 0, instance.driving_limits)
        time_s = np.maximum(drives.elapsed_s, paused_s)
        sources = trailer_sources(instance)
        fetching_s = _by_way_of(time_s, {(source.site, source.hitch_s) for source in sources})
        fetching = _by_way_of(travel, {(source.site, 0) for source in sources})
        starts = rows(instance, (truck.start_site for truck in instance.trucks))
        homes = rows(instance, (site for truck in instance.trucks for site in truck.end_sites))
        return cls(
            np.array([time_s, fetching_s]),
            np.array([travel, fetching]),
            fetching[list(starts)].min(axis=0),
            travel[:, homes].min(axis=1),
        )


def _by_way_of(matrix: Ints, halts: Iterable[tuple[int, int]]) -> Ints:
    least = np.full_like(matrix, NEVER_S)
    for site, cost in halts:
        np.minimum(least, matrix[:, site, None] + cost + matrix[site], out=least)
    return least
