"""The native JSON file of a solution. Its records are also the source of the JSON Schema."""

from collections.abc import Iterator
from itertools import chain
from typing import Any, Literal

import msgspec

from ttcrp.formats.documents import convert
from ttcrp.formats.fields import (
    Id,
    moment_text,
    periods_text,
    read_id,
    read_moment,
    read_periods,
    solution_clock,
    stated,
)
from ttcrp.formats.layout import json_bytes
from ttcrp.formats.native import Moment, Period, Record, Version, Zone, check_version
from ttcrp.problem import Clock, Instance, RequestKind, solution as model
from ttcrp.problem.clock import WALL_CLOCK

FORMAT = "ttcrp-solution"


class Stop(Record):
    """One action at one site. What is left out is derived.

    `start` is the start of service. `pauses` are the standstills on the leg that leads here.
    """

    action: model.Action
    site: Id | None = None
    request: Id | None = None
    request_kind: RequestKind | None = None
    trailer: Id | None = None
    container: Id | None = None
    drop_trailer: bool | None = None
    arrival: Moment | None = None
    start: Moment | None = None
    departure: Moment | None = None
    pauses: list[Period] | None = None


class Route(Record):
    """The stops of one truck, in order."""

    truck: Id
    stops: list[Stop]


class Claims(Record):
    """What the solution states about itself. Each figure that is given is checked."""

    requests: int | None = None
    unserved: int | None = None
    trucks: int | None = None
    distance_m: int | None = None
    travel_s: int | None = None
    unserved_requests: list[Id] | None = None


class Solution(Record, kw_only=True):
    """A solution of an instance of the truck-trailer container routing problem."""

    format: Literal["ttcrp-solution"] = "ttcrp-solution"
    version: Version = 1
    instance: str | None = None
    instance_fingerprint: str | None = None
    time_zone: Zone | None = None
    claims: Claims = msgspec.field(default_factory=Claims)
    routes: list[Route]


def parse(document: dict[str, Any], instance: Instance | None) -> model.Solution:
    check_version(document)
    file = convert(document, Solution)
    claims = msgspec.structs.asdict(file.claims)
    if file.claims.unserved_requests is not None:
        claims["unserved_requests"] = tuple(map(str, file.claims.unserved_requests))
    clock = solution_clock(file.time_zone, instance, _times(file))
    return model.Solution(
        routes=tuple(
            _route(route, f"routes[{index}]", clock) for index, route in enumerate(file.routes)
        ),
        claims=model.Claims(**claims),
        instance_name=file.instance,
        instance_fingerprint=file.instance_fingerprint,
        clock=clock,
    )


def _times(file: Solution) -> Iterator[str | None]:
    for route in file.routes:
        for stop in route.stops:
            yield from (stop.arrival, stop.start, stop.departure, *chain(*stop.pauses or ()))


def _route(route: Route, place: str, clock: Clock) -> model.Route:
    stops = (
        _stop(stop, f"{place}.stops[{index}]", clock) for index, stop in enumerate(route.stops)
    )
    return model.Route(truck=str(route.truck), stops=tuple(stops))


def _stop(stop: Stop, place: str, clock: Clock) -> model.Stop:
    return model.Stop(
        action=stop.action,
        site=read_id(stop.site),
        request=read_id(stop.request),
        request_kind=stop.request_kind,
        trailer=read_id(stop.trailer),
        container=read_id(stop.container),
        drop_trailer=stop.drop_trailer,
        arrival_s=read_moment(stop.arrival, place, clock),
        start_s=read_moment(stop.start, place, clock),
        departure_s=read_moment(stop.departure, place, clock),
        pauses_s=read_periods(stop.pauses or (), place, clock),
    )


def encode(solution: model.Solution) -> bytes:
    claims = {name: getattr(solution.claims, name) for name in Claims.__struct_fields__}
    clock = solution.clock or WALL_CLOCK
    has_pauses = any(stop.pauses_s for route in solution.routes for stop in route.stops)
    document = stated(
        format=FORMAT,
        version=3 if clock.zone else 2 if has_pauses else 1,
        instance=solution.instance_name,
        instance_fingerprint=solution.instance_fingerprint,
        time_zone=clock.zone,
        claims=stated(**claims) or None,
        routes=[
            {"truck": route.truck, "stops": [_stop_record(stop, clock) for stop in route.stops]}
            for route in solution.routes
        ],
    )
    return json_bytes(document)


def _stop_record(stop: model.Stop, clock: Clock) -> dict[str, Any]:
    return stated(**stop_fields(stop, clock), pauses=periods_text(stop.pauses_s, clock))


def stop_fields(stop: model.Stop, clock: Clock, *, separator: str = "T") -> dict[str, Any]:
    """A stop's single values under the file's keys. `separator` parts each date from its time."""
    return {
        "action": stop.action,
        "site": stop.site,
        "request": stop.request,
        "request_kind": stop.request_kind,
        "trailer": stop.trailer,
        "container": stop.container,
        "drop_trailer": stop.drop_trailer,
        "arrival": moment_text(stop.arrival_s, clock, separator=separator),
        "start": moment_text(stop.start_s, clock, separator=separator),
        "departure": moment_text(stop.departure_s, clock, separator=separator),
    }
