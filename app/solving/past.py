"""What a plan says has happened by a given time."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import cast

from ttcrp.problem import Action, Instance, Period, Request, Route, Solution, Stop
from ttcrp.solver.hours import NEVER, OFF_DUTY, Driver, Leg, visit_at
from ttcrp.solver.job import Past
from ttcrp.solver.timing.tasks import clipped, timed
from ttcrp.solver.ways import Way, Ways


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


def past_of(instance: Instance, plan: Solution, now_s: int) -> Past:
    counts = {route.truck: begun_stops(instance, route, now_s) for route in plan.routes}
    return Past.of(instance, plan, now_s, {truck: n for truck, n in counts.items() if n})


def breakdowns_s(instance: Instance, plan: Solution, now_s: int) -> dict[str, int]:
    """When each truck dropped out that the plan has on an outing at the end of its availability.

    One that has only come home late is none of them, and neither is one that a delay will make so.
    """
    ends_s = {truck.id: truck.available_until_s for truck in instance.trucks}
    found = {}
    for route in plan.routes:
        if (until_s := ends_s.get(route.truck)) is not None and until_s <= now_s:
            undone = [stop for stop in route.stops if (stop.start_s or 0) > until_s]
            is_cut_off = bool(undone) and undone[-1] is route.stops[-1]
            if is_cut_off and any(stop.request or (stop.start_s or 0) > now_s for stop in undone):
                found[route.truck] = until_s
    return found


def aboard(stops: Sequence[Stop]) -> set[str | None]:
    """The requests that these stops pick up and do not deliver."""
    picked = {stop.request for stop in stops if stop.action is Action.PICKUP}
    return picked - {stop.request for stop in stops if stop.action is Action.DELIVERY}


def has_no_trailer(after: Stop) -> bool:
    """A park tells nothing: it leaves the truck as it was."""
    return after.action in (Action.START, Action.RETURN_TRAILER) or bool(after.drop_trailer)


def with_delays_passed_on(instance: Instance, plan: Solution, now_s: int = NEVER) -> Solution:
    """Each time is the stated one, or later if what comes before it leaves no room.

    So whoever corrects one time of a plan need not correct all that follow. Waiting absorbs a
    delay, but a rest keeps its length. Where a time has to move, or is still to come at `now_s`,
    the driver takes the rests that the limits then ask for.
    """
    requests: dict[str | None, Request] = {each.id: each for each in instance.requests}
    first_legs = {each.follows.request for each in instance.requests if each.follows}
    delivered_s: dict[str | None, int] = {}
    # A round passes a delay on from truck to truck once. Links in a circle would never settle.
    for _ in range(len(first_legs) + 1):
        routes = tuple(
            _delayed(route, instance, requests, delivered_s, now_s) for route in plan.routes
        )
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
    now_s: int,
) -> Route:
    first, driver = route.stops[0], Driver.rested(instance.driving_limits, instance.clock)
    leaves_s = max(cast(int, first.start_s), cast(int, first.departure_s))
    stops = [replace(first, departure_s=leaves_s)]
    ways = Ways(instance)
    for stated, stop in pairwise(route.stops):
        left_s, way = cast(int, stops[-1].departure_s), ways.between(stated.site, stop.site)
        leg = _leg(driver, left_s, way, _pauses_s(stated, stop, left_s, way), now_s, stop)
        driver, arrival_s = leg.driver, max(cast(int, stop.arrival_s), leg.arrival_s)
        request = requests.get(stop.request)
        is_known = request or stop.request is None
        service_s = visit_at(stop, instance, requests).service_s if is_known else 0
        before_s, after_s = _rest_s(instance, stop, service_s)
        start_s = max(cast(int, stop.start_s), arrival_s + before_s)
        if request and request.follows and stop.action is Action.PICKUP:
            ready_s = delivered_s.get(request.follows.request, -NEVER) + request.follows.wait_s
            start_s = max(start_s, ready_s)
        if start_s > now_s:
            start_s = driver.next_service_s(start_s, service_s)
        if start_s != stop.start_s:
            start_s = driver.next_service_s(_once_open_s(instance, stop, start_s), service_s)
            start_s = _once_open_s(instance, stop, start_s)
        driver = driver.after_service(start_s, start_s + service_s)
        departure_s = max(cast(int, stop.departure_s), start_s + service_s + after_s)
        stops.append(timed(stop, arrival_s, start_s, departure_s, leg.pauses_s))
    return replace(route, stops=tuple(stops))


def _pauses_s(before: Stop, stop: Stop, left_s: int, way: Way) -> tuple[Period, ...]:
    """The pauses of a leg, as much later as the truck leaves later than they were planned for.

    A wait for a ban to end is left out then, since the ban does not move.
    """
    planned_s = cast(int, before.departure_s)
    if stop.pauses_s and stop.pauses_s[0][0] < planned_s:  # the departure has been corrected
        paused_s = sum(to_s - since_s for since_s, to_s in stop.pauses_s)
        planned_s = min(cast(int, stop.arrival_s) - way.duration_s - paused_s, stop.pauses_s[0][0])
    late_s = left_s - planned_s
    return tuple(
        (since_s + late_s, to_s + late_s)
        for since_s, to_s in stop.pauses_s
        if not (late_s and any(part.speeds.moving_s(since_s)[0] == to_s for part in way.parts))
    )


def _leg(
    driver: Driver, left_s: int, way: Way, pauses_s: tuple[Period, ...], now_s: int, stop: Stop
) -> Leg:
    """With these pauses, and any more that the limits force unless the stated arrival is fact."""
    if way.parts:
        arrival_s, pauses_s = way.driven(left_s, pauses_s)
    else:
        arrival_s = left_s + way.duration_s + sum(to_s - since_s for since_s, to_s in pauses_s)
    if not driver.counts:
        return Leg(driver, arrival_s, pauses_s)
    is_fact = arrival_s <= cast(int, stop.arrival_s) <= now_s
    taken_s, time_s, done_s = list[Period](), left_s, left_s
    for from_s, to_s, part in way.stretches(left_s, pauses_s):
        # A pause that was forced before may have made the stated one later.
        leaves_s, done_s = time_s + from_s - done_s, to_s
        if is_fact:
            driver = driver.after_driving(from_s, to_s)
            continue
        leg = driver.drive_way(leaves_s, Way(to_s - from_s, [part] if part else []))
        for since_s, until_s in ((time_s, leaves_s), *leg.pauses_s):
            if taken_s and taken_s[-1][1] == since_s:
                since_s = taken_s.pop()[0]
            taken_s += [(since_s, until_s)] * (until_s > since_s)
        driver, time_s = leg.driver, leg.arrival_s
    if is_fact or time_s <= arrival_s:
        return Leg(driver, arrival_s, pauses_s)
    return Leg(driver, time_s, tuple(taken_s))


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
    hours = None if site is None or stop.action in OFF_DUTY else instance.sites[site].open_s
    ahead = clipped(hours or (), time_s, NEVER)
    return ahead[0][0] if ahead else time_s


def _drive_s(instance: Instance, before: Stop, stop: Stop) -> int:
    origin, site = (instance.site_index.get(str(each.site)) for each in (before, stop))
    return 0 if origin is None or site is None else instance.duration_s[origin][site]
