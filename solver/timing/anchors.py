"""The departures that are worth trying.

Between two waits, a best timetable has something happen at a moment that matters: a window opens
or closes, lateness begins, a shift ends or a speed changes. Each is followed back along the route,
as if the truck never waited.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ttcrp.problem import DrivingLimit, Period, Stop
from ttcrp.solver.hours import NEVER
from ttcrp.solver.timing.tasks import Task, clipped
from ttcrp.solver.timing.weights import DRIVE_DELAY, SERVICE_DELAY, delayed_s, likely_pause_s
from ttcrp.solver.ways import Way


@dataclass(slots=True, kw_only=True)
class Call:
    """A stop, and one way to it. `number` is its place in the route, where parks have none."""

    stop: Stop
    number: int | None
    task: Task
    way: Way
    distance_m: int
    is_off_duty: bool
    is_outing: bool  # False from a yard to that same yard
    is_loaded: bool  # on the way
    due_s: int = NEVER
    per_late_hour: int = 0
    aim_s: int = NEVER
    follows: tuple[int, int] | None = None  # the number of a stop, and the time from its start
    # Set by `anchor`: the first and the last departure towards it, and those to try.
    soonest_s: int = NEVER
    latest_s: int = -NEVER
    departures_s: Sequence[int] = ()


Gap = Sequence[Sequence[Call]]
"""The ways from one stop to the next: each is any parks, and that stop. The present one leads."""


class Moments(NamedTuple):
    """What matters at every stop of a route."""

    shifts_s: Sequence[Period]
    limits: Sequence[DrivingLimit]
    mornings_s: Sequence[int]
    minds_delays: bool


class _Anchor(NamedTuple):
    """`driven_s` lies between it and the moment that matters, and so does room for `delay_s`."""

    moment_s: int
    driven_s: int = 0
    delay_s: int | None = None


def anchor(gaps: Sequence[Gap], leaves_s: int, moments: Moments, most: int) -> None:
    """Gives each call its departures, `most` of them at most. The truck is ready at `leaves_s`."""
    for gap in gaps:
        leaves_s = min(_soonest_done_s(calls, leaves_s) for calls in gap)
    onward, latest_s = list[_Anchor](), NEVER
    for gap in reversed(gaps):
        found: list[_Anchor] = []
        for calls in gap:
            anchors, leaves_s = onward, latest_s
            for call in reversed(calls):
                # A park that may not be made would double the anchors, and seldom add a good one.
                is_passed = call.number is not None or calls is gap[0]
                anchors = _before(call, anchors if is_passed else [], leaves_s, moments, most)
                leaves_s = call.latest_s
            found += anchors
        onward, latest_s = found, max(calls[0].latest_s for calls in gap)


def longest_drive_s(gaps: Sequence[Gap]) -> int:
    return sum(max(sum(call.way.duration_s for call in calls) for calls in gap) for gap in gaps)


def _soonest_done_s(calls: Sequence[Call], leaves_s: int) -> int:
    for call in calls:
        call.soonest_s = max(leaves_s, call.task.leaves_from_s)
        is_late = call.soonest_s >= NEVER
        ahead = () if is_late else clipped(call.task.periods, call.way.arrival_s(leaves_s), NEVER)
        leaves_s = ahead[0][0] + call.task.service_s if ahead else NEVER
    return leaves_s


def _before(
    call: Call, onward: Sequence[_Anchor], leaves_by_s: int, moments: Moments, most: int
) -> list[_Anchor]:
    """From the anchors of leaving a stop to those of leaving for it."""
    task, way = call.task, call.way
    periods = clipped(task.periods, call.soonest_s, leaves_by_s - task.service_s)
    if not periods or call.soonest_s > periods[-1][1]:
        return []
    call.latest_s = way.latest_departure_s(periods[-1][1])
    deadlines_s = [closes_s for _, closes_s in periods] + [call.due_s]
    if call.is_off_duty:
        deadlines_s += [to_s for _, to_s in moments.shifts_s]
    starts = [_Anchor(each_s) for each_s in (*(opens_s for opens_s, _ in periods), *deadlines_s)]
    starts += [_Anchor(each_s, 0, 0) for each_s in deadlines_s if moments.minds_delays]
    if moments.limits and call.stop.start_s is not None:
        starts.append(_Anchor(call.stop.start_s))
    starts += [_sooner(each, task.service_s, SERVICE_DELAY, task.service_s) for each in onward]
    opens_s = [opens_s for opens_s, _ in periods]
    leaving = [_Anchor(each_s) for each_s in (*_at_changes_of_speed(call), *moments.mornings_s)]
    for start in starts:
        if opens_s[0] <= start.moment_s <= periods[bisect_right(opens_s, start.moment_s) - 1][1]:
            leaving += _leaving_for(start, call, moments.limits)
    by_moment = {a.moment_s: a for a in leaving if call.soonest_s <= a.moment_s <= call.latest_s}
    call.departures_s = _evenly(sorted(by_moment), most)
    return [by_moment[each_s] for each_s in call.departures_s]


def _leaving_for(start: _Anchor, call: Call, limits: Sequence[DrivingLimit]) -> Iterator[_Anchor]:
    """With the pauses that so much driving needs, and without: they may be had elsewhere."""
    way, driven_s = call.way, start.driven_s + call.way.duration_s
    pauses_s, counted = 0, 0
    for limit in sorted(limits, key=lambda limit: -limit.pause_s):
        count = max(driven_s - 1, 0) // limit.drive_s - max(start.driven_s - 1, 0) // limit.drive_s
        pauses_s, counted = pauses_s + max(count - counted, 0) * limit.pause_s, max(count, counted)
    if start.delay_s is not None:
        pauses_s += sum(likely_pause_s(each, way.duration_s % each.drive_s) for each in limits)
    for pause_s in {0, pauses_s}:
        leaves_s = way.latest_departure_s(start.moment_s - pause_s) - call.task.gap_s
        leaving = _Anchor(leaves_s, driven_s, start.delay_s)
        yield _sooner(leaving, 0, DRIVE_DELAY, way.duration_s)


def _sooner(anchor: _Anchor, by_s: int, share: float, length_s: int) -> _Anchor:
    moment_s, driven_s, delay_s = anchor
    if delay_s is None:
        return _Anchor(moment_s - by_s, driven_s)
    more_s = delayed_s(delay_s, share, length_s) - delay_s
    return _Anchor(moment_s - by_s - more_s, driven_s, delay_s + more_s)


def _at_changes_of_speed(call: Call) -> Iterator[int]:
    """The departures with which a part of the leg begins or ends just as its speed changes."""
    parts = call.way.parts
    for number, (speeds, _) in enumerate(parts):
        for way in (Way(0, parts[:number]), Way(0, parts[: number + 1])):
            first = bisect_left(speeds.begins_s, way.arrival_s(call.soonest_s))
            end = bisect_right(speeds.begins_s, way.arrival_s(call.latest_s))
            for change_s in speeds.begins_s[first:end]:
                leaves_s = way.latest_departure_s(change_s)
                yield from {leaves_s, leaves_s + bool(way.parts)}


def _evenly(things: Sequence[int], most: int) -> Sequence[int]:
    """The first, the last, and as many in between as make `most`."""
    if len(things) <= most:
        return things
    return [things[number * (len(things) - 1) // (most - 1)] for number in range(most)]
