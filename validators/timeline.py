"""Filling in the times that a solution leaves out: each is as early as can be.

The limits on driving play no part here. No schedule is earlier, so one that is late is a proof.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from ttcrp.problem import Action, Route, Stop, Truck
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.handovers import Precedence


def earliest_schedule(
    routes: Sequence[Route], precedence: Precedence, catalogue: Catalogue
) -> list[Route]:
    """Stated times are kept, right or wrong, and later ones follow from them."""
    timed: list[list[Stop]] = [[] for _ in routes]
    for index, number in precedence.order:
        stop, truck = routes[index].stops[number], catalogue.trucks.get(routes[index].truck)
        site, left_s = stop.site, truck.available_from_s if truck else 0
        if number:
            site, left_s = timed[index][-1].site, cast(int, timed[index][-1].departure_s)
        if truck and stop.site is None and stop.action is Action.END:
            stop = replace(stop, site=_best_end_site(truck, stop, site, left_s, catalogue))
        if None in (stop.arrival_s, stop.start_s, stop.departure_s):
            ready_s = None
            if number == 0 and stop.departure_s is None:
                ready_s = left_s
            elif number == 0:
                left_s = min(left_s, cast(int, stop.departure_s))
            elif handover := precedence.handovers.get((index, number)):
                delivery = timed[handover.delivery[0]][handover.delivery[1]]
                ready_s = cast(int, delivery.start_s) + handover.lag_s
            reached_s = catalogue.leg(site, stop.site).end_s(left_s, stop.pauses_s)
            after = routes[index].stops[number + 1 : number + 2]
            leave_s = _set_off_s(stop, after[0], catalogue) if after else None
            stop = _timed(stop, reached_s, ready_s, leave_s, catalogue)
        timed[index].append(stop)
    return [replace(route, stops=tuple(stops)) for route, stops in zip(routes, timed, strict=True)]


def _timed(
    stop: Stop, reached_s: int, ready_s: int | None, leave_s: int | None, catalogue: Catalogue
) -> Stop:
    """Unless stated, service starts no sooner than `ready_s`, and the truck stays to `leave_s`."""
    visit = catalogue.visit_at(stop)
    arrival_s, start_s, departure_s = stop.arrival_s, stop.start_s, stop.departure_s
    if arrival_s is None:
        arrival_s = reached_s if start_s is None else min(reached_s, start_s)
    if start_s is None:
        bounds_s = (arrival_s, visit.earliest_s, ready_s, catalogue.trailer_free_s(stop))
        start_s = max(s for s in bounds_s if s is not None)
        if (opens_s := catalogue.next_open_s(stop, start_s)) is not None:
            start_s = opens_s
    if departure_s is None:
        departure_s = max(s for s in (start_s + visit.service_s, leave_s) if s is not None)
    return replace(stop, arrival_s=arrival_s, start_s=start_s, departure_s=departure_s)


def _set_off_s(stop: Stop, after: Stop, catalogue: Catalogue) -> int | None:
    """When the next stop's order comes in, or sooner if the times stated there demand it."""
    if (known_s := catalogue.release_s(after)) is None:
        return None
    leg_s = catalogue.drive_s(stop.site, after.site) + sum(b - a for a, b in after.pauses_s)
    due_s = [each - leg_s for each in (after.arrival_s, after.start_s) if each is not None]
    return min([known_s, *due_s, *(from_s for from_s, _ in after.pauses_s)])


def _best_end_site(
    truck: Truck, end: Stop, origin: str | None, left_s: int, catalogue: Catalogue
) -> str:
    """The end site of least travel among those reached in time, or else the one reached first."""
    deadlines_s = (truck.available_until_s, end.arrival_s, end.start_s, end.departure_s)

    def rank(site: str) -> tuple[int, int]:
        arrival_s = catalogue.leg(origin, site).end_s(left_s, end.pauses_s)
        late_s = max([0] + [arrival_s - each for each in deadlines_s if each is not None])
        return late_s, catalogue.entry(catalogue.instance.travel, origin, site)

    return min(catalogue.end_sites(truck, origin), key=rank)
