"""Turning an instance into a model, and keeping the names that lead back."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem import (
    TRAILER_UNITS,
    ContainerStock,
    Instance,
    Request,
    RequestKind,
    Size,
    Truck,
    Visit,
)
from ttcrp.solver.compiling.records import from_rows, zeros
from ttcrp.solver.routing import model as m

_Options = tuple[int, int]
_MOST_DEPOT_SUMS = 50_000_000


@dataclass(frozen=True)
class Encoding:
    """A model, with the ids of the trailers or empties in each of its pools."""

    instance: Instance
    model: m.Model
    pool_members: list[list[str]]


def encode(instance: Instance, container_stock: ContainerStock) -> Encoding:
    return _Encoder(instance, container_stock).encode()


def _least_cost_through(cost: NDArray[np.int32], depots: list[int]) -> Any:
    """A lower bound on going from each site to each other by way of one of the depots."""
    if not depots:
        return cost
    if len(depots) * cost.size > _MOST_DEPOT_SUMS:
        return np.add.outer(cost[:, depots].min(axis=1), cost[depots].min(axis=0))
    ways = (np.add.outer(cost[:, depot], cost[depot]) for depot in depots)
    return reduce(np.minimum, ways)


class _Encoder:
    def __init__(self, instance: Instance, container_stock: ContainerStock) -> None:
        self.instance = instance
        self.tasks: list[tuple[int, ...]] = []
        self.options: list[tuple[int, int]] = []
        self.pool_members: list[list[str]] = [[]]
        self.known_options: dict[tuple[str, ...], _Options] = {}
        self.supplies = {size: self._supplies(size, container_stock) for size in Size}
        self.returns = {
            size: self._sites(d.site for d in instance.return_depots if size in d.sizes)
            for size in Size
        }

    def encode(self) -> Encoding:
        instance = self.instance
        for index, request in enumerate(instance.requests):
            self._add_request(index, request)

        alike: dict[tuple[str, tuple[str, ...]], list[str]] = defaultdict(list)
        for trailer in instance.trailers:
            alike[trailer.depot, tuple(sorted(trailer.return_sites))].append(trailer.id)
        first_trailer_pool = len(self.pool_members)
        trailers = self._pools((depot, ids) for (depot, _), ids in alike.items())
        self._add_task(m.TAKE, trailers, Visit(service_s=instance.trailer_pickup_s), TRAILER_UNITS)

        first_alike: dict[tuple[int, ...], int] = {}
        trucks = []
        for index, truck in enumerate(instance.trucks):
            start, end = self._add_truck(truck)
            likeness = self.tasks[start] + self.tasks[end]
            trucks.append((start, end, first_alike.setdefault(likeness, index)))

        pools = from_rows([(len(ids), m.NONE) for ids in self.pool_members], m.POOL)
        pools.count[m.NO_POOL] = m.NEVER
        unhitching = Visit(service_s=instance.trailer_return_s)
        pools.return_task[first_trailer_pool:] = [
            self._add_task(m.RETURN, self._sites(sites), unhitching, -TRAILER_UNITS)
            for _, sites in alike
        ]

        arcs = zeros((len(instance.sites), len(instance.sites)), m.ARC)
        arcs.time_s = np.array(instance.duration_s, np.int32)
        arcs.cost = np.array(instance.travel, np.int32)
        depots = [instance.site_index[site] for site in instance.container_depots]
        arcs.cost_by_depot = _least_cost_through(np.array(arcs.cost), depots)
        model = m.Model(
            arcs=arcs,
            tasks=from_rows(self.tasks, m.TASK),
            options=from_rows(self.options, m.OPTION),
            pools=pools,
            trucks=from_rows(trucks, m.TRUCK),
            request_count=len(instance.requests),
        )
        return Encoding(instance, model, self.pool_members)

    def _add_request(self, index: int, request: Request) -> None:
        units, pickup, delivery = request.size.units, request.pickup, request.delivery
        from_stock = request.kind is RequestKind.OUTBOUND_EMPTY
        to_depot = request.kind is RequestKind.INBOUND_EMPTY
        origins = self.supplies[request.size] if from_stock else self._sites([str(pickup.site)])
        targets = self.returns[request.size] if to_depot else self._sites([str(delivery.site)])
        self._add_task(m.PICKUP, origins, pickup, -units, index)
        if request.drop_trailer:
            self._add_task(m.DROP, targets, delivery, units - TRAILER_UNITS, index)
        else:
            self._add_task(m.DELIVERY, targets, delivery, units, index)

    def _add_truck(self, truck: Truck) -> tuple[int, int]:
        start = Visit(earliest_s=truck.available_from_s)
        end = Visit(latest_s=truck.available_until_s)
        return (
            self._add_task(m.START, self._sites([truck.start_site]), start, 0),
            self._add_task(m.END, self._sites(truck.end_sites), end, 0),
        )

    def _add_task(
        self, kind: int, options: _Options, visit: Visit, room_change: int, request: int = m.NONE
    ) -> int:
        opens_s = -m.NEVER if visit.earliest_s is None else visit.earliest_s
        closes_s = m.NEVER if visit.latest_s is None else visit.latest_s
        request = len(self.instance.requests) if request == m.NONE else request
        first, end = options
        site = self.options[first][0] if end - first == 1 else m.NONE
        times = opens_s, closes_s, visit.service_s
        self.tasks.append((*times, first, end, site, request, kind, room_change))
        return len(self.tasks) - 1

    def _supplies(self, size: Size, container_stock: ContainerStock) -> _Options:
        if container_stock is ContainerStock.UNLIMITED:
            return self._sites(self.instance.container_depots)
        by_depot: dict[str, list[str]] = defaultdict(list)
        for container in self.instance.containers:
            if container.size is size:
                by_depot[container.depot].append(container.id)
        return self._pools(by_depot.items())

    def _pools(self, members_by_site: Iterable[tuple[str, list[str]]]) -> _Options:
        first = len(self.options)
        for site, ids in members_by_site:
            self.options.append((self.instance.site_index[site], len(self.pool_members)))
            self.pool_members.append(ids)
        return first, len(self.options)

    def _sites(self, sites: Iterable[str]) -> _Options:
        key = tuple(dict.fromkeys(sites))
        if key not in self.known_options:
            first = len(self.options)
            self.options += [(self.instance.site_index[site], m.NO_POOL) for site in key]
            self.known_options[key] = first, len(self.options)
        return self.known_options[key]
