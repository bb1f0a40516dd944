"""One way of having driven a route so far: a label, as in Goel's truck driver scheduling.

The limits count driving, and not the time that passes. So to be earlier is never worse, and a rest
never needs to be stretched afterwards.
"""

from collections.abc import Iterable, Iterator
from operator import itemgetter, le
from typing import NamedTuple

from ttcrp.problem import DrivingLimit


class Tally(NamedTuple):
    """The driving since the last rest for one limit, and when a standstill would complete one."""

    limit: DrivingLimit
    driven_s: int = 0
    rested_at_s: int = 0


class Entry(NamedTuple):
    """A line of a driver's log: a stop's "start_s" or "departure_s", or a bound of a "pause"."""

    earlier: "Entry | None"
    stop: int
    name: str
    moment_s: int


class Driver(NamedTuple):
    """`boxes_ready_s` has the earliest starts of later pickups whose first legs are done."""

    now_s: int
    tallies: tuple[Tally, ...]
    boxes_ready_s: dict[int, int]
    log: Entry | None = None

    @property
    def drive_left_s(self) -> int:
        return min((t.limit.drive_s - t.driven_s for t in self.tallies), default=10**10)

    def after_waiting(self, until_s: int) -> "Driver":
        if until_s <= self.now_s:
            return self
        tallies = [Tally(t.limit) if t.rested_at_s <= until_s else t for t in self.tallies]
        return Driver(until_s, tuple(tallies), self.boxes_ready_s, self.log)

    def after_driving(self, drive_s: int) -> "Driver":
        if not drive_s:
            return self
        now_s = self.now_s + drive_s
        tallies = [
            Tally(t.limit, t.driven_s + drive_s, now_s + t.limit.pause_s) for t in self.tallies
        ]
        return Driver(now_s, tuple(tallies), self.boxes_ready_s, self.log)

    def after_service(self, service_s: int) -> "Driver":
        """A service that does not count as rest makes the standstill begin anew."""
        if not service_s:
            return self
        end_s = self.now_s + service_s
        tallies = [
            Tally(t.limit, t.driven_s, end_s + t.limit.pause_s)
            if t.driven_s and not t.limit.service_counts
            else t
            for t in self.tallies
        ]
        return Driver(self.now_s, tuple(tallies), self.boxes_ready_s, self.log).after_waiting(end_s)

    def rests(self, *, only_if_begun: bool = False) -> Iterator["Driver"]:
        """The driver after standing just long enough for each limit."""
        for limit, driven_s, rested_at_s in self.tallies:
            if driven_s and (rested_at_s - limit.pause_s < self.now_s or not only_if_begun):
                yield self.after_waiting(rested_at_s)

    def noting(self, stop: int, name: str) -> "Driver":
        entry = Entry(self.log, stop, name, self.now_s)
        return Driver(self.now_s, self.tallies, self.boxes_ready_s, entry)

    def entries(self) -> list[Entry]:
        entries, entry = [], self.log
        while entry:
            entries.append(entry)
            entry = entry.earlier
        return entries[::-1]


def undominated(drivers: Iterable[Driver]) -> list[Driver]:
    """Drops each driver for whom another is as early and as rested. The earliest comes first."""
    kept: list[tuple[list[int], Driver]] = []
    for burdens, driver in sorted(((_burdens(d), d) for d in drivers), key=itemgetter(0)):
        if not any(all(map(le, other, burdens)) for other, _ in reversed(kept)):
            kept.append((burdens, driver))
    return [driver for _, driver in kept]


def _burdens(driver: Driver) -> list[int]:
    return [
        driver.now_s,
        *(tally.driven_s for tally in driver.tallies),
        *(tally.rested_at_s for tally in driver.tallies),
        *(max(ready_s, driver.now_s) for ready_s in driver.boxes_ready_s.values()),
    ]
