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
from ttcrp.solver.milp.cuts import Cuts
from ttcrp.solver.milp.label_store import GaveUpError
from ttcrp.solver.milp.level import Branch, Goal, Level
from ttcrp.solver.milp.paths import Path, keeps_its_equipment, score_of
from ttcrp.solver.milp.pricing import Pricer
from ttcrp.solver.milp.route_model import Rows, whole_model
from ttcrp.solver.result import Multipliers

_FIRST_GAP = 0.002
_NARROWER = 0.7
_NODES_FOR_A_GUESS = 50
_MOST_ROUTES = 5_000


def search_routes(level: Level) -> None:
    """Leaves the level open, with the bound of its relaxation, unless the model is exact."""
    with suppress(GaveUpError):
        _RouteSearch(level).run()


class _Leaf(NamedTuple):
    """The plans that keep some branches, with what column generation has found for them."""

    bound: int
    estimate: float
    goal: Goal
    multipliers: Multipliers
    paths: list[Path]
    halves: list[Branch]

    @classmethod
    def of(cls, level: Level, generation: ColumnGeneration) -> "_Leaf":
        bundle, proof = generation.bundle, generation.proof
        return cls(
            level.bound,
            proof.bound if proof else 0,
            level.goal,
            generation.multipliers(),
            [*bundle.used()] if level.is_open else [],
            halves(level, bundle) if level.is_open else [],
        )


class _RouteSearch:
    def __init__(self, level: Level) -> None:
        self._level, self._pricer = level, Pricer(level.network, level.deadline)
        self._widest_gap = np.inf
        """Beyond it, listing is likely to give up as it did before."""

    def run(self) -> None:
        level, is_exact = self._level, self._level.network.pairs.is_exact
        generation = ColumnGeneration(level, self._pricer)
        generation.relax()
        self._close_gap(level, generation)
        if generation.is_hopeless:
            return
        generation.tighten()
        self._close_gap(level, generation)
        if is_exact:
            self._branch(generation)
        else:
            generation.polish()

    def _branch(self, root: ColumnGeneration) -> None:
        """Splits the lowest leaf, until none is below the plan or that one has no fraction."""
        level = self._level
        leaves = [_Leaf.of(level, root)]
        while level.is_open and leaves[0].halves:
            leaf = leaves.pop(0)
            leaves += [self._half(leaf, branch) for branch in leaf.halves]
            leaves.sort(key=lambda leaf: (leaf.bound, leaf.estimate))
            level.raise_bound(leaves[0].bound)

    def _half(self, leaf: _Leaf, branch: Branch) -> _Leaf:
        half = replace(
            self._level,
            goal=leaf.goal._replace(branches=(*leaf.goal.branches, branch)),
            bound=leaf.bound,
            on_bound=lambda _: None,
            multipliers=leaf.multipliers,
        )
        generation = ColumnGeneration(half, self._pricer)
        generation.bundle.add([*filter(self._pricer.allows, leaf.paths)])
        generation.relax()
        generation.tighten()
        self._close_gap(half, generation)
        if not (found := _Leaf.of(half, generation)).halves and half.is_open:
            self._guess(half, generation)
            generation.polish()
            found = _Leaf.of(half, generation)
        self._level.offer(half.incumbent)
        return found

    def _close_gap(self, level: Level, generation: ColumnGeneration) -> None:
        """Widens the gap within which routes are listed, as a poor plan would ask for too many."""
        pricer, proof = self._pricer, generation.proof
        if not (level.network.pairs.is_exact and pricer.apart and proof and level.is_open):
            return
        least, rows, prices, cheapest = proof
        if not level.goal.branches:
            self._guess(level, generation)
        travel = score_of(level.network, level.incumbent).travel
        gap, whole = _FIRST_GAP * (1 + level.cost.travel_weight * travel), rows.whole(prices)
        while level.is_open:
            target = min(max(int(np.ceil(least + gap)), level.bound), level.value - 1)
            if target - least > self._widest_gap:
                return
            limits = rows.dearest_routes(whole, cheapest, target)
            try:
                paths = pricer.within(
                    rows.reduced(whole), rows.cuts, rows.sums(), limits, _MOST_ROUTES
                )
            except GaveUpError:
                self._widest_gap = _NARROWER * (target - least)
                return
            bound = _choose(level, rows.cuts, paths)
            level.raise_bound(target + 1 if bound > target + 1 else bound)
            if level.bound <= target:
                return
            gap *= 2

    def _guess(self, level: Level, generation: ColumnGeneration) -> None:
        """Looks for a better plan among the routes that column generation has found."""
        paths = [
            path for path in generation.bundle.paths if keeps_its_equipment(level.network, path)
        ]
        _choose(level, generation.bundle.rows.cuts, paths, max_nodes=_NODES_FOR_A_GUESS)


def _choose(level: Level, cuts: Cuts, paths: list[Path], *, max_nodes: int | None = None) -> float:
    """Offers the best plan made of `paths` and the plan's own, and bounds all such plans."""
    if not level.is_open:
        return -np.inf
    if not paths and not level.incumbent:
        return level.value
    rows = Rows(level.network, level.goal._replace(branches=()), cuts)
    paths = [*dict.fromkeys([*level.incumbent, *paths])]
    start = list(range(len(level.incumbent)))
    bound, chosen = level.solve(whole_model(rows, paths), len(paths), start, max_nodes=max_nodes)
    if chosen is not None:
        level.offer(tuple(paths[column] for column in chosen))
    return bound
