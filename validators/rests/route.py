"""Times for one route that keep the driving limits, found stop by stop.

A rest can always be put off until a limit is reached, the leg ends, or it would lose a standstill
that has already begun. So those are the only places at which one is tried. Under speed
profiles that is not all that could help: a wider search also stands wherever the road is slow.
"""

import math
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, islice
from typing import Any, NamedTuple

from ttcrp.problem import Action, Route, Stop
from ttcrp.validators.catalogue import YARD_ACTIONS, Catalogue
from ttcrp.validators.handovers import Handover
from ttcrp.validators.legs import FULL_SPEED, Leg, Pace, speed_at
from ttcrp.validators.outline import outings
from ttcrp.validators.replay import Replay, Step
from ttcrp.validators.rests.driver import Driver, Quota, Tally, undominated
from ttcrp.validators.timeline import end_choices
from ttcrp.validators.verdict import UndecidedError

# Limits of a few seconds on a leg of years would fill the memory before the time is up.
_MOST_RESTS_A_LEG = 10_000
# How many ways of resting are followed at once. Most routes need few, so more are a second try.
_BEAMS = (4, 32, 512)
# How many of its next shifts are tried for an outing: a weekly rest can take up two or three.
_MOST_SHIFTS = 6
# For how many of the next stops a duty is tried that begins just in time.
_MOST_AHEAD = 16


