"""How requests belong together: the two legs of a box, and the boxes of an order."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from msgspec.structs import asdict

from ttcrp.generator.draft import Ends, Order, RequestDraft, boxes_of
from ttcrp.generator.geography import Geography
from ttcrp.generator.recipe import Recipe, exact, from_hours
from ttcrp.generator.stream import Distribution, Stream, nearest_whole
from ttcrp.generator.windows import IE, IF, OE, OF
from ttcrp.problem import Link


def linked_share(recipe: Recipe) -> Fraction:
    """The share of requests that are second legs: a box with two legs is two requests."""
    return exact(recipe.share_two_leg) / (1 + exact(recipe.share_two_leg))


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
    pairs = pairs[: nearest_whole(linked_share(recipe) * len(drafts))]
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


def label_orders(orders: Sequence[Order]) -> None:
    for number, order in enumerate(orders, start=1):
        for place, box in enumerate(order, start=1):
            for leg in box.legs:
                leg.labels = {"booking": f"B{number}", "container": f"B{number}/{place}"}
