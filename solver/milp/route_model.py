"""The route model: a column for each route, under the same shared rows as the compact model."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import coo_array, csc_array, vstack

from ttcrp.solver.bounds.drives import Flags, Floats
from ttcrp.solver.milp.events import Network
from ttcrp.solver.milp.labelling import NO_COST
from ttcrp.solver.milp.level import Goal, Level
from ttcrp.solver.milp.paths import Path, events_of, travel_of
from ttcrp.solver.milp.pricing import Costs
from ttcrp.solver.milp.shared_rows import Block, balance_blocks, cost_of
from ttcrp.solver.objective import Score
from ttcrp.solver.result import Multipliers

_PRIMAL_SIMPLEX = 4
_RESOLUTION = 2**42
_MOST_TERM = 2**52


class Rows:
    """A goal's rows, and the bound that any prices on them give, in whole numbers.

    Prices are whole numbers of `scale` to a unit of cost.
    """

    def __init__(self, network: Network, goal: Goal) -> None:
        self.network, self.goal, self.cost = network, goal, cost_of(network, goal.weights)
        blocks = goal.blocks(network) + balance_blocks(network)
        self.names = np.array([block.name for block in blocks for _ in block.upper])
        self.lower = np.array([block.lower for block in blocks for _ in block.upper], dtype=float)
        self.upper = np.array([upper for block in blocks for upper in block.upper], dtype=np.int64)
        self.of_travel = np.array([block.travel_weight for block in blocks for _ in block.upper])
        self.of_event = vstack([_matrix(block) for block in blocks], format="csc")
        self.count_trucks: Flags = np.isin(self.names, ("trucks", "fleet"))
        longest = max(network.pairs.instance.longest_travel, 1)
        dearest = max(goal.weights.unserved, goal.weights.trucks, goal.weights.travel * longest, 1)
        self.scale = max(_RESOLUTION // dearest, 1)
        heaviest = [int(np.abs(block.weight_of_event).max(initial=1)) for block in blocks]
        weights = np.repeat(heaviest, [len(block.upper) for block in blocks])
        self._most_price = _MOST_TERM // (weights + self.of_travel * longest)

    def whole(self, prices: Floats) -> list[int]:
        """The nearest prices that have the right signs, and whose sums cannot overflow.

        The rows that count trucks get none, since `by_fleet` counts the cheapest routes instead.
        """
        least = np.where(self.count_trucks, 0, -self._most_price)
        most = np.where(np.isinf(self.lower), 0, -least)
        finite = np.nan_to_num(prices).clip(-_MOST_TERM, _MOST_TERM)
        return [int(price) for price in np.rint(finite * self.scale).clip(least, most)]

    def prices_from(self, multipliers: Multipliers) -> Floats:
        """Blocks that they lack, or have with other rows, get no price."""
        prices = np.zeros(len(self.upper))
        for name, given in multipliers.prices.items():
            if (own := self.names == name).sum() == len(given):
                prices[own] = given
        return prices

    def reduced(self, prices: Sequence[int]) -> Costs:
        whole = np.array(prices, dtype=np.int64)
        return Costs(
            self.scale * self.cost.of_event - whole @ self.of_event,
            self.scale * self.cost.travel_weight - int(whole @ self.of_travel),
        )

    def worth(self, prices: Sequence[int]) -> int:
        """Every plan costs at least this plus the reduced costs of its routes."""
        sides = zip(prices, self.lower.tolist(), self.upper.tolist(), strict=True)
        return self.scale * self.cost.constant + sum(
            price * (int(lower) if price > 0 else upper) for price, lower, upper in sides
        )

    def by_fleet(self, prices: Sequence[int], cheapest: Sequence[int]) -> dict[int, int]:
        """By number of trucks: the least that a plan costs if each gets its cheapest route."""
        fewest, most = self.goal.trucks
        totals = accumulate(self._of_trucks(cheapest)[:most], initial=self.worth(prices))
        return {trucks: total for trucks, total in enumerate(totals) if trucks >= fewest}

    def dearest_routes(
        self, prices: Sequence[int], cheapest: Sequence[int], cost: int
    ) -> list[int]:
        """By kind of truck: the most reduced cost that a route has in a plan of up to this cost."""
        (fewest, most), limits = self.goal.trucks, []
        for own in cheapest:
            others = self._of_trucks(cheapest)
            if own < NO_COST:
                others.remove(own)
            totals = [*accumulate(others, initial=self.worth(prices))][max(fewest - 1, 0) : most]
            limits.append(self.scale * cost - min(totals) if totals else -NO_COST)
        return limits

    def _of_trucks(self, cheapest: Sequence[int]) -> list[int]:
        kinds = zip(self.network.pairs.truck_kinds, cheapest, strict=True)
        return sorted(cost for kind, cost in kinds if cost < NO_COST for _ in kind)

    def bound(self, by_fleet: dict[int, int]) -> int:
        """Where only trucks count, a fleet is ruled out if it would cost more than its size."""
        if self.goal.weights == Score(0, 1, 0):
            possible = (
                trucks for trucks, total in by_fleet.items() if total <= self.scale * trucks
            )
            return min(possible, default=NO_COST)
        return -(-min(by_fleet.values()) // self.scale) if by_fleet else NO_COST


class Relaxed(NamedTuple):
    """The linear relaxation's value, duals and routes. If `is_held`, its box of prices binds."""

    value: float
    prices: Floats
    paths: list[Path]
    is_held: bool


