"""The route model: a column for each route, under the same shared rows as the compact model."""

from collections.abc import Sequence
from itertools import accumulate

import highspy
import numpy as np
from scipy.sparse import coo_array, csc_array, vstack

from ttcrp.solver.bounds.drives import Flags, Floats, Ints
from ttcrp.solver.milp.cuts import Cuts
from ttcrp.solver.milp.events import Network
from ttcrp.solver.milp.labelling import NO_COST
from ttcrp.solver.milp.level import NO_LEG, Goal
from ttcrp.solver.milp.paths import Path, events_of, legs_of, travels_of
from ttcrp.solver.milp.pricing import Costs, Sums
from ttcrp.solver.milp.shared_rows import Block, balance_blocks, cost_of
from ttcrp.solver.objective import Score
from ttcrp.solver.result import Multipliers

_RESOLUTION = 2**42
_MOST_TERM = 2**52
_MOST_SUM = 2**14


class Rows:
    """A goal's rows, and the bound that any prices on them give, in whole numbers.

    Prices are whole numbers of `scale` to a unit of cost.
    """

    def __init__(self, network: Network, goal: Goal, cuts: Cuts) -> None:
        self.network, self.goal, self.cost = network, goal, cost_of(network, goal.weights)
        self.cuts, nowhere = cuts, np.full(network.events.size, -1)
        blocks = goal.blocks(network) + balance_blocks(network)
        for n, (events, _, sign, most) in enumerate(goal.branches):
            blocks.append(Block(f"branch {n}", nowhere + events, -sign * nowhere, -np.inf, [most]))
        blocks.append(Block("cut", nowhere, -nowhere, -np.inf, [1] * len(cuts.members)))
        self.names = np.array([block.name for block in blocks for _ in block.upper])
        self.lower = np.array([block.lower for block in blocks for _ in block.upper], dtype=float)
        self.upper = np.array([upper for block in blocks for upper in block.upper], dtype=np.int64)
        self.of_travel = np.array([block.travel_weight for block in blocks for _ in block.upper])
        self.of_event = vstack([_matrix(block) for block in blocks], format="csc")
        self.count_trucks: Flags = np.isin(self.names, ("trucks", "fleet"))
        longest = network.pairs.longest_travel
        dearest = int(np.abs(self.cost.of_event).max(initial=max(goal.weights.travel * longest, 1)))
        self.scale = max(_RESOLUTION // dearest, 1)
        heaviest = [int(np.abs(block.weight_of_event).max(initial=1)) for block in blocks]
        weights = np.repeat(heaviest, [len(block.upper) for block in blocks])
        self._most_price = _MOST_TERM // (weights + self.of_travel * longest)
        self.are_cuts: Flags = self.names == "cut"
        self._of_branches = np.flatnonzero(np.char.startswith(self.names, "branch"))
        self.steps: Floats = 1 / (weights + self.of_travel * float(longest)) ** 2
        """How readily each price should move. One that bears on every request moves less."""
        self.steps[np.isin(self.names, ("unserved", "level"))] /= max(
            network.pairs.first_trailer, 1
        )
        self._fleet = np.array([len(kind) for kind in network.pairs.truck_kinds], dtype=np.int64)

    def whole(self, prices: Floats) -> list[int]:
        """The nearest prices that have the right signs, and whose sums cannot overflow.

        The rows that count trucks get none, since `by_fleet` counts the cheapest routes instead.
        """
        least = np.where(self.count_trucks, 0, -self._most_price)
        most = np.where(np.isinf(self.lower), 0, -least)
        finite = np.nan_to_num(prices).clip(-_MOST_TERM, _MOST_TERM)
        return [int(price) for price in np.rint(finite * self.scale).clip(least, most)]

    def by_name(self, prices: Floats) -> dict[str, list[float]]:
        names = dict.fromkeys(self.names.tolist())
        return {name: prices[self.names == name].tolist() for name in names}

    def prices_from(self, multipliers: Multipliers) -> Floats:
        """Blocks that they lack, or have with other rows, get no price.

        Once all must be served, the price of a request left out goes to each request.
        """
        prices = np.zeros(len(self.upper))
        for name, given in multipliers.prices.items():
            if (own := self.names == name).sum() == len(given):
                prices[own] = given
        if "unserved" not in self.names:
            prices[self.names == "request"] -= sum(multipliers.prices.get("unserved", ()))
        return prices

    def reduced(self, prices: Sequence[int]) -> Costs:
        whole = np.array(prices, dtype=np.int64)
        tolls = zip(self.goal.branches, whole[self._of_branches].tolist(), strict=True)
        return Costs(
            self.scale * self.cost.of_event - whole @ self.of_event,
            self.scale * self.cost.travel_weight - int(whole @ self.of_travel),
            -whole[self.are_cuts],
            tuple((each.leg, -each.sign * price) for each, price in tolls if each.leg != NO_LEG),
        )

    def sums(self) -> Sums:
        """The rows on which routes that serve the same requests may differ, cuts apart."""
        branches, piles = self.goal.branches, np.isin(self.names, ("trailer", "stock"))
        own = np.append(self._of_branches, np.flatnonzero(piles))
        of_leg = [(*each.leg, each.sign) for each in branches] + [(*NO_LEG, 1)] * int(piles.sum())
        legs = np.array(of_leg, dtype=np.int64).reshape(-1, 3)
        most = np.where(legs[:, 2] > 0, self.upper[own], _MOST_SUM).clip(max=_MOST_SUM)
        return Sums(self.of_event[own].astype(np.int16).toarray().T, legs, most)

    def columns(self, paths: Sequence[Path]) -> tuple[csc_array, Floats]:
        """What some routes add to each row, and their costs."""
        events, starts = events_of(paths), np.cumsum([0, *map(len, paths)])
        shape = self.network.events.size, len(paths)
        uses = csc_array((np.ones(len(events), dtype=np.int64), events, starts), shape=shape)
        travel = travels_of(self.network, paths)
        columns = self.of_event @ uses
        if self.of_travel.any() or self.are_cuts.any() or self.goal.branches:
            others = np.outer(self.of_travel, travel)
            others[self.are_cuts] = self.cuts.counts(self.network, paths).T
            route, tail, head = legs_of(self.network, paths)
            for row, (_, leg, sign, _) in zip(self._of_branches, self.goal.branches, strict=True):
                np.add.at(others[row], route[(tail == leg[0]) & (head == leg[1])], sign)
            columns += csc_array(others)
        costs = self.cost.of_event @ uses + self.cost.travel_weight * travel
        return columns.tocsc().astype(np.float64), costs.astype(np.float64)

    def estimate(self, prices: Floats, starts: Ints, reduced: Floats) -> float:
        """The bound in floating point, if these routes' first events and costs were all."""
        pairs, events = self.network
        cheapest = np.full(len(self._fleet), np.inf)
        np.minimum.at(cheapest, events.step[starts] // 2 - pairs.first_truck, reduced)
        (fewest, most), of_trucks = self.goal.trucks, np.sort(cheapest.repeat(self._fleet))
        worth = self.cost.constant + prices @ np.where(prices > 0, self.lower, self.upper)
        return float(worth + of_trucks[:fewest].sum() + of_trucks[fewest:most].clip(max=0).sum())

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

    def value(self, prices: Sequence[int], cheapest: Sequence[int]) -> float:
        return min(self.by_fleet(prices, cheapest).values(), default=NO_COST) / self.scale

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

    def bound(self, prices: Sequence[int], cheapest: Sequence[int]) -> int:
        """Where only trucks count, a fleet is ruled out if it would cost more than its size."""
        by_fleet = self.by_fleet(prices, cheapest)
        if self.goal.weights == Score(0, 1, 0):
            possible = (
                trucks for trucks, total in by_fleet.items() if total <= self.scale * trucks
            )
            return min(possible, default=NO_COST)
        return -(-min(by_fleet.values()) // self.scale) if by_fleet else NO_COST


def linear_model(rows: Rows, paths: Sequence[Path]) -> highspy.Highs:
    """The choice among some routes, each of which is a column from 0 to 1."""
    (columns, costs), count = rows.columns(paths), len(paths)
    highs = highspy.Highs()
    highs.silent()
    highs.addRows(len(rows.upper), rows.lower, rows.upper, 0, [], [], [])
    highs.changeObjectiveOffset(rows.cost.constant)
    entries = columns.nnz, columns.indptr[:-1], columns.indices, columns.data
    highs.addCols(count, costs, np.zeros(count), np.ones(count), *entries)
    return highs


def whole_model(rows: Rows, paths: Sequence[Path]) -> highspy.Highs:
    highs, count = linear_model(rows, paths), len(paths)
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    return highs


def _matrix(block: Block) -> coo_array:
    events = np.flatnonzero((block.row_of_event >= 0) & (block.weight_of_event != 0))
    entries = block.weight_of_event[events], (block.row_of_event[events], events)
    return coo_array(entries, shape=(len(block.upper), len(block.row_of_event)), dtype=np.int64)
