"""Times for one route that keep the driving limits, found stop by stop.

A rest can always be put off until a limit is reached, the leg ends, or it would lose a standstill
that has already begun. So those are the only places at which one is tried.
"""

import math
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ttcrp.problem import Route, Stop
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.handovers import Handover
from ttcrp.validators.rests.driver import Driver, Tally, undominated
from ttcrp.validators.rests.stints import timed_stops
from ttcrp.validators.timeline import driving_periods, leg_end_s
from ttcrp.validators.verdict import UndecidedError

# Limits of a few seconds on a leg of years would fill the memory before the time is up.
_MOST_RESTS_A_LEG = 10_000


class Window(NamedTuple):
    """When a stop's service may start."""

    from_s: int
    until_s: float = math.inf


class DeadEnd(NamedTuple):
    """The first stop that no way of resting reaches in time."""

    truck: str
    stop: int


class RouteSearch:
    """`handovers` are those with both legs on this route, by the number of their delivery."""

    def __init__(
        self, route: Route, handovers: Mapping[int, Handover], catalogue: Catalogue, deadline: float
    ) -> None:
        self._route = route
        self._handovers = handovers
        self._catalogue = catalogue
        self._deadline = deadline
        self._is_timed = timed_stops(route)

    def scheduled(self, windows: Sequence[Window]) -> Route | DeadEnd:
        """The route with every start, departure and pause, ending as early as it can."""
        stops, last = self._route.stops, len(self._route.stops) - 1
        tallies = tuple(Tally(x) for x in self._catalogue.instance.driving_limits if not x.per)
        drivers = [Driver(windows[0].from_s, tallies, {}).noting(0, "start_s")]
        for number in range(1, last):
            if not (drivers := self._advanced(drivers, number, stops[number], windows[number])):
                return DeadEnd(self._route.truck, number)
        for end in self._ends():
            if finished := self._advanced(drivers, last, end, windows[last]):
                return replace(self._route, stops=_logged([*stops[:-1], end], finished[0]))
        return DeadEnd(self._route.truck, last)

    def _ends(self) -> list[Stop]:
        """Where the site is left open, the choices in the order of their travel."""
        known, (*_, before, end) = self._catalogue, self._route.stops
        truck = known.trucks[self._route.truck]
        sites = known.end_sites(truck, before.site) if end.site is None else [end.site]
        by_travel = sorted(sites, key=lambda s: known.leg(known.instance.travel, before.site, s))
        return [replace(end, site=site) for site in by_travel]

    def _advanced(
        self, drivers: Sequence[Driver], number: int, stop: Stop, window: Window
    ) -> list[Driver]:
        """From the end of the service before this stop to the end of its own."""
        if time.monotonic() > self._deadline:
            raise UndecidedError(
                "undecided: the search for times that keep the driving limits ran out of time",
                mend="State the times and pauses, or raise --time-limit.",
            )
        drive_s = self._catalogue.drive_s(self._route.stops[number - 1].site, stop.site)
        leaving = [left for driver in drivers for left in self._departures(driver, number - 1)]
        if stop.pauses_s or self._is_leg_timed(number):
            arrived = [new for old in leaving if (new := _driven_as_stated(old, drive_s, stop))]
        else:
            arrived = list(_driven_with_rests(leaving, drive_s, number))
        return undominated(
            served
            for driver in undominated(arrived)
            for served in self._services(driver, number, stop, window)
        )

    def _is_leg_timed(self, number: int) -> bool:
        return self._is_timed[number - 1] and self._is_timed[number]

    def _departures(self, driver: Driver, number: int) -> Iterator[Driver]:
        stop, after = self._route.stops[number : number + 2]
        may_rest = not self._is_leg_timed(number + 1)
        if stop.departure_s is None:
            driver = driver.after_waiting(self._catalogue.release_s(after) or 0)
            rests = driver.rests(only_if_begun=not after.pauses_s) if may_rest else ()
            yield from (each.noting(number, "departure_s") for each in (driver, *rests))
        elif driver.now_s <= stop.departure_s:
            yield (driver := driver.after_waiting(stop.departure_s))
            if may_rest and not after.pauses_s:
                # The departure is fixed, but the standstill may go on as a pause.
                rests = driver.noting(number + 1, "pause").rests(only_if_begun=True)
                yield from (rested.noting(number + 1, "pause") for rested in rests)

    def _services(
        self, driver: Driver, number: int, stop: Stop, window: Window
    ) -> Iterator[Driver]:
        if stop.arrival_s is not None and driver.now_s > stop.arrival_s:
            return
        boxes_ready_s = dict(driver.boxes_ready_s)
        driver = driver.after_waiting(max(window.from_s, boxes_ready_s.pop(number, 0)))
        for ready in (driver, *driver.rests()):
            start_s = self._catalogue.next_open_s(stop, ready.now_s)
            if start_s is None or start_s > window.until_s:
                continue
            if handover := self._handovers.get(number):
                boxes_ready_s = boxes_ready_s | {handover.pickup[1]: start_s + handover.lag_s}
            started = ready.after_waiting(start_s).noting(number, "start_s")
            served = started.after_service(self._catalogue.visit_at(stop).service_s)
            yield served._replace(boxes_ready_s=boxes_ready_s)


def _driven_as_stated(driver: Driver, drive_s: int, stop: Stop) -> Driver | None:
    departure_s = driver.now_s
    if stop.pauses_s and stop.pauses_s[0][0] < departure_s:
        return None
    for from_s, to_s in driving_periods(departure_s, drive_s, stop.pauses_s):
        driver = driver.after_waiting(from_s).after_driving(to_s - from_s)
        if driver.drive_left_s < 0:
            return None
    return driver.after_waiting(leg_end_s(departure_s, drive_s, stop.pauses_s))


def _driven_with_rests(drivers: list[Driver], drive_s: int, number: int) -> Iterator[Driver]:
    """Each drives until a limit stops them, and then takes each rest that lets them go on."""
    by_time_to_go: dict[int, list[Driver]] = defaultdict(list, {drive_s: drivers})
    for _ in range(_MOST_RESTS_A_LEG):
        to_go_s = max(by_time_to_go)
        for driver in undominated(by_time_to_go.pop(to_go_s)):
            if (left_s := driver.drive_left_s) >= to_go_s:
                yield driver.after_driving(to_go_s)
                continue
            rests = driver.after_driving(left_s).noting(number, "pause").rests()
            by_time_to_go[to_go_s - left_s] += [
                rested.noting(number, "pause") for rested in rests if rested.drive_left_s
            ]
        if not by_time_to_go:
            return
    raise UndecidedError(
        f"undecided: a leg needs over {_MOST_RESTS_A_LEG:,} rests",
        mend="Check that the driving limits are in seconds, or state the times and pauses.",
    )


def _logged(stops: Sequence[Stop], driver: Driver) -> tuple[Stop, ...]:
    times: list[dict[str, Any]] = [{} for _ in stops]
    pause_bounds_s: dict[int, list[int]] = defaultdict(list)
    for _, number, name, moment_s in driver.entries():
        if name == "pause":
            pause_bounds_s[number].append(moment_s)
        else:
            times[number][name] = moment_s
    for number, bounds_s in pause_bounds_s.items():
        times[number]["pauses_s"] = tuple(zip(bounds_s[::2], bounds_s[1::2], strict=True))
    return tuple(replace(stop, **found) for stop, found in zip(stops, times, strict=True))
