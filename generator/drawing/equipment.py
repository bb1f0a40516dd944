"""Trucks, trailers and empties at the depots, and the shipping lines that own the empties."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import cycle
from typing import NamedTuple, TypeVar

from ttcrp.generator.drawing.draft import IE, OE, OF, Order, RequestDraft, boxes_of, legs_of
from ttcrp.generator.hours import RegularHours
from ttcrp.generator.recipes.recipe import Recipe, exact, from_hours
from ttcrp.generator.stream import Distribution, Stream, Streams, favouring, nearest_whole
from ttcrp.problem import EmptyContainer, ReturnDepot, Size, Trailer, Truck
from ttcrp.problem.limits import MAX_CONTAINERS, MAX_TRAILERS, MAX_TRUCKS, check_count

T = TypeVar("T")
V = TypeVar("V", Truck, Trailer)


class Equipment(NamedTuple):
    """`trailers` are those at depots. One that stands under a box is in that box's draft.

    `shifts` are by the truck's id. The first truck and trailer can do any work at any time, so
    that no box is left without.
    """

    trucks: tuple[Truck, ...]
    trailers: tuple[Trailer, ...]
    containers: tuple[EmptyContainer, ...]
    return_depots: tuple[ReturnDepot, ...]
    shifts: Mapping[str, RegularHours]

    def always_available(self) -> list[Truck]:
        return [t for t in self.trucks if t.available_until_s is None and t.id not in self.shifts]

    def depots_taking(self, line: str | None) -> tuple[str, ...]:
        return tuple(
            depot.site for depot in self.return_depots if not depot.lines or line in depot.lines
        )

    def within(self, sites: set[str]) -> "Equipment":
        """The same, but with no other site to end at or to return anything to."""
        kept = cache(lambda choices: tuple(site for site in choices if site in sites))
        return Equipment(
            tuple(replace(each, end_sites=kept(each.end_sites)) for each in self.trucks),
            tuple(replace(each, return_sites=kept(each.return_sites)) for each in self.trailers),
            self.containers,
            tuple(depot for depot in self.return_depots if depot.site in sites),
            self.shifts,
        )


def draw_equipment(
    truck_count: int,
    drafts: Sequence[RequestDraft],
    depots: tuple[str, ...],
    recipe: Recipe,
    streams: Streams,
) -> Equipment:
    # A dropped trailer is used up, so drops need trailers of their own.
    trailer_count = math.ceil(
        exact(recipe.trailers_per_truck) * truck_count
        + exact(recipe.trailers_per_drop) * sum(draft.drop_trailer for draft in drafts)
    )
    wanted = Counter(draft.size for draft in drafts if draft.kind is OE)
    stock = {size: math.ceil(exact(recipe.empties_per_oe) * wanted[size]) for size in Size}
    check_count(truck_count, MAX_TRUCKS, "trucks (see trucks_per_request)")
    check_count(trailer_count, MAX_TRAILERS, "trailers (see trailers_per_truck)")
    check_count(sum(stock.values()), MAX_CONTAINERS, "empties (see empties_per_oe)")
    yards = streams("yards").shuffled(depots)[: recipe.yards] if recipe.yards else depots
    suppliers = depots
    if recipe.empty_depots:
        suppliers = tuple(streams("empty depots").shuffled(depots)[: recipe.empty_depots])
    stream = streams("equipment")

    def homes(count: int, sites: Sequence[str]) -> "enumerate[str]":
        return enumerate((stream.choice(sites) for _ in range(count)), start=1)

    trucks = tuple(
        Truck(
            id=f"T{number}",
            start_site=home,
            end_sites=depots if recipe.truck_ends == "any" else (home,),
            available_from_s=recipe.trucks_from_s,
            labels={"driver": f"Driver {number}"} if recipe.labels else {},
        )
        for number, home in homes(truck_count, yards)
    )
    trailers = tuple(
        Trailer(
            id=f"M{number}",
            depot=home,
            return_sites=depots if recipe.trailer_returns == "any" else (home,),
        )
        for number, home in homes(trailer_count, yards)
    )
    sizes = [size for size, count in stock.items() for _ in range(count)]
    containers = tuple(
        EmptyContainer(id=f"E{number}", depot=home, size=sizes[number - 1])
        for number, home in homes(len(sizes), suppliers)
    )
    if recipe.share_short_shifts:
        trucks = _with_short_shifts(trucks, recipe, streams("shifts"))
    trucks = _with_payloads(trucks, recipe.truck_payloads_kg, streams("truck payloads"))
    trailers = _with_payloads(trailers, recipe.trailer_payloads_kg, streams("trailer payloads"))
    all_day = [truck.id for truck in trucks[1:] if truck.available_until_s is None]
    hours = map(RegularHours, _dealt(len(all_day), recipe.shifts, streams("weekly shifts")))
    return Equipment(
        trucks,
        _short_and_booked(trailers, recipe, streams),
        containers,
        tuple(ReturnDepot(site=at) for at in depots),
        dict(zip(all_day, hours, strict=False)),
    )


def _dealt(count: int, weights: Mapping[T, float], stream: Stream) -> list[T]:
    """None at all, if there are no weights."""
    ordered = {item: exact(weights[item]) for item in sorted(weights, key=str)}
    return stream.apportioned(count, ordered) if weights else []


def _with_payloads(
    things: tuple[V, ...], weights: Mapping[int, float], stream: Stream
) -> tuple[V, ...]:
    if not weights:
        return things
    strongest_kg = max(payload_kg for payload_kg, weight in weights.items() if weight)
    payloads_kg = [strongest_kg, *_dealt(len(things) - 1, weights, stream)]
    return tuple(replace(each, payload_kg=kg) for each, kg in zip(things, payloads_kg, strict=True))


def _short_and_booked(
    trailers: Sequence[Trailer], recipe: Recipe, streams: Streams
) -> tuple[Trailer, ...]:
    changed, others = list(trailers), range(1, len(trailers))
    for number in streams("short trailers").share_of(others, exact(recipe.share_short_trailers)):
        changed[number] = replace(changed[number], units=Size.FT20.units)
    stream = streams("booked trailers")
    for number in stream.share_of(others, exact(recipe.share_booked_trailers)):
        free_s = recipe.first_opening_s + stream.between(0, from_hours(recipe.booked_h))
        changed[number] = replace(changed[number], available_from_s=free_s)
    return tuple(changed)


def restrict_customers(
    drafts: Sequence[RequestDraft], equipment: Equipment, recipe: Recipe, stream: Stream
) -> None:
    """Some warehouses admit only some of the trucks."""
    customers = sorted({draft.customer for draft in drafts if not draft.at_port})
    first, *others = (truck.id for truck in equipment.trucks)
    admitted = {}
    for customer in stream.share_of(customers, exact(recipe.share_restricted_customers)):
        chosen = set(stream.share_of(others, exact(recipe.share_admitted_trucks)))
        admitted[customer] = (first, *(truck for truck in others if truck in chosen))
    for draft in drafts:
        draft.trucks = admitted.get(draft.customer)


def may_pull(truck: Truck, box: RequestDraft) -> bool:
    is_admitted = box.trucks is None or truck.id in box.trucks
    return is_admitted and (truck.payload_kg is None or box.heaviest_kg <= truck.payload_kg)


def may_carry(trailer: Trailer, box: RequestDraft) -> bool:
    """What the instance's own figures allow, every box keeps to."""
    has_room = trailer.units is None or box.size.units <= trailer.units
    return has_room and (trailer.payload_kg is None or box.heaviest_kg <= trailer.payload_kg)


