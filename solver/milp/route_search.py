"""Solves a level on the route model: price, list every route that could still help, then choose.

Column generation gives prices and a bound. A plan that costs `gap` more than that bound has no
route whose reduced cost is above `gap`, so the model over just those routes decides exactly.
Where those are too many, it branches.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ttcrp.solver.milp.branching import halves
from ttcrp.solver.milp.column_generation import ColumnGeneration
from ttcrp.solver.milp.graphs import can_be_listed
from ttcrp.solver.milp.label_store import GaveUpError
from ttcrp.solver.milp.level import Goal, Level
from ttcrp.solver.milp.paths import Path, keeps_its_equipment, score_of
from ttcrp.solver.milp.pricing import Pricer
from ttcrp.solver.milp.route_model import Rows, whole_model
from ttcrp.solver.result import Multipliers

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
            _close_gap(level, pricer, generation, _FEW_ROUTES)
        if generation.is_hopeless and not lists:
            return
        generation.tighten()
        if lists:
            _close_gap(level, pricer, generation, _MOST_ROUTES)
            _branch(level, pricer, generation)
        else:
            generation.polish()


class _Leaf(NamedTuple):
    """The plans that keep some branches, with what column generation has found for them."""

    bound: int
    goal: Goal
    multipliers: Multipliers
    used: dict[Path, float]


def _branch(level: Level, pricer: Pricer, generation: ColumnGeneration) -> None:
    """Splits the leaf with the lowest bound, until none is below the plan or it has no fraction.

    A leaf's routes are never listed: listing keeps one of like routes, maybe one of another leaf.
    """
    leaves = [_Leaf(level.bound, level.goal, generation.multipliers(), generation.bundle.used())]
    while level.is_open:
        bound, goal, multipliers, used = leaves.pop(0)
        if not (rows := halves(level.network, used, f"branch {len(goal.branches)}")):
            return
        for row in rows:
            half = replace(
                level,
                goal=goal._replace(branches=(*goal.branches, row)),
                bound=bound,
                on_bound=lambda _: None,
                multipliers=multipliers,
            )
            generation = ColumnGeneration(half, pricer)
            generation.bundle.add([*used])
            generation.relax()
            generation.tighten()
            if half.is_open and not halves(level.network, generation.bundle.used(), ""):
                _guess(level, generation)
                generation.polish()
            found = generation.multipliers(), generation.bundle.used()
            leaves.append(_Leaf(half.bound, half.goal, *found))
        leaves.sort(key=lambda leaf: leaf.bound)
        level.raise_bound(leaves[0].bound)


def _close_gap(
    level: Level, pricer: Pricer, generation: ColumnGeneration, most_routes: int
) -> None:
    """Widens the gap within which all routes are listed, as a poor plan would ask for too many."""
    if not (generation.proof and level.is_open):
        return
    least, rows, prices, cheapest = generation.proof
    _guess(level, generation)
    travel = score_of(level.network, level.incumbent).travel
    gap, whole = _FIRST_GAP * (1 + level.cost.travel_weight * travel), rows.whole(prices)
    while level.is_open:
        target = min(max(int(np.ceil(least + gap)), level.bound), level.value - 1)
        limits = rows.dearest_routes(whole, cheapest, target)
        try:
            paths = pricer.within(rows.reduced(whole), rows.cuts, limits, most_routes)
        except GaveUpError:
            return
        bound = _choose(level, rows, paths)
        level.raise_bound(target + 1 if bound > target + 1 else bound)
        if level.bound <= target:
            return
        gap *= 2


def _guess(level: Level, generation: ColumnGeneration) -> None:
    """Looks for a better plan among the routes that column generation has found."""
    legal = [path for path in generation.bundle.paths if keeps_its_equipment(level.network, path)]
    rows = Rows(level.network, level.goal, generation.bundle.rows.cuts)
    _choose(level, rows, legal, max_nodes=_NODES_FOR_A_GUESS)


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
