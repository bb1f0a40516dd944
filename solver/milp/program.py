"""A mixed-integer program, put together a named block of columns or rows at a time."""

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array

from ttcrp.solver.bounds.drives import Ints

Floats = NDArray[np.float64]
Term = tuple[Ints, Ints, ArrayLike]
"""Rows within a block, columns, and their coefficients."""


class Program:
    def __init__(self) -> None:
        self.columns = 0
        self.rows = 0
        self._column_blocks: list[tuple[str, bool, Floats, Floats]] = []
        self._costs: list[Floats] = []
        self._row_blocks: list[tuple[str, Floats, Floats]] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []

    def add_columns(
        self,
        name: str,
        count: int,
        *,
        lower: ArrayLike = 0,
        upper: ArrayLike,
        whole: bool = False,
        cost: ArrayLike = 0,
    ) -> Ints:
        self._column_blocks.append((name, whole, _filled(lower, count), _filled(upper, count)))
        self._costs.append(_filled(cost, count))
        self.columns += count
        return np.arange(self.columns - count, self.columns)

    def add_rows(
        self,
        name: str,
        count: int,
        *terms: Term,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> None:
        """Adds `count` rows, each the sum of the terms that name it. Row -1 is left out."""
        self._row_blocks.append((name, _filled(lower, count), _filled(upper, count)))
        for rows, columns, coefficients in terms:
            kept = rows >= 0
            values = _filled(coefficients, len(rows))
            self._entries.append((self.rows + rows[kept], columns[kept], values[kept]))
        self.rows += count

    def to_highs(self, *, named: bool = False) -> highspy.Highs:
        """A silent solver that holds this program."""
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = coo_array((values, (rows, columns)), shape=(self.rows, self.columns)).tocsc()
        matrix.eliminate_zeros()
        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = self.columns, self.rows
        lp.col_cost_ = np.concatenate(self._costs)
        lp.col_lower_ = np.concatenate([lower for *_, lower, _ in self._column_blocks])
        lp.col_upper_ = np.concatenate([upper for *_, upper in self._column_blocks])
        lp.row_lower_ = np.concatenate([lower for _, lower, _ in self._row_blocks])
        lp.row_upper_ = np.concatenate([upper for *_, upper in self._row_blocks])
        lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
        lp.a_matrix_.value_ = matrix.data
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        lp.integrality_ = [
            kinds[whole] for _, whole, lower, _ in self._column_blocks for _ in lower
        ]
        if named:
            lp.col_names_ = _names([(name, len(up)) for name, *_, up in self._column_blocks])
            lp.row_names_ = _names([(name, len(up)) for name, _, up in self._row_blocks])
        highs = highspy.Highs()
        highs.silent()
        highs.passModel(lp)
        # Not every reader of LP files takes a row with no terms.
        holds_at_zero = (np.array(lp.row_lower_) <= 0) & (np.array(lp.row_upper_) >= 0)
        terms = np.bincount(matrix.indices, minlength=self.rows)
        idle = np.flatnonzero(holds_at_zero & (terms == 0))
        highs.deleteRows(len(idle), idle.astype(np.int32))
        return highs


def _filled(values: ArrayLike, count: int) -> Floats:
    return np.broadcast_to(np.asarray(values, dtype=np.float64), count)


def _names(blocks: list[tuple[str, int]]) -> list[str]:
    return [f"{name}_{n}" for name, count in blocks for n in range(count)]
