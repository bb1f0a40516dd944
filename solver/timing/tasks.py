"""A route as far as its times go: what must be done, and a timetable for it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from ttcrp.problem import Action, Feature, Instance, Period, Request, Route, Stop
from ttcrp.solver.hours import NEVER, OFF_DUTY, Work, visit_at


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


def tasks_of(
    route: Route, instance: Instance, requests: Mapping[str | None, Request], span: Period
) -> list[Task]:
    """The tasks of a route whose stops all lie within `span`.

    Of the links, they hold only those whose pickup is the very next stop after the delivery.
    """
    tasks, before, boxes = [], route.stops[0], 0
    origin = instance.site_index[str(before.site)]
    booked = instance.trailers if Feature.BOOKED_TRAILERS in instance.features else ()
    free_s: dict[str | None, int] = {each.id: each.available_from_s or 0 for each in booked}
    for stop in route.stops:
        site, visit = instance.site_index[str(stop.site)], visit_at(stop, instance, requests)
        first_s = span[0] if visit.earliest_s is None else max(span[0], visit.earliest_s)
        first_s = max(first_s, free_s.get(stop.trailer, first_s))
        last_s = span[1] if visit.latest_s is None else min(span[1], visit.latest_s)
        hours = instance.sites[site].open_s
        if hours is None or stop.action in OFF_DUTY:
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
        task = Task(drive_s, gap_s, visit.service_s, periods, loads, unloads)
        tasks.append(task if known_s is None else leaving_from(task, known_s))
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


def timetable_of(tasks: Sequence[Task], work: Iterable[Work]) -> Timetable:
    """From all the driving and all the services, in the order of time."""
    starts_s: list[int] = []
    departures_s: list[int] = []
    pauses_s: list[tuple[Period, ...]] = [()] * len(tasks)
    driven_until_s = None
    for number, is_driving, from_s, to_s, _ in work:
        if not is_driving:
            starts_s.append(from_s)
            is_last = number + 1 == len(tasks)
            departures_s.append(to_s if is_last else max(to_s, tasks[number + 1].leaves_from_s))
        elif driven_until_s is None:
            departures_s[-1] = from_s
        elif from_s > driven_until_s:
            pauses_s[number] += ((driven_until_s, from_s),)
        driven_until_s = to_s if is_driving else None
    return Timetable(starts_s, departures_s, pauses_s)


def leaving_from(task: Task, moment_s: int) -> Task:
    """The task with a leg that begins no sooner than that."""
    if moment_s <= task.leaves_from_s:
        return task
    return task._replace(leaves_from_s=moment_s, periods=clipped(task.periods, moment_s, NEVER))


def mirrored(tasks: Sequence[Task]) -> list[Task]:
    """The route with time running backwards: its earliest timetable is the real one's latest."""
    legs = [tasks[0], *reversed(tasks[1:])]
    return [
        Task(
            leg.drive_s,
            leg.gap_s,
            task.service_s,
            tuple((-b - task.service_s, -a - task.service_s) for a, b in reversed(task.periods)),
            arrives_by_s=-leg.leaves_from_s,
        )
        for leg, task in zip(legs, reversed(tasks), strict=True)
    ]


def timed(
    stop: Stop, arrival_s: int, start_s: int, departure_s: int, pauses_s: tuple[Period, ...]
) -> Stop:
    # Spelt out, because dataclasses.replace would double the time that a large plan takes.
    return Stop(
        action=stop.action,
        site=stop.site,
        request=stop.request,
        request_kind=stop.request_kind,
        trailer=stop.trailer,
        container=stop.container,
        drop_trailer=stop.drop_trailer,
        arrival_s=arrival_s,
        start_s=start_s,
        departure_s=departure_s,
        pauses_s=pauses_s,
    )
