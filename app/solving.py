"""Solving, with the validator's word on whatever goes in and comes out."""

import time
from collections.abc import Callable
from dataclasses import replace

from ttcrp import solver
from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.solver import Algorithm, Improvement, Result, Score
from ttcrp.solver.algorithms import chosen
from ttcrp.solver.job import OnBest
from ttcrp.solver.objective import DEFAULT_OBJECTIVE
from ttcrp.validators import validate


def solve(
    instance: Instance,
    *,
    algorithm: Algorithm | str = Algorithm.LNS,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int = 1,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    objective: str = DEFAULT_OBJECTIVE,
    initial: Solution | None = None,
    on_best: OnBest | None = None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Result:
    """Searches for the best solution, and returns it once the validator has passed it.

    The search ends at `time_limit_s`, or after `iterations` in each of the `workers`; with neither
    it takes 10 s (`milp`: 300 s at most). The same seed, workers and iterations give the same
    solution. The first call on a machine compiles the search, outside the time limit.

    `objective` ranks criteria, as in "unserved,travel", or is "weighted" for the paper's F.
    `initial` is a valid solution to start from; the result is never worse.
    `on_best(improvement, solution)` is told of improvements, some 50 times a second at most, and
    calling `solution()` gives the plan. `should_stop()` is asked as often, and ends the search
    with the best solution so far.
    """
    stock = chosen(ContainerStock, container_stock, "container stock")

    def tell(improvement: Improvement, solution: Callable[[], Solution]) -> None:
        if on_best:
            on_best(improvement, lambda: _passed(instance, solution(), improvement.score, stock))

    result = solver.solve(
        instance,
        algorithm=algorithm,
        time_limit_s=time_limit_s,
        iterations=iterations,
        seed=seed,
        workers=workers,
        container_stock=stock,
        objective=objective,
        initial=initial and completed_initial(instance, initial, stock),
        on_best=on_best and tell,
        should_stop=should_stop,
    )
    finished_at = time.perf_counter()
    solution = _passed(instance, result.solution, result.score, stock)
    runtime_s = result.runtime_s + time.perf_counter() - finished_at
    return replace(result, solution=solution, runtime_s=runtime_s)


def completed_initial(instance: Instance, initial: Solution, stock: ContainerStock) -> Solution:
    """An initial solution with everything in it named. Refuses one that breaks a rule."""
    verdict = validate(instance, initial, container_stock=stock)
    if not verdict.valid:
        raise InputError(
            f"the initial solution is invalid ({verdict.violations[0]})",
            mend="`ttcrp validate` lists all that is wrong with it.",
        )
    return verdict.solution


def _passed(instance: Instance, found: Solution, score: Score, stock: ContainerStock) -> Solution:
    verdict = validate(instance, found, container_stock=stock)
    recomputed = Score(verdict.unserved, verdict.trucks, verdict.travel)
    if not verdict.valid or recomputed != score:
        fault = verdict.violations[0] if verdict.violations else f"{recomputed}, not {score}"
        raise RuntimeError(f"the validator rejects the solver's plan, a bug in ttcrp: {fault}")
    return verdict.solution
