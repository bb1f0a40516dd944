"""The records of the native files, which check what is read and make the JSON Schemas."""

import json
from typing import Annotated, Any, Literal

import msgspec

from ttcrp import problem as model
from ttcrp.formats.fields import Id
from ttcrp.formats.plain.native import VERSION
from ttcrp.problem.limits import (
    MAX_DURATION_S,
    MAX_MATRIX_ENTRY,
    MAX_PRICE,
    MAX_SPEED_PERCENT,
    MAX_TRAILER_UNITS,
    MAX_WEIGHT_KG,
)

Moment = Annotated[
    str,
    msgspec.Meta(
        description="A local date and time. In a `time_zone` it may have its offset from UTC.",
        extra_json_schema={"pattern": r"^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?(Z|[-+][\d:]+)?$"},
    ),
]
TimeZone = Annotated[str, msgspec.Meta(description="A name such as Europe/Berlin.")]
Period = Annotated[list[Moment], msgspec.Meta(min_length=2, max_length=2, description="[from, to]")]


def bounds(least: int, most: int) -> msgspec.Meta:
    """Bounds for the schema alone: the instance's checks name a breach in better words."""
    return msgspec.Meta(extra_json_schema={"minimum": least, "maximum": most})


Seconds = Annotated[int, bounds(0, MAX_DURATION_S)]
PositiveSeconds = Annotated[int, bounds(1, MAX_DURATION_S)]


