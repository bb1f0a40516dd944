"""The objective as prices, in units of travel, that annealing can add up."""

from typing import NamedTuple

from ttcrp.solver.objective import CRITERIA, Objective

# Ample, yet small enough to leave the last metre visible in a float.
_LONGEST_LEGS_A_TRUCK_SAVES = 50
_TRUCKS_A_REQUEST_NEEDS = 8


class Prices(NamedTuple):
    unserved: float
    truck: float


def prices_of(objective: Objective, longest_leg: int, request_count: int) -> Prices:
    """Each criterion outweighs what one step can change in those that rank below it."""
    first = objective.levels[0]
    if sum(map(bool, first)) > 1:
        return Prices(first.unserved / first.travel, first.trucks / first.travel)
    ranked = [CRITERIA[level.index(1)] for level in objective.levels]
    ranked += [name for name in CRITERIA if name not in ranked]
    spans = {
        "unserved": request_count + 1,
        "trucks": _TRUCKS_A_REQUEST_NEEDS,
        "travel": _LONGEST_LEGS_A_TRUCK_SAVES * max(longest_leg, 1),
    }
    prices, price = {}, 1.0
    for name in reversed(ranked):
        prices[name], price = price, price * spans[name]
    return Prices(prices["unserved"] / prices["travel"], prices["trucks"] / prices["travel"])
