"""The route model: a column for each route, under the same shared rows as the compact model."""

from collections.abc import Sequence

import highspy
import numpy as np
from scipy.sparse import coo_array, csc_array, vstack

from ttcrp.solver.bounds.drives import Floats
from ttcrp.solver.milp.level import Level
from ttcrp.solver.milp.paths import Path, arcs_of

_PRIMAL_SIMPLEX = 4


class RouteModel:
    """The first columns are the level's plan, so the model always has a solution."""

    def __init__(self, level: Level) -> None:
        self._level = level
        self._rows = _shared_matrix(level)
        self._lower = np.array([block.lower for block in level.blocks for _ in block.upper], float)
        self._upper = np.array([upper for block in level.blocks for upper in block.upper], float)
        self.paths: list[Path] = []
        self._known: set[Path] = set()
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.addRows(len(self._upper), self._lower, self._upper, 0, [], [], [])
        self.highs.changeObjectiveOffset(level.cost.constant)
        self.add(level.incumbent)

    def add(self, paths: Sequence[Path]) -> int:
        """Adds the routes that are new, and returns their count."""
        new = tuple(path for path in dict.fromkeys(paths) if path not in self._known)
        columns, costs = self._columns(new)
        bounds = np.zeros(len(new)), np.full(len(new), np.inf)
        entries = columns.nnz, columns.indptr[:-1], columns.indices, columns.data
        self.highs.addCols(len(new), costs, *bounds, *entries)
        self.paths += new
        self._known.update(new)
        return len(new)

    def even_prices(self) -> Floats:
        """A first guess that spreads the cost of the plan's routes evenly over what they take."""
        columns, costs = self._columns(self._level.incumbent)
        return self._signed(np.linalg.lstsq(columns.toarray().T, costs)[0])

    def prices(self) -> Floats:
        """The duals of the linear relaxation. Bounds hold for any prices of the right signs."""
        self.highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self.highs.run()
        duals = np.nan_to_num(np.array(self.highs.getSolution().row_dual, dtype=np.float64))
        if len(duals) != len(self._lower):
            return np.zeros_like(self._lower)
        return self._signed(duals)

    def reduced_costs(self, prices: Floats) -> Floats:
        """By arc."""
        reduced: Floats = self._level.cost.of_arc - prices @ self._rows
        return reduced

    def worth(self, prices: Floats) -> float:
        """Every plan costs at least this plus the reduced costs of its arcs."""
        sides = np.where(prices > 0, self._lower, self._upper)
        return float(self._level.cost.constant + prices @ sides)

    def make_whole(self) -> None:
        """Makes each column binary."""
        count = len(self.paths)
        columns = np.arange(count, dtype=np.int32)
        self.highs.changeColsBounds(count, columns, np.zeros(count), np.ones(count))
        self.highs.changeColsIntegrality(count, columns, np.ones(count, dtype=np.uint8))

    def _columns(self, paths: tuple[Path, ...]) -> tuple[csc_array, Floats]:
        arcs, starts = arcs_of(paths), np.cumsum([0, *map(len, paths)])
        shape = self._level.network.arcs.size, len(paths)
        uses = csc_array((np.ones(len(arcs)), arcs, starts), shape=shape)
        return (self._rows @ uses).tocsc(), self._level.cost.of_arc @ uses

    def _signed(self, prices: Floats) -> Floats:
        return np.where(np.isinf(self._lower), prices.clip(max=0), prices)


def _shared_matrix(level: Level) -> csc_array:
    parts = []
    for _, row, weight, _, upper in level.blocks:
        arcs = np.flatnonzero(row >= 0)
        entries = weight[arcs].astype(np.float64), (row[arcs], arcs)
        parts.append(coo_array(entries, shape=(len(upper), len(row))))
    return vstack(parts, format="csc")