class Record(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    """A misspelt key must be an error, or it would read as "not stated"."""


Version = Annotated[int, msgspec.Meta(ge=1, le=VERSION)]


Kilograms = Annotated[int, bounds(0, MAX_WEIGHT_KG)]
Units = Annotated[int, bounds(1, MAX_TRAILER_UNITS)]
Price = Annotated[int, bounds(0, MAX_PRICE)]
Labels = Annotated[dict[str, Id], msgspec.Meta(description="Free text that binds nothing.")]
# Entries pass unread, so that the instance's checks can name a bad one by its two sites.
Row = Annotated[
    Any,
    msgspec.Meta(
        description="From the site that is the key to each site, in the order of `sites`. "
        "Null says that there is no road.",
        extra_json_schema={
            "type": "array",
            "items": {"type": ["integer", "null"], "minimum": 0, "maximum": MAX_MATRIX_ENTRY},
        },
    ),
]


class DrivingLimit(Record):
    """At most `drive_s` of driving between two standstills of `pause_s`, or `per` calendar span.

    With `duty_s`, all work between two such standstills also lies within that many seconds.
    """

    drive_s: PositiveSeconds
    pause_s: Seconds = 0
    service_counts: bool = False
    duty_s: PositiveSeconds | None = None
    per: model.CalendarSpan | None = None

    def __post_init__(self) -> None:
        if not self.pause_s and self.per is None:
            raise ValueError("key 'pause_s' is missing or 0, which only a limit with 'per' may be")


class Costs(Record):
    """Prices in whole units of `currency`. `per_hour` is paid for all the time of an outing."""

    currency: str = ""
    per_km: Price = 0
    per_hour: Price = 0
    per_truck: Price = 0
    per_outing: Price = 0
    per_late_hour: Price = 0


class SpeedProfile(Record):
    """Ascending steps of [from, percent]. It is 100 before the first, and the last is above 0."""

    id: Id
    steps: list[tuple[Moment, Annotated[int, bounds(0, MAX_SPEED_PERCENT)]]]


class Zone(Record):
    """So much of each leg to or from the site is driven under that speed profile."""

    profile: Id
    inside_s: Seconds


class Site(Record):
    """A port, warehouse or depot. Coordinates are WGS 84 degrees. Without `open`, always open."""

    id: Id
    kind: model.SiteKind
    name: str | None = None
    lat: float | None = None
    lon: float | None = None
    open: list[Period] | None = None
    estimated: bool = False
    zone: Zone | None = None


class Truck(Record):
    """A truck, which must reach one of `end_sites` by `available_until`, in its `shifts`."""

    id: Id
    start_site: Id
    end_sites: list[Id]
    available_from: Moment
    available_until: Moment | None = None
    payload_kg: Kilograms | None = None
    shifts: list[Period] | None = None
    labels: Labels | None = None


class Trailer(Record):
    """A trailer, which is taken at `depot` and is dropped or left at one of `return_sites`."""

    id: Id
    depot: Id
    return_sites: list[Id]
    payload_kg: Kilograms | None = None
    units: Units | None = None
    available_from: Moment | None = None


class Container(Record):
    """An empty container in stock."""

    id: Id
    depot: Id
    size: model.Size
    line: Id | None = None


class ReturnDepot(Record):
    """A site where empties of the given sizes and shipping lines (all, if absent) may be left."""

    site: Id
    sizes: tuple[model.Size, ...] = tuple(model.Size)
    lines: list[Id] | None = None


class Visit(Record):
    """One end of a request. An OE's pickup and an IE's delivery need not name their depot."""

    site: Id | None = None
    earliest: Moment | None = None
    latest: Moment | None = None
    service_s: Seconds = 0
    due: Moment | None = None
    per_late_hour: Price | None = None


class Link(Record):
    """The box's first leg. With `stay`, its truck waits, and the pickup is its very next stop."""

    request: Id
    wait_s: Seconds = 0
    stay: bool = False


class Request(Record):
    """One container to move. It may stand on a `trailer`, and may drop one at its delivery."""

    id: Id
    kind: model.RequestKind
    size: model.Size
    pickup: Visit
    delivery: Visit
    drop_trailer: bool = False
    weight_kg: Kilograms = 0
    line: Id | None = None
    trailer: Id | None = None
    follows: Link | None = None
    known_from: Moment | None = None
    trucks: list[Id] | None = None
    alone: bool = False
    outsource_cost: Price | None = None
    labels: Labels | None = None


class Instance(Record, kw_only=True):
    """An instance of the truck-trailer container routing problem."""

    format: Literal["ttcrp-instance"]
    version: Version
    name: str
    comment: str | None = None
    time_zone: TimeZone | None = None
    travel_measure: model.TravelMeasure = model.TravelMeasure.DISTANCE
    trailer_pickup_s: Seconds = 0
    trailer_return_s: Seconds = 0
    trailer_units: Units = model.TRAILER_UNITS
    payload_kg: Kilograms | None = None
    driving_limits: tuple[DrivingLimit, ...] = ()
    costs: Costs | None = None
    speed_profiles: tuple[SpeedProfile, ...] = ()
    sites: list[Site]
    trucks: list[Truck]
    trailers: list[Trailer]
    containers: tuple[Container, ...] = ()
    return_depots: tuple[ReturnDepot, ...] = ()
    requests: list[Request]
    distance_m: dict[str, Row]
    duration_s: dict[str, Row]
    profile_index: dict[str, Row] | None = None


Time = Moment | Annotated[int, msgspec.Meta(description="Seconds from the instance's origin.")]

PlainCost = Annotated[
    int, msgspec.Meta(description="The bill if the instance has `costs`, and else the travel.")
]


class Stop(Record):
    """One action at one site. What is left out is derived.

    `start` is the start of service. `pauses` are the standstills on the leg that leads here.
    """

    action: model.Action
    site: Id | None = None
    request: Id | None = None
    request_kind: model.RequestKind | None = None
    trailer: Id | None = None
    container: Id | None = None
    drop_trailer: bool | None = None
    arrival: Time | None = None
    start: Time | None = None
    departure: Time | None = None
    pauses: list[tuple[Time, Time]] | None = None


class Route(Record, forbid_unknown_fields=False):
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
    cost: int | None = None
    unserved_requests: list[Id] | None = None


class Solution(Record, forbid_unknown_fields=False, kw_only=True):
    """A solution of an instance of the truck-trailer container routing problem.

    Other keys, here and in a route, are remarks.
    """

    format: Literal["ttcrp-solution"] = "ttcrp-solution"
    version: Version = 1
    instance: str | None = None
    instance_fingerprint: str | None = None
    time_zone: TimeZone | None = None
    claims: Claims = msgspec.field(default_factory=Claims)
    cost: PlainCost | None = None
    routes: list[Route]


def instance_schema() -> str:
    return _schema(Instance)


def solution_schema() -> str:
    return _schema(Solution)


def _schema(record: type) -> str:
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(dialect | msgspec.json.schema(record), indent=2) + "\n"
