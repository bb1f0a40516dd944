"""The times of a truck's stops under opening hours and driving limits.

The driver does everything as early as possible, and pauses only when a limit is reached. That is
not always the best schedule, but it is always a valid one.
"""

from collections.abc import Iterable
from copy import copy
from typing import NamedTuple

from ttcrp.generator.geography import Geography
from ttcrp.generator.hours import DailyHours
from ttcrp.generator.recipe import Recipe
from ttcrp.problem import Action, Truck
from ttcrp.problem.parts import Period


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
        self._geography, self._limits = geography, recipe.driving_limits
        # For each limit: the driving since its last full pause, and the standstill so far.
        self._driven_s = self._standing_s = (0,) * len(self._limits)

    def trying(self, stops: Iterable[PlannedStop]) -> "tuple[Driver, list[StopTimes]]":
        """The driver as after these stops, and their times. This one stays as it is."""
        driver = copy(self)
        return driver, [driver.visit(stop) for stop in stops]

    def visit(self, stop: PlannedStop) -> StopTimes:
        ready_s = max(stop.not_before_s, self.now_s + stop.wait_s)
        pauses_s = self._drive(self._geography.drive_s(self.site, stop.site))
        start_s = max(ready_s, self.now_s)
        if stop.hours:
            start_s = stop.hours.next_s(start_s)
        if stop.action is not Action.END and stop.site in self._geography.hours:
            start_s = self._geography.hours[stop.site].next_s(start_s)
        if self._limits:
            self._stand(start_s - self.now_s)
            self._stand(stop.service_s, is_service=True)
        self.site, self.now_s = stop.site, start_s + stop.service_s
        return StopTimes(start_s, pauses_s)

    def _drive(self, left_s: int) -> tuple[Period, ...]:
        pauses_s = []
        while left_s and self._limits:
            states = list(zip(self._limits, self._driven_s, self._standing_s, strict=True))
            stretch_s = min(left_s, *(limit.drive_s - driven_s for limit, driven_s, _ in states))
            if stretch_s:
                self._driven_s = tuple(driven_s + stretch_s for driven_s in self._driven_s)
                self._standing_s = (0,) * len(states)
                self.now_s, left_s = self.now_s + stretch_s, left_s - stretch_s
                continue
            pause_s = max(
                limit.pause_s - standing_s
                for limit, driven_s, standing_s in states
                if driven_s == limit.drive_s
            )
            pauses_s.append((self.now_s, self.now_s + pause_s))
            self._stand(pause_s)
        self.now_s += left_s
        return tuple(pauses_s)

    def _stand(self, length_s: int, *, is_service: bool = False) -> None:
        if not length_s:
            return
        self.now_s += length_s
        self._standing_s = tuple(
            0 if is_service and not limit.service_counts else standing_s + length_s
            for limit, standing_s in zip(self._limits, self._standing_s, strict=True)
        )
        states = zip(self._limits, self._driven_s, self._standing_s, strict=True)
        self._driven_s = tuple(
            0 if standing_s >= limit.pause_s else driven_s for limit, driven_s, standing_s in states
        )
