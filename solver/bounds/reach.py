"""When a truck with a trailer can be at each site, and when it must leave to end its shift."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ttcrp.problem import Instance, Truck
from ttcrp.solver.bounds.depots import Sites, rows
from ttcrp.solver.bounds.drives import NEVER_S, NO_ROAD_S, DriveTimes, Ints, or_open
from ttcrp.solver.bounds.links import on_a_trailer
from ttcrp.solver.bounds.opening_hours import OpeningHours

_MAX_PAIRINGS = 64
_MAX_TRUCK_GROUPS = 16


class TrailerSource(NamedTuple):
    """Where a truck can get a trailer, from when, how long that takes, and where it goes back."""

    site: int
    ready_s: int
    hitch_s: int
    return_sites: Sites


class Reach(NamedTuple):
    """By site: the earliest arrival with a trailer, and the latest departure.

    `approach_s` and `homeward_s` are the least driving before and after. The way home has two rows:
    with a trailer to return, and with none.
    """

    arrive_s: Ints
    leave_s: Ints
    approach_s: Ints
    homeward_s: Ints
    from_s: int
    until_s: int
    hitch_s: int


def trailer_sources(instance: Instance) -> list[TrailerSource]:
    """The free trailers, and those under boxes. Hitching the latter is part of the pickup."""
    under_boxes = {request.trailer for request in instance.requests}
    returns = {t.id: rows(instance, t.return_sites) for t in instance.trailers}
    ready_s: dict[tuple[int, int, Sites], int] = {}
    for trailer in instance.trailers:
        if trailer.id not in under_boxes:
            key = instance.site_index[trailer.depot], instance.trailer_pickup_s, returns[trailer.id]
            ready_s[key] = min(ready_s.get(key, NEVER_S), trailer.available_from_s or 0)
    any_return = tuple(sorted({site for sites in returns.values() for site in sites}))
    for n in np.flatnonzero(on_a_trailer(instance) & bool(returns)):
        request = instance.requests[n]
        site = instance.site_index[request.pickup.site or ""]
        key = site, 0, returns[request.trailer] if request.trailer else any_return
        ready_s[key] = min(ready_s.get(key, NEVER_S), request.pickup.earliest_s or 0)
    return [TrailerSource(key[0], from_s, *key[1:]) for key, from_s in ready_s.items()]


def reaches(
    instance: Instance, trucks: Sequence[Truck], drives: DriveTimes, hours: OpeningHours
) -> Iterator[Reach]:
    """One for each pair of a truck and a trailer, or of groups of them if pairs are many."""
    trucks, sources = _unlike(trucks), trailer_sources(instance)
    may_drop = not drives.are_direct and any(request.drop_trailer for request in instance.requests)
    if not trucks or not sources:
        return
    shifts_end = any(truck.available_until_s is not None for truck in trucks)
    group = -(-len(trucks) // _MAX_TRUCK_GROUPS) if shifts_end else len(trucks)
    one_by_one = shifts_end and len(trucks) * len(sources) <= _MAX_PAIRINGS
    for first in range(0, len(trucks), group):
        for pulled in ([source] for source in sources) if one_by_one else [sources]:
            reach = _reach(instance, trucks[first : first + group], pulled, drives, hours)
            if may_drop:
                # A later drop may spare the truck the way to a return site.
                reach.leave_s[0], reach.homeward_s[0] = reach.leave_s[1], reach.homeward_s[1]
            yield reach


def _unlike(trucks: Sequence[Truck]) -> list[Truck]:
    kinds = {
        (or_open(t.available_until_s, NEVER_S), t.available_from_s, t.start_site, t.end_sites): t
        for t in trucks
    }
    return [kinds[kind] for kind in sorted(kinds)]


def _reach(
    instance: Instance,
    trucks: Sequence[Truck],
    sources: Sequence[TrailerSource],
    drives: DriveTimes,
    hours: OpeningHours,
) -> Reach:
    """The best that any of these trucks can do with any of these trailers."""
    drives_s, driving_s, _ = drives
    arrive_bare_s = np.full(len(drives_s), NO_ROAD_S)
    leave_bare_s = np.full(len(drives_s), -NO_ROAD_S)
    for truck in trucks:
        from_start_s = drives_s[instance.site_index[truck.start_site]]
        np.minimum(arrive_bare_s, truck.available_from_s + from_start_s, out=arrive_bare_s)
        to_end_s = drives_s[:, rows(instance, truck.end_sites)].min(axis=1, initial=NO_ROAD_S)
        until_s = or_open(truck.available_until_s, NEVER_S)
        np.maximum(leave_bare_s, until_s - to_end_s, out=leave_bare_s)
    site, ready_s, hitch_s = np.array([source[:3] for source in sources], dtype=np.int64).T
    hitched_s = hours.next_open_s(site, np.maximum(arrive_bare_s[site], ready_s)) + hitch_s
    returns = np.array(sorted({row for source in sources for row in source.return_sites}))
    return_by_s = hours.last_open_s(returns, leave_bare_s[returns] - instance.trailer_return_s)
    starts = rows(instance, (truck.start_site for truck in trucks))
    ends = rows(instance, (end for truck in trucks for end in truck.end_sites))
    to_trailer_s, to_end_s = driving_s[list(starts)].min(axis=0), driving_s[:, ends].min(axis=1)
    by_return_s = (driving_s[:, returns] + to_end_s[returns]).min(axis=1)
    return Reach(
        arrive_s=(hitched_s[:, None] + drives_s[site]).min(axis=0),
        leave_s=np.array([(return_by_s - drives_s[:, returns]).max(axis=1), leave_bare_s]),
        approach_s=(to_trailer_s[site, None] + driving_s[site]).min(axis=0),
        homeward_s=np.array([by_return_s, to_end_s]),
        from_s=min(truck.available_from_s for truck in trucks),
        until_s=max(or_open(truck.available_until_s, NEVER_S) for truck in trucks),
        hitch_s=int(hitch_s.min()),
    )
