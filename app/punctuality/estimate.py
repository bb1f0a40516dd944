"""Replaying a plan many times, and counting how often each stop is on time."""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ttcrp.problem import (
    Action,
    ContainerStock,
    InputError,
    Instance,
    Request,
    Route,
    Solution,
    Stop,
)
from ttcrp.punctuality.acts import acts_of
from ttcrp.punctuality.noise import Noise
from ttcrp.punctuality.trucks import ReplayedTruck, Times, next_open_s
from ttcrp.solver.timing.tasks import visit_at
from ttcrp.validators import validate

FRAGILE_BELOW = 0.9
_MOST_REPLAYS = 100_000


@dataclass(frozen=True, slots=True, kw_only=True)
class StopPunctuality:
    """`stop` is the planned one, and `number` counts along its route from 0, the start.

    It is on time if it starts by `deadline_s`: the end of its window, of its site's last opening
    period or of the truck's shift. Half the replays start it by `median_s`, and 95% by `p95_s`.
    """

    truck: str
    number: int
    stop: Stop
    deadline_s: int | None
    chance: float
    median_s: int
    p95_s: int


@dataclass(frozen=True, kw_only=True)
class Punctuality:
    """`chance` is the share of the replays in which every one of the `stops` is on time."""

    chance: float
    stops: tuple[StopPunctuality, ...]
    replays: int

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
    verdict = validate(instance, solution, container_stock=container_stock)
    if not verdict.valid:
        raise InputError(
            f"the plan is invalid even without noise ({verdict.violations[0]})",
            mend="`ttcrp validate` lists all that is wrong with it.",
        )
    run = _Replays(instance, Noise(replays, seed, day_noise), drive_noise, service_noise)
    stops: dict[str, list[StopPunctuality]] = {r.truck: [] for r in verdict.solution.routes}
    # A route that comes to a box which another has yet to deliver gives way. In a valid plan no
    # two routes wait for each other.
    under_way = deque(map(run.follow, verdict.solution.routes))
    while under_way:
        for stop in (route := under_way.popleft()):
            if stop is None:
                under_way.append(route)
                break
            stops[stop.truck].append(stop)
    return Punctuality(
        chance=float(run.is_all_on_time.mean()),
        stops=tuple(stop for route in stops.values() for stop in route),
        replays=replays,
    )


class _Replays:
    def __init__(
        self, instance: Instance, noise: Noise, drive_noise: float, service_noise: float
    ) -> None:
        self.instance, self.noise = instance, noise
        self.drive_noise, self.service_noise = drive_noise, service_noise
        self.requests: dict[str | None, Request] = {each.id: each for each in instance.requests}
        self.shift_ends_s = {truck.id: truck.available_until_s for truck in instance.trucks}
        self.first_legs = {each.follows.request for each in instance.requests if each.follows}
        self.delivered_s: dict[str | None, Times] = {}
        self.is_all_on_time = np.ones(noise.replays, dtype=bool)

    def follow(self, route: Route) -> Iterator[StopPunctuality | None]:
        """Each stop in turn, and None for as long as the next one's box has not been delivered."""
        acts = acts_of(route, self.instance, self.requests)
        truck = ReplayedTruck(acts[0].begin_s, self.instance.driving_limits, self.noise.replays)
        leg, factor = 0, np.ones(1)
        for act in acts:
            stop, begin_s = route.stops[act.stop], truck.ready_s(act)
            request = self.requests[stop.request] if stop.action is Action.PICKUP else None
            if request and request.known_from_s is not None:
                begin_s = np.maximum(begin_s, request.known_from_s)
            if act.is_drive:
                if leg != act.stop:  # the parts of a leg are equally slow
                    leg, factor = act.stop, self.noise.factor(self.drive_noise, act.begin_s)
            else:
                if request and (link := request.follows):
                    while link.request not in self.delivered_s:
                        yield None
                    begin_s = np.maximum(begin_s, self.delivered_s.pop(link.request) + link.wait_s)
                begin_s, deadline_s = self._admitted(route.truck, stop, begin_s)
                factor = self.noise.factor(self.service_noise, act.begin_s)
                yield self._tallied(route, act.stop, begin_s, deadline_s)
            truck.do(act, begin_s, np.rint(act.length_s * factor).astype(np.int64))
            is_delivered = stop.action is Action.DELIVERY and not act.is_drive
            if is_delivered and stop.request in self.first_legs:
                self.delivered_s[stop.request] = truck.time_s

    def _admitted(self, truck: str, stop: Stop, ready_s: Times) -> tuple[Times, int | None]:
        """When service starts, and the deadline for that."""
        if stop.action in (Action.START, Action.END):
            return ready_s, self.shift_ends_s[truck] if stop.action is Action.END else None
        visit = visit_at(stop, self.instance, self.requests)
        starts_s = ready_s if visit.earliest_s is None else np.maximum(ready_s, visit.earliest_s)
        hours = self.instance.sites[self.instance.site_index[str(stop.site)]].open_s
        if not hours:
            return starts_s, visit.latest_s
        closes_s = hours[-1][1] if visit.latest_s is None else min(hours[-1][1], visit.latest_s)
        return next_open_s(starts_s, hours), closes_s

    def _tallied(
        self, route: Route, number: int, starts_s: Times, deadline_s: int | None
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
        )
