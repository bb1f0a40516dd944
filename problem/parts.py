"""The parts of an instance: sites, equipment, requests, prices, speeds and the limits on driving.

Moments (`earliest_s`, `available_from_s` and the like) are seconds as the instance's `clock`
counts them. Things refer to one another by id.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum

from ttcrp.problem.limits import MAX_MATRIX_ENTRY

Matrix = tuple[tuple[int, ...], ...]
"""Whole numbers from each site (row) to each site (column), in the order of the sites."""

NO_ROAD = MAX_MATRIX_ENTRY + 1
"""The entry of both matrices for a pair of sites that cannot be driven. It is no length."""

Period = tuple[int, int]
"""The first and the last moment of a span of time."""

TRAILER_UNITS = 2
"""The room on a trailer, unless the instance says otherwise."""


class SiteKind(StrEnum):
    """What a site is. A warehouse is a customer's site, and a depot a yard for equipment."""

    PORT = "port"
    WAREHOUSE = "warehouse"
    DEPOT = "depot"


class Size(IntEnum):
    """A container's length in feet."""

    FT20 = 20
    FT40 = 40

    @property
    def units(self) -> int:
        """How many units of a trailer's room it takes."""
        return self.value // 20


class RequestKind(StrEnum):
    """Whether the container is an import or an export, and full or empty."""

    INBOUND_FULL = "IF"
    OUTBOUND_FULL = "OF"
    INBOUND_EMPTY = "IE"
    OUTBOUND_EMPTY = "OE"


class ContainerStock(StrEnum):
    """Whether each empty container is taken once at most, or container depots never run out."""

    LIMITED = "limited"
    UNLIMITED = "unlimited"


class TravelMeasure(StrEnum):
    """The matrix that the objective's travel is summed from."""

    DISTANCE = "distance"
    TIME = "time"

    @property
    def unit(self) -> str:
        return "s" if self is TravelMeasure.TIME else "m"


@dataclass(frozen=True, slots=True, kw_only=True)
class SpeedProfile:
    """How fast a truck goes over time: `steps` are ascending moments, each with a percentage.

    At 100 a leg takes its `duration_s`, and at 0 the truck stands. It is 100 before the first step.
    The last step holds for ever, and is above 0.
    """

    id: str
    steps: tuple[tuple[int, int], ...] = field(default=(), repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Zone:
    """The last `inside_s` of a leg to a site, and the first from it, are driven under `profile`."""

    profile: str
    inside_s: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Site:
    """A port, warehouse or depot. Coordinates are WGS 84 degrees.

    Every service there starts inside one of the ascending periods `open_s`. None is always open.
    `estimated` says that its distances and times were guessed from nearby sites, not measured.
    """

    id: str
    kind: SiteKind
    name: str | None = None
    lat: float | None = None
    lon: float | None = None
    open_s: tuple[Period, ...] | None = None
    estimated: bool = False
    zone: Zone | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Truck:
    """A truck, which must reach one of `end_sites` by `available_until_s`.

    It pulls boxes of at most `payload_kg`. With `shifts_s`, each outing lies within one of them.
    """

    id: str
    start_site: str
    end_sites: tuple[str, ...]
    available_from_s: int
    available_until_s: int | None = None
    payload_kg: int | None = None
    shifts_s: tuple[Period, ...] | None = None
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Trailer:
    """A trailer, which stands at `depot`, and may be left at any of `return_sites`.

    Its own `payload_kg` and `units` replace the instance's. No service with it starts before
    `available_from_s`.
    """

    id: str
    depot: str
    return_sites: tuple[str, ...]
    payload_kg: int | None = None
    units: int | None = None
    available_from_s: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class EmptyContainer:
    """An empty container in stock, of the shipping `line` if one is named."""

    id: str
    depot: str
    size: Size
    line: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class ReturnDepot:
    """A site where empties of the given sizes and shipping lines (None: all) may be left."""

    site: str
    sizes: tuple[Size, ...] = (Size.FT20, Size.FT40)
    lines: tuple[str, ...] | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Visit:
    """One end of a request. Service starts inside the window; a bound of None is open.

    At an OE's pickup and at an IE's delivery, a `site` of None lets the solver choose the depot.
    Service that starts after `due_s` costs `per_late_hour`, by default that of the `Costs`.
    """

    site: str | None = None
    earliest_s: int | None = None
    latest_s: int | None = None
    service_s: int = 0
    due_s: int | None = None
    per_late_hour: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Link:
    """Makes a request the second leg of the box that `request` delivers.

    Its pickup starts at least `wait_s` after that delivery's service ends. With `stay`, the truck
    waits there, and the pickup is its very next stop.
    """

    request: str
    wait_s: int = 0
    stay: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """One container to move. With `drop_trailer`, the trailer stays at the delivery site.

    `line` is the box's shipping line, and `trailer` the one that it stands on at its pickup site.
    `labels` are free text, such as a booking number: they bind nothing, and reach every export.
    No truck sets off for the pickup before `known_from_s`, when the order comes in.
    Only `trucks` may serve it, if any are named. With `alone`, no other box is aboard with it.
    Leaving it unserved costs `outsource_cost`, if a subcontractor would take it.
    """

    id: str
    kind: RequestKind
    size: Size
    pickup: Visit
    delivery: Visit
    drop_trailer: bool = False
    weight_kg: int = 0
    line: str | None = None
    trailer: str | None = None
    follows: Link | None = None
    known_from_s: int | None = None
    trucks: tuple[str, ...] | None = None
    alone: bool = False
    outsource_cost: int | None = None
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)

    @property
    def named_depot(self) -> str | None:
        """The depot that an OE's pickup or an IE's delivery names, if it names one."""
        if self.kind is RequestKind.OUTBOUND_EMPTY:
            return self.pickup.site
        return self.delivery.site if self.kind is RequestKind.INBOUND_EMPTY else None


