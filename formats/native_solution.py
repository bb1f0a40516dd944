"""The native JSON file of a solution. Its records are also the source of the JSON Schema."""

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
    stated,
)
from ttcrp.formats.layout import json_bytes
from ttcrp.formats.native import Moment, Period, Record, Version, check_version
from ttcrp.problem import RequestKind
from ttcrp.problem import solution as model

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
    claims: Claims = msgspec.field(default_factory=Claims)
    routes: list[Route]


def parse(document: dict[str, Any]) -> model.Solution:
    check_version(document)
    file = convert(document, Solution)
    claims = msgspec.structs.asdict(file.claims)
    if file.claims.unserved_requests is not None:
        claims["unserved_requests"] = tuple(map(str, file.claims.unserved_requests))
    return model.Solution(
        routes=tuple(_route(route, f"routes[{index}]") for index, route in enumerate(file.routes)),
        claims=model.Claims(**claims),
        instance_name=file.instance,
        instance_fingerprint=file.instance_fingerprint,
    )


def _route(route: Route, place: str) -> model.Route:
    stops = (_stop(stop, f"{place}.stops[{index}]") for index, stop in enumerate(route.stops))
    return model.Route(truck=str(route.truck), stops=tuple(stops))


def _stop(stop: Stop, place: str) -> model.Stop:
    return model.Stop(
        action=stop.action,
        site=read_id(stop.site),
        request=read_id(stop.request),
        request_kind=stop.request_kind,
        trailer=read_id(stop.trailer),
        container=read_id(stop.container),
        drop_trailer=stop.drop_trailer,
        arrival_s=read_moment(stop.arrival, place),
        start_s=read_moment(stop.start, place),
        departure_s=read_moment(stop.departure, place),
        pauses_s=read_periods(stop.pauses or (), place),
    )


def encode(solution: model.Solution) -> bytes:
    claims = {name: getattr(solution.claims, name) for name in Claims.__struct_fields__}
    has_pauses = any(stop.pauses_s for route in solution.routes for stop in route.stops)
    document = stated(
        format=FORMAT,
        version=2 if has_pauses else 1,
        instance=solution.instance_name,
        instance_fingerprint=solution.instance_fingerprint,
        claims=stated(**claims) or None,
        routes=[
            {"truck": route.truck, "stops": [_stop_record(stop) for stop in route.stops]}
            for route in solution.routes
        ],
    )
    return json_bytes(document)


def _stop_record(stop: model.Stop) -> dict[str, Any]:
    return stated(**stop_fields(stop), pauses=periods_text(stop.pauses_s))


def stop_fields(stop: model.Stop, *, separator: str = "T") -> dict[str, Any]:
    """A stop's single values under the file's keys. `separator` parts each date from its time."""
    return {
        "action": stop.action,
        "site": stop.site,
        "request": stop.request,
        "request_kind": stop.request_kind,
        "trailer": stop.trailer,
        "container": stop.container,
        "drop_trailer": stop.drop_trailer,
        "arrival": moment_text(stop.arrival_s, separator=separator),
        "start": moment_text(stop.start_s, separator=separator),
        "departure": moment_text(stop.departure_s, separator=separator),
    }
