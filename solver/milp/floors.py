"""What the bounds of `solver/bounds` leave open for each level of an objective."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from ttcrp.solver.bounds import BoundProver, lower_bounds
from ttcrp.solver.bounds.drives import NEVER_S, NO_ROAD_S, Ints, direct_drives_s, shortest_paths
from ttcrp.solver.bounds.relaxing import can_be_bounded
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.events import Pairs
from ttcrp.solver.milp.level import Goal, weigh
from ttcrp.solver.objective import Score
from ttcrp.solver.result import Bounds

_MOST_REQUESTS_WITHOUT_FLOW = 30


class Floors(Protocol):
    def strengthen(self, score: Score, deadline: Deadline, *, is_all: bool) -> None:
        """Adds the bounds that take seconds. With `is_all`, no search will follow."""

    def goal(self, levels: Sequence[Score], best: Score, proved: Sequence[int]) -> Goal:
        """For the last of `levels`, among the plans that are no worse than `best` in any of them.

        `proved` has bounds on the levels, each among the plans no worse in those before it.
        """

    def least_cost(self, goal: Goal) -> int: ...


class ScoreFloors:
    """Bounds that are `known`, each for a plan of some score, spare the flow bounds."""

    def __init__(self, pairs: Pairs, known: Mapping[Score, Bounds] | None = None) -> None:
        self._instance, self._stock = pairs.instance, pairs.stock
        self._prover, self._known = BoundProver(pairs.instance, pairs.stock), dict(known or {})

    def strengthen(self, score: Score, deadline: Deadline, *, is_all: bool) -> None:
        is_small = len(self._instance.requests) <= _MOST_REQUESTS_WITHOUT_FLOW
        if self._known or deadline.is_over() or (is_small and not is_all):
            return
        with deadline.shortened(deadline.left_s / (1 if is_all else 2)):
            self._known[score] = lower_bounds(
                self._instance,
                self._stock,
                unserved=score.unserved,
                trucks=score.trucks,
                should_stop=deadline.is_over,
            )

    def bounds(self, unserved: int, trucks: int) -> Bounds:
        """For a plan that has these counts."""
        fewest, fleet, travel = self._prover.bounds(unserved)
        for score, known in self._known.items():
            fewest = max(fewest, known.unserved)
            if unserved <= score.unserved:
                fleet = max(fleet, known.trucks)
                if trucks <= score.trucks:
                    travel = max(travel or 0, known.travel or 0)
        return Bounds(fewest, fleet, travel)

    def goal(self, levels: Sequence[Score], best: Score, proved: Sequence[int]) -> Goal:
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
            elif sum(weights) == 1:
                lowest[weights.index(1)] = max(lowest[weights.index(1)], proved[depth])
        unserved, fleet = zip(lowest, highest, strict=True)
        return Goal(levels[-1], unserved, fleet, tuple(ceilings))

    def least_cost(self, goal: Goal) -> int:
        travel = self.bounds(goal.unserved[1], goal.trucks[1]).travel or 0
        return weigh(goal.weights, Score(goal.unserved[0], goal.trucks[0], travel))


class PriceFloors:
    """For pairs `by_cost`. The quick and flow bounds know neither subcontractors nor money."""

    def __init__(self, pairs: Pairs) -> None:
        self._pairs = pairs

    def strengthen(self, score: Score, deadline: Deadline, *, is_all: bool) -> None:
        """There are none."""

    def goal(self, levels: Sequence[Score], best: Score, proved: Sequence[int]) -> Goal:
        return Goal(levels[-1], (0, best.unserved), (0, len(self._pairs.instance.trucks)))

    def least_cost(self, goal: Goal) -> int:
        """Each request costs its share of its loaded drive, or else what a subcontractor asks."""
        if goal.weights.unserved:
            return self._least_stranded
        own, counted = self._shares_of_drives, self._pairs.counted
        outsourced = np.minimum(own, self._pairs.tariff.unserved)[~counted]
        return int(outsourced.sum() + np.sort(own[counted])[::-1][goal.unserved[1] :].sum())

    @cached_property
    def _least_stranded(self) -> int:
        pairs = self._pairs
        prover = BoundProver(pairs.instance, pairs.stock)
        beyond_subcontractors = prover.least_unserved[-1] - int((~pairs.counted).sum())
        return max(int((prover.out_of_reach & pairs.counted).sum()), beyond_subcontractors)

    @cached_property
    def _shares_of_drives(self) -> Ints:
        pairs = self._pairs
        if not can_be_bounded(pairs.instance):
            return np.zeros(pairs.first_trailer, dtype=np.int64)
        tasks, has_road = pairs.tasks, direct_drives_s(pairs.instance) < NO_ROAD_S
        legs = np.where(has_road, pairs.travel, NEVER_S)
        legs = shortest_paths(legs, np.zeros(len(legs), dtype=np.int64))
        own = np.full(tasks.size, NEVER_S)
        for n in np.flatnonzero(tasks.servable):
            own[n] = legs[np.ix_(*pairs.conditions.ends[n])].min() * tasks.units[n]
            own[n] //= tasks.trailer_units
        return own
