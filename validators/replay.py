"""A completed solution as the rules see it: each stop with the state of its truck on arrival."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, cast

from ttcrp.problem import Action, Request, Route, Solution, Stop, TravelMeasure
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.outline import Position, framed
from ttcrp.validators.verdict import Duty


@dataclass(slots=True, kw_only=True)
class Step:
    """A stop, and how things stand just before its action. `drive_s` is the leg that leads to it.

    A stop that `hitches` takes a trailer, bare or under a box. `hitched` is the stop that took the
    trailer now pulled. `dropped` is the one that took the trailer last dropped, until another is
    taken. `partner` is the pickup of a delivery, and the reverse.
    """

    truck: str
    number: int
    stop: Stop
    request: Request | None
    drive_s: int
    service_s: int
    arrival_s: int
    start_s: int
    departure_s: int
    hitches: bool
    hitched: Stop | None
    dropped: Stop | None
    load_units: int
    load_kg: int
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
        self.distance_m = sum(
            catalogue.leg(instance.distance_m, before.stop.site, step.stop.site)
            for before, step in self.legs()
        )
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

    def duties(self) -> Iterator[Duty]:
        for route in self.routes:
            duty_s = route[-1].arrival_s - route[0].departure_s
            work_s = sum(step.drive_s + step.service_s for step in route)
            yield Duty(truck=route[0].truck, duty_s=duty_s, waiting_s=max(duty_s - work_s, 0))


def _walk(route: Route, catalogue: Catalogue) -> Iterator[Step]:
    hitched = dropped = None
    aboard: dict[str, list[Step]] = {}
    load_units = load_kg = 0
    for number, stop in enumerate(route.stops):
        request = catalogue.request_at(stop)
        step = Step(
            truck=route.truck,
            number=number,
            stop=stop,
            request=request,
            drive_s=catalogue.drive_s(route.stops[number - 1].site, stop.site) if number else 0,
            service_s=catalogue.visit_at(stop).service_s,
            arrival_s=cast(int, stop.arrival_s),
            start_s=cast(int, stop.start_s),
            departure_s=cast(int, stop.departure_s),
            hitches=catalogue.hitches(stop),
            hitched=hitched,
            dropped=dropped,
            load_units=load_units,
            load_kg=load_kg,
        )
        yield step
        if request and stop.action is Action.PICKUP:
            aboard.setdefault(request.id, []).append(step)
            load_units += request.size.units
            load_kg += request.weight_kg
        elif request and aboard.get(request.id):
            step.partner = aboard[request.id].pop()
            step.partner.partner = step
            load_units -= request.size.units
            load_kg -= request.weight_kg
        if step.hitches:
            hitched, dropped = stop, None
        elif stop.action is Action.RETURN_TRAILER:
            hitched, dropped = None, None
        elif stop.action is Action.DELIVERY and stop.drop_trailer and hitched:
            hitched, dropped = None, hitched
