"""One way of having driven a route so far: a label, as in Goel's truck driver scheduling.

Limits on driving count no waiting, so under them to be earlier is never worse. A duty does count
it. So where a truck has to wait, its whole duty so far may be postponed to take up that wait.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from operator import itemgetter, le
from typing import NamedTuple

from ttcrp.problem import DrivingLimit
from ttcrp.validators.calendar import Calendar


class Entry(NamedTuple):
    """A line of a driver's log: a stop's "start_s" or "departure_s", or a bound of a "pause".

    Or else it is the beginning of `drive_s` seconds of "driving".
    """

    stop: int
    name: str
    moment_s: int
    drive_s: int = 0


class Tally(NamedTuple):
    """The work since the last rest for a limit with a pause, and when a standstill would be one.

    A duty `began_s` at entry number `first` of the log, and could have begun `slack_s` later.
    """

    limit: DrivingLimit
    driven_s: int = 0
    rested_at_s: int = 0
    began_s: int | None = None
    first: int = 0
    slack_s: float = 0

    @property
    def duty_end_s(self) -> float:
        return math.inf if self.began_s is None else self.began_s + (self.limit.duty_s or 0)

    def after_work(self, from_s: int, to_s: int, drive_s: int, entry: int) -> "Tally":
        limit, driven_s, _, began_s, first, slack_s = self
        if limit.duty_s and began_s is None:
            began_s, first, slack_s = from_s, entry, math.inf
        elif not (limit.duty_s or driven_s or drive_s):
            return self
        return Tally(limit, driven_s + drive_s, to_s + limit.pause_s, began_s, first, slack_s)


class Quota(NamedTuple):
    """The driving in each bucket of the calendar, for a limit of `drive_s` on each span."""

    drive_s: int
    calendar: Calendar
    driven_s: Mapping[int, int]

    def used_s(self, bucket: int) -> int:
        """In the span that ends with this bucket."""
        before_s = self.driven_s.get(bucket - 1, 0) if self.calendar.buckets == 2 else 0
        return before_s + self.driven_s.get(bucket, 0)

    def counting(self, from_s: int, drive_s: int, sign: int = 1) -> "Quota":
        driven_s = dict(self.driven_s)
        for bucket, piece_s in self.calendar.pieces(from_s, from_s + drive_s):
            driven_s[bucket] = driven_s.get(bucket, 0) + sign * piece_s
        return Quota(self.drive_s, self.calendar, driven_s)

    def left_s(self, now_s: int, wanted_s: int) -> int:
        """How much of an unbroken drive it allows, which may run on to later buckets."""
        bucket = self.calendar.bucket_of(now_s)
        left_s, in_bucket_s = (
            self.drive_s - self.used_s(bucket),
            self.calendar.start_s(bucket + 1) - now_s,
        )
        if left_s < in_bucket_s or wanted_s <= in_bucket_s:
            return min(left_s, wanted_s)
        turned = self.counting(now_s, in_bucket_s)
        return in_bucket_s + turned.left_s(now_s + in_bucket_s, min(wanted_s - in_bucket_s, _FAR_S))

    def resumes_s(self, now_s: int) -> int:
        """The first moment from now on at which it allows any driving."""
        bucket = self.calendar.bucket_of(now_s)
        while self.used_s(bucket) >= self.drive_s:
            bucket += 1
        return max(now_s, self.calendar.start_s(bucket))


_FAR_S = 30 * 86_400  # a limit that never binds is not followed from bucket to bucket for ever


class Driver(NamedTuple):
    """`boxes` has the later pickups whose first legs are done: that log entry, and the lag.

    `due_home_s` is the end of the shift in which the truck is out.
    """

    now_s: int
    tallies: tuple[Tally, ...]
    quotas: tuple[Quota, ...]
    boxes: Mapping[int, tuple[int, int]]
    log: tuple[Entry, ...] = ()
    due_home_s: float = math.inf

    def drive_left_s(self, wanted_s: int) -> int:
        """How much of that drive may be done now, without a pause."""
        for tally in self.tallies:
            on_duty_s = tally.duty_end_s - self.now_s
            wanted_s = int(min(wanted_s, tally.limit.drive_s - tally.driven_s, on_duty_s))
        for quota in self.quotas:
            wanted_s = quota.left_s(self.now_s, wanted_s)
        return max(wanted_s, 0)

    def box_ready_s(self, stop: int) -> int:
        if stop not in self.boxes:
            return 0
        delivery, lag_s = self.boxes[stop]
        return self.log[delivery].moment_s + lag_s

    def is_overdue(self) -> bool:
        return any(t.rested_at_s - t.limit.pause_s > t.duty_end_s for t in self.tallies)

    def noting(self, stop: int, name: str) -> "Driver":
        return self._replace(log=(*self.log, Entry(stop, name, self.now_s)))

    def bound_by(self, latest_s: float) -> "Driver":
        """What has been done so far may be postponed until now is `latest_s`, and no further."""
        slack_s = latest_s - self.now_s
        tallies = (t._replace(slack_s=slack_s) if t.slack_s > slack_s else t for t in self.tallies)
        return self._replace(tallies=tuple(tallies))

    def after_waiting(self, until_s: int) -> "Driver":
        if until_s <= self.now_s:
            return self
        tallies = [Tally(t.limit) if t.rested_at_s <= until_s else t for t in self.tallies]
        return Driver(until_s, tuple(tallies), self.quotas, self.boxes, self.log, self.due_home_s)

    def after_driving(self, drive_s: int) -> "Driver":
        if not drive_s:
            return self
        now_s, end_s, entry = self.now_s, self.now_s + drive_s, len(self.log) - 1
        tallies = tuple(tally.after_work(now_s, end_s, drive_s, entry) for tally in self.tallies)
        quotas = tuple(quota.counting(now_s, drive_s) for quota in self.quotas)
        log = (*self.log, Entry(0, "driving", now_s, drive_s)) if quotas else self.log
        return Driver(end_s, tallies, quotas, self.boxes, log, self.due_home_s)

    def after_service(self, service_s: int, latest_start_s: float) -> "Driver":
        """A service that does not count as rest is work, and makes the standstill begin anew."""
        end_s, entry = self.now_s + service_s, len(self.log) - 1
        tallies = (
            t.after_work(self.now_s, end_s, 0, entry)
            if service_s and not t.limit.service_counts
            else t
            for t in self.tallies
        )
        return self._replace(tallies=tuple(tallies)).bound_by(latest_start_s).after_waiting(end_s)

    def rests(self, *, only_if_begun: bool = False) -> Iterator["Driver"]:
        """The driver after standing just long enough for each limit."""
        for tally in self.tallies:
            is_begun = tally.rested_at_s - tally.limit.pause_s < self.now_s
            if tally.rested_at_s and (is_begun or not only_if_begun):
                yield self.after_waiting(tally.rested_at_s)

    def waits(self, until_s: int) -> Iterator["Driver"]:
        """The driver by then: after standing, or after each shorter rest and a later start."""
        yield self.after_waiting(until_s)
        if until_s > self.now_s and any(tally.slack_s for tally in self.tallies):
            for driver in (self, *self.rests()):
                if driver.now_s < until_s and (later := driver._postponed(until_s)):
                    yield later.after_waiting(until_s)

    def _postponed(self, until_s: int) -> "Driver | None":
        """Each duty, the oldest first, begins as much later as it can. None if none can."""
        driver = self
        for index in sorted(range(len(self.tallies)), key=lambda n: self.tallies[n].first):
            tally = driver.tallies[index]
            if delay_s := int(min(tally.slack_s, until_s - driver.now_s)):
                later = driver._delayed(tally, delay_s)
                is_over = any(q.used_s(p) > q.drive_s for q in later.quotas for p in q.driven_s)
                driver = driver if is_over or later.is_overdue() else later
        return None if driver is self else driver

    def _delayed(self, duty: Tally, delay_s: int) -> "Driver":
        """All from the beginning of that duty is done later."""
        moved, quotas = self.log[duty.first :], self.quotas
        for entry in moved:
            if entry.drive_s:
                old_s, new_s = entry.moment_s, entry.moment_s + delay_s
                quotas = tuple(
                    quota.counting(old_s, entry.drive_s, -1).counting(new_s, entry.drive_s)
                    for quota in quotas
                )
        tallies = []
        for limit, driven_s, rested_at_s, began_s, first, slack_s in self.tallies:
            if rested_at_s - limit.pause_s > moved[0].moment_s:
                rested_at_s += delay_s
            if began_s is not None and first >= duty.first:
                began_s += delay_s
            slack_s = max(slack_s - delay_s, 0)
            tallies.append(Tally(limit, driven_s, rested_at_s, began_s, first, slack_s))
        log = self.log[: duty.first] + tuple(Entry(a, b, s + delay_s, c) for a, b, s, c in moved)
        return Driver(
            self.now_s + delay_s, tuple(tallies), quotas, self.boxes, log, self.due_home_s
        )


def undominated(drivers: Iterable[Driver]) -> list[Driver]:
    """Drops each driver for whom another is as early and as rested. The earliest comes first."""
    kept: list[tuple[list[float], Driver]] = []
    for burdens, driver in sorted(((_burdens(d), d) for d in drivers), key=itemgetter(0)):
        if not any(all(map(le, other, burdens)) for other, _ in reversed(kept)):
            kept.append((burdens, driver))
    return [driver for _, driver in kept]


def _burdens(driver: Driver) -> list[float]:
    """Less is better in each."""
    now_s = driver.now_s
    burdens: list[float] = [now_s, -driver.due_home_s]
    for limit, driven_s, rested_at_s, began_s, _, slack_s in driver.tallies:
        burdens += driven_s, rested_at_s
        if limit.duty_s:
            burdens += (0, -math.inf) if began_s is None else (now_s - began_s, -began_s - slack_s)
    for quota in driver.quotas:
        bucket = quota.calendar.bucket_of(now_s)
        burdens += quota.used_s(bucket), quota.driven_s.get(bucket, 0)
    return burdens + [max(driver.box_ready_s(stop), now_s) for stop in driver.boxes]
