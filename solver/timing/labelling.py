"""Times for a route with choices to make: where to rest, and in which period to serve.

A search backwards in time finds the latest departure, and from which states the rest of the route
can still be driven. A search forwards then keeps a few of the best labels among those.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from ttcrp.problem import Clock
from ttcrp.solver.hours import NEVER, Driver, Shift, Tally, Work
from ttcrp.solver.timing import labels
from ttcrp.solver.timing.labels import Label, Piece, counted_s
from ttcrp.solver.timing.tasks import Task, Timetable, mirrored, timetable_of

_MOST_LABELS_BY_TIME = 16
_MIRROR_DAY = 7 * 300_000 + 1  # less a Sunday's ordinal, it gives a Monday's


class _Prospect(NamedTuple):
    """What the search backwards knows of a task. Its labels are the ways to go on from arriving."""

    latest_start_s: int
    ways_on: Sequence[Label] = ()


def latest(tasks: Sequence[Task], driver: Driver) -> Timetable | None:
    """For a driver who is rested."""
    last = _backwards(tasks, driver).run()
    return last and _unmirrored(tasks, last)


def compact(tasks: Sequence[Task], driver: Driver, width: int) -> Timetable | None:
    """Leaves last, then is loaded for the least time, then pauses least on the road."""
    backwards = _backwards(tasks, driver)
    if not (last := backwards.run()):
        return None
    prospects = [
        _Prospect(-min(label.time_s for label in front), front)
        for front in reversed(backwards.fronts)
    ]
    if best := _Search(tasks, driver, width, prospects).run():
        return timetable_of(tasks, best.work())
    has_past = any(shift.rested_s > -NEVER for shift in driver.shifts) or any(
        tally.ends_s > -NEVER for tally in driver.tallies
    )
    return None if has_past else _unmirrored(tasks, last)


@dataclass(frozen=True, slots=True)
class _MirroredClock(Clock):
    """Its days and weeks are those of its zone, with time running backwards."""

    def to_datetime(self, moment_s: int) -> datetime:
        day = Clock(self.zone).to_datetime(-moment_s - 1).toordinal()
        return datetime.fromordinal(_MIRROR_DAY - day)

    def midnight_s(self, day: date) -> int:
        return -Clock(self.zone).midnight_s(date.fromordinal(_MIRROR_DAY - day.toordinal() + 1))


def _backwards(tasks: Sequence[Task], driver: Driver) -> "_Search":
    clock = _MirroredClock(next((tally.clock.zone for tally in driver.tallies), None))
    rested = Driver.rested((count.limit for count in driver.counts), clock)
    behind_s = max(map(counted_s, driver.counts), default=0)
    return _Search(mirrored(tasks), rested, _MOST_LABELS_BY_TIME, beyond_s=behind_s)


def _unmirrored(tasks: Sequence[Task], label: Label) -> Timetable:
    last = len(tasks) - 1
    work = [
        Work(last - number + is_driving, is_driving, -to_s, -from_s)
        for number, is_driving, from_s, to_s, _ in reversed(label.work())
    ]
    return timetable_of(tasks, work)


class _Search:
    """With no `prospects`, it looks for the earliest end and nothing else.

    `beyond_s` is driving after the last task, for which the driver's hours are kept.
    """

    def __init__(
        self,
        tasks: Sequence[Task],
        driver: Driver,
        width: int,
        prospects: Sequence[_Prospect] | None = None,
        beyond_s: int = 0,
    ) -> None:
        self.tasks, self.driver, self.width = tasks, driver, width
        self.weighs_waits = prospects is not None
        self.prospects = prospects or [_Prospect(task.periods[-1][1]) for task in tasks]
        self.rank = _by_waits if self.weighs_waits else _by_time
        self.ahead_s = sum(task.drive_s for task in tasks) + beyond_s
        self.fronts: list[list[Label]] = []

    def run(self) -> Label | None:
        first = self.tasks[0]
        leaves_s = self.prospects[0].latest_start_s if self.weighs_waits else first.periods[0][0]
        pickup_s = leaves_s if first.loads else NEVER
        front = [Label(None, Piece(0, False, 0, leaves_s), leaves_s, self.driver, 0, 0, pickup_s)]
        self.fronts.append(front)
        for number, task in enumerate(self.tasks[1:], start=1):
            until_s, ways_on = self.prospects[number]
            if task.drive_s:
                arrivals = self._arrivals(front, number, min(until_s, task.arrives_by_s))
                self.ahead_s -= task.drive_s
                front = self._best([each for each in arrivals if _joins(each, ways_on)], self.width)
            served = [way for label in front for way in self._served(label, number, until_s)]
            # In mid-standstill it is not known which labels are viable, so more are kept.
            if not (front := self._best(served, 2 * self.width)):
                return None
            self.fronts.append(front)
        return front[0]

    def _arrivals(self, front: list[Label], number: int, until_s: int) -> list[Label]:
        """The ways to drive a task's leg."""
        task = self.tasks[number]
        by_drive_left = defaultdict(list, {task.drive_s: front})
        while left_s := max(by_drive_left, default=0):
            here, is_at_site = by_drive_left.pop(left_s), left_s == task.drive_s
            for label in here if is_at_site else self._best(here, 2 * self.width):
                for ready_s in self._departures_s(label, left_s, is_at_site):
                    start_s = max(ready_s, task.leaves_from_s)
                    if start_s + left_s > until_s:
                        continue
                    whole = Piece(number, True, left_s, until_s - left_s)
                    way = self._made_room(label, whole, ready_s, start_s)
                    if length_s := labels.may_drive_s(way.driver, start_s, left_s):
                        piece = Piece(number, True, length_s, whole.latest_s, _gap_s(way, start_s))
                        by_drive_left[left_s - length_s].append(
                            labels.extended(way, piece, start_s)
                        )
        return by_drive_left[0]

    def _departures_s(self, label: Label, drive_s: int, is_at_site: bool) -> set[int]:
        """As soon as can be, after each rest, and in time to use up the day's hours as it ends."""
        soonest_s = label.time_s if is_at_site else label.driver.next_stretch(label.time_s)[0]
        times_s = {soonest_s}
        for count in label.driver.counts:
            if type(count) is Shift:
                if count.rested_s > soonest_s and self._is_worth_a_rest(count):
                    times_s.add(count.rested_s)
            elif is_at_site and (left_s := count.may_drive_s(soonest_s)) < drive_s:
                times_s.add(count.renewed_s(soonest_s) - left_s)
        return times_s

    def _served(self, label: Label, number: int, until_s: int) -> Iterator[Label]:
        """The ways to start a task's service by `until_s`, as they stand when it is over."""
        task, soonest_s = self.tasks[number], label.time_s + self.tasks[number].gap_s
        is_in_stretch = task.loads or label.pickup_s != NEVER
        has_choice = self.weighs_waits and is_in_stretch and not task.unloads
        readies_s = {soonest_s}
        for shift in label.driver.shifts:
            counts = shift.limit.service_counts
            ends_s = shift.rested_s - task.service_s * counts
            is_broken = task.service_s and not counts
            may_save = self.weighs_waits and (task.loads or task.unloads)
            if ends_s > soonest_s and (is_broken or may_save) and self._is_worth_a_rest(shift):
                readies_s.add(ends_s)
        for ready_s in readies_s:
            for opens_s, closes_s in task.periods:
                if (start_s := max(ready_s, opens_s)) > closes_s:
                    continue
                if start_s > until_s:
                    break
                latest_s = min(closes_s, until_s)
                piece = Piece(number, False, task.service_s, latest_s, 0, task.loads, task.unloads)
                way = self._made_room(label, piece, ready_s, start_s)
                if labels.is_allowed(way.driver, piece, start_s):
                    gap_s = max(task.gap_s, _gap_s(way, start_s))
                    yield labels.extended(way, piece._replace(gap_s=gap_s), start_s)
                # A later period may let the stretch begin later.
                if not has_choice or (not task.loads and way.slack_s <= closes_s - start_s):
                    break

    def _made_room(self, label: Label, piece: Piece, ready_s: int, start_s: int) -> Label:
        """Puts off what has been done too soon for a piece that waits from `ready_s` to start."""
        until_s = label.time_s + start_s - ready_s
        if start_s > ready_s and label.slack_s:
            label = labels.with_later_pickup(label, until_s)
        if shift := labels.overrun(label.driver, piece, start_s):
            label = labels.with_later_duty(label, shift, until_s)
        return label

    def _is_worth_a_rest(self, shift: Shift) -> bool:
        limit = shift.limit
        return bool(limit.duty_s or 0 < shift.driven_s > limit.drive_s - self.ahead_s)

    def _best(self, candidates: list[Label], most: int) -> list[Label]:
        """The first by rank of those that no other dominates."""
        kept: list[Label] = []
        for label in sorted(candidates, key=self.rank):
            for better in kept:
                if self._dominates(better, label):
                    break
            else:
                kept.append(label)
                if len(kept) == most:
                    break
        return kept

    def _dominates(self, better: Label, other: Label) -> bool:
        """Whether `better`, which ranks first, can do all that `other` can, if need be rested."""
        if better.time_s > other.time_s:
            return False
        by_s = other.time_s
        if self.weighs_waits:
            if _by_waits_to_come(better) > _by_waits_to_come(other):
                return False
            if better.pickup_s != NEVER:
                by_s = min(by_s, better.time_s + other.loaded_s - better.loaded_s)
        for mine, theirs in zip(better.driver.counts, other.driver.counts, strict=True):
            is_harmless = counted_s(mine) + self.ahead_s <= mine.limit.drive_s
            if isinstance(mine, Tally):
                if not is_harmless and counted_s(mine.at(other.time_s)) > counted_s(theirs):
                    return False
            elif isinstance(theirs, Shift) and mine.rested_s > by_s:
                if mine.limit.duty_s:
                    if mine.duty_ends_s - better.time_s < theirs.duty_ends_s - other.time_s:
                        return False
                elif is_harmless or not mine.driven_s:
                    continue
                is_more_tired = mine.driven_s > theirs.driven_s and not is_harmless
                if is_more_tired or mine.rested_s - by_s > theirs.rested_s - other.time_s:
                    return False
        return True


