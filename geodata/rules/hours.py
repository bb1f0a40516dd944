"""Whether a time lies in the hours of a tag, such as "Mo-Fr 06:00-21:00"."""

import re
from datetime import date, datetime, time, timedelta
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise

from ttcrp.formats.opening_hours import joined_periods, open_periods, standard_hours
from ttcrp.problem.clock import WALL_CLOCK
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_A_MONDAY = date(2024, 1, 1)
_WEEKS = 53
_SHORTEST_GAP_S = 60  # "00:00-23:59" means all day.
_HOLIDAYS = re.compile(r"(?:^|;) ?PH(?!,)[^;]*|\bPH,|, ?PH\b")
_BY_NO_CLOCK = re.compile(r'"|\b(?:SH|sunrise|sunset|dawn|dusk)\b')
_YEAR = re.compile(r"\b20\d\d\b")
_AT = re.compile(r"([a-z]{2,9}|\d{4}-\d\d-\d\d)[\s,t]*(\d\d?)(?:[:h.](\d\d)?(?::00)?)?")


class Truth(IntEnum):
    """Whether a condition holds. "And" is the least of two, and "or" the greatest."""

    NO = 0
    AT_TIMES = 1
    YES = 2


def standard_time(at: str) -> str:
    """A user's weekday or date with a time of day, as "Mo 10:00" or "2027-09-02 10:00"."""
    try:
        if parts := _AT.fullmatch(at.strip().lower()):
            days = [day[:2] for day in _DAYS if day.lower().startswith(parts[1])]
            day = days[0] if days else date.fromisoformat(parts[1])
            return f"{day} {time(int(parts[2]), int(parts[3] or 0)):%H:%M}"
    except ValueError:
        pass
    raise InputError(
        f"--at {quoted(at)} is not a day and a time",
        mend='Write it like --at "Mo 10:00" or --at "2027-09-02 10:00".',
    )


@lru_cache(4096)
def within(hours: str, at: str | None) -> Truth | None:
    """Whether the standard time `at` lies in `hours`; None if they cannot be read.

    Hours that never end hold at any time. Others hold only at times if there is no `at`, or if
    that is a weekday and the answer needs a date. No day counts as a public holiday.
    """
    if not (hours := standard_hours(hours)):
        return None
    if _BY_NO_CLOCK.search(hours):
        return Truth.AT_TIMES
    moments = _moments(at or "Mo 00:00")
    days = moments[0].date(), moments[-1].date()
    hours = _HOLIDAYS.sub("", hours)
    # By the notation a later rule replaces an earlier one, but mappers of roads mean both.
    rules = [hours] if re.search(r"\b(off|closed)\b", hours) else hours.split(";")
    try:
        periods = [one for rule in filter(str.strip, rules) for one in open_periods(rule, *days)]
    except InputError:
        return None
    if not hours.strip("; "):
        return Truth.NO if at else Truth.AT_TIMES
    if len(moments) > 1 and _YEAR.search(hours):
        return Truth.AT_TIMES
    spans = joined_periods(periods)
    seconds = [WALL_CLOCK.to_seconds(moment) for moment in moments]
    if at is None:
        bounds = [(0, seconds[0]), *spans, (seconds[-1], 0)]
        is_endless = all(
            after[0] - before[1] <= _SHORTEST_GAP_S for before, after in pairwise(bounds)
        )
        return Truth.YES if is_endless else Truth.AT_TIMES
    answers = {any(start_s <= one_s < end_s for start_s, end_s in spans) for one_s in seconds}
    return Truth.AT_TIMES if len(answers) > 1 else Truth.YES if True in answers else Truth.NO


def _moments(at: str) -> list[datetime]:
    """The one moment of a date, or that of a weekday in each week of a year."""
    day, clock = at.split()
    if day[0].isdigit():
        return [datetime.fromisoformat(at)]
    first = _A_MONDAY + timedelta([name[:2] for name in _DAYS].index(day))
    start = datetime.combine(first, time.fromisoformat(clock))
    return [start + timedelta(weeks=week) for week in range(_WEEKS)]
