"""An instance's things by id, and the plain facts about a stop that follow from them."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from operator import itemgetter
from typing import TypeVar

from ttcrp.problem import (
    NO_ROAD,
    Action,
    ContainerStock,
    EmptyContainer,
    InputError,
    Instance,
    Link,
    Matrix,
    Period,
    Request,
    RequestKind,
    Site,
    Size,
    Stop,
    Trailer,
    Truck,
    Visit,
)
from ttcrp.problem.spelling import quoted
from ttcrp.validators.calendar import Calendar
from ttcrp.validators.legs import FULL_SPEED, Leg, Steps

CARGO_ACTIONS = (Action.PICKUP, Action.DELIVERY)
YARD_ACTIONS = (Action.START, Action.PARK, Action.END)
NO_SERVICE = Visit()

_Thing = TypeVar("_Thing", Site, Truck, Trailer, EmptyContainer, Request)


class Catalogue:
    """Each `get` on these mappings gives None for a name that is missing or unknown."""

    def __init__(self, instance: Instance, container_stock: ContainerStock | str) -> None:
        if container_stock not in list(ContainerStock):
            problem = f"{quoted(container_stock)} is not a choice of container stock"
            raise InputError(problem, mend="Give 'limited' or 'unlimited'.")
        self.instance = instance
        self.stock_is_limited = container_stock == ContainerStock.LIMITED
        self.to_text = instance.clock.to_text
        spans = [limit.per for limit in instance.driving_limits if limit.per]
        self.calendars = {span: Calendar(instance.clock, span) for span in spans}
        self.sites = _by_id(instance.sites)
        self.trucks = _by_id(instance.trucks)
        self.trailers = _by_id(instance.trailers)
        self.containers = _by_id(instance.containers)
        self.requests = _by_id(instance.requests)
        self.trailer_depots = dict.fromkeys(trailer.depot for trailer in instance.trailers)
        self._steps = {profile.id: profile.steps for profile in instance.speed_profiles}
        self._trailer_visits = {
            Action.TAKE_TRAILER: Visit(service_s=instance.trailer_pickup_s),
            Action.RETURN_TRAILER: Visit(service_s=instance.trailer_return_s),
        }
        self._return_depots = {
            size: [depot.site for depot in instance.return_depots if size in depot.sizes]
            for size in Size
        }
        self._lines_taken: dict[str | None, tuple[str, ...] | None] = {
            depot.site: depot.lines for depot in instance.return_depots
        }
        self.second_legs: dict[str | None, tuple[Request, Link]] = {
            r.follows.request: (r, r.follows) for r in instance.requests if r.follows
        }
        """By the id of the first leg."""
        self.boxes_on_trailers = {r.trailer: r for r in instance.requests if r.trailer}
        self._come_on_trailers = {request.id for request in self.boxes_on_trailers.values()} | {
            second.id
            for first, (second, _) in self.second_legs.items()
            if self.requests[first].drop_trailer
        }

    def request_at(self, stop: Stop) -> Request | None:
        return self.requests.get(stop.request) if stop.action in CARGO_ACTIONS else None

    def visit_at(self, stop: Stop) -> Visit:
        """The window and service time of a stop. Only a request's ends have windows."""
        if request := self.request_at(stop):
            return end_of(request, stop.action)
        return self._trailer_visits.get(stop.action, NO_SERVICE)

    def release_s(self, stop: Stop) -> int | None:
        """The moment before which no truck sets off for this stop, if there is one."""
        request = self.requests.get(stop.request) if stop.action is Action.PICKUP else None
        return request.known_from_s if request else None

    def hitches(self, stop: Stop) -> bool:
        """Whether the stop takes a trailer: a bare one, or the one under the box it picks up."""
        if stop.request in self._come_on_trailers and stop.action is Action.PICKUP:
            return True
        return stop.action is Action.TAKE_TRAILER

    def trailer_free_s(self, stop: Stop) -> int | None:
        """If the stop takes a trailer that is booked elsewhere, the moment until which it is."""
        trailer = self.trailers.get(stop.trailer)
        return trailer.available_from_s if trailer and self.hitches(stop) else None

    def opening_hours_at(self, stop: Stop) -> tuple[Period, ...] | None:
        """None if the stop may start at any hour."""
        site = self.sites.get(stop.site)
        if site is None or site.open_s is None or stop.action in YARD_ACTIONS:
            return None
        return site.open_s

    def next_open_s(self, stop: Stop, moment_s: int) -> int | None:
        """The first moment from `moment_s` on at which the stop's site serves; None if none."""
        return next((from_s for from_s, _ in self.open_periods(stop, moment_s)), None)

    def last_open_s(self, stop: Stop, moment_s: int) -> int:
        """The last moment up to `moment_s` at which the stop's site serves; 0 if none."""
        if (periods := self.opening_hours_at(stop)) is None:
            return moment_s
        begun = bisect_right(periods, moment_s, key=itemgetter(0))
        return min(moment_s, periods[begun - 1][1]) if begun else 0

    def open_periods(self, stop: Stop, moment_s: int) -> Iterator[tuple[int, float]]:
        """The periods in which the stop may start, from `moment_s` on."""
        if (periods := self.opening_hours_at(stop)) is None:
            yield moment_s, math.inf
            return
        for index in range(bisect_left(periods, moment_s, key=itemgetter(1)), len(periods)):
            yield max(moment_s, periods[index][0]), periods[index][1]

    def takes_line(self, depot: str | None, line: str | None) -> bool:
        lines = self._lines_taken.get(depot)
        return line is None or lines is None or line in lines

    def allowed_sites(self, request: Request, action: Action) -> Collection[str]:
        if site := end_of(request, action).site:
            return (site,)
        if request.kind is RequestKind.INBOUND_EMPTY:
            return self._return_depots[request.size]
        return self.instance.container_depots

    def requests_allowed_at(self, stop: Stop) -> list[Request]:
        """The requests that may be picked up, or delivered, where this stop does so."""
        requests = self._requests_by_place.get((stop.action, stop.site), [])
        return [request for request in requests if stop.request_kind in (None, request.kind)]

    @cached_property
    def _requests_by_place(self) -> dict[tuple[Action, str | None], list[Request]]:
        places: dict[tuple[Action, str | None], list[Request]] = defaultdict(list)
        for request in self.instance.requests:
            for action in CARGO_ACTIONS:
                for site in self.allowed_sites(request, action):
                    places[action, site].append(request)
        return places

    def entry(self, matrix: Matrix, origin: str | None, destination: str | None) -> int:
        """A matrix entry. A leg with no road or an unknown site breaks a rule, and counts as 0."""
        entry = self._cell(matrix, origin, destination)
        return 0 if entry == NO_ROAD else entry

    def has_road(self, origin: str | None, destination: str | None) -> bool:
        return self._cell(self.instance.duration_s, origin, destination) != NO_ROAD

    def end_sites(self, truck: Truck, origin: str | None) -> Sequence[str]:
        """Those that a road leads to, or all if there are none."""
        return [site for site in truck.end_sites if self.has_road(origin, site)] or truck.end_sites

    def _cell(self, matrix: Matrix, origin: str | None, destination: str | None) -> int:
        index = self.instance.site_index
        row, column = index.get(origin or ""), index.get(destination or "")
        return 0 if row is None or column is None else matrix[row][column]

    def drive_s(self, origin: str | None, destination: str | None) -> int:
        return self.entry(self.instance.duration_s, origin, destination)

    def least_drive_s(self, origin: str | None, destination: str | None) -> int:
        return FULL_SPEED * self.drive_s(origin, destination) // self._top_percent

    @cached_property
    def _top_percent(self) -> int:
        return max(
            [FULL_SPEED, *(percent for steps in self._steps.values() for _, percent in steps)]
        )

    @cached_property
    def most_units(self) -> int:
        """The room of the largest trailer."""
        instance = self.instance
        return max(map(instance.units_of, instance.trailers), default=instance.trailer_units)

    def leg(self, origin: str | None, destination: str | None) -> Leg:
        """In three parts: the origin's zone, the open road, and the destination's zone."""
        instance, duration_s = self.instance, self.drive_s(origin, destination)
        if not (duration_s and instance.speed_profiles):
            return Leg(duration_s, ((duration_s, ()),))
        row, column = instance.site_index[origin or ""], instance.site_index[destination or ""]
        own = instance.profile_index[row][column] if instance.profile_index else 0
        first = self._zone_part(origin, duration_s)
        last = self._zone_part(destination, duration_s - first[0])
        between = duration_s - first[0] - last[0], instance.speed_profiles[own].steps
        return Leg(duration_s, tuple(part for part in (first, between, last) if part[0]))

    def _zone_part(self, site: str | None, most_s: int) -> tuple[int, Steps]:
        zone = self.sites[site].zone
        return (min(zone.inside_s, most_s), self._steps[zone.profile]) if zone else (0, ())


def yards_of(truck: Truck) -> list[str]:
    """The sites where it may park."""
    return list(dict.fromkeys((truck.start_site, *truck.end_sites)))


def is_anonymous(stop: Stop) -> bool:
    return stop.request is None and stop.action in CARGO_ACTIONS


def end_of(request: Request, action: Action) -> Visit:
    return request.pickup if action is Action.PICKUP else request.delivery


def _by_id(things: Iterable[_Thing]) -> dict[str | None, _Thing]:
    return {thing.id: thing for thing in things}
