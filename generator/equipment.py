"""Trucks, trailers and empties, spread over the depots at random."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ttcrp.generator.cargo import Cargo
from ttcrp.generator.recipe import Recipe, exact
from ttcrp.generator.stream import Stream
from ttcrp.problem import EmptyContainer, RequestKind, Size, Trailer, Truck
from ttcrp.problem.limits import MAX_CONTAINERS, MAX_TRAILERS, MAX_TRUCKS, check_count


class Equipment(NamedTuple):
    trucks: tuple[Truck, ...]
    trailers: tuple[Trailer, ...]
    containers: tuple[EmptyContainer, ...]


def truck_range(requests: int, recipe: Recipe) -> tuple[int, int]:
    """The fewest and the most trucks that the recipe allows: one at least."""
    if requests in recipe.trucks_by_size:
        return recipe.trucks_by_size[requests], recipe.trucks_by_size[requests]
    fewest, most = (exact(ratio) * requests for ratio in recipe.trucks_per_request)
    at_least = max(1, math.ceil(fewest))
    return at_least, max(at_least, math.floor(most))


def draw_equipment(
    truck_count: int,
    cargo: Sequence[Cargo],
    depots: tuple[str, ...],
    recipe: Recipe,
    stream: Stream,
) -> Equipment:
    # A dropped trailer is used up, so drops need trailers of their own.
    trailer_count = math.ceil(
        exact(recipe.trailers_per_truck) * truck_count
        + exact(recipe.trailers_per_drop) * sum(box.drop_trailer for box in cargo)
    )
    wanted = Counter(box.size for box in cargo if box.kind is RequestKind.OUTBOUND_EMPTY)
    stock = {size: math.ceil(exact(recipe.empties_per_oe) * wanted[size]) for size in Size}
    check_count(truck_count, MAX_TRUCKS, "trucks (see trucks_per_request)")
    check_count(trailer_count, MAX_TRAILERS, "trailers (see trailers_per_truck)")
    check_count(sum(stock.values()), MAX_CONTAINERS, "empties (see empties_per_oe)")

    def homes(count: int) -> "enumerate[str]":
        return enumerate((stream.choice(depots) for _ in range(count)), start=1)

    trucks = tuple(
        Truck(
            id=f"T{number}",
            start_site=home,
            end_sites=depots if recipe.truck_ends == "any" else (home,),
            available_from_s=recipe.trucks_from_s,
        )
        for number, home in homes(truck_count)
    )
    trailers = tuple(
        Trailer(
            id=f"M{number}",
            depot=home,
            return_sites=depots if recipe.trailer_returns == "any" else (home,),
        )
        for number, home in homes(trailer_count)
    )
    sizes = [size for size, count in stock.items() for _ in range(count)]
    containers = tuple(
        EmptyContainer(id=f"E{number}", depot=home, size=sizes[number - 1])
        for number, home in homes(len(sizes))
    )
    return Equipment(trucks, trailers, containers)
