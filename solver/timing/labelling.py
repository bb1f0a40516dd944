"""Times for a route with choices to make: where to rest, and in which period to serve.

A search backwards in time finds the latest departure, and from which states the rest of the route
can still be driven. A search forwards then keeps a few of the best labels among those, so that
narrowing it never costs the way to the end.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ttcrp.solver.timing import labels
from ttcrp.solver.timing.driver import Driver
from ttcrp.solver.timing.labels import Label
from ttcrp.solver.timing.tasks import NEVER, Task, Timetable, mirrored, unmirrored

_MOST_LABELS_BY_TIME = 32


class _Prospect(NamedTuple):
    """What the search backwards knows of a task. Its labels are the ways to go on from arriving."""

    latest_start_s: int = NEVER
    ways_on: Sequence[Label] | None = None


def latest(tasks: Sequence[Task], driver: Driver) -> Timetable | None:
    """For a driver who is rested."""
    mirror = mirrored(tasks)
    timetable = _Search(mirror, driver, _MOST_LABELS_BY_TIME).run(mirror[0].periods[0][0])
    return timetable and unmirrored(mirror, timetable)


def compact(tasks: Sequence[Task], driver: Driver, width: int) -> Timetable | None:
    """Leaves last, then is loaded for the least time, then pauses least on the road."""
    mirror = mirrored(tasks)
    backwards = _Search(mirror, Driver.rested(driver.limits), _MOST_LABELS_BY_TIME)
    if not (last := backwards.run(mirror[0].periods[0][0], max(driver.driven_s, default=0))):
        return None
    leaves_s = -last.starts_s[-1]
    prospects = [_Prospect(leaves_s)] + [
        _Prospect(-min(label.now.time_s for label in ways_on), ways_on)
        for ways_on in reversed(backwards.departures)
    ]
    return _Search(tasks, driver, width, prospects).run(leaves_s)


class _Search:
    """With no `prospects`, it looks for the earliest end and nothing else."""

    def __init__(
        self,
        tasks: Sequence[Task],
        driver: Driver,
        width: int,
        prospects: Sequence[_Prospect] | None = None,
    ) -> None:
        self.tasks, self.driver, self.limits, self.width = tasks, driver, driver.limits, width
        self.weighs_waits = prospects is not None
        self.prospects = prospects or [_Prospect(task.periods[-1][1]) for task in tasks]
        self.rank = _by_waits if self.weighs_waits else _by_time
        self.departures: list[list[Label]] = []

    def run(self, leaves_s: int, beyond_s: int = 0) -> Timetable | None:
        """`beyond_s` is driving after the last task, for which the driver's hours are kept."""
        limits = self.limits
        ahead_s = sum(task.drive_s for task in self.tasks) + beyond_s
        front = [labels.first_label(leaves_s, self.driver)]
        for number, (task, prospect) in enumerate(zip(self.tasks, self.prospects, strict=True)):
            until_s = prospect.latest_start_s
            if task.drive_s:
                due_s = min(until_s, task.arrives_by_s)
                last_s = due_s - task.drive_s
                front = [way for old in front for way in labels.departed(old, task, limits, last_s)]
                self.departures.append(front)
                ahead_s -= task.drive_s
                arrivals = self._arrivals(front, task.drive_s, ahead_s, due_s)
                front = self._best(self._viable(arrivals, prospect), self.width)
            elif number:
                front = [label for label in front if label.now.time_s <= task.arrives_by_s]
                self.departures.append(front)
                # In mid-standstill it is not known which labels are viable, so more are kept.
                stays = [labels.stayed(label, task) for label in front]
                front = self._best(stays, 4 * self.width)
            front = [way for label in front for way in labels.served(label, task, limits, until_s)]
        return labels.timetable_of(min(front, key=self.rank)) if front else None

    def _arrivals(
        self, departures: list[Label], drive_s: int, ahead_s: int, until_s: int
    ) -> list[Label]:
        """The ways to drive a leg, after which `ahead_s` of the route's driving is left."""
        limits, arrivals = self.limits, []
        harmless_s = [limit.drive_s - ahead_s for limit in limits]
        nothing_harmless_s = [0] * len(limits)
        by_drive_left = defaultdict(list, {drive_s: departures})
        while by_drive_left:
            left_s = max(by_drive_left)
            here = by_drive_left.pop(left_s)
            for label in here if left_s == drive_s else self._best(here, 4 * self.width):
                counts = zip(limits, label.driven_s, strict=True)
                allowed_s = min([limit.drive_s - s for limit, s in counts], default=NEVER)
                if label.now.time_s + left_s > until_s or not allowed_s:
                    continue
                if allowed_s >= left_s:
                    arrivals.append(labels.driven(label, left_s, harmless_s))
                else:
                    tired = labels.driven(label, allowed_s, nothing_harmless_s)
                    by_drive_left[left_s - allowed_s] += labels.paused(tired, limits)
        return arrivals

    def _viable(self, arrivals: list[Label], prospect: _Prospect) -> list[Label]:
        """Those that join up with a way on, in time and within the limits."""
        if prospect.ways_on is None:
            return arrivals
        viable = []
        for label in arrivals:
            for way in prospect.ways_on:
                if label.now.time_s <= -way.now.time_s and self._join(label, way):
                    viable.append(label)
                    break
        return viable

    def _join(self, label: Label, way_on: Label) -> bool:
        counts = zip(self.limits, label.driven_s, way_on.driven_s, strict=True)
        return all(before_s + after_s <= limit.drive_s for limit, before_s, after_s in counts)

    def _best(self, candidates: Iterable[Label], most: int) -> list[Label]:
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
        lead_s = other.now.time_s - better.now.time_s
        if lead_s < 0:
            return False
        if self.weighs_waits:
            if _by_waits_to_come(better) > _by_waits_to_come(other):
                return False
            longer_s = other.loaded_s - better.loaded_s + better.now.pickup_s - other.now.pickup_s
            lead_s += min(0, longer_s)
        for limit, mine_s, theirs_s in zip(
            self.limits, better.driven_s, other.driven_s, strict=True
        ):
            if not mine_s or lead_s >= limit.pause_s:
                continue
            if mine_s > theirs_s or better.rest_began(limit)[0] > other.rest_began(limit)[0]:
                return False
        return True


def _by_time(label: Label) -> tuple[object, ...]:
    return label.now.time_s, label.driven_s, label.paused_s


def _by_waits(label: Label) -> tuple[object, ...]:
    time_s, pickup_s = label.now
    return label.loaded_s + max(0, time_s - pickup_s), label.paused_s, time_s, label.driven_s


def _by_waits_to_come(label: Label) -> tuple[int, int]:
    """The order of labels if a long wait lies ahead in the present stretch."""
    return label.loaded_s - label.latest_pickup_s, label.paused_s
