"""Naming the empties that pickups take. Those of one size, line and depot are interchangeable."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain

from ttcrp.problem import Action, EmptyContainer, RequestKind, Route, Size
from ttcrp.validators.catalogue import CARGO_ACTIONS, Catalogue
from ttcrp.validators.outline import Position, stop_at, with_stops

Shelf = tuple[str, Size]


def free_containers(
    routes: Sequence[Route], catalogue: Catalogue
) -> dict[Shelf, list[EmptyContainer]]:
    """The containers that no pickup or delivery names, by depot and size."""
    named = {s.container for route in routes for s in route.stops if s.action in CARGO_ACTIONS}
    shelves: dict[Shelf, list[EmptyContainer]] = {}
    for container in catalogue.instance.containers:
        if container.id not in named:
            shelves.setdefault((container.depot, container.size), []).append(container)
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
    wanted: dict[Shelf, dict[Position, str | None]] = defaultdict(dict)
    for index, route in enumerate(routes):
        for number, stop in enumerate(route.stops):
            if stop.action is Action.PICKUP and stop.container is None:
                request = catalogue.request_at(stop)
                if request and request.kind is RequestKind.OUTBOUND_EMPTY:
                    wanted[stop.site or "", request.size][index, number] = request.line
    shelves = free_containers(routes, catalogue)
    named = {
        position: replace(stop_at(routes, position), container=container.id)
        for shelf, lines in wanted.items()
        for position, container in _handed_out(shelves.get(shelf, []), lines).items()
    }
    return [spread_containers(route) for route in with_stops(routes, named)] if named else routes


def _handed_out(
    shelf: Sequence[EmptyContainer], lines: Mapping[Position, str | None]
) -> dict[Position, EmptyContainer]:
    """Pickups get their own line first. Those with none come next, and then those out of luck."""
    by_line: dict[str | None, deque[EmptyContainer]] = defaultdict(deque)
    for container in shelf:
        by_line[container.line].append(container)
    given = {p: by_line[line].popleft() for p, line in lines.items() if line and by_line[line]}
    others = sorted((p for p in lines if p not in given), key=lambda p: lines[p] is not None)
    return given | dict(zip(others, chain(*by_line.values()), strict=False))
