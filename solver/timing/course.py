"""One route while it is being timed. Of a truck that is under way, only what lies ahead is."""

from collections.abc import Mapping, Sequence
from typing import cast

from ttcrp.problem import Action, Instance, Period, Request, Route
from ttcrp.solver.hours import NEVER, Driver
from ttcrp.solver.job import Past
from ttcrp.solver.timing import labelling, passes
from ttcrp.solver.timing.labels import counted_s
from ttcrp.solver.timing.tasks import Task, Timetable, arrivals_s, leaving_from, tasks_of, timed


class Course:
    """`tasks` and `starts_s` cover the whole route. Where no timetable is found, nothing changes.

    Each way of timing takes the tasks anew, since the handovers that bound them keep moving.
    """

    def __init__(
        self,
        route: Route,
        instance: Instance,
        requests: Mapping[str | None, Request],
        past: Past,
    ) -> None:
        begun = past.begun.get(route.truck, 0)
        rested = Driver.rested(instance.driving_limits, instance.clock)
        driver = past.drivers.get(route.truck, rested)
        self.route, self.is_under_way, self.now_s = route, begun > 0, past.now_s
        self.starts_s = [cast(int, stop.start_s) for stop in route.stops]
        self.tasks = tasks_of(route, instance, requests, (self.starts_s[0], self.starts_s[-1]))
        self.first = max(begun - 1, 0)
        ahead_s = sum(task.drive_s for task in self.tasks[self.first + 1 :])
        self.driver = facing(driver, ahead_s, (self.starts_s[0], self.starts_s[-1]))
        self._timetable: Timetable | None = None

    def make_latest(self, tasks: Sequence[Task]) -> None:
        """A truck that is under way has no departure to put off, and keeps its times."""
        if not self.is_under_way:
            has_rests = bool(self.driver.counts)
            self._keep(labelling.latest(tasks, self.driver) if has_rests else passes.latest(tasks))

    def make_compact(self, tasks: Sequence[Task], width: int) -> None:
        ahead = self._ahead(tasks)
        if not self.driver.counts:
            timetable = passes.compact(ahead)
            self._keep(timetable)
            has_choices = any(len(task.periods) > 1 for task in ahead)
            if not (has_choices and passes.waits_loaded(ahead, timetable)):
                return
        self._keep(labelling.compact(ahead, self.driver, width))

    def timed_route(self) -> Route:
        if (timetable := self._timetable) is None:
            return self.route
        done, ahead = self.route.stops[: self.first], self.route.stops[self.first :]
        times = zip(ahead, arrivals_s(self.tasks[self.first :], timetable), *timetable, strict=True)
        stops = [timed(*each) for each in times]
        if self.is_under_way:
            last, arrival_s = ahead[0], cast(int, ahead[0].arrival_s)
            left_s = timetable.departures_s[0]
            stops[0] = timed(last, arrival_s, self.starts_s[self.first], left_s, last.pauses_s)
        return Route(truck=self.route.truck, stops=(*done, *stops))

    def _ahead(self, tasks: Sequence[Task]) -> Sequence[Task]:
        """For a truck that is under way, the first task is the moment its last service ended."""
        if not self.is_under_way:
            return tasks
        actions = [stop.action for stop in self.route.stops[: self.first + 1]]
        is_loaded = actions.count(Action.PICKUP) > actions.count(Action.DELIVERY)
        done_s = self.starts_s[self.first] + tasks[self.first].service_s
        ahead = [Task(0, 0, 0, ((done_s, done_s),), loads=is_loaded), *tasks[self.first + 1 :]]
        if len(ahead) > 1:
            ahead[1] = leaving_from(ahead[1], self.now_s)
        return ahead

    def _keep(self, timetable: Timetable | None) -> None:
        if timetable:
            self._timetable, fixed = timetable, self.is_under_way
            self.starts_s[self.first + fixed :] = timetable.starts_s[fixed:]


def facing(driver: Driver, drive_s: int, span: Period) -> Driver:
    """Without the limits that so much more driving, in a route of that span, cannot reach."""
    return Driver(
        tuple(
            count
            for count in driver.counts
            if counted_s(count) + drive_s > count.limit.drive_s
            or span[1] - span[0] > (count.limit.duty_s or NEVER)
        )
    )
