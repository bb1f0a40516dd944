"""One truck in all replays at once. Every time is an array, with an entry for each replay."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from operator import itemgetter
from typing import cast

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem import Instance, Period, Request, Route
from ttcrp.solver.hours import OFF_DUTY, Driver, Work, work_of
from ttcrp.solver.ways import Part, Speeds, Way

Times = NDArray[np.int64]


@lru_cache(maxsize=256)
class _SpeedsOfReplays(Speeds):
    table, find = staticmethod(np.array), staticmethod(np.searchsorted)


@dataclass(slots=True)
class Act:
    """A piece of planned work, and the wait before it.

    If that ends a pause under some limit, `shifts` maps the limit's number to the driving that is
    planned until its next pause, and to the time that all that work takes. An act that
    `begins_outing` is never early.
    """

    work: Work
    wait_s: int
    begins_outing: bool = False
    shifts: dict[int, tuple[int, int]] = field(default_factory=dict)

    @property
    def length_s(self) -> int:
        return self.work.to_s - self.work.from_s


def acts_of(route: Route, instance: Instance, requests: Mapping[str | None, Request]) -> list[Act]:
    """`route` is valid, and states all its times."""
    start_s = route.stops[0].start_s or 0
    acts = [Act(Work(0, False, start_s, start_s), 0)]
    driver = Driver.rested(instance.driving_limits, instance.clock)
    firsts: dict[int, Act] = {}
    for work in work_of(route.stops, instance, requests):
        last = acts[-1].work
        is_first = not last.is_driving and route.stops[last.stop].action in OFF_DUTY
        acts.append(Act(work, work.from_s - last.to_s, is_first))
        before, driver = driver, driver.after(work)
        for number, (old, new) in enumerate(zip(before.shifts, driver.shifts, strict=True)):
            if new != old:
                first = firsts[number] = acts[-1] if work.from_s >= old.rested_s else firsts[number]
                first.shifts[number] = new.driven_s, work.to_s - first.work.from_s
    return acts


class ReplayedTruck:
    """Its driver waits as long as planned, or less when behind, and never breaks a limit.

    `is_stopped` marks the replays in which a limit has forced a standstill that the plan lacks.
    """

    def __init__(self, leaves_s: int, instance: Instance, replays: int) -> None:
        limits = instance.driving_limits
        self.time_s: Times = np.full(replays, leaves_s, dtype=np.int64)
        self.is_stopped = np.zeros(replays, dtype=bool)
        self._driver = Driver.rested(limits, instance.clock)
        # To be early would use up the duty, or the hours of the day before.
        self._keeps_to_the_clock = any(limit.duty_s or limit.per for limit in limits)

    def ready_s(self, act: Act) -> Times:
        """When the act could begin. A planned rest is kept in full if the hours ahead need it."""
        ready_s: Times = np.maximum(act.work.from_s, self.time_s)
        if not (act.begins_outing or (self._keeps_to_the_clock and act.wait_s)):
            ready_s = np.minimum(ready_s, self.time_s + act.wait_s)
        for number, (drive_s, length_s) in act.shifts.items():
            limit, driven_s, rested_s, duty_ends_s = self._driver.shifts[number]
            is_needed = (driven_s + drive_s > limit.drive_s) | (ready_s + length_s > duty_ends_s)
            ready_s = np.where(is_needed, np.maximum(ready_s, rested_s), ready_s)
        return ready_s

    def drive(self, act: Act, leaves_s: Times, amount: Times) -> None:
        """`amount` is in seconds or, under a speed profile, in units of work."""
        way, unhindered_s = Way(cast(int, amount)), leaves_s + amount
        if part := act.work.part:
            way = Way(0, [Part(_SpeedsOfReplays(part.speeds.profile), np.maximum(amount, 1))])
            unhindered_s = cast(Times, way.arrival_s(cast(int, leaves_s)))
        self._driver, self.time_s, _ = self._driver.drive_way(leaves_s, way)
        self.is_stopped |= self.time_s > np.maximum(unhindered_s, act.work.to_s)

    def serve(self, ready_s: Times, service_s: Times, hours: Sequence[Period]) -> Times:
        """Returns when it starts: once the site is open, and the driver's duty has room for it."""
        start_s = _next_open_s(ready_s, hours)
        while ((rested_s := self._driver.next_service_s(start_s, service_s)) > start_s).any():
            self.is_stopped |= rested_s > start_s
            start_s = _next_open_s(rested_s, hours)
        self.time_s = start_s + service_s
        self._driver = self._driver.after_service(start_s, self.time_s)
        return start_s


def _next_open_s(times_s: Times, periods: Sequence[Period]) -> Times:
    """The first moment from each time on that lies in a period. After the last, the time itself."""
    if not periods:
        return times_s
    first = bisect_left(periods, times_s.min(), key=itemgetter(1))
    last = bisect_left(periods, times_s.max(), key=itemgetter(1))
    opens_s, closes_s = np.array(periods[first : last + 1] or periods[-1:], dtype=np.int64).T
    period = np.minimum(np.searchsorted(closes_s, times_s), len(closes_s) - 1)
    starts_s: Times = np.maximum(times_s, opens_s[period])
    return starts_s
