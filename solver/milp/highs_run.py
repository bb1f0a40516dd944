"""One run of HiGHS on a mixed-integer program whose first columns are binary choices."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np

_MAX_SEED = 2**31 - 1
_STOPPED = highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt


class HighsRun(NamedTuple):
    """`start` names the choices that are 1 in a known solution."""

    choices: int
    start: list[int]
    seed: int
    time_limit_s: float
    max_nodes: int | None


class HighsAnswer(NamedTuple):
    """A proved bound, and the choices that are 1 in the best solution found."""

    bound: float = -math.inf
    chosen: list[int] | None = None


def run_highs(
    highs: highspy.Highs, run: HighsRun, should_stop: Callable[[float], bool]
) -> HighsAnswer:
    """Solves to a gap of zero. `should_stop` is given the bound so far."""
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.0)
    highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)
    highs.setOptionValue("random_seed", run.seed % _MAX_SEED)
    highs.setOptionValue("time_limit", run.time_limit_s)
    if run.max_nodes is not None:
        highs.setOptionValue("mip_max_nodes", run.max_nodes)
    columns = np.arange(run.choices, dtype=np.int32)
    highs.setSolution(run.choices, columns, np.isin(columns, run.start).astype(np.float64))

    def check(event: Any) -> None:
        event.interrupt(should_stop(event.data_out.mip_dual_bound))

    highs.cbMipInterrupt.subscribe(check)
    highs.run()
    highs.cbMipInterrupt.unsubscribe(check)
    status, info = highs.getModelStatus(), highs.getInfo()
    # There is a solution, so a run that ends without one has failed and proves nothing.
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return HighsAnswer()
    chosen = chosen_columns(highs.getSolution().col_value, run)
    if status == highspy.HighsModelStatus.kOptimal:
        # HiGHS ends once its bound is within one unit of a whole-numbered objective.
        return HighsAnswer(round(info.objective_function_value), chosen)
    return HighsAnswer(info.mip_dual_bound if status in _STOPPED else -math.inf, chosen)


def chosen_columns(values: Any, run: HighsRun) -> list[int]:
    return [column for column, value in enumerate(values[: run.choices]) if value > 0.5]
