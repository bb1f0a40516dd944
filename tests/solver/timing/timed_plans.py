"""Random valid plans in a few dozen seconds. The times come first, and the windows around them."""

import random
from dataclasses import replace
from itertools import pairwise, product

from tests.builders import instance, request, trailer, truck
from ttcrp.problem import (
    Action,
    CalendarSpan,
    Clock,
    Costs,
    DrivingLimit,
    Link,
    Route,
    Solution,
    SpeedProfile,
    Stop,
    Zone,
)
from ttcrp.solver.hours import OFF_DUTY, Driver
from ttcrp.solver.ways import Ways

SITES = ("D1", "P1", "W1", "W2")


MONDAY_S = 4 * 86_400


def timed_plan(seed, *, trucks=1, requests=2, limits=0, **uses):
    """An instance and a valid solution, with `requests` on each truck and up to `limits` limits.

    `uses` may switch on hours, links, releases, duty, money, shifts, speeds and calendar. With the
    last, trucks start in the last seconds of a Sunday.
    """
    hours, links, releases, duty, calendar = (
        uses.pop(name, False) for name in ("hours", "links", "releases", "duty", "calendar")
    )
    money, shifts, speeds = (uses.pop(name, False) for name in ("money", "shifts", "speeds"))
    assert not uses
    rng = random.Random(seed)
    drives_s = {(a, b): rng.choice((0, 1, 2, 3, 5)) * (a != b) for a, b in product(SITES, SITES)}
    rules = sorted(_limit(rng) for _ in range(limits))
    rules = [DrivingLimit(drive_s=d, pause_s=p, service_counts=c) for d, p, c in set(rules)]
    if duty:
        rules = [replace(x, duty_s=x.drive_s + rng.randint(0, 5)) for x in sorted(rules, key=str)]
    from_s = MONDAY_S - rng.randint(5, 40) if calendar else 0
    for span in CalendarSpan if calendar else ():
        rules.append(DrivingLimit(drive_s=rng.randint(8, 25), per=span))
    roads = instance(sites=" ".join(SITES), drives_s=drives_s)
    roads = _with_speeds(rng, roads, from_s) if speeds else roads
    orders = {}
    routes = []
    for number in range(trucks):
        own = [_request(rng, f"R{number}-{n}") for n in range(requests)]
        orders |= {order.id: order for order in own}
        stops = _stops(rng, own, f"M{number}", has_parks=shifts)
        stops = _timed(rng, stops, orders, Ways(roads), rules, from_s)
        routes.append(Route(truck=f"T{number}", stops=tuple(stops)))
    stops = [stop for route in routes for stop in route.stops]
    for stop in stops:
        if stop.request:
            orders[stop.request] = _with_window(rng, orders[stop.request], stop)
    if links:
        _link(rng, orders, stops)
    if releases:
        _release(rng, orders, stops)
    problem = instance(
        *orders.values(),
        sites=" ".join(SITES),
        drives_s=drives_s,
        open_s={site: _hours(rng, site, stops) for site in SITES if hours and rng.random() < 0.7},
        trucks=[truck(route.truck) for route in routes],
        trailers=[trailer(f"M{number}") for number in range(trucks)],
        driving_limits=sorted(rules, key=lambda rule: (rule.drive_s, rule.pause_s)),
    )
    if speeds:
        sites = [replace(a, zone=b.zone) for a, b in zip(problem.sites, roads.sites, strict=True)]
        profiles = {"speed_profiles": roads.speed_profiles, "profile_index": roads.profile_index}
        problem = replace(problem, sites=sites, **profiles)
    if shifts:
        problem = _with_shifts(rng, problem, routes)
    return _with_money(rng, problem, stops) if money else problem, Solution(routes=tuple(routes))


def _with_speeds(rng, roads, from_s):
    def profile(name):
        moments_s = sorted(rng.sample(range(from_s, from_s + 60), rng.randint(1, 6)))
        percents = [rng.choice((0, 25, 50, 100, 200)) for _ in moments_s[1:]]
        return SpeedProfile(id=name, steps=tuple(zip(moments_s, [*percents, 100], strict=True)))

    zones = (None, Zone(profile="b", inside_s=rng.randint(1, 3)))
    return replace(
        roads,
        speed_profiles=[profile("a"), profile("b")],
        profile_index=[[rng.randrange(2) for _ in SITES] for _ in SITES],
        sites=[replace(site, zone=rng.choice(zones)) for site in roads.sites],
    )


def _with_shifts(rng, problem, routes):
    """And each trailer is booked until just before it is taken."""
    trucks, trailers = [], []
    for lorry, pulled, route in zip(problem.trucks, problem.trailers, routes, strict=True):
        shifts_s = []
        for first, last in pairwise(stop for stop in route.stops if stop.action in OFF_DUTY):
            from_s = max(first.start_s - rng.choice((0, 3)), 0)
            if first.action is Action.PARK:
                from_s = first.departure_s - rng.choice((0, 3))
            from_s = shifts_s.pop()[0] if shifts_s and from_s <= shifts_s[-1][1] else from_s
            shifts_s.append((from_s, last.start_s + rng.choice((1, 2, 9))))
        trucks.append(replace(lorry, shifts_s=tuple(shifts_s)))
        free_s = max(route.stops[1].start_s - rng.choice((0, 9)), 0)
        trailers.append(replace(pulled, available_from_s=free_s))
    return replace(problem, trucks=trucks, trailers=trailers)


