"""The routes found so far, as a model of the Lagrangian bound that suggests the next prices.

It is a proximal bundle method: the prices are the best for these routes, less a penalty on the
square of their distance from a centre. A linear program's duals would swing from corner to corner.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, hstack, identity

from ttcrp.solver.bounds.drives import Floats, Ints
from ttcrp.solver.milp.active_set import Basis, Program, minimise
from ttcrp.solver.milp.paths import Path
from ttcrp.solver.milp.route_model import Rows

_ROUTES_PER_ROW = 8
_FLEET_STIFFNESS = 100.0
_SPARE_ROOM = 8


class Trial(NamedTuple):
    """Prices, and the most that they can prove. `miss` is how far the routes in use break rows."""

    prices: Floats
    promise: float
    miss: float


class Bundle:
    """Its columns are the slack of each row, and then `paths`."""

    def __init__(self, rows: Rows, plan: Sequence[Path]) -> None:
        self._of_fleet = np.zeros(int(rows.count_trucks.sum()))
        self._restart(rows, dict.fromkeys(plan, 1.0))

    def _restart(self, rows: Rows, amounts: dict[Path, float]) -> None:
        self.rows, self._slacks = rows, len(rows.upper)
        self.paths: list[Path] = []
        self._known: set[Path] = set()
        self._columns = csc_array(identity(self._slacks))
        self._costs, self._amounts = np.zeros((2, self._slacks))
        self._starts = np.zeros(0, dtype=np.int64)
        self._basis: Basis | None = None
        self.add([*amounts])
        self._amounts[self._slacks :] = [*amounts.values()]
        slack = rows.upper - self._columns @ self._amounts
        self._amounts[: self._slacks] = slack.clip(0, rows.upper - rows.lower)

    def add(self, paths: Sequence[Path]) -> None:
        if new := [path for path in dict.fromkeys(paths) if path not in self._known]:
            columns, costs = self.rows.columns(new)
            self._columns = hstack([self._columns, columns], format="csc")
            self._costs = np.append(self._costs, costs)
            self._amounts = np.append(self._amounts, np.zeros(len(new)))
            self._starts = np.append(self._starts, [path[0] for path in new])
            self.paths += new
            self._known.update(new)

    def keep(self, is_kept: Callable[[Path], bool]) -> None:
        self._select(np.flatnonzero([is_kept(path) for path in self.paths]))

    def under(self, rows: Rows) -> None:
        """Goes on with other cuts."""
        self._restart(rows, dict(zip(self.paths, self.amounts, strict=True)))

    @property
    def amounts(self) -> Floats:
        """How much of each of `paths` the relaxation uses."""
        return self._amounts[self._slacks :]

    def used(self) -> dict[Path, float]:
        return {self.paths[n]: self.amounts[n] for n in np.flatnonzero(self.amounts > 1e-3)}

    def value(self, prices: Floats) -> float:
        """The bound that these prices would give if there were no other routes."""
        prices = np.where(self.rows.count_trucks, 0, prices)
        return self.rows.estimate(prices, self._starts, self._reduced(prices))

    def trial(self, centre: Floats, step: float, tolerance: float) -> Trial:
        """A row's price moves from the centre by `step` for each unit that the row is missed by.

        The rows that count trucks are to hold, so they are stiff and their centres follow them.
        """
        rows, columns, amounts = self.rows, self._columns, self._amounts
        stiffness, centre = np.where(rows.count_trucks, _FLEET_STIFFNESS, rows.steps), centre.copy()
        centre[rows.count_trucks] = self._of_fleet
        most = np.append(rows.upper - rows.lower, np.full(len(self.paths), np.inf))
        entries = columns.indptr.astype(np.int64), columns.indices.astype(np.int64), columns.data
        sides = rows.upper.astype(np.float64), centre, stiffness
        room = max(len(centre), int(np.count_nonzero(amounts))) + _SPARE_ROOM
        self._basis, prices = self._basis or Basis.empty(len(centre), room), np.empty_like(centre)
        program = Program(*entries, self._costs, most, *sides, float(step))
        minimise(program, self._basis, amounts, prices, np.zeros_like(most, np.bool_), tolerance)
        self._of_fleet = prices[rows.count_trucks]
        missed = (prices - centre) / (step * stiffness)
        promise = rows.cost.constant + self._costs @ amounts + prices @ missed
        if len(self.paths) > (most_paths := _ROUTES_PER_ROW * len(centre)):
            reduced = np.where(self.amounts > 0, -np.inf, self._reduced(prices))
            self._select(np.sort(np.argsort(reduced, kind="stable")[: most_paths // 2]))
        prices = np.where(np.isinf(rows.lower), prices.clip(max=0), prices)
        return Trial(prices, float(promise), float(np.sqrt(missed**2 @ stiffness)))

    def _reduced(self, prices: Floats) -> Floats:
        reduced: Floats = (self._costs - prices @ self._columns)[self._slacks :]
        return reduced

    def _select(self, kept: Ints) -> None:
        self.paths, self._starts = [self.paths[n] for n in kept], self._starts[kept]
        self._known, self._basis = set(self.paths), None
        kept = np.append(np.arange(self._slacks), self._slacks + kept)
        self._columns, self._costs = csc_array(self._columns[:, kept]), self._costs[kept]
        self._amounts = self._amounts[kept]
