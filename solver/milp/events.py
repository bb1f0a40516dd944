"""The nodes of the models: each action, at each of its sites, with each load that may be aboard.

Requests, kinds of trailers and kinds of trucks are all pickup-and-delivery pairs. A pair has an
opening step (pickup, take, start) and a closing one (delivery, return, end): 2 * pair and
2 * pair + 1. Every valid route is a path of events, under every rule.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ttcrp.problem import ContainerStock, Feature, Instance, Trailer, Truck
from ttcrp.problem.features import DESCRIPTIVE_FEATURES, WORKING_DAY_FEATURES
from ttcrp.solver.bounds.depots import rows
from ttcrp.solver.bounds.drives import (
    NEVER_S,
    NO_ROAD_S,
    DriveTimes,
    Flags,
    Ints,
    direct_drives_s,
    direct_lengths,
    or_open,
)
from ttcrp.solver.bounds.links import on_a_trailer
from ttcrp.solver.bounds.networks import NO_REQUEST, TooLargeError, followers, spread
from ttcrp.solver.bounds.relaxing import EXTENSIONS, RESTRICTIONS, can_be_bounded
from ttcrp.solver.bounds.tasks import Tasks, Visits
from ttcrp.solver.bounds.windows import Conditions, tightened_tasks
from ttcrp.solver.milp.pools import Pools
from ttcrp.solver.milp.tariff import Tariff

SUPPORTED_FEATURES = (RESTRICTIONS | EXTENSIONS) - WORKING_DAY_FEATURES
EXACT_FEATURES = DESCRIPTIVE_FEATURES | {Feature.NO_ROADS}
"""Under these, the models allow valid plans only. The other rules they relax."""

MAX_REQUESTS = 2_000
MAX_SITES = 2_000
MAX_EVENTS = 2_000_000

EMPTY_LOAD = 0
NO_TRAILER_LOAD = -1
OFF_DUTY_LOAD = -2
NOT_STARTED_LOAD = -3

_CELLS_AT_ONCE = 2**21
_TRIALS_PER_EVENT = 2  # Windows rule out some of the steps that are tried.


@dataclass(frozen=True)
class Pairs:
    """Numbers the requests first, then the kinds of like trailers, then those of like trucks.

    `by_cost`, travel is money, and a request that a subcontractor would take is never unserved.
    """

    instance: Instance
    stock: ContainerStock
    trailer_kinds: tuple[tuple[Trailer, ...], ...]
    truck_kinds: tuple[tuple[Truck, ...], ...]
    alike: bool
    by_cost: bool

    @classmethod
    def of(
        cls, instance: Instance, stock: ContainerStock, *, alike: bool = True, by_cost: bool = False
    ) -> "Pairs":
        """Unless they count as `alike`, each trailer is a kind of its own, and none is pooled."""
        under_boxes = {request.trailer for request in instance.requests}
        trailers: dict[object, list[Trailer]] = {}
        for trailer in instance.trailers:
            yards = trailer.depot, frozenset(trailer.return_sites), trailer.available_from_s
            is_apart = not alike or trailer.id in under_boxes
            trailers.setdefault(trailer.id if is_apart else yards, []).append(trailer)
        trucks: dict[Truck, list[Truck]] = {}
        for truck in instance.trucks:
            kind = replace(truck, id="", labels={}, end_sites=tuple(sorted(truck.end_sites)))
            trucks.setdefault(kind, []).append(truck)
        return cls(
            instance,
            stock,
            tuple(map(tuple, trailers.values())),
            tuple(map(tuple, trucks.values())),
            alike,
            by_cost,
        )

    @property
    def first_trailer(self) -> int:
        return len(self.instance.requests)

    @property
    def first_truck(self) -> int:
        return self.first_trailer + len(self.trailer_kinds)

    @property
    def count(self) -> int:
        return self.first_truck + len(self.truck_kinds)

    @property
    def is_exact(self) -> bool:
        return self.instance.features <= EXACT_FEATURES

    @cached_property
    def travel(self) -> Ints:
        if self.by_cost:
            return self.tariff.of_leg
        return direct_lengths(self.instance, self.instance.travel)

    @cached_property
    def longest_travel(self) -> int:
        """Of a leg that can be driven."""
        return int(self.travel[direct_drives_s(self.instance) < NO_ROAD_S].max(initial=1))

    @cached_property
    def tariff(self) -> Tariff:
        return Tariff(self.instance)

    @cached_property
    def counted(self) -> Flags:
        """By request, whether it counts as unserved if it is left out."""
        counts = [r.outsource_cost is None or not self.by_cost for r in self.instance.requests]
        return np.array(counts, dtype=np.bool_)

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions.in_shifts(self.instance, self.stock)

    @cached_property
    def quickest(self) -> DriveTimes:
        return DriveTimes.quickest(self.instance, self.conditions.ends)

    @cached_property
    def tasks(self) -> Tasks:
        return tightened_tasks(self.instance, self.conditions, self.quickest)

    @cached_property
    def pools(self) -> Pools:
        if self.alike:
            return Pools.of(self.instance, self.conditions.ends, self.tasks)
        return Pools.none(self.first_trailer)

    @cached_property
    def own_visits(self) -> tuple[Visits, Visits]:
        """Each request's first and last. They are the same if it shares the other with a pool."""
        both, requests = np.array(self.tasks[:2]), np.arange(self.first_trailer)
        shares_pickup, shares_delivery = self.pools.shared.T
        first, last = (both[1 * end, :, requests] for end in (shares_pickup, ~shares_delivery))
        return Visits(*first.T), Visits(*last.T)

    @cached_property
    def begins(self) -> Ints:
        """By step, the request of which it is the first own visit. A request counts there."""
        return self._by_step(1 * self.pools.shared[:, 0])

    @cached_property
    def finishes(self) -> Ints:
        """By step, the request of which it is the last own visit."""
        return self._by_step(1 - self.pools.shared[:, 1])

    def _by_step(self, closing: Ints) -> Ints:
        requests, by_step = np.arange(self.first_trailer), np.full(2 * self.count, NO_REQUEST)
        by_step[2 * requests + closing] = requests
        return by_step

    @cached_property
    def standing(self) -> list[bool]:
        """By kind of trailer, whether it stands under a box, and so cannot be taken."""
        under_boxes = {request.trailer for request in self.instance.requests}
        return [kind[0].id in under_boxes for kind in self.trailer_kinds]


