"""The terms of orders that take more than their own row: who serves them, how early, how late."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ttcrp.formats import vocabulary
from ttcrp.formats.orders import REQUESTS, OrderContext
from ttcrp.formats.orders.fields import split_list
from ttcrp.formats.tables import Row
from ttcrp.problem import Costs, Request, Truck, Visit
from ttcrp.problem.parts import PRICES
from ttcrp.problem.spelling import folded, quoted, suggestion


class Fleet:
    """Trucks by id, plate or driver. `idle` are the names of those that were left out."""

    def __init__(self, trucks: Sequence[Truck], idle: Sequence[str]) -> None:
        self._ids = {truck.id: None for truck in trucks}
        self._idle = set(map(folded, idle))
        self._by_name: defaultdict[str, list[str]] = defaultdict(list)
        for truck in trucks:
            for name in set(map(folded, (truck.id, *truck.labels.values()))):
                self._by_name[name].append(truck.id)

    def named(self, names: Sequence[str], row: Row) -> tuple[str, ...] | None:
        """The ids of the trucks that a row's column `trucks` names. None is any."""
        found: list[str] = []
        for name in names:
            ids = [name] if name in self._ids else self._by_name.get(folded(name), [])
            if not ids and vocabulary.meaning("places", name) == "any":
                return None
            if not ids and folded(name) not in self._idle:
                skip = f'If this column binds nothing, pass --column "{row.titles["trucks"]}=skip".'
                mend = f"{suggestion(name, self._ids)} {skip}"
                raise row.error(f"there is no truck {quoted(name)}", column="trucks", mend=mend)
            found += ids
        if not found:
            problem = f"{quoted(row.text('trucks'))} is left out of the trucks"
            raise row.error(problem, column="trucks", mend="Name another, or clear the cell.")
        return tuple(dict.fromkeys(found))


def with_trucks(
    requests: Sequence[Request], fleet: Fleet, admitting: Mapping[str, Row], context: OrderContext
) -> list[Request]:
    """Each request with the trucks that its row names, and that the rows of its sites admit."""
    attempt = context.faults.attempt
    admitted = {
        site: attempt(fleet.named, split_list(row.text("trucks")), row)
        for site, row in admitting.items()
    }

    def assigned(request: Request) -> Request:
        row = context.origins[REQUESTS.name, request.id]
        own = request.trucks and attempt(fleet.named, request.trucks, row)
        at_sites = (admitted.get(visit.site or "") for visit in (request.pickup, request.delivery))
        first, *others = list(filter(None, (own, *at_sites))) or [()]
        trucks = tuple(truck for truck in first if all(truck in other for other in others))
        if first and not trucks:
            problem = "no truck is allowed by both the order and its sites"
            context.faults.add(row.error(problem, mend="Name a truck that the sites admit."))
        return replace(request, trucks=trucks or None)

    return [assigned(r) if r.trucks or admitted else r for r in requests]


def with_early_drops(requests: Sequence[Request], context: OrderContext) -> list[Request]:
    """A dropped trailer may come early, but the customer starts on its box at the appointment."""
    by_id = {request.id: request for request in requests}
    seconds = {request.follows.request: request for request in requests if request.follows}
    for name, opens_s in context.early_drops.items():
        if name not in by_id or (appointed_s := by_id[name].delivery.earliest_s) in (None, opens_s):
            continue
        first = by_id[name]
        if (second := seconds.get(name)) and second.follows and appointed_s is not None:
            pickup = second.pickup
            ready_s = appointed_s + first.delivery.service_s + second.follows.wait_s
            if pickup.latest_s is not None and pickup.latest_s < ready_s:
                continue
            ready_s = max(ready_s, pickup.earliest_s or 0)
            by_id[second.id] = replace(second, pickup=replace(pickup, earliest_s=ready_s))
        by_id[name] = replace(first, delivery=replace(first.delivery, earliest_s=opens_s))
        context.findings.assume(
            "A trailer that is dropped may come before its appointment, within the site's hours "
            "(delivery_earliest forbids that)",
            context.origins[REQUESTS.name, name],
        )
    return list(by_id.values())


def with_offers(requests: Sequence[Request], context: OrderContext) -> list[Request]:
    """A subcontractor's price is for both legs of an order. None works for nothing."""
    prices = {request.id: request.outsource_cost for request in requests}
    legs = {r.id: r.follows.request for r in requests if r.follows}
    legs |= {first: second for second, first in legs.items()}

    def offered(request: Request) -> Request:
        own = request.outsource_cost
        if own or prices.get(legs.get(request.id, "")):
            return replace(request, outsource_cost=own or 0)
        if own is None:
            return request
        row = context.origins[REQUESTS.name, request.id]
        context.findings.assume("A subcontractor's price of 0 is no offer", row)
        return replace(request, outsource_cost=None)

    return list(map(offered, requests))


def with_priced_lateness(requests: Sequence[Request], context: OrderContext) -> list[Request]:
    """Lateness that costs nothing would have no end, so a due time with no price is firm."""

    def priced(visit: Visit, row: Row) -> Visit:
        price = context.per_late_hour if visit.per_late_hour is None else visit.per_late_hour
        if visit.due_s is None:
            return replace(visit, per_late_hour=None)
        if price:
            return visit
        context.findings.assume("A due time with no price of lateness is a firm deadline", row)
        latest_s = min(visit.due_s, visit.latest_s or visit.due_s)
        return replace(visit, latest_s=latest_s, due_s=None, per_late_hour=None)

    def request(old: Request) -> Request:
        visits, row = (old.pickup, old.delivery), context.origins[REQUESTS.name, old.id]
        if all(visit.due_s is None and visit.per_late_hour is None for visit in visits):
            return old
        return replace(old, pickup=priced(old.pickup, row), delivery=priced(old.delivery, row))

    return list(map(request, requests))


def costs_for(
    settings: Mapping[str, Any], requests: Sequence[Request], context: OrderContext
) -> Costs | None:
    """None unless the planner states a price. No price is ever made up."""
    prices = {name: settings.get(name, 0) for name in PRICES}
    late = {id(context.origins[REQUESTS.name, r.id]) for r in requests if _has_due(r)}
    for row in (context.origins[REQUESTS.name, request.id] for request in requests):
        if id(row) not in late and row.has("per_late_hour"):
            text = "An order with no appointment or due time at a price is never late"
            context.findings.assume(text, row)
    has_offers = any(request.outsource_cost is not None for request in requests)
    if not (any(prices.values()) or late or has_offers):
        return None
    if late:
        context.findings.assume(
            "Appointments and due times may be missed, at the price of lateness. Cut-offs and "
            "other deadlines may not"
        )
    if not (prices["per_km"] or prices["per_hour"]):
        context.findings.assume(
            "Neither per_km nor per_hour is given, so driving adds nothing to the bill"
        )
    if context.money.is_in_cents:
        context.findings.assume("A price has a fraction, so all money is counted in cents")
    return Costs(currency=context.money.unit, **prices)


def _has_due(request: Request) -> bool:
    return request.pickup.due_s is not None or request.delivery.due_s is not None
