"""A small integer program, solved by HiGHS."""

import math
import time
from collections.abc import Iterable
from enum import Enum, auto

# Coefficients are seconds, up to some millions: HiGHS's usual 1e-6 could hide a whole second.
_TOLERANCE = 1e-9

Terms = Iterable[tuple[int, float]]
"""Columns with their coefficients."""


class Outcome(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNFINISHED = auto()


class Program:
    """Minimises over columns that are 0 or more."""

    def __init__(self) -> None:
        self._costs: list[float] = []
        self._uppers: list[float] = []
        self._binaries: list[int] = []
        self._row_lowers: list[float] = []
        self._row_uppers: list[float] = []
        self._row_starts: list[int] = []
        self._columns: list[int] = []
        self._coefficients: list[float] = []

    def amount(self, *, cost: float = 0, upper: float = math.inf) -> int:
        self._costs.append(cost)
        self._uppers.append(upper)
        return len(self._costs) - 1

    def binary(self, *, cost: float = 0) -> int:
        self._binaries.append(self.amount(cost=cost, upper=1))
        return self._binaries[-1]

    def require(self, terms: Terms, *, lower: float = -math.inf, upper: float = math.inf) -> None:
        self._row_lowers.append(lower)
        self._row_uppers.append(upper)
        self._row_starts.append(len(self._columns))
        for column, coefficient in terms:
            if coefficient:
                self._columns.append(column)
                self._coefficients.append(coefficient)

    def solve(self, *, deadline: float) -> tuple[Outcome, set[int] | None]:
        """The outcome, and the binaries that are 1 in the best solution found.

        The linear relaxation comes first, and settles most programs without any branching.
        `deadline` is a reading of `time.monotonic`.
        """
        import highspy  # not needed for a solution that names its requests

        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_feasibility_tolerance", _TOLERANCE)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", 0.5)  # costs are whole numbers
        count, binaries = len(self._costs), self._binaries
        highs.addCols(count, self._costs, [0.0] * count, self._uppers, 0, [], [], [])
        bounds = (len(self._row_starts), self._row_lowers, self._row_uppers)
        matrix = (len(self._columns), self._row_starts, self._columns, self._coefficients)
        highs.addRows(*bounds, *matrix)
        for branching in (False, True):
            if (left_s := deadline - time.monotonic()) <= 0:
                break
            if branching:
                highs.clearSolver()
                integer = [highspy.HighsVarType.kInteger] * len(binaries)
                highs.changeColsIntegrality(len(binaries), binaries, integer)
            highs.setOptionValue("time_limit", left_s)
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kInfeasible:
                return Outcome.INFEASIBLE, None
            if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
                continue
            values = highs.getSolution().col_value
            if branching or all(abs(values[c] - round(values[c])) < _TOLERANCE for c in binaries):
                optimal = status == highspy.HighsModelStatus.kOptimal
                ones = {column for column in binaries if values[column] > 0.5}
                return Outcome.OPTIMAL if optimal else Outcome.UNFINISHED, ones
        return Outcome.UNFINISHED, None
