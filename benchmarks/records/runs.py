"""One solver on one instance, and the file of results from which a benchmark resumes."""

import json
import time
from pathlib import Path
from typing import NamedTuple

import ttcrp
from benchmarks.records import scoring
from benchmarks.records.conversion import to_instance, to_solution, to_tours
from benchmarks.records.files import Problem, Record, Tours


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


def measure(run: Run, record: Record) -> Outcome:
    """Every answer goes through our validator, and is then checked and scored in doubles."""
    problem = record.problem()
    instance = to_instance(problem)
    tours, seconds = _ours(instance, run) if run.solver == "ttcrp" else _peer(problem, run)
    verdict = ttcrp.validate(instance, to_solution(problem, tours))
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


def read_results(path: Path) -> dict[Run, Outcome]:
    """A line that an interruption cut short is passed over, so that its run is made again."""
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    rows = [json.loads(line) for line in lines if line.endswith("}")]
    return {
        Run(*map(row.get, Run._fields)): Outcome(*map(row.get, Outcome._fields)) for row in rows
    }


def append_result(path: Path, run: Run, outcome: Outcome) -> None:
    is_torn = path.exists() and path.read_bytes()[-1:] not in (b"", b"\n")
    with path.open("a", encoding="utf-8") as file:
        file.write("\n" * is_torn + json.dumps(run._asdict() | outcome._asdict()) + "\n")
