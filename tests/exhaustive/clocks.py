"""Every way worth trying to drive a leg and serve a stop, under windows, hours and driving limits.

Few are needed. Earlier is never worse, since a truck may wait. A pause on the road is best put off
until some limit is reached. And a standstill is only worth stretching until it counts for a limit,
or until the calendar lets the truck go on.

There are three exceptions. The work that begins a duty may be worth putting off, and so may an
outing whose hours are paid. And under driving limits, it may be better to stand than to crawl. Each
is tried at every tick, a common divisor of the instance's times. So only coarse ones are quick.
"""

import math
from datetime import timedelta
from functools import cache
from operator import le
from typing import NamedTuple

from ttcrp.problem import NO_ROAD
from ttcrp.problem.clock import WALL_CLOCK

OFF_DUTY = -math.inf


class Clock(NamedTuple):
    """A truck's time, and for each limit with a pause what it has driven and since when it stands.

    `duty` is the moment at which each duty began, negated. `on_calendar_s` has two figures for each
    other limit: the driving in this day or week, and in the span that ends with it.
    Less is better in every figure.
    """

    now_s: int
    driven_s: tuple[int, ...]
    still_since_s: tuple[int, ...]
    duty: tuple[float, ...]
    on_calendar_s: tuple[tuple[int, int], ...]

    def figures(self):
        return self.now_s, *self.driven_s, *self.still_since_s, *self.duty, *sum(self[4], ())


class Leg(NamedTuple):
    departure_s: int
    pauses_s: tuple[tuple[int, int], ...]
    arrival_s: int
    start_s: int


def road_of(instance, a, b):
    """The parts of a leg that are still to be driven: pairs of work and the steps of a profile."""
    steps = {profile.id: profile.steps for profile in instance.speed_profiles}
    left_s, ends = instance.duration_s[a][b], []
    for zone in (instance.sites[a].zone, instance.sites[b].zone):
        inside_s = min(zone.inside_s, left_s) if zone else 0
        ends.append((100 * inside_s, zone and steps[zone.profile]))
        left_s -= inside_s
    own = [*steps.values(), ()][instance.profile_index[a][b] if instance.profile_index else 0]
    return tuple(part for part in (ends[0], (100 * left_s, own), ends[1]) if part[0])


def timekeeper_of(instance):
    visits = [visit for r in instance.requests for visit in (r.pickup, r.delivery)]
    steps = [step for profile in instance.speed_profiles for step in profile.steps]
    moments_s = {s for visit in visits for s in (visit.earliest_s, visit.latest_s, visit.due_s)}
    moments_s |= {s for t in instance.trucks for s in (t.available_from_s, t.available_until_s)}
    moments_s |= {s for t in instance.trucks for shift in t.shifts_s or () for s in shift}
    moments_s |= {s for site in instance.sites for period in site.open_s or () for s in period}
    moments_s |= {t.available_from_s for t in instance.trailers} | {s for s, _ in steps}
    moments_s = (moments_s | {r.known_from_s for r in instance.requests}) - {None}
    lengths_s = [
        *(s for row in instance.duration_s for s in row if s != NO_ROAD),
        *(site.zone.inside_s for site in instance.sites if site.zone),
        *(visit.service_s for visit in visits),
        *(r.follows.wait_s for r in instance.requests if r.follows),
        *(s or 0 for x in instance.driving_limits for s in (x.drive_s, x.pause_s, x.duty_s)),
        *(instance.trailer_pickup_s, instance.trailer_return_s, 3600),
    ]
    tick_s = math.gcd(*moments_s, *lengths_s)
    # A leg that runs into a spell at half speed, or out of one, can end on half a tick.
    halves = 2 ** len({s for s, percent in steps if percent == 50})
    is_even = tick_s % halves == 0 and {percent for _, percent in steps} <= {0, 50, 100}
    return Timekeeper(
        instance.driving_limits,
        tick_s // halves if is_even else 1,
        max(moments_s, default=0),
        instance.clock,
        top_percent=max([100, *(percent for _, percent in steps)]),
    )


