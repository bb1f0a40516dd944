"""A truck that drops out on an outing stops where it is, and another may fetch its trailer.

That place becomes a site. A request has one pickup and a trailer is taken once, so in the past each
box and the trailer get a stand-in. The real ones wait at the new site. All of it can be read off
the plan, so a later instance that knows nothing of it can be amended again.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

from ttcrp.problem import (
    NO_ROAD,
    Action,
    EmptyContainer,
    Instance,
    Request,
    RequestKind,
    Route,
    Site,
    SiteKind,
    Size,
    Solution,
    Stop,
    Truck,
    Visit,
)
from ttcrp.problem.limits import MAX_MATRIX_ENTRY
from ttcrp.problem.parts import Matrix
from ttcrp.problem.spelling import listed
from ttcrp.solver.hours import OFF_DUTY, driver_after, visit_at
from ttcrp.solver.timing.tasks import timed
from ttcrp.solver.ways import FULL_SPEED, Ways
from ttcrp.solving.past import aboard, breakdowns_s, has_no_trailer, with_delays_passed_on

_STOPPED = " stopped before "
_EARLIER = " (earlier)"


def with_breakdowns(
    instance: Instance, plan: Solution, now_s: int, notes: list[str]
) -> tuple[Instance, Solution]:
    """The plan with such trucks stopped, and the instance that allows for all that have stopped."""
    instance = _with_places(instance, plan, notes)
    for truck, at_s in breakdowns_s(instance, plan, now_s).items():
        delayed = with_delays_passed_on(instance, plan, now_s)
        plan = _cut(instance, plan, next(r for r in delayed.routes if r.truck == truck), at_s)
        instance = _with_places(instance, plan, notes)
    return instance, plan


def has_stopped(instance: Instance, plan: Solution) -> bool:
    """Whether the plan has a truck break down at a place that the instance lacks."""
    stops = ((stop, route.truck) for route in plan.routes for stop in route.stops)
    return any(stop.site not in instance.site_index and _bound_for(stop, t) for stop, t in stops)


def left_behind(instance: Instance, plan: Solution) -> set[str | None]:
    """The requests that wait where a truck has stopped."""
    places = {s.site for route in plan.routes for s in route.stops if _bound_for(s, route.truck)}
    return {request.id for request in instance.requests if request.pickup.site in places}


def _bound_for(stop: Stop, truck: str) -> str | None:
    """The site that a truck was driving to, if this stop is where it broke down."""
    site = stop.site or ""
    return site.removeprefix(truck + _STOPPED) if site.startswith(truck + _STOPPED) else None


def is_stand_in(request: str, truck: str) -> bool:
    return request.endswith(_mark(truck))


def _mark(truck: str) -> str:
    return f" (until {truck} stopped)"


def _cut(instance: Instance, plan: Solution, route: Route, at_s: int) -> Solution:
    """The plan with that route ending where the truck is at `at_s`. A service is finished."""
    done = [stop for stop in route.stops if cast(int, stop.start_s) <= at_s]
    while done and done[-1].action in (Action.START, Action.PARK):
        if cast(int, done[-1].departure_s) < at_s:
            break
        done.pop()
    if all(stop.action in OFF_DUTY for stop in done):
        return replace(plan, routes=tuple(r for r in plan.routes if r.truck != route.truck))
    last, bound = done[-1], route.stops[len(done)]
    way, left_s = Ways(instance).between(last.site, bound.site), cast(int, last.departure_s)
    stretches_s = way.stretches(left_s, bound.pauses_s)
    driven_s = [(from_s, min(to_s, at_s)) for from_s, to_s, _ in stretches_s if from_s < at_s]
    # An order that is gone has no service.
    known: dict[str | None, Request] = {each.id: each for each in instance.requests}
    worked = [
        replace(s, action=Action.PARK) if s.request and s.request not in known else s for s in done
    ]
    if not driven_s:
        service_s = visit_at(worked[-1], instance, known).service_s
        done[-1] = replace(last, departure_s=min(left_s, cast(int, last.start_s) + service_s))
    arrival_s = driven_s[-1][1] if driven_s else cast(int, done[-1].departure_s)
    site, mark = f"{route.truck}{_STOPPED}{bound.site}", _mark(route.truck)
    boxes = sorted(map(str, aboard(done)))
    ahead = [
        Stop(action=Action.DELIVERY, site=site, request=box + mark, drop_trailer=box == boxes[-1])
        for box in boxes
    ]
    trailer, since = _pulled(done)
    starts_s = ends_s = arrival_s
    if trailer and not boxes:
        ahead.append(Stop(action=Action.RETURN_TRAILER, site=site))
        driver = driver_after(worked, instance, known)
        for stretch_s in driven_s:
            driver = driver.after_driving(*stretch_s)
        starts_s = driver.next_service_s(arrival_s, instance.trailer_return_s)
        ends_s = starts_s + instance.trailer_return_s
    pauses_s = tuple(each for each in bound.pauses_s if each[1] < arrival_s)
    ahead = [timed(stop, arrival_s, starts_s, ends_s, ()) for stop in ahead]
    ahead.append(timed(Stop(action=Action.END, site=site), ends_s, ends_s, ends_s, ()))
    ahead[0] = replace(ahead[0], pauses_s=pauses_s)
    # A stand-in follows no first leg, so the trailer under it has no history either.
    earlier = _EARLIER * (done[since].request in boxes)

    def renamed(stop: Stop, is_last_haul: bool) -> Stop:
        if trailer and stop.trailer == trailer and cast(int, stop.start_s) <= at_s:
            stop = replace(stop, trailer=trailer + earlier * (not is_last_haul) + mark)
        return replace(stop, request=f"{stop.request}{mark}") if stop.request in boxes else stop

    def kept(other: Route) -> Iterator[Stop]:
        if other.truck == route.truck:
            yield from (renamed(stop, number >= since) for number, stop in enumerate(done))
            yield from ahead
        else:
            yield from (renamed(stop, False) for stop in other.stops)

    return replace(plan, routes=tuple(replace(r, stops=tuple(kept(r))) for r in plan.routes))


def _pulled(stops: Sequence[Stop]) -> tuple[str | None, int]:
    """The trailer that a truck has after these stops, and the number of the one where it got it."""
    trailer, since = None, 0
    for number, stop in enumerate(stops):
        if has_no_trailer(stop):
            trailer = None
        elif trailer is None and stop.trailer:
            trailer, since = stop.trailer, number
    return trailer, since


def _with_places(instance: Instance, plan: Solution, notes: list[str]) -> Instance:
    trucks = {truck.id for truck in instance.trucks}
    for route in plan.routes:
        for number, stop in enumerate(route.stops):
            bound = _bound_for(stop, route.truck)
            is_new = stop.site not in instance.site_index and route.truck in trucks
            if is_new and bound in instance.site_index:
                instance = _with_place(instance, plan, route, number, notes)
    return instance


def _with_place(
    instance: Instance, plan: Solution, route: Route, number: int, notes: list[str]
) -> Instance:
    """With the site of stop `number`, and all that a truck has left there."""
    done, stop, mark = route.stops[:number], route.stops[number], _mark(route.truck)
    instance, site = _with_site(instance, done[-1], stop, route.truck), str(stop.site)
    requests = {request.id: request for request in instance.requests}
    stock = {empty.id: empty for empty in instance.containers}
    trailers = {trailer.id: trailer for trailer in instance.trailers}
    if trailer := trailers.get(str(_pulled(done)[0]).removesuffix(mark)):
        for name, use in _first_uses(plan, (trailer.id + _EARLIER + mark, trailer.id + mark)):
            trailers[name] = replace(
                trailer, id=name, depot=str(use.site), return_sites=(site,), available_from_s=None
            )
            if (carried := requests.get(use.request or "")) and carried.trailer:
                requests[carried.id] = replace(carried, trailer=name)
        trailers[trailer.id] = replace(trailer, depot=site)
    left = dict(_pickups_there(instance, done, cast(int, stop.start_s), mark))
    for position, (name, visit) in enumerate(left.items()):
        real, under = requests[name], trailer.id if trailer and not position else None
        pickup = replace(visit, site=site)
        requests[name] = _unpinned(replace(real, pickup=pickup, trailer=under, follows=None), route)
        if real.kind is RequestKind.OUTBOUND_EMPTY:
            own = EmptyContainer(id=name + mark, depot=site, size=real.size, line=real.line)
            stock[own.id] = own
    served = {stop.request for stop in done}
    for second in requests.values():
        if (
            second.follows
            and second.follows.request in {*left, *served}
            and second.id not in served
        ):
            requests[second.id] = _unpinned(second, route)
    load = f"; {trailer.id}{f' with {listed(left)}' * bool(left)} stands there" if trailer else ""
    notes.append(f"{route.truck} stops {instance.sites[-1].name}{load}")
    ends_s = cast(int, next(s for s in route.stops[number:] if s.request is None).departure_s)
    return replace(
        instance,
        trucks=tuple(
            _ending(t, site, ends_s) if t.id == route.truck else t for t in instance.trucks
        ),
        requests=(*requests.values(), *_stand_ins(instance, route, number)),
        trailers=tuple(trailers.values()),
        containers=tuple(stock.values()),
    )


def _first_uses(plan: Solution, trailers: Sequence[str]) -> Iterator[tuple[str, Stop]]:
    for name in trailers:
        if uses := [stop for route in plan.routes for stop in route.stops if stop.trailer == name]:
            yield name, min(uses, key=lambda stop: stop.start_s or 0)


def _pickups_there(
    instance: Instance, done: Sequence[Stop], at_s: int, mark: str
) -> Iterator[tuple[str, Visit]]:
    """Of the boxes aboard, and of one that the truck was staying for with its trailer under it."""
    requests, last = {request.id: request for request in instance.requests}, done[-1]
    for name in sorted(str(box).removesuffix(mark) for box in aboard(done)):
        if name in requests:
            yield name, Visit(earliest_s=at_s, service_s=instance.trailer_pickup_s)
    for second in instance.requests if last.action is Action.DELIVERY else ():
        if (link := second.follows) and link.stay and link.request == last.request:
            ready_s = cast(int, last.start_s) + requests[link.request].delivery.service_s
            ready_s = max(ready_s + link.wait_s, second.pickup.earliest_s or 0)
            yield second.id, replace(second.pickup, earliest_s=ready_s, latest_s=None)


def _stand_ins(instance: Instance, route: Route, number: int) -> Iterator[Request]:
    """For the boxes that are aboard on the way to stop `number`."""
    requests = {request.id: request for request in instance.requests}
    stock: dict[str | None, EmptyContainer] = {empty.id: empty for empty in instance.containers}
    done, mark = route.stops[:number], _mark(route.truck)
    pulled, since = _pulled(done)
    for position, pickup in enumerate(done):
        if pickup.action is Action.PICKUP and (name := str(pickup.request)).endswith(mark):
            real, empty = requests.get(name.removesuffix(mark)), stock.get(pickup.container)
            yield Request(
                id=name,
                kind=RequestKind.OUTBOUND_EMPTY if empty else RequestKind.INBOUND_FULL,
                size=empty.size if empty else real.size if real else Size.FT20,
                pickup=Visit(site=pickup.site, service_s=real.pickup.service_s if real else 0),
                delivery=Visit(site=route.stops[number].site),
                trailer=pulled if position == since else None,
                drop_trailer=any(s.request == name and s.drop_trailer for s in route.stops),
            )


def _unpinned(request: Request, route: Route) -> Request:
    """Another of our own trucks has to finish it."""
    others = tuple(each for each in request.trucks or () if each != route.truck)
    return replace(request, trucks=others or None, outsource_cost=None)


def _ending(truck: Truck, site: str, ends_s: int) -> Truck:
    until_s = truck.available_until_s and max(truck.available_until_s, ends_s)
    return replace(truck, end_sites=(*truck.end_sites, site), available_until_s=until_s)


def _with_site(instance: Instance, before: Stop, stop: Stop, truck: str) -> Instance:
    """It lies so far along the leg as was driven. All ways to it lead through the leg's ends."""
    bound = str(_bound_for(stop, truck))
    origin, goal = instance.site_index[str(before.site)], instance.site_index[bound]
    way, at_s, work = Ways(instance).between(before.site, bound), cast(int, stop.arrival_s), 0.0
    for from_s, to_s, part in way.stretches(cast(int, before.departure_s), stop.pauses_s):
        if (until_s := min(to_s, at_s)) > from_s:
            by = part.speeds.work_by if part else lambda moment_s: FULL_SPEED * moment_s
            work += min(by(until_s) - by(from_s), part.work if part else math.inf)
    driven_s = int(work // FULL_SPEED)
    share = driven_s / max(way.duration_s, 1)
    first, last = instance.sites[origin], instance.sites[goal]
    inside_s = last.zone.inside_s - (way.duration_s - driven_s) if last.zone else 0
    site = Site(
        id=str(stop.site),
        kind=SiteKind.DEPOT,
        name=f"{share * instance.distance_m[origin][goal] / 1000:,.0f} km from "
        f"{first.name or first.id} towards {last.name or last.id}",
        lat=_between(first.lat, last.lat, share),
        lon=_between(first.lon, last.lon, share),
        estimated=True,
        zone=replace(last.zone, inside_s=inside_s) if last.zone and inside_s > 0 else None,
    )
    index = instance.profile_index
    return replace(
        instance,
        sites=(*instance.sites, site),
        distance_m=_extended(instance.distance_m, origin, goal, share),
        duration_s=_extended(instance.duration_s, origin, goal, share),
        profile_index=index and tuple((*row, row[goal]) for row in (*index, index[origin])),
    )


def _between(first: float | None, last: float | None, share: float) -> float | None:
    return None if first is None or last is None else round(first + share * (last - first), 6)


def _extended(matrix: Matrix, origin: int, goal: int, share: float) -> Matrix:
    there, back = matrix[origin][goal], matrix[goal][origin]
    back = there if back == NO_ROAD else back

    def least(*ways: tuple[int, float]) -> int:
        lengths = (min(a + round(b), MAX_MATRIX_ENTRY) for a, b in ways if a != NO_ROAD)
        return min(lengths, default=NO_ROAD)

    to = [least((row[origin], share * there), (row[goal], (1 - share) * back)) for row in matrix]
    to[origin] = round(share * there)
    onward = zip(matrix[goal], matrix[origin], strict=True)
    away = (least((on, (1 - share) * there), (off, share * back)) for on, off in onward)
    return (*((*row, length) for row, length in zip(matrix, to, strict=True)), (*away, 0))
