"""What a stop could be handling. Look-alike requests are one cargo, so none is tried twice."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product

from ttcrp.problem import Action, Feature, Request, RequestKind, Route, Stop, Visit
from ttcrp.validators.catalogue import CARGO_ACTIONS, Catalogue, end_of

_MOST_CANDIDATES = 10_000_000  # some 500 MB
_LIMITS_ON_WEIGHT = frozenset({Feature.PAYLOAD, Feature.UNLIKE_TRAILERS, Feature.TRUCK_PAYLOADS})


class TooManyCandidatesError(Exception):
    """Thousands of stops each fit thousands of requests that are not interchangeable."""


@dataclass(frozen=True, slots=True, eq=False)
class Cargo:
    """Any one of some interchangeable requests, perhaps in a container that a stop names."""

    requests: tuple[Request, ...]
    listed_as_unserved: bool
    container: str | None = None

    @property
    def request(self) -> Request:
        return self.requests[0]

    def visit(self, action: Action) -> Visit:
        return end_of(self.requests[0], action)


class CargoIndex:
    """With `merge_windows`, windows that hold the same stated times count as the same."""

    def __init__(
        self,
        routes: Sequence[Route],
        catalogue: Catalogue,
        unserved: Iterable[str],
        *,
        merge_windows: bool,
    ) -> None:
        self.catalogue = catalogue
        stops = [stop for route in routes for stop in route.stops if stop.action in CARGO_ACTIONS]
        named, unserved = {stop.request for stop in stops}, set(unserved)
        self._starts_s = _stated_starts_s(stops) if merge_windows else None
        self._weight_binds = bool(catalogue.instance.features & _LIMITS_ON_WEIGHT)
        groups: dict[Hashable, list[Request]] = defaultdict(list)
        for request in catalogue.instance.requests:
            key = request.id if request.id in named else self._likeness(request)
            groups[key, request.id in unserved].append(request)
        self._named: dict[str | None, Cargo] = {}
        self._by_sites: dict[tuple[str | None, ...], list[Cargo]] = defaultdict(list)
        self._candidates_left = _MOST_CANDIDATES
        for requests in groups.values():
            cargo = Cargo(tuple(requests), listed_as_unserved=requests[0].id in unserved)
            if cargo.request.id in named:
                self._named[cargo.request.id] = cargo
                continue
            ends = (catalogue.allowed_sites(cargo.request, action) for action in CARGO_ACTIONS)
            for sites in product(*ends):
                self._by_sites[sites].append(cargo)

    def candidates(self, haul: Sequence[Stop]) -> list[list[Cargo]]:
        """For each stop of a haul, the cargoes that its site and its names allow."""
        own = {self._named[stop.request]: None for stop in haul if stop.request in self._named}
        origins, destinations = (
            {stop.site: None for stop in haul if stop.action is action} for action in CARGO_ACTIONS
        )
        containers = dict.fromkeys(stop.container for stop in haul if stop.container is not None)
        found = []
        for stop in haul:
            is_pickup = stop.action is Action.PICKUP
            lanes = (
                product([stop.site], destinations) if is_pickup else product(origins, [stop.site])
            )
            found.append(self._allowed(stop, lanes, own))
            self._candidates_left -= len(found[-1]) * (1 + len(containers))
            if self._candidates_left < 0:
                raise TooManyCandidatesError
        if not containers:
            return found
        boxed: dict[tuple[Cargo, str], Cargo] = {}
        return [
            [
                cargo
                if name is None
                else boxed.setdefault((cargo, name), replace(cargo, container=name))
                for name in ([None, *containers] if stop.container is None else [stop.container])
                for cargo in cargoes
                if name is None or self._may_be_in(name, cargo, stop)
            ]
            for stop, cargoes in zip(haul, found, strict=True)
        ]

    def _allowed(
        self, stop: Stop, lanes: Iterable[tuple[str | None, ...]], named_in_haul: Iterable[Cargo]
    ) -> list[Cargo]:
        if stop.request is not None:
            return [self._named[stop.request]] if stop.request in self._named else []
        cargoes = [cargo for sites in lanes for cargo in self._by_sites.get(sites, ())] + [
            cargo
            for cargo in named_in_haul
            if stop.site in self.catalogue.allowed_sites(cargo.request, stop.action)
        ]
        if stop.request_kind is None:
            return cargoes
        return [cargo for cargo in cargoes if cargo.request.kind is stop.request_kind]

    def _may_be_in(self, name: str, cargo: Cargo, stop: Stop) -> bool:
        if cargo.request.kind is not RequestKind.OUTBOUND_EMPTY:
            return False
        container = self.catalogue.containers.get(name)
        taken_unnamed = stop.action is Action.PICKUP and stop.container is None
        return not (container and taken_unnamed and container.depot != stop.site)

    def _likeness(self, request: Request) -> Hashable:
        ends = (self._end_likeness(end_of(request, action), action) for action in CARGO_ACTIONS)
        terms = request.trucks, request.alone, request.line, request.known_from_s
        weight_kg = request.weight_kg if self._weight_binds else 0
        return (
            request.kind,
            request.size,
            request.drop_trailer,
            weight_kg,
            request.outsource_cost,
            *terms,
            *ends,
        )

    def _end_likeness(self, visit: Visit, action: Action) -> Hashable:
        if self._starts_s is None:
            return visit
        starts_s = self._starts_s[action, visit.site]
        first = 0 if visit.earliest_s is None else bisect_left(starts_s, visit.earliest_s)
        last = len(starts_s) if visit.latest_s is None else bisect_right(starts_s, visit.latest_s)
        return visit.site, visit.service_s, first, last, visit.due_s, visit.per_late_hour


def _stated_starts_s(stops: Sequence[Stop]) -> dict[tuple[Action, str | None], list[int]] | None:
    """Sorted, by action and site, where site None is any. None unless all are stated."""
    starts_s: dict[tuple[Action, str | None], list[int]] = defaultdict(list)
    for stop in sorted(stops, key=lambda stop: stop.start_s or 0):
        if stop.start_s is None:
            return None
        for site in {stop.site, None}:
            starts_s[stop.action, site].append(stop.start_s)
    return starts_s
