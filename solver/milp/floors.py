"""What the bounds of `solver/bounds` leave open for each level of an objective."""

from collections.abc import Callable, Sequence

import numpy as np

from ttcrp.problem import ContainerStock, Instance
from ttcrp.solver.bounds import BoundProver, lower_bounds
from ttcrp.solver.milp.level import Goal, weigh
from ttcrp.solver.objective import Score
from ttcrp.solver.result import Bounds


class Floors:
    def __init__(self, instance: Instance, stock: ContainerStock) -> None:
        self._instance, self._stock = instance, stock
        self._prover = BoundProver(instance, stock)
        self._known: list[tuple[Score, Bounds]] = []

    def add(self, score: Score, bounds: Bounds) -> None:
        """Bounds that were proved for a plan of this score."""
        self._known.append((score, bounds))

    def add_flow(self, score: Score, should_stop: Callable[[], bool]) -> None:
        if not should_stop():
            counts = {"unserved": score.unserved, "trucks": score.trucks}
            self.add(
                score, lower_bounds(self._instance, self._stock, should_stop=should_stop, **counts)
            )

    def bounds(self, unserved: int, trucks: int) -> Bounds:
        """For a plan that has these counts."""
        fewest, fleet, travel = self._prover.bounds(unserved)
        for score, known in self._known:
            fewest = max(fewest, known.unserved)
            if unserved <= score.unserved:
                fleet = max(fleet, known.trucks)
                if trucks <= score.trucks:
                    travel = max(travel or 0, known.travel or 0)
        return Bounds(fewest, fleet, travel)

    def goal(self, levels: Sequence[Score], best: Score, proved: Sequence[int] = ()) -> Goal:
        """For the last of `levels`, among the plans that are no worse than `best` in any of them.

        `proved` has bounds on the levels, each among the plans no worse in those before it.
        """
        table = self._prover.least_unserved
        trucks = np.arange(max(len(table), best.trucks + 1))
        least = np.array(table)[trucks.clip(max=len(table) - 1)]
        most = np.full(len(trucks), len(self._instance.requests))
        for weights in levels:
            left = weigh(weights, best) - weights.trucks * trucks.astype(object)
            allowed = left // weights.unserved if weights.unserved else np.where(left < 0, -1, most)
            most = np.minimum(most, allowed)
        possible = np.flatnonzero(least <= most)
        highest = int(most[possible].max()), int(possible[-1])
        known = self.bounds(*highest)
        lowest = [
            max(int(least[possible].min()), known.unserved),
            max(int(possible[0]), known.trucks),
        ]
        ceilings = []
        for depth, weights in enumerate(levels[:-1]):
            if weights.travel or (weights.unserved and weights.trucks):
                ceilings.append((weights, weigh(weights, best)))
            elif proved and sum(weights) == 1:
                lowest[weights.index(1)] = max(lowest[weights.index(1)], proved[depth])
        unserved, fleet = zip(lowest, highest, strict=True)
        return Goal(levels[-1], unserved, fleet, tuple(ceilings))

    def least_cost(self, goal: Goal) -> int:
        travel = self.bounds(goal.unserved[1], goal.trucks[1]).travel or 0
        return weigh(goal.weights, Score(goal.unserved[0], goal.trucks[0], travel))
