"""Bounds under the objective "cost", by the same column generation.

In a network `by_cost`, only requests that no subcontractor takes count as unserved, and travel is
money. The quick and flow bounds know neither, so each level starts from a floor of its own.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ttcrp.problem import ContainerStock, Instance, Solution
from ttcrp.solver.bounds import BoundProver
from ttcrp.solver.bounds.drives import NEVER_S, NO_ROAD_S, direct_drives_s, shortest_paths
from ttcrp.solver.bounds.relaxing import can_be_bounded
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.events import Pairs, TooLargeError, network_of
from ttcrp.solver.milp.level import Goal, Level
from ttcrp.solver.milp.levels import FIRST_SHARE, status_of
from ttcrp.solver.milp.paths import paths_of
from ttcrp.solver.objective import Price, Score
from ttcrp.solver.result import Status


class PriceProof(NamedTuple):
    bounds: Price
    status: Status


def prove_price(
    instance: Instance,
    solution: Solution,
    price: Price,
    *,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    time_limit_s: float | None = None,
    workers: int = 1,
    should_stop: Callable[[], bool] = lambda: False,
    on_bounds: Callable[[Price], object] = lambda _: None,
) -> PriceProof:
    """As `prove_bounds`. The bound on the cost holds among the plans that strand no more."""
    from ttcrp.solver.milp.column_generation import checked
    from ttcrp.solver.milp.route_search import search_routes

    with Deadline(time_limit_s, should_stop, workers=workers) as deadline:
        pairs = Pairs.of(instance, ContainerStock(container_stock), by_cost=True)
        bounds = Price(_least_stranded(pairs), 0)

        def raise_stranded(stranded: int) -> None:
            nonlocal bounds
            on_bounds(bounds := bounds._replace(stranded=stranded))

        def raise_cost(grains: int) -> None:
            nonlocal bounds
            cost = checked(pairs.tariff.least_bill(grains), price.cost)
            on_bounds(bounds := bounds._replace(cost=cost))

        raise_cost(least_cost := _least_cost(pairs, price.stranded))
        levels = (
            (Score(1, 0, 0), bounds.stranded, raise_stranded, FIRST_SHARE),
            (Score(0, 0, 1), least_cost, raise_cost, 1),
        )
        was_cut_short = False
        with deadline.catching_ctrl_c(), suppress(TooLargeError):
            network = network_of(pairs)
            for weights, least, on_bound, share in levels:
                level = Level(
                    network=network,
                    goal=Goal(weights, (0, price.stranded), (0, len(instance.trucks))),
                    incumbent=paths_of(network, solution),
                    bound=least,
                    deadline=deadline,
                    on_bound=on_bound,
                )
                with deadline.shortened(share * deadline.left_s):
                    if level.is_open:
                        search_routes(level)
                    was_cut_short |= deadline.is_over()
    if deadline.got_ctrl_c:
        raise KeyboardInterrupt
    return PriceProof(bounds, status_of(deadline, bounds == price, was_cut_short))


def _least_stranded(pairs: Pairs) -> int:
    prover = BoundProver(pairs.instance, pairs.stock)
    beyond_subcontractors = prover.least_unserved[-1] - int((~pairs.counted).sum())
    return max(int((prover.out_of_reach & pairs.counted).sum()), beyond_subcontractors)


def _least_cost(pairs: Pairs, stranded: int) -> int:
    """Each request costs its share of its loaded drive, or else what a subcontractor asks."""
    if not can_be_bounded(pairs.instance):
        return 0
    tasks, has_road = pairs.tasks, direct_drives_s(pairs.instance) < NO_ROAD_S
    legs = np.where(has_road, pairs.travel, NEVER_S)
    legs = shortest_paths(legs, np.zeros(len(legs), dtype=np.int64))
    own = np.full(tasks.size, NEVER_S)
    for n in np.flatnonzero(tasks.servable):
        own[n] = legs[np.ix_(*pairs.conditions.ends[n])].min() * tasks.units[n]
        own[n] //= tasks.trailer_units
    outsourced = np.minimum(own, pairs.tariff.unserved)[~pairs.counted]
    return int(outsourced.sum() + np.sort(own[pairs.counted])[::-1][stranded:].sum())