class Timekeeper:
    """No window closes after `horizon_s`, so from then on a rest does as well as a late start."""

    def __init__(self, limits, tick_s=1, horizon_s=0, local=WALL_CLOCK, top_percent=100):
        self.limits = [limit for limit in limits if not limit.per]
        self.quotas = [limit for limit in limits if limit.per]
        self.tick_s, self.horizon_s, self.local = tick_s, horizon_s, local
        self.top_percent = top_percent
        self.serve, self._turn_s = cache(self._serve), cache(self._next_turn_s)
        self._drive, self.departures = cache(self._drive), cache(self._departures)

    def rested(self, now_s):
        zeros = (0,) * len(self.limits)
        return Clock(now_s, zeros, zeros, (OFF_DUTY,) * len(zeros), ((0, 0),) * len(self.quotas))

    def not_before(self, clock, moment_s):
        return self._wait(clock, moment_s) if clock.now_s < moment_s else clock

    def _departures(self, clock, shifts_s, last_s):
        """Pairs of a clock that leaves a yard, and when it must be back.

        It leaves as soon as a shift allows, and at each tick until `last_s` if there is one.
        """
        if last_s is not None:
            rested_s = (
                s + x.pause_s for s, x in zip(clock.still_since_s, self.limits, strict=True)
            )
            last_s = max([last_s, *rested_s])
        found = []
        for from_s, to_s in shifts_s or [(0, math.inf)]:
            first_s = max(from_s, clock.now_s)
            ticks_s = range(first_s, min(max(last_s or 0, first_s), to_s) + 1, self.tick_s)
            found += [(self.not_before(clock, tick_s), to_s) for tick_s in ticks_s]
        return found

    def _serve(self, clock, road, earliest_s, latest_s, service_s, open_s):
        """The clocks after a drive and a service, each with the times that lead to it."""
        found, last_s = {}, math.inf if latest_s is None else latest_s
        arrivals = {}
        for leaving in self._standstills(clock, last_s, road) if road else [clock]:
            for arrived, pauses_s in self._drive(leaving, road, last_s):
                arrivals.setdefault(arrived, (leaving.now_s, pauses_s, arrived.now_s))
        for arrived in undominated(arrivals):
            for ready in self._standstills(arrived, last_s if service_s else 0):
                start_s = _first_open_s(max(ready.now_s, earliest_s), open_s)
                if start_s is not None and start_s <= last_s:
                    done = self._work(self._wait(ready, start_s), service_s, is_driving=False)
                    found.setdefault(done, Leg(*arrivals[arrived], start_s))
        found.pop(None, None)
        return [(done, found[done]) for done in undominated(found)]

    def _standstills(self, clock, last_s, road=()):
        """At once, once the standstill counts for another limit, or once a page or speed turns."""
        ends_s, last_s = {clock.now_s}, last_s - self._least_s(road)
        if road and (self.limits or self.quotas or not _speed(road, clock.now_s)[0]):
            ends_s.update(s for s, _ in road[0][1] if clock.now_s < s <= last_s)
        for limit, since_s in zip(self.limits, clock.still_since_s, strict=True):
            rested_s = since_s + limit.pause_s if since_s else clock.now_s
            ends_s.add(rested_s)
            if limit.duty_s:
                ends_s.update(range(rested_s, min(last_s, self.horizon_s) + 1, self.tick_s))
        for limit, (_, in_span_s) in zip(self.quotas, clock.on_calendar_s, strict=True):
            if in_span_s == limit.drive_s:
                ends_s.add(turn_s := self._turn_s(limit.per, clock.now_s))
                if limit.per == "fortnight":
                    ends_s.add(self._turn_s(limit.per, turn_s))
        return [self._wait(clock, end_s) for end_s in sorted(ends_s)]

    def _drive(self, clock, road, last_s):
        if clock.now_s + self._least_s(road) > last_s:
            return []
        if not road:
            return [(clock, ())]
        (work, steps), (percent, for_s) = road[0], _speed(road, clock.now_s)
        if percent < self.top_percent and (self.limits or self.quotas):
            for_s = min(for_s, self.tick_s)
        if not percent or (stretch_s := min(-(-work // percent), for_s, *self._left_s(clock))) <= 0:
            return []
        halted, work = self._work(clock, stretch_s, is_driving=True), work - percent * stretch_s
        road = ((work, steps), *road[1:]) if work > 0 else road[1:]
        found = {}
        for paused in self._standstills(halted, last_s, road) if road else [halted]:
            pause = ((halted.now_s, paused.now_s),) if paused.now_s > halted.now_s else ()
            for arrived, pauses_s in self._drive(paused, road, last_s):
                found.setdefault(arrived, pause + pauses_s)
        return [(arrived, found[arrived]) for arrived in undominated(found)]

    def _least_s(self, road):
        return sum(work for work, _ in road) // self.top_percent

    def _left_s(self, clock):
        for limit, driven_s, duty in zip(self.limits, clock.driven_s, clock.duty, strict=True):
            yield limit.drive_s - driven_s
            if duty != OFF_DUTY:
                yield limit.duty_s - duty - clock.now_s
        for limit, (_, in_span_s) in zip(self.quotas, clock.on_calendar_s, strict=True):
            yield limit.drive_s - in_span_s
            yield self._turn_s(limit.per, clock.now_s) - clock.now_s

    def _next_turn_s(self, per, moment_s):
        today = self.local.to_datetime(moment_s).date()
        days = 1 if per == "day" else 7 - today.weekday()
        return self.local.midnight_s(today + timedelta(days=days))

    def _wait(self, clock, until_s):
        if not (self.limits or self.quotas):
            return Clock(until_s, (), (), (), ())
        driven_s, still_since_s, duty, on_calendar_s = map(list, clock[1:])
        for n, limit in enumerate(self.limits):
            if until_s - still_since_s[n] >= limit.pause_s:
                driven_s[n], still_since_s[n], duty[n] = 0, 0, OFF_DUTY
        for n, limit in enumerate(self.quotas):
            turn_s = clock.now_s
            while (turn_s := self._turn_s(limit.per, turn_s)) <= until_s:
                on_calendar_s[n] = 0, on_calendar_s[n][0] * (limit.per == "fortnight")
        return Clock(until_s, *map(tuple, (driven_s, still_since_s, duty, on_calendar_s)))

    def _work(self, clock, work_s, *, is_driving):
        """None if it runs past a duty's end. A drive lies on one page of the calendar."""
        end_s, drive_s = clock.now_s + work_s, work_s * is_driving
        driven_s, still_since_s, duty = map(list, clock[1:4])
        for n, limit in enumerate(self.limits):
            if not work_s or (limit.service_counts and not is_driving):
                continue
            driven_s[n] += drive_s
            if driven_s[n] or limit.duty_s:
                still_since_s[n] = end_s
            if limit.duty_s:
                duty[n] = -clock.now_s if duty[n] == OFF_DUTY else duty[n]
                if end_s + duty[n] > limit.duty_s:
                    return None
        counts_s = [(a + drive_s, b + drive_s) for a, b in clock.on_calendar_s]
        return self._wait(Clock(clock.now_s, driven_s, still_since_s, duty, counts_s), end_s)


def undominated(clocks):
    kept = {}
    for clock in sorted(clocks):
        figures = clock.figures()
        if not any(all(map(le, better, figures)) for better in kept):
            kept[figures] = clock
    return list(kept.values())


def _speed(road, now_s):
    """The percentage on the next part, and for how many seconds it holds."""
    steps = road[0][1]
    percent = [100, *(percent for s, percent in steps if s <= now_s)][-1]
    return percent, min((s - now_s for s, _ in steps if s > now_s), default=math.inf)


def _first_open_s(moment_s, open_s):
    if open_s is None:
        return moment_s
    return next((max(moment_s, from_s) for from_s, to_s in open_s if moment_s <= to_s), None)
