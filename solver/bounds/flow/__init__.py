"""Bounds on the fleet and on travel that count empty running. See docs/exact.md.

Routes are paths through a time-space network. The rule that each request is served once is relaxed
by giving it a reward, so that no route earns more than the best path, which is quick to find.
"""

from collections.abc import Callable

import numpy as np

from ttcrp.problem import ContainerStock, Instance
from ttcrp.solver.bounds.drives import DriveTimes, Ints
from ttcrp.solver.bounds.flow.legs import Legs
from ttcrp.solver.bounds.flow.multipliers import fleet_rewards, travel_rewards
from ttcrp.solver.bounds.flow.paths import Floats, best_profit
from ttcrp.solver.bounds.flow.relaxation import Relaxation, Relaxer
from ttcrp.solver.bounds.windows import Conditions, tightened_tasks

__all__ = ["FlowBounds"]


# A first guess at a reward is the request's own work, and this share of the mean for the way to it.
_APPROACH = 0.15
# Rewards are rounded to whole numbers, of this size at least, so that the bounds are exact sums.
_FLEET_REWARD = 10_000


class FlowBounds:
    """Builds the network once, for any number of bounds. Told to stop, it gives weaker ones."""

    def __init__(
        self, instance: Instance, stock: ContainerStock, should_stop: Callable[[], bool] = bool
    ) -> None:
        self._should_stop = should_stop
        conditions = Conditions.in_shifts(instance, stock)
        drives = DriveTimes.quickest(instance, conditions.ends)
        self._tasks = tasks = tightened_tasks(instance, conditions, drives)
        self._out_of_reach = int((~tasks.servable).sum())
        self._loaded, self._out_and_home = np.zeros((2, tasks.size), dtype=np.int64)
        self._relaxation = None
        if tasks.servable.any():
            legs = Legs.of(instance, conditions.ends, drives)
            for n in np.flatnonzero(tasks.servable):
                origins, destinations = map(list, conditions.ends[n])
                self._loaded[n] = legs.travel[0][np.ix_(origins, destinations)].min()
                self._out_and_home[n] = (
                    legs.outward[origins].min() + legs.homeward[destinations].min()
                )
            if not should_stop():
                self._relaxation = Relaxer(instance, conditions.ends, tasks, legs).finest()

    def least_unserved(self, fleets: Ints, *, unserved: int) -> Ints:
        """For each number of trucks. It is sharpest where it passes `unserved`."""
        relaxed, spare = self._relaxation, max(unserved - self._out_of_reach, 0)
        if relaxed is None or spare >= len(relaxed.requests):
            return np.zeros_like(fleets)
        guess = self._guess(relaxed, self._tasks.carry_s)
        guess *= _FLEET_REWARD / guess.mean()
        rewards = fleet_rewards(
            relaxed.network, guess, relaxed.demand, spare, self._should_stop
        ).round()
        by_truck = relaxed.paths_per_truck * _best_profit(relaxed, rewards, travel_weight=0)
        worth = np.sort(rewards * relaxed.demand).cumsum()
        served = np.searchsorted(worth, fleets * by_truck, side="right")
        least: Ints = self._out_of_reach + len(worth) - served
        return least

    def least_travel(self, *, unserved: int, trucks: int) -> int:
        """Of every solution that leaves at most `unserved` and uses at most `trucks`."""
        tasks, relaxed, spare = self._tasks, self._relaxation, max(unserved - self._out_of_reach, 0)
        by_room = _without_largest((self._loaded * tasks.units)[tasks.servable], spare)
        least = -(-by_room // tasks.trailer_units)
        if relaxed is None or spare >= len(relaxed.requests):
            return least
        paths = trucks * relaxed.paths_per_truck
        guess = self._guess(relaxed, self._loaded + self._out_and_home // tasks.size * trucks)
        rewards = travel_rewards(
            relaxed.network, guess, relaxed.demand, spare, paths, self._should_stop
        ).round()
        earned = _without_largest(rewards * relaxed.demand, spare)
        by_paths = earned - paths * _best_profit(relaxed, rewards, travel_weight=1)
        return max(least, -(-by_paths // relaxed.paths_per_truck))

    def _guess(self, relaxed: Relaxation, work: Ints) -> Floats:
        work, units = work[relaxed.requests], self._tasks.units[relaxed.requests]
        share = units * relaxed.paths_per_truck / (self._tasks.trailer_units * relaxed.demand)
        guess: Floats = (work + _APPROACH * work.mean() + 1) * share
        return guess


def _best_profit(relaxed: Relaxation, rewards: Floats, *, travel_weight: int) -> int:
    first_arc, tail, price, travels = network = relaxed.network
    profits = np.concatenate([rewards, -travel_weight * travels], dtype=np.float64)
    return int(best_profit(first_arc, tail, price, profits, np.empty(network.nodes)))


def _without_largest(amounts: Floats | Ints, count: int) -> int:
    return int(np.sort(amounts)[::-1][count:].sum())
