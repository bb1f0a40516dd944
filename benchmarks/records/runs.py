"""One solver on one instance."""

import time
from collections.abc import Callable, Mapping
from threading import Event
from typing import NamedTuple

import ttcrp
from benchmarks.records import scoring
from benchmarks.records.files import Record
from ttcrp.formats.plain.pdptw import Problem, Tours, to_instance, to_routes, to_tours
from ttcrp.solver import Improvement


class Run(NamedTuple):
    instance: str
    solver: str
    seed: int
    time_limit_s: float | None
    iterations: int | None
    workers: int
    until_record: bool = False


class Outcome(NamedTuple):
    """`travel` is in the problem's units. With a `fault`, the figures do not count."""

    vehicles: int
    travel: float
    fault: str | None
    seconds: float
    tours: Tours


def measure(records: Mapping[str, Record], run: Run) -> Outcome:
    """Every answer goes through our validator, and is then checked and scored in doubles."""
    record = records[run.instance]
    problem = record.problem()
    instance = to_instance(problem)
    is_ours = run.solver == "ttcrp"
    tours, seconds = _ours(instance, problem, record, run) if is_ours else _peer(problem, run)
    verdict = ttcrp.validate(instance, ttcrp.Solution(routes=to_routes(instance, tours)))
    if not verdict.valid:
        fault = str(verdict.violations[0])
    elif verdict.unserved:
        fault = f"{verdict.unserved} unserved"
    else:
        fault = scoring.fault(problem, tours)
    return Outcome(len(tours), scoring.travel(problem, tours), fault, seconds, tours)


def _ours(
    instance: ttcrp.Instance, problem: Problem, record: Record, run: Run
) -> tuple[Tours, float]:
    is_met = Event()

    def compare(best: Improvement, solution: Callable[[], ttcrp.Solution]) -> None:
        if best.score[:2] == (0, record.vehicles):
            travel = scoring.travel(problem, to_tours(solution()))
            if abs(travel - record.travel) <= scoring.TOLERANCE:
                is_met.set()

    result = ttcrp.solve(
        instance,
        time_limit_s=run.time_limit_s,
        iterations=run.iterations,
        seed=run.seed,
        workers=run.workers,
        on_best=compare if run.until_record else None,
        should_stop=is_met.is_set,
    )
    return to_tours(result.solution), result.runtime_s


def _peer(problem: Problem, run: Run) -> tuple[Tours, float]:
    """Imports are not charged to the peer."""
    if run.solver == "vroom":
        from benchmarks.records.with_vroom import search
    else:
        from benchmarks.records.with_pyvrp import search
    began_s = time.monotonic()
    tours = search(problem, time_limit_s=run.time_limit_s, seed=run.seed)
    return tours, time.monotonic() - began_s
