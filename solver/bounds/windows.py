"""Time-window tightening: each window is narrowed to what some truck and trailer could meet."""

import numpy as np

from ttcrp.problem import ContainerStock, Instance
from ttcrp.solver.bounds.depots import Sites, request_sites
from ttcrp.solver.bounds.drives import Ints, direct_drives_s, quickest_drives_s
from ttcrp.solver.bounds.links import Links, links_of
from ttcrp.solver.bounds.opening_hours import OpeningHours
from ttcrp.solver.bounds.reach import Reach, reaches, trailer_sources
from ttcrp.solver.bounds.support import EXTENSIONS, RESTRICTIONS
from ttcrp.solver.bounds.tasks import Tasks, stated_tasks

SUPPORTED_FEATURES = RESTRICTIONS | EXTENSIONS


def relaxed_tasks(instance: Instance, stock: ContainerStock) -> Tasks:
    """Windows that hold in every solution, also where other stops make a short cut."""
    ends = request_sites(instance, stock)
    drives_s = quickest_drives_s(instance, ends)
    hours = OpeningHours(instance.sites)
    fleet = list(reaches(instance, trailer_sources(instance), drives_s, hours))
    if any(request.drop_trailer for request in instance.requests):
        # A later drop may spare the truck the way to a return site.
        fleet = [reach._replace(leave_hitched_s=reach.leave_bare_s) for reach in fleet]
    tasks = _tightened(stated_tasks(instance, ends, drives_s), ends, drives_s, fleet, hours)
    links = links_of(instance)
    if len(links.first):
        tasks = _linked(_tightened(_linked(tasks, links), ends, drives_s, fleet, hours), links)
    return tasks


def servable_alone(
    instance: Instance, container_stock: ContainerStock | str = ContainerStock.LIMITED
) -> tuple[bool, ...]:
    """For each request, whether one truck with one trailer and nothing else to do can serve it.

    On a non-metric matrix other stops may still bring a request in reach. In a fleet with very
    many different shifts, similar trucks are judged together, which errs towards True.
    """
    ends = request_sites(instance, ContainerStock(container_stock))
    drives_s = direct_drives_s(instance)
    hours = OpeningHours(instance.sites)
    fleet = list(reaches(instance, trailer_sources(instance), drives_s, hours))
    tasks = _tightened(stated_tasks(instance, ends, drives_s), ends, drives_s, fleet, hours)
    return tuple(tasks.servable.tolist())


def _tightened(
    tasks: Tasks,
    ends: list[tuple[Sites, Sites]],
    drives_s: Ints,
    fleet: list[Reach],
    hours: OpeningHours,
) -> Tasks:
    """The hull of each request's windows over the fleet and the depots: empty if none can serve."""
    fitting = np.flatnonzero(tasks.fit(tasks.units, tasks.weight_kg)).tolist()
    choices = [(n, a, b) for n in fitting for a in ends[n][0] for b in ends[n][1]]
    request, origin, destination = np.array(choices, dtype=np.int64).reshape(-1, 3).T
    pickup, delivery, *_ = chosen = tasks.select(request)
    gap_s = pickup.service_s + drives_s[origin, destination]
    hulls = tasks.pickup.closed(), tasks.delivery.closed()
    for reach in fleet:
        leave_s = np.where(
            chosen.drops, reach.leave_bare_s[destination], reach.leave_hitched_s[destination]
        )
        arrive_s = reach.arrive_s[origin]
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