def stand_on_trailers(
    drafts: Sequence[RequestDraft], equipment: Equipment, recipe: Recipe, stream: Stream
) -> None:
    """Puts some of the boxes that wait at warehouses on trailers, which come on top of the rest."""
    if not recipe.share_on_trailers:
        return
    waiting = [box for box in boxes_of(drafts) if box.kind in (OF, IE) and not box.at_port]
    for number, box in enumerate(stream.share_of(waiting, exact(recipe.share_on_trailers)), 1):
        return_sites = stream.choice(equipment.trailers).return_sites
        box.trailer = replace(
            equipment.trailers[0], id=f"S{number}", depot=box.customer, return_sites=return_sites
        )


def _with_short_shifts(
    trucks: Sequence[Truck], recipe: Recipe, stream: Stream
) -> tuple[Truck, ...]:
    """The first truck is always available, so that no request falls between the shifts."""
    changed = list(trucks)
    for number in stream.share_of(range(1, len(trucks)), exact(recipe.share_short_shifts)):
        length_s = from_hours(recipe.shift_h) + stream.between(0, from_hours(recipe.shift_spread_h))
        last_start_s = max(recipe.trucks_from_s, recipe.last_closing_s - length_s)
        from_s = stream.between(recipe.trucks_from_s, last_start_s)
        changed[number] = replace(
            trucks[number], available_from_s=from_s, available_until_s=from_s + length_s
        )
    return tuple(changed)