def _gap_s(label: Label, start_s: int) -> int:
    """How much of a standstill until `start_s` has to stay, since it completes a rest."""
    ends_s = [s.rested_s for s in label.driver.shifts if label.time_s < s.rested_s <= start_s]
    return max(ends_s) - label.time_s if ends_s else 0


def _joins(label: Label, ways_on: Sequence[Label]) -> bool:
    """Whether an arrival is in time for some way on, with the hours that it needs."""
    time_s, shifts = label.time_s, label.driver.shifts
    return not ways_on or any(
        time_s <= -way.time_s
        and all(
            time_s <= -after.rested_s or before.driven_s + after.driven_s <= before.limit.drive_s
            for before, after in zip(shifts, way.driver.shifts, strict=True)
        )
        for way in ways_on
    )


def _by_time(label: Label) -> tuple[object, ...]:
    return label.time_s, [count.driven_s for count in label.driver.counts], label.paused_s


def _by_waits(label: Label) -> tuple[object, ...]:
    return label.loaded_s, label.paused_s, *_by_time(label)


def _by_waits_to_come(label: Label) -> tuple[int, int]:
    """The order of labels if a long wait lies ahead in the present stretch."""
    if label.pickup_s == NEVER:
        return label.loaded_s, label.paused_s
    return label.loaded_s - label.time_s - label.slack_s, label.paused_s
