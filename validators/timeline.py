"""Filling in the times that a solution leaves out: how early each can be, and how late.

The limits on driving play no part here. No schedule is earlier than the earliest, so if that one is
late, all are.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import cast

from ttcrp.problem import Action, Costs, Period, Route, Stop, Truck
from ttcrp.validators.catalogue import YARD_ACTIONS, Catalogue
from ttcrp.validators.handovers import Precedence
from ttcrp.validators.outline import Position, is_stay, outings, stop_at


def earliest_schedule(
    routes: Sequence[Route],
    precedence: Precedence,
    catalogue: Catalogue,
    held_s: Mapping[Position, int] | None = None,
) -> list[Route]:
    """Stated times are kept, right or wrong, and later ones follow from them.

    No truck leaves a yard before its shift, nor before the time that `held_s` has for that stop.
    An outing that overruns its shift moves to the first that could hold it. If none does, it goes
    back to where it was, which tells the most about what is wrong.
    """
    held_s, misfits = dict(held_s or {}), set[Position]()
    while True:
        timed = _forward(routes, precedence, catalogue, held_s)
        moves = [
            move
            for index, pair in enumerate(zip(routes, timed, strict=True))
            if (move := next(_overruns(index, *pair, misfits, catalogue), None))
        ]
        if not moves:
            return timed
        for position, from_s in moves:
            if from_s is None:
                misfits.add(position)
                held_s.pop(position, None)
            else:
                held_s[position] = from_s


def _overruns(
    index: int, route: Route, timed: Route, misfits: set[Position], catalogue: Catalogue
) -> Iterator[tuple[Position, int | None]]:
    """The first stop of each outing that is in no shift, and when it could leave instead."""
    truck = catalogue.trucks.get(route.truck)
    if not (truck and truck.shifts_s):
        return
    for first, last in outings(timed.stops):
        if route.stops[first].departure_s is not None or (index, first) in misfits:
            continue
        shift = _shift_until(truck, cast(int, timed.stops[last].arrival_s))
        if shift and shift[0] <= cast(int, timed.stops[first].departure_s):
            continue
        due_s = min(_deadline_s(stop, catalogue) for stop in route.stops[first + 1 : last + 1])
        yield (index, first), shift[0] if shift and shift[0] <= due_s else None


def _shift_until(truck: Truck | None, moment_s: int) -> Period | None:
    """The first that is not over by then."""
    shifts_s = truck.shifts_s or () if truck else ()
    return next((shift for shift in shifts_s if shift[1] >= moment_s), None)


def _deadline_s(stop: Stop, catalogue: Catalogue) -> float:
    bounds_s = stop.arrival_s, stop.start_s, stop.departure_s, catalogue.visit_at(stop).latest_s
    return min((s for s in bounds_s if s is not None), default=math.inf)


def _forward(
    routes: Sequence[Route],
    precedence: Precedence,
    catalogue: Catalogue,
    held_s: Mapping[Position, int],
) -> list[Route]:
    timed: list[list[Stop]] = [[] for _ in routes]
    for index, number in precedence.order:
        stop, truck = routes[index].stops[number], catalogue.trucks.get(routes[index].truck)
        site, left_s = stop.site, truck.available_from_s if truck else 0
        if number:
            site, left_s = timed[index][-1].site, cast(int, timed[index][-1].departure_s)
        if truck and stop.site is None and stop.action is Action.END:
            stop = replace(stop, site=_best_end_site(truck, stop, timed[index], catalogue))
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
            arrival_s, start_s = _arrival_and_start_s(stop, reached_s, ready_s, catalogue)
            if (departure_s := stop.departure_s) is None:
                departure_s = start_s + catalogue.visit_at(stop).service_s
                for after in routes[index].stops[number + 1 : number + 2]:
                    free_s = max(departure_s, held_s.get((index, number), departure_s))
                    departure_s = _set_off_s(truck, stop, after, free_s, catalogue)
            stop = replace(stop, arrival_s=arrival_s, start_s=start_s, departure_s=departure_s)
        timed[index].append(stop)
    return [replace(route, stops=tuple(stops)) for route, stops in zip(routes, timed, strict=True)]


def _arrival_and_start_s(
    stop: Stop, reached_s: int, ready_s: int | None, catalogue: Catalogue
) -> tuple[int, int]:
    """Unless stated, service starts no sooner than `ready_s`."""
    arrival_s, start_s = stop.arrival_s, stop.start_s
    if arrival_s is None:
        arrival_s = reached_s if start_s is None else min(reached_s, start_s)
    if start_s is None:
        opens_s = catalogue.visit_at(stop).earliest_s, catalogue.trailer_free_s(stop)
        start_s = max(s for s in (arrival_s, ready_s, *opens_s) if s is not None)
        if (open_s := catalogue.next_open_s(stop, start_s)) is not None:
            start_s = open_s
    return arrival_s, start_s


def _set_off_s(
    truck: Truck | None, stop: Stop, after: Stop, free_s: int, catalogue: Catalogue
) -> int:
    """When the next order is in and the shift has begun, or sooner if the stated times demand."""
    wanted_s = max(free_s, catalogue.release_s(after) or free_s)
    is_outing = stop.action in YARD_ACTIONS and not is_stay(stop, after)
    if is_outing and (shift := _shift_until(truck, wanted_s)):
        wanted_s = max(wanted_s, shift[0])
    if wanted_s == free_s:
        return free_s
    leg, pauses_s = catalogue.leg(stop.site, after.site), after.pauses_s
    stated_s = (s for s in (after.arrival_s, after.start_s) if s is not None)
    latest_s = [leg.latest_departure_s(free_s, due_s, pauses_s) for due_s in stated_s]
    return max(free_s, min([wanted_s, *latest_s, *(from_s for from_s, _ in pauses_s)]))


def _best_end_site(truck: Truck, end: Stop, timed: Sequence[Stop], catalogue: Catalogue) -> str:
    """The first choice among the end sites that are reached in time, or else the least late."""
    origin, left_s = timed[-1].site, cast(int, timed[-1].departure_s)
    set_out_s = next(stop.departure_s for stop in reversed(timed) if stop.action in YARD_ACTIONS)
    shifts_s = [to_s for from_s, to_s in truck.shifts_s or () if from_s <= cast(int, set_out_s)]
    stated_s = (truck.available_until_s, end.arrival_s, end.start_s, end.departure_s)
    due_s = min((s for s in (*stated_s, *shifts_s[-1:]) if s is not None), default=math.inf)
    return min(
        end_choices(truck, origin, catalogue),
        key=lambda site: max(catalogue.leg(origin, site).end_s(left_s, end.pauses_s), due_s),
    )


def end_choices(truck: Truck, origin: str | None, catalogue: Catalogue) -> list[str]:
    """The truck's end sites, by the price of the leg at full speed, and then by its travel."""
    instance = catalogue.instance
    costs = instance.costs or Costs()

    def rank(site: str) -> tuple[int, int]:
        distance_m = catalogue.entry(instance.distance_m, origin, site)
        drive_s = catalogue.drive_s(origin, site)
        price = 3600 * costs.per_km * distance_m + 1000 * costs.per_hour * drive_s
        return price, catalogue.entry(instance.travel, origin, site)

    return sorted(catalogue.end_sites(truck, origin), key=rank)


