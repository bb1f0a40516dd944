"""The objective as prices, in units of travel, that annealing can add up."""

from typing import NamedTuple

import numpy as np

from ttcrp.problem.parts import NO_ROAD
from ttcrp.solver.objective import CRITERIA, Objective
from ttcrp.solver.routing.model import Model

# Ample, yet small enough to leave the last metre visible in a float.
_LONGEST_LEGS_A_TRUCK_SAVES = 50
_TRUCKS_A_REQUEST_NEEDS = 8
_MOST_SITES_SAMPLED = 1_000


class Prices(NamedTuple):
    unserved: float
    truck: float


def prices_of(objective: Objective, model: Model) -> Prices:
    """Each criterion outweighs what one step can change in those that rank below it."""
    first = objective.levels[0]
    if sum(map(bool, first)) > 1:
        return Prices(first.unserved / first.travel, first.trucks / first.travel)
    ranked = [CRITERIA[level.index(1)] for level in objective.levels]
    ranked += [name for name in CRITERIA if name not in ranked]
    costs = model.arcs.cost
    spans = {
        "unserved": model.request_count + 1,
        "trucks": _TRUCKS_A_REQUEST_NEEDS,
        "travel": _LONGEST_LEGS_A_TRUCK_SAVES * int(costs.max(initial=1, where=costs < NO_ROAD)),
    }
    prices, price = {}, 1.0
    for name in reversed(ranked):
        prices[name], price = price, price * spans[name]
    return Prices(prices["unserved"] / prices["travel"], prices["trucks"] / prices["travel"])


def typical_leg(model: Model) -> float:
    """The mean travel between the sites in use, which sets the scale of temperature and noise.

    Far outliers are capped, since some users write a huge number where there is no road.
    """
    sites = np.unique(model.options.site)
    sites = sites[:: 1 + len(sites) // _MOST_SITES_SAMPLED]
    costs = model.arcs.cost[np.ix_(sites, sites)]
    costs = costs[costs < NO_ROAD]
    if not costs.any():
        return 1.0
    cap = 20 * np.quantile(costs[costs > 0], 0.25)
    return max(float(np.minimum(costs, cap).mean()), 1.0)
