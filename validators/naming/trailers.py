"""Naming trailers: a maximum matching of journeys to the trailers that suit them."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import cast

from ttcrp.problem import Action, Route, Solution, Trailer
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.handovers import Precedence
from ttcrp.validators.outline import Position, stop_at, trailer_journeys, trailer_trips, with_stops
from ttcrp.validators.replay import Replay
from ttcrp.validators.rules import violations
from ttcrp.validators.scheduling import TIME_RULES
from ttcrp.validators.timeline import earliest_schedule
from ttcrp.validators.verdict import Rule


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
    wanted: dict[str | None, list[list[Position]]] = defaultdict(list)
    for journey in trailer_journeys(routes, catalogue):
        first = stop_at(routes, journey[0])
        if first.trailer is None and first.action is Action.TAKE_TRAILER:
            wanted[first.site].append(journey)
    if not wanted:
        return list(routes)
    pools: dict[str | None, dict[Trailer, deque[str]]] = defaultdict(lambda: defaultdict(deque))
    for trailer in sorted(free_trailers(routes, catalogue), key=_free_s):
        kind = replace(trailer, id="", return_sites=tuple(sorted(trailer.return_sites)))
        pools[trailer.depot][kind].append(trailer.id)
    named = {
        first: replace(stop_at(routes, first), trailer=name)
        for depot, journeys in wanted.items()
        for first, name in _Matching(pools[depot], routes, catalogue).names(journeys).items()
    }
    return spread_trailers(with_stops(routes, named), catalogue)


class _Matching:
    """The trailers of one depot, in `pools` of a kind: a trailer without its id.

    A journey that has to wait for its trailer takes no time from another that could: of two valid
    schedules, the later time at each stop makes a third. So each journey's choice is its own.
    """

    def __init__(
        self, pools: Mapping[Trailer, deque[str]], routes: Sequence[Route], catalogue: Catalogue
    ) -> None:
        self._pools, self._routes, self._catalogue = pools, routes, catalogue
        self._holders: dict[Trailer, list[Position]] = {kind: [] for kind in pools}
        self._suited: dict[Position, tuple[Trailer, ...]] = {}

    def names(self, journeys: Sequence[list[Position]]) -> dict[Position, str]:
        """By each journey's first stop. Those that no trailer suits share what is left over."""
        in_order = sorted(journeys, key=lambda journey: self._return_site(journey) is None)
        able = {journey[0]: self._able(journey) for journey in in_order}
        left = list(able)
        # Trailers that keep nobody waiting come first.
        for in_time in (self._free_at_once, self._free_in_time):
            if left:
                self._suited = {first: in_time(first, kinds) for first, kinds in able.items()}
                left = [first for first in left if not self._admits(first)]
        pools = self._pools
        names = {first: pools[k].popleft() for k, held in self._holders.items() for first in held}
        return names | dict(zip(sorted(left), chain(*pools.values()), strict=False))

    def _return_site(self, journey: Sequence[Position]) -> str | None:
        last = stop_at(self._routes, journey[-1])
        return last.site if last.action is Action.RETURN_TRAILER else None

    def _able(self, journey: Sequence[Position]) -> tuple[Trailer, ...]:
        """The kinds that hold the journey's loads, and may be left where it ends."""
        instance, site = self._catalogue.instance, self._return_site(journey)
        units, weights_kg = [0], [0]
        for stop in (stop_at(self._routes, position) for position in journey):
            if box := self._catalogue.request_at(stop):
                sign = 1 if stop.action is Action.PICKUP else -1
                units.append(units[-1] + sign * box.size.units)
                weights_kg.append(weights_kg[-1] + sign * box.weight_kg)
        homed = tuple(kind for kind in self._pools if site in (None, *kind.return_sites))
        strong = tuple(
            kind
            for kind in homed
            if max(units) <= instance.units_of(kind)
            and ((most_kg := instance.payload_kg_of(kind)) is None or max(weights_kg) <= most_kg)
        )
        return strong or homed

    def _free_at_once(self, first: Position, kinds: tuple[Trailer, ...]) -> tuple[Trailer, ...]:
        if not any(map(_free_s, kinds)):
            return kinds
        start_s = cast(int, stop_at(self._earliest, first).start_s)
        return tuple(kind for kind in kinds if _free_s(kind) <= start_s)

    def _free_in_time(self, first: Position, kinds: tuple[Trailer, ...]) -> tuple[Trailer, ...]:
        """They are in the order in which they come free."""
        if (at_once := len(self._free_at_once(first, kinds))) == len(kinds):
            return kinds
        faults = self._faults(first, None)

        def is_too_late(kind: Trailer) -> bool:
            return self._faults(first, self._pools[kind][0]) > faults

        return kinds[: bisect_left(kinds, True, lo=at_once, key=is_too_late)]

    @cached_property
    def _earliest(self) -> list[Route]:
        return earliest_schedule(self._routes, self._precedence, self._catalogue)

    @cached_property
    def _precedence(self) -> Precedence:
        return Precedence(self._routes, self._catalogue)

    def _faults(self, first: Position, trailer: str | None) -> int:
        """The rules on time that the routes which it can hold up break, with this trailer there."""
        stop, known = replace(stop_at(self._routes, first), trailer=trailer), self._catalogue
        handovers = self._precedence.handovers.values()
        linked = {index for each in handovers for index, _ in (each.delivery, each.pickup)}
        routes = with_stops(self._routes, {first: stop})
        routes = [routes[i] for i in (sorted(linked) if first[0] in linked else first[:1])]
        precedence = Precedence(routes, known)
        timed = earliest_schedule(routes, precedence, known)
        replay = Replay(Solution(routes=()), timed, precedence.circular, known)
        is_early = stop.start_s is not None and stop.start_s < (known.trailer_free_s(stop) or 0)
        return is_early + sum(1 for _ in violations(replay, (*TIME_RULES, Rule.LINK)))

    def _admits(self, newcomer: Position) -> bool:
        """Finds room by an augmenting path: each journey on it moves to another kind."""
        holders = self._holders
        entrant: dict[Trailer, tuple[Position, Trailer | None]] = {}
        queue: deque[tuple[Position, Trailer | None]] = deque([(newcomer, None)])
        while queue:
            journey, held = queue.popleft()
            for kind in self._suited[journey]:
                if kind in entrant:
                    continue
                entrant[kind] = journey, held
                if len(holders[kind]) < len(self._pools[kind]):
                    target: Trailer | None = kind
                    while target is not None:
                        mover, source = entrant[target]
                        holders[target].append(mover)
                        if source is not None:
                            holders[source].remove(mover)
                        target = source
                    return True
                queue.extend((holder, kind) for holder in holders[kind])
        return False


def _free_s(trailer: Trailer) -> int:
    return trailer.available_from_s or 0