class Events(NamedTuple):
    """Columns. An event can follow another if it needs the load that the other leaves.

    The next one starts at least `stay_s` after this one's service ends.
    """

    step: Ints
    site: Ints
    earliest_s: Ints
    latest_s: Ints
    service_s: Ints
    stay_s: Ints
    load_before: Ints
    load_after: Ints

    @property
    def size(self) -> int:
        return len(self.step)

    def select(self, which: Ints | Flags) -> "Events":
        return Events(*(column[which] for column in self))


class Network(NamedTuple):
    pairs: Pairs
    events: Events

    @property
    def starts(self) -> Flags:
        is_start: Flags = self.events.load_before == NOT_STARTED_LOAD
        return is_start

    @property
    def served(self) -> Ints:
        """By event, the request that counts as served there, or NO_REQUEST."""
        return self.pairs.begins[self.events.step]


def network_of(pairs: Pairs, *, max_events: int = MAX_EVENTS) -> Network:
    """The events that windows and capacity do not rule out. Raises TooLargeError if too many."""
    if pairs.first_trailer > MAX_REQUESTS or len(pairs.instance.sites) > MAX_SITES:
        raise TooLargeError
    if not can_be_bounded(pairs.instance):
        raise TooLargeError
    parts = [_equipment_events(pairs)]
    room = max_events - parts[0].size
    for steps in _request_steps(pairs, max_events):
        parts.append(_at_each_site(pairs, steps, room))
        room -= parts[-1].size
    if room < 0:
        raise TooLargeError
    return Network(
        pairs, _with_stays(pairs, Events(*map(np.concatenate, zip(*parts, strict=True))))
    )


