"""The rule on drivers' hours: `driving-time`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ttcrp.problem import Clock, DrivingLimit
from ttcrp.validators.calendar import Calendar
from ttcrp.validators.replay import Breach, Replay, Step, at

_Drive = tuple[Step, int]
"""Seconds of unbroken driving on the leg that leads to a step."""


class _Work(NamedTuple):
    """A period that breaks a standstill: driving on the way to a step, or its service."""

    step: Step
    from_s: int
    to_s: int
    is_driving: bool


def driving_time(replay: Replay) -> Iterator[Breach]:
    """For each limit, a truck drives at most `drive_s` between two pauses, or `per` span.

    Between two pauses, all its work also lies within `duty_s`.
    """
    known = replay.catalogue
    for stint in replay.stints:
        for limit in known.instance.driving_limits:
            if limit.per:
                yield from _by_calendar(stint, limit, known.calendars[limit.per])
                continue
            for shift in _between_pauses(stint, limit):
                drives = [(w.step, w.to_s - w.from_s) for w in shift if w.is_driving]
                allowed = f"after {_span(limit.drive_s)} the truck must stand for {_pause(limit)}"
                yield from _too_much_driving(drives, limit, f": {allowed}")
                yield from _too_long_on_duty(shift, limit, known.instance.clock)


def _work(stint: Sequence[Step], *, with_service: bool) -> Iterator[_Work]:
    for step in stint[1:]:
        for from_s, to_s in step.driving:
            yield _Work(step, from_s, to_s, True)
        if step.service_s and with_service:
            yield _Work(step, step.start_s, step.start_s + step.service_s, False)


def _between_pauses(stint: Sequence[Step], limit: DrivingLimit) -> list[list[_Work]]:
    shifts: list[list[_Work]] = []
    for work in _work(stint, with_service=not limit.service_counts):
        if not shifts or work.from_s - shifts[-1][-1].to_s >= limit.pause_s:
            shifts.append([])
        shifts[-1].append(work)
    return shifts


def _by_calendar(
    stint: Sequence[Step], limit: DrivingLimit, calendar: Calendar
) -> Iterator[Breach]:
    buckets: dict[int, list[_Drive]] = defaultdict(list)
    for work in _work(stint, with_service=False):
        for bucket, drive_s in calendar.pieces(work.from_s, work.to_s):
            buckets[bucket].append((work.step, drive_s))
    for first in sorted(buckets):
        drives = [drive for n in range(calendar.buckets) for drive in buckets.get(first + n, ())]
        driven = (
            f"{_span(sum(drive_s for _, drive_s in drives))}, of {_span(limit.drive_s)} allowed"
        )
        yield from _too_much_driving(drives, limit, f" {calendar.name(first)}: {driven}")


def _too_much_driving(drives: Sequence[_Drive], limit: DrivingLimit, why: str) -> Iterator[Breach]:
    """One breach at most, at the stop on the way to which the limit is passed."""
    totals_s = list(accumulate(drive_s for _, drive_s in drives))
    if totals_s and (excess_s := totals_s[-1] - limit.drive_s) > 0:
        step, _ = drives[sum(total_s <= limit.drive_s for total_s in totals_s)]
        yield at(step, f"{excess_s:,} s too much driving{why}", excess_s)


def _too_long_on_duty(
    shift: Sequence[_Work], limit: DrivingLimit, clock: Clock
) -> Iterator[Breach]:
    if limit.duty_s is None:
        return
    due_s = shift[0].from_s + limit.duty_s
    if late := [work for work in shift if work.to_s > due_s]:
        excess_s = max(work.to_s for work in late) - due_s
        since = f"{_span(limit.duty_s)} after work began at {clock.to_text(shift[0].from_s)}"
        problem = f"{excess_s:,} s too long on duty: {since}, the truck must stand for"
        yield at(late[0].step, f"{problem} {_pause(limit)}", excess_s)


def _pause(limit: DrivingLimit) -> str:
    return _span(limit.pause_s) + ("" if limit.service_counts else " without service")


def _span(span_s: int) -> str:
    minutes, seconds = divmod(span_s, 60)
    counts = zip((*divmod(minutes, 60), seconds), ("h", "min", "s"), strict=True)
    return " ".join(f"{count:,} {unit}" for count, unit in counts if count)
