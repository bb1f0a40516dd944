"""An instance: sites, matrices, equipment and requests."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from ttcrp.problem.checks import faults_of_instance
from ttcrp.problem.clock import Clock
from ttcrp.problem.display import frame, summary_html
from ttcrp.problem.features import Feature
from ttcrp.problem.fingerprint import fingerprint_of
from ttcrp.problem.parts import (
    NO_ROAD,
    TRAILER_UNITS,
    Costs,
    DrivingLimit,
    EmptyContainer,
    Matrix,
    Request,
    ReturnDepot,
    Site,
    SpeedProfile,
    Trailer,
    TravelMeasure,
    Truck,
    Visit,
)
from ttcrp.problem.value_checks import checked_matrices, checked_profile_index

if TYPE_CHECKING:
    from pandas import DataFrame

_LISTS = (
    "sites",
    "trucks",
    "trailers",
    "containers",
    "return_depots",
    "requests",
    "driving_limits",
    "speed_profiles",
)
_REQUEST_COLUMNS = (
    *("id", "kind", "size"),
    *("pickup_site", "pickup_earliest", "pickup_latest", "pickup_service_s"),
    *("pickup_due", "pickup_per_late_hour"),
    *("delivery_site", "delivery_earliest", "delivery_latest", "delivery_service_s"),
    *("delivery_due", "delivery_per_late_hour"),
    *("drop_trailer", "weight_kg", "line", "trailer", "follows", "wait_s", "stay"),
    *("known_from", "trucks", "alone", "outsource_cost", "labels"),
)
_NO_LINK = (None, 0, False)


@dataclass(frozen=True, kw_only=True)
class Instance:
    """Everything that a solver or the validator needs to know.

    `trailer_pickup_s` and `trailer_return_s` are the times to hitch a trailer and to leave it at
    a return site. A drop takes the delivery's service time and no more. Each trailer has room for
    `trailer_units` and carries at most `payload_kg`. With a `time_zone`, such as "Europe/Berlin",
    moments are Unix time: `clock` turns them into local times and back. With `costs`, plans are
    ranked by their bill. `profile_index` gives each leg's place in `speed_profiles`; without it,
    all legs use the first.

    Lists are stored as tuples, and a matrix may be an integer array. None or infinity in either
    matrix says that there is no road, and is stored in both as NO_ROAD. A fault raises InputError.
    """

    name: str
    sites: tuple[Site, ...]
    distance_m: Matrix
    duration_s: Matrix
    trucks: tuple[Truck, ...]
    trailers: tuple[Trailer, ...]
    containers: tuple[EmptyContainer, ...]
    return_depots: tuple[ReturnDepot, ...]
    requests: tuple[Request, ...]
    trailer_pickup_s: int = 0
    trailer_return_s: int = 0
    travel_measure: TravelMeasure = TravelMeasure.DISTANCE
    comment: str | None = None
    trailer_units: int = TRAILER_UNITS
    payload_kg: int | None = None
    driving_limits: tuple[DrivingLimit, ...] = ()
    time_zone: str | None = None
    costs: Costs | None = None
    speed_profiles: tuple[SpeedProfile, ...] = ()
    profile_index: Matrix | None = None

    def __post_init__(self) -> None:
        for name in _LISTS:
            object.__setattr__(self, name, tuple(getattr(self, name)))
        for fault in faults_of_instance(self):
            raise fault
        distance_m, duration_s = checked_matrices(self.distance_m, self.duration_s, self.sites)
        object.__setattr__(self, "distance_m", distance_m)
        object.__setattr__(self, "duration_s", duration_s)
        if self.profile_index is not None:
            index = checked_profile_index(self.profile_index, self.sites, len(self.speed_profiles))
            object.__setattr__(self, "profile_index", index)

    def __repr__(self) -> str:
        counts = (f"{len(getattr(self, name))} {name}" for name in ("requests", "trucks", "sites"))
        return f"<Instance {self.name!r}: {', '.join(counts)}>"

    def _repr_html_(self) -> str:
        counts = {name.replace("_", " "): len(getattr(self, name)) or None for name in _LISTS}
        uses = "; ".join(feature for feature in Feature if feature in self.features)
        facts = {"travel": self.travel_measure, "uses": uses or None, "comment": self.comment}
        return summary_html(f"Instance {self.name}", counts | facts)

    def requests_frame(self) -> "DataFrame":
        """A row for each request, by id. Moments are datetimes, and an open bound is NaT."""
        rows = (
            (
                *(r.id, r.kind.value, r.size.value, *_visit_row(r.pickup), *_visit_row(r.delivery)),
                *(r.drop_trailer, r.weight_kg, r.line, r.trailer),
                *((r.follows.request, r.follows.wait_s, r.follows.stay) if r.follows else _NO_LINK),
                *(r.known_from_s, r.trucks, r.alone, r.outsource_cost, dict(r.labels)),
            )
            for r in self.requests
        )
        times = [name for name in _REQUEST_COLUMNS if name.endswith(("est", "due", "known_from"))]
        return frame(rows, _REQUEST_COLUMNS, times=times, clock=self.clock).set_index("id")

    def trucks_frame(self) -> "DataFrame":
        """A row for each truck, by id."""
        times = ("available_from", "available_until")
        local = self.clock.to_datetime
        rows = (
            (
                *(t.id, t.start_site, t.end_sites, t.available_from_s, t.available_until_s),
                t.payload_kg,
                t.shifts_s and [(local(from_s), local(to_s)) for from_s, to_s in t.shifts_s],
                dict(t.labels),
            )
            for t in self.trucks
        )
        columns = ("id", "start_site", "end_sites", *times, "payload_kg", "shifts", "labels")
        return frame(rows, columns, times=times, clock=self.clock).set_index("id")

    @cached_property
    def features(self) -> frozenset[Feature]:
        """What it uses beyond the paper's problem."""
        requests = self.requests
        uses = {
            Feature.TRAILER_UNITS: self.trailer_units != TRAILER_UNITS,
            Feature.PAYLOAD: self.payload_kg is not None,
            Feature.WEIGHTS: any(request.weight_kg for request in requests),
            Feature.DRIVING_LIMITS: bool(self.driving_limits),
            Feature.DUTY_LIMITS: any(limit.duty_s for limit in self.driving_limits),
            Feature.CALENDAR_LIMITS: any(limit.per for limit in self.driving_limits),
            Feature.OPENING_HOURS: any(site.open_s is not None for site in self.sites),
            Feature.LINES: any(request.line is not None for request in requests)
            or any(container.line is not None for container in self.containers)
            or any(depot.lines is not None for depot in self.return_depots),
            Feature.NAMED_DEPOTS: any(request.named_depot for request in requests),
            Feature.STANDING_TRAILERS: any(request.trailer is not None for request in requests),
            Feature.LINKS: any(request.follows for request in requests),
            Feature.RELEASES: any(request.known_from_s is not None for request in requests),
            Feature.NO_ROADS: any(NO_ROAD in row for row in self.distance_m),
            Feature.TIME_ZONE: self.time_zone is not None,
            Feature.LABELS: any(request.labels for request in requests)
            or any(truck.labels for truck in self.trucks),
            Feature.UNLIKE_TRAILERS: any(
                trailer.units or trailer.payload_kg is not None for trailer in self.trailers
            ),
            Feature.BOOKED_TRAILERS: any(t.available_from_s is not None for t in self.trailers),
            Feature.TRUCK_PAYLOADS: any(truck.payload_kg is not None for truck in self.trucks),
            Feature.SHIFTS: any(truck.shifts_s for truck in self.trucks),
            Feature.ASSIGNMENTS: any(request.trucks for request in requests),
            Feature.ALONE: any(request.alone for request in requests),
            Feature.COSTS: self.costs is not None,
            Feature.DUE_TIMES: any(
                visit.due_s is not None or visit.per_late_hour is not None
                for request in requests
                for visit in (request.pickup, request.delivery)
            ),
            Feature.OUTSOURCING: any(request.outsource_cost is not None for request in requests),
            Feature.SPEED_PROFILES: bool(self.speed_profiles),
            Feature.ZONES: any(site.zone for site in self.sites),
        }
        return frozenset(feature for feature, is_used in uses.items() if is_used)

    @cached_property
    def fingerprint(self) -> str:
        """Sixteen hex digits, by which a solution names the instance that it was made for."""
        return fingerprint_of(self)

    @cached_property
    def clock(self) -> Clock:
        """Turns its moments into local times, and back."""
        return Clock(self.time_zone)

    @cached_property
    def site_index(self) -> Mapping[str, int]:
        """Each site's row and column in the matrices."""
        return {site.id: index for index, site in enumerate(self.sites)}

    @cached_property
    def container_depots(self) -> tuple[str, ...]:
        """The sites that hold empties or take them back: all supply any under unlimited stock."""
        holding = [container.depot for container in self.containers]
        return tuple(dict.fromkeys(holding + [depot.site for depot in self.return_depots]))

    def units_of(self, trailer: Trailer) -> int:
        """A trailer's room: its own figure, or else the instance's."""
        return trailer.units or self.trailer_units

    def payload_kg_of(self, trailer: Trailer) -> int | None:
        """What a trailer may carry: its own figure, or else the instance's. None is no limit."""
        return self.payload_kg if trailer.payload_kg is None else trailer.payload_kg

    def per_late_hour(self, visit: Visit) -> int:
        """The price of lateness at a visit: its own, or else that of the costs."""
        if visit.per_late_hour is not None:
            return visit.per_late_hour
        return self.costs.per_late_hour if self.costs else 0

    @property
    def travel(self) -> Matrix:
        """The matrix of the objective's third criterion."""
        return self.duration_s if self.travel_measure is TravelMeasure.TIME else self.distance_m

    @cached_property
    def longest_travel(self) -> int:
        """The largest entry of `travel`, among the pairs that have a road."""
        if Feature.NO_ROADS not in self.features:
            return max(map(max, self.travel))
        return max(max(set(row) - {NO_ROAD}) for row in self.travel)


def _visit_row(visit: Visit) -> tuple[object, ...]:
    window = visit.earliest_s, visit.latest_s
    return visit.site, *window, visit.service_s, visit.due_s, visit.per_late_hour
