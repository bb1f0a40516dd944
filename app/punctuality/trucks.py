"""One truck in all replays at once. Every time is an array, with an entry for each replay."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem import DrivingLimit, Period
from ttcrp.punctuality.acts import Act

Times = NDArray[np.int64]


class ReplayedTruck:
    """Its driver waits as long as planned, or less when behind, and never breaks a limit."""

    def __init__(self, leaves_s: int, limits: Sequence[DrivingLimit], replays: int) -> None:
        self.limits = limits
        self.time_s: Times = np.full(replays, leaves_s, dtype=np.int64)
        self.driven_s = [np.zeros_like(self.time_s) for _ in limits]
        self.still_since_s = [self.time_s for _ in limits]

    def ready_s(self, act: Act) -> Times:
        """When the act could begin. A planned rest is kept in full if the hours ahead need it."""
        ready_s: Times = np.clip(act.begin_s, self.time_s, self.time_s + act.wait_s)
        for number, ahead_s in act.drive_after_rest_s.items():
            limit = self.limits[number]
            is_needed = self.driven_s[number] + ahead_s > limit.drive_s
            rested_s = self.still_since_s[number] + limit.pause_s
            ready_s = np.where(is_needed, np.maximum(ready_s, rested_s), ready_s)
        return ready_s

    def do(self, act: Act, begin_s: Times, length_s: Times) -> None:
        ended = [number for number, limit in enumerate(self.limits) if act.ends_standstill(limit)]
        for number in ended:
            has_rested = begin_s - self.still_since_s[number] >= self.limits[number].pause_s
            self.driven_s[number][has_rested] = 0
        self.time_s = begin_s + length_s
        if act.is_drive and self.limits:
            self.time_s += self._forced_pauses_s(length_s)
        for number in ended:
            self.still_since_s[number] = self.time_s

    def _forced_pauses_s(self, left_s: Times) -> Times:
        """Counts a drive against the limits. A driver who reaches one pauses on the road."""
        counts = list(zip(self.limits, self.driven_s, strict=True))
        total_s = np.zeros_like(left_s)
        while left_s.any():
            allowed_s = np.min([limit.drive_s - driven_s for limit, driven_s in counts], axis=0)
            stint_s = np.minimum(left_s, allowed_s)
            left_s, pause_s = left_s - stint_s, np.zeros_like(left_s)
            for limit, driven_s in counts:
                driven_s += stint_s
                is_due = (driven_s == limit.drive_s) & (left_s > 0)
                pause_s = np.maximum(pause_s, is_due * limit.pause_s)
            for limit, driven_s in counts:
                driven_s[(pause_s >= limit.pause_s) & (left_s > 0)] = 0
            total_s += pause_s
        return total_s


def next_open_s(times_s: Times, periods: Sequence[Period]) -> Times:
    """The first moment from each time on that lies in a period. After the last, the time itself."""
    opens_s, closes_s = np.array(periods, dtype=np.int64).T
    period = np.minimum(np.searchsorted(closes_s, times_s), len(periods) - 1)
    starts_s: Times = np.maximum(times_s, opens_s[period])
    return starts_s
