"""Turning an instance into a model, and keeping the names that lead back."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem import Action, ContainerStock, Feature, Instance, Request, Truck, Visit
from ttcrp.problem.parts import NO_ROAD
from ttcrp.solver.compiling.jit import Records
from ttcrp.solver.compiling.records import from_rows, zeros
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.limits import binding_limits, calendar_spans, pause_limits
from ttcrp.solver.routing.options import Options, OptionTable

_MOST_DEPOT_SUMS = 50_000_000


@dataclass(frozen=True)
class Encoding:
    """A model, with the ids that its numbers stand for."""

    instance: Instance
    model: m.Model
    pool_members: list[list[str]]
    request_tasks: dict[tuple[str, Action], int]
    return_tasks: dict[str, int]  # by trailer


class _Task(NamedTuple):
    """A row of `model.TASK`."""

    opens_s: int
    closes_s: int
    service_s: int
    release_s: int
    first_option: int
    end_option: int
    site: int
    request: int
    room_change: int
    spare_change_kg: int
    link: int
    kind: int


def encode(instance: Instance, container_stock: ContainerStock, now_s: int = 0) -> Encoding:
    """No truck sets off before `now_s`."""
    return _Encoder(instance, container_stock, now_s).encode()


def rules_of(instance: Instance, *, has_past: bool = False) -> m.Rules:
    """Those that the kernels have to mind for an instance."""
    requests = instance.requests
    links = [request.follows for request in requests if request.follows]
    dropping = {request.id for request in requests if request.drop_trailer}
    limits = binding_limits(instance).values()
    rules = m.Rules(
        payload=instance.payload_kg is not None,
        opening_hours=any(site.open_s is not None for site in instance.sites),
        trials=bool(limits) or any(request.known_from_s is not None for request in requests),
        duty=any(limit.duty_s for limit in limits),
        calendar=any(limit.per for limit in limits),
        hitches=any(request.trailer is not None for request in requests)
        or any(link.request in dropping for link in links),
        stays=any(link.stay for link in links),
        links=any(not link.stay for link in links),
        past=has_past,
    )
    return rules if any(rules) else m.PaperRules()


class _Encoder:
    def __init__(self, instance: Instance, container_stock: ContainerStock, now_s: int) -> None:
        self.instance, self.now_s = instance, now_s
        self.options = OptionTable(instance, container_stock)
        self.tasks: list[_Task] = []
        self.request_tasks: dict[tuple[str, Action], int] = {}
        self.returns: dict[tuple[str, ...], int] = {}
        self.by_id = {request.id: request for request in instance.requests}
        self.stays = {
            r.follows.request: r for r in instance.requests if r.follows and r.follows.stay
        }
        self.requests = [
            (index, request)
            for index, request in enumerate(instance.requests)
            if not (request.follows and request.follows.stay)
        ]

    def encode(self) -> Encoding:
        instance, options = self.instance, self.options
        for number, (_, request) in enumerate(self.requests):
            self._add_pickup(number, request)
            self._add_delivery(number, self.stays.get(request.id, request))
        hitching = Visit(service_s=instance.trailer_pickup_s)
        self._add_task(m.TAKE, options.trailers(), hitching, room_change=instance.trailer_units)

        return_tasks = {each.id: self._return_task(each.return_sites) for each in instance.trailers}
        pools = from_rows([(len(ids), m.NONE) for ids in options.pool_members], m.POOL)
        pools.count[m.NO_POOL] = m.NEVER
        for (_, return_sites), pool in options.trailer_pools.items():
            pools.return_task[pool] = self._return_task(return_sites)
        trucks, requests = self._trucks(), self._requests(return_tasks)
        tasks = from_rows(list(map(tuple, self.tasks)), m.TASK)
        sites, periods = _opening_hours(instance)
        binding = list(binding_limits(instance).values())
        limits = pause_limits(binding)
        openings_s = tasks.opens_s, tasks.release_s, periods.opens_s, trucks.ready_s
        last_s = max(int(each.max(initial=0)) for each in openings_s)
        first_s = int(trucks.ready_s.min(initial=last_s))
        model = m.Model(
            arcs=_arcs(instance),
            tasks=tasks,
            requests=requests,
            links=self._links(tasks, requests),
            options=from_rows(options.rows, m.OPTION),
            pools=pools,
            sites=sites,
            periods=periods,
            limits=limits,
            spans=calendar_spans(binding, instance.clock, first_s, last_s),
            trucks=trucks,
            drivers=_rested_drivers(trucks, limits),
            first_duty=int(np.argmax(limits.duty_s < m.NEVER)),
            request_count=len(self.requests),
            trailer_units=instance.trailer_units,
            payload_kg=instance.payload_kg or 0,
            rules=rules_of(instance),
        )
        return Encoding(instance, model, options.pool_members, self.request_tasks, return_tasks)

    def _add_pickup(self, number: int, request: Request, kind: int = m.PICKUP) -> None:
        room_change = -request.size.units if kind == m.PICKUP else 0
        is_dropped = request.follows and self.by_id[request.follows.request].drop_trailer
        if request.trailer is not None or is_dropped:
            kind, room_change = m.HITCH, room_change + self.instance.trailer_units
        self.request_tasks[request.id, Action.PICKUP] = self._add_task(
            kind,
            self.options.origins(request),
            request.pickup,
            request=number,
            room_change=room_change,
            spare_change_kg=-request.weight_kg,
            release_s=-m.NEVER if request.known_from_s is None else request.known_from_s,
        )

    def _add_delivery(self, number: int, request: Request, kind: int = m.DELIVERY) -> None:
        # At a stay the box keeps its room, so that no move takes the trailer for empty.
        room_change = request.size.units if kind == m.DELIVERY else 0
        if request.drop_trailer:
            kind, room_change = m.DROP, room_change - self.instance.trailer_units
        self.request_tasks[request.id, Action.DELIVERY] = self._add_task(
            kind,
            self.options.targets(request),
            request.delivery,
            request=number,
            room_change=room_change,
            spare_change_kg=request.weight_kg,
        )

    def _requests(self, return_tasks: dict[str, int]) -> Records:
        # Until its first leg has a place, a second leg is priced with any trailer's return.
        any_return = min(return_tasks.values()) if return_tasks else self._return_task(())
        rows = []
        for number, (index, request) in enumerate(self.requests):
            worth, stay_task, wait_s = 1, m.NONE, 0
            if (second := self.stays.get(request.id)) and second.follows:
                worth, stay_task, wait_s = 2, len(self.tasks), second.follows.wait_s
                self._add_delivery(number, request, m.STAY)
                self.tasks[-1] = self.tasks[-1]._replace(
                    service_s=request.delivery.service_s + wait_s
                )
                self._add_pickup(number, second, m.RELOAD)
            return_task = any_return if request.trailer is None else return_tasks[request.trailer]
            rows.append((index, worth, stay_task, wait_s, m.NONE, return_task, m.NONE))
        return from_rows([*rows, (m.NONE, 0, m.NONE, 0, m.NONE, m.NONE, m.NONE)], m.REQUEST)

    def _links(self, tasks: Records, requests: Records) -> Records:
        """Also numbers the links in their tasks and requests."""
        rows: list[tuple[int, ...]] = []
        dawn_s = min((truck.available_from_s for truck in self.instance.trucks), default=0)
        for second, (_, request) in enumerate(self.requests):
            if request.follows is None:
                continue
            first = self.request_tasks[request.follows.request, Action.DELIVERY] // 2
            loading, handing = self.tasks[2 * first : 2 * first + 2]
            taking, unloading = self.tasks[2 * second : 2 * second + 2]
            lag_s = handing.service_s + request.follows.wait_s
            if lag_s + taking.service_s == 0:
                lag_s = 1  # or the box could be picked up before its delivery, in the same second
            delivered_s = max(max(dawn_s, loading.opens_s) + loading.service_s, handing.opens_s)
            earliest_s = max(delivered_s + lag_s, taking.opens_s)
            latest_s = min(taking.closes_s, unloading.closes_s - taking.service_s)
            tasks.link[[2 * first + 1, 2 * second]] = requests.link[[first, second]] = len(rows)
            rows.append((first, second, lag_s, earliest_s, max(earliest_s, latest_s)))
        return from_rows(rows, m.LINK)

    def _trucks(self) -> Records:
        first_alike: dict[tuple[int, ...], int] = {}
        rows = []
        for index, truck in enumerate(self.instance.trucks):
            start, end = self._add_truck(truck)
            alike = first_alike.setdefault(self.tasks[start] + self.tasks[end], index)
            rows.append((start, end, alike, 1, max(truck.available_from_s, self.now_s)))
        return from_rows(rows, m.TRUCK)

    def _add_truck(self, truck: Truck) -> tuple[int, int]:
        start = Visit(earliest_s=truck.available_from_s)
        end = Visit(latest_s=truck.available_until_s)
        if Feature.NO_ROADS in self.instance.features:
            last_s = max(truck.available_from_s, self.now_s) + m.NO_ROAD_S - 1
            end = Visit(latest_s=min(last_s, m.NEVER if end.latest_s is None else end.latest_s))
        return (
            self._add_task(m.START, self.options.at([truck.start_site]), start),
            self._add_task(m.END, self.options.at(truck.end_sites), end),
        )

    def _return_task(self, sites: Iterable[str]) -> int:
        key = tuple(sorted(sites))
        if key not in self.returns:
            unhitching = Visit(service_s=self.instance.trailer_return_s)
            self.returns[key] = self._add_task(
                m.RETURN, self.options.at(key), unhitching, room_change=-self.instance.trailer_units
            )
        return self.returns[key]

    def _add_task(self, kind: int, options: Options, visit: Visit, **fields: int) -> int:
        first, end = options
        task = _Task(
            opens_s=-m.NEVER if visit.earliest_s is None else visit.earliest_s,
            closes_s=m.NEVER if visit.latest_s is None else visit.latest_s,
            service_s=visit.service_s,
            release_s=fields.get("release_s", -m.NEVER),
            first_option=first,
            end_option=end,
            site=self.options.rows[first][0] if end - first == 1 else m.NONE,
            request=fields.get("request", len(self.requests)),
            room_change=fields.get("room_change", 0),
            spare_change_kg=fields.get("spare_change_kg", 0),
            link=m.NONE,
            kind=kind,
        )
        self.tasks.append(task)
        return len(self.tasks) - 1


def _arcs(instance: Instance) -> Records:
    arcs = zeros((len(instance.sites), len(instance.sites)), m.ARC)
    arcs.time_s = np.array(instance.duration_s, np.int32)
    arcs.time_s[arcs.time_s == NO_ROAD] = m.NO_ROAD_S
    arcs.cost = np.array(instance.travel, np.int32)
    depots = [instance.site_index[site] for site in instance.container_depots]
    arcs.cost_by_depot = _least_cost_through(np.array(arcs.cost), depots)
    return arcs


def _least_cost_through(cost: NDArray[np.int32], depots: list[int]) -> Any:
    """A lower bound on going from each site to each other by way of one of the depots."""
    if not depots:
        return cost
    if len(depots) * cost.size > _MOST_DEPOT_SUMS:
        return np.add.outer(cost[:, depots].min(axis=1), cost[depots].min(axis=0))
    ways = (np.add.outer(cost[:, depot], cost[depot]) for depot in depots)
    return reduce(np.minimum, ways)


def _opening_hours(instance: Instance) -> tuple[Records, Records]:
    """Each site's range of periods, and the periods. Every site has at least one."""
    always, never = ((-m.NEVER, m.NEVER),), ((-m.NEVER, -m.NEVER),)
    ranges, periods = [], list[tuple[int, int]]()
    for site in instance.sites:
        first = len(periods)
        periods += always if site.open_s is None else site.open_s or never
        ranges.append((first, len(periods)))
    return from_rows(ranges, m.SITE), from_rows(list(map(tuple, periods)), m.PERIOD)


def _rested_drivers(trucks: Records, limits: Records) -> Records:
    drivers = zeros(len(trucks), m.LABEL)
    drivers.ready_s, drivers.duty_left_s, drivers.duty_ends_s = (
        trucks.ready_s,
        limits.duty_s,
        m.NEVER,
    )
    return drivers
