"""A completed solution as the rules see it: each stop with the state of its truck on arrival."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, starmap
from typing import NamedTuple, cast

from ttcrp.problem import Action, Costs, Period, Request, Route, Solution, Stop, TravelMeasure
from ttcrp.problem.features import MONEY_FEATURES
from ttcrp.validators.bill import Bill, LateStop, Outing, bill_lines
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.outline import Position, framed, outings
from ttcrp.validators.verdict import Duty


@dataclass(slots=True, kw_only=True)
class Step:
    """A stop, and how things stand just before its action.

    The leg that leads to it is `distance_m` long, takes `drive_s` at full speed, and is driven in
    the periods `driving`. `alone` is a box aboard that may share the trailer with none.
    A stop that `hitches` takes a trailer, bare or under a box. `hitched` is the stop that took the
    trailer now pulled. `dropped` is the one that took the trailer last dropped, until another is
    taken. `partner` is the pickup of a delivery, and the reverse.
    """

    truck: str
    number: int
    stop: Stop
    request: Request | None
    distance_m: int
    drive_s: int
    driving: list[Period]
    service_s: int
    arrival_s: int
    start_s: int
    departure_s: int
    hitches: bool
    hitched: Stop | None
    dropped: Stop | None
    load_units: int
    load_kg: int
    alone: Request | None
    partner: "Step | None" = None

    def __str__(self) -> str:
        return f"{self.truck}, stop {self.number}"


class Breach(NamedTuple):
    """What a rule's function yields."""

    problem: str
    amount: int | None = None
    truck: str | None = None
    stop: int | None = None
    site: str | None = None


def at(step: Step, problem: str, amount: int | None = None) -> Breach:
    return Breach(problem, amount, step.truck, step.number, step.stop.site)


class Replay:
    """Only `stated_routes` has those of idle trucks, which drive nowhere.

    `circular_pickups` are those of second legs that would have to follow themselves. A driver is
    rested at the first step of each of the `stints`, which are whole routes unless replaced.
    """

    def __init__(
        self,
        stated: Solution,
        completed: Sequence[Route],
        circular: Set[Position],
        catalogue: Catalogue,
    ) -> None:
        self.stated = stated
        self.catalogue = catalogue
        self.stated_routes = [framed(route) for route in stated.routes]
        self.completed = tuple(completed)
        self.routes = self.stints = [list(_walk(route, catalogue)) for route in completed]
        self.steps = [step for route in self.routes for step in route]
        self.circular_pickups = {self.routes[i][number].stop.request for i, number in circular}
        instance = catalogue.instance
        self.trucks = len({route[0].truck for route in self.routes})
        self.travel_s = sum(step.drive_s for step in self.steps)
        self.distance_m = sum(step.distance_m for step in self.steps)
        self.outing_ends = [
            (steps[first], steps[last])
            for route, steps in zip(completed, self.routes, strict=True)
            for first, last in outings(route.stops)
        ]
        self.roadless_legs = [
            (before, step)
            for before, step in self.legs()
            if not step.drive_s and not catalogue.has_road(before.stop.site, step.stop.site)
        ]
        is_time = instance.travel_measure is TravelMeasure.TIME
        self.travel = self.travel_s if is_time else self.distance_m

    @cached_property
    def unserved_requests(self) -> tuple[str, ...]:
        served = {step.stop.request for step in self.steps if step.partner}
        return tuple(r.id for r in self.catalogue.instance.requests if r.id not in served)

    def doing(self, *actions: Action) -> Iterator[Step]:
        return (step for step in self.steps if step.stop.action in actions)

    def legs(self) -> Iterator[tuple[Step, Step]]:
        return (leg for route in self.routes for leg in pairwise(route))

    def step_of(self, action: Action, request: str) -> Step | None:
        return self._steps_by_task.get((action, request))

    @cached_property
    def _steps_by_task(self) -> dict[tuple[Action, str | None], Step]:
        return {(step.stop.action, step.stop.request): step for step in self.steps}

    def with_stands_stated(self) -> tuple[Route, ...]:
        """The completed routes, in which each wait for a road at 0% is a pause."""
        if not self.catalogue.instance.speed_profiles:
            return self.completed
        return tuple(
            replace(route, stops=(route.stops[0], *starmap(_with_stands, pairwise(steps))))
            for route, steps in zip(self.completed, self.routes, strict=True)
        )

    def duties(self) -> Iterator[Duty]:
        for route, steps in zip(self.completed, self.routes, strict=True):
            duty_s = sum(steps[b].arrival_s - steps[a].departure_s for a, b in outings(route.stops))
            work_s = sum(step.service_s for step in steps)
            work_s += sum(to_s - from_s for step in steps for from_s, to_s in step.driving)
            yield Duty(truck=route.truck, duty_s=duty_s, waiting_s=max(duty_s - work_s, 0))

    @cached_property
    def outings(self) -> tuple[Outing, ...]:
        return tuple(
            Outing(
                truck=first.truck,
                first_stop=first.number,
                last_stop=last.number,
                departure_s=first.departure_s,
                arrival_s=last.arrival_s,
            )
            for first, last in self.outing_ends
        )

    @cached_property
    def late_stops(self) -> tuple[LateStop, ...]:
        known = self.catalogue
        return tuple(
            LateStop(
                truck=step.truck,
                stop=step.number,
                request=step.request.id,
                late_s=step.start_s - visit.due_s,
                per_late_hour=known.instance.per_late_hour(visit),
            )
            for step in self.steps
            if step.request
            and (visit := known.visit_at(step.stop)).due_s is not None
            and step.start_s > visit.due_s
        )

    @cached_property
    def outsource_costs(self) -> list[int]:
        """Those of the unserved requests that have one."""
        prices = (self.catalogue.requests[name].outsource_cost for name in self.unserved_requests)
        return [price for price in prices if price is not None]

    @cached_property
    def bill(self) -> Bill:
        instance = self.catalogue.instance
        if not instance.features & MONEY_FEATURES:
            return Bill()
        costs = instance.costs or Costs()
        distances_m: Counter[str] = Counter()
        outings_of: dict[str, list[Outing]] = defaultdict(list)
        late_stops_of: dict[str, list[LateStop]] = defaultdict(list)
        for step in self.steps:
            distances_m[step.truck] += step.distance_m
        for outing in self.outings:
            outings_of[outing.truck].append(outing)
        for stop in self.late_stops:
            late_stops_of[stop.truck].append(stop)
        by_truck = {
            truck: Bill(
                currency=costs.currency,
                lines=bill_lines(
                    costs,
                    distance_m=distance_m,
                    trucks=1,
                    outings=outings_of[truck],
                    late_stops=late_stops_of[truck],
                ),
            )
            for truck, distance_m in distances_m.items()
        }
        lines = bill_lines(
            costs,
            distance_m=self.distance_m,
            trucks=self.trucks,
            outings=self.outings,
            late_stops=self.late_stops,
            outsource_costs=self.outsource_costs,
        )
        return Bill(currency=costs.currency, lines=lines, by_truck=by_truck)


