"""Time-window tightening: each window is narrowed to what some truck and trailer could meet."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ttcrp.problem import ContainerStock, DrivingLimit, Instance, Truck
from ttcrp.solver.bounds.depots import Sites, request_sites
from ttcrp.solver.bounds.drives import DriveTimes, Ints
from ttcrp.solver.bounds.links import Links, links_of
from ttcrp.solver.bounds.opening_hours import OpeningHours
from ttcrp.solver.bounds.reach import Reach, reaches
from ttcrp.solver.bounds.relaxing import sites_in_shifts
from ttcrp.solver.bounds.resting import least_elapsed_s
from ttcrp.solver.bounds.tasks import Tasks, Visits, stated_tasks


class Conditions(NamedTuple):
    """What narrows the windows. Lifting one of these shows whether it is what stops a request."""

    ends: list[tuple[Sites, Sites]]
    trucks: Sequence[Truck]
    hours: OpeningHours
    limits: Sequence[DrivingLimit]
    links: Links
    has_windows: bool = True

    @classmethod
    def of(cls, instance: Instance, stock: ContainerStock) -> "Conditions":
        ends, hours = request_sites(instance, stock), OpeningHours(instance.sites)
        return cls(ends, instance.trucks, hours, instance.driving_limits, links_of(instance))

    @classmethod
    def in_shifts(cls, instance: Instance, stock: ContainerStock) -> "Conditions":
        """With no stop made while all trucks are off duty."""
        return cls.of(instance, stock)._replace(hours=OpeningHours(sites_in_shifts(instance)))


def relaxed_tasks(instance: Instance, stock: ContainerStock) -> Tasks:
    """Windows that hold in every solution, also where other stops make a short cut."""
    conditions = Conditions.in_shifts(instance, stock)
    return tightened_tasks(instance, conditions, DriveTimes.quickest(instance, conditions.ends))


def tightened_tasks(instance: Instance, conditions: Conditions, drives: DriveTimes) -> Tasks:
    """With direct drives, the windows of a truck that has one trailer and nothing else to do.

    In a fleet with very many different shifts, similar trucks are judged together. That, and the
    estimate of pauses, can leave a window wider than it is, but never narrower.
    """
    fleet = list(reaches(instance, conditions.trucks, drives, conditions.hours))
    tasks = stated_tasks(instance, conditions.ends, drives.elapsed_s)
    if not conditions.has_windows:
        tasks = tasks._replace(pickup=tasks.pickup.opened(), delivery=tasks.delivery.opened())
    tasks = _tightened(tasks, conditions, drives, fleet)
    if len(conditions.links.first):
        tasks = _tightened(_linked(tasks, conditions.links), conditions, drives, fleet)
        tasks = _linked(tasks, conditions.links)
    return tasks


def _tightened(
    tasks: Tasks, conditions: Conditions, drives: DriveTimes, fleet: list[Reach]
) -> Tasks:
    """The hull of each request's windows over the fleet and the depots: empty if none can serve."""
    ends, hours, limits = conditions.ends, conditions.hours, conditions.limits
    fitting = np.flatnonzero(
        tasks.fit(tasks.units, tasks.weight_kg) & tasks.able_trucks.any(axis=1)
    )
    choices = [(n, a, b) for n in fitting.tolist() for a in ends[n][0] for b in ends[n][1]]
    request, origin, destination = np.array(choices, dtype=np.int64).reshape(-1, 3).T
    chosen, loaded_s = tasks.select(request), drives.driving_s[origin, destination]
    gap_s = np.maximum(
        chosen.pickup.service_s + drives.elapsed_s[origin, destination],
        least_elapsed_s(loaded_s, chosen.pickup.service_s, limits),
    )
    way_home = chosen.drops.astype(np.int64), destination
    hulls = tasks.pickup.closed(), tasks.delivery.closed()
    for reach in fleet:
        pickup, delivery = chosen.pickup, chosen.delivery
        if limits:
            legs_s = reach.approach_s[origin], loaded_s, reach.homeward_s[way_home]
            pickup, delivery = _with_pauses(chosen, reach, legs_s, limits)
        arrive_s, leave_s = reach.arrive_s[origin], reach.leave_s[way_home]
        pickup_from_s = hours.next_open_s(origin, np.maximum(pickup.earliest_s, arrive_s))
        delivery_from_s = hours.next_open_s(
            destination, np.maximum(delivery.earliest_s, pickup_from_s + gap_s)
        )
        delivery_by_s = hours.last_open_s(
            destination, np.minimum(delivery.latest_s, leave_s - delivery.service_s)
        )
        pickup_by_s = hours.last_open_s(origin, np.minimum(pickup.latest_s, delivery_by_s - gap_s))
        met = (pickup_from_s <= pickup_by_s) & (delivery_from_s <= delivery_by_s)
        windows = (pickup_from_s, pickup_by_s), (delivery_from_s, delivery_by_s)
        for hull, (from_s, by_s) in zip(hulls, windows, strict=True):
            np.minimum.at(hull.earliest_s, request[met], from_s[met])
            np.maximum.at(hull.latest_s, request[met], by_s[met])
    return tasks._replace(pickup=hulls[0], delivery=hulls[1])


def _with_pauses(
    tasks: Tasks, reach: Reach, legs_s: tuple[Ints, Ints, Ints], limits: Sequence[DrivingLimit]
) -> tuple[Visits, Visits]:
    """Windows that leave room for the pauses since the shift began, and until it ends."""
    pickup, delivery = tasks.pickup, tasks.delivery
    approach_s, loaded_s, homeward_s = legs_s
    elapsed_s = partial(least_elapsed_s, limits=limits)
    whole_s, both_s = approach_s + loaded_s + homeward_s, pickup.service_s + delivery.service_s
    too_long = reach.from_s + elapsed_s(whole_s, reach.hitch_s + both_s) > reach.until_s
    return (
        pickup.narrowed(
            reach.from_s + elapsed_s(approach_s, reach.hitch_s),
            reach.until_s - elapsed_s(loaded_s + homeward_s, both_s),
        ).closed(too_long),
        delivery.narrowed(
            reach.from_s + elapsed_s(approach_s + loaded_s, reach.hitch_s + pickup.service_s),
            reach.until_s - elapsed_s(homeward_s, delivery.service_s),
        ),
    )


def _linked(tasks: Tasks, links: Links) -> Tasks:
    """A second leg waits for its first, and neither is served without the other."""
    first, second, wait_s = links
    gap_s = tasks.delivery.service_s[first] + wait_s
    from_s, by_s = tasks.pickup.earliest_s.copy(), tasks.delivery.latest_s.copy()
    from_s[second] = np.maximum(from_s[second], tasks.delivery.earliest_s[first] + gap_s)
    by_s[first] = np.minimum(by_s[first], tasks.pickup.latest_s[second] - gap_s)
    lost = ~tasks.servable | (from_s > tasks.pickup.latest_s)
    lost[first] = lost[second] = lost[first] | lost[second]
    return tasks._replace(
        pickup=tasks.pickup._replace(earliest_s=from_s).closed(lost),
        delivery=tasks.delivery._replace(latest_s=by_s).closed(lost),
    )
