"""The native JSON file of a solution."""

from dataclasses import asdict
from typing import Any

import msgspec

from ttcrp.formats.documents import convert, json_bytes
from ttcrp.formats.fields import moment_text, periods_text, stated
from ttcrp.formats.native import schemas
from ttcrp.formats.plain import native
from ttcrp.problem import Action, Clock, Instance, Solution, Stop
from ttcrp.problem.clock import WALL_CLOCK


def parse(document: dict[str, Any], instance: Instance | None) -> Solution:
    return native.solution(
        document, instance, lambda file: msgspec.to_builtins(convert(file, schemas.Solution))
    )


def encode(solution: Solution) -> bytes:
    clock = solution.clock or WALL_CLOCK
    stops = [stop for route in solution.routes for stop in route.stops]
    has_pauses = any(stop.pauses_s for stop in stops)
    has_parks = any(stop.action is Action.PARK for stop in stops)
    is_of_version_3 = clock.zone or has_parks or solution.claims.cost is not None
    document = stated(
        format=native.SOLUTION_FORMAT,
        version=3 if is_of_version_3 else 2 if has_pauses else 1,
        instance=solution.instance_name,
        instance_fingerprint=solution.instance_fingerprint,
        time_zone=clock.zone,
        claims=stated(**asdict(solution.claims)) or None,
        routes=[
            {"truck": route.truck, "stops": [_stop_record(stop, clock) for stop in route.stops]}
            for route in solution.routes
        ],
    )
    return json_bytes(document)


def _stop_record(stop: Stop, clock: Clock) -> dict[str, Any]:
    return stated(**stop_fields(stop, clock), pauses=periods_text(stop.pauses_s, clock))


def stop_fields(stop: Stop, clock: Clock, *, separator: str = "T") -> dict[str, Any]:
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
