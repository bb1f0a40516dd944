"""What the requests carry, and how they make boxes and orders. Shares are met exactly."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec.structs import asdict

from ttcrp.generator.drawing.draft import (
    IE,
    IF,
    OE,
    OF,
    Ends,
    Order,
    RequestDraft,
    boxes_of,
    legs_of,
)
from ttcrp.generator.geography import Geography
from ttcrp.generator.recipes.recipe import Recipe, exact, from_hours, from_minutes
from ttcrp.generator.stream import Distribution, Stream, Streams, nearest_whole
from ttcrp.problem import Link, RequestKind, Size
from ttcrp.problem.limits import MAX_PRICE

MEASURED_WEIGHTS_KG = {
    Size.FT20: {0: 2_500, 10: 3_000, 50: 13_000, 90: 23_000, 100: 28_000},
    Size.FT40: {0: 4_000, 10: 5_000, 50: 5_000, 90: 30_000, 100: 30_000},
}
"""Percentiles of a haulier's full boxes. The lightest and the heaviest are our assumptions."""

_TARE_KG = {Size.FT20: 2_200, Size.FT40: 3_800}


def draw_cargo(count: int, recipe: Recipe, stream: Stream) -> list[RequestDraft]:
    mix = {kind: exact(getattr(recipe.mix, kind.value)) for kind in RequestKind}
    kinds = stream.apportioned(count, mix)
    long = set(stream.share_of(range(count), exact(recipe.share_40ft)))
    empties = [number for number, kind in enumerate(kinds) if kind in (IE, OE)]
    at_port = set(stream.share_of(empties, exact(recipe.share_empties_at_ports)))
    to_warehouses = [
        number for number, kind in enumerate(kinds) if kind in (IF, OE) and number not in at_port
    ]
    drops = set(stream.share_of(to_warehouses, exact(recipe.share_drops)))
    services_s = (recipe.service_s, recipe.service_s)
    return [
        RequestDraft(
            f"R{number + 1}",
            kind,
            Size.FT40 if number in long else Size.FT20,
            number in at_port,
            number in drops,
            services_s,
        )
        for number, kind in enumerate(kinds)
    ]


def draw_weights(drafts: Sequence[RequestDraft], recipe: Recipe, stream: Stream) -> None:
    """No box is heavier than the payload, so that each can at least travel alone."""
    given = {Size.FT20: recipe.weight_20ft_kg, Size.FT40: recipe.weight_40ft_kg}
    if recipe.heaviest_kg is None and not any(given.values()):
        return
    points = {size: sorted((given[size] or MEASURED_WEIGHTS_KG[size]).items()) for size in Size}
    for draft in drafts:
        is_empty = draft.kind in (IE, OE)
        weight_kg = _TARE_KG[draft.size] if is_empty else stream.from_quantiles(points[draft.size])
        draft.weight_kg = min(weight_kg, recipe.heaviest_kg or weight_kg)


def lengthen_services(drafts: Sequence[RequestDraft], recipe: Recipe, stream: Stream) -> None:
    if spread_s := from_minutes(recipe.service_spread_min):
        for draft in drafts:
            pickup_s, delivery_s = (each + stream.between(0, spread_s) for each in draft.services_s)
            draft.services_s = (pickup_s, delivery_s)


def link_legs(drafts: Sequence[RequestDraft], recipe: Recipe, stream: Stream) -> None:
    """Makes some IE requests follow an IF, and some OF requests an OE."""
    if not recipe.share_two_leg:
        return

    def of_kind(kind: str) -> list[RequestDraft]:
        shuffled = stream.shuffled(draft for draft in drafts if draft.kind == kind)
        return sorted(shuffled, key=lambda draft: draft.at_port)

    pairs = [
        pair
        for first, second in ((IF, IE), (OE, OF))
        for pair in zip(of_kind(first), of_kind(second), strict=False)
    ]
    # Both legs meet at a warehouse, so empties at ports are the last to be taken.
    pairs = sorted(stream.shuffled(pairs), key=lambda pair: pair[0].at_port or pair[1].at_port)
    pairs = pairs[: nearest_whole(recipe.share_second_legs * len(drafts))]
    weights = {name: exact(weight) for name, weight in asdict(recipe.two_leg_handling).items()}
    handlings = stream.apportioned(len(pairs), weights)
    for (first, second), handling in zip(pairs, handlings, strict=True):
        first.second_leg, first.drop_trailer = second, handling == "drop"
        first.at_port = second.at_port = False
        second.size = first.size
        second.follows = Link(
            request=first.id, wait_s=from_hours(recipe.loading_h), stay=handling == "stay"
        )


def group_orders(drafts: Sequence[RequestDraft], recipe: Recipe, stream: Stream) -> list[Order]:
    """Only boxes that are alike share an order, so every share of the recipe still holds."""
    if recipe.boxes_per_order.keys() == {1}:
        return [[box] for box in boxes_of(drafts)]
    weights = {count: exact(weight) for count, weight in sorted(recipe.boxes_per_order.items())}
    counts = Distribution(weights)
    alike = defaultdict(list)
    for box in boxes_of(drafts):
        alike[box.kind, box.size, box.at_port, len(box.legs)].append(box)
    orders = []
    for boxes in alike.values():
        first = 0
        while first < len(boxes):
            orders.append(boxes[first : first + counts.draw(stream)])
            first += len(orders[-1])
    return orders


def share_sites(orders: Sequence[Order], geography: Geography) -> None:
    """Starts each second leg at its first leg's customer, and gives an order one set of sites."""
    for first, *others in orders:
        if first.second_leg:
            port = first.second_leg.ends.delivery
            if port and not geography.has_road(first.customer, port):
                port = geography.nearest(first.customer, geography.ports)
            first.second_leg.ends = Ends(first.customer, port)
        for box in others:
            for leg, model in zip(box.legs, first.legs, strict=True):
                leg.ends = model.ends


def draw_terms(
    orders: Sequence[Order], geography: Geography, recipe: Recipe, streams: Streams
) -> None:
    """Which orders ride alone, and what a subcontractor asks for those that can be handed over."""
    for order in streams("alone").share_of(orders, exact(recipe.share_alone)):
        for leg in legs_of(order):
            leg.alone = leg.kind in (IF, OF)
    for order in streams("outsourcing").share_of(orders, exact(recipe.share_outsourceable)):
        for leg in legs_of(order):
            depot = geography.nearest(leg.customer, geography.depots)
            metres = geography.distance_m(*(site or depot for site in leg.ends))
            price = recipe.outsource_cost + recipe.outsource_per_km * metres // 1000
            leg.outsource_cost = min(price, MAX_PRICE)


def label_orders(orders: Sequence[Order]) -> None:
    for number, order in enumerate(orders, start=1):
        for place, box in enumerate(order, start=1):
            for leg in box.legs:
                leg.labels = {"booking": f"B{number}", "container": f"B{number}/{place}"}