def draw_lines(
    orders: Sequence[Order], equipment: Equipment, recipe: Recipe, streams: Streams
) -> Equipment:
    """Gives each order a line. Returns the equipment with lines on its empties and depots."""
    if not recipe.lines:
        return equipment
    weights = {f"L{number}": 1 for number in range(1, recipe.lines + 1)}
    lines, stream = Distribution(weights), streams("lines")
    if recipe.share_top_line is not None:
        lines = favouring(weights, ["L1"], exact(recipe.share_top_line))
    for order in orders:
        line = lines.draw(stream)
        for leg in legs_of(order):
            leg.line = line
    wanted = [box for order in orders for box in order if box.kind is OE]
    return equipment._replace(
        containers=tuple(_stock_by_line(equipment.containers, wanted, streams("stock lines"))),
        return_depots=_depots_by_line(
            equipment.return_depots, list(weights), recipe, streams("depot lines")
        ),
    )


def name_depots(
    drafts: Sequence[RequestDraft], equipment: Equipment, recipe: Recipe, stream: Stream
) -> None:
    """Names a depot that takes an IE's empty, or one where an empty is kept for an OE.

    Two OE requests are given the same empty only if the stock is short.
    """
    if not recipe.share_named_depots:
        return
    alike = defaultdict(list)
    for empty in equipment.containers:
        alike[empty.size, empty.line].append(empty)
    stock = {key: cycle(empties) for key, empties in alike.items()}
    empties = [draft for draft in drafts if draft.kind in (IE, OE)]
    for draft in stream.share_of(empties, exact(recipe.share_named_depots)):
        if draft.kind is OE:
            draft.empty = next(stock[draft.size, draft.line])
            draft.ends = draft.ends._replace(pickup=draft.empty.depot)
        else:
            depot = stream.choice(equipment.depots_taking(draft.line))
            draft.ends = draft.ends._replace(delivery=depot)


def _stock_by_line(
    containers: Sequence[EmptyContainer], wanted: Sequence[RequestDraft], stream: Stream
) -> Iterator[EmptyContainer]:
    """The stock follows the demand. However short it is, each line in demand has one empty."""
    count = len(containers)
    for size in Size:
        empties = [empty for empty in containers if empty.size is size]
        lines = stream.shuffled(draft.line for draft in wanted if draft.size is size)
        distinct = list(dict.fromkeys(lines))
        for line in distinct:
            lines.remove(line)
        while len(empties) < len(distinct):
            count += 1
            empties.append(replace(stream.choice(empties), id=f"E{count}"))
        for empty, line in zip(empties, cycle(distinct + lines)):
            yield replace(empty, line=line)


def _depots_by_line(
    depots: Sequence[ReturnDepot], lines: Sequence[str], recipe: Recipe, stream: Stream
) -> tuple[ReturnDepot, ...]:
    count = max(1, nearest_whole(exact(recipe.share_depots_per_line) * len(depots)))
    taken = defaultdict(list)
    for line in lines:
        for depot in stream.shuffled(depots)[:count]:
            taken[depot].append(line)
    return tuple(replace(depot, lines=tuple(taken[depot])) for depot in depots if depot in taken)
