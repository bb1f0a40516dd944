"""Requests with their windows narrowed to what some truck and trailer could meet."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ttcrp.problem import ContainerStock, Instance, Trailer, Truck, Visit
from ttcrp.solver.bounds.drives import (
    NEVER_S,
    Flags,
    Ints,
    Sites,
    direct_drives_s,
    quickest_drives_s,
    request_sites,
    rows,
)

_MAX_OUTFITS = 64
_MAX_TRUCK_GROUPS = 16


class Ends(NamedTuple):
    """The pickups, or the deliveries, of some requests. A place is a site or a choice of sites."""

    place: Ints
    earliest_s: Ints
    latest_s: Ints
    service_s: Ints

    def select(self, which: Ints | Flags) -> "Ends":
        return Ends(*(column[which] for column in self))


class Tasks(NamedTuple):
    """Requests as columns. `drives_s` is a floor under the time from one place to another."""

    pickup: Ends
    delivery: Ends
    units: Ints
    drops: Flags
    drives_s: Ints

    @property
    def size(self) -> int:
        return len(self.units)

    def select(self, which: Ints | Flags) -> "Tasks":
        pickup, delivery = self.pickup.select(which), self.delivery.select(which)
        return Tasks(pickup, delivery, self.units[which], self.drops[which], self.drives_s)

    @property
    def servable(self) -> Flags:
        return self.pickup.earliest_s <= self.pickup.latest_s

    @property
    def done_s(self) -> Ints:
        """The earliest end of the delivery."""
        return self.delivery.earliest_s + self.delivery.service_s

    @property
    def carry_s(self) -> Ints:
        """The least time from the start of the pickup to the end of the delivery."""
        drive_s: Ints = self.drives_s[self.pickup.place, self.delivery.place]
        return self.pickup.service_s + drive_s + self.delivery.service_s


class _Outfit(NamedTuple):
    """By site: when a truck with a trailer can be there, and when it must leave to end in time."""

    reach_s: Ints
    leave_hitched_s: Ints
    leave_bare_s: Ints


def relaxed_tasks(instance: Instance, stock: ContainerStock) -> Tasks:
    """Windows that hold in every solution, also where other stops make a short cut."""
    ends = request_sites(instance, stock)
    drives_s = quickest_drives_s(instance, ends)
    outfits = list(_outfits(instance, drives_s))
    if any(request.drop_trailer for request in instance.requests):
        # A later drop may spare the truck the way to a return site.
        outfits = [outfit._replace(leave_hitched_s=outfit.leave_bare_s) for outfit in outfits]
    return _narrowed(instance, ends, drives_s, outfits)


def servable_alone(
    instance: Instance, container_stock: ContainerStock | str = ContainerStock.LIMITED
) -> tuple[bool, ...]:
    """For each request, whether one truck with one trailer and nothing else to do can serve it.

    On a non-metric matrix other stops may still bring a request in reach. In a fleet with very
    many different shifts, similar trucks are judged together, which errs towards True.
    """
    ends = request_sites(instance, ContainerStock(container_stock))
    drives_s = direct_drives_s(instance)
    tasks = _narrowed(instance, ends, drives_s, list(_outfits(instance, drives_s)))
    return tuple(tasks.servable.tolist())


def _outfits(instance: Instance, drives_s: Ints) -> Iterator[_Outfit]:
    """Each pair of a truck and a trailer, or of groups of them if pairs are many or alike."""
    trucks = _unlike_trucks(instance)
    trailers = list({(t.depot, t.return_sites): t for t in instance.trailers}.values())
    if not trucks or not trailers:
        return
    shifts_end = any(truck.available_until_s is not None for truck in trucks)
    group = -(-len(trucks) // _MAX_TRUCK_GROUPS) if shifts_end else len(trucks)
    one_by_one = shifts_end and len(trucks) * len(trailers) <= _MAX_OUTFITS
    for first in range(0, len(trucks), group):
        for pulled in ([trailer] for trailer in trailers) if one_by_one else [trailers]:
            yield _outfit(instance, drives_s, trucks[first : first + group], pulled)


def _unlike_trucks(instance: Instance) -> list[Truck]:
    kinds = {
        (_or(t.available_until_s, NEVER_S), t.available_from_s, t.start_site, t.end_sites): t
        for t in instance.trucks
    }
    return [kinds[kind] for kind in sorted(kinds)]


def _outfit(
    instance: Instance, drives_s: Ints, trucks: Sequence[Truck], trailers: Sequence[Trailer]
) -> _Outfit:
    """The best that any of these trucks can do with any of these trailers, at each site."""
    arrive_s = np.full(len(drives_s), NEVER_S)
    leave_bare_s = np.full(len(drives_s), -NEVER_S)
    for truck in trucks:
        from_start_s = drives_s[instance.site_index[truck.start_site]]
        np.minimum(arrive_s, truck.available_from_s + from_start_s, out=arrive_s)
        to_end_s = drives_s[:, rows(instance, truck.end_sites)].min(axis=1, initial=NEVER_S)
        until_s = _or(truck.available_until_s, NEVER_S)
        np.maximum(leave_bare_s, until_s - to_end_s, out=leave_bare_s)
    depots = list(rows(instance, (trailer.depot for trailer in trailers)))
    returns = list(rows(instance, (site for t in trailers for site in t.return_sites)))
    hitched_s = arrive_s[depots] + instance.trailer_pickup_s
    return_by_s = leave_bare_s[returns] - instance.trailer_return_s
    return _Outfit(
        reach_s=(hitched_s[:, None] + drives_s[depots]).min(axis=0),
        leave_hitched_s=(return_by_s - drives_s[:, returns]).max(axis=1, initial=-NEVER_S),
        leave_bare_s=leave_bare_s,
    )


def _narrowed(
    instance: Instance, ends: list[tuple[Sites, Sites]], drives_s: Ints, outfits: list[_Outfit]
) -> Tasks:
    """The hull of each request's windows over all outfits and depots: empty if none can serve."""
    requests = instance.requests
    places = {sites: n for n, sites in enumerate(sorted({s for pair in ends for s in pair}))}
    stated = Tasks(
        pickup=_ends([r.pickup for r in requests], [places[sites] for sites, _ in ends]),
        delivery=_ends([r.delivery for r in requests], [places[sites] for _, sites in ends]),
        units=np.array([r.size.units for r in requests], dtype=np.int64),
        drops=np.array([r.drop_trailer for r in requests], dtype=np.bool_),
        drives_s=_between_places_s(drives_s, list(places)),
    )
    choices = [(n, a, b) for n, (froms, tos) in enumerate(ends) for a in froms for b in tos]
    request, origin, destination = np.array(choices, dtype=np.int64).reshape(-1, 3).T
    pickup, delivery, _, drops, _ = stated.select(request)
    gap_s = pickup.service_s + drives_s[origin, destination]
    hulls = _emptied(stated.pickup), _emptied(stated.delivery)
    for outfit in outfits:
        leave_s = np.where(
            drops, outfit.leave_bare_s[destination], outfit.leave_hitched_s[destination]
        )
        pickup_from_s = np.maximum(pickup.earliest_s, outfit.reach_s[origin])
        delivery_from_s = np.maximum(delivery.earliest_s, pickup_from_s + gap_s)
        delivery_by_s = np.minimum(delivery.latest_s, leave_s - delivery.service_s)
        pickup_by_s = np.minimum(pickup.latest_s, delivery_by_s - gap_s)
        met = (pickup_from_s <= pickup_by_s) & (delivery_from_s <= delivery_by_s)
        windows = (pickup_from_s, pickup_by_s), (delivery_from_s, delivery_by_s)
        for hull, (from_s, by_s) in zip(hulls, windows, strict=True):
            np.minimum.at(hull.earliest_s, request[met], from_s[met])
            np.maximum.at(hull.latest_s, request[met], by_s[met])
    return Tasks(*hulls, stated.units, stated.drops, stated.drives_s)


def _ends(visits: list[Visit], places: list[int]) -> Ends:
    columns = (
        places,
        [_or(visit.earliest_s, -NEVER_S) for visit in visits],
        [_or(visit.latest_s, NEVER_S) for visit in visits],
        [visit.service_s for visit in visits],
    )
    return Ends(*(np.array(column, dtype=np.int64) for column in columns))


def _emptied(ends: Ends) -> Ends:
    never_s = np.full(len(ends.place), NEVER_S)
    return ends._replace(earliest_s=never_s, latest_s=-never_s)


def _between_places_s(drives_s: Ints, places: list[Sites]) -> Ints:
    def from_places(matrix: Ints) -> Ints:
        least = [matrix[list(sites)].min(axis=0, initial=NEVER_S) for sites in places]
        return np.array(least, dtype=np.int64).reshape(len(places), matrix.shape[1])

    return from_places(from_places(drives_s).T).T


def _or(moment_s: int | None, open_s: int) -> int:
    return open_s if moment_s is None else moment_s
