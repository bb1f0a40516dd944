"""Every way worth trying to drive a leg and serve a stop, under windows, hours and driving limits.

Few are needed. Earlier is never worse, since a truck may wait. A pause on the road is best put off
until some limit is reached. And a standstill is only worth stretching until it counts for a limit.
"""

from functools import cache
from typing import NamedTuple


class Clock(NamedTuple):
    """A truck's time, and for each limit what it has driven and since when it stands still.

    Less is better in every figure.
    """

    now_s: int
    driven_s: tuple[int, ...]
    still_since_s: tuple[int, ...]


class Leg(NamedTuple):
    departure_s: int
    pauses_s: tuple[tuple[int, int], ...]
    arrival_s: int
    start_s: int


class Timekeeper:
    def __init__(self, limits):
        self.limits = limits
        self.serve = cache(self._serve)

    def rested(self, now_s):
        return Clock(now_s, (0,) * len(self.limits), (0,) * len(self.limits))

    def not_before(self, clock, moment_s):
        return self._wait(clock, moment_s) if clock.now_s < moment_s else clock

    def _serve(self, clock, drive_s, earliest_s, latest_s, service_s, open_s):
        """The clocks after a drive and a service, each with the times that lead to it."""
        found = {}
        for leaving in self._standstills(clock) if drive_s else [clock]:
            for arrived, pauses_s in self._drive(leaving, drive_s, latest_s):
                for ready in self._standstills(arrived):
                    start_s = _first_open_s(max(ready.now_s, earliest_s), open_s)
                    if start_s is not None and (latest_s is None or start_s <= latest_s):
                        done = self._work(self._wait(ready, start_s), service_s)
                        found.setdefault(done, Leg(leaving.now_s, pauses_s, arrived.now_s, start_s))
        return list(found.items())

    def _standstills(self, clock):
        """Going on at once, or as soon as the present standstill counts for one more limit."""
        ends_s = {
            since_s + limit.pause_s
            for limit, driven_s, since_s in zip(self.limits, *clock[1:], strict=True)
            if driven_s
        }
        return [clock, *(self._wait(clock, end_s) for end_s in sorted(ends_s))]

    def _drive(self, clock, drive_s, latest_s):
        if latest_s is not None and clock.now_s + drive_s > latest_s:
            return
        if not drive_s:
            yield clock, ()
            return
        left_s = (x.drive_s - used for x, used in zip(self.limits, clock.driven_s, strict=True))
        stretch_s = min([drive_s, *left_s])
        if not stretch_s:
            return
        now_s = clock.now_s + stretch_s
        driven_s = tuple(before_s + stretch_s for before_s in clock.driven_s)
        halted = Clock(now_s, driven_s, (now_s,) * len(driven_s))
        if stretch_s == drive_s:
            yield halted, ()
            return
        for paused in self._standstills(halted)[1:]:
            for arrived, pauses_s in self._drive(paused, drive_s - stretch_s, latest_s):
                yield arrived, ((now_s, paused.now_s), *pauses_s)

    def _wait(self, clock, until_s):
        driven_s, still_since_s = list(clock.driven_s), list(clock.still_since_s)
        for n, limit in enumerate(self.limits):
            if not driven_s[n] or until_s - still_since_s[n] >= limit.pause_s:
                driven_s[n] = still_since_s[n] = 0
        return Clock(until_s, tuple(driven_s), tuple(still_since_s))

    def _work(self, clock, service_s):
        end_s = clock.now_s + service_s
        still_since_s = tuple(
            since_s if limit.service_counts or not service_s else end_s
            for limit, since_s in zip(self.limits, clock.still_since_s, strict=True)
        )
        return self._wait(clock._replace(still_since_s=still_since_s), end_s)


def _first_open_s(moment_s, open_s):
    if open_s is None:
        return moment_s
    return next((max(moment_s, from_s) for from_s, to_s in open_s if moment_s <= to_s), None)