def latest_departures_s(
    routes: Sequence[Route], timed: Sequence[Route], precedence: Precedence, catalogue: Catalogue
) -> dict[Position, int]:
    """How late each stop of `routes` can be left, with no harm to their valid schedule `timed`.

    That is, no outing ends later, and no service is later past its due time.
    """
    pickups = {handover.delivery: handover for handover in precedence.handovers.values()}
    departures_s: dict[Position, int] = {}
    starts_s: dict[Position, int] = {}
    arrivals_s: dict[Position, int] = {}
    for position in reversed(precedence.order):
        (index, number), stop, now = position, stop_at(routes, position), stop_at(timed, position)
        departure_s = cast(int, now.departure_s)
        if stop.departure_s is None and (index, number + 1) in arrivals_s:
            leg = catalogue.leg(now.site, timed[index].stops[number + 1].site)
            pauses_s = routes[index].stops[number + 1].pauses_s
            departure_s = leg.latest_departure_s(
                departure_s, arrivals_s[index, number + 1], pauses_s
            )
        departures_s[position] = departure_s
        if stop.action in YARD_ACTIONS:
            arrivals_s[position] = cast(int, now.arrival_s)
            continue
        visit = catalogue.visit_at(stop)
        bounds_s = [departure_s - visit.service_s, stop.start_s, visit.latest_s, visit.due_s]
        if handover := pickups.get(position):
            bounds_s.append(starts_s[handover.pickup] - handover.lag_s)
        start_s = min(s for s in bounds_s if s is not None)
        starts_s[position] = max(catalogue.last_open_s(stop, start_s), cast(int, now.start_s))
        arrivals_s[position] = starts_s[position] if stop.arrival_s is None else stop.arrival_s
    return departures_s
