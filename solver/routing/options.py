"""The table of options: where each task can be done, and on which pool it draws there."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from ttcrp.problem import ContainerStock, Instance, Request, RequestKind, Size, Trailer
from ttcrp.solver.routing.model import NO_POOL

Options = tuple[int, int]
"""A range of rows in the table."""


class TrailerKind(NamedTuple):
    """All that matters of a trailer once it is behind a truck."""

    return_sites: tuple[str, ...]
    units: int
    payload_kg: int | None

    @classmethod
    def of(cls, trailer: Trailer, instance: Instance) -> "TrailerKind":
        sites = tuple(sorted(trailer.return_sites))
        return cls(sites, instance.units_of(trailer), instance.payload_kg_of(trailer))


class OptionTable:
    """Tasks with the same options share one range of rows."""

    def __init__(self, instance: Instance, container_stock: ContainerStock) -> None:
        self.instance, self.container_stock = instance, container_stock
        self.rows: list[tuple[int, int]] = []
        self.pool_members: list[list[str]] = [[]]
        self._ranges: dict[tuple[tuple[str, int], ...], Options] = {}
        self._stocks, self._return_depots = (
            cache(self._find_stocks),
            cache(self._find_return_depots),
        )

        empties: dict[tuple[str, Size, str | None], list[str]] = defaultdict(list)
        # Where the cost is the same, an order of no line leaves the lines' empties alone.
        for container in sorted(instance.containers, key=lambda each: each.line is not None):
            empties[container.depot, container.size, container.line].append(container.id)
        is_limited = container_stock is ContainerStock.LIMITED
        self._empties = {key: self._pool(ids) for key, ids in empties.items() if is_limited}

        under_boxes = {request.trailer for request in instance.requests}
        trailers: dict[tuple[str, TrailerKind, int | None], list[str]] = defaultdict(list)
        dawn_s = min((truck.available_from_s for truck in instance.trucks), default=0)
        for trailer in instance.trailers:
            if trailer.id not in under_boxes:
                booked_s = (
                    trailer.available_from_s if (trailer.available_from_s or 0) > dawn_s else None
                )
                trailers[trailer.depot, TrailerKind.of(trailer, instance), booked_s].append(
                    trailer.id
                )
        self.trailer_pools = {key: self._pool(ids) for key, ids in trailers.items()}

    def at(self, sites: Iterable[str]) -> Options:
        return self._range((site, NO_POOL) for site in dict.fromkeys(sites))

    def trailers(self) -> Options:
        return self._range((depot, pool) for (depot, *_), pool in self.trailer_pools.items())

    def origins(self, request: Request) -> Options:
        if request.kind is not RequestKind.OUTBOUND_EMPTY:
            return self.at([str(request.pickup.site)])
        return self._stocks(request.size, request.line, request.pickup.site)

    def targets(self, request: Request) -> Options:
        if request.delivery.site is not None:
            return self.at([request.delivery.site])
        return self._return_depots(request.size, request.line)

    def _find_stocks(self, size: Size, line: str | None, named: str | None) -> Options:
        if self.container_stock is ContainerStock.UNLIMITED:
            return self.at([named] if named else self.instance.container_depots)
        return self._range(
            (depot, pool)
            for (depot, its_size, its_line), pool in self._empties.items()
            if its_size is size and named in (None, depot) and line in (None, its_line)
        )

    def _find_return_depots(self, size: Size, line: str | None) -> Options:
        return self.at(
            depot.site
            for depot in self.instance.return_depots
            if size in depot.sizes and (line is None or depot.lines is None or line in depot.lines)
        )

    def _pool(self, members: list[str]) -> int:
        self.pool_members.append(members)
        return len(self.pool_members) - 1

    def _range(self, options: Iterable[tuple[str, int]]) -> Options:
        key = tuple(options)
        if key not in self._ranges:
            first = len(self.rows)
            self.rows += [(self.instance.site_index[site], pool) for site, pool in key]
            self._ranges[key] = first, len(self.rows)
        return self._ranges[key]
