"""The routes found so far, as a model of the Lagrangian bound that suggests the next prices.

It is a proximal bundle method: the prices are the best for these routes, less a penalty on the
square of their distance from a centre. A linear program's duals would swing from corner to corner.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, hstack

from ttcrp.solver.bounds.drives import Floats, Ints
from ttcrp.solver.compiling.jit import entry_point, inlined
from ttcrp.solver.milp.paths import Path
from ttcrp.solver.milp.route_model import Rows

_OVERSHOOT = 1.5
_MOST_PASSES = 40
_SWEEPS_PER_PASS = 10
_ROUTES_PER_ROW = 8
_FLEET_STEP = 3.0


class Trial(NamedTuple):
    """Prices, and the most that they can prove. `miss` is how far the routes in use break rows."""

    prices: Floats
    promise: float
    miss: float


class Bundle:
    """`amounts` says how much of each of `paths` the relaxation uses."""

    def __init__(self, rows: Rows, plan: Sequence[Path]) -> None:
        self.rows = rows
        self.paths: list[Path] = [*plan]
        self.amounts: Floats = np.ones(len(plan))
        self._columns, self._costs = rows.columns(plan)
        self._of_fleet = np.zeros(int(rows.count_trucks.sum()))

    def add(self, paths: Sequence[Path]) -> int:
        """Returns how many were new."""
        known = set(self.paths)
        new = [path for path in dict.fromkeys(paths) if path not in known]
        if new:
            columns, costs = self.rows.columns(new)
            self._columns = hstack([self._columns, columns], format="csc")
            self._costs = np.append(self._costs, costs)
            self.amounts = np.append(self.amounts, np.zeros(len(new)))
            self.paths += new
        return len(new)

    def keep(self, is_kept: Callable[[Path], bool]) -> None:
        self._select(np.flatnonzero([is_kept(path) for path in self.paths]))

    def under(self, rows: Rows) -> None:
        """Goes on with other cuts."""
        self.rows = rows
        self._columns, self._costs = rows.columns(self.paths)

    def used(self) -> dict[Path, float]:
        return {self.paths[n]: self.amounts[n] for n in np.flatnonzero(self.amounts > 1e-3)}

    def value(self, prices: Floats) -> float:
        """The bound that these prices would give if there were no other routes."""
        prices = np.where(self.rows.count_trucks, 0, prices)
        reduced = self._costs - prices @ self._columns
        return self.rows.estimate(prices, [path[0] for path in self.paths], reduced)

    def trial(self, centre: Floats, step: float, tolerance: float) -> Trial:
        """A row's price moves from the centre by `step` for each unit that the row is missed by."""
        rows, columns = self.rows, self._columns
        steps, centre = step * np.where(rows.count_trucks, _FLEET_STEP, rows.steps), centre.copy()
        centre[rows.count_trucks] = self._of_fleet
        sums, prices = columns @ self.amounts, np.empty_like(centre)
        first, row = columns.indptr.astype(np.int64), columns.indices.astype(np.int64)
        _descend(
            _Columns(first, row, columns.data, self._costs, steps @ columns.power(2), self.amounts),
            _Sides(rows.lower, rows.upper.astype(np.float64), centre, steps, sums, prices),
            np.flatnonzero(rows.count_trucks),
            float(tolerance),
        )
        self._of_fleet = prices[rows.count_trucks]
        missed = (prices - centre) / steps
        promise = rows.cost.constant + self._costs @ self.amounts + prices @ missed
        if len(self.paths) > (most := _ROUTES_PER_ROW * len(centre)):
            reduced = np.where(self.amounts > 0, -np.inf, self._costs - prices @ columns)
            self._select(np.sort(np.argsort(reduced, kind="stable")[: most // 2]))
        return Trial(prices, float(promise), float(np.sqrt(missed**2 @ steps / step)))

    def _select(self, kept: Ints) -> None:
        self._columns, self._costs = csc_array(self._columns[:, kept]), self._costs[kept]
        self.paths, self.amounts = [self.paths[n] for n in kept], self.amounts[kept]


def compile_kernel() -> None:
    ints, floats = np.zeros(0, dtype=np.int64), np.zeros(0)
    _descend(_Columns(ints, ints, *[floats] * 4), _Sides(*[floats] * 6), ints, 0.0)


class _Columns(NamedTuple):
    first: Ints
    row: Ints
    weight: Floats
    cost: Floats
    curvature: Floats
    amount: Floats


class _Sides(NamedTuple):
    lower: Floats
    upper: Floats
    centre: Floats
    step: Floats
    total: Floats
    price: Floats


@entry_point
def _descend(columns: _Columns, rows: _Sides, of_fleet: Ints, tolerance: float) -> None:
    """Coordinate descent on the amounts, until no route's reduced cost is out by `tolerance`.

    The rows that count trucks are to hold exactly, so their centres follow their prices.
    """
    for row in range(len(rows.price)):
        _reprice(rows, row)
    for _ in range(_MOST_PASSES):
        worst = 0.0
        for column in range(len(columns.cost)):
            worst = max(worst, _adjust(columns, rows, column))
        for row in of_fleet:
            worst = max(worst, abs(rows.centre[row] - rows.price[row]))
        if worst <= tolerance:
            return
        for _ in range(_SWEEPS_PER_PASS):
            for column in range(len(columns.cost)):
                if columns.amount[column]:
                    _adjust(columns, rows, column)
        for row in of_fleet:
            rows.centre[row] = rows.price[row]
            _reprice(rows, row)


@inlined
def _adjust(columns: _Columns, rows: _Sides, column: int) -> float:
    """Moves one amount towards its best, and returns by how much its reduced cost was out."""
    reduced: float = columns.cost[column]
    for n in range(columns.first[column], columns.first[column + 1]):
        reduced -= columns.weight[n] * rows.price[columns.row[n]]
    change = max(-_OVERSHOOT * reduced / columns.curvature[column], -columns.amount[column])
    if not change:
        return 0.0
    columns.amount[column] += change
    for n in range(columns.first[column], columns.first[column + 1]):
        rows.total[columns.row[n]] += change * columns.weight[n]
        _reprice(rows, columns.row[n])
    return abs(reduced)


@inlined
def _reprice(rows: _Sides, row: int) -> None:
    centre, step, total = rows.centre[row], rows.step[row], rows.total[row]
    if_short, if_over = rows.lower[row] - total, rows.upper[row] - total
    rows.price[row] = max(centre + step * if_short, min(centre + step * if_over, 0.0))
