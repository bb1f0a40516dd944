"""Each truck's stops with their legs, times, trailer and load.

This describes and never judges, so it also takes plans that break rules or name unknown things.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ttcrp.formats.orders.equipment import is_made_up
from ttcrp.formats.orders.requests import EMPTY_LEG
from ttcrp.itinerary.activities import Activity, Spell, spells_of_stop, with_rests
from ttcrp.problem import (
    Action,
    Instance,
    Period,
    Request,
    RequestKind,
    Route,
    Site,
    Solution,
    Stop,
    Truck,
    Visit,
)
from ttcrp.problem.parts import NO_ROAD
from ttcrp.solver.ways import Way, Ways

_EMPTY_KINDS = (RequestKind.INBOUND_EMPTY, RequestKind.OUTBOUND_EMPTY)
_UNKNOWN_TRAILER = "?"


@dataclass(frozen=True, slots=True, kw_only=True)
class Step:
    """A stop, the leg that leads to it, and the trailer and load that leave it.

    `handled_trailer` is the one that is taken, returned, dropped or fetched with its box here.
    `spells` run from the last stop's departure to this one's. A leg with no road, which only an
    invalid plan has, counts 0 m and 0 s. `drive_s` is at the speeds of the hour, and `travel_s` is
    the matrix's.

    `slack_s` runs from the start of a service to its due time, its window's end or the site's
    closing, whichever is first, and from the arrival at a park or the end to the end of the truck's
    shift or availability. It is negative at a late stop, and None if there is no such moment.
    """

    stop: Stop
    site: Site | None
    request: Request | None
    distance_m: int
    drive_s: int
    travel_s: int
    slack_s: int | None
    has_road: bool
    service_s: int
    drops_trailer: bool
    fetches_trailer: bool
    handled_trailer: str | None
    trailer: str | None
    load: tuple[Request, ...]
    spells: tuple[Spell, ...]

    @property
    def visit(self) -> Visit:
        """The window and service time that the request asks for here; open at other stops."""
        return _visit(self.stop, self.request)

    @property
    def late_s(self) -> int:
        """How long after its due time the service starts."""
        due_s, start_s = self.visit.due_s, self.stop.start_s
        return 0 if due_s is None or start_s is None else max(start_s - due_s, 0)

    @property
    def container(self) -> str | None:
        """The empty that is taken from stock, unless its id is one that no planner has written."""
        return None if is_made_up(self.stop.container or "") else self.stop.container

    @property
    def spells_before_service(self) -> list[Spell]:
        return [spell for spell in self.spells if spell.end_s <= (self.stop.start_s or 0)]

    @property
    def spells_after_service(self) -> list[Spell]:
        done_s = (self.stop.start_s or 0) + self.service_s
        return [spell for spell in self.spells if spell.start_s >= done_s]

    @property
    def weight_kg(self) -> int:
        return sum(request.weight_kg for request in self.load)

    @property
    def action(self) -> str:
        words = self.stop.action.value.replace("_", " ")
        if self.fetches_trailer:
            return f"{words} with trailer"
        return f"{words}, drop trailer" if self.drops_trailer else words

    @property
    def place(self) -> str:
        """The site as a driver knows it."""
        return (self.site.name or self.site.id) if self.site else self.site_label

    @property
    def site_label(self) -> str:
        return site_label(self.site) if self.site else self.stop.site or "?"


@dataclass(frozen=True, slots=True)
class Itinerary:
    """One route. `labels` are its truck's."""

    truck: str
    steps: tuple[Step, ...]
    labels: Mapping[str, str]

    @property
    def requests(self) -> int:
        return sum(step.stop.action is Action.DELIVERY for step in self.steps)

    @property
    def picked_up(self) -> list[Request]:
        pickups = (step for step in self.steps if step.stop.action is Action.PICKUP)
        return [step.request for step in pickups if step.request]

    @property
    def distance_m(self) -> int:
        return sum(step.distance_m for step in self.steps)

    @property
    def drive_s(self) -> int:
        return sum(step.drive_s for step in self.steps)

    def time_s(self, *activities: Activity) -> int:
        """How long the truck spends on these activities between its start and its end."""
        spells = (spell for step in self.steps for spell in step.spells)
        return sum(spell.duration_s for spell in spells if spell.activity in activities)


def itineraries(instance: Instance, solution: Solution) -> list[Itinerary]:
    """One itinerary for each route, in order. Give it a verdict's solution, which is filled in."""
    requests = {request.id: request for request in instance.requests}
    trucks = {truck.id: truck for truck in instance.trucks}
    standing = _standing_trailers(requests, solution)
    trips, ways = [], Ways(instance)
    for route in solution.on_clock(instance.clock).routes:
        truck = trucks.get(route.truck)
        steps = list(_steps(instance, ways, requests, standing, route, truck))
        spells = with_rests([step.spells for step in steps], instance)
        rested = (replace(step, spells=its) for step, its in zip(steps, spells, strict=True))
        trips.append(Itinerary(route.truck, tuple(rested), truck.labels if truck else {}))
    return trips


def site_label(site: Site) -> str:
    return f"{site.id} {site.name}" if site.name and site.name != site.id else site.id


def is_empty(request: Request) -> bool:
    return request.kind in _EMPTY_KINDS


