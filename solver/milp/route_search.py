"""Solves a level on the route model: price, list every route that could still help, then choose.

Column generation gives prices and a bound. A plan that costs `gap` more than that bound has no
route whose reduced cost is above `gap`, so the model over just those routes decides exactly.
"""

from contextlib import suppress
from itertools import count
from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import Floats
from ttcrp.solver.milp.graphs import fits_in_bits
from ttcrp.solver.milp.level import Level
from ttcrp.solver.milp.paths import Path, score_of
from ttcrp.solver.milp.pricing import MAX_LABELS, GaveUpError, Pricer
from ttcrp.solver.milp.route_model import RouteModel

_SMOOTHING = 0.7
_ROUNDS_BETWEEN_BOUNDS = 12
_FIRST_GAP = 0.002
_NODES_FOR_A_GUESS = 50
_NOISE = 1e-9


class _Estimate(NamedTuple):
    """A Lagrangian bound, proved only if pricing was exact, and the routes that pull it down."""

    bound: float
    prices: Floats
    paths: list[Path]


def search_routes(level: Level) -> None:
    """Leaves the level open if pairs or routes are too many."""
    if not fits_in_bits(level.network):
        return
    pricer, model = Pricer(level.network, level.deadline), RouteModel(level)
    with suppress(GaveUpError):
        best = _generate_routes(level, pricer, model, model.even_prices(), exact=False)
        _choose(level, model.paths, max_nodes=_NODES_FOR_A_GUESS)
        best = _generate_routes(level, pricer, model, best.prices, exact=True)
        _close_gap(level, pricer, model.reduced_costs(best.prices), best.bound)


def _generate_routes(
    level: Level, pricer: Pricer, model: RouteModel, prices: Floats, *, exact: bool
) -> _Estimate:
    """Adds routes until none would lower the relaxation.

    Prices are drawn towards the best so far, since those of the relaxation swing widely.
    """
    best, smoothing, noise = _Estimate(-np.inf, prices, []), 1.0, _noise(level)
    for done in count():
        if not level.is_open:
            break
        duals = model.prices()
        prices = smoothing * best.prices + (1 - smoothing) * duals
        estimate = _price(level, pricer, model, prices, exact=exact)
        best = max(best, estimate, key=lambda each: each.bound)
        if best.bound >= model.worth(duals) - noise:
            break
        if not exact and done % _ROUNDS_BETWEEN_BOUNDS == 0:
            # So that a search which runs out of time has a bound to report.
            with suppress(GaveUpError):
                _price(level, pricer, model, best.prices, exact=True, max_labels=MAX_LABELS // 16)
        reduced = model.reduced_costs(duals)
        added = model.add([path for path in estimate.paths if reduced[list(path)].sum() < -noise])
        if not added and not smoothing:
            break
        smoothing = _SMOOTHING if added else 0.0
    return best


def _price(
    level: Level,
    pricer: Pricer,
    model: RouteModel,
    prices: Floats,
    *,
    exact: bool,
    max_labels: int = MAX_LABELS,
) -> _Estimate:
    found = pricer.cheapest(model.reduced_costs(prices), exact=exact, max_labels=max_labels)
    kinds = zip(level.network.pairs.truck_kinds, found, strict=True)
    least_costs = sorted(min(cost, 0.0) for trucks, (cost, _) in kinds for _ in trucks)
    bound = model.worth(prices) + sum(least_costs[: level.most_trucks])
    if exact:
        level.raise_bound(bound - _noise(level))
    return _Estimate(bound, prices, [path for _, paths in found for path in paths])


def _close_gap(level: Level, pricer: Pricer, reduced: Floats, bound: float) -> None:
    """Doubles the gap within which all routes are listed, as a poor plan would ask for too many."""
    gap = _FIRST_GAP * (
        1 + level.cost.travel_weight * score_of(level.network, level.incumbent).travel
    )
    while level.is_open:
        target = min(max(np.ceil(bound + gap), level.bound), level.value - 1)
        paths = pricer.within(reduced, target - bound + _noise(level))
        level.raise_bound(min(_choose(level, paths), target + 1))
        if level.bound <= target:
            return
        gap *= 2


def _choose(level: Level, paths: list[Path], *, max_nodes: int | None = None) -> float:
    """Offers the best plan made of `paths` and the plan's own, and bounds all such plans."""
    if not level.is_open:
        return -np.inf
    if not paths and not level.incumbent:
        return level.value
    model = RouteModel(level)
    model.add(paths)
    model.make_whole()
    start = list(range(len(level.incumbent)))
    bound, chosen = level.solve(model.highs, len(model.paths), start, max_nodes=max_nodes)
    if chosen is not None:
        level.offer(tuple(model.paths[column] for column in chosen))
    return bound


def _noise(level: Level) -> float:
    """More than the rounding error of any sum of prices."""
    return _NOISE * (1 + level.value + level.cost.constant)