def _with_stands(before: Step, step: Step) -> Stop:
    stated, last_s = step.stop.pauses_s, step.driving[-1][0] if step.driving else 0
    busy = sorted([(before.departure_s, before.departure_s), *step.driving, *stated])
    stands = [(a, b) for (_, a), (b, _) in pairwise(busy) if a < b <= last_s]
    return replace(step.stop, pauses_s=tuple(sorted([*stated, *stands]))) if stands else step.stop


def _walk(route: Route, catalogue: Catalogue) -> Iterator[Step]:
    hitched = dropped = None
    aboard: dict[str, list[Step]] = {}
    loners: list[Request] = []
    load_units = load_kg = 0
    for number, stop in enumerate(route.stops):
        request, before = catalogue.request_at(stop), route.stops[max(number - 1, 0)]
        leg = catalogue.leg(before.site, stop.site)
        step = Step(
            truck=route.truck,
            number=number,
            stop=stop,
            request=request,
            distance_m=catalogue.entry(catalogue.instance.distance_m, before.site, stop.site),
            drive_s=leg.duration_s,
            driving=list(leg.driving(cast(int, before.departure_s), stop.pauses_s)),
            service_s=catalogue.visit_at(stop).service_s,
            arrival_s=cast(int, stop.arrival_s),
            start_s=cast(int, stop.start_s),
            departure_s=cast(int, stop.departure_s),
            hitches=catalogue.hitches(stop),
            hitched=hitched,
            dropped=dropped,
            load_units=load_units,
            load_kg=load_kg,
            alone=loners[-1] if loners else None,
        )
        yield step
        if request and stop.action is Action.PICKUP:
            aboard.setdefault(request.id, []).append(step)
            load_units += request.size.units
            load_kg += request.weight_kg
            if request.alone:
                loners.append(request)
        elif request and aboard.get(request.id):
            step.partner = aboard[request.id].pop()
            step.partner.partner = step
            load_units -= request.size.units
            load_kg -= request.weight_kg
            if request.alone:
                loners.remove(request)
        if step.hitches:
            hitched, dropped = stop, None
        elif stop.action is Action.RETURN_TRAILER:
            hitched, dropped = None, None
        elif stop.action is Action.DELIVERY and stop.drop_trailer and hitched:
            hitched, dropped = None, hitched
