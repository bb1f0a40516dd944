"""Driving an unserved order all the same, as soon as can be, to see by how much it misses."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ttcrp.problem import (
    NO_ROAD,
    Action,
    ContainerStock,
    Instance,
    Request,
    Route,
    Solution,
    Stop,
    Trailer,
    Truck,
)
from ttcrp.solver.bounds.depots import request_sites
from ttcrp.solver.hours import NEVER, OFF_DUTY, Driver, driver_after, visit_at
from ttcrp.solver.result import UnservedReason
from ttcrp.solver.timing.tasks import clipped
from ttcrp.solver.ways import Way, Ways

_MOST_STEPS = 60_000  # under a second
_STEPS_UNDER_LIMITS = 6

Choices = Sequence[Sequence[Stop]]
"""For each stop to be made, the same at each site where it can be."""


class Attempt(NamedTuple):
    """A truck that has come as far as `stop`. Its `worst` stop so far was `late_s` too late."""

    truck: Truck
    stop: Stop
    start_s: int
    done_s: int
    driver: Driver
    shift_ends_s: int
    before: "Attempt | None" = None
    distance_m: int = 0
    paused_s: int = 0
    closed_s: int = 0  # how long it found this stop's site closed
    late_s: int = 0
    worst: "Attempt | None" = None

    def chain(self) -> list["Attempt"]:
        attempts = [self]
        while before := attempts[-1].before:
            attempts.append(before)
        return attempts[::-1]


class Attempts:
    """Each answer is the attempt that misses by least. Once much work is done, there are none."""

    def __init__(self, instance: Instance, stock: ContainerStock, now_s: int | None) -> None:
        self.instance, self.ways, self.now_s = instance, Ways(instance), now_s or 0
        self.requests: dict[str | None, Request] = {each.id: each for each in instance.requests}
        self.trailers: dict[str | None, Trailer] = {each.id: each for each in instance.trailers}
        self.seconds = {r.follows.request: r for r in instance.requests if r.follows}
        self.ends = dict(zip(self.requests, request_sites(instance, stock), strict=True))
        self.rested = Driver.rested(instance.driving_limits, instance.clock)
        self.steps_left = _MOST_STEPS
        self.lifted: UnservedReason | None = None
        self._openings: dict[str, list[tuple[Attempt, Trailer, int]]] = {}

    def legs(self, request: Request) -> list[Request]:
        first = self.requests[request.follows.request] if request.follows else request
        return [first, *filter(None, [self.seconds.get(first.id)])]

    def alone(self, request: Request, lifted: UnservedReason | None = None) -> Attempt | None:
        """In one outing of a truck with nothing else to do, without the rule that is `lifted`."""
        legs, best, self.lifted = self.legs(request), None, lifted
        under_boxes = {each.trailer for each in self.requests.values()}
        trailers = {
            (each.depot, each.return_sites, each.available_from_s): each
            for each in self.trailers.values()
            if (each.id == legs[0].trailer if legs[0].trailer else each.id not in under_boxes)
            and self._carries(each, legs)
        }
        for start, trailer in product(self._starts(legs), trailers.values()):
            take = Stop(action=Action.TAKE_TRAILER, site=trailer.depot, trailer=trailer.id)
            choices = [*([[take]] * (not legs[0].trailer)), *self._stops(legs)]
            if not legs[-1].drop_trailer:
                choices.append(_at_any(Action.RETURN_TRAILER, trailer.return_sites))
            choices.append(_at_any(Action.END, start.truck.end_sites))
            best = self._driven(start, choices, best)
            if best and not best.late_s:
                break
        self.lifted = None
        return best if self.steps_left > 0 else None

    def inserted(self, request: Request, solution: Solution) -> Attempt | None:
        """Into a route, at a point where its trailer is empty."""
        legs, best = self.legs(request), None
        if legs[0].trailer or legs[-1].drop_trailer:
            return None
        for route in solution.routes:
            if route.truck not in self._openings:
                self._openings[route.truck] = list(self._openings_of(route))
            for attempt, trailer, number in self._openings[route.truck]:
                if self._pulls(attempt.truck, legs) and self._carries(trailer, legs):
                    rest = ([stop] for stop in route.stops[number + 1 :])
                    best = self._driven(attempt, [*self._stops(legs), *rest], best)
        return best

    def _openings_of(self, route: Route) -> Iterator[tuple[Attempt, Trailer, int]]:
        """The truck after each stop, as soon as it can be there, if it could take another order."""
        truck = next((each for each in self.instance.trucks if each.id == route.truck), None)
        stops, index = route.stops, self.instance.site_index
        if truck is None or not all(
            stop.site in index
            and None not in (stop.start_s, stop.departure_s)
            and (stop.request in self.requests or stop.action not in _CARGO)
            for stop in stops
        ):
            return
        past = max(sum((stop.start_s or 0) <= self.now_s for stop in stops), 1)
        attempt = Attempt(truck, stops[0], 0, truck.available_from_s, self.rested, NEVER)
        boxes, trailer = 0, None
        for number, stop in enumerate(stops[1:-1], start=1):
            attempt = self._step(attempt, stop)
            if number < past:
                start_s = stop.start_s or 0
                done_s = start_s + attempt.done_s - attempt.start_s
                driver = driver_after(stops[: number + 1], self.instance, self.requests)
                attempt = attempt._replace(
                    start_s=start_s, done_s=done_s, driver=driver, late_s=0, worst=None
                )
            boxes += (stop.action is Action.PICKUP) - (stop.action is Action.DELIVERY)
            is_left = stop.action is Action.RETURN_TRAILER or stop.drop_trailer
            trailer = None if is_left else self.trailers.get(stop.trailer, trailer)
            second = self.seconds.get(stop.request or "")
            stays = second and second.follows and second.follows.stay
            if trailer and not boxes and not stays and number >= past - 1:
                yield attempt, trailer, number

    def _starts(self, legs: Sequence[Request]) -> Iterator[Attempt]:
        """Each unlike truck that may serve them, at the beginning of each of its shifts."""
        seen = set()
        for truck in (each for each in self.instance.trucks if self._pulls(each, legs)):
            start = Stop(action=Action.START, site=truck.start_site)
            spans = truck.shifts_s or [(truck.available_from_s, truck.available_until_s or NEVER)]
            if self.lifted is UnservedReason.SHIFT:
                spans = [(truck.available_from_s, NEVER)]
            for from_s, to_s in clipped(spans, self.now_s, NEVER) or spans[-1:]:
                if (kind := (truck.start_site, truck.end_sites, from_s, to_s)) not in seen:
                    seen.add(kind)
                    yield Attempt(truck, start, from_s, from_s, self.rested, to_s)

    def _pulls(self, truck: Truck, legs: Sequence[Request]) -> bool:
        is_any = self.lifted is UnservedReason.NO_ADMITTED_TRUCK
        return all(
            (is_any or truck.id in (leg.trucks or [truck.id]))
            and (truck.payload_kg is None or leg.weight_kg <= truck.payload_kg)
            for leg in legs
        )

    def _carries(self, trailer: Trailer, legs: Sequence[Request]) -> bool:
        units, payload_kg = self.instance.units_of(trailer), self.instance.payload_kg_of(trailer)
        return all(
            leg.size.units <= units and (payload_kg is None or leg.weight_kg <= payload_kg)
            for leg in legs
        )

    def _stops(self, legs: Sequence[Request]) -> Iterator[list[Stop]]:
        sites = self.instance.sites
        for leg in legs:
            for action, rows in zip(_CARGO, self.ends[leg.id], strict=True):
                yield [
                    Stop(action=action, site=sites[row].id, request=leg.id, trailer=leg.trailer)
                    for row in rows
                ]

    def _driven(self, start: Attempt, choices: Choices, best: Attempt | None) -> Attempt | None:
        """The better of `best` and this one."""
        front, most_s = [start], best.late_s if best else NEVER
        for stops in choices:
            if self.steps_left <= 0:
                return best
            reached = (min((self._step(each, stop) for each in front), key=_miss) for stop in stops)
            if not (front := [each for each in reached if each.late_s < most_s]):
                return best
        return min(front, key=_miss)

    def _step(self, last: Attempt, stop: Stop) -> Attempt:
        instance, truck, driver = self.instance, last.truck, last.driver
        self.steps_left -= _STEPS_UNDER_LIMITS if driver.counts else 1
        row, column = (instance.site_index[str(each.site)] for each in (last.stop, stop))
        if (leg_m := instance.distance_m[row][column]) == NO_ROAD:
            return last._replace(late_s=NEVER)
        request = self.requests[stop.request] if stop.action is Action.PICKUP else None
        leaves_s = max(last.done_s, self.now_s, (request and request.known_from_s) or 0)
        shift_ends_s = last.shift_ends_s
        if last.stop.action in OFF_DUTY and last.stop.departure_s is not None:  # as it is planned
            planned_s = last.stop.departure_s
            shifts_s = [each for each in truck.shifts_s or () if each[0] <= planned_s]
            from_s, shift_ends_s = (
                shifts_s[-1] if shifts_s else (0, truck.available_until_s or NEVER)
            )
            leaves_s = max(leaves_s, from_s)
        way = self.ways.between(last.stop.site, stop.site)
        way = Way(way.duration_s) if self.lifted is UnservedReason.TRAFFIC else way
        driver, arrival_s, pauses_s = driver.drive_way(leaves_s, way)
        visit = visit_at(stop, instance, self.requests)
        ready_s = max(arrival_s, visit.earliest_s or 0)
        if request and request.follows and last.stop.request == request.follows.request:
            ready_s = max(ready_s, last.done_s + request.follows.wait_s)
        if stop.trailer in self.trailers and self.lifted is not UnservedReason.TRAILERS_BOOKED:
            ready_s = max(ready_s, self.trailers[stop.trailer].available_from_s or 0)
        start_s = ready_s = driver.next_service_s(ready_s, visit.service_s)
        deadline_s = NEVER if visit.latest_s is None else visit.latest_s
        if stop.action in OFF_DUTY:
            deadline_s = shift_ends_s
        elif hours := instance.sites[column].open_s:
            start_s = next((max(ready_s, a) for a, b in hours if ready_s <= b), ready_s)
            deadline_s = min(deadline_s, hours[-1][1])
        done_s = start_s + visit.service_s
        attempt = Attempt(
            *(truck, stop, start_s, done_s, driver.after_service(start_s, done_s), shift_ends_s),
            before=last,
            distance_m=last.distance_m + leg_m,
            paused_s=last.paused_s + sum(to_s - from_s for from_s, to_s in pauses_s),
            closed_s=start_s - ready_s,
            late_s=max(start_s - deadline_s, last.late_s),
        )
        return attempt._replace(worst=attempt if attempt.late_s > last.late_s else last.worst)


_CARGO = (Action.PICKUP, Action.DELIVERY)


def _miss(attempt: Attempt) -> tuple[int, int]:
    return attempt.late_s, attempt.done_s


def _at_any(action: Action, sites: Sequence[str]) -> list[Stop]:
    return [Stop(action=action, site=site) for site in sites]
