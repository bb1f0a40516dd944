"""The times of a truck's stops under opening hours and driving limits.

The driver does everything as early as possible, and pauses only when a limit is reached. That is
not always the best schedule, but it is always a valid one.
"""

from collections.abc import Iterable
from copy import copy
from typing import NamedTuple

from ttcrp.formats.driving_limits import to_model
from ttcrp.generator.geography import Geography
from ttcrp.generator.hours import DailyHours
from ttcrp.generator.recipe import Recipe
from ttcrp.problem import Action, Truck
from ttcrp.problem.clock import WALL_CLOCK
from ttcrp.problem.parts import NO_ROAD, Period
from ttcrp.solver.hours import Driver as DriversHours


class PlannedStop(NamedTuple):
    """A stop without its times. Its service starts no sooner than `not_before_s`, inside `hours`,
    and at least `wait_s` after the last service has ended."""

    action: Action
    site: str
    service_s: int = 0
    request: str | None = None
    trailer: str | None = None
    container: str | None = None
    not_before_s: int = 0
    wait_s: int = 0
    hours: DailyHours | None = None


class StopTimes(NamedTuple):
    """The start of a service, and the pauses on the way to it."""

    start_s: int
    pauses_s: tuple[Period, ...]


class Driver:
    def __init__(self, truck: Truck, geography: Geography, recipe: Recipe) -> None:
        self.site, self.now_s = truck.start_site, truck.available_from_s
        self._geography = geography
        self._hours = DriversHours.rested(to_model(recipe.driving_limits), WALL_CLOCK)

    def trying(self, stops: Iterable[PlannedStop]) -> "tuple[Driver, list[StopTimes]]":
        """The driver as after these stops, and their times. This one stays as it is."""
        driver = copy(self)
        return driver, [driver.visit(stop) for stop in stops]

    def visit(self, stop: PlannedStop) -> StopTimes:
        drive_s = self._geography.drive_s(self.site, stop.site)
        assert drive_s != NO_ROAD
        leg = self._hours.drive(self.now_s, drive_s)
        ready_s = max(leg.arrival_s, stop.not_before_s, self.now_s + stop.wait_s)
        start_s = self._once_open_s(stop, ready_s)
        if leg.driver.counts:
            while (rested_s := leg.driver.next_service_s(start_s, stop.service_s)) > start_s:
                start_s = self._once_open_s(stop, rested_s)
            self._hours = leg.driver.after_service(start_s, start_s + stop.service_s)
        self.site, self.now_s = stop.site, start_s + stop.service_s
        return StopTimes(start_s, leg.pauses_s)

    def _once_open_s(self, stop: PlannedStop, ready_s: int) -> int:
        if stop.hours:
            ready_s = stop.hours.next_s(ready_s)
        if stop.action is not Action.END and stop.site in self._geography.hours:
            ready_s = self._geography.hours[stop.site].next_s(ready_s)
        return ready_s
