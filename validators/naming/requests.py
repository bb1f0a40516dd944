"""Naming the requests at anonymous stops."""

import time
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from importlib.util import find_spec

from ttcrp.problem import Action, Feature, Route, Stop
from ttcrp.problem.features import DESCRIPTIVE_FEATURES, require_support
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.naming.cargo import Cargo, CargoIndex, TooManyCandidatesError
from ttcrp.validators.naming.containers import free_containers
from ttcrp.validators.naming.exact import Outcome, best_fit
from ttcrp.validators.naming.first_fit import first_fit
from ttcrp.validators.naming.slots import RouteSlots, Slot, shelf_of, slots_of
from ttcrp.validators.verdict import Rule, UndecidedError, Violation

SUPPORTED_FEATURES = frozenset(Feature) - {Feature.STANDING_TRAILERS, Feature.LINKS}
_MODELLED_FEATURES = DESCRIPTIVE_FEATURES | {
    *(Feature.NAMED_DEPOTS, Feature.NO_ROADS, Feature.ASSIGNMENTS, Feature.ALONE),
}
# With these, what one truck carries decides which trailer is left for another.
_COUPLING_FEATURES = frozenset({Feature.UNLIKE_TRAILERS, Feature.BOOKED_TRAILERS})
_RULES_BETWEEN_TRUCKS = frozenset({Rule.CONTAINER_STOCK, Rule.LINE, Rule.DUPLICATE, Rule.TRAILER})

# Once a plan is proved invalid, more time only sharpens the explanation.
_LONGEST_EXPLAINING_S = 5.0


