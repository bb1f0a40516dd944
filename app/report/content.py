"""Everything that a report shows, gathered once for the page or the figure."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ttcrp.itinerary import Itinerary, itineraries
from ttcrp.problem import ContainerStock, InputError, Instance, RequestKind, Size, Solution
from ttcrp.problem.spelling import quoted, suggestion
from ttcrp.report.geography import Geography, geography_of
from ttcrp.report.style import BarKind, Panels
from ttcrp.report.timeline import Lane, Mark, request_lanes, truck_bars
from ttcrp.report.wording import counted
from ttcrp.unserved import reasons_for
from ttcrp.validators import Verdict, Violation, validate

if TYPE_CHECKING:
    from ttcrp.geodata import Region

Spot = tuple[int, int | None]
"""An itinerary's index and a step's index in it; None for the route as a whole."""


class Headline(NamedTuple):
    label: str
    value: str
    detail: str


class Fault(NamedTuple):
    violation: Violation
    spot: Spot | None


@dataclass(frozen=True, kw_only=True)
class Content:
    """There is a lane for each trip, in order; with no solution, one for each request."""

    instance: Instance
    verdict: Verdict | None
    container_stock: ContainerStock
    trips: Sequence[Itinerary]
    faults: Sequence[Fault]
    reasons: Mapping[str, str]
    lanes: Sequence[Lane]
    geography: Geography | None
    chosen_trip: int | None

    @property
    def has_solution(self) -> bool:
        return self.verdict is not None

    @property
    def status(self) -> str:
        if self.verdict is None:
            return "No solution"
        return f"Invalid: {counted(len(self.faults), 'violation')}" if self.faults else "Valid"

    @property
    def bar_kinds(self) -> list[BarKind]:
        drawn = {bar.kind for lane in self.lanes for bar in lane.bars}
        return [kind for kind in BarKind if kind in drawn]

    @property
    def faulty_stops(self) -> list[tuple[int, str]]:
        """The index of the itinerary and the site of each stop that has a violation."""
        spots = dict.fromkeys(fault.spot for fault in self.faults if fault.spot)
        return [
            (trip, site)
            for trip, step in spots
            if step is not None and (site := self.trips[trip].steps[step].stop.site)
        ]

    @property
    def headlines(self) -> list[Headline]:
        if self.verdict is None:
            return _instance_headlines(self.instance)
        return _plan_headlines(self.instance, self.verdict)


def gather(
    instance: Instance,
    solution: Solution | None,
    *,
    container_stock: ContainerStock | str,
    region: "Region | None",
    panels: Panels,
    truck: str | None,
) -> Content:
    verdict, trips, faults, reasons = None, [], [], {}
    if solution is not None:
        verdict = validate(instance, solution, container_stock=container_stock)
        trips = itineraries(instance, verdict.solution)
        faults = _faults(verdict.violations, trips)
        reasons = reasons_for(instance, verdict, ContainerStock(container_stock))
    geography = None if panels is Panels.TIMELINE else geography_of(instance, trips, region)
    if panels is Panels.MAP and geography is None:
        raise InputError("the instance has no coordinates to map", mend="Leave out --panels.")
    lanes: list[Lane] = []
    if panels is not Panels.MAP:
        lanes = request_lanes(instance) if verdict is None else _truck_lanes(trips, faults)
    return Content(
        instance=instance,
        verdict=verdict,
        container_stock=ContainerStock(container_stock),
        trips=trips,
        faults=faults,
        reasons=reasons,
        lanes=lanes,
        geography=geography,
        chosen_trip=None if truck is None else _trip_of(truck, trips),
    )


def _trip_of(truck: str, trips: Sequence[Itinerary]) -> int:
    trucks = [trip.truck for trip in trips]
    if truck not in trucks:
        mend = suggestion(truck, trucks) if trucks else "Leave out --truck."
        raise InputError(f"truck {quoted(truck)} has no route", mend=mend)
    return trucks.index(truck)


def _faults(violations: Sequence[Violation], trips: Sequence[Itinerary]) -> list[Fault]:
    trips_of: defaultdict[str | None, list[int]] = defaultdict(list)
    for index, trip in enumerate(trips):
        trips_of[trip.truck].append(index)

    def spot(violation: Violation) -> Spot | None:
        """A stop's number does not place it if the plan gives its truck several routes."""
        routes, stop = trips_of[violation.truck], violation.stop
        fitting = [at for at in routes if stop is not None and stop < len(trips[at].steps)]
        if len(fitting) == 1:
            return fitting[0], stop
        return (routes[-1], None) if routes else None

    return [Fault(violation, spot(violation)) for violation in violations]


def _truck_lanes(trips: Sequence[Itinerary], faults: Sequence[Fault]) -> list[Lane]:
    marks: defaultdict[int, list[Mark]] = defaultdict(list)
    for violation, spot in faults:
        if spot is not None:
            steps = trips[spot[0]].steps[: (spot[1] or 0) + 1]
            moments_s = [step.stop.start_s for step in steps if step.stop.start_s is not None]
            tip = f"{violation.rule}\n{violation.message}"
            marks[spot[0]] += [Mark(moment_s, tip) for moment_s in moments_s[-1:]]
    return [Lane(trip.truck, truck_bars(trip), marks[index]) for index, trip in enumerate(trips)]


def _plan_headlines(instance: Instance, verdict: Verdict) -> list[Headline]:
    requests = len(instance.requests)
    return [
        Headline("Unserved", f"{verdict.unserved:,}", f"of {counted(requests, 'request')}"),
        Headline("Trucks", f"{verdict.trucks:,}", f"of {len(instance.trucks):,} available"),
        Headline("Distance", f"{verdict.distance_m / 1000:,.0f} km", f"{verdict.distance_m:,} m"),
        Headline("Driving", f"{verdict.travel_s / 3600:,.1f} h", f"{verdict.travel_s:,} s"),
        Headline("Weighted cost F", f"{verdict.weighted_cost:,}", "the three criteria as one"),
    ]


def _instance_headlines(instance: Instance) -> list[Headline]:
    requests = instance.requests
    kinds = Counter(request.kind for request in requests)
    long = sum(request.size is Size.FT40 for request in requests)
    drops = sum(request.drop_trailer for request in requests)
    mix = ", ".join(f"{kinds[kind]:,} {kind}" for kind in RequestKind)
    depots = counted(len(instance.return_depots), "return depot")
    return [
        Headline("Requests", f"{len(requests):,}", mix),
        Headline("40ft containers", f"{long:,}", f"and {len(requests) - long:,} of 20ft"),
        Headline("Trucks", f"{len(instance.trucks):,}", f"among {len(instance.sites):,} sites"),
        Headline("Trailers", f"{len(instance.trailers):,}", f"{counted(drops, 'drop')} asked"),
        Headline("Empties in stock", f"{len(instance.containers):,}", depots),
    ]
