"""Where a box passes from its first leg to its second, and the order that this puts on stops."""

from collections.abc import Sequence
from typing import NamedTuple

from ttcrp.problem import Action, Route
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.outline import Position


class Handover(NamedTuple):
    """The `pickup` starts at least `lag_s` after the `delivery` does: its service and the wait."""

    delivery: Position
    pickup: Position
    lag_s: int


class Precedence:
    """The handovers of some routes, by pickup.

    `order` has every stop after all those that it must follow. The pickups in `circular` would have
    to follow themselves, so their handovers are left out.
    """

    def __init__(self, routes: Sequence[Route], catalogue: Catalogue) -> None:
        self.handovers = _handovers(routes, catalogue) if catalogue.second_legs else {}
        self.circular: set[Position] = set()
        self.order: list[Position] = []
        self._stops_done = [0] * len(routes)
        for index, route in enumerate(routes):
            self._advance_to((index, len(route.stops) - 1))

    def _advance_to(self, goal: Position) -> None:
        """Depth first: a route that waits for a delivery advances that delivery's route."""
        goals = [goal]
        while goals:
            index, last = goals[-1]
            stop = (index, self._stops_done[index])
            if stop[1] > last:
                goals.pop()
            elif (awaited := self._awaited_by(stop)) is None:
                self.order.append(stop)
                self._stops_done[index] += 1
            elif any(waiting == awaited[0] for waiting, _ in goals):
                self.circular.add(stop)
                del self.handovers[stop]
            else:
                goals.append(awaited)

    def _awaited_by(self, stop: Position) -> Position | None:
        if stop not in self.handovers:
            return None
        index, number = delivery = self.handovers[stop].delivery
        return delivery if number >= self._stops_done[index] else None


def _handovers(routes: Sequence[Route], catalogue: Catalogue) -> dict[Position, Handover]:
    positions = {
        (stop.action, stop.request): (index, number)
        for index, route in enumerate(routes)
        for number, stop in enumerate(route.stops)
    }
    found = {}
    for second, link in catalogue.second_legs.values():
        delivery = positions.get((Action.DELIVERY, link.request))
        pickup = positions.get((Action.PICKUP, second.id))
        if delivery and pickup:
            service_s = catalogue.requests[link.request].delivery.service_s
            found[pickup] = Handover(delivery, pickup, service_s + link.wait_s)
    return found
