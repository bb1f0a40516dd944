"""Naming trailers: a maximum matching of journeys to the trailers that may be returned there."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ttcrp.problem import Action, Route, Trailer
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.outline import Position, stop_at, trailer_journeys, trailer_trips, with_stops


class _Journey(NamedTuple):
    first_stop: Position
    return_site: str | None


def free_trailers(routes: Sequence[Route], catalogue: Catalogue) -> list[Trailer]:
    """The trailers that no box stands on, and that the solution does not take by name."""
    named = {s.trailer for route in routes for s in route.stops if s.action is Action.TAKE_TRAILER}
    named.update(catalogue.boxes_on_trailers)
    return [trailer for trailer in catalogue.instance.trailers if trailer.id not in named]


def spread_trailers(routes: Sequence[Route], catalogue: Catalogue) -> list[Route]:
    """A trailer that one stop of its journey names, or that its box does, is named at the others.

    Trips come first, so that two trucks which name different trailers disagree at one stop only.
    """
    routes = _spread_over(trailer_trips(routes, catalogue), routes, catalogue)
    if not catalogue.second_legs:
        return routes
    return _spread_over(trailer_journeys(routes, catalogue), routes, catalogue)


def _spread_over(
    groups: Iterable[list[Position]], routes: Sequence[Route], catalogue: Catalogue
) -> list[Route]:
    named = {}
    for group in groups:
        stops = [routes[index].stops[number] for index, number in group]
        box = catalogue.request_at(stops[0])
        stated = (stop.trailer for stop in stops if stop.trailer is not None)
        if (name := next(stated, box.trailer if box else None)) is not None:
            for position, stop in zip(group, stops, strict=True):
                if stop.trailer is None:
                    named[position] = replace(stop, trailer=name)
    return with_stops(routes, named)


def with_trailers(routes: Sequence[Route], catalogue: Catalogue) -> list[Route]:
    """A journey stays without a trailer only if its depot has none left."""
    wanted: dict[str | None, list[_Journey]] = defaultdict(list)
    for journey in trailer_journeys(routes, catalogue):
        first, last = stop_at(routes, journey[0]), stop_at(routes, journey[-1])
        if first.trailer is None and first.action is Action.TAKE_TRAILER:
            return_site = last.site if last.action is Action.RETURN_TRAILER else None
            wanted[first.site].append(_Journey(journey[0], return_site))
    if not wanted:
        return list(routes)
    standing: dict[str | None, list[Trailer]] = defaultdict(list)
    for trailer in free_trailers(routes, catalogue):
        standing[trailer.depot].append(trailer)
    named = {
        journey.first_stop: replace(stop_at(routes, journey.first_stop), trailer=name)
        for depot, journeys in wanted.items()
        for journey, name in _matched(journeys, standing[depot]).items()
    }
    return spread_trailers(with_stops(routes, named), catalogue)


_Kind = frozenset[str]
"""Trailers of one depot with the same return sites are interchangeable."""


def _matched(wanted: Sequence[_Journey], trailers: Sequence[Trailer]) -> dict[_Journey, str]:
    """Journeys that drop their trailer, or that no trailer suits, share what is left over."""
    pools: dict[_Kind, deque[str]] = defaultdict(deque)
    for trailer in trailers:
        pools[frozenset(trailer.return_sites)].append(trailer.id)
    holders: dict[_Kind, list[_Journey]] = {kind: [] for kind in pools}
    for journey in wanted:
        if journey.return_site is not None:
            _admit(journey, holders, pools)
    names = {journey: pools[kind].popleft() for kind in holders for journey in holders[kind]}
    left_over = (name for pool in pools.values() for name in pool)
    return names | dict(zip([s for s in wanted if s not in names], left_over, strict=False))


def _admit(
    newcomer: _Journey, holders: dict[_Kind, list[_Journey]], pools: dict[_Kind, deque[str]]
) -> None:
    """Finds room for a journey by an augmenting path: each journey on it moves to another kind."""
    entrant: dict[_Kind, tuple[_Journey, _Kind | None]] = {}
    queue: deque[tuple[_Journey, _Kind | None]] = deque([(newcomer, None)])
    sites_tried = set()
    while queue:
        journey, held = queue.popleft()
        if journey.return_site in sites_tried:
            continue
        sites_tried.add(journey.return_site)
        for kind in holders:
            if journey.return_site not in kind or kind in entrant:
                continue
            entrant[kind] = journey, held
            if len(holders[kind]) < len(pools[kind]):
                target: _Kind | None = kind
                while target is not None:
                    mover, source = entrant[target]
                    holders[target].append(mover)
                    if source is not None:
                        holders[source].remove(mover)
                    target = source
                return
            queue.extend((holder, kind) for holder in holders[kind])
