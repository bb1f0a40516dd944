"""Replaying a plan many times, and counting how often each stop is on time."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem import (
    Action,
    ContainerStock,
    InputError,
    Instance,
    Period,
    Request,
    Route,
    Solution,
    Stop,
)
from ttcrp.punctuality.trucks import Act, ReplayedTruck, Times, acts_of
from ttcrp.solver.hours import NEVER, OFF_DUTY, visit_at
from ttcrp.solver.timing.tasks import clipped
from ttcrp.validators import validate

FRAGILE_BELOW = 0.9
_MOST_REPLAYS = 100_000
_MOST_REPLAYED_STOPS = 400_000_000


@dataclass(frozen=True, slots=True, kw_only=True)
class StopPunctuality:
    """`stop` is the planned one, and `number` counts along its route from 0, the start.

    It is on time if it starts by `deadline_s`: the end of its window, of its site's last opening
    period or of the truck's shift, or its due time unless it is planned later than that. Half the
    replays start it by `median_s`, and 95% by `p95_s`.
    `forced_rest` is the share in which a driving limit forces a pause or a rest that the plan
    lacks, on the way to it or before its service.
    """

    truck: str
    number: int
    stop: Stop
    deadline_s: int | None
    chance: float
    median_s: int
    p95_s: int
    forced_rest: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Punctuality:
    """`chance` is the share of the replays in which every one of the `stops` is on time.

    `lateness_cost` is the mean of the bill's line for lateness. `planned_late` counts the stops
    that are planned after their due time. `chance` holds them only to their other deadlines.
    """

    chance: float
    stops: tuple[StopPunctuality, ...]
    replays: int
    lateness_cost: float = 0.0
    planned_late: int = 0

    def __repr__(self) -> str:
        return f"<Punctuality: all {len(self.stops)} stops on time with chance {self.chance:.3g}>"

    @property
    def on_time(self) -> Mapping[tuple[str, int], float]:
        """The chance of each stop that has a deadline, by truck and number, for `write_report`."""
        return {(s.truck, s.number): s.chance for s in self.stops if s.deadline_s is not None}

    @property
    def late_stops(self) -> float:
        """How many stops are late in a replay, on average."""
        return sum(1 - stop.chance for stop in self.stops)

    @property
    def forced_rests(self) -> float:
        """At how many stops of a replay, on average, the driver must rest against the plan."""
        return sum(stop.forced_rest for stop in self.stops)

    @property
    def fragile(self) -> tuple[StopPunctuality, ...]:
        """The stops with a chance under FRAGILE_BELOW, the least likely first."""
        found = (stop for stop in self.stops if stop.chance < FRAGILE_BELOW)
        return tuple(sorted(found, key=lambda stop: stop.chance))


def stress(
    instance: Instance,
    solution: Solution,
    *,
    replays: int = 1000,
    seed: int = 0,
    drive_noise: float = 0.1,
    service_noise: float = 0.2,
    day_noise: float = 0.05,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
) -> Punctuality:
    """Replays a valid plan with random drives and services. The same seed gives the same result.

    Each noise is a standard deviation, as a share of the planned length. `day_noise` is common to
    all drives and services of a calendar day. Trucks keep to the plan's order, and wait for
    windows, opening hours, linked boxes and rests. A stop that is late is served all the same.
    With no noise, every replay has the validator's times.
    """
    if not 1 <= replays <= _MOST_REPLAYS:
        mend = f"Give 1 to {_MOST_REPLAYS:,}."
        raise InputError(f"{replays} is not usable", place="replays", mend=mend)
    for name, noise in (("drive", drive_noise), ("service", service_noise), ("day", day_noise)):
        if not 0 <= noise <= 1:
            mend = "Give a share from 0 to 1, such as 0.1 for 10%."
            raise InputError(f"{noise} is not usable", place=f"{name} noise", mend=mend)
    count = sum(len(route.stops) for route in solution.routes)
    if count * replays > _MOST_REPLAYED_STOPS:
        mend = f"For {count:,} stops, give at most {_MOST_REPLAYED_STOPS // count:,}."
        raise InputError(f"{replays:,} are too many", place="replays", mend=mend)
    verdict = validate(instance, solution, container_stock=container_stock)
    if not verdict.valid:
        raise InputError(
            f"the plan is invalid even without noise ({verdict.violations[0]})",
            mend="`ttcrp validate` lists all that is wrong with it.",
        )
    noises = _Noise(instance, replays, seed, day_noise)
    run = _Replays(instance, noises, drive_noise, service_noise)
    stops: dict[str, list[StopPunctuality]] = {r.truck: [] for r in verdict.solution.routes}
    # A route that comes to a box which another has yet to deliver gives way. In a valid plan no
    # two routes wait for each other.
    under_way = deque(map(run.follow, verdict.solution.routes))
    waiting_for = defaultdict(list)
    while under_way:
        for event in (route := under_way.popleft()):
            if isinstance(event, str):
                waiting_for[event].append(route)
                break
            stops[event.truck].append(event)
            if event.stop.action is Action.DELIVERY:
                under_way.extendleft(waiting_for.pop(event.stop.request or "", ()))
    return Punctuality(
        chance=float(run.is_all_on_time.mean()),
        stops=tuple(stop for route in stops.values() for stop in route),
        replays=replays,
        lateness_cost=run.lateness_cost,
        planned_late=len(verdict.late_stops),
    )


class _Noise:
    """Each factor is log-normal with a mean of 1, and has one value for each replay."""

    def __init__(self, instance: Instance, replays: int, seed: int, day_spread: float) -> None:
        self.replays, self._day_spread, self._clock = replays, day_spread, instance.clock
        self._rng = np.random.default_rng(seed % 2**64)
        self._days: dict[date, NDArray[np.float64]] = {}

    def lengths_s(self, length_s: int, spread: float, planned_s: int) -> Times:
        return np.rint(length_s * self.factors(spread, planned_s)).astype(np.int64)

    def factors(self, spread: float, planned_s: int) -> NDArray[np.float64]:
        """One of its own, times the one that all trucks share on that calendar day."""
        if (day := self._clock.to_datetime(planned_s).date()) not in self._days:
            self._days[day] = self._draw(self._day_spread)
        return self._days[day] * self._draw(spread)

    def _draw(self, spread: float) -> NDArray[np.float64]:
        variance = math.log1p(spread**2)
        return self._rng.lognormal(-variance / 2, math.sqrt(variance), self.replays)


class _Replays:
    def __init__(
        self, instance: Instance, noise: _Noise, drive_noise: float, service_noise: float
    ) -> None:
        self.instance, self.noise = instance, noise
        self.drive_noise, self.service_noise = drive_noise, service_noise
        self.requests: dict[str | None, Request] = {each.id: each for each in instance.requests}
        self.trucks = {truck.id: truck for truck in instance.trucks}
        self.free_s: dict[str | None, int | None] = {
            t.id: t.available_from_s for t in instance.trailers
        }
        self.lateness_cost = 0.0
        self.first_legs = {each.follows.request for each in instance.requests if each.follows}
        self.delivered_s: dict[str | None, Times] = {}
        self.is_all_on_time = np.ones(noise.replays, dtype=bool)

    def follow(self, route: Route) -> Iterator[StopPunctuality | str]:
        """Each stop in turn, or the request whose delivery the next one has to wait for."""
        acts = acts_of(route, self.instance, self.requests)
        truck = ReplayedTruck(acts[0].work.from_s, self.instance, self.noise.replays)
        for number, (*drives, service) in groupby(acts, key=lambda act: act.work.stop):
            stop = route.stops[number]
            request = self.requests[stop.request] if stop.action is Action.PICKUP else None
            known_s = (request.known_from_s if request else None) or 0
            self._drive(truck, drives, known_s)
            earliest_s, deadline_s, hours = self._admission(route, number)
            ready_s = np.maximum(truck.ready_s(service), max(known_s, earliest_s))
            if request and (link := request.follows):
                if link.request not in self.delivered_s:
                    yield link.request
                ready_s = np.maximum(ready_s, self.delivered_s.pop(link.request) + link.wait_s)
            lasts_s = self.noise.lengths_s(
                service.length_s, self.service_noise, service.work.from_s
            )
            starts_s = truck.serve(ready_s, lasts_s, hours)
            if (visit := visit_at(stop, self.instance, self.requests)).due_s is not None:
                late_h = float(np.maximum(starts_s - visit.due_s, 0).mean()) / 3600
                self.lateness_cost += self.instance.per_late_hour(visit) * late_h
            if stop.action is Action.DELIVERY and stop.request in self.first_legs:
                self.delivered_s[stop.request] = truck.time_s
            yield self._tallied(route, number, starts_s, deadline_s, float(truck.is_stopped.mean()))
            truck.is_stopped[:] = False

    def _drive(self, truck: ReplayedTruck, drives: Sequence[Act], known_s: int) -> None:
        """The driver pauses after the planned driving, wherever that is. The last part varies.

        Under speed profiles all parts do, since a zone's edge stays where it is.
        """
        if not drives:
            return
        if parts := [act.work.part for act in drives if act.work.part]:
            factors = self.noise.factors(self.drive_noise, drives[0].work.from_s)
            for act, (_, work) in zip(drives, parts, strict=True):
                leaves_s = np.maximum(truck.ready_s(act), known_s)
                truck.drive(act, leaves_s, np.rint(work * factors).astype(np.int64))
            return
        planned_s = sum(act.length_s for act in drives)
        left_s = self.noise.lengths_s(planned_s, self.drive_noise, drives[0].work.from_s)
        for act in drives:
            drive_s = left_s if act is drives[-1] else np.minimum(left_s, act.length_s)
            truck.drive(act, np.maximum(truck.ready_s(act), known_s), drive_s)
            left_s = left_s - drive_s

    def _admission(self, route: Route, number: int) -> tuple[int, int | None, Sequence[Period]]:
        """From when service may start, the deadline for that, and the site's hours."""
        stop, truck = route.stops[number], self.trucks[route.truck]
        if stop.action in OFF_DUTY:
            before = route.stops[number - 1]
            is_idle = not number or (before.action in OFF_DUTY and before.site == stop.site)
            if truck.shifts_s and not is_idle:
                return 0, clipped(truck.shifts_s, stop.arrival_s or 0, NEVER)[0][1], ()
            return 0, truck.available_until_s if stop.action is Action.END else None, ()
        visit = visit_at(stop, self.instance, self.requests)
        hours = self.instance.sites[self.instance.site_index[str(stop.site)]].open_s or ()
        due_s = visit.due_s if (visit.due_s or 0) >= (stop.start_s or 0) else None
        ends_s = (visit.latest_s, due_s, hours[-1][1] if hours else None)
        earliest_s = max(visit.earliest_s or 0, self.free_s.get(stop.trailer) or 0)
        return earliest_s, min((s for s in ends_s if s is not None), default=None), hours

    def _tallied(
        self, route: Route, number: int, starts_s: Times, deadline_s: int | None, forced_rest: float
    ) -> StopPunctuality:
        chance = 1.0
        if deadline_s is not None:
            is_on_time = starts_s <= deadline_s
            self.is_all_on_time &= is_on_time
            chance = float(is_on_time.mean())
        ordered_s = np.sort(starts_s)
        return StopPunctuality(
            truck=route.truck,
            number=number,
            stop=route.stops[number],
            deadline_s=deadline_s,
            chance=chance,
            median_s=int(ordered_s[len(ordered_s) // 2]),
            p95_s=int(ordered_s[len(ordered_s) * 95 // 100]),
            forced_rest=forced_rest,
        )
