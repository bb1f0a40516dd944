"""Timing a whole plan, route by route."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum

from ttcrp.problem import Feature, Instance, Request, Solution
from ttcrp.problem.features import DESCRIPTIVE_FEATURES, require_support
from ttcrp.solver.hours import NEVER
from ttcrp.solver.job import Past
from ttcrp.solver.timing.course import Course
from ttcrp.solver.timing.handovers import Handover, bounded, handovers_of, is_freed
from ttcrp.solver.timing.tasks import Task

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


def compacted(instance: Instance, solution: Solution, past: Past | None = None) -> Solution:
    """The same stops, with each truck leaving as late as it can without ending later.

    A truck then waits empty rather than loaded, and rests at a site rather than on the road.
    `solution` must be valid, and state the ids, the site and `start_s` at every stop.
    What has begun in the `past` keeps its times.
    """
    plan = _Plan(instance, solution, past)
    # A truck can leave late only if those that take over its boxes come late, so all linked
    # routes first move as late as they can. What need not be late then moves back.
    plan.retime([route for route, links in enumerate(plan.handovers) if links], moving_later=True)
    plan.retime(range(len(solution.routes)), moving_later=False)
    return plan.timed()


class _Plan:
    def __init__(self, instance: Instance, solution: Solution, past: Past | None) -> None:
        mend = "Ask for the earliest schedule."
        require_support(instance.features, SUPPORTED_FEATURES, by="retiming", mend=mend)
        requests: dict[str | None, Request] = {each.id: each for each in instance.requests}
        self.solution, routes = solution, solution.routes
        past = past or Past(now_s=-NEVER)
        self.courses = [Course(route, instance, requests, past) for route in routes]
        self.starts_s = [course.starts_s for course in self.courses]
        self.handovers: list[list[Handover]] = [[] for _ in routes]
        for handover in handovers_of(routes, requests):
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
                course, handovers = self.courses[route], self.handovers[route]
                tasks = bounded(
                    route, course.tasks, handovers, self.starts_s, moving_later=moving_later
                )
                if route in tried and not is_freed(tried[route], tasks, course.starts_s):
                    continue
                tried[route], has_moved = tasks, True
                if moving_later:
                    course.make_latest(tasks, self.width)
                else:
                    course.make_compact(tasks, self.width)
            routes = [route for route in routes if self.handovers[route]]
            if not has_moved:
                return

    def timed(self) -> Solution:
        return replace(self.solution, routes=tuple(each.timed_route() for each in self.courses))