@dataclass(frozen=True, slots=True, kw_only=True)
class Costs:
    """Prices in whole units of `currency`. `per_hour` is paid for all the time of an outing."""

    currency: str = ""
    per_km: int = 0
    per_hour: int = 0
    per_truck: int = 0
    per_outing: int = 0
    per_late_hour: int = 0


PRICES = ("per_km", "per_hour", "per_truck", "per_outing", "per_late_hour")
"""The fields of `Costs` that are amounts of money."""


class CalendarSpan(StrEnum):
    """A span on the local calendar. A week begins on Monday at 00:00.

    Every two weeks in a row make a fortnight, so fortnights overlap.
    """

    DAY = "day"
    WEEK = "week"
    FORTNIGHT = "fortnight"


@dataclass(frozen=True, slots=True, kw_only=True)
class DrivingLimit:
    """At most `drive_s` of driving, either between two pauses or `per` span of the calendar.

    A pause is an unbroken standstill of at least `pause_s`. Service may be part of it only if
    `service_counts`. With `duty_s`, all work between two such pauses also lies within that many
    seconds, from its first second to its last. Work is driving, and service that does not count.
    A limit `per` day, week or fortnight has `drive_s` alone.
    """

    drive_s: int
    pause_s: int = 0
    service_counts: bool = False
    duty_s: int | None = None
    per: CalendarSpan | None = None


_MINUTE_S = 60
_HOUR_S = 3600

DRIVING_PRESETS: Mapping[str, tuple[DrivingLimit, ...]] = {
    # Article 64 of the road safety law of 2024 gives the hours. The pauses are our assumptions.
    "vietnam": (
        DrivingLimit(drive_s=4 * _HOUR_S, pause_s=15 * _MINUTE_S, service_counts=True),
        DrivingLimit(drive_s=10 * _HOUR_S, pause_s=12 * _HOUR_S),
        DrivingLimit(drive_s=48 * _HOUR_S, pause_s=24 * _HOUR_S),
        DrivingLimit(drive_s=10 * _HOUR_S, per=CalendarSpan.DAY),
        DrivingLimit(drive_s=48 * _HOUR_S, per=CalendarSpan.WEEK),
    ),
    # Regulation (EC) 561/2006, without its split and reduced rests. A daily rest of 11 h must end
    # within 24 h, which leaves 13 h of duty. A weekly rest must begin within six days.
    "eu": (
        DrivingLimit(drive_s=270 * _MINUTE_S, pause_s=45 * _MINUTE_S),
        DrivingLimit(drive_s=9 * _HOUR_S, pause_s=11 * _HOUR_S, duty_s=13 * _HOUR_S),
        DrivingLimit(drive_s=56 * _HOUR_S, pause_s=45 * _HOUR_S, duty_s=144 * _HOUR_S),
        DrivingLimit(drive_s=56 * _HOUR_S, per=CalendarSpan.WEEK),
        DrivingLimit(drive_s=90 * _HOUR_S, per=CalendarSpan.FORTNIGHT),
    ),
}
"""Named sets of limits. They are a planner's starting point, and no legal advice."""