class RequestSearch:
    """Three ways to name the routes' stops, from the quickest to the most lenient.

    Unless it `knows_every_rule` of the instance, what fits in its eyes may yet break one. Each such
    naming is then ruled out in turn.
    """

    def __init__(
        self,
        routes: Sequence[Route],
        catalogue: Catalogue,
        unserved: Iterable[str],
        *,
        time_limit_s: float,
    ) -> None:
        require_support(
            catalogue.instance.features,
            SUPPORTED_FEATURES,
            by="the search for the requests behind stops that name none",
            mend="Name the request at every pickup and delivery.",
        )
        self.knows_every_rule = catalogue.instance.features <= _MODELLED_FEATURES and not any(
            stop.pauses_s for route in routes for stop in route.stops
        )
        self.cut_short = False
        self._last: dict[Slot, Cargo] = {}
        self._ruled_out: list[dict[Slot, Cargo]] = []
        self._routes = routes
        self._catalogue = catalogue
        self._unserved = tuple(unserved)
        self._time_limit_s = time_limit_s
        self._deadline = time.monotonic() + time_limit_s
        shelves = free_containers(routes, catalogue)
        stock = {shelf: len(empties) for shelf, empties in shelves.items()}
        self._stock = stock if catalogue.stock_is_limited else None

    def guess(self) -> list[Route] | None:
        """Names that are worth judging, if first fit finds one for every stop."""
        rows = self._strict_rows
        chosen = first_fit(rows)
        if len(chosen) < sum(len(haul) for row in rows for haul in row.hauls):
            return None
        return self._named(rows, chosen)

    def stock_use_is_fixed(self) -> bool:
        """Whether every naming takes the same empties, so that no other can mend a shortage."""
        return all(
            len({shelf_of(slot, cargo) for cargo in slot.options}) == 1
            and not any(cargo.container for cargo in slot.options)
            for row in self._strict_rows
            for haul in row.hauls
            for slot in haul
        )

    def exact(self) -> list[Route] | None:
        """Names that fit every stop and take the fewest empties beyond stock, if there are any."""
        if not find_spec("highspy"):  # as in check.pyz
            raise UndecidedError(
                "undecided: the stops name no requests, and a first guess at them does not fit",
                mend="Name the request at every pickup and delivery, or use `ttcrp validate`.",
            )
        rows = self._strict_rows
        outcome, chosen = best_fit(
            rows, self._stock, strict=True, deadline=self._deadline, ruled_out=self._ruled_out
        )
        if outcome is Outcome.UNFINISHED:
            raise self._undecided()
        self._last = chosen or {}
        return None if chosen is None else self._named(rows, chosen)

    def rule_out(self, violations: Iterable[Violation]) -> None:
        """The last exact naming, or better that of each route which is at fault by itself."""
        trucks = {v.truck for v in violations if v.rule not in _RULES_BETWEEN_TRUCKS}
        if self._catalogue.instance.features & _COUPLING_FEATURES:
            trucks.clear()
        rows: dict[str, list[Slot]] = defaultdict(list)
        for route, row in zip(self._routes, self._strict_rows, strict=True):
            if route.truck in trucks:
                rows[route.truck] += row.slots
        faulty = [{s: self._last[s] for s in slots if s in self._last} for slots in rows.values()]
        self._ruled_out += faulty or [self._last]

    def nearest_misses(self) -> list[list[Route]]:
        """The naming with the fewest misfits, and then the fewest seconds missed.

        If that is not found in time, `cut_short` is set and there may be two rougher ones.
        """
        try:
            rows = self._rows(strict=False)
        except TooManyCandidatesError:
            self.cut_short = True
            return [self._named(self._strict_rows, first_fit(self._strict_rows))]
        deadline = time.monotonic() + _LONGEST_EXPLAINING_S
        outcome, chosen = best_fit(rows, self._stock, strict=False, deadline=deadline)
        self.cut_short = outcome is not Outcome.OPTIMAL
        attempts = [chosen, first_fit(rows) if self.cut_short else None]
        return [self._named(rows, attempt) for attempt in attempts if attempt is not None]

    @cached_property
    def _strict_rows(self) -> list[RouteSlots]:
        try:
            return self._rows(strict=True)
        except TooManyCandidatesError:
            raise self._undecided() from None

    def _rows(self, *, strict: bool) -> list[RouteSlots]:
        index = CargoIndex(self._routes, self._catalogue, self._unserved, merge_windows=strict)
        rows = []
        for route in self._routes:
            if strict and time.monotonic() > self._deadline:
                raise self._undecided()
            rows.append(slots_of(route, index, strict=strict))
        return rows

    def _undecided(self) -> UndecidedError:
        return UndecidedError(
            "undecided: the stops name no requests, and the search for names that fit them "
            f"reached its limit of size or of time ({self._time_limit_s:g} s)"
        )

    def _named(self, rows: Sequence[RouteSlots], chosen: Mapping[Slot, Cargo]) -> list[Route]:
        handed_out: Counter[str] = Counter()
        return [
            replace(route, stops=tuple(_named_stops(row, chosen, handed_out)))
            for route, row in zip(self._routes, rows, strict=True)
        ]


def _named_stops(
    row: RouteSlots, chosen: Mapping[Slot, Cargo], handed_out: Counter[str]
) -> list[Stop]:
    aboard: dict[Cargo, deque[str]] = defaultdict(deque)
    stops = []
    for slot in row.slots:
        stop, cargo = slot.stop, chosen.get(slot)
        if cargo is None:
            # One unexplained delivery should not also count as a trailer that is never left.
            if slot.drops_trailer and stop.drop_trailer is None and stop.request is None:
                stop = replace(stop, drop_trailer=True)
        elif stop.action is Action.PICKUP:
            name = cargo.requests[handed_out[cargo.request.id] % len(cargo.requests)].id
            handed_out[cargo.request.id] += 1
            aboard[cargo].append(name)
            stop = _handling(stop, name, cargo)
        else:
            stop = _handling(stop, aboard[cargo].popleft(), cargo)
        stops.append(stop)
    return stops


def _handling(stop: Stop, request: str, cargo: Cargo) -> Stop:
    """A kind that only helped to find the request has done its work."""
    kind = None if stop.request is None else stop.request_kind
    return replace(stop, request=request, request_kind=kind, container=cargo.container)
