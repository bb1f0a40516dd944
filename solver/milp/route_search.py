"""Solves a level on the route model: price, list every route that could still help, then choose.

Column generation gives prices and a bound. A plan that costs `gap` more than that bound has no
route whose reduced cost is above `gap`, so the model over just those routes decides exactly.
"""

from contextlib import suppress

import numpy as np

from ttcrp.solver.milp.column_generation import ColumnGeneration
from ttcrp.solver.milp.graphs import can_be_listed
from ttcrp.solver.milp.label_store import GaveUpError
from ttcrp.solver.milp.level import Level
from ttcrp.solver.milp.paths import Path, keeps_its_equipment, score_of
from ttcrp.solver.milp.pricing import Pricer
from ttcrp.solver.milp.route_model import Rows, whole_model

_FIRST_GAP = 0.002
_NODES_FOR_A_GUESS = 50
_FEW_ROUTES, _MOST_ROUTES = 5_000, 200_000


def search_routes(level: Level) -> None:
    """Leaves the level open, with the bound of its relaxation, if its routes cannot be listed."""
    pricer = Pricer(level.network, level.deadline)
    lists = can_be_listed(level.network) and pricer.can_keep_apart
    generation = ColumnGeneration(level, pricer)
    with suppress(GaveUpError):
        generation.relax()
        if lists and pricer.apart:
            with suppress(GaveUpError):
                _close_gap(level, pricer, generation, _FEW_ROUTES)
        if generation.is_hopeless and not lists:
            return
        generation.tighten()
        if lists:
            with suppress(GaveUpError):
                _close_gap(level, pricer, generation, _MOST_ROUTES)
        generation.polish()


def _close_gap(
    level: Level, pricer: Pricer, generation: ColumnGeneration, most_routes: int
) -> None:
    """Widens the gap within which all routes are listed, as a poor plan would ask for too many."""
    if not (generation.proof and level.is_open):
        return
    least, rows, prices, cheapest = generation.proof
    legal = [path for path in generation.bundle.paths if keeps_its_equipment(level.network, path)]
    _choose(level, rows, legal, max_nodes=_NODES_FOR_A_GUESS)
    travel = score_of(level.network, level.incumbent).travel
    gap, whole = _FIRST_GAP * (1 + level.cost.travel_weight * travel), rows.whole(prices)
    while level.is_open:
        target = min(max(int(np.ceil(least + gap)), level.bound), level.value - 1)
        limits = rows.dearest_routes(whole, cheapest, target)
        paths = pricer.within(rows.reduced(whole), rows.cuts, limits, most_routes)
        bound = _choose(level, rows, paths)
        level.raise_bound(target + 1 if bound > target + 1 else bound)
        if level.bound <= target:
            return
        gap *= 2


def _choose(level: Level, rows: Rows, paths: list[Path], *, max_nodes: int | None = None) -> float:
    """Offers the best plan made of `paths` and the plan's own, and bounds all such plans."""
    if not level.is_open:
        return -np.inf
    if not paths and not level.incumbent:
        return level.value
    paths = [*dict.fromkeys([*level.incumbent, *paths])]
    start = list(range(len(level.incumbent)))
    bound, chosen = level.solve(whole_model(rows, paths), len(paths), start, max_nodes=max_nodes)
    if chosen is not None:
        level.offer(tuple(paths[column] for column in chosen))
    return bound
