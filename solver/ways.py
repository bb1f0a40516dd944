"""How long a leg takes at each hour, under speed profiles and zones, in plain Python.

A leg is work: 100 units for each second of the matrix. A second at some percentage does that many.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from ttcrp.problem import Instance, Period, SpeedProfile

Seconds = Any
"""An int, or an array with one for each replay."""

FULL_SPEED = 100
_FAR_S = 2**50


class Speeds:
    """A profile, as the work that a truck which never pauses has done by each moment.

    A subclass that keeps its tables in arrays answers for many moments at once.
    """

    table: Any = list
    find: Any = staticmethod(bisect_left)

    def __init__(self, profile: SpeedProfile) -> None:
        steps = [(-_FAR_S, FULL_SPEED), *profile.steps]
        changes = [(at_s, was, now) for (_, was), (at_s, now) in pairwise(steps)]
        work = (percent * (to_s - at_s) for (at_s, percent), (to_s, _) in pairwise(steps))
        self.profile = profile
        self.begins_s, self._percents = map(self.table, zip(*steps, strict=True))
        self._work = self.table(list(accumulate(work, initial=0)))
        # When trucks have to stand and when they may move again, in turns.
        self._bans_s = self.table(
            [*(s for s, was, now in changes if bool(was) != bool(now)), _FAR_S]
        )

    def work_by(self, moment_s: Seconds) -> Seconds:
        step = self.find(self.begins_s, moment_s + 1) - 1
        return self._work[step] + self._percents[step] * (moment_s - self.begins_s[step])

    def done_s(self, from_s: Seconds, work: Seconds) -> Seconds:
        """The first whole second by which that much is done. There must be some work."""
        goal = self.work_by(from_s) + work
        step = self.find(self._work, goal) - 1
        return self.begins_s[step] - (self._work[step] - goal) // self._percents[step]

    def latest_start_s(self, done_s: int, work: int) -> int:
        goal = self.work_by(done_s) - work
        step = self.find(self._work, goal + 1) - 1
        return int(self.begins_s[step] + (goal - self._work[step]) // self._percents[step])

    def moving_s(self, from_s: Seconds) -> tuple[Seconds, Seconds]:
        """When a truck can next move, and when it has to stand again."""
        turn = self.find(self._bans_s, from_s + 1)
        stands = turn % 2
        return from_s + stands * (self._bans_s[turn] - from_s), self._bans_s[turn + stands]


class Part(NamedTuple):
    """So much work under one profile."""

    speeds: Speeds
    work: Seconds


class Way(NamedTuple):
    """A leg. It has no `parts` if it takes `duration_s` at every hour."""

    duration_s: int
    parts: Sequence[Part] = ()

    def arrival_s(self, leaves_s: int) -> int:
        """With no pauses but those at 0%."""
        if not self.parts:
            return leaves_s + self.duration_s
        for speeds, work in self.parts:
            leaves_s = speeds.done_s(leaves_s, work)
        return leaves_s

    def latest_departure_s(self, arrival_s: int) -> int:
        if not self.parts:
            return arrival_s - self.duration_s
        for speeds, work in reversed(self.parts):
            arrival_s = speeds.latest_start_s(arrival_s, work)
        return arrival_s

    def stretches(
        self, leaves_s: int, pauses_s: Iterable[Period]
    ) -> Iterator[tuple[int, int, Part | None]]:
        """From when to when the truck drives, and what it does then under a profile.

        It drives from its departure until the leg is done, except in these pauses and at 0%.
        """
        pauses = iter((*pauses_s, (_FAR_S, _FAR_S)))
        pause_s, resume_s = next(pauses)
        for speeds, work in self.parts or [Part(_STEADY, FULL_SPEED * self.duration_s)]:
            while work > 0:
                from_s, until_s = speeds.moving_s(leaves_s)
                if from_s >= pause_s:
                    leaves_s, (pause_s, resume_s) = max(leaves_s, resume_s), next(pauses)
                    continue
                leaves_s = min(speeds.done_s(from_s, work), until_s, pause_s)
                done = min(work, speeds.work_by(leaves_s) - speeds.work_by(from_s))
                yield from_s, leaves_s, Part(speeds, done) if self.parts else None
                work -= done

    def driven(self, leaves_s: int, pauses_s: Iterable[Period]) -> tuple[int, tuple[Period, ...]]:
        """The arrival, and all standstills before it: those pauses, and the waits at 0%."""
        stood_s = []
        for from_s, to_s, _ in self.stretches(leaves_s, pauses_s):
            stood_s += [(leaves_s, from_s)] * (from_s > leaves_s)
            leaves_s = to_s
        return leaves_s, tuple(stood_s)


_STEADY = Speeds(SpeedProfile(id=""))
_speeds_of = lru_cache(maxsize=256)(Speeds)


class Ways:
    """The legs of an instance."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._speeds = instance, dict[int, Speeds]()
        self._numbers = {each.id: number for number, each in enumerate(instance.speed_profiles)}

    def between(self, origin: str | None, destination: str | None) -> Way:
        """A site that the instance lacks is no distance away."""
        instance = self._instance
        row, column = (instance.site_index.get(site or "") for site in (origin, destination))
        if row is None or column is None:
            return Way(0)
        duration_s = instance.duration_s[row][column]
        if not instance.speed_profiles:
            return Way(duration_s)
        first, last = instance.sites[row].zone, instance.sites[column].zone
        first_s = min(first.inside_s, duration_s) if first else 0
        last_s = min(last.inside_s, duration_s - first_s) if last else 0
        own = instance.profile_index[row][column] if instance.profile_index else 0
        parts = (
            (first and self._numbers[first.profile], first_s),
            (own, duration_s - first_s - last_s),
            (last and self._numbers[last.profile], last_s),
        )
        return Way(duration_s, [Part(self._of(n or 0), FULL_SPEED * s) for n, s in parts if s])

    def _of(self, number: int) -> Speeds:
        if number not in self._speeds:
            self._speeds[number] = _speeds_of(self._instance.speed_profiles[number])
        return self._speeds[number]
