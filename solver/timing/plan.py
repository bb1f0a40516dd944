"""Timing a whole plan, route by route.

A link whose two stops are not neighbours is held as a bound on each by the other's present time.
Retiming one route within these bounds keeps the whole plan valid, and may loosen another's.
"""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from itertools import product
from typing import Generic, NamedTuple, TypeVar

from ttcrp.formats.notes import note
from ttcrp.problem import Action, Claims, Feature, InputError, Instance, Request, Route, Solution
from ttcrp.problem.features import DESCRIPTIVE_FEATURES, WORKING_DAY_FEATURES, require_support
from ttcrp.solver.hours import NEVER
from ttcrp.solver.job import Past
from ttcrp.solver.timing.course import Course
from ttcrp.solver.timing.tasks import Task, clipped
from ttcrp.solver.timing.weighed import Freedom, WeighedCourse
from ttcrp.solver.timing.weights import DAY_S, Weights

SUPPORTED_FEATURES = {
    *DESCRIPTIVE_FEATURES,
    *WORKING_DAY_FEATURES,
    *(Feature.CALENDAR_LIMITS, Feature.DRIVING_LIMITS, Feature.DUTY_LIMITS),
    *(Feature.LINES, Feature.LINKS, Feature.NAMED_DEPOTS, Feature.NO_ROADS, Feature.OPENING_HOURS),
    *(Feature.PAYLOAD, Feature.RELEASES, Feature.STANDING_TRAILERS, Feature.TRAILER_UNITS),
}
_WEIGHED_FEATURES = {Feature.COSTS, Feature.DUE_TIMES, Feature.SHIFTS, Feature.SPEED_PROFILES}

_LABELS_IN_ALL = 12_000
_LEAST_WIDTH, _MOST_WIDTH = 3, 64
_MOST_ROUNDS = 20
_WEIGHED_ROUNDS = 3
_LONGEST_DELAY_S = 31 * DAY_S

AnyCourse = TypeVar("AnyCourse", Course, WeighedCourse)


class Schedule(StrEnum):
    """Which times a plan's stops get."""

    COMPACT = "compact"
    EARLIEST = "earliest"
    STEADY = "steady"


def scheduled(
    instance: Instance,
    solution: Solution,
    past: Past | None = None,
    *,
    steady: bool = False,
    detours: bool = False,
    time_limit_s: float = math.inf,
) -> Solution:
    """The same work at compact or at `steady` times, as docs/schedules.md describes them.

    With `detours`, travel may change for the sake of a park, and a route may end later.
    `solution` must be valid, and state the ids, the site and `start_s` at every stop.
    What has begun in the `past` keeps its times, and so do the routes that are not reached
    within `time_limit_s`.
    """
    mend = "Ask for the earliest schedule."
    require_support(instance.features, SUPPORTED_FEATURES, by="retiming", mend=mend)
    requests: dict[str | None, Request] = {each.id: each for each in instance.requests}
    past, routes = past or Past(now_s=-NEVER), solution.routes
    deadline = time.perf_counter() + time_limit_s
    has_parks = any(stop.action is Action.PARK for route in routes for stop in route.stops)
    linked = _without_settled_links(requests, routes, past)
    plan: _CompactPlan | _WeighedPlan
    if steady or has_parks or instance.features & _WEIGHED_FEATURES:
        is_free, weights = steady or detours, Weights.of(instance, steady=steady)
        freedom = Freedom(later_by_s=DAY_S * is_free, parks=is_free, detours=detours)
        trucks = {truck.id: truck for truck in instance.trucks}
        weighed = [
            WeighedCourse(route, trucks[route.truck], instance, requests, past, weights, freedom)
            for route in routes
        ]
        plan = _WeighedPlan(weighed, linked, deadline)
    else:
        plan = _CompactPlan([Course(r, instance, requests, past) for r in routes], linked, deadline)
    plan.retime()
    if left := len(plan.not_timed):
        note(f"{left:,} routes may wait more than they need: a longer time limit mends that")
    timed = tuple(course.timed_route() for course in plan.courses)
    return replace(solution, routes=timed, claims=Claims())


def _without_settled_links(
    requests: Mapping[str | None, Request], routes: Sequence[Route], past: Past
) -> dict[str | None, Request]:
    """A handover that is over binds nothing, and may have no room for a buffer."""
    begun = {(s.action, s.request) for r in routes for s in r.stops[: past.begun.get(r.truck, 0)]}
    return {
        name: each
        for name, each in requests.items()
        if not (link := each.follows)
        or not {(Action.DELIVERY, link.request), (Action.PICKUP, name)} <= begun
    }


def with_parks_timed(instance: Instance, solution: Solution) -> Solution:
    """Valid times for routes whose own leave no room yet for parks, shifts or rests.

    A park that states no time stays. With shifts or prices, the others may come and go.
    """
    requests: dict[str | None, Request] = {each.id: each for each in instance.requests}
    is_free = bool(instance.features & {Feature.SHIFTS, Feature.COSTS})
    freedom = Freedom(later_by_s=_LONGEST_DELAY_S, parks=is_free, detours=is_free)
    weights, past = Weights.of(instance, steady=False), Past(now_s=-NEVER)
    trucks = {truck.id: truck for truck in instance.trucks}
    courses = [
        WeighedCourse(route, trucks[route.truck], instance, requests, past, weights, freedom)
        for route in solution.routes
    ]
    plan = _WeighedPlan(courses, requests, math.inf)
    plan.settle()
    plan.retime()
    return replace(solution, routes=tuple(course.timed_route() for course in courses))