class RouteModel:
    """The first routes are the level's plan, so the model always has a solution.

    If it is `boxed`, two columns for each row come first, by which prices are held in a box.
    """

    def __init__(self, level: Level, rows: Rows, *, boxed: bool) -> None:
        self._level, self._rows = level, rows
        self.paths: list[Path] = []
        self._plan = set(level.incumbent)
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.addRows(len(rows.upper), rows.lower, rows.upper, 0, [], [], [])
        self.highs.changeObjectiveOffset(level.cost.constant)
        self._boxed = np.flatnonzero(~rows.count_trucks & boxed)
        self._first_route = count = 2 * len(self._boxed)
        signs = np.repeat([1.0, -1.0], len(self._boxed))
        entries = count, np.arange(count), np.tile(self._boxed, 2), signs
        self.highs.addCols(
            count, np.zeros(count), np.zeros(count), np.full(count, np.inf), *entries
        )
        self.add(level.incumbent)

    def add(self, paths: Sequence[Path], *, below: Floats | None = None) -> int:
        """Adds the routes that are new and cost less than any prices `below`. Returns how many."""
        known = set(self.paths)
        new = [path for path in dict.fromkeys(paths) if path not in known]
        columns, costs = self.columns(new)
        if below is not None:
            kept = np.flatnonzero(costs - below @ columns < -1e-7)
            new, columns, costs = [new[n] for n in kept], columns[:, kept], costs[kept]
        bounds = np.zeros(len(new)), np.full(len(new), np.inf)
        entries = columns.nnz, columns.indptr[:-1], columns.indices, columns.data
        self.highs.addCols(len(new), costs, *bounds, *entries)
        self.paths += new
        return len(new)

    def keep(self, is_kept: Callable[[Path], bool]) -> None:
        """Drops the other routes, but for those of the plan."""
        kept = [path in self._plan or is_kept(path) for path in self.paths]
        dropped = self._first_route + np.flatnonzero(np.logical_not(kept))
        self.highs.deleteCols(len(dropped), dropped.astype(np.int32))
        self.paths = [path for path, stays in zip(self.paths, kept, strict=True) if stays]

    def thin_out(self, most: int) -> None:
        """Keeps the half that came nearest to being used, once there are too many routes."""
        if len(self.paths) > most:
            reduced = self.highs.getSolution().col_dual[self._first_route :]
            nearest = {self.paths[n] for n in np.argsort(reduced, kind="stable")[: most // 2]}
            self.keep(nearest.__contains__)

    def relaxed(self, centre: Floats, radius: float) -> Relaxed | None:
        """With prices within `radius` of `centre`. None if HiGHS fails, or the time is up."""
        highs, first, middle = self.highs, self._first_route, centre[self._boxed]
        costs = np.concatenate([middle + radius, radius - middle])
        highs.changeColsCost(first, np.arange(first, dtype=np.int32), costs)
        highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        highs.setOptionValue("time_limit", highs.getRunTime() + self._level.deadline.left_s)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()
            highs.setOptionValue("simplex_strategy", 0)
            highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        is_used = np.array(solution.col_value) > 1e-6
        paths = [self.paths[n] for n in np.flatnonzero(is_used[first:])]
        value, prices = highs.getObjectiveValue(), np.array(solution.row_dual)
        return Relaxed(value, prices, paths, bool(is_used[:first].any()))

    def make_whole(self) -> None:
        """Makes each column binary."""
        count = len(self.paths)
        columns = np.arange(count, dtype=np.int32)
        self.highs.changeColsBounds(count, columns, np.zeros(count), np.ones(count))
        self.highs.changeColsIntegrality(count, columns, np.ones(count, dtype=np.uint8))

    def columns(self, paths: Sequence[Path]) -> tuple[csc_array, Floats]:
        network, rows = self._level.network, self._rows
        events, starts = events_of(tuple(paths)), np.cumsum([0, *map(len, paths)])
        shape = network.events.size, len(paths)
        uses = csc_array((np.ones(len(events), dtype=np.int64), events, starts), shape=shape)
        travel = np.array([travel_of(network, path) for path in paths], dtype=np.int64)
        columns = rows.of_event @ uses
        if rows.of_travel.any():
            columns += csc_array(np.outer(rows.of_travel, travel))
        costs = rows.cost.of_event @ uses + rows.cost.travel_weight * travel
        return columns.tocsc().astype(np.float64), costs.astype(np.float64)


def _matrix(block: Block) -> coo_array:
    events = np.flatnonzero((block.row_of_event >= 0) & (block.weight_of_event != 0))
    entries = block.weight_of_event[events], (block.row_of_event[events], events)
    return coo_array(entries, shape=(len(block.upper), len(block.row_of_event)), dtype=np.int64)
