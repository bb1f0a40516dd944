"""Where each request may be picked up and delivered, given sizes, lines and named depots."""

from collections.abc import Iterable
from functools import cache

from ttcrp.problem import ContainerStock, Instance, Request, RequestKind, Size

Sites = tuple[int, ...]
"""Rows of the matrices."""

DEPOT_END = {RequestKind.OUTBOUND_EMPTY: 0, RequestKind.INBOUND_EMPTY: 1}
"""Whether it is the pickup or the delivery of an empty that is at a depot."""


def rows(instance: Instance, sites: Iterable[str]) -> Sites:
    """The distinct matrix rows of some sites."""
    return tuple(sorted({instance.site_index[site] for site in sites}))


def request_sites(
    instance: Instance, stock: ContainerStock, *, lines: bool = True, named_depots: bool = True
) -> list[tuple[Sites, Sites]]:
    """For each request, where it may be picked up and delivered. Two rules can be lifted."""

    @cache
    def suppliers(size: Size, line: str | None) -> Sites:
        if stock == ContainerStock.UNLIMITED:
            return rows(instance, instance.container_depots)
        empties = (c for c in instance.containers if c.size == size and line in (None, c.line))
        return rows(instance, (empty.depot for empty in empties))

    @cache
    def takers(size: Size, line: str | None) -> Sites:
        depots = (
            depot.site
            for depot in instance.return_depots
            if size in depot.sizes and (line is None or depot.lines is None or line in depot.lines)
        )
        return rows(instance, depots)

    def allowed(named: str | None, depots: Sites | None) -> Sites:
        if named is None or (depots is not None and not named_depots):
            return depots or ()
        row = instance.site_index[named]
        return (row,) if depots is None or row in depots else ()

    def ends(request: Request) -> tuple[Sites, Sites]:
        kind, box = request.kind, (request.size, request.line if lines else None)
        origins = suppliers(*box) if kind == RequestKind.OUTBOUND_EMPTY else None
        destinations = takers(*box) if kind == RequestKind.INBOUND_EMPTY else None
        return allowed(request.pickup.site, origins), allowed(request.delivery.site, destinations)

    return [ends(request) for request in instance.requests]
