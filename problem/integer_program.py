"""Puts a mixed-integer program together for HiGHS, one row or one named block at a time.

It knows nothing of trucks, which is why both the solver and the validator may use it. numpy and
HiGHS are imported on first use, since most validating needs neither.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import highspy
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    Indices = NDArray[np.int64]


class IntegerProgram:
    """Minimises. A column is 0 or more unless it says otherwise."""

    def __init__(self) -> None:
        self.whole_columns: list[int] = []
        self._cost, self._lower, self._upper = array("d"), array("d"), array("d")
        self._row_lower, self._row_upper = array("d"), array("d")
        self._rows, self._columns, self._coefficients = array("q"), array("q"), array("d")
        self._column_blocks: dict[int, str] = {0: "column"}
        self._row_blocks: dict[int, str] = {0: "row"}

    def add_column(self, *, cost: float = 0, upper: float = math.inf) -> int:
        self._cost.append(cost)
        self._lower.append(0)
        self._upper.append(upper)
        return len(self._cost) - 1

    def add_binary(self, *, cost: float = 0) -> int:
        self.whole_columns.append(self.add_column(cost=cost, upper=1))
        return self.whole_columns[-1]

    def add_row(
        self,
        terms: Iterable[tuple[int, float]],
        *,
        lower: float = -math.inf,
        upper: float = math.inf,
    ) -> None:
        """`terms` are columns with their coefficients."""
        for column, coefficient in terms:
            self._rows.append(len(self._row_lower))
            self._columns.append(column)
            self._coefficients.append(coefficient)
        self._row_lower.append(lower)
        self._row_upper.append(upper)

    def add_columns(
        self,
        name: str,
        count: int,
        *,
        lower: ArrayLike = 0,
        upper: ArrayLike,
        whole: bool = False,
        cost: ArrayLike = 0,
    ) -> Indices:
        import numpy as np

        first = len(self._cost)
        self._column_blocks[first] = name
        for stored, values in ((self._cost, cost), (self._lower, lower), (self._upper, upper)):
            stored.frombytes(_filled(values, count).tobytes())
        self.whole_columns += range(first, first + count) if whole else ()
        return np.arange(first, first + count)

    def add_rows(
        self,
        name: str,
        count: int,
        *terms: tuple[Indices, Indices, ArrayLike],
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
    ) -> None:
        """A term is rows within the block, columns and coefficients. Row -1 is left out."""
        first = len(self._row_lower)
        self._row_blocks[first] = name
        self._row_lower.frombytes(_filled(lower, count).tobytes())
        self._row_upper.frombytes(_filled(upper, count).tobytes())
        for rows, columns, coefficients in terms:
            kept = rows >= 0
            self._rows.frombytes((first + rows[kept]).astype("q").tobytes())
            self._columns.frombytes(columns[kept].astype("q").tobytes())
            self._coefficients.frombytes(_filled(coefficients, len(rows))[kept].tobytes())

    def to_highs(self, *, named: bool = False, relaxed: bool = False) -> highspy.Highs:
        """A silent solver that holds this program. If `relaxed`, no column need be whole."""
        import highspy
        import numpy as np

        lp, matrix = highspy.HighsLp(), self._by_column()
        lp.num_col_, lp.num_row_ = len(self._cost), len(self._row_lower)
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = map(
            np.array, (self._cost, self._lower, self._upper)
        )
        lp.row_lower_, lp.row_upper_ = lower, upper = (
            np.array(self._row_lower),
            np.array(self._row_upper),
        )
        lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix
        if named:
            lp.col_names_ = _names(self._column_blocks, lp.num_col_)
            lp.row_names_ = _names(self._row_blocks, lp.num_row_)
        highs = highspy.Highs()
        highs.silent()
        highs.passModel(lp)
        if not relaxed:
            self.make_whole(highs)
        # Not every reader of LP files takes a row with no terms.
        terms = np.bincount(matrix[1], minlength=lp.num_row_)
        idle = np.flatnonzero((lower <= 0) & (upper >= 0) & (terms == 0))
        highs.deleteRows(len(idle), idle.astype(np.int32))
        return highs

    def make_whole(self, highs: highspy.Highs) -> None:
        import numpy as np

        columns = np.array(self.whole_columns, dtype=np.int32)
        highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), dtype=np.uint8))

    def _by_column(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """The matrix in compressed columns, with repeated entries summed and no zeros."""
        import numpy as np

        height = max(len(self._row_lower), 1)
        cells = np.asarray(self._columns) * height + np.asarray(self._rows)
        cells, cell = np.unique(cells, return_inverse=True)
        values = np.bincount(cell, weights=np.asarray(self._coefficients))
        columns, rows = np.divmod(cells[values != 0], height)
        return np.searchsorted(columns, np.arange(len(self._cost) + 1)), rows, values[values != 0]


def _filled(values: ArrayLike, count: int) -> NDArray[np.float64]:
    import numpy as np

    return np.broadcast_to(np.asarray(values, dtype=np.float64), count)


def _names(blocks: dict[int, str], count: int) -> list[str]:
    """`blocks` names each block by its first position."""
    spans = zip(blocks.items(), [*list(blocks)[1:], count], strict=True)
    return [f"{name}_{n}" for (first, name), past in spans for n in range(past - first)]