class Window(NamedTuple):
    """When a stop's service may start, and when the truck may leave.

    Under speed profiles, it is also worth trying to leave at `just_in_time_s`.
    """

    from_s: int
    until_s: float = math.inf
    leave_s: int = 0
    just_in_time_s: int = 0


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
        self._is_timed = _timed_stops(route, catalogue)
        self._limits = catalogue.instance.driving_limits
        self._shortest_duty_s = min((x.duty_s for x in self._limits if x.duty_s), default=0)
        self._outings = dict(outings(route.stops))
        self._shifts_s = catalogue.trucks[route.truck].shifts_s
        self._windows: Sequence[Window] = ()
        self._duty_starts: dict[tuple[int, int | None], set[int]] = {}
        # A truck that never stands in a jam can lose days, which matters if they are paid for.
        is_dear = catalogue.instance.costs and catalogue.instance.speed_profiles
        self._beams = (2 * _BEAMS[0], *_BEAMS[1:]) if is_dear else _BEAMS
        self._beam, self._is_narrowed = 0, False

    def scheduled(self, windows: Sequence[Window], *, is_probe: bool = False) -> Route | DeadEnd:
        """The route with every start, departure and pause. A probe gives up sooner."""
        self._windows, self._duty_starts = windows, {}
        for beam in self._beams[: 1 if is_probe else None]:
            self._beam, self._is_narrowed = beam, False
            found = self._searched(windows)
            if isinstance(found, Route) or not self._is_narrowed:
                break
        return found

    def _searched(self, windows: Sequence[Window]) -> Route | DeadEnd:
        stops, last = self._route.stops, len(self._route.stops) - 1
        calendars = self._catalogue.calendars
        tallies = tuple(Tally(limit) for limit in self._limits if not limit.per)
        quotas = tuple(Quota(x.drive_s, calendars[x.per], {}) for x in self._limits if x.per)
        drivers = [Driver(windows[0].from_s, tallies, quotas, {}).noting(0, "start_s")]
        for number in range(1, last):
            if not (drivers := self._advanced(drivers, number, stops[number], windows[number])):
                return DeadEnd(self._route.truck, number)
        for end in self._ends():
            if finished := self._advanced(drivers, last, end, windows[last]):
                return replace(self._route, stops=_logged([*stops[:-1], end], finished[0]))
        return DeadEnd(self._route.truck, last)

    def _ends(self) -> list[Stop]:
        """Where the site is left open, the choices from the best."""
        known, (*_, before, end) = self._catalogue, self._route.stops
        if end.site is not None:
            return [end]
        sites = end_choices(known.trucks[self._route.truck], before.site, known)
        return [replace(end, site=site) for site in sites]

    def _best(self, drivers: Iterable[Driver]) -> list[Driver]:
        """If there are too many, some from the earliest to the latest, who has rested most."""
        if time.monotonic() > self._deadline:
            raise UndecidedError(
                "undecided: the search for times that keep the driving limits ran out of time",
                mend="State the times and pauses, or raise --time-limit.",
            )
        if len(kept := undominated(drivers)) <= self._beam:
            return kept
        self._is_narrowed = True
        return [kept[n * (len(kept) - 1) // (self._beam - 1)] for n in range(self._beam)]

    def _advanced(
        self, drivers: Sequence[Driver], number: int, stop: Stop, window: Window
    ) -> list[Driver]:
        """From the end of the service before this stop to the end of its own."""
        leg = self._catalogue.leg(self._route.stops[number - 1].site, stop.site)
        leaving = [
            left
            for driver in drivers
            for on_shift, leave_s in self._shifts(driver, number - 1)
            for left in self._departures(on_shift, number - 1, leave_s)
        ]
        if stop.pauses_s or self._is_leg_timed(number):
            arrived = [new for old in leaving if (new := _driven_as_stated(old, leg, stop))]
        else:
            arrived = list(self._driven_with_rests(leaving, leg, number))
        in_time = self._best(new for old in arrived if (new := _arrived(old, stop, window)))
        return self._best(
            served for driver in in_time for served in self._services(driver, number, stop, window)
        )

    def _duty_starts_s(self, number: int, work_left: int | None = None) -> set[int]:
        """When to drive on towards that stop, so as to wait neither there nor at one soon after.

        At steady speeds a duty is simply postponed. Under profiles its drives would change with it.
        """
        known, stops, windows = self._catalogue, self._route.stops, self._windows
        if not (self._shortest_duty_s and known.instance.speed_profiles):
            return set()
        if self._beam == self._beams[0]:
            self._is_narrowed = True
            return set()
        if (number, work_left) not in self._duty_starts:
            moments_s: set[int] = set()
            for ahead in reversed(range(number, min(number + _MOST_AHEAD, len(stops) - 1))):
                leg, window = known.leg(stops[ahead - 1].site, stops[ahead].site), windows[ahead]
                if ahead == number and work_left is not None:
                    leg = leg.rest_of(work_left)
                service_s = known.visit_at(stops[ahead]).service_s
                later_s = (min(s - service_s, window.until_s) for s in moments_s)
                starts_s = {window.from_s, *(s for s in later_s if s > window.from_s)}
                moments_s = {leg.latest_departure_s(windows[0].from_s, int(s)) for s in starts_s}
            # The way there may need a short break, which these times leave no room for.
            break_s = min(limit.pause_s for limit in self._limits if limit.pause_s)
            self._duty_starts[number, work_left] = moments_s | {s - break_s for s in moments_s}
        return self._duty_starts[number, work_left]

    def _is_leg_timed(self, number: int) -> bool:
        return self._is_timed[number - 1] and self._is_timed[number]

    def _shifts(self, driver: Driver, number: int) -> Iterator[tuple[Driver, int]]:
        """The driver in each shift in which they may leave that stop, and from when they may."""
        stop, after = self._route.stops[number : number + 2]
        leave_s = max(self._windows[number].leave_s, self._catalogue.release_s(after) or 0)
        if not self._shifts_s or number not in self._outings:
            yield driver, leave_s
            return
        stated_s = stop.departure_s
        soonest_s = max(driver.now_s, leave_s) if stated_s is None else stated_s
        shifts_s = (shift for shift in self._shifts_s if shift[1] >= soonest_s)
        for from_s, to_s in islice(shifts_s, _MOST_SHIFTS):
            if stated_s is None or from_s <= stated_s:
                yield driver._replace(due_home_s=to_s), max(leave_s, from_s)

    def _departures(self, driver: Driver, number: int, leave_s: int) -> Iterator[Driver]:
        stop, after = self._route.stops[number : number + 2]
        may_rest = not self._is_leg_timed(number + 1)
        if stop.departure_s is None:
            later_s = {self._windows[number].just_in_time_s, *self._duty_starts_s(number + 1)}
            rests_here = bool(after.pauses_s) or stop.action is Action.PARK
            for moment_s in sorted(
                {leave_s, *(s for s in later_s if may_rest and s > max(leave_s, driver.now_s))}
            ):
                for free in driver.waits(moment_s):
                    rests = free.rests(only_if_begun=not rests_here) if may_rest else ()
                    yield from (each.noting(number, "departure_s") for each in (free, *rests))
        elif driver.now_s <= stop.departure_s:
            for free in driver.waits(stop.departure_s):
                leaving = free.bound_by(free.now_s)
                if not may_rest or after.pauses_s:
                    yield leaving
                    continue
                # The departure is fixed, but the standstill may go on as a pause.
                leaving = leaving.noting(number + 1, "pause")
                for each in (leaving, *leaving.rests(only_if_begun=True)):
                    yield each.noting(number + 1, "pause")

    def _driven_with_rests(self, drivers: list[Driver], leg: Leg, number: int) -> Iterator[Driver]:
        """Each drives until a limit stops them, and then takes each rest that lets them go on."""
        by_work_left: dict[int, list[Driver]] = defaultdict(list)
        by_work_left[FULL_SPEED * leg.duration_s] = drivers
        spare_stands = self._beam if self._beam > _BEAMS[0] else 0
        for _ in range(_MOST_RESTS_A_LEG):
            work = max(by_work_left)
            for driver in self._best(by_work_left.pop(work)):
                if not work:
                    yield driver
                    continue
                pace = leg.pace(work, driver.now_s)
                if not pace.percent:
                    by_work_left[work] += _stood(driver, pace, number)
                    continue
                if _is_slow(pace):
                    self._is_narrowed |= not spare_stands
                    if spare_stands:
                        spare_stands -= 1
                        by_work_left[work] += _stood(driver, pace, number)
                most_s = int(min(pace.needs_s(work), pace.until_s - driver.now_s))
                drive_s = driver.drive_left_s(most_s)
                # A drive that was put off into another step would take another time.
                halted = driver.after_driving(drive_s).bound_by(pace.until_s)
                left = pace.left_after(work, drive_s)
                if drive_s == most_s:
                    by_work_left[left].append(halted)
                else:
                    by_work_left[left] += _resumed(
                        halted, number, self._duty_starts_s(number, left)
                    )
            if not by_work_left:
                return
        raise UndecidedError(
            f"undecided: a leg needs over {_MOST_RESTS_A_LEG:,} rests",
            mend="Check that the driving limits are in seconds, or state the times and pauses.",
        )

    def _services(
        self, driver: Driver, number: int, stop: Stop, window: Window
    ) -> Iterator[Driver]:
        service_s = self._catalogue.visit_at(stop).service_s
        with_box = driver.after_waiting(driver.box_ready_s(number))
        for start_s, closes_s in self._starts(with_box.after_waiting(window.from_s), stop):
            for waiting in (driver,) if with_box is driver else (driver, with_box):
                for ready in waiting.waits(start_s) if start_s <= window.until_s else ():
                    if ready.box_ready_s(number) > start_s:
                        continue
                    started = self._with_boxes(ready.noting(number, "start_s"), number)
                    served = started.after_service(service_s, min(closes_s, window.until_s))
                    if not served.is_overdue():
                        yield served

    def _starts(self, driver: Driver, stop: Stop) -> set[tuple[int, float]]:
        """When the service may start, at once or after a rest, and when the site closes then.

        A later opening period may be the better one for a duty that can begin later with it.
        """
        starts: set[tuple[int, float]] = set()
        for ready in (driver, *driver.rests()):
            for count, period in enumerate(self._catalogue.open_periods(stop, ready.now_s)):
                if count and period[0] >= ready.now_s + self._shortest_duty_s:
                    break
                starts.add(period)
        return starts

    def _with_boxes(self, driver: Driver, number: int) -> Driver:
        """After the start of a service, which may deliver a first leg or pick up a second."""
        if not self._handovers:
            return driver
        boxes = {pickup: box for pickup, box in driver.boxes.items() if pickup != number}
        if handover := self._handovers.get(number):
            boxes[handover.pickup[1]] = len(driver.log) - 1, handover.lag_s
        return driver._replace(boxes=boxes)


def _arrived(driver: Driver, stop: Stop, window: Window) -> Driver | None:
    """None if too late for the stop, or for the shift."""
    due_s = window.until_s if stop.arrival_s is None else stop.arrival_s
    if driver.now_s > due_s or max(driver.now_s, stop.arrival_s or 0) > driver.due_home_s:
        return None
    driver = driver.bound_by(min(due_s, driver.due_home_s))
    return driver._replace(due_home_s=math.inf) if stop.action in YARD_ACTIONS else driver


def _is_slow(pace: Pace) -> bool:
    """Whether it may be better to stand than to use up driving time at this speed."""
    if pace.until_s == math.inf:
        return False
    return pace.percent < max(FULL_SPEED, speed_at(pace.steps, int(pace.until_s))[0])


def _stood(driver: Driver, pace: Pace, number: int) -> Iterator[Driver]:
    """After standing until the speed changes, or for a rest."""
    halted = driver.noting(number, "pause")
    for each in (*halted.waits(int(pace.until_s)), *halted.rests()):
        if each.now_s > driver.now_s:
            yield each.noting(number, "pause")


def _resumed(driver: Driver, number: int, later_s: Iterable[int]) -> Iterator[Driver]:
    """After each pause on the road that lets the driver go on. Some last until `later_s`."""
    halted = driver.noting(number, "pause")
    longer = (halted.after_waiting(s) for s in sorted(later_s) if s > halted.now_s)
    for rested in (halted, *halted.rests(), *longer):
        until_s = max((quota.resumes_s(rested.now_s) for quota in rested.quotas), default=0)
        for resuming in rested.waits(until_s):
            if resuming.drive_left_s(1):
                yield resuming.noting(number, "pause")


def _driven_as_stated(driver: Driver, leg: Leg, stop: Stop) -> Driver | None:
    departure_s = driver.now_s
    if stop.pauses_s and stop.pauses_s[0][0] < departure_s:
        return None
    for from_s, to_s in leg.driving(departure_s, stop.pauses_s):
        driver = driver.after_waiting(from_s)
        if driver.drive_left_s(to_s - from_s) < to_s - from_s:
            return None
        driver = driver.after_driving(to_s - from_s)
    return driver.bound_by(driver.now_s).after_waiting(leg.end_s(departure_s, stop.pauses_s))


def _logged(stops: Sequence[Stop], driver: Driver) -> tuple[Stop, ...]:
    times: list[dict[str, Any]] = [{} for _ in stops]
    pause_bounds_s: dict[int, list[int]] = defaultdict(list)
    for number, name, moment_s, _ in driver.log:
        if name == "pause":
            pause_bounds_s[number].append(moment_s)
        elif name != "driving":
            times[number][name] = moment_s
    for number, bounds_s in pause_bounds_s.items():
        pauses_s = zip(bounds_s[::2], bounds_s[1::2], strict=True)
        times[number]["pauses_s"] = tuple(
            (from_s, to_s) for from_s, to_s in pauses_s if from_s < to_s
        )
    return tuple(replace(stop, **found) for stop, found in zip(stops, times, strict=True))


def _timed_stops(route: Route, catalogue: Catalogue) -> list[bool]:
    """Whether each stop fixes when the truck leaves it. No rest is added between two that do.

    The start goes with the stop after it, unless a rested driver may gain by leaving later.
    How long a truck stays parked is open unless its departure is stated.
    """
    instance = catalogue.instance
    timed = [
        stop.departure_s is not None
        or (stop.start_s is not None and stop.action is not Action.PARK)
        for stop in route.stops
    ]
    if instance.speed_profiles or any(x.duty_s or x.per for x in instance.driving_limits):
        return timed
    return [timed[0] or timed[1], *timed[1:]]


def stated_stints(routes: Sequence[Route], replay: Replay) -> Iterator[list[Step]]:
    """The runs of timed stops. Too much driving in one is too much in every schedule.

    A service whose start is not stated might lie anywhere in its standstill, so it breaks none.
    """
    for route, steps in zip(routes, replay.routes, strict=True):
        stops = zip(_timed_stops(route, replay.catalogue), route.stops, steps, strict=True)
        for is_timed, run in groupby(stops, key=lambda each: each[0]):
            if is_timed:
                yield [
                    replace(step, service_s=0) if stop.start_s is None else step
                    for _, stop, step in run
                ]
