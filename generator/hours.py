"""Hours that come again, such as a gate's "07:00-11:30, 13:00-17:00" or "Mo-Sa 06:00-20:00"."""

from collections.abc import Iterable
from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

from ttcrp.formats.opening_hours import joined_periods, open_periods, standard_hours
from ttcrp.problem import InputError, Period
from ttcrp.problem.clock import WALL_CLOCK
from ttcrp.problem.spelling import quoted

DAY_S = 86_400

_YEAR_S = 366 * DAY_S


class RegularHours(NamedTuple):
    """Their periods include both bounds. A generated instance has no time zone."""

    text: str

    def next_s(self, moment_s: int) -> int:
        """The first moment inside these hours, from `moment_s` on."""
        for midnight_s in _midnights_s(moment_s, moment_s + _YEAR_S):
            for from_s, to_s in _periods_of_day(self.text, midnight_s):
                if moment_s <= to_s:
                    return max(moment_s, from_s)
        raise InputError(
            f"{quoted(self.text)} is closed for a year from {WALL_CLOCK.to_text(moment_s)}",
            mend="Give hours that come again, such as Mo-Sa 06:00-22:00.",
        )

    def between(self, first_s: int, last_s: int) -> tuple[Period, ...]:
        """Their periods from one moment to another."""
        return _periods_between(self.text, first_s, last_s)

    def within(self, periods: Iterable[Period]) -> list[Period]:
        return [part for period in periods for part in self.between(*period)]


@lru_cache(maxsize=1024)
def _periods_between(text: str, first_s: int, last_s: int) -> tuple[Period, ...]:
    clipped = (
        (max(first_s, from_s), min(last_s, to_s))
        for midnight_s in _midnights_s(first_s, last_s)
        for from_s, to_s in _periods_of_day(text, midnight_s)
    )
    return joined_periods((from_s, to_s) for from_s, to_s in clipped if from_s <= to_s)


@lru_cache(maxsize=65_536)
def _periods_of_day(text: str, midnight_s: int) -> tuple[Period, ...]:
    day = WALL_CLOCK.to_datetime(midnight_s).date()
    periods = open_periods(text, day, day)
    # Hours that end at 00:00, unlike those that end at 24:00, hold the next day's first second.
    if "-00:00" in standard_hours(text):
        eve = day - timedelta(days=1)
        if any(to_s == midnight_s for _, to_s in open_periods(text, eve, eve)):
            return joined_periods([(midnight_s, midnight_s), *periods])
    return periods


def _midnights_s(first_s: int, last_s: int) -> range:
    return range(first_s - first_s % DAY_S, last_s + 1, DAY_S)
