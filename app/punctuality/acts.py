"""A route as its driver follows it: stretches of driving and services, with the waits between."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import cast

from ttcrp.problem import DrivingLimit, Instance, Request, Route, Stop
from ttcrp.solver.timing.tasks import NEVER, visit_at


@dataclass(slots=True)
class Act:
    """The service at a stop, or unbroken driving on the way to it, as planned.

    If the standstill before it is a rest under some limit, `drive_after_rest_s` maps that limit's
    number to the driving that is planned until its next rest.
    """

    stop: int
    is_drive: bool
    begin_s: int
    length_s: int
    wait_s: int = 0
    drive_after_rest_s: dict[int, int] = field(default_factory=dict)

    def ends_standstill(self, limit: DrivingLimit) -> bool:
        return self.is_drive or (self.length_s > 0 and not limit.service_counts)


def acts_of(route: Route, instance: Instance, requests: Mapping[str | None, Request]) -> list[Act]:
    """`route` is valid, and states all its times."""
    acts = [Act(0, False, cast(int, route.stops[0].start_s), 0)]
    for number, stop in enumerate(route.stops[1:], start=1):
        acts += _drives(route.stops[number - 1], stop, number, instance)
        service_s = visit_at(stop, instance, requests).service_s
        acts.append(Act(number, False, cast(int, stop.start_s), service_s))
    for before, act in pairwise(acts):
        act.wait_s = act.begin_s - before.begin_s - before.length_s
    for number, limit in enumerate(instance.driving_limits):
        _mark_rests(acts, number, limit)
    return acts


def _drives(before: Stop, stop: Stop, number: int, instance: Instance) -> Iterator[Act]:
    index, time_s = instance.site_index, cast(int, before.departure_s)
    left_s = instance.duration_s[index[str(before.site)]][index[str(stop.site)]]
    for since_s, until_s in (*stop.pauses_s, (NEVER, NEVER)):
        if length_s := min(left_s, since_s - time_s):
            yield Act(number, True, time_s, length_s)
        time_s, left_s = until_s, left_s - length_s


def _mark_rests(acts: Sequence[Act], number: int, limit: DrivingLimit) -> None:
    rested, still_since_s = acts[0], -NEVER
    for act in acts:
        if act.ends_standstill(limit):
            if act.begin_s - still_since_s >= limit.pause_s:
                rested = act
                rested.drive_after_rest_s[number] = 0
            rested.drive_after_rest_s[number] += act.length_s * act.is_drive
            still_since_s = act.begin_s + act.length_s
