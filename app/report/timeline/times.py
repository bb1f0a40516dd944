"""Moments as a report's reader sees them: local times, calendar days and the ticks of an axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from ttcrp.itinerary import Activity, Itinerary, Step
from ttcrp.problem import Action, Clock, Period, Request, Visit
from ttcrp.problem.clock import WALL_CLOCK
from ttcrp.problem.limits import MAX_MOMENT_S

_DAY_S = 86_400
_STEPS_S = (1, 5, 15, 60, 300, 900, 1800, *(hours * 3600 for hours in (1, 3, 6, 12, 24)))


class Tick(NamedTuple):
    moment_s: int
    label: str
    is_midnight: bool


@dataclass(frozen=True)
class LocalTimes:
    """Days are numbered from 1 January 1970. An invalid plan may have times past any calendar."""

    clock: Clock

    def moment(self, moment_s: int | None) -> str:
        """Such as "13 Jun 08:30"; blank if it is unknown."""
        if moment_s is None:
            return ""
        when = self._datetime(moment_s)
        return f"{when.day} {when:%b %H:%M}" if when else f"{moment_s:,} s"

    def period(self, start_s: int, end_s: int) -> str:
        """Such as "13 Jun 08:30 to 10:00"."""
        start = self.moment(start_s)
        return f"{start} to {self.moment(end_s).removeprefix(start[:-5])}"

    def window(self, visit: Visit) -> str:
        if visit.earliest_s is not None and visit.latest_s is not None:
            return self.period(visit.earliest_s, visit.latest_s)
        opens, closes = self.moment(visit.earliest_s), self.moment(visit.latest_s)
        return f"from {opens}" if opens else f"by {closes}" if closes else "any time"

    def limits(self, visit: Visit) -> str:
        """The window and the due time; blank if there is neither."""
        is_open = visit.earliest_s is None and visit.latest_s is None
        due = "" if visit.due_s is None else f"due {self.moment(visit.due_s)}"
        return ", ".join(filter(None, ("" if is_open else self.window(visit), due)))

    def of_stop(self, step: Step) -> tuple[str, str, str]:
        """The arrival, the start of service and the departure; blank where there is none."""
        stop = step.stop
        is_served = stop.action not in (Action.START, Action.PARK, Action.END)
        return (
            self.moment(None if stop.action is Action.START else stop.arrival_s),
            self.moment(stop.start_s if is_served else None),
            self.moment(None if stop.action is Action.END else stop.departure_s),
        )

    def known(self, request: Request) -> str:
        """Blank if the order is known from the outset."""
        known_s = request.known_from_s
        return "" if known_s is None else f"Known from {self.moment(known_s)}"

    def date(self, day: int) -> str:
        """Such as "Thu 13 Jun"."""
        when = self._datetime(self.day_s(day)[0])
        return f"{when:%a} {when.day} {when:%b}" if when else f"Day {day:,}"

    def day_s(self, day: int) -> Period:
        return self._from_wall_s(day * _DAY_S), self._from_wall_s((day + 1) * _DAY_S)

    def driving_days(self, step: Step) -> list[int]:
        """The days on which the truck drives the leg to this stop."""
        spells = (spell for spell in step.spells if spell.activity is Activity.DRIVING)
        spans = (range(self._day(one.start_s), self._day(one.end_s - 1) + 1) for one in spells)
        return sorted({day for span in spans for day in span})

    def step_days(self, step: Step) -> list[int]:
        """The days on which the truck drives to this stop, serves it, or leaves its park."""
        stop = step.stop
        moments_s = (stop.start_s, stop.departure_s if stop.action is Action.PARK else None)
        there = (self._day(moment_s) for moment_s in moments_s if moment_s is not None)
        return sorted({*self.driving_days(step), *there})

    def working_days(self, trips: Sequence[Itinerary]) -> list[int]:
        return sorted(
            {day for trip in trips for step in trip.steps for day in self.step_days(step)}
        )

    def ticks(self, first_s: int, last_s: int, *, most: int) -> list[Tick]:
        """At most about `most` round times. Midnight is labelled with its date."""
        least_s = (last_s - first_s) / most
        whole_days_s = _DAY_S * (int(least_s // _DAY_S) + 1)
        step_s = next((step_s for step_s in _STEPS_S if step_s >= least_s), whole_days_s)
        from_s, to_s = self._to_wall_s(first_s), self._to_wall_s(last_s)
        round_s = range(from_s + -from_s % step_s, to_s, step_s)
        return [self._tick(at_s, step_s) for at_s in dict.fromkeys(map(self._from_wall_s, round_s))]

    def _tick(self, moment_s: int, step_s: int) -> Tick:
        date, _, time = self.moment(moment_s).rpartition(" ")
        if self._to_wall_s(moment_s) % _DAY_S == 0:
            return Tick(moment_s, date, True)
        return Tick(moment_s, time if step_s >= 60 else f"{time}:{moment_s % 60:02}", False)

    def _datetime(self, moment_s: int) -> datetime | None:
        try:
            return self.clock.to_datetime(moment_s)
        except OverflowError:
            return None

    def _day(self, moment_s: int) -> int:
        return self._to_wall_s(moment_s) // _DAY_S

    def _to_wall_s(self, moment_s: int) -> int:
        is_dated = abs(moment_s) <= MAX_MOMENT_S
        return WALL_CLOCK.moved_from(self.clock, moment_s) if is_dated else moment_s

    def _from_wall_s(self, wall_s: int) -> int:
        return self.clock.moved_from(WALL_CLOCK, wall_s) if abs(wall_s) <= MAX_MOMENT_S else wall_s
