"""The choice at each stop: which cargoes it could handle, and how badly each would fit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ttcrp.problem import Action, RequestKind, Route, Stop, Visit
from ttcrp.validators.catalogue import CARGO_ACTIONS, NO_SERVICE, Catalogue
from ttcrp.validators.naming.cargo import Cargo, CargoIndex
from ttcrp.validators.naming.containers import Shelf

# A misfit costs more than the seconds that it is missed by, so that the fewest come first.
MISFIT = 1_000_000


@dataclass(slots=True, eq=False, kw_only=True)
class Slot:
    """A stop whose service starts no sooner than `earliest_s` and is over by `finish_by_s`.

    The leg to it takes `drive_s` at least.
    `options` maps each cargo to the cost of its misfits. Other stops have a `fixed` visit.
    """

    stop: Stop
    drive_s: int
    fixed: Visit | None
    drops_trailer: bool
    shares_trailer: bool = False
    earliest_s: int = 0
    finish_by_s: float = math.inf
    options: dict[Cargo, int] = field(default_factory=dict)

    def visits(self) -> list[Visit]:
        if self.fixed is None and self.options:
            return [cargo.visit(self.stop.action) for cargo in self.options]
        return [self.fixed or NO_SERVICE]

    def start_s(self, visit: Visit, ready_s: int = 0) -> int:
        if self.stop.start_s is not None:
            return self.stop.start_s
        return max(self.earliest_s, ready_s, visit.earliest_s or 0)

    def missed_s(self, visit: Visit, ready_s: int = 0) -> int:
        start_s = self.start_s(visit, ready_s)
        early_s = 0 if visit.earliest_s is None else visit.earliest_s - start_s
        late_s = 0 if visit.latest_s is None else start_s - visit.latest_s
        return int(max(0, early_s, late_s, start_s + visit.service_s - self.finish_by_s))


@dataclass(frozen=True)
class RouteSlots:
    """The slots of one route, and the same slots as hauls."""

    slots: list[Slot]
    hauls: list[list[Slot]]


def _hauls(route: Route) -> list[list[int]] | None:
    """The numbers of the pickups and deliveries from each empty trailer to the next.

    None if the route delivers more, or less, than it has picked up.
    """
    found: list[list[int]] = []
    boxes = 0
    for number, stop in enumerate(route.stops):
        if stop.action in CARGO_ACTIONS:
            if boxes == 0:
                found.append([])
            found[-1].append(number)
            boxes += 1 if stop.action is Action.PICKUP else -1
            if boxes < 0:
                return None
    return None if boxes else found


def slots_of(route: Route, index: CargoIndex, *, strict: bool) -> RouteSlots:
    """If `strict`, options that no valid plan could hold are left out. Otherwise they cost."""
    catalogue = index.catalogue
    slots = list(_slots(route, catalogue))
    balanced = _hauls(route)
    whole_route = [[n for n, stop in enumerate(route.stops) if stop.action in CARGO_ACTIONS]]
    row = RouteSlots(slots, [[slots[n] for n in haul] for haul in balanced or whole_route if haul])
    for haul in row.hauls:
        for slot, cargoes in zip(haul, index.candidates([s.stop for s in haul]), strict=True):
            slot.shares_trailer = balanced is not None and len(haul) > 2
            slot.options = dict.fromkeys(cargoes, 0)
        _keep_pairable(haul)
    truck = catalogue.trucks.get(route.truck)
    _bound_starts(slots, truck.available_from_s if truck else 0)
    _bound_finishes(slots, by_windows=strict)
    for haul in row.hauls:
        for slot in haul:
            costs = ((cargo, _cost(cargo, slot, route.truck, catalogue)) for cargo in slot.options)
            slot.options = {cargo: cost for cargo, cost in costs if not (strict and cost)}
        _keep_pairable(haul)
    return row


def _slots(route: Route, catalogue: Catalogue) -> Iterator[Slot]:
    truck, stops = catalogue.trucks.get(route.truck), route.stops
    for number, stop in enumerate(stops):
        fixed = None if stop.action in CARGO_ACTIONS else catalogue.visit_at(stop)
        sites: Sequence[str | None] = [stop.site]
        if truck and number == 0 and stop.start_s is None and stop.departure_s is None:
            fixed = Visit(earliest_s=truck.available_from_s)
        if truck and number == len(stops) - 1:
            fixed = Visit(latest_s=truck.available_until_s)
            if stop.site is None:
                sites = catalogue.end_sites(truck, stops[number - 1].site)
        yield Slot(
            stop=stop,
            drive_s=min(catalogue.least_drive_s(stops[max(number - 1, 0)].site, s) for s in sites),
            fixed=fixed,
            drops_trailer=stop.action is Action.DELIVERY
            and _next_action(stops, number) in (Action.TAKE_TRAILER, Action.END),
        )


def _next_action(stops: Sequence[Stop], number: int) -> Action:
    actions = (stops[n].action for n in range(number + 1, len(stops)))
    return next(action for action in actions if action is not Action.PARK)


def _keep_pairable(haul: Sequence[Slot]) -> None:
    """A delivery needs an earlier pickup that could be of the same cargo, and the reverse."""
    for slots, source in ((haul, Action.PICKUP), (haul[::-1], Action.DELIVERY)):
        offered: set[Cargo] = set()
        for slot in slots:
            if slot.stop.action is source:
                offered.update(slot.options)
            elif not offered.issuperset(slot.options):
                slot.options = {c: cost for c, cost in slot.options.items() if c in offered}


def _bound_starts(slots: Sequence[Slot], left_s: int) -> None:
    for slot in slots:
        stop = slot.stop
        slot.earliest_s = next(
            s for s in (stop.start_s, stop.arrival_s, left_s + slot.drive_s) if s is not None
        )
        if stop.departure_s is None:
            left_s = min(slot.start_s(visit) + visit.service_s for visit in slot.visits())
        else:
            left_s = stop.departure_s


def _bound_finishes(slots: Sequence[Slot], *, by_windows: bool) -> None:
    for slot in slots:
        if slot.stop.departure_s is not None:
            slot.finish_by_s = slot.stop.departure_s
    for after, slot in pairwise(reversed(slots)):
        if slot.stop.departure_s is not None:
            continue
        due_s = after.stop.start_s if after.stop.arrival_s is None else after.stop.arrival_s
        if due_s is not None:
            slot.finish_by_s = due_s - after.drive_s
        elif by_windows:
            starts_s = (min(closes_s(v), after.finish_by_s - v.service_s) for v in after.visits())
            slot.finish_by_s = max(starts_s) - after.drive_s


def shelf_of(slot: Slot, cargo: Cargo) -> Shelf | None:
    """Where the slot would take an empty that no stop names, if it handled this cargo."""
    request = cargo.request
    takes_empty = slot.stop.action is Action.PICKUP and request.kind is RequestKind.OUTBOUND_EMPTY
    return (slot.stop.site or "", request.size) if takes_empty and not cargo.container else None


def closes_s(visit: Visit) -> float:
    return math.inf if visit.latest_s is None else visit.latest_s


def _cost(cargo: Cargo, slot: Slot, truck: str, catalogue: Catalogue) -> int:
    request, action = cargo.request, slot.stop.action
    missed_s = slot.missed_s(cargo.visit(action))
    cost = missed_s and MISFIT + min(missed_s, MISFIT)
    if action is Action.DELIVERY:
        return cost + MISFIT * (request.drop_trailer != slot.drops_trailer)
    container = catalogue.containers.get(cargo.container)
    if container and catalogue.stock_is_limited and container.size is not request.size:
        cost += MISFIT
    if slot.shares_trailer and (request.alone or request.size.units >= catalogue.most_units):
        cost += MISFIT
    if request.trucks and truck not in request.trucks:
        cost += MISFIT
    return cost + MISFIT // 2 * cargo.listed_as_unserved
