"""A plan as people follow it: each truck's stops with their legs, windows, trailer and load.

This describes and never judges, so it also takes plans that break rules or name unknown things.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ttcrp.problem import Action, Instance, Request, RequestKind, Route, Site, Solution, Stop, Visit

_EMPTY_KINDS = (RequestKind.INBOUND_EMPTY, RequestKind.OUTBOUND_EMPTY)


@dataclass(frozen=True, slots=True, kw_only=True)
class Step:
    """A stop, the leg that leads to it, and the trailer and load that leave it."""

    stop: Stop
    site: Site | None
    request: Request | None
    distance_m: int
    drive_s: int
    drops_trailer: bool
    trailer: str | None
    load: tuple[Request, ...]

    @property
    def visit(self) -> Visit:
        """The window and service time that the request asks for here; open at other stops."""
        if self.request is None:
            return Visit()
        return self.request.pickup if self.stop.action is Action.PICKUP else self.request.delivery

    @property
    def action(self) -> str:
        words = self.stop.action.value.replace("_", " ")
        return f"{words}, drop trailer" if self.drops_trailer else words

    @property
    def site_label(self) -> str:
        return site_label(self.site) if self.site else self.stop.site or "?"


@dataclass(frozen=True, slots=True)
class Itinerary:
    truck: str
    steps: tuple[Step, ...]

    @property
    def requests(self) -> int:
        return sum(step.stop.action is Action.DELIVERY for step in self.steps)

    @property
    def distance_m(self) -> int:
        return sum(step.distance_m for step in self.steps)

    @property
    def drive_s(self) -> int:
        return sum(step.drive_s for step in self.steps)


def itineraries(instance: Instance, solution: Solution) -> list[Itinerary]:
    """One itinerary for each route, in order. Give it a verdict's solution, which is filled in."""
    requests = {request.id: request for request in instance.requests}
    return [
        Itinerary(route.truck, tuple(_steps(instance, requests, route)))
        for route in solution.routes
    ]


def site_label(site: Site) -> str:
    return f"{site.id} {site.name}" if site.name and site.name != site.id else site.id


def is_empty(request: Request) -> bool:
    return request.kind in _EMPTY_KINDS


def cargo_label(request: Request) -> str:
    return f"{request.size.value}ft {'empty' if is_empty(request) else 'full'}"


def _steps(instance: Instance, requests: Mapping[str, Request], route: Route) -> Iterator[Step]:
    origin: int | None = None
    trailer: str | None = None
    load: tuple[Request, ...] = ()
    for stop in route.stops:
        here = instance.site_index.get(stop.site or "")
        request = requests.get(stop.request or "")
        drops = _drops_trailer(stop, request)
        if stop.action is Action.TAKE_TRAILER:
            trailer = stop.trailer or "?"
        elif stop.action is Action.PICKUP and request and request not in load:
            load += (request,)
        elif stop.action is Action.DELIVERY:
            load = tuple(aboard for aboard in load if aboard is not request)
        if drops or stop.action is Action.RETURN_TRAILER:
            trailer = None
        distance_m, drive_s = _leg(instance, origin, here)
        yield Step(
            stop=stop,
            site=None if here is None else instance.sites[here],
            request=request,
            distance_m=distance_m,
            drive_s=drive_s,
            drops_trailer=drops,
            trailer=trailer,
            load=load,
        )
        origin = origin if here is None else here


def _drops_trailer(stop: Stop, request: Request | None) -> bool:
    asked = request is not None and request.drop_trailer
    stated = asked if stop.drop_trailer is None else stop.drop_trailer
    return stop.action is Action.DELIVERY and stated


def _leg(instance: Instance, origin: int | None, destination: int | None) -> tuple[int, int]:
    if origin is None or destination is None:
        return 0, 0
    return instance.distance_m[origin][destination], instance.duration_s[origin][destination]