def _request_steps(pairs: Pairs, max_events: int) -> Iterator[Events]:
    """Events with no site yet: each box of each load, going on and coming off."""
    tasks, stands, pools = pairs.tasks, on_a_trailer(pairs.instance), pairs.pools
    known_s = [or_open(request.known_from_s, -NEVER_S) for request in pairs.instance.requests]
    ends = tasks.pickup.narrowed(np.array(known_s, np.int64), tasks.pickup.latest_s), tasks.delivery
    windows = [_pooled(pools, n, *_windows_beside(tasks, end)) for n, end in enumerate(ends)]
    can_load, can_unload = np.zeros((2, tasks.size, tasks.size), dtype=np.bool_)
    for can, (from_s, by_s) in zip((can_load, can_unload), windows, strict=True):
        np.logical_or.at(can, pools.box, (from_s <= by_s)[:, :-1])
    together = (can_load | can_load.T) & (can_unload | can_unload.T)
    members = np.argsort(pools.box, kind="stable")
    smaller: dict[tuple[int, ...], int] = {(): EMPTY_LOAD}
    count = 1
    for loads in _loads(pairs, together, max_events):
        numbers = count + np.arange(len(loads))
        for position, box in enumerate(loads.T):
            others = np.delete(loads, position, axis=1)
            without = np.array([smaller[tuple(each)] for each in others.tolist()], dtype=np.int64)
            first, sizes = followers(pools.box[members], box)
            is_repeat = (others[:, :position] == box[:, None]).any(axis=1)
            if sizes[~is_repeat].sum() > _TRIALS_PER_EVENT * max_events:
                raise TooLargeError
            load, member = spread(first, sizes * ~is_repeat)
            request, without = members[member], without[load]
            beside = request[:, None], np.column_stack([others[load], np.full_like(load, -1)])
            for closing, (end, (from_s, by_s)) in enumerate(zip(ends, windows, strict=True)):
                bare = (stands, tasks.drops)[closing][request]
                both = np.where(bare, NO_TRAILER_LOAD, without), numbers[load]
                steps = Events(
                    2 * request + closing,
                    request,
                    from_s[beside].max(axis=1),
                    by_s[beside].min(axis=1),
                    end.service_s[request],
                    np.zeros_like(request),
                    *(both[::-1] if closing else both),
                )
                is_timely = steps.earliest_s <= steps.latest_s
                yield steps.select(is_timely & ~(bare & (without != EMPTY_LOAD)))
        smaller = dict(zip(map(tuple, loads.tolist()), numbers.tolist(), strict=True))
        count += len(loads)


def _windows_beside(tasks: Tasks, end: Visits) -> tuple[Ints, Ints]:
    """By request and other request: when this end of the first can be served with both aboard.

    A last column has its window with none beside it.
    """
    pickup, delivery, here = tasks.pickup, tasks.delivery, end.place[:, None]
    after_s = pickup.earliest_s + pickup.service_s + tasks.drives_s[pickup.place, here]
    before_s = delivery.latest_s - tasks.drives_s[here, delivery.place] - end.service_s[:, None]
    np.fill_diagonal(after_s, 2 * NEVER_S)
    from_s, by_s = end.earliest_s[:, None], end.latest_s[:, None]
    return np.hstack([after_s.clip(min=from_s), from_s]), np.hstack([before_s.clip(max=by_s), by_s])


def _pooled(pools: Pools, closing: int, from_s: Ints, by_s: Ints) -> tuple[Ints, Ints]:
    """The first request of a pool gets the hull of the windows that they share, the others none."""
    rows = np.where(pools.shared[:, closing], pools.box, np.arange(len(pools.box)))
    row, column = np.nonzero(is_open := from_s <= by_s)
    at = rows[row], np.append(pools.box, -1)[column]
    hull = np.full_like(from_s, NEVER_S), np.full_like(by_s, -NEVER_S)
    np.minimum.at(hull[0], at, from_s[is_open])
    np.maximum.at(hull[1], at, by_s[is_open])
    return hull


