"""Timing a whole plan, route by route.

A link whose two stops are not neighbours is held as a bound on each by the other's present time.
Retiming one route within these bounds keeps the whole plan valid, and may loosen another's.
"""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from ttcrp.formats.notes import note
from ttcrp.problem import Action, Feature, Instance, Request, Route, Solution
from ttcrp.problem.features import DESCRIPTIVE_FEATURES, require_support
from ttcrp.solver.hours import NEVER
from ttcrp.solver.job import Past
from ttcrp.solver.timing.course import Course
from ttcrp.solver.timing.tasks import Task, clipped

SUPPORTED_FEATURES = DESCRIPTIVE_FEATURES | {
    Feature.CALENDAR_LIMITS,
    Feature.DRIVING_LIMITS,
    Feature.DUTY_LIMITS,
    Feature.LINES,
    Feature.LINKS,
    Feature.NAMED_DEPOTS,
    Feature.NO_ROADS,
    Feature.OPENING_HOURS,
    Feature.PAYLOAD,
    Feature.RELEASES,
    Feature.STANDING_TRAILERS,
    Feature.TRAILER_UNITS,
}

_LABELS_IN_ALL = 12_000
_LEAST_WIDTH, _MOST_WIDTH = 3, 64
_MOST_ROUNDS = 20


class Schedule(StrEnum):
    """Which times a plan's stops get."""

    COMPACT = "compact"
    EARLIEST = "earliest"


def compacted(
    instance: Instance,
    solution: Solution,
    past: Past | None = None,
    *,
    time_limit_s: float = math.inf,
) -> Solution:
    """The same stops, with each truck leaving as late as it can without ending later.

    A truck then waits empty rather than loaded, and rests at a site rather than on the road.
    `solution` must be valid, and state the ids, the site and `start_s` at every stop.
    What has begun in the `past` keeps its times, and so do the routes that are not reached
    within `time_limit_s`.
    """
    plan = _Plan(instance, solution, past, time.perf_counter() + time_limit_s)
    # A truck can leave late only if those that take over its boxes come late, so all linked
    # routes first move as late as they can. What need not be late then moves back.
    plan.retime([route for route, links in enumerate(plan.handovers) if links], moving_later=True)
    plan.retime(range(len(solution.routes)), moving_later=False)
    if left := len(plan.not_compact):
        note(
            f"{left:,} routes may wait more than they need: a longer time limit makes them compact"
        )
    return plan.timed()


class _Place(NamedTuple):
    route: int
    stop: int


class _Handover(NamedTuple):
    """The pickup starts at least `lag_s` after the delivery starts."""

    delivery: _Place
    pickup: _Place
    lag_s: int


class _Plan:
    def __init__(
        self, instance: Instance, solution: Solution, past: Past | None, deadline: float
    ) -> None:
        mend = "Ask for the earliest schedule."
        require_support(instance.features, SUPPORTED_FEATURES, by="retiming", mend=mend)
        requests: dict[str | None, Request] = {each.id: each for each in instance.requests}
        self.solution, routes = solution, solution.routes
        past = past or Past(now_s=-NEVER)
        self.courses = [Course(route, instance, requests, past) for route in routes]
        self.deadline, self.not_compact = deadline, set(range(len(routes)))
        self.starts_s = [course.starts_s for course in self.courses]
        self.handovers: list[list[_Handover]] = [[] for _ in routes]
        for handover in _handovers_of(routes, requests):
            for route in {handover.delivery.route, handover.pickup.route}:
                self.handovers[route].append(handover)
        width = _LABELS_IN_ALL // max(1, sum(map(len, self.starts_s)))
        self.width = min(max(width, _LEAST_WIDTH), _MOST_WIDTH)

    def retime(self, routes: Sequence[int], *, moving_later: bool) -> None:
        """Each route once, and again whenever a handover that held it back has moved.

        The plan is valid after every step.
        """
        tried: dict[int, list[Task]] = {}
        for _ in range(_MOST_ROUNDS):
            has_moved = False
            for route in routes:
                if time.perf_counter() > self.deadline:
                    return
                course, handovers = self.courses[route], self.handovers[route]
                tasks = _bounded(
                    route, course.tasks, handovers, self.starts_s, moving_later=moving_later
                )
                if route in tried and not _is_freed(tried[route], tasks, course.starts_s):
                    continue
                tried[route], has_moved = tasks, True
                if moving_later:
                    course.make_latest(tasks)
                else:
                    course.make_compact(tasks, self.width)
                    self.not_compact.discard(route)
            routes = [route for route in routes if self.handovers[route]]
            if not has_moved:
                return

    def timed(self) -> Solution:
        return replace(self.solution, routes=tuple(each.timed_route() for each in self.courses))


def _handovers_of(
    routes: Sequence[Route], requests: Mapping[str | None, Request]
) -> list[_Handover]:
    if not any(request.follows for request in requests.values()):
        return []
    places = {
        (stop.action, stop.request): _Place(index, number)
        for index, route in enumerate(routes)
        for number, stop in enumerate(route.stops)
    }
    handovers = []
    for request in requests.values():
        if (link := request.follows) and (pickup := places.get((Action.PICKUP, request.id))):
            delivery = places.get((Action.DELIVERY, link.request))
            if delivery and pickup != (delivery.route, delivery.stop + 1):
                lag_s = requests[link.request].delivery.service_s + link.wait_s
                handovers.append(_Handover(delivery, pickup, lag_s))
    return handovers


def _bounded(
    route: int,
    tasks: Sequence[Task],
    handovers: Sequence[_Handover],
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


def _is_freed(old: Sequence[Task], new: Sequence[Task], starts_s: Sequence[int]) -> bool:
    """Whether some stop was held at a bound that has since given way."""
    return any(
        now.periods[0][0] < was.periods[0][0] == start_s
        or now.periods[-1][1] > was.periods[-1][1] == start_s
        for was, now, start_s in zip(old, new, starts_s, strict=True)
        if was is not now
    )


def _within(task: Task, first_s: int, last_s: int) -> Task:
    return task._replace(periods=clipped(task.periods, first_s, last_s))
