"""A truck that has gone home may go out again: for the search, its end becomes a park."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import cast

from ttcrp.problem import Action, ContainerStock, Instance, Route, Solution, Stop, Truck
from ttcrp.solver.job import Past
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.rules.shifts import shortcuts


def reopened(
    instance: Instance, plan: Solution, past: Past, but_for: Collection[str] = ()
) -> tuple[Solution, Past]:
    """The plan and its past, with each truck that is home, or on its way there, parked instead.

    A trailer is taken once at most. So if the yard has none to spare, the truck keeps its own.
    """
    trucks = {truck.id: truck for truck in instance.trucks}
    in_use = {stop.trailer for route in plan.routes for stop in route.stops}
    in_use |= {request.trailer for request in instance.requests}
    spare: Counter[str | None] = Counter(
        each.depot
        for each in instance.trailers
        if each.id not in in_use and (each.available_from_s or 0) <= past.now_s
    )
    routes, begun = [], dict(past.begun)
    for route in plan.routes:
        stops = route.stops
        is_home = _is_home(route, past) and route.truck not in but_for
        if is_home and _has_time_left(trucks[route.truck], max(past.now_s, stops[-1].start_s or 0)):
            spare[stops[-1].site] -= 1
            keeps_trailer = _returns_at_home(route) and spare[stops[-1].site] < 0
            first = len(stops) - 1 - keeps_trailer
            if first < begun[route.truck]:
                stops, begun[route.truck] = _parked_before(stops, first, past.now_s), first + 1
        routes.append(replace(route, stops=stops))
    if (opened := replace(plan, routes=tuple(routes))) == plan:
        return plan, past
    return opened, Past.of(instance, opened, past.now_s, begun)


def closed(
    solution: Solution, plan: Solution, past: Past, but_for: Collection[str | None] = ()
) -> Solution:
    """Each of those trucks that gets no more work keeps the route that it had in `plan`."""
    homes = {r.truck: r for r in plan.routes if _is_home(r, past) and r.truck not in but_for}

    def kept(route: Route) -> Route:
        old = homes.get(route.truck, route)
        return old if _requests(old) == _requests(route) else route

    return replace(solution, routes=tuple(map(kept, solution.routes)))


def short_cutter(instance: Instance, solution: Solution) -> str | None:
    """A truck whose parks shorten its way, on an instance that does not allow that."""
    known = Catalogue(instance, ContainerStock.LIMITED)
    return next((r.truck for r in solution.routes if any(shortcuts(r.stops, known))), None)


def _is_home(route: Route, past: Past) -> bool:
    return past.begun.get(route.truck, 0) >= max(len(route.stops) - _returns_at_home(route), 2)


def _returns_at_home(route: Route) -> bool:
    before, end = route.stops[-2:]
    return before.action is Action.RETURN_TRAILER and before.site == end.site


def _has_time_left(truck: Truck, now_s: int) -> bool:
    until_s = truck.shifts_s[-1][1] if truck.shifts_s else truck.available_until_s
    return until_s is None or until_s > now_s


def _parked_before(stops: tuple[Stop, ...], number: int, now_s: int) -> tuple[Stop, ...]:
    arrival_s = cast(int, stops[number].arrival_s)
    leaves_s = max(arrival_s, now_s)
    park = Stop(
        action=Action.PARK,
        site=stops[number].site,
        arrival_s=arrival_s,
        start_s=arrival_s,
        departure_s=leaves_s,
        pauses_s=stops[number].pauses_s,
    )
    ahead = (Stop(action=s.action, site=s.site, trailer=s.trailer) for s in stops[number:])
    return (*stops[:number], park, *ahead)


def _requests(route: Route) -> set[str | None]:
    return {stop.request for stop in route.stops}
