"""Whether a time lies in the hours of a tag, such as "Mo-Fr 06:00-21:00"."""

import re
from datetime import date, datetime, time, timedelta
from enum import IntEnum
from functools import lru_cache

from opening_hours import OpeningHours, ParserError, State  # type: ignore[attr-defined]

from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
# Longer English names, and the Vietnamese T2 to T7 and CN.
_DAY_OF = {
    name.lower(): day[:2]
    for day, vietnamese in zip(_DAYS, ("T2", "T3", "T4", "T5", "T6", "T7", "CN"), strict=True)
    for name in (day, day[:3], vietnamese)
}
_OTHER_DAYS = re.compile(rf"\b({'|'.join(_DAY_OF)})\b", re.IGNORECASE | re.ASCII)
_A_MONDAY = date(2024, 1, 1)
_WEEKS = 52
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

    It does only at times if there is no `at`, if that is a weekday and the answer needs a date, or
    if the hours are just a remark in quotes.
    """
    try:
        rules = [OpeningHours(rule) for rule in _rules(hours)]
    except ParserError:
        return None
    if not rules:
        return None
    if hours.strip() == "24/7":
        return Truth.YES
    if at is None or hours.startswith('"') or (at[0].isalpha() and re.search(r"\b20\d\d\b", hours)):
        return Truth.AT_TIMES
    answers = {any(rule.state(one)[0] == State.OPEN for rule in rules) for one in _moments(at)}
    return Truth.AT_TIMES if len(answers) > 1 else Truth.YES if True in answers else Truth.NO


def _rules(hours: str) -> list[str]:
    """By the syntax a later rule replaces an earlier one, but mappers of roads mean both."""
    hours = re.sub(r"(?<![-\d:])24 ?h\b", "00:00-24:00", hours.replace("\u2013", "-"))
    hours = re.sub(r"\b(\d\d?)[h.](\d\d)\b", r"\1:\2", hours)
    hours = re.sub(r"\b(\d\d?)h\b", r"\1:00", hours)
    hours = _OTHER_DAYS.sub(lambda day: _DAY_OF[day[0].lower()], hours)
    rules = [hours] if re.search(r"\b(off|closed)\b", hours) else hours.split(";")
    return [rule.strip() for rule in rules if rule.strip()]


def _moments(at: str) -> list[datetime]:
    """The one moment of a date, or that of a weekday in each week of a year."""
    day, clock = at.split()
    if day[0].isdigit():
        return [datetime.fromisoformat(at)]
    first = _A_MONDAY + timedelta([name[:2] for name in _DAYS].index(day))
    start = datetime.combine(first, time.fromisoformat(clock))
    return [start + timedelta(weeks=week) for week in range(_WEEKS)]
