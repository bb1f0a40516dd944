"""Naming the empties that pickups take. Those of one size at one depot are interchangeable."""

from collections.abc import Sequence
from dataclasses import replace

from ttcrp.problem import Action, RequestKind, Route, Size
from ttcrp.validators.catalogue import CARGO_ACTIONS, Catalogue

Shelf = tuple[str, Size]


def free_containers(routes: Sequence[Route], catalogue: Catalogue) -> dict[Shelf, list[str]]:
    """The containers that no pickup or delivery names, by depot and size."""
    named = {s.container for route in routes for s in route.stops if s.action in CARGO_ACTIONS}
    shelves: dict[Shelf, list[str]] = {}
    for container in catalogue.instance.containers:
        if container.id not in named:
            shelves.setdefault((container.depot, container.size), []).append(container.id)
    return shelves


def spread_containers(route: Route) -> Route:
    """A container that one end of a request names is named at the other end too."""
    cargo = [stop for stop in route.stops if stop.action in CARGO_ACTIONS and stop.request]
    known = {stop.request: stop.container for stop in cargo if stop.container is not None}
    stops = (
        replace(stop, container=known[stop.request])
        if stop.container is None and stop.request in known and stop.action in CARGO_ACTIONS
        else stop
        for stop in route.stops
    )
    return replace(route, stops=tuple(stops))


def with_containers(routes: Sequence[Route], catalogue: Catalogue) -> list[Route]:
    """A pickup stays without a container if stock is unlimited, or has run out."""
    routes = [spread_containers(route) for route in routes]
    if not catalogue.stock_is_limited:
        return routes
    shelves = {shelf: iter(ids) for shelf, ids in free_containers(routes, catalogue).items()}
    named = []
    for route in routes:
        stops = list(route.stops)
        for number, stop in enumerate(stops):
            request = catalogue.request_at(stop)
            if (
                stop.action is Action.PICKUP
                and stop.container is None
                and request
                and request.kind is RequestKind.OUTBOUND_EMPTY
                and (shelf := shelves.get((stop.site or "", request.size)))
            ):
                stops[number] = replace(stop, container=next(shelf, None))
        named.append(spread_containers(replace(route, stops=tuple(stops))))
    return named
