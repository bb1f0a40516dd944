"""The rule on drivers' hours: `driving-time`."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ttcrp.problem import DrivingLimit
from ttcrp.validators.replay import Replay, Step
from ttcrp.validators.rules.breach import Breach, at
from ttcrp.validators.timeline import driving_periods

_Drive = tuple[Step, int]
"""Seconds of unbroken driving on the leg that leads to a step."""


def driving_time(replay: Replay) -> Iterator[Breach]:
    """For each limit, a truck drives at most `drive_s` between two standstills of `pause_s`."""
    for stint in replay.stints:
        for limit in replay.catalogue.instance.driving_limits:
            for drives in _between_rests(stint, limit):
                yield from _excess(drives, limit)


def _between_rests(stint: Sequence[Step], limit: DrivingLimit) -> Iterator[list[_Drive]]:
    drives: list[_Drive] = []
    still_since_s = stint[0].departure_s
    for step, from_s, to_s, is_driving in _work(stint, limit):
        if from_s - still_since_s >= limit.pause_s:
            yield drives
            drives = []
        if is_driving:
            drives.append((step, to_s - from_s))
        still_since_s = to_s
    yield drives


def _work(stint: Sequence[Step], limit: DrivingLimit) -> Iterator[tuple[Step, int, int, bool]]:
    """The periods that break a standstill, and whether each is driving."""
    for before, step in pairwise(stint):
        for from_s, to_s in driving_periods(before.departure_s, step.drive_s, step.stop.pauses_s):
            yield step, from_s, to_s, True
        if step.service_s and not limit.service_counts:
            yield step, step.start_s, step.start_s + step.service_s, False


def _excess(drives: Sequence[_Drive], limit: DrivingLimit) -> Iterator[Breach]:
    """One breach at most, at the stop on the way to which the limit is passed."""
    total_s, driven_s = sum(drive_s for _, drive_s in drives), 0
    for step, drive_s in drives:
        driven_s += drive_s
        if driven_s > limit.drive_s:
            excess_s = total_s - limit.drive_s
            rest = _span(limit.pause_s) + ("" if limit.service_counts else " without service")
            allowed = f"after {_span(limit.drive_s)} the truck must stand for {rest}"
            yield at(step, f"{excess_s:,} s too much driving: {allowed}", excess_s)
            return


def _span(span_s: int) -> str:
    if span_s % 60:
        return f"{span_s:,} s"
    hours, minutes = divmod(span_s // 60, 60)
    return " ".join(
        f"{count:,} {unit}" for count, unit in ((hours, "h"), (minutes, "min")) if count
    )
