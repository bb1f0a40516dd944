"""Opening hours as people write them: "Mo-Sa 07:00-11:30, 13:00-17:00; Su off".

This is the weekly part of OpenStreetMap's notation, with the vocabulary's names of days. Whatever
else that notation has, such as holidays, is refused.
"""

import re
from collections.abc import Iterator

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.windows import DAY_S
from ttcrp.formats.tables.dates import time_of_day_s
from ttcrp.problem import InputError, Period
from ttcrp.problem.clock import to_datetime
from ttcrp.problem.spelling import quoted

Week = list[list[Period]]
"""For each day from Monday, its periods in seconds from midnight. One may end a day later."""

_TIME = r"\d{1,2}(?:(?:[:hg]\d\d|[hg])(?: ?[ap]m)?| ?[ap]m)"
_TIMES = re.compile(rf"({_TIME}) ?- ?({_TIME})|24/7|24/24|\boff\b")
_ALL_DAYS = frozenset(range(7))


def parse_week(text: str) -> Week:
    """Days that come again among other days get the later hours, in place of the earlier."""
    week: Week = [[] for _ in range(7)]
    days, last_days = _ALL_DAYS, None
    try:
        for stated_days, period in _entries(text):
            days = stated_days or days
            for day in days:
                kept: list[Period] = week[day] if period and days == last_days else []
                week[day] = [*kept, period] if period else []
            last_days = days
    except ValueError:
        mend = "Write them like Mo-Sa 07:00-11:30, 13:00-17:00; Su off."
        raise InputError(f"{quoted(text)} are not opening hours", mend=mend) from None
    if not any(week):
        raise InputError(f"{quoted(text)} is never open", mend="Give the hours when it is open.")
    return week


def periods_between(week: Week, first_s: int, last_s: int) -> tuple[Period, ...]:
    """The periods of the days that these moments span, joined where they touch."""
    periods: list[Period] = []
    for midnight_s in range(max(first_s // DAY_S - 1, 0) * DAY_S, last_s + 1, DAY_S):
        for opens_s, closes_s in sorted(week[to_datetime(midnight_s).weekday()]):
            if periods and midnight_s + opens_s <= periods[-1][1]:
                periods[-1] = periods[-1][0], max(periods[-1][1], midnight_s + closes_s)
            else:
                periods.append((midnight_s + opens_s, midnight_s + closes_s))
    return tuple(periods)


def _entries(text: str) -> Iterator[tuple[frozenset[int], Period | None]]:
    """Each period (None: closed), with the days that are named for it."""
    text = re.sub(r"[\u2013\u2014~]", "-", text[:1000].lower())
    for meaning, sign in (("to", "-"), ("off", "off")):
        spellings = "|".join((meaning, *vocabulary.words("times")[meaning]))
        text = re.sub(rf"\b(?:{spellings})\b", sign, text)
    for rule in filter(str.strip, re.split(r"[;\n]", text)):
        matches = list(_TIMES.finditer(rule))
        if not matches:
            raise ValueError
        starts = [0, *(match.end() for match in matches)]
        days = [_days(rule[at : match.start()]) for at, match in zip(starts, matches, strict=False)]
        if days_after := _days(rule[starts[-1] :]):
            # They belong to the last "off", or to all the periods of a rule that names no others.
            owner = -1 if matches[-1][0] == "off" else 0
            if any(days[owner:]):
                raise ValueError
            days[owner] = days_after
        yield from zip(days, map(_period, matches), strict=True)


def _period(match: re.Match[str]) -> Period | None:
    if not match[1]:
        return None if match[0] == "off" else (0, DAY_S)
    opens_s, closes_s = time_of_day_s(match[1]), time_of_day_s(match[2])
    if opens_s is None or closes_s is None:
        raise ValueError
    return opens_s, closes_s + (DAY_S if closes_s <= opens_s else 0)


def _days(text: str) -> frozenset[int]:
    """Such as "Mo-We, Fr". Raises ValueError if there is anything but days."""
    names = list(vocabulary.words("weekdays"))
    days: set[int] = set()
    for part in filter(str.strip, re.split(r"[,&:()]", text)):
        ends = [names.index(vocabulary.meaning("weekdays", end) or "") for end in part.split("-")]
        first, last = ends * 2 if len(ends) == 1 else ends
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return frozenset(days)