def _loads(pairs: Pairs, together: Flags, max_events: int) -> Iterator[Ints]:
    """The loads of one box, of two, and so on, that fit a trailer. No row ever descends."""
    tasks = pairs.tasks
    loads = np.unique(pairs.pools.box[tasks.servable])[:, None]
    may_join = np.triu(together) & tasks.servable
    while len(loads):
        yield loads
        loads = loads[tasks.units[loads].sum(axis=1) < tasks.trailer_units]
        larger, boxes = [], 0
        for some in np.array_split(loads, 1 + loads.size * tasks.size // _CELLS_AT_ONCE):
            units, weight_kg = (
                each[some].sum(axis=1)[:, None] + each for each in (tasks.units, tasks.weight_kg)
            )
            row, box = np.nonzero(may_join[some].all(axis=1) & tasks.fit(units, weight_kg))
            larger.append(np.column_stack([some[row], box]))
            if (boxes := boxes + larger[-1].size) > max_events:
                raise TooLargeError
        loads = np.concatenate(larger)


def _at_each_site(pairs: Pairs, steps: Events, room: int) -> Events:
    choices = [sites for both in pairs.conditions.ends for sites in both]
    sites = np.array([site for each in choices for site in each], dtype=np.int64)
    counts = np.array([len(each) for each in choices], dtype=np.int64)
    if counts[steps.step].sum() > room:
        raise TooLargeError
    step, choice = spread((counts.cumsum() - counts)[steps.step], counts[steps.step])
    return steps.select(step)._replace(site=sites[choice])


def _with_stays(pairs: Pairs, events: Events) -> Events:
    """Where a truck stays for a second leg, the load in between is one that only that leg needs."""
    loads = int(events.load_after.max(initial=0)) + 2
    for first, second, wait_s in zip(*pairs.conditions.links, strict=True):
        link = pairs.instance.requests[second].follows
        if link and link.stay:
            delivers, own = events.step == 2 * first + 1, (second + 1) * loads
            events.stay_s[delivers] = wait_s
            events.load_after[delivers] += own
            events.load_before[events.step == 2 * second] += own
    return events


def _equipment_events(pairs: Pairs) -> Events:
    instance, records = pairs.instance, []
    for kind, (trailer, *_) in enumerate(pairs.trailer_kinds):
        step, depot = 2 * (pairs.first_trailer + kind), instance.site_index[trailer.depot]
        if not pairs.standing[kind]:
            from_s = or_open(trailer.available_from_s, -NEVER_S)
            times_s = from_s, NEVER_S, instance.trailer_pickup_s, 0
            records.append((step, depot, *times_s, NO_TRAILER_LOAD, EMPTY_LOAD))
        for site in rows(instance, trailer.return_sites):
            times_s = -NEVER_S, NEVER_S, instance.trailer_return_s, 0
            records.append((step + 1, site, *times_s, EMPTY_LOAD, NO_TRAILER_LOAD))
    for pair, (truck, *_) in enumerate(pairs.truck_kinds, pairs.first_truck):
        from_s, until_s = truck.available_from_s, or_open(truck.available_until_s, NEVER_S)
        start = instance.site_index[truck.start_site]
        records.append((2 * pair, start, from_s, from_s, 0, 0, NOT_STARTED_LOAD, NO_TRAILER_LOAD))
        for site in rows(instance, truck.end_sites):
            times_s = from_s, until_s, 0, 0
            records.append((2 * pair + 1, site, *times_s, NO_TRAILER_LOAD, OFF_DUTY_LOAD))
    return Events(*np.array(records, dtype=np.int64).reshape(-1, len(Events._fields)).T)
