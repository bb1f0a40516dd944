"""Solves a small binary program with HiGHS."""

import time
from enum import Enum, auto

from ttcrp.problem.integer_program import IntegerProgram

# Coefficients are seconds, up to some millions: HiGHS's usual 1e-6 could hide a whole second.
_TOLERANCE = 1e-9


class Outcome(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNFINISHED = auto()


def solve(program: IntegerProgram, *, deadline: float) -> tuple[Outcome, set[int] | None]:
    """The outcome, and the binaries that are 1 in the best solution found.

    The linear relaxation comes first, and settles most programs without any branching.
    `deadline` is a reading of `time.monotonic`.
    """
    import highspy  # not needed for a solution that names its requests

    highs, binaries = program.to_highs(relaxed=True), program.whole_columns
    highs.setOptionValue("mip_feasibility_tolerance", _TOLERANCE)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.5)  # costs are whole numbers
    for branching in (False, True):
        if (left_s := deadline - time.monotonic()) <= 0:
            break
        if branching:
            highs.clearSolver()
            program.make_whole(highs)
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
