"""Everything that a report shows, gathered once for the page or the figure."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, groupby, islice, starmap
from typing import TYPE_CHECKING

from ttcrp.itinerary import Itinerary, itineraries, reasons_for
from ttcrp.problem import ContainerStock, InputError, Instance, Period, Request, Solution
from ttcrp.problem.spelling import counted, quoted, suggestion
from ttcrp.report.flags import (
    Flag,
    Spot,
    chances_by_spot,
    fragile_flags,
    late_flags,
    link_flags,
    spot_finder,
    violation_flags,
)
from ttcrp.report.headlines import Headline, has_outings, instance_headlines, plan_headlines
from ttcrp.report.map.geography import Geography, geography_of
from ttcrp.report.style import BarKind, MarkKind, Panels
from ttcrp.report.timeline.lanes import (
    Connector,
    Lane,
    Mark,
    due_marks,
    known_marks,
    request_lanes,
    site_lanes,
    span_s,
    zone_lanes,
)
from ttcrp.report.timeline.times import LocalTimes
from ttcrp.report.timeline.trucks import outing_bars, shift_bars, truck_bars
from ttcrp.report.wording import labelled, lines
from ttcrp.validators import Bill, Outing, Verdict, validate

if TYPE_CHECKING:
    from ttcrp.geodata import Region

_MOST_FAULTS_OF_A_RULE = 100
_MOST_SPARE_STOPS = 1000


@dataclass(frozen=True, kw_only=True)
class Content:
    """There is a lane for each trip, in order; with no solution, one for each request.

    `chances` are those of being on time, and `reasons` say why requests are unserved. `omissions`
    are sentences on what is not shown of a plan that is far from valid.
    """

    instance: Instance
    verdict: Verdict | None
    container_stock: ContainerStock
    trips: Sequence[Itinerary]
    flags: Sequence[Flag]
    chances: Mapping[Spot, float]
    reasons: Mapping[str, str]
    lanes: Sequence[Lane]
    connectors: Sequence[Connector]
    geography: Geography | None
    chosen_trip: int | None
    fault_counts: Counter[int]
    """The violations of each trip, shown or not."""
    omissions: Sequence[str]

    @property
    def has_solution(self) -> bool:
        return self.verdict is not None

    @property
    def times(self) -> LocalTimes:
        return LocalTimes(self.instance.clock)

    @property
    def faults(self) -> list[Flag]:
        return self.flags_of(MarkKind.VIOLATION)

    @property
    def status(self) -> str:
        if self.verdict is None:
            return "No solution"
        count = len(self.verdict.violations)
        return f"Invalid: {counted(count, 'violation')}" if count else "Valid"

    @property
    def headlines(self) -> list[Headline]:
        if self.verdict is None:
            return instance_headlines(self.instance)
        traffic_s = sum(step.drive_s - step.travel_s for trip in self.trips for step in trip.steps)
        return plan_headlines(self.instance, self.verdict, self.verdict.travel_s + traffic_s)

    @property
    def bill(self) -> Bill:
        return Bill() if self.verdict is None else self.verdict.bill

    @property
    def unserved(self) -> list[Request]:
        """First those that no subcontractor takes."""
        requests = (request for request in self.instance.requests if request.id in self.reasons)
        return sorted(requests, key=lambda request: request.outsource_cost is not None)

    @cached_property
    def span_s(self) -> Period:
        return span_s(self.lanes)

    @cached_property
    def site_lanes(self) -> list[Lane]:
        """The closed hours of the visited sites and their zones; with no plan, of all sites."""
        if not self.lanes:
            return []
        visited = self.visited_sites(None)
        sites = [site for site in self.instance.sites if site.id in visited or not visited]
        zones = zone_lanes(self.instance, sites, self.times, *self.span_s)
        return [*site_lanes(sites, self.times, *self.span_s), *zones]

    @cached_property
    def bar_kinds(self) -> list[BarKind]:
        drawn = {bar.kind for lane in (*self.lanes, *self.site_lanes) for bar in lane.bars}
        return [kind for kind in BarKind if kind in drawn]

    @property
    def mark_kinds(self) -> list[MarkKind]:
        drawn = {mark.kind for lane in self.lanes for mark in lane.marks}
        return [kind for kind in MarkKind if kind in drawn]

    def flags_of(self, kind: MarkKind) -> list[Flag]:
        return [flag for flag in self.flags if flag.kind is kind]

    def flagged_sites(self, kind: MarkKind) -> list[str]:
        spots = (flag.spot for flag in self.flags_of(kind) if flag.spot)
        stops = (self.trips[trip].steps[step].stop for trip, step in spots if step is not None)
        return list(dict.fromkeys(stop.site for stop in stops if stop.site))

    def visited_sites(self, trip: int | None) -> set[str]:
        """Of one itinerary, or of all if `trip` is None."""
        trips = self.trips if trip is None else [self.trips[trip]]
        return {step.site.id for each in trips for step in each.steps if step.site}


def gather(
    instance: Instance,
    solution: Solution | None,
    *,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    region: "Region | None" = None,
    panels: Panels = Panels.BOTH,
    truck: str | None = None,
    on_time: Mapping[tuple[str, int], float] | None = None,
    whole: bool = False,
) -> Content:
    """Only a `whole` report has all the stops of a plan that has far too many."""
    verdict, trips, faults, late, reasons = None, [], [], [], {}
    if solution is not None:
        verdict = validate(instance, solution, container_stock=container_stock)
        trips = itineraries(instance, verdict.solution if whole else _abridged(verdict, instance))
        faults = violation_flags(verdict.violations, trips)
        late = list(late_flags(verdict, trips))
        reasons = reasons_for(instance, verdict, ContainerStock(container_stock))
    chances = chances_by_spot(on_time or {}, trips)
    links = list(link_flags(trips))
    shown = _first_of_each_rule(faults)
    flags = [*shown, *fragile_flags(chances, trips), *late, *chain.from_iterable(links)]
    geography = None if panels is Panels.TIMELINE else geography_of(instance, trips, region)
    if panels is Panels.MAP and geography is None:
        mend = "Give the sites a latitude and a longitude, or ask for a page or a timeline."
        raise InputError("the instance has no coordinates to map", mend=mend)
    lanes: list[Lane] = []
    if panels is not Panels.MAP:
        lanes = (
            request_lanes(instance)
            if verdict is None
            else _truck_lanes(instance, verdict, trips, flags)
        )
    return Content(
        instance=instance,
        verdict=verdict,
        container_stock=ContainerStock(container_stock),
        trips=trips,
        flags=flags,
        chances=chances,
        reasons=reasons,
        lanes=lanes,
        connectors=list(_connectors(links, trips)),
        geography=geography,
        chosen_trip=None if truck is None else _trip_of(truck, trips),
        fault_counts=Counter(flag.spot.trip for flag in faults if flag.spot),
        omissions=[] if verdict is None else list(_omissions(verdict, trips, shown)),
    )


def _abridged(verdict: Verdict, instance: Instance) -> Solution:
    """The first stops: more than any valid plan has."""
    left = 2 * (len(instance.requests) + len(instance.trucks) + len(instance.trailers))
    left += _MOST_SPARE_STOPS
    routes = []
    for route in verdict.solution.routes:
        if left > 0:
            routes.append(replace(route, stops=route.stops[:left]))
            left -= len(route.stops)
    return replace(verdict.solution, routes=tuple(routes))


def _first_of_each_rule(faults: Sequence[Flag]) -> list[Flag]:
    by_rule = groupby(faults, key=lambda flag: flag.title)
    return [flag for _, its in by_rule for flag in islice(its, _MOST_FAULTS_OF_A_RULE)]


def _omissions(
    verdict: Verdict, trips: Sequence[Itinerary], shown: Sequence[Flag]
) -> Iterator[str]:
    if len(shown) < len(verdict.violations):
        yield (
            f"Only the first {_MOST_FAULTS_OF_A_RULE} violations of each rule are shown; "
            "ttcrp validate --json lists all."
        )
    drawn = sum(len(trip.steps) for trip in trips)
    if drawn < (stops := sum(len(route.stops) for route in verdict.solution.routes)):
        yield f"Only the first {drawn:,} of {stops:,} stops are drawn, and summed for each truck."


def _trip_of(truck: str, trips: Sequence[Itinerary]) -> int:
    trucks = [trip.truck for trip in trips]
    if truck not in trucks:
        mend = suggestion(truck, trucks) if trucks else "Leave out --truck."
        raise InputError(f"truck {quoted(truck)} has no route", mend=mend)
    return trucks.index(truck)


def _truck_lanes(
    instance: Instance, verdict: Verdict, trips: Sequence[Itinerary], flags: Sequence[Flag]
) -> list[Lane]:
    times, spot_of = LocalTimes(instance.clock), spot_finder(trips)
    trucks = {truck.id: truck for truck in instance.trucks}
    marks: defaultdict[int, list[Mark]] = defaultdict(list)
    for kind, spot, title, text in reversed(flags):  # so that violations are drawn on top
        if spot and (moment_s := _moment_s(spot, trips)) is not None:
            marks[spot.trip].append(Mark(kind, moment_s, lines(title, text), spot.step or 0))
    outings: defaultdict[int, list[Outing]] = defaultdict(list)
    for outing in verdict.outings if has_outings(instance, verdict) else ():
        if (spot := spot_of(outing.truck, outing.last_stop)) and spot.step is not None:
            outings[spot.trip].append(outing)
    work = [Lane(trip.truck, truck_bars(trip, instance, times)) for trip in trips]
    shown_s = span_s(work)

    def lane(index: int, trip: Itinerary) -> Lane:
        shifts = shift_bars(trucks.get(trip.truck), shown_s, times)
        bars = [*shifts, *outing_bars(outings[index], times), *work[index].bars]
        due = [m for s in trip.steps if s.request for m in due_marks(s.request, s.visit, times)]
        its_marks = known_marks(trip.picked_up, times) + due + marks[index]
        return Lane(trip.truck, bars, its_marks, tip=lines(trip.truck, labelled(trip.labels)))

    return list(starmap(lane, enumerate(trips)))


def _connectors(
    links: Sequence[tuple[Flag, Flag]], trips: Sequence[Itinerary]
) -> Iterator[Connector]:
    for first, second in ((one.spot, other.spot) for one, other in links):
        if first and second:
            from_s, to_s = _moment_s(first, trips), _moment_s(second, trips)
            if from_s is not None and to_s is not None:
                yield Connector(first.trip, from_s, second.trip, to_s)


def _moment_s(spot: Spot, trips: Sequence[Itinerary]) -> int | None:
    """When the stop's service starts, or else the last time that is known before it."""
    steps = reversed(trips[spot.trip].steps[: (spot.step or 0) + 1])
    return next((step.stop.start_s for step in steps if step.stop.start_s is not None), None)
