"""Links whose two stops are not neighbours, held as a bound on each by the other's present time.

Retiming one route within these bounds keeps the whole plan valid, and may loosen another's.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ttcrp.problem import Action, Request, Route
from ttcrp.solver.hours import NEVER
from ttcrp.solver.timing.tasks import Task, clipped


class Place(NamedTuple):
    route: int
    stop: int


class Handover(NamedTuple):
    """The pickup starts at least `lag_s` after the delivery starts."""

    delivery: Place
    pickup: Place
    lag_s: int


def handovers_of(routes: Sequence[Route], requests: Mapping[str | None, Request]) -> list[Handover]:
    if not any(request.follows for request in requests.values()):
        return []
    places = {
        (stop.action, stop.request): Place(index, number)
        for index, route in enumerate(routes)
        for number, stop in enumerate(route.stops)
    }
    handovers = []
    for request in requests.values():
        if (link := request.follows) and (pickup := places.get((Action.PICKUP, request.id))):
            delivery = places.get((Action.DELIVERY, link.request))
            if delivery and pickup != (delivery.route, delivery.stop + 1):
                lag_s = requests[link.request].delivery.service_s + link.wait_s
                handovers.append(Handover(delivery, pickup, lag_s))
    return handovers


def bounded(
    route: int,
    tasks: Sequence[Task],
    handovers: Sequence[Handover],
    starts_s: Sequence[Sequence[int]],
    *,
    moving_later: bool,
) -> list[Task]:
    """A route's tasks within the bounds of its handovers.

    Where the route has both stops, the time between them goes to the one that is to move into it.
    """
    tasks = list(tasks)
    for delivery, pickup, lag_s in handovers:
        ready_s = starts_s[delivery.route][delivery.stop] + lag_s
        due_s = starts_s[pickup.route][pickup.stop]
        if delivery.route == pickup.route:
            ready_s = due_s = due_s if moving_later else ready_s
        if delivery.route == route:
            tasks[delivery.stop] = _within(tasks[delivery.stop], -NEVER, due_s - lag_s)
        if pickup.route == route:
            tasks[pickup.stop] = _within(tasks[pickup.stop], ready_s, NEVER)
    return tasks


def is_freed(old: Sequence[Task], new: Sequence[Task], starts_s: Sequence[int]) -> bool:
    """Whether some stop was held at a bound that has since given way."""
    return any(
        now.periods[0][0] < was.periods[0][0] == start_s
        or now.periods[-1][1] > was.periods[-1][1] == start_s
        for was, now, start_s in zip(old, new, starts_s, strict=True)
        if was is not now
    )


def _within(task: Task, first_s: int, last_s: int) -> Task:
    return task._replace(periods=clipped(task.periods, first_s, last_s))
