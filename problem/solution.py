"""A solution: what each truck does, and what the solution says about itself.

It is a record of what someone stated, right or wrong. Whatever is None was not stated.
"""

from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from typing import TYPE_CHECKING

from ttcrp.problem.clock import Clock
from ttcrp.problem.display import frame
from ttcrp.problem.errors import InputError
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.problem.instance import Instance
from ttcrp.problem.limits import MAX_SPARE_STOPS, MAX_STOPS
from ttcrp.problem.parts import Period, RequestKind
from ttcrp.problem.spelling import quoted

if TYPE_CHECKING:
    from pandas import DataFrame


class Action(StrEnum):
    """What a truck does at a stop."""

    START = "start"
    TAKE_TRAILER = "take_trailer"
    PICKUP = "pickup"
    DELIVERY = "delivery"
    RETURN_TRAILER = "return_trailer"
    PARK = "park"
    END = "end"


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop:
    """One action at one site.

    `start_s` is the start of service. `container` is the empty that an OE pickup takes from stock.
    `drop_trailer` says whether a delivery leaves the trailer; None means "as its request asks".
    `request_kind` narrows down a stop that names no request. `pauses_s` are the standstills on the
    leg that leads here.
    """

    action: Action
    site: str | None = None
    request: str | None = None
    request_kind: RequestKind | None = None
    trailer: str | None = None
    container: str | None = None
    drop_trailer: bool | None = None
    arrival_s: int | None = None
    start_s: int | None = None
    departure_s: int | None = None
    pauses_s: tuple[Period, ...] = ()

    def __post_init__(self) -> None:
        # Plain text such as "pickup" equals the enum's member, but would fail a test with `is`.
        if type(self.action) is not Action:
            object.__setattr__(self, "action", Action(self.action))
        if self.request_kind is not None and type(self.request_kind) is not RequestKind:
            object.__setattr__(self, "request_kind", RequestKind(self.request_kind))

    def __repr__(self) -> str:
        values = ((each.name, getattr(self, each.name)) for each in fields(self)[1:])
        stated = "".join(f" {name}={value}" for name, value in values if value not in (None, ()))
        return f"<Stop {self.action}{stated}>"


@dataclass(frozen=True, slots=True, kw_only=True)
class Route:
    """One truck's stops, in order."""

    truck: str
    stops: tuple[Stop, ...]

    def __repr__(self) -> str:
        return f"<Route of {self.truck!r}: {len(self.stops)} stops>"


@dataclass(frozen=True, slots=True, kw_only=True)
class Claims:
    """The figures that a solution states about itself. `requests` counts the instance's."""

    requests: int | None = None
    unserved: int | None = None
    trucks: int | None = None
    distance_m: int | None = None
    travel_s: int | None = None
    cost: int | None = None
    unserved_requests: tuple[str, ...] | None = field(default=None, repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Solution:
    """A route for each truck that is used, as somebody stated it. `validate` judges it.

    `clock` is the one that its moments are counted on. None stands for that of its instance.
    """

    routes: tuple[Route, ...]
    claims: Claims = field(default_factory=Claims)
    instance_name: str | None = None
    instance_fingerprint: str | None = None
    clock: Clock | None = field(default=None, compare=False)

    def to_frame(self) -> "DataFrame":
        """A row for each stop, numbered from 0 along its route. What is not stated is missing."""
        times = ("arrival", "start", "departure")
        names = ("site", "request", "trailer", "container", "drop_trailer")
        rows = (
            (
                *(route.truck, number, stop.action.value, *(getattr(stop, name) for name in names)),
                *(stop.arrival_s, stop.start_s, stop.departure_s),
                sum(to_s - from_s for from_s, to_s in stop.pauses_s),
            )
            for route in self.routes
            for number, stop in enumerate(route.stops)
        )
        columns = ("truck", "stop", "action", *names, *times, "paused_s")
        return frame(rows, columns, times=times, clock=self.clock)

    def on_clock(self, clock: Clock) -> "Solution":
        """The same plan as that clock counts it, so that local times fit an instance in a zone."""
        if self.clock in (None, clock):
            return replace(self, clock=clock)
        routes = tuple(_retimed(route, self.clock or clock, clock) for route in self.routes)
        return replace(self, routes=routes, clock=clock)

    def __repr__(self) -> str:
        name = "" if self.instance_name is None else f" of {self.instance_name!r}"
        stops = sum(len(route.stops) for route in self.routes)
        return f"<Solution{name}: {len(self.routes)} routes, {stops} stops>"


def most_stops(instance: Instance | None) -> int:
    """Two for each request, truck and trailer, and a park after each. More get their verdict."""
    if instance is None:
        return MAX_STOPS
    things = len(instance.requests) + len(instance.trucks) + len(instance.trailers)
    parks = 2 * things * bool(instance.features & WORKING_DAY_FEATURES)
    return 2 * things + parks + MAX_SPARE_STOPS


def check_stops(count: int, instance: Instance | None, things: str = "stops") -> None:
    if count > most_stops(instance):
        scope = f" for {len(instance.requests):,} requests" if instance else ""
        raise InputError(
            f"the solution has more {things} than the limit of {most_stops(instance):,}{scope}",
            mend="Check that it is the right file, and that its writer did not run in a loop.",
        )


def _retimed(route: Route, old: Clock, new: Clock) -> Route:
    def moved_s(moment_s: int) -> int:
        new_s = new.moved_from(old, moment_s)
        if old.zone is None and new.to_datetime(new_s) != old.to_datetime(moment_s):
            raise InputError(
                f"{old.to_text(moment_s)} does not exist in {new.zone}: the clocks skip it",
                place=f"the route of truck {quoted(route.truck)}",
                mend="Give local times, or give each time its offset from UTC.",
            )
        return new_s

    def moved(stop: Stop) -> Stop:
        times = (stop.arrival_s, stop.start_s, stop.departure_s)
        arrival_s, start_s, departure_s = (None if s is None else moved_s(s) for s in times)
        pauses_s = tuple((moved_s(from_s), moved_s(to_s)) for from_s, to_s in stop.pauses_s)
        return replace(
            stop, arrival_s=arrival_s, start_s=start_s, departure_s=departure_s, pauses_s=pauses_s
        )

    return replace(route, stops=tuple(map(moved, route.stops)))
