"""The timeline's axis: where its ticks fall and what they read."""

from typing import NamedTuple

from ttcrp.report.days import DAY_S
from ttcrp.report.wording import moment

_STEPS_S = (1, 5, 15, 60, 300, 900, 1800, *(hours * 3600 for hours in (1, 3, 6, 12, 24)))


class Tick(NamedTuple):
    moment_s: int
    label: str
    is_midnight: bool


def ticks(first_s: int, last_s: int, *, most: int) -> list[Tick]:
    """At most about `most` round times. Midnight is labelled with its date."""
    least_s = (last_s - first_s) / most
    whole_days_s = DAY_S * (int(least_s // DAY_S) + 1)
    step_s = next((step_s for step_s in _STEPS_S if step_s >= least_s), whole_days_s)
    return [_tick(at_s, step_s) for at_s in range(first_s + -first_s % step_s, last_s, step_s)]


def _tick(moment_s: int, step_s: int) -> Tick:
    date, _, time = moment(moment_s).rpartition(" ")
    if moment_s % DAY_S == 0:
        return Tick(moment_s, date, True)
    return Tick(moment_s, time if step_s >= 60 else f"{time}:{moment_s % 60:02}", False)
