"""A driver's hours under every kind of driving limit, as docs/rules.md defines them.

A `Driver` is told of work, in the order of time. All other time is a standstill. This is plain
Python, for the generator, the replays and whatever plans on from a past. The search has its own
compiled labels, and the validator shares nothing with either.

Times are whole seconds, or numpy arrays of them, which advance many replays at once. That is why
the code chooses by arithmetic where one would expect an `if`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache, reduce
from typing import Any, NamedTuple, cast

from ttcrp.problem import Action, DrivingLimit, Instance, Period, Request, Stop, Visit
from ttcrp.problem.clock import Clock
from ttcrp.problem.parts import CalendarSpan
from ttcrp.solver.ways import Part, Seconds, Way, Ways

NEVER = 2**60

OFF_DUTY = (Action.START, Action.PARK, Action.END)
"""An outing runs from one of these stops to the next. Opening hours bind none of them."""


class Shift(NamedTuple):
    """The work since the last pause that a limit asks for.

    It is forgotten at `rested_s`, if the driver does no more. Until then, no work may end after
    `duty_ends_s`, which is NEVER under a limit with no `duty_s`.
    """

    limit: DrivingLimit
    driven_s: Seconds = 0
    rested_s: Seconds = -NEVER
    duty_ends_s: Seconds = NEVER

    def may_drive_s(self, at_s: Seconds) -> Seconds:
        left_s = _least(self.limit.drive_s - self.driven_s, self.duty_ends_s - at_s)
        return _either(at_s >= self.rested_s, self.limit.drive_s, left_s)

    def renewed_s(self, at_s: Seconds) -> Seconds:
        """When standing still from now on gives the driver new hours."""
        return self.rested_s

    def after_driving(self, from_s: Seconds, to_s: Seconds) -> "Shift":
        return self._after_work(from_s, to_s, to_s - from_s)

    def after_service(self, from_s: Seconds, to_s: Seconds) -> "Shift":
        return self if self.limit.service_counts else self._after_work(from_s, to_s, 0)

    def _after_work(self, from_s: Seconds, to_s: Seconds, drive_s: Seconds) -> "Shift":
        limit, driven_s, rested_s, duty_ends_s = self
        is_work = to_s > from_s
        is_new = is_work & (from_s >= rested_s)
        if limit.duty_s:
            duty_ends_s = _either(is_new, from_s + limit.duty_s, duty_ends_s)
        driven_s = _either(is_new, 0, driven_s) + drive_s
        return Shift(limit, driven_s, _either(is_work, to_s + limit.pause_s, rested_s), duty_ends_s)


class Tally(NamedTuple):
    """The driving under a limit by the calendar, in the day or week that ends at `ends_s`.

    For a fortnight, `before_s` is the driving of the week before that one. Otherwise it is 0.
    """

    limit: DrivingLimit
    clock: Clock
    driven_s: Seconds = 0
    before_s: Seconds = 0
    ends_s: Seconds = -NEVER

    def at(self, moment_s: Seconds) -> "Tally":
        """The tally of the day or week of a later moment."""
        limit, clock, driven_s, before_s, ends_s = self
        is_over = moment_s >= ends_s
        if not _any(is_over):
            return self
        begins_s, new_end_s = calendar_period(clock, limit.per, moment_s)
        if limit.per is CalendarSpan.FORTNIGHT:
            before_s = _either(is_over, driven_s * (begins_s == ends_s), before_s)
        ends_s = _either(is_over, new_end_s, ends_s)
        return Tally(limit, clock, _either(is_over, 0, driven_s), before_s, ends_s)

    def may_drive_s(self, at_s: Seconds) -> Seconds:
        limit, _, driven_s, before_s, ends_s = self.at(at_s)
        return _least(limit.drive_s - driven_s - before_s, ends_s - at_s)

    def renewed_s(self, at_s: Seconds) -> Seconds:
        return self.at(at_s).ends_s

    def after_driving(self, from_s: Seconds, to_s: Seconds) -> "Tally":
        tally = self
        while _any(from_s < to_s):
            limit, clock, driven_s, before_s, ends_s = tally.at(from_s)
            until_s = _least(to_s, ends_s)
            tally = Tally(limit, clock, driven_s + until_s - from_s, before_s, ends_s)
            from_s = until_s
        return tally

    def after_service(self, from_s: Seconds, to_s: Seconds) -> "Tally":
        return self


@dataclass(frozen=True, slots=True)
class Driver:
    """What counts against each limit, in the order of the limits. Every change gives a new one."""

    counts: tuple[Shift | Tally, ...]

    @classmethod
    def rested(cls, limits: Iterable[DrivingLimit], clock: Clock) -> "Driver":
        return cls(tuple(Tally(each, clock) if each.per else Shift(each) for each in limits))

    @property
    def shifts(self) -> list[Shift]:
        return [count for count in self.counts if isinstance(count, Shift)]

    @property
    def tallies(self) -> list[Tally]:
        return [count for count in self.counts if isinstance(count, Tally)]

    def after_driving(self, from_s: Seconds, to_s: Seconds) -> "Driver":
        """Counts the driving, whether or not the limits allow it."""
        return Driver(tuple([count.after_driving(from_s, to_s) for count in self.counts]))

    def after_service(self, from_s: Seconds, to_s: Seconds) -> "Driver":
        return Driver(tuple([count.after_service(from_s, to_s) for count in self.counts]))

    def after(self, work: "Work") -> "Driver":
        advance = self.after_driving if work.is_driving else self.after_service
        return advance(work.from_s, work.to_s)

    def next_service_s(self, ready_s: Seconds, service_s: Seconds) -> Seconds:
        """When a service may start: at once, or after the rest that the end of duty forces.

        One that is longer than a whole duty fits nowhere, and starts after a rest.
        """
        duties = [s for s in self.shifts if s.limit.duty_s and not s.limit.service_counts]
        for _ in duties:  # a rest under one limit may use up the duty of another
            for shift in duties:
                overruns = (service_s > 0) & (ready_s + service_s > shift.duty_ends_s)
                ready_s = _either(overruns & (ready_s < shift.rested_s), shift.rested_s, ready_s)
        return ready_s

    def next_stretch(self, ready_s: Seconds) -> tuple[Seconds, Seconds]:
        """When the driver may drive again, and for how long before a limit needs another look."""
        while True:
            from_s, length_s = ready_s, NEVER
            for count in self.counts:
                allowed_s = count.may_drive_s(from_s)
                length_s = _least(length_s, allowed_s)
                if _any(is_spent := allowed_s <= 0):
                    ready_s = _either(is_spent, _most(ready_s, count.renewed_s(from_s)), ready_s)
            if not _any(length_s <= 0):
                return from_s, length_s

    def drive(self, leaves_s: Seconds, drive_s: Seconds) -> "Leg":
        """Drives a leg, and pauses only when a limit allows no second more."""
        driver, now_s, pauses_s = self, leaves_s, []
        if not self.counts:
            return Leg(self, leaves_s + drive_s, ())
        while _any(drive_s > 0):
            from_s, length_s = driver.next_stretch(now_s)
            from_s, length_s = _either(drive_s > 0, from_s, now_s), _least(length_s, drive_s)
            if _any(from_s > now_s):
                pauses_s.append((now_s, from_s))
            now_s, drive_s = from_s + length_s, drive_s - length_s
            driver = driver.after_driving(from_s, now_s)
        return Leg(driver, now_s, tuple(pauses_s))

    def drive_way(self, leaves_s: Seconds, way: Way) -> "Leg":
        """Likewise at the speeds of the hour. The waits at 0% are among the pauses."""
        if not way.parts:
            return self.drive(leaves_s, way.duration_s)
        driver, now_s, pauses_s = self, leaves_s, []
        for speeds, work in way.parts:
            while _any(work > 0):
                ready_s, from_s = None, now_s
                while ready_s is None or _any(from_s > ready_s):
                    ready_s, length_s = driver.next_stretch(from_s)
                    from_s, until_s = speeds.moving_s(ready_s)
                until_s = _least(until_s, speeds.done_s(from_s, _most(work, 1)))
                until_s = _least(until_s, from_s + length_s)
                from_s, until_s = (_either(work > 0, s, now_s) for s in (from_s, until_s))
                if _any(from_s > now_s):
                    pauses_s.append((now_s, from_s))
                work = work - (speeds.work_by(until_s) - speeds.work_by(from_s))
                driver, now_s = driver.after_driving(from_s, until_s), until_s
        return Leg(driver, now_s, tuple(pauses_s))


class Leg(NamedTuple):
    """A leg that has been driven, and its driver on arrival."""

    driver: Driver
    arrival_s: Seconds
    pauses_s: tuple[tuple[Seconds, Seconds], ...]


class Work(NamedTuple):
    """The service at stop number `stop`, which may take 0 s, or unbroken driving towards it.

    Under speed profiles, `part` is what that driving gets done.
    """

    stop: int
    is_driving: bool
    from_s: int
    to_s: int
    part: Part | None = None


def work_of(
    stops: Sequence[Stop], instance: Instance, requests: Mapping[str | None, Request]
) -> Iterator[Work]:
    """All that is done after the first of these stops, which state their starts of service.

    A stop that states no departure is left when its service ends.
    """
    ways, done_s = Ways(instance), cast(int, stops[0].start_s)
    for number, stop in enumerate(stops[1:], start=1):
        before = stops[number - 1]
        leaves_s = done_s if before.departure_s is None else before.departure_s
        for stretch in ways.between(before.site, stop.site).stretches(leaves_s, stop.pauses_s):
            yield Work(number, True, *stretch)
        done_s = cast(int, stop.start_s) + visit_at(stop, instance, requests).service_s
        yield Work(number, False, cast(int, stop.start_s), done_s)


def driver_after(
    stops: Sequence[Stop], instance: Instance, requests: Mapping[str | None, Request]
) -> Driver:
    """The hours of a driver who has done these stops, at their stated times."""
    driver = Driver.rested(instance.driving_limits, instance.clock)
    return reduce(Driver.after, work_of(stops, instance, requests), driver) if stops else driver


def visit_at(stop: Stop, instance: Instance, requests: Mapping[str | None, Request]) -> Visit:
    """The window and the service of any stop."""
    if stop.action is Action.PICKUP:
        return requests[stop.request].pickup
    if stop.action is Action.DELIVERY:
        return requests[stop.request].delivery
    if stop.action is Action.TAKE_TRAILER:
        return Visit(service_s=instance.trailer_pickup_s)
    return Visit(service_s=instance.trailer_return_s * (stop.action is Action.RETURN_TRAILER))


def calendar_period(
    clock: Clock, per: CalendarSpan | None, moment_s: Seconds
) -> tuple[Seconds, Seconds]:
    """When the local day of a moment begins and ends or, for any other span, its week."""
    days = 1 if per is CalendarSpan.DAY else 7
    if not getattr(moment_s, "ndim", 0):
        return _period(clock, days, int(moment_s))
    begins_s, ends_s = _period(clock, days, int(moment_s.min()))
    while (is_later := moment_s >= ends_s).any():
        begin_s, end_s = _period(clock, days, int(moment_s[is_later].min()))
        begins_s, ends_s = _either(is_later, begin_s, begins_s), _either(is_later, end_s, ends_s)
    return begins_s, ends_s


def _period(clock: Clock, days: int, moment_s: int) -> Period:
    day = clock.to_datetime(moment_s).toordinal()
    day -= (day - 1) % days  # day 1 was a Monday
    # Where the clocks go back over midnight, they show the old day after the new one has begun.
    day += days * (moment_s >= _midnight_s(clock, day + days))
    return _midnight_s(clock, day), _midnight_s(clock, day + days)


@lru_cache(maxsize=4096)
def _midnight_s(clock: Clock, day: int) -> int:
    return clock.midnight_s(date.fromordinal(day))


def _either(condition: Any, if_so: Seconds, if_not: Seconds) -> Seconds:
    return if_not + (if_so - if_not) * condition


def _least(first: Seconds, second: Seconds) -> Seconds:
    return first + (second - first) * (second < first)


def _most(first: Seconds, second: Seconds) -> Seconds:
    return first + (second - first) * (second > first)


def _any(condition: Any) -> bool:
    return condition if type(condition) is bool else bool(condition.any())
