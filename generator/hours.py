"""Hours of the day that repeat every day, such as a gate's "07:00-11:30, 13:00-17:00"."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from ttcrp.generator.stream import Stream
from ttcrp.problem import InputError
from ttcrp.problem.parts import Period
from ttcrp.problem.spelling import quoted

DAY_S = 86_400

_TIME = r"\s*([01]?[0-9]|2[0-4])(?:[:h.]([0-5][0-9])|h)?\s*"
_SPAN = re.compile(f"{_TIME}(?:-|\N{EN DASH}|to){_TIME}")


class DailyHours(NamedTuple):
    """Ascending periods in seconds from midnight, both bounds included."""

    periods_s: tuple[Period, ...]

    def next_s(self, moment_s: int) -> int:
        """The first moment inside these hours, from `moment_s` on."""
        midnight_s = moment_s - moment_s % DAY_S
        for from_s, to_s in self.periods_s:
            if moment_s <= midnight_s + to_s:
                return max(moment_s, midnight_s + from_s)
        return midnight_s + DAY_S + self.periods_s[0][0]

    def between(self, first_s: int, last_s: int) -> list[Period]:
        """Their periods from one moment to another."""
        clipped = (
            (max(first_s, midnight_s + from_s), min(last_s, midnight_s + to_s))
            for midnight_s in range(first_s - first_s % DAY_S, last_s + 1, DAY_S)
            for from_s, to_s in self.periods_s
        )
        return _merged((from_s, to_s) for from_s, to_s in clipped if from_s <= to_s)

    def within(self, periods: Iterable[Period]) -> list[Period]:
        return [part for period in periods for part in self.between(*period)]


@cache
def daily_hours(text: str) -> DailyHours:
    """Reads spans with commas between them. One that ends before it starts runs over midnight."""
    periods = []
    for span in re.split("[,;]", text):
        match = _SPAN.fullmatch(span)
        numbers = [int(number or 0) for number in match.groups()] if match else [0, 0, 0, 0]
        from_s, to_s = (3600 * numbers[at] + 60 * numbers[at + 1] for at in (0, 2))
        if from_s == to_s or from_s >= DAY_S or to_s > DAY_S:
            mend = "Write it like 06:00-22:00, or 07:00-11:30, 13:00-17:00."
            raise InputError(f"{quoted(span.strip())} is not a span of the day", mend=mend)
        periods += [(from_s, to_s)] if from_s < to_s else [(0, to_s), (from_s, DAY_S)]
    return DailyHours(tuple(_merged(sorted(periods))))


def draw_moment(periods: Sequence[Period], stream: Stream) -> int:
    """A uniformly random second of the periods."""
    offset_s = stream.between(0, sum(to_s - from_s + 1 for from_s, to_s in periods) - 1)
    for from_s, to_s in periods[:-1]:
        if from_s + offset_s <= to_s:
            return from_s + offset_s
        offset_s -= to_s - from_s + 1
    return periods[-1][0] + offset_s


def _merged(ascending: Iterable[Period]) -> list[Period]:
    merged: list[Period] = []
    for from_s, to_s in ascending:
        if merged and from_s <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], to_s))
        else:
            merged.append((from_s, to_s))
    return merged
