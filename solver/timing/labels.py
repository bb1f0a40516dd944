"""A label is one way to have come some way along a route. Here it is taken one step further.

A driver rests at a site, before a service or before driving on, or else on the road when a limit
is reached. Any other rest can be put off to one of these at no loss, as in Goel's truck driver
scheduling.
"""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from ttcrp.problem import DrivingLimit, Period
from ttcrp.solver.timing.driver import Driver
from ttcrp.solver.timing.tasks import NEVER, Task, Timetable


class Moment(NamedTuple):
    """A time that may yet be put off, by beginning the present loaded stretch later.

    It is `time_s` if the stretch begins by `pickup_s`, and else later by the difference. Outside a
    stretch, `pickup_s` is NEVER.
    """

    time_s: int
    pickup_s: int = NEVER

    def given(self, pickup_s: int) -> int:
        """The time, once it is settled when the stretch begins."""
        return self.time_s + max(0, pickup_s - self.pickup_s)


class Event(Enum):
    SERVICE = auto()
    DEPARTURE = auto()
    PAUSE_BEGINS = auto()
    PAUSE_ENDS = auto()
    STRETCH_BEGAN = auto()  # noted at the stretch's end, when it is settled


History = tuple["History", Event, Moment] | None


class Label(NamedTuple):
    now: Moment
    driven_s: tuple[int, ...]  # since the last rest, for each limit
    arrived: Moment  # when the standstill began, for a limit under which service counts
    idle_since: Moment  # and for the others
    latest_pickup_s: int  # the present stretch cannot begin later, or a period is missed
    loaded_s: int  # the length of the stretches that are over
    paused_s: int  # on the road
    history: History

    def rest_began(self, limit: DrivingLimit) -> Moment:
        return self.arrived if limit.service_counts else self.idle_since


def first_label(time_s: int, driver: Driver) -> Label:
    arrived, idle_since = Moment(driver.arrived_s), Moment(driver.idle_since_s)
    return Label(Moment(time_s), driver.driven_s, arrived, idle_since, NEVER, 0, 0, None)


def rests(
    label: Label, limits: Sequence[DrivingLimit], ending: Sequence[int], until_s: int
) -> Iterator[tuple[Moment, tuple[int, ...]]]:
    """When a standstill may end, with the driving that then still counts.

    It ends for the limits numbered in `ending`: as it is, or drawn out into the rest of each.
    """
    now, driven_s = label.now, label.driven_s
    dues = []
    for number in ending:
        if driven_s[number]:
            began = label.rest_began(limits[number])
            dues.append((began.time_s + limits[number].pause_s, began.pickup_s, number))
    for due_s, due_pickup_s, number in sorted(dues):
        if due_s > until_s:
            break
        time_s = max(now.time_s, due_s)
        loaded_s = max(now.time_s - now.pickup_s, due_s - due_pickup_s)
        rested = Moment(time_s, min(time_s - loaded_s, label.latest_pickup_s))
        if rested != now:
            yield now, driven_s
        now, driven_s = rested, (*driven_s[:number], 0, *driven_s[number + 1 :])
    if now.time_s <= until_s:
        yield now, driven_s


def served(
    label: Label, task: Task, limits: Sequence[DrivingLimit], until_s: int
) -> Iterator[Label]:
    """The ways to start the task's service by `until_s`, as they stand when it is over."""
    _, _, arrived, idle_since, _, loaded_s, paused_s, past = label
    broken = [n for n, limit in enumerate(limits) if task.service_s and not limit.service_counts]
    for ready, driven_s in rests(label, limits, broken, until_s):
        for start, latest_pickup_s in _starts(ready, label.latest_pickup_s, task, until_s):
            end = Moment(start.time_s + task.service_s, start.pickup_s)
            idle = end if task.service_s else idle_since
            history = (past, Event.SERVICE, start)
            done = Label(end, driven_s, arrived, idle, latest_pickup_s, loaded_s, paused_s, history)
            if task.unloads:
                yield from _unloaded(done, limits)
            else:
                yield done


def _starts(
    ready: Moment, latest_pickup_s: int, task: Task, until_s: int
) -> Iterator[tuple[Moment, int]]:
    """The start in the first period, and in later ones while that lets the stretch begin later."""
    for opens_s, closes_s in task.periods:
        if ready.time_s > closes_s:
            continue
        start_s = max(ready.time_s, opens_s)
        if start_s > until_s:
            return
        if task.loads:
            yield Moment(start_s, start_s), min(closes_s, until_s)
            continue
        latest_s = min(latest_pickup_s, ready.pickup_s + closes_s - ready.time_s)
        yield Moment(start_s, min(latest_s, ready.pickup_s + start_s - ready.time_s)), latest_s
        if latest_s == latest_pickup_s:
            return


