"""A route as far as its times go: what must be done, and a timetable for it."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from ttcrp.problem import Action, Instance, Period, Request, Route, Stop, Visit

NEVER = 2**60


class Task(NamedTuple):
    """A stop, and the leg that leads to it.

    Service starts in one of the ascending `periods`, and at least `gap_s` after the service before
    it has ended. Only a leg of 0 s has a gap. The leg lies between `leaves_from_s` and
    `arrives_by_s`. A *loaded stretch* runs from a pickup that `loads` the empty truck to the
    delivery that `unloads` its last box.
    """

    drive_s: int
    gap_s: int
    service_s: int
    periods: tuple[Period, ...]
    loads: bool = False
    unloads: bool = False
    leaves_from_s: int = -NEVER
    arrives_by_s: int = NEVER


class Timetable(NamedTuple):
    """For each task: the start of service, the departure, and the pauses on the way to it."""

    starts_s: list[int]
    departures_s: list[int]
    pauses_s: list[tuple[Period, ...]]


def visit_at(stop: Stop, instance: Instance, requests: Mapping[str | None, Request]) -> Visit:
    if stop.action is Action.PICKUP:
        return requests[stop.request].pickup
    if stop.action is Action.DELIVERY:
        return requests[stop.request].delivery
    if stop.action is Action.TAKE_TRAILER:
        return Visit(service_s=instance.trailer_pickup_s)
    return Visit(service_s=instance.trailer_return_s * (stop.action is Action.RETURN_TRAILER))


def tasks_of(
    route: Route, instance: Instance, requests: Mapping[str | None, Request], span: Period
) -> list[Task]:
    """The tasks of a route whose stops all lie within `span`.

    Of the links, they hold only those whose pickup is the very next stop after the delivery.
    """
    tasks, before, boxes = [], route.stops[0], 0
    origin = instance.site_index[str(before.site)]
    for stop in route.stops:
        site, visit = instance.site_index[str(stop.site)], visit_at(stop, instance, requests)
        first_s = span[0] if visit.earliest_s is None else max(span[0], visit.earliest_s)
        last_s = span[1] if visit.latest_s is None else min(span[1], visit.latest_s)
        hours = instance.sites[site].open_s
        if hours is None or stop.action in (Action.START, Action.END):
            periods: tuple[Period, ...] = ((first_s, last_s),)
        else:
            periods = clipped(hours, first_s, last_s)
        gap_s, loads, unloads, known_s = 0, False, False, None
        if stop.action is Action.PICKUP:
            loads, boxes = boxes == 0, boxes + 1
            link, known_s = requests[stop.request].follows, requests[stop.request].known_from_s
            gap_s = link.wait_s if link and link.request == before.request else 0
        elif stop.action is Action.DELIVERY:
            unloads, boxes = boxes == 1, boxes - 1
        drive_s = instance.duration_s[origin][site]
        leaves_from_s = -NEVER if known_s is None else known_s
        tasks.append(Task(drive_s, gap_s, visit.service_s, periods, loads, unloads, leaves_from_s))
        before, origin = stop, site
    return tasks


def clipped(periods: Sequence[Period], first_s: int, last_s: int) -> tuple[Period, ...]:
    """What lies from `first_s` to `last_s` of some ascending periods."""
    begin = bisect_left(periods, first_s, key=itemgetter(1))
    end = bisect_right(periods, last_s, key=itemgetter(0))
    return tuple((max(opens, first_s), min(closes, last_s)) for opens, closes in periods[begin:end])


def arrivals_s(tasks: Sequence[Task], timetable: Timetable) -> list[int]:
    legs = zip(tasks[1:], timetable.departures_s, timetable.pauses_s[1:], strict=False)
    return [
        timetable.starts_s[0],
        *(
            left_s + task.drive_s + (sum(to - since for since, to in pauses) if pauses else 0)
            for task, left_s, pauses in legs
        ),
    ]


def mirrored(tasks: Sequence[Task]) -> list[Task]:
    """The route with time running backwards: its earliest timetable is the real one's latest."""
    legs = [tasks[0], *reversed(tasks[1:])]
    return [
        Task(
            leg.drive_s,
            leg.gap_s,
            task.service_s,
            _mirrored(task.periods, task.service_s),
            arrives_by_s=-leg.leaves_from_s,
        )
        for leg, task in zip(legs, reversed(tasks), strict=True)
    ]


def unmirrored(mirror: Sequence[Task], timetable: Timetable) -> Timetable:
    """The real timetable that one of the mirrored route stands for."""
    services = zip(timetable.starts_s, mirror, strict=True)
    return Timetable(
        starts_s=[-start_s - task.service_s for start_s, task in services][::-1],
        departures_s=[-arrival_s for arrival_s in reversed(arrivals_s(mirror, timetable))],
        pauses_s=[(), *(_mirrored(pauses, 0) for pauses in reversed(timetable.pauses_s[1:]))],
    )


def _mirrored(periods: Sequence[Period], service_s: int) -> tuple[Period, ...]:
    return tuple((-last - service_s, -first - service_s) for first, last in reversed(periods))
