"""An instance's driving limits as arrays, without those that cannot bind."""

from dataclasses import replace
from datetime import date
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem import DrivingLimit, Instance
from ttcrp.problem.clock import Clock
from ttcrp.problem.parts import CalendarSpan
from ttcrp.solver.compiling.jit import Records
from ttcrp.solver.compiling.records import from_rows, zeros
from ttcrp.solver.routing import model as m

_HOUR_S = 3600
# With a change of the clocks.
_LONGEST_H = {CalendarSpan.DAY: 26, CalendarSpan.WEEK: 170, CalendarSpan.FORTNIGHT: 338}
_YEARS_AFTER_THE_LAST_OPENING = 5


def binding_limits(instance: Instance) -> dict[int, DrivingLimit]:
    """By their place in the instance, and in the order of their pauses.

    Left out is what no truck's shift is long enough to break, or the other limits make impossible.
    """
    if not instance.driving_limits:
        return {}
    shifts_s = (
        m.NEVER
        if truck.available_until_s is None
        else truck.available_until_s - truck.available_from_s
        for truck in instance.trucks
    )
    shift_s = max(shifts_s, default=m.NEVER)
    ranked = sorted(
        enumerate(instance.driving_limits),
        key=lambda each: (each[1].pause_s, not each[1].service_counts),
    )
    kept, is_service_work = dict(ranked), False
    for number, limit in ranked:
        duty_s = limit.duty_s if (limit.duty_s or 0) < shift_s else None
        span_s = min(shift_s, _LONGEST_H[limit.per] * _HOUR_S) if limit.per else shift_s
        others = [each for key, each in kept.items() if key != number and not each.per]
        most_s = min((_most_driving_s(each, span_s) for each in others), default=span_s)
        if not duty_s and most_s <= limit.drive_s:
            del kept[number]
            continue
        # Putting off a duty would eat into a longer pause that its last service is part of.
        service_counts = limit.service_counts and not is_service_work
        kept[number] = replace(limit, duty_s=duty_s, service_counts=service_counts)
        is_service_work |= bool(duty_s) and not service_counts
    return kept


def _most_driving_s(limit: DrivingLimit, span_s: int) -> int:
    turns, rest_s = divmod(span_s, limit.drive_s + limit.pause_s)
    return turns * limit.drive_s + min(rest_s, limit.drive_s)


def pause_limits(limits: list[DrivingLimit]) -> Records:
    rows = [
        (limit.drive_s, limit.pause_s, limit.duty_s or m.NEVER, limit.service_counts)
        for limit in limits
        if not limit.per
    ]
    return from_rows([(m.NEVER, 0, m.NEVER, True)] * (m.LIMITS - len(rows)) + rows, m.LIMIT)


def calendar_spans(limits: list[DrivingLimit], clock: Clock, first_s: int, last_s: int) -> Records:
    """The days, or the weeks if no limit is on a day, from one moment until years after another."""
    most_s = {limit.per: limit.drive_s for limit in limits if limit.per}
    if not most_s:
        return zeros(0, m.SPAN)
    first_year, last_year = (clock.to_datetime(each).year for each in (first_s, last_s))
    years = range(first_year, last_year + _YEARS_AFTER_THE_LAST_OPENING + 1)
    ends_s = np.concatenate([_ends_of_days_s(clock, year) for year in years])
    weeks, weekdays = np.divmod(date(years[0], 1, 1).toordinal() - 1 + np.arange(len(ends_s)), 7)
    is_kept = (ends_s > first_s) & ((weekdays == 6) | (CalendarSpan.DAY in most_s))
    spans = zeros(is_kept.sum() + 1, m.SPAN)
    spans.ends_s, spans.week = [*ends_s[is_kept], 2 * m.NEVER], [*weeks[is_kept], weeks[-1] + 2]
    for per in CalendarSpan:
        spans[f"{per}_s"][:-1] = most_s.get(per, m.NEVER)
    return spans


@lru_cache(maxsize=256)
def _ends_of_days_s(clock: Clock, year: int) -> NDArray[np.int64]:
    days = range(date(year, 1, 1).toordinal(), date(year + 1, 1, 1).toordinal())
    return np.array([clock.midnight_s(date.fromordinal(day + 1)) for day in days])
