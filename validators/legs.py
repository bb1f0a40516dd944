"""When the wheels turn on a leg: from its departure, but for pauses, at the speeds of the hour."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from ttcrp.problem import Period

Steps = Sequence[tuple[int, int]]
"""Those of a speed profile. With none, the speed is always 100%."""

FULL_SPEED = 100


def speed_at(steps: Steps, moment_s: int) -> tuple[int, float]:
    """The percentage in the second from that moment on, and when its step ends."""
    after = bisect_right(steps, moment_s, key=itemgetter(0))
    percent = steps[after - 1][1] if after else FULL_SPEED
    return percent, steps[after][0] if after < len(steps) else math.inf


class Pace(NamedTuple):
    """A speed that holds `until_s`, on a part of a leg that is over when `then_left` work is."""

    percent: int
    until_s: float
    then_left: int
    steps: Steps

    def needs_s(self, work_left: int) -> int:
        """The whole seconds to the end of the part."""
        return -((self.then_left - work_left) // self.percent)

    def left_after(self, work_left: int, drive_s: int) -> int:
        """What a part's last second could do beyond its end is lost."""
        return max(work_left - self.percent * drive_s, self.then_left)


class Leg(NamedTuple):
    """A drive of `duration_s` at full speed. Each of its `parts` has a share, and a profile."""

    duration_s: int
    parts: tuple[tuple[int, Steps], ...]

    @property
    def is_steady(self) -> bool:
        return not any(steps for _, steps in self.parts)

    def pace(self, work_left: int, now_s: int) -> Pace:
        """For a truck that has so much of the leg's work left, and more than none."""
        then_left = FULL_SPEED * self.duration_s
        for part_s, steps in self.parts:
            if (then_left := then_left - FULL_SPEED * part_s) < work_left:
                return Pace(*speed_at(steps, now_s), then_left, steps)
        raise ValueError("the leg is over")

    def rest_of(self, work_left: int) -> "Leg":
        """What is still to be driven, in whole seconds."""
        parts: list[tuple[int, Steps]] = []
        duration_s = to_go_s = -(-work_left // FULL_SPEED)
        for part_s, steps in reversed(self.parts):
            parts.insert(0, (min(part_s, to_go_s), steps))
            to_go_s -= parts[0][0]
        return Leg(duration_s, tuple(parts))

    def driving(self, departure_s: int, pauses_s: Sequence[Period] = ()) -> Iterator[Period]:
        """The periods of driving, in order. One may begin where another ends."""
        now_s, work, pauses = departure_s, FULL_SPEED * self.duration_s, list(reversed(pauses_s))
        while work:
            while pauses and pauses[-1][0] <= now_s:
                now_s = max(now_s, *pauses.pop())
            pace = self.pace(work, now_s)
            until_s = min(pace.until_s, pauses[-1][0] if pauses else math.inf)
            if pace.percent:
                drive_s = int(min(pace.needs_s(work), until_s - now_s))
                work, until_s = pace.left_after(work, drive_s), now_s + drive_s
                yield now_s, now_s + drive_s
            now_s = int(until_s)

    def end_s(self, departure_s: int, pauses_s: Sequence[Period] = ()) -> int:
        """The first moment at which both the driving and the pauses are over."""
        if not pauses_s and self.is_steady:
            return departure_s + self.duration_s
        periods = (*self.driving(departure_s, pauses_s), *pauses_s)
        return max([departure_s, *(to_s for _, to_s in periods)])

    def latest_departure_s(self, from_s: int, by_s: int, pauses_s: Sequence[Period] = ()) -> int:
        """The last from `from_s` on that arrives by `by_s`, or `from_s` if there is none."""
        if not pauses_s and self.is_steady:
            return max(from_s, by_s - self.duration_s)
        later = range(from_s + 1, min([by_s, *(begin_s for begin_s, _ in pauses_s)]) + 1)
        return from_s + bisect_right(later, by_s, key=lambda s: self.end_s(s, pauses_s))
