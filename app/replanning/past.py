"""What a plan says has happened by a given time."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import cast

from ttcrp.problem import Action, Instance, Request, Route, Solution, Stop
from ttcrp.solver.timing.tasks import NEVER, clipped, visit_at


def begun_stops(instance: Instance, route: Route, now_s: int) -> int:
    """How many stops have begun by `now_s`, or are being driven to. 0 if the truck has not left.

    `route` states all its times.
    """
    count = 0
    for number, stop in enumerate(route.stops[1:], start=1):
        before = route.stops[number - 1]
        has_left = cast(int, before.departure_s) < now_s and _drive_s(instance, before, stop) > 0
        if not has_left and cast(int, stop.start_s) > now_s:
            break
        count = number + 1
    return count


def with_delays_passed_on(instance: Instance, plan: Solution) -> Solution:
    """Each time is the stated one, or later if what comes before it leaves no room.

    So whoever corrects one time of a plan need not correct all that follow. Waiting absorbs a
    delay, but a rest keeps its length.
    """
    requests: dict[str | None, Request] = {each.id: each for each in instance.requests}
    first_legs = {each.follows.request for each in instance.requests if each.follows}
    delivered_s: dict[str | None, int] = {}
    # A round passes a delay on from truck to truck once. Links in a circle would never settle.
    for _ in range(len(first_legs) + 1):
        routes = tuple(_delayed(route, instance, requests, delivered_s) for route in plan.routes)
        before_s, delivered_s = (
            delivered_s,
            {
                stop.request: cast(int, stop.start_s) + requests[stop.request].delivery.service_s
                for route in routes
                for stop in route.stops
                if stop.action is Action.DELIVERY and stop.request in first_legs
            },
        )
        if delivered_s == before_s:
            break
    return replace(plan, routes=routes)


def _delayed(
    route: Route,
    instance: Instance,
    requests: Mapping[str | None, Request],
    delivered_s: Mapping[str | None, int],
) -> Route:
    first = route.stops[0]
    leaves_s = max(cast(int, first.start_s), cast(int, first.departure_s))
    stops = [replace(first, departure_s=leaves_s)]
    for stated, stop in pairwise(route.stops):
        left_s = cast(int, stops[-1].departure_s)
        late_s = left_s - cast(int, stated.departure_s)
        pauses_s = tuple((since_s + late_s, to_s + late_s) for since_s, to_s in stop.pauses_s)
        leg_s = _drive_s(instance, stated, stop) + sum(to_s - since_s for since_s, to_s in pauses_s)
        arrival_s = max(cast(int, stop.arrival_s), left_s + leg_s)
        request = requests.get(stop.request)
        is_known = request or stop.request is None
        service_s = visit_at(stop, instance, requests).service_s if is_known else 0
        before_s, after_s = _rest_s(instance, stop, service_s)
        start_s = max(cast(int, stop.start_s), arrival_s + before_s)
        if request and request.follows and stop.action is Action.PICKUP:
            ready_s = delivered_s.get(request.follows.request, -NEVER) + request.follows.wait_s
            start_s = max(start_s, ready_s)
        if start_s != stop.start_s:
            start_s = _once_open_s(instance, stop, start_s)
        departure_s = max(cast(int, stop.departure_s), start_s + service_s + after_s)
        moved = replace(stop, arrival_s=arrival_s, start_s=start_s, departure_s=departure_s)
        stops.append(replace(moved, pauses_s=pauses_s))
    return replace(route, stops=tuple(stops))


def _rest_s(instance: Instance, stop: Stop, service_s: int) -> tuple[int, int]:
    """The waiting before and after a service that makes a rest, and so cannot absorb a delay."""
    before_s = max(cast(int, stop.start_s) - cast(int, stop.arrival_s), 0)
    after_s = max(cast(int, stop.departure_s) - cast(int, stop.start_s) - service_s, 0)
    kept_before_s = kept_after_s = 0
    for limit in instance.driving_limits:
        if limit.service_counts or not service_s:
            if before_s + after_s >= (waiting_s := limit.pause_s - service_s):
                kept_before_s = max(kept_before_s, waiting_s - after_s)
                kept_after_s = max(kept_after_s, min(waiting_s, after_s))
        else:
            kept_before_s = max(kept_before_s, limit.pause_s * (before_s >= limit.pause_s))
            kept_after_s = max(kept_after_s, limit.pause_s * (after_s >= limit.pause_s))
    return kept_before_s, kept_after_s


def _once_open_s(instance: Instance, stop: Stop, time_s: int) -> int:
    site = instance.site_index.get(str(stop.site))
    hours = None if site is None or stop.action is Action.END else instance.sites[site].open_s
    ahead = clipped(hours or (), time_s, NEVER)
    return ahead[0][0] if ahead else time_s


def _drive_s(instance: Instance, before: Stop, stop: Stop) -> int:
    origin, site = (instance.site_index.get(str(each.site)) for each in (before, stop))
    return 0 if origin is None or site is None else instance.duration_s[origin][site]