def _unloaded(label: Label, limits: Sequence[DrivingLimit]) -> Iterator[Label]:
    """Settles when the stretch began: as late as can be, or in time to have rested here."""
    now = label.now
    choices_s = {now.pickup_s}
    for limit, driven_s in zip(limits, label.driven_s, strict=True):
        if driven_s:
            began = label.rest_began(limit)
            spare_s = max(0, now.time_s - began.time_s - limit.pause_s)
            choices_s.add(min(now.pickup_s, began.pickup_s + spare_s))
    for pickup_s in choices_s:
        yield Label(
            Moment(now.time_s),
            label.driven_s,
            Moment(label.arrived.given(pickup_s)),
            Moment(label.idle_since.given(pickup_s)),
            NEVER,
            label.loaded_s + now.time_s - pickup_s,
            label.paused_s,
            (label.history, Event.STRETCH_BEGAN, Moment(pickup_s)),
        )


def departed(
    label: Label, task: Task, limits: Sequence[DrivingLimit], until_s: int
) -> Iterator[Label]:
    """The ways to drive off to the task by `until_s`."""
    label = _waited(label, task.leaves_from_s)
    for now, driven_s in rests(label, limits, range(len(limits)), until_s):
        history = (label.history, Event.DEPARTURE, now)
        yield Label(
            now, driven_s, now, now, label.latest_pickup_s, label.loaded_s, label.paused_s, history
        )


def stayed(label: Label, task: Task) -> Label:
    """On to a task at the same place: the standstill goes on."""
    history = (label.history, Event.DEPARTURE, _waited(label, task.leaves_from_s).now)
    now = Moment(label.now.time_s + task.gap_s, label.now.pickup_s)
    return _waited(label._replace(now=now, history=history), task.leaves_from_s)


def _waited(label: Label, until_s: int) -> Label:
    time_s, pickup_s = label.now
    if time_s >= until_s:
        return label
    pickup_s = min(label.latest_pickup_s, pickup_s + until_s - time_s)
    return label._replace(now=Moment(until_s, pickup_s))


def driven(label: Label, drive_s: int, harmless_s: Sequence[int]) -> Label:
    """After an unbroken drive. Up to `harmless_s`, driving can reach no limit and is forgotten."""
    now = Moment(label.now.time_s + drive_s, label.now.pickup_s)
    counts = zip(label.driven_s, harmless_s, strict=True)
    driven_s = tuple([s + drive_s if s + drive_s > most_s else 0 for s, most_s in counts])
    return Label(
        now,
        driven_s,
        now,
        now,
        label.latest_pickup_s,
        label.loaded_s,
        label.paused_s,
        label.history,
    )


def paused(label: Label, limits: Sequence[DrivingLimit]) -> Iterator[Label]:
    """The pauses on the road after which a driver who has reached a limit may drive on."""
    counts = list(zip(limits, label.driven_s, strict=True))
    least_s = max(limit.pause_s for limit, driven_s in counts if driven_s == limit.drive_s)
    for pause_s in {limit.pause_s for limit in limits if limit.pause_s >= least_s}:
        now = Moment(label.now.time_s + pause_s, label.now.pickup_s)
        yield label._replace(
            now=now,
            driven_s=tuple([0 if limit.pause_s <= pause_s else s for limit, s in counts]),
            paused_s=label.paused_s + pause_s,
            history=((label.history, Event.PAUSE_BEGINS, label.now), Event.PAUSE_ENDS, now),
        )


def timetable_of(label: Label) -> Timetable:
    """Reads the history of a label that has served the last task, from its end."""
    starts_s: list[int] = []
    departures_s = [label.now.time_s]
    pauses_s: list[tuple[Period, ...]] = []
    pickup_s = pause_ends_s = -NEVER
    history = label.history
    while history:
        history, event, moment = history
        time_s = moment.given(pickup_s)
        if event is Event.SERVICE:
            starts_s.append(time_s)
            pauses_s.append(())
        elif event is Event.DEPARTURE:
            departures_s.append(time_s)
        elif event is Event.PAUSE_ENDS:
            pause_ends_s = time_s
        elif event is Event.PAUSE_BEGINS:
            pauses_s[-1] = ((time_s, pause_ends_s), *pauses_s[-1])
        else:
            pickup_s = time_s
    return Timetable(starts_s[::-1], departures_s[::-1], pauses_s[::-1])
