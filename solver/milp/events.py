"""The nodes of the model: each action, at each of its sites, with each other box aboard.

Requests, trailers and kinds of trucks are all pickup-and-delivery pairs. A pair has an opening step
(pickup, take, start) and a closing one (delivery, return, end): 2 * pair and 2 * pair + 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ttcrp.problem import TRAILER_UNITS, ContainerStock, Feature, Instance, Truck
from ttcrp.problem.features import DESCRIPTIVE_FEATURES, require_support
from ttcrp.solver.bounds.depots import request_sites, rows
from ttcrp.solver.bounds.drives import NEVER_S, Flags, Ints
from ttcrp.solver.bounds.tasks import Tasks, Visits
from ttcrp.solver.bounds.windows import relaxed_tasks

SUPPORTED_FEATURES = DESCRIPTIVE_FEATURES | {Feature.NO_ROADS}

NO_BOX = -1
NO_TRAILER_LOAD = -1
OFF_DUTY_LOAD = -2
NOT_STARTED_LOAD = -3


@dataclass(frozen=True)
class Pairs:
    """Numbers the requests first, then the trailers, then the kinds of interchangeable trucks."""

    instance: Instance
    stock: ContainerStock
    truck_kinds: tuple[tuple[Truck, ...], ...]

    @classmethod
    def of(cls, instance: Instance, stock: ContainerStock) -> "Pairs":
        """Raises InputError for an instance with rules that the exact models lack."""
        mend = "Use --algorithm lns, which obeys every rule and also reports lower bounds."
        require_support(instance.features, SUPPORTED_FEATURES, by="the exact model", mend=mend)
        kinds: dict[Truck, list[Truck]] = {}
        for truck in instance.trucks:
            kind = replace(truck, id="", labels={}, end_sites=tuple(sorted(truck.end_sites)))
            kinds.setdefault(kind, []).append(truck)
        return cls(instance, stock, tuple(map(tuple, kinds.values())))

    @property
    def first_trailer(self) -> int:
        return len(self.instance.requests)

    @property
    def first_truck(self) -> int:
        return self.first_trailer + len(self.instance.trailers)

    @property
    def count(self) -> int:
        return self.first_truck + len(self.truck_kinds)


class Events(NamedTuple):
    """Columns. An event can follow another if it needs the load that the other leaves."""

    step: Ints
    site: Ints
    other_box: Ints
    earliest_s: Ints
    latest_s: Ints
    service_s: Ints
    load_before: Ints
    load_after: Ints

    @property
    def size(self) -> int:
        return len(self.step)

    def select(self, which: Ints | Flags) -> "Events":
        return Events(*(column[which] for column in self))


def list_events(pairs: Pairs, *, at_most: int) -> Events:
    """The first events that windows and capacity do not rule out at first sight."""
    tasks = relaxed_tasks(pairs.instance, pairs.stock)
    records = chain(_request_events(pairs, tasks), _trailer_events(pairs), _truck_events(pairs))
    table = np.array(list(islice(records, at_most)), dtype=np.int64)
    return Events(*table.reshape(-1, len(Events._fields)).T)


def _request_events(pairs: Pairs, tasks: Tasks) -> Iterator[tuple[int, ...]]:
    for request, sites in enumerate(request_sites(pairs.instance, pairs.stock)):
        fits = tasks.servable & (tasks.units + tasks.units[request] <= TRAILER_UNITS)
        fits[request] = False
        for closing, ends in enumerate((tasks.pickup, tasks.delivery)):
            end = ends.select(np.array([request]))
            drops = closing and tasks.drops[request]
            for other, earliest_s, latest_s in _windows(tasks, end, fits & (not drops)):
                without = NO_TRAILER_LOAD if drops else _load(tasks, NO_BOX, other)
                loads = without, _load(tasks, request, other)
                for site in sites[closing]:
                    times_s = earliest_s, latest_s, int(end.service_s[0])
                    step = 2 * request + closing
                    yield step, site, other, *times_s, *(loads[::-1] if closing else loads)


def _windows(tasks: Tasks, end: Visits, fits: Flags) -> Iterator[tuple[int, int, int]]:
    """When a stop can be made with no other box aboard, and with each box that `fits`."""
    pickup, delivery = tasks.pickup, tasks.delivery
    after_s = pickup.earliest_s + pickup.service_s + tasks.drives_s[pickup.place, end.place]
    before_s = delivery.latest_s - tasks.drives_s[end.place, delivery.place] - end.service_s
    earliest_s, latest_s = np.maximum(end.earliest_s, after_s), np.minimum(end.latest_s, before_s)
    if end.earliest_s[0] <= end.latest_s[0]:
        yield NO_BOX, int(end.earliest_s[0]), int(end.latest_s[0])
    for other in np.flatnonzero(fits & (earliest_s <= latest_s)).tolist():
        yield other, int(earliest_s[other]), int(latest_s[other])


def _load(tasks: Tasks, box: int, other: int) -> int:
    """A number for each set of boxes on a trailer: 0 for none."""
    return (min(box, other) + 1) * (tasks.size + 1) + max(box, other) + 1


def _trailer_events(pairs: Pairs) -> Iterator[tuple[int, ...]]:
    instance = pairs.instance
    any_time = NO_BOX, -NEVER_S, NEVER_S
    for pair, trailer in enumerate(instance.trailers, pairs.first_trailer):
        depot = instance.site_index[trailer.depot]
        yield 2 * pair, depot, *any_time, instance.trailer_pickup_s, NO_TRAILER_LOAD, 0
        for site in rows(instance, trailer.return_sites):
            yield 2 * pair + 1, site, *any_time, instance.trailer_return_s, 0, NO_TRAILER_LOAD


def _truck_events(pairs: Pairs) -> Iterator[tuple[int, ...]]:
    for pair, (truck, *_) in enumerate(pairs.truck_kinds, pairs.first_truck):
        from_s = truck.available_from_s
        until_s = NEVER_S if truck.available_until_s is None else truck.available_until_s
        start = pairs.instance.site_index[truck.start_site]
        yield 2 * pair, start, NO_BOX, from_s, from_s, 0, NOT_STARTED_LOAD, NO_TRAILER_LOAD
        for site in rows(pairs.instance, truck.end_sites):
            yield 2 * pair + 1, site, NO_BOX, from_s, until_s, 0, NO_TRAILER_LOAD, OFF_DUTY_LOAD
