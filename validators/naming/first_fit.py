"""A quick guess at the cargoes: in order of time, each stop takes the most urgent that fits.

It is right for most valid plans. When it is wrong, that proves nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from heapq import merge

from ttcrp.problem import Action
from ttcrp.validators.catalogue import NO_SERVICE
from ttcrp.validators.naming.cargo import Cargo
from ttcrp.validators.naming.slots import RouteSlots, Slot, closes_s


def first_fit(rows: Sequence[RouteSlots]) -> dict[Slot, Cargo]:
    chosen: dict[Slot, Cargo] = {}
    taken: Counter[str] = Counter()
    aboard: dict[int, list[Cargo]] = defaultdict(list)
    left_s: dict[int, int] = defaultdict(int)
    numbered = ([(route, slot) for slot in row.slots] for route, row in enumerate(rows))
    in_order = list(merge(*numbered, key=lambda pair: pair[1].earliest_s))
    chances = Counter((slot.stop.action, cargo) for _, slot in in_order for cargo in slot.options)
    for route, slot in in_order:
        chances.subtract((slot.stop.action, cargo) for cargo in slot.options)
        ready_s = left_s[route] + slot.drive_s
        is_pickup = slot.stop.action is Action.PICKUP
        if is_pickup:
            cargoes = [c for c in slot.options if taken[c.request.id] < len(c.requests)]
        else:
            cargoes = [cargo for cargo in aboard[route] if cargo in slot.options]
        visit = slot.fixed or NO_SERVICE
        if cargoes:
            cargo = chosen[slot] = _most_urgent(cargoes, slot, ready_s, chances)
            visit = cargo.visit(slot.stop.action)
            taken[cargo.request.id] += is_pickup
            (aboard[route].append if is_pickup else aboard[route].remove)(cargo)
        left_s[route] = slot.start_s(visit, ready_s) + visit.service_s
    return chosen


def _most_urgent(
    cargoes: Sequence[Cargo], slot: Slot, ready_s: int, chances: Counter[tuple[Action, Cargo]]
) -> Cargo:
    """`chances` counts the later stops that could pick up, or deliver, each cargo."""

    def rank(cargo: Cargo) -> tuple[float, ...]:
        visit = cargo.visit(slot.stop.action)
        return (
            slot.options[cargo],
            slot.missed_s(visit, ready_s),
            slot.start_s(visit, ready_s),
            chances[slot.stop.action, cargo],
            closes_s(visit),
            closes_s(cargo.request.delivery),
        )

    return min(cargoes, key=rank)