class _Place(NamedTuple):
    route: int
    stop: int


class _Handover(NamedTuple):
    """The pickup starts at least `lag_s` after the delivery starts."""

    delivery: _Place
    pickup: _Place
    lag_s: int


class _Plan(Generic[AnyCourse]):
    def __init__(
        self, courses: list[AnyCourse], requests: Mapping[str | None, Request], deadline: float
    ) -> None:
        self.courses: list[AnyCourse] = courses
        self.deadline, self.not_timed = deadline, set(range(len(courses)))
        self.starts_s = [course.starts_s for course in courses]
        self.handovers: list[list[_Handover]] = [[] for _ in courses]
        for handover in _handovers_of([course.route for course in courses], requests):
            for route in {handover.delivery.route, handover.pickup.route}:
                self.handovers[route].append(handover)
        width = _LABELS_IN_ALL // max(1, sum(map(len, self.starts_s)))
        self.width = min(max(width, _LEAST_WIDTH), _MOST_WIDTH)


class _WeighedPlan(_Plan[WeighedCourse]):
    """Its courses keep the links within a route by themselves."""

    def __init__(
        self, courses: list[WeighedCourse], requests: Mapping[str | None, Request], deadline: float
    ) -> None:
        super().__init__(courses, requests, deadline)
        for handovers in self.handovers:
            handovers[:] = [each for each in handovers if each.delivery.route != each.pickup.route]

    def settle(self) -> None:
        """From times that may be too soon to valid ones. A route hands its boxes over soonest."""
        stale = dict.fromkeys(range(len(self.courses)))
        for _ in range(_MOST_ROUNDS * len(self.courses)):
            if (route := next(iter(stale), None)) is None:
                return
            del stale[route]
            course, tasks = self.courses[route], self._tasks(route, pushes=True)
            hurried = [
                each.delivery.stop for each in self.handovers[route] if each.delivery.route == route
            ]
            if not course.retime(tasks, self.width, is_valid=False, hurried=hurried):
                break
            stale |= dict.fromkeys(self._too_soon(route))
        else:
            if not stale:
                return
        raise InputError(
            "no times are found for its stops, with its shifts, parks and rests",
            place=f"truck {course.truck.id}",
            mend="Change the order of the stops, or leave a request out.",
        )

    def _too_soon(self, route: int) -> Iterator[int]:
        """The routes that would take over a box before this one has brought it."""
        for delivery, (other, stop), lag_s in self.handovers[route]:
            ready_s = self.starts_s[delivery.route][delivery.stop] + lag_s
            if other != route and ready_s > self.starts_s[other][stop]:
                yield other

    def retime(self) -> None:
        """Each route alone, and then with those that take over its boxes."""
        tried: dict[int, list[Task]] = {}
        for number, route in product(range(_WEIGHED_ROUNDS), range(len(self.courses))):
            if time.perf_counter() > self.deadline:
                return
            course, tasks = self.courses[route], self._tasks(route)
            if tasks != tried.get(route):
                course.retime(tasks, self.width)
            if number == 1 and any(each.delivery.route == route for each in self.handovers[route]):
                self._push(route)
            tried[route] = tasks
            self.not_timed.discard(route)

    def _tasks(self, route: int, *, pushes: bool = False) -> list[Task]:
        handovers = [h for h in self.handovers[route] if not pushes or h.pickup.route == route]
        tasks = _bounded(route, self.courses[route].tasks, handovers, self.starts_s)
        for delivery, pickup, lag_s in self.handovers[route] if pushes else ():
            if delivery.route == route:
                latest_s = self.courses[pickup.route].latest_start_s(pickup.stop)
                tasks[delivery.stop] = _within(tasks[delivery.stop], -NEVER, latest_s - lag_s)
        return tasks

    def _push(self, route: int) -> None:
        """Lets a route hand its boxes over later, if it gains more than the others lose."""
        courses = self.courses
        before = {route: courses[route].timed}
        courses[route].retime(self._tasks(route, pushes=True), self.width)
        for other in self._too_soon(route):
            before[other] = courses[other].timed
            if not courses[other].retime(self._tasks(other), self.width, is_valid=False):
                break
        else:
            if sum(courses[n].timed.weight - old.weight for n, old in before.items()) <= 0:
                return
        for number, old in before.items():
            courses[number].keep(old)


class _CompactPlan(_Plan[Course]):
    def retime(self) -> None:
        # A truck can leave late only if those that take over its boxes come late, so all linked
        # routes first move as late as they can. What need not be late then moves back.
        self._retime([n for n, links in enumerate(self.handovers) if links], moving_later=True)
        self._retime(range(len(self.courses)), moving_later=False)

    def _retime(self, routes: Sequence[int], *, moving_later: bool) -> None:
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
                    self.not_timed.discard(route)
            routes = [route for route in routes if self.handovers[route]]
            if not has_moved:
                return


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
    moving_later: bool = False,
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
