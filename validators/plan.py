"""A completed solution as the rules see it: each stop with the state of its truck on arrival."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import cast

from ttcrp.problem import Action, Matrix, Request, Route, Solution, Stop
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.outline import framed


@dataclass(slots=True, kw_only=True)
class Step:
    """A stop, and how things stand just before its action.

    `hitched` is the stop that took the trailer now pulled. `dropped` is the one that took the
    trailer last dropped, until another is taken. `partner` is the pickup of a delivery, and the
    reverse.
    """

    truck: str
    number: int
    stop: Stop
    request: Request | None
    arrival_s: int
    start_s: int
    departure_s: int
    hitched: Stop | None
    dropped: Stop | None
    load_units: int
    partner: "Step | None" = None

    def __str__(self) -> str:
        return f"{self.truck}, stop {self.number}"


class Plan:
    """Only `stated_routes` has those of idle trucks, which drive nowhere."""

    def __init__(self, stated: Solution, completed: Sequence[Route], catalogue: Catalogue) -> None:
        self.stated = stated
        self.catalogue = catalogue
        self.stated_routes = [framed(route) for route in stated.routes]
        self.completed = tuple(completed)
        self.routes = [list(_walk(route, catalogue)) for route in completed]
        self.steps = [step for route in self.routes for step in route]
        served = {step.stop.request for step in self.steps if step.partner}
        instance = catalogue.instance
        self.unserved_requests = tuple(r.id for r in instance.requests if r.id not in served)
        self.trucks = len({route[0].truck for route in self.routes})
        self.distance_m = self._total(instance.distance_m)
        self.travel_s = self._total(instance.duration_s)

    def doing(self, *actions: Action) -> Iterator[Step]:
        return (step for step in self.steps if step.stop.action in actions)

    def _total(self, matrix: Matrix) -> int:
        return sum(
            self.catalogue.leg(matrix, before.stop.site, step.stop.site)
            for route in self.routes
            for before, step in pairwise(route)
        )


def _walk(route: Route, catalogue: Catalogue) -> Iterator[Step]:
    hitched = dropped = None
    aboard: dict[str, list[Step]] = {}
    load_units = 0
    for number, stop in enumerate(route.stops):
        request = catalogue.request_at(stop)
        step = Step(
            truck=route.truck,
            number=number,
            stop=stop,
            request=request,
            arrival_s=cast(int, stop.arrival_s),
            start_s=cast(int, stop.start_s),
            departure_s=cast(int, stop.departure_s),
            hitched=hitched,
            dropped=dropped,
            load_units=load_units,
        )
        yield step
        if request and stop.action is Action.PICKUP:
            aboard.setdefault(request.id, []).append(step)
            load_units += request.size.units
        elif request and aboard.get(request.id):
            step.partner = aboard[request.id].pop()
            step.partner.partner = step
            load_units -= request.size.units
        if stop.action is Action.TAKE_TRAILER:
            hitched, dropped = stop, None
        elif stop.action is Action.RETURN_TRAILER:
            hitched, dropped = None, None
        elif stop.action is Action.DELIVERY and stop.drop_trailer and hitched:
            hitched, dropped = None, hitched
