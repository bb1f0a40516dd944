"""One solver on one instance."""

import time
from collections.abc import Mapping
from typing import NamedTuple

import ttcrp
from benchmarks.records import scoring
from benchmarks.records.files import Record
from ttcrp.formats.plain.pdptw import Problem, Tours, to_instance, to_routes, to_tours


class Run(NamedTuple):
    instance: str
    solver: str
    seed: int
    time_limit_s: float | None
    iterations: int | None
    workers: int


class Outcome(NamedTuple):
    """`travel` is in the problem's units. With a `fault`, the figures do not count."""

    vehicles: int
    travel: float
    fault: str | None
    seconds: float
    tours: Tours


def measure(records: Mapping[str, Record], run: Run) -> Outcome:
    """Every answer goes through our validator, and is then checked and scored in doubles."""
    problem = records[run.instance].problem()
    instance = to_instance(problem)
    tours, seconds = _ours(instance, run) if run.solver == "ttcrp" else _peer(problem, run)
    verdict = ttcrp.validate(instance, ttcrp.Solution(routes=to_routes(instance, tours)))
    if not verdict.valid:
        fault = str(verdict.violations[0])
    elif verdict.unserved:
        fault = f"{verdict.unserved} unserved"
    else:
        fault = scoring.fault(problem, tours)
    return Outcome(len(tours), scoring.travel(problem, tours), fault, seconds, tours)


def _ours(instance: ttcrp.Instance, run: Run) -> tuple[Tours, float]:
    result = ttcrp.solve(
        instance,
        time_limit_s=run.time_limit_s,
        iterations=run.iterations,
        seed=run.seed,
        workers=run.workers,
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
