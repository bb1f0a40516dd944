"""Times for a route that needs no rests, by plain passes forwards and backwards."""

from collections.abc import Sequence
from itertools import pairwise

from ttcrp.solver.hours import NEVER
from ttcrp.solver.timing.tasks import Task, Timetable


def latest(tasks: Sequence[Task]) -> Timetable:
    return _timetable(tasks, _latest_starts_s(tasks, [NEVER] * len(tasks)))


def compact(tasks: Sequence[Task]) -> Timetable:
    """Leaves last, ends each loaded stretch first, and then begins that stretch last.

    If every task has one period, no timetable that leaves then waits less with a load.
    """
    leaves_s = _latest_starts_s(tasks, [NEVER] * len(tasks))[0]
    earliest_s = _earliest_starts_s(tasks, [leaves_s] * len(tasks))
    ends_s = [s if task.unloads else NEVER for task, s in zip(tasks, earliest_s, strict=True)]
    latest_s = _latest_starts_s(tasks, ends_s)
    begins_s = [s if task.loads else leaves_s for task, s in zip(tasks, latest_s, strict=True)]
    return _timetable(tasks, _earliest_starts_s(tasks, begins_s))


def waits_loaded(tasks: Sequence[Task], timetable: Timetable) -> bool:
    is_loaded = tasks[0].loads
    services = zip(tasks, timetable.starts_s, strict=True)
    for (before, begun_s), (task, start_s) in pairwise(services):
        if is_loaded and start_s > begun_s + before.service_s + task.drive_s + task.gap_s:
            return True
        is_loaded = task.loads or (is_loaded and not task.unloads)
    return False


def _earliest_starts_s(tasks: Sequence[Task], not_before_s: Sequence[int]) -> list[int]:
    starts_s, time_s = [], -NEVER
    for task, floor_s in zip(tasks, not_before_s, strict=True):
        time_s = max(max(time_s + task.gap_s, task.leaves_from_s) + task.drive_s, floor_s)
        for opens_s, closes_s in task.periods:
            if time_s <= closes_s:
                time_s = max(time_s, opens_s)
                break
        starts_s.append(time_s)
        time_s += task.service_s
    return starts_s


def _latest_starts_s(tasks: Sequence[Task], not_after_s: Sequence[int]) -> list[int]:
    starts_s, time_s = [], NEVER
    for task, ceiling_s in zip(reversed(tasks), reversed(not_after_s), strict=True):
        time_s = min(time_s - task.service_s, ceiling_s)
        for opens_s, closes_s in reversed(task.periods):
            if time_s >= opens_s:
                time_s = min(time_s, closes_s)
                break
        starts_s.append(time_s)
        time_s -= task.drive_s + task.gap_s
    return starts_s[::-1]


def _timetable(tasks: Sequence[Task], starts_s: list[int]) -> Timetable:
    departures_s = [s + task.service_s for task, s in zip(tasks, starts_s, strict=True)]
    for number, task in enumerate(tasks[1:]):
        departures_s[number] = max(departures_s[number], task.leaves_from_s)
    return Timetable(starts_s, departures_s, [()] * len(tasks))