def _with_money(rng, problem, stops):
    orders = {order.id: order for order in problem.requests}
    for stop in stops:
        if stop.request and rng.random() < 0.5:
            visit = getattr(orders[stop.request], stop.action)
            due_s = max(stop.start_s + rng.randint(-6, 6), 0)
            visit = replace(visit, due_s=due_s, per_late_hour=3600 * rng.choice((1, 3, 9)))
            orders[stop.request] = replace(orders[stop.request], **{stop.action.value: visit})
    costs = Costs(per_km=100, per_hour=3600 * rng.choice((0, 2, 5)), per_outing=rng.choice((0, 9)))
    return replace(problem, requests=orders.values(), costs=costs)


def _limit(rng):
    drive_s = rng.randint(2, 9)
    return drive_s, rng.randint(1, drive_s), rng.random() < 0.4


def _request(rng, id):
    warehouse, service_s = rng.choice(("W1", "W2")), rng.choice((0, 0, 1, 2))
    if rng.random() < 0.5:
        return request(id, "IF", ("P1", warehouse), service_s=service_s)
    return request(id, "IE", (warehouse, None), service_s=service_s)


def _stops(rng, orders, trailer_id, has_parks):
    yield Stop(action=Action.START, site="D1")
    yield Stop(action=Action.TAKE_TRAILER, site="D1", trailer=trailer_id)
    waiting, aboard = list(orders), []
    while waiting or aboard:
        if has_parks and rng.random() < 0.3:
            yield Stop(action=Action.PARK, site="D1")
        if waiting and (not aboard or (len(aboard) < 2 and rng.random() < 0.3)):
            aboard.append(order := waiting.pop())
            yield Stop(action=Action.PICKUP, site=order.pickup.site, request=order.id)
        else:
            order = aboard.pop(rng.randrange(len(aboard)))
            yield Stop(action=Action.DELIVERY, site=order.delivery.site or "D1", request=order.id)
    yield Stop(action=Action.RETURN_TRAILER, site="D1", trailer=trailer_id)
    yield Stop(action=Action.END, site="D1")


def _timed(rng, stops, orders, ways, limits, time_s):
    """The driver dawdles at sites, and pauses on the road whenever a limit is reached."""
    site, driver = "D1", Driver.rested(limits, Clock())
    for stop in stops:
        driver, arrival_s, pauses_s = driver.drive_way(time_s, ways.between(site, stop.site))
        service_s = orders[stop.request].pickup.service_s if stop.request else 0
        ready_s = arrival_s + (rng.choice((0, 0, 2, 7)) if stop.request else 0)
        start_s = driver.next_service_s(ready_s, service_s)
        driver = driver.after_service(start_s, start_s + service_s)
        time_s, site = start_s + service_s, stop.site
        if stop.action is Action.PARK:
            time_s += rng.choice((0, 5, 15))
            stop = replace(stop, departure_s=time_s)
        yield replace(stop, start_s=start_s, pauses_s=pauses_s)


def _with_window(rng, order, stop):
    before_s, after_s = (rng.choice((None, None, 0, 1, 4)) for _ in range(2))
    visit = replace(
        getattr(order, stop.action),
        earliest_s=None if before_s is None else max(0, stop.start_s - before_s),
        latest_s=None if after_s is None else stop.start_s + after_s,
    )
    return replace(order, **{stop.action.value: visit})


def _hours(rng, site, stops):
    used_s = {stop.start_s for stop in stops if stop.site == site}
    periods, opens_s = [], 0
    while opens_s <= max(stop.start_s for stop in stops):
        opens_s = max(opens_s, min(s.start_s for s in stops if s.start_s >= opens_s) - 30)
        closes_s = opens_s + rng.randint(0, 4)
        if not periods or rng.random() < 0.4 or used_s & set(range(opens_s, closes_s + 1)):
            periods.append((opens_s, closes_s))
        opens_s = closes_s + 1
    return tuple(periods)


def _release(rng, orders, stops):
    """Orders come in at, or just before, the moment at which the truck sets off for them."""
    for before, stop in pairwise(stops):
        if stop.action is Action.PICKUP and rng.random() < 0.7:
            service_s = orders[before.request].pickup.service_s if before.request else 0
            known_s = max(0, before.start_s + service_s - rng.choice((0, 0, 2)))
            orders[stop.request] = replace(orders[stop.request], known_from_s=known_s)


def _link(rng, orders, stops):
    """Makes IE requests follow IF requests that are delivered at their site in time."""
    firsts = [s for s in stops if s.action is Action.DELIVERY and orders[s.request].kind == "IF"]
    for stop in stops:
        if stop.action is not Action.PICKUP or orders[stop.request].kind != "IE":
            continue
        for first in firsts:
            spare_s = stop.start_s - first.start_s - orders[first.request].delivery.service_s
            if first.site == stop.site and spare_s > 0:
                link = Link(request=first.request, wait_s=rng.randint(0, min(spare_s, 4)))
                orders[stop.request] = replace(orders[stop.request], follows=link)
                firsts.remove(first)
                break
