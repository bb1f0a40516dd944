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


class Leg(NamedTuple):
    """A drive of `duration_s` at full speed. Each of its `parts` has a share, and a profile."""

    duration_s: int
    parts: tuple[tuple[int, Steps], ...]

    @property
    def is_steady(self) -> bool:
        return not any(steps for _, steps in self.parts)

    def driving(self, departure_s: int, pauses_s: Sequence[Period] = ()) -> Iterator[Period]:
        """The periods of driving, in order. One may begin where another ends."""
        now_s, pauses = departure_s, list(reversed(pauses_s))
        for part_s, steps in self.parts:
            work = FULL_SPEED * part_s
            while work > 0:
                while pauses and pauses[-1][0] <= now_s:
                    now_s = max(now_s, *pauses.pop())
                percent, until_s = speed_at(steps, now_s)
                if pauses:
                    until_s = min(until_s, pauses[-1][0])
                if percent:
                    until_s = min(until_s, now_s - -work // percent)
                    work -= percent * (int(until_s) - now_s)
                    yield now_s, int(until_s)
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
