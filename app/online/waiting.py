"""Where trucks wait while orders may still come. A leg that has begun cannot be taken back."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from ttcrp.problem import Action, ContainerStock, Instance, Route, Solution, Stop
from ttcrp.replanning.past import begun_stops
from ttcrp.solver.timing.tasks import NEVER
from ttcrp.validators import validate


def held_back(
    instance: Instance, plan: Solution, now_s: int | None, stock: ContainerStock
) -> Solution:
    """Trucks wait before a drive and not after it, and go home only when all known work is done.

    A route in which either would break a rule does without it. `plan` states all its times.
    """
    stops = (stop for route in plan.routes for stop in route.stops)
    done_s = max((cast(int, s.start_s) for s in stops if s.action is Action.DELIVERY), default=0)
    shift_ends_s = {truck.id: truck.available_until_s for truck in instance.trucks}

    def wherever_valid(plan: Solution, change: Callable[[Route, int], Route]) -> Solution:
        routes = [
            change(route, begun_stops(instance, route, -NEVER if now_s is None else now_s))
            for route in plan.routes
        ]
        verdict = validate(instance, Solution(routes=tuple(routes)), container_stock=stock)
        broken = {violation.truck for violation in verdict.violations}
        both = zip(plan.routes, routes, strict=True)
        return Solution(routes=tuple(old if old.truck in broken else new for old, new in both))

    def lingering(route: Route, begun: int) -> Route:
        return _home_later(route, begun, done_s, shift_ends_s[route.truck])

    return wherever_valid(wherever_valid(plan, _waiting_first), lingering)


def _waiting_first(route: Route, begun: int) -> Route:
    stops = list(route.stops)
    for number in range(max(begun, 1), len(stops)):
        wait_s = cast(int, stops[number].start_s) - cast(int, stops[number].arrival_s)
        stops[number - 1], stops[number] = _leg_later(stops[number - 1], stops[number], wait_s)
    return replace(route, stops=tuple(stops))


def _home_later(route: Route, begun: int, leaves_s: int, shift_ends_s: int | None) -> Route:
    stops = list(route.stops)
    last = max((n for n, stop in enumerate(stops) if stop.action is Action.DELIVERY), default=0)
    later_s = leaves_s - cast(int, stops[last].departure_s)
    if shift_ends_s is not None:
        later_s = min(later_s, shift_ends_s - cast(int, stops[-1].departure_s))
    if begun > last + 1 or later_s <= 0:
        return route
    for number in range(last + 1, len(stops)):
        stops[number - 1], stop = _leg_later(stops[number - 1], stops[number], later_s)
        stops[number] = replace(stop, start_s=cast(int, stop.start_s) + later_s)
    stops[-1] = replace(stops[-1], departure_s=cast(int, stops[-1].departure_s) + later_s)
    return replace(route, stops=tuple(stops))


def _leg_later(before: Stop, stop: Stop, by_s: int) -> tuple[Stop, Stop]:
    pauses_s = tuple((since_s + by_s, until_s + by_s) for since_s, until_s in stop.pauses_s)
    return (
        replace(before, departure_s=cast(int, before.departure_s) + by_s),
        replace(stop, arrival_s=cast(int, stop.arrival_s) + by_s, pauses_s=pauses_s),
    )