def orders_of(instance: Instance) -> dict[str, str]:
    """The planner's own id of each request: the leg that was added for an empty has its order's."""
    ids = {request.id for request in instance.requests}
    stems = {request.id: request.id.removesuffix(EMPTY_LEG) for request in instance.requests}
    return {id: stem if stem in ids else id for id, stem in stems.items()}


def cargo_label(request: Request) -> str:
    return f"{request.size.value}ft {'empty' if is_empty(request) else 'full'}"


def _standing_trailers(requests: Mapping[str, Request], solution: Solution) -> dict[str, str]:
    """The trailer under each box that waits on one, by the id of its request."""
    first_legs = {
        request.id: first.id
        for request in requests.values()
        if request.follows and (first := requests[request.follows.request]).drop_trailer
    }
    standing = {request.id: request.trailer for request in requests.values() if request.trailer}
    second_legs = {first: second for second, first in first_legs.items()}
    known = -1
    while len(standing) > known:  # a trailer may pass from truck to truck, in any order of routes
        known = len(standing)
        for route in solution.routes:
            trailer = None
            for stop in route.stops:
                request = stop.request or ""
                if stop.action is Action.TAKE_TRAILER:
                    trailer = stop.trailer
                elif stop.action is Action.PICKUP and (
                    request in standing or request in first_legs
                ):
                    trailer = standing.get(request)
                elif stop.action is Action.DELIVERY and request in second_legs and trailer:
                    standing.setdefault(second_legs[request], trailer)
    return dict.fromkeys(first_legs, _UNKNOWN_TRAILER) | standing


def _steps(
    instance: Instance,
    ways: Ways,
    requests: Mapping[str, Request],
    standing: Mapping[str, str],
    route: Route,
    truck: Truck | None,
) -> Iterator[Step]:
    origin: int | None = None
    left_s: int | None = None
    trailer: str | None = None
    load: tuple[Request, ...] = ()
    for stop in route.stops:
        here = instance.site_index.get(stop.site or "")
        site = None if here is None else instance.sites[here]
        request = requests.get(stop.request or "")
        drops = _drops_trailer(stop, request)
        fetches = stop.action is Action.PICKUP and stop.request in standing
        takes, leaves = stop.action is Action.TAKE_TRAILER, stop.action is Action.RETURN_TRAILER
        if takes:
            trailer = stop.trailer or _UNKNOWN_TRAILER
        elif fetches:
            trailer = standing[stop.request or ""]
        handled_trailer = trailer if takes or fetches or drops or leaves else None
        if drops or leaves:
            trailer = None
        load = _load_after(stop, request, load)
        distance_m, way, has_road = _leg(instance, ways, origin, here)
        service_s = _service_s(instance, stop, request)
        spells = tuple(spells_of_stop(stop, left_s, way, service_s))
        driven_s = sum(spell.duration_s for spell in spells if spell.activity is Activity.DRIVING)
        yield Step(
            stop=stop,
            site=site,
            request=request,
            distance_m=distance_m,
            drive_s=driven_s or way.duration_s,
            travel_s=way.duration_s,
            slack_s=_slack_s(stop, _visit(stop, request), site, truck),
            has_road=has_road,
            service_s=service_s,
            drops_trailer=drops,
            fetches_trailer=fetches,
            handled_trailer=handled_trailer,
            trailer=trailer,
            load=load,
            spells=spells,
        )
        origin = origin if here is None else here
        left_s = stop.departure_s


def _load_after(
    stop: Stop, request: Request | None, load: tuple[Request, ...]
) -> tuple[Request, ...]:
    if stop.action is Action.PICKUP and request and request not in load:
        return (*load, request)
    if stop.action is Action.DELIVERY:
        return tuple(aboard for aboard in load if aboard is not request)
    return load


def _visit(stop: Stop, request: Request | None) -> Visit:
    if request is None:
        return Visit()
    return request.pickup if stop.action is Action.PICKUP else request.delivery


def _slack_s(stop: Stop, visit: Visit, site: Site | None, truck: Truck | None) -> int | None:
    at_s, limits_s = stop.start_s, [visit.due_s, visit.latest_s]
    periods_s: Sequence[Period] | None = site.open_s if site else None
    if stop.action in (Action.PARK, Action.END):
        at_s, periods_s = stop.arrival_s, truck.shifts_s if truck else None
        limits_s = [truck.available_until_s if truck else None]
    if at_s is None or stop.action is Action.START:
        return None
    limits_s += [to_s for from_s, to_s in periods_s or () if from_s <= at_s <= to_s]
    return min((limit_s - at_s for limit_s in limits_s if limit_s is not None), default=None)


def _service_s(instance: Instance, stop: Stop, request: Request | None) -> int:
    if stop.action is Action.TAKE_TRAILER:
        return instance.trailer_pickup_s
    if stop.action is Action.RETURN_TRAILER:
        return instance.trailer_return_s
    return _visit(stop, request).service_s


def _drops_trailer(stop: Stop, request: Request | None) -> bool:
    asked = request is not None and request.drop_trailer
    stated = asked if stop.drop_trailer is None else stop.drop_trailer
    return stop.action is Action.DELIVERY and stated


def _leg(
    instance: Instance, ways: Ways, origin: int | None, destination: int | None
) -> tuple[int, Way, bool]:
    if origin is None or destination is None:
        return 0, Way(0), True
    if instance.duration_s[origin][destination] == NO_ROAD:
        return 0, Way(0), False
    way = ways.between(instance.sites[origin].id, instance.sites[destination].id)
    return instance.distance_m[origin][destination], way, True
