"""One route while it is being timed by weights. Its parks may change, and its other stops stay."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple, cast

from ttcrp.problem import NO_ROAD, Action, Instance, Request, Route, Stop, Truck
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.problem.parts import CalendarSpan
from ttcrp.solver.hours import NEVER, OFF_DUTY, Driver, calendar_period, visit_at
from ttcrp.solver.job import Past
from ttcrp.solver.timing.anchors import Call, Gap, Moments, anchor, longest_drive_s
from ttcrp.solver.timing.course import facing
from ttcrp.solver.timing.tasks import Task, clipped, tasks_of, timed
from ttcrp.solver.timing.weighing import Search, State
from ttcrp.solver.timing.weights import (
    DAY_S,
    LONGEST_APPOINTMENT_S,
    NIGHT_ENDS_S,
    SAFE_SHARE_OF_LIMIT,
    Weights,
)
from ttcrp.solver.ways import Ways

_ANY_PRICE = 10**15


class Freedom(NamedTuple):
    """What may change besides the times. With no `detours`, only parks on the way come and go."""

    later_by_s: int = 0  # the end of a route
    parks: bool = False
    detours: bool = False


class Timed(NamedTuple):
    """The stops from the last that has begun, parks included, and what they weigh."""

    stops: Sequence[Stop]
    weight: int = 0


class WeighedCourse:
    """`route`, `tasks` and `starts_s` leave out the parks that lie ahead."""

    def __init__(
        self,
        route: Route,
        truck: Truck,
        instance: Instance,
        requests: Mapping[str | None, Request],
        past: Past,
        weights: Weights,
        freedom: Freedom,
    ) -> None:
        self.truck, self.instance, self.requests = truck, instance, requests
        self.ways, self.weights, self.freedom = Ways(instance), weights, freedom
        begun = past.begun.get(route.truck, 0)
        self.first, self.is_under_way, self.now_s = max(begun - 1, 0), begun > 1, past.now_s
        self.done, self.timed = route.stops[: self.first], Timed(route.stops[self.first :])
        work = (stop for stop in self.timed.stops[1:] if stop.action is not Action.PARK)
        self.route = Route(truck=truck.id, stops=(*route.stops[: self.first + 1], *work))
        self.starts_s = [cast(int, stop.start_s) for stop in self.route.stops]
        # A park with no time is one that somebody has asked for. It stays before its stop.
        numbers = accumulate(stop.action is not Action.PARK for stop in route.stops)
        self.parks_before = {
            n for n, s in zip(numbers, route.stops, strict=True) if s.start_s is None
        }
        until_s = NEVER if truck.available_until_s is None else truck.available_until_s
        self.span = truck.available_from_s, min(self.starts_s[-1] + freedom.later_by_s, until_s)
        self.tasks = tasks_of(self.route, instance, requests, self.span)
        rested = Driver.rested(instance.driving_limits, instance.clock)
        self.driver = past.drivers.get(route.truck, rested)

    def retime(
        self,
        tasks: Sequence[Task],
        width: int,
        *,
        is_valid: bool = True,
        hurried: Iterable[int] = (),
    ) -> bool:
        """False if no times are found, which cannot be if the present ones are valid.

        The `hurried` stops are made as soon as can be, whatever else that costs.
        """
        gaps = self._gaps(tasks)
        for call in (calls[-1] for number in hurried for calls in gaps[number - self.first - 1]):
            call.due_s, call.per_late_hour = self.span[0], _ANY_PRICE
        # At slow hours a leg may take any time.
        ahead_s = NEVER if self.instance.speed_profiles else longest_drive_s(gaps)
        first = self._first_state(
            facing(self.driver, int(ahead_s / SAFE_SHARE_OF_LIMIT), self.span)
        )
        ready_s = max(first.time_s, self.now_s)
        midnight_s = calendar_period(self.instance.clock, CalendarSpan.DAY, ready_s)[0]
        shifts_s = clipped(self.truck.shifts_s or (), -NEVER, self.span[1] + DAY_S)
        search = Search(
            weights=self.weights,
            shifts_s=shifts_s,
            now_s=self.now_s,
            midnight_s=midnight_s,
            width=width,
        )
        is_steady = bool(self.weights.risk)
        mornings_s = range(midnight_s + NIGHT_ENDS_S, self.span[1] * is_steady, DAY_S)
        limits = [shift.limit for shift in first.driver.shifts]
        anchor(gaps, ready_s, Moments(shifts_s, limits, mornings_s, is_steady), 2 * width)
        last = self.timed.stops[0]
        left_s = last.departure_s
        if left_s is None and first.is_off_duty:
            left_s = last.start_s
        present = search.followed(first, left_s, gaps) if is_valid else []
        if (best := search.lightest(first, gaps, present)) is None:
            return False
        leaves_s, stops = best.stops()
        if not self.is_under_way:
            last = timed(last, leaves_s, leaves_s, leaves_s, ())
        elif stops:
            last = replace(last, departure_s=leaves_s)
        self.keep(Timed((last, *stops), best.weight))
        return True

    def latest_start_s(self, number: int) -> int:
        """By the stop's own window, unless it has begun."""
        return self.starts_s[number] if number <= self.first else self.tasks[number].periods[-1][1]

    def keep(self, times: Timed) -> None:
        self.timed, (last, *ahead) = times, times.stops
        work = (last, *(stop for stop in ahead if stop.action is not Action.PARK))
        self.starts_s[self.first :] = [cast(int, stop.start_s) for stop in work]

    def timed_route(self) -> Route:
        return Route(truck=self.truck.id, stops=(*self.done, *self.timed.stops))

    def _first_state(self, driver: Driver) -> State:
        if not self.is_under_way:
            return State(self.span[0], driver, True)
        last, shift_ends_s = self.timed.stops[0], NEVER
        if last.action not in OFF_DUTY:
            left_s = next(s.departure_s for s in reversed(self.done) if s.action in OFF_DUTY)
            shifts_s = clipped(self.truck.shifts_s or (), cast(int, left_s), NEVER)
            shift_ends_s = shifts_s[0][1] if shifts_s else NEVER
        done_s = self.starts_s[self.first] + self.tasks[self.first].service_s
        return State(done_s, driver, last.action in OFF_DUTY, shift_ends_s)

    def _gaps(self, tasks: Sequence[Task]) -> list[Gap]:
        gaps: list[Gap] = []
        begun = [stop.action for stop in self.route.stops[: self.first + 1]]
        boxes = begun.count(Action.PICKUP) - begun.count(Action.DELIVERY)
        deliveries = {
            stop.request: number
            for number, stop in enumerate(self.route.stops)
            if stop.action is Action.DELIVERY
        }
        before, parks = self.timed.stops[0], list[Stop]()
        for stop in self.timed.stops[1:]:
            if stop.action is Action.PARK:
                parks.append(stop)
                continue
            number = self.first + 1 + len(gaps)
            task, follows = tasks[number], None
            link = self.requests[stop.request].follows if stop.action is Action.PICKUP else None
            if link and (delivery := deliveries.get(link.request)) is not None:
                follows = delivery, tasks[delivery].service_s + link.wait_s
                if delivery <= self.first:
                    ready_s, follows = self.starts_s[delivery] + follows[1], None
                    task = task._replace(periods=clipped(task.periods, ready_s, NEVER))
            is_fixed = number in self.parks_before or (link and link.stay)
            choices = [parks] if is_fixed else self._parks(before, parks, stop)
            gap = [self._calls((before, *via, stop), number, task, boxes > 0) for via in choices]
            for calls in gap:
                calls[-1].follows = follows
            gaps.append(gap)
            boxes += (stop.action is Action.PICKUP) - (stop.action is Action.DELIVERY)
            before, parks = stop, []
        return gaps

    def _parks(self, before: Stop, parks: list[Stop], stop: Stop) -> list[list[Stop]]:
        """The present ones between two stops, and the other choices: none, or the nearest yard."""
        if not self.freedom.parks:
            return [parks]
        choices: list[list[Stop]] = [[]] if parks else []
        if before.action not in OFF_DUTY and stop.action is not Action.END:
            yards = dict.fromkeys((self.truck.start_site, *self.truck.end_sites))
            ways = ([Stop(action=Action.PARK, site=yard)] for yard in yards)
            nearest = min(ways, key=lambda via: self._lengths(before, *via, stop))
            choices += [nearest] * ([nearest[0].site] != [park.site for park in parks])
        present, direct = self._lengths(before, *parks, stop), self._lengths(before, stop)
        may_cut = bool(self.instance.features & WORKING_DAY_FEATURES)

        def is_allowed(via: list[Stop]) -> bool:
            lengths = self._lengths(before, *via, stop)
            is_cut = any(a < b for a, b in zip(lengths, direct, strict=True))
            if max(lengths) >= NO_ROAD or (is_cut and not may_cut):
                return False
            return self.freedom.detours or lengths == present

        return [parks, *filter(is_allowed, choices)]

    def _lengths(self, *stops: Stop) -> tuple[int, ...]:
        legs = list(pairwise(self.instance.site_index[str(stop.site)] for stop in stops))
        matrices = self.instance.duration_s, self.instance.distance_m
        return tuple(sum(matrix[a][b] for a, b in legs) for matrix in matrices)

    def _calls(self, stops: Sequence[Stop], number: int, task: Task, is_loaded: bool) -> list[Call]:
        calls = []
        for before, stop in pairwise(stops):
            is_park, is_off_duty = stop.action is Action.PARK, stop.action in OFF_DUTY
            is_idle = is_off_duty and before.action in OFF_DUTY and before.site == stop.site
            call = Call(
                stop=stop,
                number=None if is_park else number,
                task=Task(0, 0, 0, (self.span,)) if is_park else task,
                way=self.ways.between(before.site, stop.site),
                distance_m=self._lengths(before, stop)[1],
                is_off_duty=is_off_duty,
                is_outing=not is_idle,
                is_loaded=is_loaded,
            )
            calls.append(call)
        visit = visit_at(stop, self.instance, self.requests)
        if visit.due_s is not None:
            call.due_s, call.per_late_hour = visit.due_s, self.instance.per_late_hour(visit)
        closes_s = min(call.due_s, NEVER if visit.latest_s is None else visit.latest_s)
        if visit.earliest_s is not None and closes_s - visit.earliest_s <= LONGEST_APPOINTMENT_S:
            call.aim_s = visit.earliest_s
        return calls
