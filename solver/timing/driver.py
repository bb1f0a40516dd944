"""A driver's hours at the point from which a route is timed."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, cast

from ttcrp.problem import DrivingLimit, Instance, Request, Stop
from ttcrp.solver.timing.tasks import NEVER, visit_at


class Driver(NamedTuple):
    """`driven_s` is the driving that counts against each of the `limits`.

    A rest runs from `arrived_s` under a limit where service counts, and else from `idle_since_s`.
    """

    limits: tuple[DrivingLimit, ...]
    driven_s: tuple[int, ...]
    arrived_s: int = -NEVER
    idle_since_s: int = -NEVER

    @classmethod
    def rested(cls, limits: Sequence[DrivingLimit]) -> "Driver":
        return cls(tuple(limits), (0,) * len(limits))

    def facing(self, drive_s: int) -> "Driver":
        """Without the limits that so much more driving cannot reach."""
        counts = zip(self.limits, self.driven_s, strict=True)
        near = [(limit, s) for limit, s in counts if s + drive_s > limit.drive_s]
        return self._replace(
            limits=tuple(limit for limit, _ in near), driven_s=tuple(s for _, s in near)
        )


def driver_after(
    stops: Sequence[Stop], instance: Instance, requests: Mapping[str | None, Request]
) -> Driver:
    """The hours of a driver who has done these stops, which state all their times."""
    limits, index = instance.driving_limits, instance.site_index
    driven_s = [0] * len(limits)

    def rest(length_s: int, idle_s: int) -> None:
        for number, limit in enumerate(limits):
            if (length_s if limit.service_counts else idle_s) >= limit.pause_s:
                driven_s[number] = 0

    arrived_s = idle_since_s = -NEVER
    for before, stop in pairwise(stops):
        time_s = cast(int, before.departure_s)
        left_s = instance.duration_s[index[str(before.site)]][index[str(stop.site)]]
        for since_s, until_s in (*stop.pauses_s, (NEVER, NEVER)):
            if stint_s := min(left_s, since_s - time_s):
                rest(time_s - arrived_s, time_s - idle_since_s)
                driven_s[:] = [s + stint_s for s in driven_s]
                arrived_s = idle_since_s = time_s + stint_s
            time_s, left_s = until_s, left_s - stint_s
        start_s = cast(int, stop.start_s)
        if service_s := visit_at(stop, instance, requests).service_s:
            rest(start_s - arrived_s, start_s - idle_since_s)
            idle_since_s = start_s + service_s
    return Driver(limits, tuple(driven_s), arrived_s, idle_since_s)
